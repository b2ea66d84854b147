//! Learning from a file's earlier copies how its counts have changed.

use crate::input::cases::edition::{Edition, Revisions, Successions};
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Change, Report, Timeline, TimelineSource, up_to};
use crate::input::choice::{Counts, Gaps};
use crate::model::delay::LONGEST_DELAY;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What came of some earlier copies of a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct CopiesUsed {
    /// How many lead to it, and were taken in.
    pub used: usize,
    /// How many are of another file.
    pub strangers: usize,
}

impl CaseFile {
    /// Whether earlier copies can tell it anything, as they cannot where its own rows say when they
    /// became known.
    pub fn needs_copies(&self) -> bool {
        self.timeline
            .as_ref()
            .is_none_or(|timeline| timeline.source == TimelineSource::Copies)
    }

    /// Its last counts as they now stand.
    pub fn edition(&self) -> Option<Edition> {
        let last = self.last_reported(u32::MAX)?;
        // One period beyond the longest delay, for a running total to start from.
        let first = last.saturating_sub((LONGEST_DELAY / self.calendar.cadence.days()) as u32 + 1);
        let gaps = self.gaps(NaiveDate::MAX, last);
        let absent = if gaps == Some(Gaps::Zero) && self.counts == Counts::Daily {
            0.0
        } else {
            f64::NAN
        };
        let mut regions = BTreeMap::new();
        for node in &self.nodes {
            let Some(Ok(reports)) = &node.own else {
                continue;
            };
            let mut counts = vec![absent; (last - first) as usize + 1];
            let newest_first = up_to(&reports.latest, last).iter().rev();
            for report in newest_first.take_while(|report| report.period >= first) {
                counts[(report.period - first) as usize] = report.count;
            }
            regions.insert(node.name.clone(), counts);
        }
        Some(Edition {
            last: self.calendar.date(last),
            cadence: self.calendar.cadence,
            regions,
        })
    }

    /// How far its data reach, for telling the latest of several copies.
    pub fn reach(&self) -> Option<NaiveDate> {
        match &self.timeline {
            Some(timeline) if !self.needs_copies() => Some(timeline.last_but_one()),
            _ => Some(self.edition()?.last_but_one()),
        }
    }

    /// Takes in those of `copies`, oldest first, that lead to this file.
    pub fn learn_from(&mut self, copies: &[Arc<Edition>], known: &mut Successions) -> CopiesUsed {
        let Some(today) = copies.first().and_then(|_| self.edition()) else {
            return CopiesUsed::default();
        };
        // Each copy, with what the next one revised.
        let mut chain = vec![(Arc::new(today), Arc::default())];
        let mut strangers: Vec<Arc<Edition>> = Vec::new();
        for copy in copies.iter().rev() {
            let (next, _) = &chain[chain.len() - 1];
            let copy = copy.on_grid_of(next, self.counts);
            if copy.last >= next.last {
                continue;
            }
            // An older copy shares fewer days with today's file, and could pass for it by chance.
            let leads_away = strangers.last().is_some_and(|stranger| {
                stranger.last < next.last && copy.leads_to(stranger, self.counts)
            });
            match known
                .revisions(&copy, next, self.counts)
                .filter(|_| !leads_away)
            {
                Some(revisions) => chain.push((copy, revisions)),
                None => strangers.push(copy),
            }
        }
        chain.retain(|(copy, _)| self.calendar.period_by(copy.last).is_some());
        chain.reverse();
        if chain.len() > 1 {
            self.record_changes(&chain);
        }
        CopiesUsed {
            used: chain.len().saturating_sub(1),
            strangers: strangers.len(),
        }
    }

    fn record_changes(&mut self, chain: &[(Arc<Edition>, Arc<Revisions>)]) {
        let calendar = self.calendar;
        self.nodes.par_iter_mut().for_each(|node| {
            let Some(Ok(reports)) = &mut node.own else {
                return;
            };
            for ((_, revisions), (later, _)) in chain.iter().zip(&chain[1..]) {
                for &(date, before) in revisions.get(&node.name).into_iter().flatten() {
                    reports
                        .changes
                        .extend(calendar.period_by(date).map(|period| Change {
                            known: later.last,
                            period,
                            before: (!before.is_nan()).then(|| Report::new(period, before)),
                        }));
                }
            }
        });
        let days = chain
            .iter()
            .filter_map(|(copy, _)| Some((copy.last, calendar.period_by(copy.last)?)));
        self.timeline = Timeline::new(TimelineSource::Copies, calendar, days.collect());
    }
}
