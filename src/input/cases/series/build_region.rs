//! Building a region's series, and those under it, from a file's reports at one moment.

use super::new_cases::{CountingRules, OPENING_TOTALS, PeriodCounts, is_backlog};
use super::region::Region;
use crate::input::Result;
use crate::input::cases::account;
use crate::input::cases::file::CaseFile;
use crate::input::cases::late::ReportingDelays;
use crate::input::cases::options::Companion;
use crate::input::cases::reports::{Moment, up_to};
use crate::input::choice::Counts;
use crate::model::flags::Flags;
use crate::model::series::{MAX_COUNT, Series};
use crate::text::{grouped, quoted};
use rayon::prelude::*;

/// What all the regions of a file share at one moment.
pub struct DatasetBuilder {
    moment: Moment,
    pub rules: CountingRules,
    pub delays: ReportingDelays,
    /// The residents of each node, by which a rate is averaged. Empty until they are known.
    pub residents: Vec<Option<f64>>,
}

/// A region, built.
pub struct BuiltRegion {
    pub counts: Option<PeriodCounts>,
    /// It and those under it, in order, if they were wanted.
    pub regions: Vec<Region>,
}

impl CaseFile {
    pub(super) fn setting(&self, moment: Moment) -> DatasetBuilder {
        let last = moment.last;
        let opens_late = self.counts == Counts::Cumulative && self.opens_with_backlog(last);
        let gaps = self.gaps(moment.known_by, last);
        let rules = CountingRules {
            counts: self.counts,
            gaps,
            cadence: self.calendar.cadence,
            last,
            opens_late,
        };
        DatasetBuilder {
            moment,
            rules,
            delays: self.delays(moment, gaps),
            residents: Vec::new(),
        }
    }

    /// Whether the first running totals of all the regions together, up to the period `last`, show
    /// a backlog.
    fn opens_with_backlog(&self, last: u32) -> bool {
        let mut opening = [0.0; OPENING_TOTALS];
        for reports in self.own_reports() {
            if reports.latest[0].period != 0 {
                continue;
            }
            let first = reports.latest.iter().take(OPENING_TOTALS);
            let readable = first.filter(|report| report.period <= last && !report.count.is_nan());
            let totals: Vec<f64> = readable.map(|report| report.count).collect();
            for (i, sum) in opening.iter_mut().enumerate() {
                *sum += totals.get(i).or(totals.last()).unwrap_or(&0.0);
            }
        }
        is_backlog(&opening[..OPENING_TOTALS.min(last as usize + 1)])
    }

    /// The counts of `node` from its own rows if it has any, else the sum of its `children`.
    fn period_counts(
        &self,
        node: usize,
        setting: &DatasetBuilder,
        children: &[&PeriodCounts],
    ) -> Option<PeriodCounts> {
        let Some(own) = &self.nodes[node].own else {
            let mut sum = PeriodCounts::sum(children, setting.rules)?;
            let is_unusable = |child: &usize| matches!(self.nodes[*child].own, Some(Err(_)));
            let lacks_a_part = self.nodes[node].children.iter().any(is_unusable);
            if lacks_a_part && let Some(last) = sum.flags.last_mut() {
                *last |= Flags::INCOMPLETE;
            }
            return Some(sum);
        };
        let own = own.as_ref().ok()?;
        let reports = own.known_by(setting.moment.known_by);
        let shown = up_to(&reports, setting.rules.last);
        let mut counts = PeriodCounts::from_reports(shown, setting.rules, &self.restarts)?;
        if !self.excluded.is_empty() {
            let is_excluded = |day| self.excluded.iter().any(|days| days.contains(&day));
            counts.mark(Flags::EXCLUDED, self.calendar, is_excluded);
        }
        if !self.holidays.stated.is_empty() {
            let is_holiday = |day| self.holidays.stated.contains(&day);
            counts.mark(Flags::HOLIDAY, self.calendar, is_holiday);
        }
        counts.fill_in(setting.rules);
        if !self.steps.is_empty() {
            counts.mark(Flags::STEP, self.calendar, |day| self.steps.contains(&day));
        }
        for (values, column) in own.companions.iter().zip(&self.companions) {
            match column.kind {
                Companion::Deaths => {
                    counts.add_deaths(up_to(values, setting.rules.last), column.is_running_total)
                }
                _ => counts.accompany(values, column.is_running_total),
            }
        }
        Some(counts)
    }

