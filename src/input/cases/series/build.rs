//! Building every region's series from a file's reports, as they stood on some date.

use super::dataset::{Dataset, Region};
use super::ledger::{self, Flags, Ledger, Rules};
use super::{common_dips, repairs};
use crate::input::cases::account;
use crate::input::cases::file::CaseFile;
use crate::input::cases::late::Delays;
use crate::input::cases::reports::{Moment, Source};
use crate::input::choice::{Counts, Gaps};
use crate::input::{InputError, Result, limits};
use crate::model::holidays::Holidays;
use crate::model::observation::Observation;
use crate::model::reporting::interpret;
use crate::model::series::{MAX_COUNT, Series, shift};
use crate::text::{counted, grouped, quoted};
use chrono::NaiveDate;
use rayon::prelude::*;
use std::sync::Arc;

/// What all the regions of a file share at one moment.
pub struct Setting {
    moment: Moment,
    rules: Rules,
    delays: Delays,
}

impl CaseFile {
    fn setting(&self, moment: Moment) -> Setting {
        let last = moment.last;
        let mut opening = [0.0; 8];
        for reports in self
            .own_reports()
            .map(|reports| &reports.latest)
            .filter(|reports| reports[0].period == 0)
        {
            let readable = reports
                .iter()
                .take(8)
                .filter(|report| report.period <= last && !report.count.is_nan());
            let totals: Vec<f64> = readable.map(|report| report.count).collect();
            for (i, sum) in opening.iter_mut().enumerate() {
                *sum += totals.get(i).or(totals.last()).unwrap_or(&0.0);
            }
        }
        let opens_late = self.counts == Counts::Cumulative
            && ledger::is_backlog(&opening[..8.min(last as usize + 1)]);
        let rules = Rules {
            counts: self.counts,
            gaps: self.gaps,
            cadence: self.calendar.cadence,
            last,
            opens_late,
        };
        Setting {
            moment,
            rules,
            delays: self.delays(moment),
        }
    }

    /// The ledger of `node` if it has rows of its own, else the sum of its `children`.
    fn ledger(&self, node: usize, setting: &Setting, children: &[&Ledger]) -> Option<Ledger> {
        let Some(own) = &self.nodes[node].own else {
            let mut sum = Ledger::sum(children, setting.rules)?;
            let is_unusable = |child: &usize| matches!(self.nodes[*child].own, Some(Err(_)));
            if let Some(last) = sum
                .flags
                .last_mut()
                .filter(|_| self.nodes[node].children.iter().any(is_unusable))
            {
                *last |= Flags::INCOMPLETE;
            }
            return Some(sum);
        };
        let own = own.as_ref().ok()?;
        let reports = own.known_by(setting.moment.known_by);
        let shown = reports.partition_point(|report| report.period <= setting.rules.last);
        let mut ledger = Ledger::from_reports(&reports[..shown], setting.rules, &self.restarts)?;
        if !self.excluded.is_empty() {
            ledger.mark(Flags::EXCLUDED, self.calendar, |day| {
                self.excluded.iter().any(|days| days.contains(&day))
            });
        }
        if !self.holidays.stated.is_empty() {
            ledger.mark(Flags::HOLIDAY, self.calendar, |day| {
                self.holidays.stated.contains(&day)
            });
        }
        if self.gaps == Some(Gaps::Unknown) {
            ledger.lose_gaps();
        }
        ledger.fill_in(self.calendar.cadence);
        for (values, (_, is_running_total)) in own.companions.iter().zip(&self.companions) {
            ledger.accompany(values, *is_running_total);
        }
        Some(ledger)
    }

