//! Building every region's cleaned series from a file's reports, as they stood on some date.

use super::CaseFile;
use super::dataset::{Dataset, Region};
use super::ledger::{self, Flags, Ledger, Rules};
use super::options::Counts;
use crate::input::text::{counted, grouped, listed, quoted};
use crate::input::{InputError, Notes, Result};
use crate::model::reporting::{low_tail, spikes};
use crate::model::series::{Basis, Cadence, MAX_COUNT, Series, shift};
use chrono::NaiveDate;
use rayon::prelude::*;

impl CaseFile {
    /// The last period that counts as of `date`, once the days to drop are set aside.
    fn last_period(&self, date: Option<NaiveDate>) -> Option<u32> {
        let limit = date.map_or(Some(u32::MAX), |date| self.calendar.period_by(date))?;
        let own = self.nodes.iter().filter_map(|node| node.own.as_ref()?.as_ref().ok());
        let ends = own.filter_map(|reports| {
            reports[..reports.partition_point(|report| report.period <= limit)]
                .iter()
                .rfind(|report| !report.count.is_nan())
        });
        let dropped = u32::try_from(self.drop_last.div_ceil(self.calendar.cadence.days())).ok()?;
        ends.map(|report| report.period).max()?.checked_sub(dropped)
    }

    fn rules(&self, last: u32) -> Rules {
        let mut opening = [0.0; 8];
        for reports in self
            .nodes
            .iter()
            .filter_map(|node| node.own.as_ref()?.as_ref().ok())
            .filter(|reports| reports[0].period == 0)
        {
            let totals: Vec<f64> = reports
                .iter()
                .take(8)
                .filter(|report| report.period <= last && !report.count.is_nan())
                .map(|report| report.count)
                .collect();
            opening.iter_mut().enumerate().for_each(|(i, sum)| *sum += totals.get(i).or(totals.last()).unwrap_or(&0.0));
        }
        let opens_late = self.counts == Counts::Cumulative && ledger::is_backlog(&opening[..8.min(last as usize + 1)]);
        Rules { counts: self.counts, gaps: self.gaps, last, opens_late }
    }

    /// The ledger of `node` if it has rows of its own, else the sum of its children's `ledgers`.
    fn ledger(&self, node: usize, rules: Rules, children: &[&Ledger]) -> Option<Ledger> {
        match &self.nodes[node].own {
            Some(own) => {
                let reports = own.as_ref().ok()?;
                Ledger::from_reports(&reports[..reports.partition_point(|report| report.period <= rules.last)], rules)
            }
            None => Ledger::sum(children, rules.counts, self.calendar.cadence),
        }
    }

    /// Builds `node` and, where `wanted` or needed, all under it. Gives its ledger, and the finished regions in order.
    fn build(&self, node: usize, rules: Rules, all: bool) -> (Option<Ledger>, Vec<Region>) {
        let needs_children = all || self.nodes[node].own.is_none();
        let children = self.nodes[node].children.par_iter().filter(|_| needs_children);
        let built: Vec<_> = children.map(|child| self.build(*child, rules, all)).collect();
        let mut ledger =
            self.ledger(node, rules, &built.iter().filter_map(|(ledger, _)| ledger.as_ref()).collect::<Vec<_>>());
        let lacks_a_region = self.nodes[node].own.is_none()
            && self.nodes[node].children.iter().any(|child| matches!(self.nodes[*child].own, Some(Err(_))));
        if let Some(last) = ledger.as_mut().and_then(|ledger| ledger.flags.last_mut()).filter(|_| lacks_a_region) {
            *last |= Flags::INCOMPLETE;
        }
        let mut regions = Vec::from_iter(all.then(|| self.finish(node, ledger.clone(), rules.last)).flatten());
        regions.extend(built.into_iter().flat_map(|(_, regions)| regions));
        (ledger, regions)
    }

    /// Cleans a ledger into a region. `None` for a region that has yet to appear.
    fn finish(&self, node: usize, ledger: Option<Ledger>, last: u32) -> Option<Region> {
        let (node, cadence) = (&self.nodes[node], self.calendar.cadence);
        let (mut ledger, series) = match (ledger, &node.own) {
            (Some(mut ledger), _) => {
                let series = clean(&mut ledger, self.calendar.date(0), cadence);
                (ledger, series)
            }
            (None, Some(Err(error))) => (Ledger::default(), Err(error.to_string())),
            (None, _) => return None,
        };
        Some(Region {
            name: node.name.clone(),
            days_behind: if ledger.flags.is_empty() { 0 } else { (last - ledger.last()) as usize * cadence.days() },
            series,
            is_parent: !node.children.is_empty(),
            is_echo: node.children.len() == 1 && node.own.is_none(),
            first: self.calendar.date(ledger.first),
            cadence,
            reported: std::mem::take(&mut ledger.reported),
            flags: ledger.flags,
        })
    }