    /// Builds `node` and, where `all` are wanted or they are needed, those under it.
    pub(super) fn build(
        &self,
        node: usize,
        setting: &DatasetBuilder,
        all: bool,
    ) -> Result<BuiltRegion> {
        let this = &self.nodes[node];
        let needs_children = all || this.own.is_none();
        let children = this.children.par_iter().filter(|_| needs_children);
        let built: Vec<BuiltRegion> = children
            .map(|child| self.build(*child, setting, all))
            .collect::<Result<_>>()?;
        let mut parts: Vec<&PeriodCounts> = Vec::new();
        let mut residents = Vec::new();
        for (child, built) in this.children.iter().zip(&built) {
            if !self.nodes[*child].is_subtotal {
                parts.extend(&built.counts);
                residents.push(setting.residents.get(*child).copied().flatten());
            }
        }
        let is_a_mean = self.counts == Counts::Rate && this.own.is_none();
        let counts = if is_a_mean {
            mean(&parts, residents, setting.rules)
        } else {
            self.period_counts(node, setting, &parts)
        };
        let balances = match &counts {
            None => true,
            Some(_) if is_a_mean => true,
            Some(counts) if this.own.is_some() => counts.keeps_its_reports(),
            Some(counts) => counts.is_sum_of(&parts),
        };
        if !balances {
            let name = quoted(&this.name);
            let what = format!("the series of {name} is not the sum of its parts");
            return Err(account::imbalance(&what));
        }
        let mut regions = Vec::new();
        if all {
            regions.extend(self.finish(node, counts.clone(), setting));
        }
        let own = regions.len();
        for mut region in built.into_iter().flat_map(|child| child.regions) {
            region.depth += own;
            regions.push(region);
        }
        Ok(BuiltRegion { counts, regions })
    }

    /// Makes a region of its `counts`. `None` for a region that has yet to appear.
    pub(super) fn finish(
        &self,
        position: usize,
        counts: Option<PeriodCounts>,
        setting: &DatasetBuilder,
    ) -> Option<Region> {
        let node = &self.nodes[position];
        let cadence = self.calendar.cadence;
        let (counts, series) = match (counts, &node.own) {
            (Some(mut counts), _) => {
                let series = self.series(&mut counts, setting.rules);
                (counts, series)
            }
            (None, Some(Err(error))) => (PeriodCounts::default(), Err(error.to_string())),
            (None, _) => return None,
        };
        let periods_behind = if counts.flags.is_empty() {
            0
        } else {
            setting.rules.last - counts.last()
        };
        let end = counts.first as usize + counts.cases.len();
        let is_in_last_week =
            |(period, _): &&(u32, f64)| *period as usize + 7 / cadence.days() >= end;
        let filled_recently = counts.filled.iter().filter(is_in_last_week);
        let filled_last_week = filled_recently.map(|(_, cases)| cases).sum();
        let kinds = self.companions.iter().map(|column| column.kind);
        Some(Region {
            name: node.name.clone(),
            code: node.reports().and_then(|reports| reports.code.clone()),
            days_behind: periods_behind as usize * cadence.days(),
            series,
            is_parent: !node.is_smallest(),
            is_subtotal: node.is_subtotal,
            depth: 0,
            is_echo: node.children.len() == 1 && node.own.is_none(),
            lateness: setting.delays.lateness,
            first: self.calendar.date(counts.first),
            cadence,
            filled_last_week,
            companions: kinds.zip(counts.companions).collect(),
            reported: counts.reported,
            beyond: counts.beyond,
            flags: counts.flags,
            node: position,
        })
    }

    /// The series of `counts`, once its corrections are absorbed.
    fn series(
        &self,
        counts: &mut PeriodCounts,
        rules: CountingRules,
    ) -> std::result::Result<Series, String> {
        let cadence = self.calendar.cadence;
        if self.counts != Counts::Rate {
            counts.absorb_corrections();
        }
        counts.empty_pauses(rules);
        let skip = counts.opening();
        let cases: Vec<f64> = counts.cases[skip..]
            .iter()
            .map(|count| count.clamp(0.0, MAX_COUNT))
            .collect();
        if cases.is_empty() {
            let total = grouped(counts.reported[0]);
            return Err(format!(
                "there is only one running total ({total}), and new cases need two"
            ));
        }
        let first = counts.first + skip as u32;
        let imported = counts.imported.get(skip..).unwrap_or_default().to_vec();
        let series = Series::from_reports(self.calendar.date(first), cadence, cases, imported);
        let mut series = series.map_err(|error| error.0)?;
        series.set_observations(counts.observations(rules));
        series.set_holidays(self.holidays.clone());
        series.set_steps(&self.steps);
        if let Some(name) = &self.rate_name {
            series.set_rate(name.clone());
            // Nothing is lost on a day without a sample.
            for flags in &mut counts.flags {
                *flags -= Flags::LOST;
            }
        }
        Ok(series)
    }
}

/// The mean rate of `parts`, if all of them have appeared, and their `residents` are known.
fn mean(
    parts: &[&PeriodCounts],
    residents: Vec<Option<f64>>,
    rules: CountingRules,
) -> Option<PeriodCounts> {
    let residents: Vec<f64> = residents.into_iter().collect::<Option<_>>()?;
    if residents.len() != parts.len() {
        return None;
    }
    let mut mean = PeriodCounts::mean(&parts.iter().copied().zip(residents).collect::<Vec<_>>())?;
    mean.fill_in(rules);
    Some(mean)
}