    /// Builds `node` and, where `all` are wanted or they are needed, those under it. Gives its ledger, and the finished
    /// regions in order.
    fn build(
        &self,
        node: usize,
        setting: &Setting,
        all: bool,
    ) -> Result<(Option<Ledger>, Vec<Region>)> {
        let this = &self.nodes[node];
        let children = this
            .children
            .par_iter()
            .filter(|_| all || this.own.is_none());
        let built: Vec<_> = children
            .map(|child| self.build(*child, setting, all))
            .collect::<Result<_>>()?;
        let parts = this
            .children
            .iter()
            .zip(&built)
            .filter(|(child, _)| !self.nodes[**child].is_subtotal);
        let parts: Vec<&Ledger> = parts
            .filter_map(|(_, (ledger, _))| ledger.as_ref())
            .collect();
        let ledger = self.ledger(node, setting, &parts);
        let balances = |ledger: &Ledger| {
            if this.own.is_some() {
                ledger.keeps_its_reports()
            } else {
                ledger.is_sum_of(&parts)
            }
        };
        if !ledger.as_ref().is_none_or(balances) {
            return Err(account::imbalance(&format!(
                "the series of {} is not the sum of its parts",
                quoted(&this.name)
            )));
        }
        let mut regions = Vec::from_iter(
            all.then(|| self.finish(node, ledger.clone(), setting))
                .flatten(),
        );
        let own = regions.len();
        let below = built.into_iter().flat_map(|(_, regions)| regions);
        regions.extend(below.map(|region| Region {
            depth: region.depth + own,
            ..region
        }));
        Ok((ledger, regions))
    }

    /// Makes a region of a ledger. `None` for a region that has yet to appear.
    fn finish(&self, position: usize, ledger: Option<Ledger>, setting: &Setting) -> Option<Region> {
        let node = &self.nodes[position];
        let cadence = self.calendar.cadence;
        let (ledger, series) = match (ledger, &node.own) {
            (Some(mut ledger), _) => {
                let series = self.series(position, &mut ledger, setting);
                (ledger, series)
            }
            (None, Some(Err(error))) => (Ledger::default(), Err(error.to_string())),
            (None, _) => return None,
        };
        let periods_behind = if ledger.flags.is_empty() {
            0
        } else {
            setting.rules.last - ledger.last()
        };
        let end = ledger.first as usize + ledger.cases.len();
        let is_in_last_week =
            |(period, _): &&(u32, f64)| *period as usize + 7 / cadence.days() >= end;
        Some(Region {
            name: node.name.clone(),
            days_behind: periods_behind as usize * cadence.days(),
            series,
            is_parent: !node.is_smallest(),
            is_subtotal: node.is_subtotal,
            depth: 0,
            is_echo: node.children.len() == 1 && node.own.is_none(),
            lateness: setting.delays.lateness,
            first: self.calendar.date(ledger.first),
            cadence,
            filled_last_week: ledger
                .filled
                .iter()
                .filter(is_in_last_week)
                .map(|(_, cases)| cases)
                .sum(),
            companions: self
                .companions
                .iter()
                .map(|(kind, _)| *kind)
                .zip(ledger.companions)
                .collect(),
            reported: ledger.reported,
            flags: ledger.flags,
        })
    }

    /// The series of `node` from its `ledger`, whose flags then tell what the models make of it.
    fn series(
        &self,
        node: usize,
        ledger: &mut Ledger,
        setting: &Setting,
    ) -> std::result::Result<Series, String> {
        let cadence = self.calendar.cadence;
        ledger.absorb_corrections();
        let skip = usize::from(ledger.opens_with_backlog);
        let cases: Vec<f64> = ledger.cases[skip..]
            .iter()
            .map(|count| count.clamp(0.0, MAX_COUNT))
            .collect();
        if cases.is_empty() {
            let total = grouped(ledger.reported[0]);
            return Err(format!(
                "there is only one running total ({total}), and new cases need two"
            ));
        }
        let first = ledger.first + skip as u32;
        let mut observations = ledger.observations(cadence);
        self.allow_for_lateness(
            &mut observations,
            first,
            node,
            &setting.delays,
            setting.moment,
        );
        let is_plain = |seen: &&Observation| {
            let period = seen.days.start / cadence.days();
            **seen
                == Observation::exact(
                    seen.days.start..seen.days.start + cadence.days(),
                    cases[period],
                )
        };
        let irregular = observations
            .iter()
            .filter(|seen| !is_plain(seen))
            .cloned()
            .collect();
        ledger.flag(&interpret(observations), cadence);
        let imported = ledger.imported.get(skip..).unwrap_or_default().to_vec();
        let series = Series::from_reports(self.calendar.date(first), cadence, cases, imported);
        let mut series = series
            .map_err(|error| error.0)?
            .with_observations(irregular);
        series.set_holidays(self.holidays.clone());
        Ok(series)
    }