    /// Every region as it stood on `date`, or at the end of the file. Later rows are ignored before any cleaning.
    pub fn dataset(&self, date: Option<NaiveDate>) -> Result<Dataset> {
        let last = self.last_period(date).ok_or_else(|| {
            InputError::new(format!(
                "no counts are left: the data start on {}. Check --as-of and --drop-last",
                self.calendar.date(0)
            ))
        })?;
        self.dataset_to(self.calendar.date(last))
    }

    /// Every region up to `date`, with no days dropped beyond those after it.
    pub fn dataset_to(&self, date: NaiveDate) -> Result<Dataset> {
        let last = self.calendar.period_by(date).ok_or_else(|| InputError::new("no counts are left"))?;
        let rules = self.rules(last);
        let regions: Vec<Region> =
            self.roots.par_iter().flat_map_iter(|root| self.build(*root, rules, true).1).collect();
        if !regions.iter().any(|region| region.series.is_ok()) {
            let cause = regions
                .iter()
                .find_map(|region| region.series.as_ref().err())
                .map_or("no counts are left", String::as_str);
            return Err(InputError::new(format!("{cause}. Check --counts, --as-of and --drop-last")));
        }
        let mut notes = self.notes.clone();
        if self.drop_last > 0 {
            notes.info(format!(
                "Set aside the last {} (--drop-last).",
                counted(self.drop_last.div_ceil(self.calendar.cadence.days()), self.calendar.cadence.noun())
            ));
        }
        report_repairs(&regions, self.calendar.cadence, &mut notes);
        let span = (self.calendar.date(0), self.calendar.date(last));
        Ok(Dataset { regions, span, cadence: self.calendar.cadence, has_total: self.has_total, notes })
    }

    /// The series of the one region called `name` as it stood on `date`, with no days dropped beyond those after it.
    pub fn series_on(&self, name: &str, date: NaiveDate) -> Option<Series> {
        let node = self.nodes.iter().position(|node| node.name == name)?;
        let rules = self.rules(self.calendar.period_by(date)?);
        self.finish(node, self.build(node, rules, false).0, rules.last)?.series.ok()
    }
}

fn clean(ledger: &mut Ledger, period_zero: NaiveDate, cadence: Cadence) -> std::result::Result<Series, String> {
    ledger.absorb_corrections();
    let skip = usize::from(ledger.opens_with_backlog);
    let cases: Vec<f64> = ledger.cases[skip..].iter().map(|count| count.clamp(0.0, MAX_COUNT)).collect();
    if cases.is_empty() {
        return Err(format!(
            "there is only one running total ({}), and new cases need two",
            grouped(ledger.reported[0])
        ));
    }
    let flags = &mut ledger.flags[skip..];
    let basis: Vec<Basis> = flags.iter().map(|flags| flags.basis()).collect();
    if cadence == Cadence::Daily {
        spikes(&cases, &basis).for_each(|days| flags[days].iter_mut().for_each(|flags| *flags |= Flags::SPIKE));
        flags[cases.len() - low_tail(&cases)..].iter_mut().for_each(|flags| *flags |= Flags::LOW);
    }
    let first = shift(period_zero, (ledger.first as usize + skip) as i64 * cadence.days() as i64);
    let imported = ledger.imported.get(skip..).unwrap_or_default().to_vec();
    Series::from_reports(first, cadence, cases, imported, basis).map_err(|error| error.0)
}

/// Counts the repairs in the regions that have no others under them, so that none is counted twice.
fn report_repairs(regions: &[Region], cadence: Cadence, notes: &mut Notes) {
    let leaves = || regions.iter().filter(|region| !region.is_parent);
    let mut report = |flag: Flags, noun: &str, what: &str| {
        let counts: Vec<usize> = leaves()
            .map(|region| region.flags.iter().filter(|flags| flags.contains(flag)).count())
            .filter(|count| *count > 0)
            .collect();
        let place = if regions.len() > 1 { format!(" in {}", counted(counts.len(), "region")) } else { String::new() };
        if !counts.is_empty() {
            notes.warn(format!("{}{place}: {what}.", counted(counts.iter().sum(), noun)));
        }
    };
    report(
        Flags::GAP,
        &format!("missing {}", cadence.noun()),
        "the next report is spread over each gap; give --gaps zero if they had no cases",
    );
    report(Flags::BACKLOG, "opening total", "a backlog of earlier cases, left out of the series");
    report(Flags::CORRECTION, "negative count", "taken from a matching spike, or from earlier counts in proportion");
    report(
        Flags::LOW,
        "last count",
        "far below usual and probably incomplete; the adaptive R_t and the forecast pass over them, and --drop-last \
         sets them aside for every method",
    );
    report(Flags::SPIKE, "lone spike", "kept and flagged; the adaptive R_t and the forecast look past spikes");
    let stale: Vec<String> = leaves().filter(|region| region.is_stale()).map(|region| quoted(&region.name)).collect();
    if !stale.is_empty() {
        notes.warn(format!(
            "{} stale, with no report for the latest date: {}. Sums that hold them are scaled up for four weeks, and \
             flagged incomplete.",
            counted(stale.len(), "region"),
            listed(stale, 3)
        ));
    }
}