    /// Every region as it was known on `date`, or at the end of the file. Later rows are ignored before any cleaning.
    pub fn dataset(&self, date: Option<NaiveDate>) -> Result<Dataset> {
        let nothing_left = || {
            let own_dates = self
                .timeline
                .as_ref()
                .filter(|timeline| timeline.source != Source::Copies);
            let start = own_dates.map_or(self.calendar.date(0), |timeline| timeline.first());
            InputError::new(format!(
                "no counts are left: the data start on {start}. Check --as-of and --drop-last"
            ))
        };
        let moment = self.moment_on(date).ok_or_else(nothing_left)?;
        if moment.last as usize * self.calendar.cadence.days() * self.nodes.len()
            > 2 * limits::COUNTS
            || self.calendar.date(moment.last)
                > shift(self.calendar.date(0), 2 * limits::DAYS as i64)
        {
            return Err(InputError::new(
                "--as-of lies too far beyond the last report. Give an earlier date",
            ));
        }
        let last = moment
            .last
            .checked_sub(self.dropped_periods())
            .ok_or_else(nothing_left)?;
        self.dataset_at(Moment { last, ..moment })
    }

    /// Every region as it stood when `date` was the last that the file showed.
    pub fn dataset_to(&self, date: NaiveDate) -> Result<Dataset> {
        self.dataset_at(
            self.moment_ending(date)
                .ok_or_else(|| InputError::new("no counts are left"))?,
        )
    }

    fn dataset_at(&self, moment: Moment) -> Result<Dataset> {
        let cadence = self.calendar.cadence;
        let setting = self.setting(moment);
        let built: Vec<_> = self
            .roots
            .par_iter()
            .map(|root| self.build(*root, &setting, true))
            .collect::<Result<_>>()?;
        let mut regions: Vec<Region> = built.into_iter().flat_map(|(_, regions)| regions).collect();
        if !regions.iter().any(|region| region.series.is_ok()) {
            let cause = regions
                .iter()
                .find_map(|region| region.series.as_ref().err());
            let cause = cause.map_or("no counts are left", String::as_str);
            return Err(InputError::new(format!(
                "{cause}. Check --counts, --as-of and --drop-last"
            )));
        }
        let mut notes = self.notes.clone();
        if self.drop_last > 0 {
            let dropped = counted(self.dropped_periods() as usize, cadence.noun());
            notes.info(format!("Set aside the last {dropped} (--drop-last)."));
        }
        setting.delays.tell(cadence, &mut notes);
        repairs::tell(&regions, cadence, &mut notes);
        let span = (self.calendar.date(0), self.calendar.date(moment.last));
        let holidays = Arc::new(Holidays {
            common_dips: common_dips::find(&regions, span),
            ..(*self.holidays).clone()
        });
        for series in regions
            .iter_mut()
            .filter_map(|region| region.series.as_mut().ok())
        {
            series.set_holidays(holidays.clone());
        }
        let mut data = Dataset {
            regions,
            span,
            cadence,
            has_total: self.has_total,
            notes,
        };
        data.settle_residents(&self.residents);
        Ok(data)
    }

    /// The one region called `name`, as it stood when `date` was the last that the file showed.
    pub fn region_on(&self, name: &str, date: NaiveDate) -> Option<Region> {
        let node = self.nodes.iter().position(|node| node.name == name)?;
        let setting = self.setting(self.moment_ending(date)?);
        self.finish(node, self.build(node, &setting, false).ok()?.0, &setting)
    }
}
