//! Building every region's series from a file's reports, as they stood on some date.

use super::dataset::Dataset;
use super::period_counts::{CountingRules, OPENING_TOTALS, PeriodCounts, is_backlog};
use super::region::Region;
use super::repair_notes;
use crate::input::cases::account;
use crate::input::cases::file::CaseFile;
use crate::input::cases::late::ReportingDelays;
use crate::input::cases::options::Companion;
use crate::input::cases::reports::{Moment, TimelineSource, up_to};
use crate::input::choice::Counts;
use crate::input::{InputError, Notes, Result, limits};
use crate::model::flags::Flags;
use crate::model::series::{MAX_COUNT, Series, shift};
use crate::text::{counted, grouped, quoted};
use chrono::NaiveDate;
use rayon::prelude::*;

/// Every region as it was known on `date`, or at the end of the file. Later rows are ignored
/// before any cleaning.
pub fn build_dataset(file: &CaseFile, date: Option<NaiveDate>) -> Result<Dataset> {
    let moment = file.moment_on(date).ok_or_else(|| nothing_left(file))?;
    if is_too_far(file, moment.last) {
        return Err(InputError::new(
            "--as-of lies too far beyond the last report. Give an earlier date",
        ));
    }
    let Some(last) = moment.last.checked_sub(file.dropped_periods()) else {
        return Err(nothing_left(file));
    };
    dataset_at(file, Moment { last, ..moment })
}

/// The position of the first of `files` that has a dataset on `date`, with that. If none has, the
/// first one's refusal.
pub fn first_usable(files: &[CaseFile], date: Option<NaiveDate>) -> Result<(usize, Dataset)> {
    let mut refusal = None;
    for (position, file) in files.iter().enumerate() {
        match build_dataset(file, date) {
            Ok(data) => return Ok((position, data)),
            Err(error) => _ = refusal.get_or_insert(error),
        }
    }
    Err(refusal.unwrap_or_else(|| InputError::new("no counts are left")))
}

/// The refusal of a date before the first counts.
fn nothing_left(file: &CaseFile) -> InputError {
    let start = match &file.timeline {
        Some(timeline) if timeline.source != TimelineSource::Copies => timeline.first(),
        _ => file.calendar.date(0),
    };
    InputError::new(format!(
        "no counts are left: the data start on {start}. Check --as-of and --drop-last"
    ))
}

/// Whether series up to the period `last` would be past twice the limits of a file.
fn is_too_far(file: &CaseFile, last: u32) -> bool {
    let counts = last as usize * file.calendar.cadence.days() * file.nodes.len();
    let furthest = shift(file.calendar.date(0), 2 * limits::DAYS as i64);
    counts > 2 * limits::COUNTS || file.calendar.date(last) > furthest
}

/// Every region as it stood when `date` was the last that the file showed.
pub fn dataset_to(file: &CaseFile, date: NaiveDate) -> Result<Dataset> {
    let Some(moment) = file.moment_ending(date) else {
        return Err(InputError::new("no counts are left"));
    };
    dataset_at(file, moment)
}

fn dataset_at(file: &CaseFile, moment: Moment) -> Result<Dataset> {
    let data = DatasetBuilder::new(file, moment).into_dataset()?;
    if file.counts != Counts::Rate {
        return Ok(data);
    }
    // A rate's parents are means, whose weights are known once their parts are built.
    let mut builder = DatasetBuilder::new(file, moment);
    builder.residents = residents_by_node(file, &data);
    if builder.residents.iter().all(Option::is_none) {
        return Ok(data);
    }
    builder.into_dataset()
}

/// The residents of each node: those that it has in `data`, or else those of all its parts.
fn residents_by_node(file: &CaseFile, data: &Dataset) -> Vec<Option<f64>> {
    let mut residents = vec![None; file.nodes.len()];
    for region in &data.regions {
        residents[region.node] = region.series().and_then(Series::residents);
    }
    for node in (0..file.nodes.len()).rev() {
        if residents[node].is_none() && !file.nodes[node].children.is_empty() {
            residents[node] = file.parts_of(node).map(|part| residents[part]).sum();
        }
    }
    residents
}

/// The one region called `name` alone, as it stood when `date` was the last that the file
/// showed.
pub fn region_on(file: &CaseFile, name: &str, date: NaiveDate) -> Option<Dataset> {
    let node = file.nodes.iter().position(|node| node.name == name)?;
    let moment = file.moment_ending(date)?;
    if file.counts == Counts::Rate && file.nodes[node].own.is_none() {
        let mut data = dataset_at(file, moment).ok()?;
        data.regions.retain(|region| region.node == node);
        data.regions.first_mut()?.depth = 0;
        return Some(data);
    }
    let builder = DatasetBuilder::new(file, moment);
    let built = builder.build(node, false).ok()?;
    Some(Dataset {
        disease: file.disease.clone(),
        regions: vec![builder.finish(node, built.counts)?],
        span: (file.calendar.date(0), file.calendar.date(moment.last)),
        cadence: file.calendar.cadence,
        has_total: false,
        delays: builder.delays,
        notes: Notes::default(),
    })
}

/// Fails, with the first region's cause, unless one of `regions` has a series.
fn check_any_series(regions: &[Region]) -> Result<()> {
    if regions.iter().any(|region| region.series.is_ok()) {
        return Ok(());
    }
    let cause = regions
        .first()
        .and_then(|region| region.series.as_ref().err());
    let cause = cause.map_or("no counts are left", String::as_str);
    let message = format!("{cause}. Check --counts, --as-of and --drop-last");
    Err(InputError::new(message))
}

/// Builds the regions of a file as they stood at one moment.
struct DatasetBuilder<'a> {
    file: &'a CaseFile,
    moment: Moment,
    rules: CountingRules,
    delays: ReportingDelays,
    /// The residents of each node, by which a rate is averaged. Empty until they are known.
    residents: Vec<Option<f64>>,
}

/// A region whose counts its parent has yet to add up.
struct BuiltRegion {
    node: usize,
    counts: Option<PeriodCounts>,
    /// Those under it, in order, if they were wanted.
    below: Vec<Region>,
}

impl<'a> DatasetBuilder<'a> {
    fn new(file: &'a CaseFile, moment: Moment) -> Self {
        let last = moment.last;
        let opens_late = file.counts == Counts::Cumulative && opens_with_backlog(file, last);
        let gaps = file.gaps(moment.known_by, last);
        let rules = CountingRules {
            counts: file.counts,
            gaps,
            cadence: file.calendar.cadence,
            last,
            opens_late,
        };
        Self {
            file,
            moment,
            rules,
            delays: ReportingDelays::new(file, moment, gaps),
            residents: Vec::new(),
        }
    }

    fn into_dataset(self) -> Result<Dataset> {
        let cadence = self.file.calendar.cadence;
        let roots = self.file.roots.par_iter();
        let built: Vec<_> = roots
            .map(|root| self.build(*root, true))
            .collect::<Result<_>>()?;
        let regions = self.finish_all(built);
        check_any_series(&regions)?;
        let mut notes = self.file.notes.clone();
        if self.rules.gaps != self.file.stated_gaps {
            notes.info("The file lists only the days with cases, so the others had none (--gaps).");
        }
        if self.file.drop_last > 0 {
            let dropped = counted(self.file.dropped_periods() as usize, cadence.noun());
            notes.info(format!("Set aside the last {dropped} (--drop-last)."));
        }
        self.delays.tell(cadence, &mut notes);
        let is_of_rate = self.file.counts == Counts::Rate;
        let has_total = self.file.has_total && regions[0].node == 0;
        if is_of_rate && self.file.has_total && !has_total {
            notes.info("There is no total of the regions. With --residents, it is their mean.");
        }
        repair_notes::tell(&regions, cadence, &mut notes);
        let span = (
            self.file.calendar.date(0),
            self.file.calendar.date(self.rules.last),
        );
        let mut data = Dataset {
            disease: self.file.disease.clone(),
            regions,
            span,
            cadence,
            has_total,
            delays: self.delays,
            notes,
        };
        data.settle_residents(&self.file.residents);
        Ok(data)
    }

    /// The counts of `node` from its own rows if it has any, else the sum of its `children`.
    fn period_counts(&self, node: usize, children: &[&PeriodCounts]) -> Option<PeriodCounts> {
        let Some(own) = &self.file.nodes[node].own else {
            let mut sum = PeriodCounts::sum(children, self.rules)?;
            let is_unusable = |child: &usize| matches!(self.file.nodes[*child].own, Some(Err(_)));
            let lacks_a_part = self.file.nodes[node].children.iter().any(is_unusable);
            if lacks_a_part && let Some(last) = sum.flags.last_mut() {
                *last |= Flags::INCOMPLETE;
            }
            return Some(sum);
        };
        let own = own.as_ref().ok()?;
        let reports = own.known_by(self.moment.known_by);
        let shown = up_to(&reports, self.rules.last);
        let mut counts = PeriodCounts::from_reports(shown, self.rules, &self.file.restarts)?;
        if !self.file.excluded.is_empty() {
            let is_excluded = |day| self.file.excluded.iter().any(|days| days.contains(&day));
            counts.mark(Flags::EXCLUDED, self.file.calendar, is_excluded);
        }
        if !self.file.holidays.stated.is_empty() {
            let is_holiday = |day| self.file.holidays.stated.contains(&day);
            counts.mark(Flags::HOLIDAY, self.file.calendar, is_holiday);
        }
        counts.fill_in(self.rules);
        if !self.file.steps.is_empty() {
            counts.mark(Flags::STEP, self.file.calendar, |day| {
                self.file.steps.contains(&day)
            });
        }
        for (values, column) in own.companions.iter().zip(&self.file.companions) {
            match column.kind {
                Companion::Deaths => counts.add_deaths(values, column.is_running_total),
                _ => counts.accompany(values, column.is_running_total),
            }
        }
        Some(counts)
    }

    /// Builds `node` and, where `all` are wanted or they are needed, those under it.
    fn build(&self, node: usize, all: bool) -> Result<BuiltRegion> {
        let this = &self.file.nodes[node];
        let needs_children = all || this.own.is_none();
        let children = this.children.par_iter().filter(|_| needs_children);
        let built: Vec<BuiltRegion> = children
            .map(|child| self.build(*child, all))
            .collect::<Result<_>>()?;
        let mut parts: Vec<&PeriodCounts> = Vec::new();
        let mut residents = Vec::new();
        for (child, built) in this.children.iter().zip(&built) {
            if !self.file.nodes[*child].is_subtotal {
                parts.extend(&built.counts);
                residents.push(self.residents.get(*child).copied().flatten());
            }
        }
        let is_a_mean = self.file.counts == Counts::Rate && this.own.is_none();
        let counts = if is_a_mean {
            mean(&parts, residents, self.rules)
        } else {
            self.period_counts(node, &parts)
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
        let below = if all {
            self.finish_all(built)
        } else {
            Vec::new()
        };
        Ok(BuiltRegion {
            node,
            counts,
            below,
        })
    }

    /// The regions of `built`, each before those under it.
    fn finish_all(&self, built: Vec<BuiltRegion>) -> Vec<Region> {
        let with_those_below = |built: BuiltRegion| {
            let own = self.finish(built.node, built.counts);
            let mut below = built.below;
            for region in &mut below {
                region.depth += usize::from(own.is_some());
            }
            own.into_iter().chain(below)
        };
        built
            .into_par_iter()
            .flat_map_iter(with_those_below)
            .collect()
    }

    /// Makes a region of its `counts`. `None` for a region that has yet to appear.
    fn finish(&self, position: usize, counts: Option<PeriodCounts>) -> Option<Region> {
        let node = &self.file.nodes[position];
        let cadence = self.file.calendar.cadence;
        let (counts, series) = match (counts, &node.own) {
            (Some(mut counts), _) => {
                let series = self.series(&mut counts, self.rules);
                (counts, series)
            }
            (None, Some(Err(error))) => (PeriodCounts::default(), Err(error.to_string())),
            (None, _) => return None,
        };
        let periods_behind = if counts.flags.is_empty() {
            0
        } else {
            self.rules.last - counts.last()
        };
        let end = counts.first as usize + counts.cases.len();
        let is_in_last_week =
            |(period, _): &&(u32, f64)| *period as usize + 7 / cadence.days() >= end;
        let filled_recently = counts.filled.iter().filter(is_in_last_week);
        let filled_last_week = filled_recently.map(|(_, cases)| cases).sum();
        let kinds = self.file.companions.iter().map(|column| column.kind);
        Some(Region {
            name: node.name.clone(),
            code: node.reports().and_then(|reports| reports.code.clone()),
            days_behind: periods_behind as usize * cadence.days(),
            series,
            is_parent: !node.is_smallest(),
            is_subtotal: node.is_subtotal,
            depth: 0,
            is_echo: node.children.len() == 1 && node.own.is_none(),
            lateness: self.delays.lateness,
            first: self.file.calendar.date(counts.first),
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
        let cadence = self.file.calendar.cadence;
        if self.file.counts != Counts::Rate {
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
        let series = Series::from_reports(self.file.calendar.date(first), cadence, cases, imported);
        let mut series = series.map_err(|error| error.0)?;
        series.set_observations(counts.observations(rules));
        series.set_holidays(self.file.holidays.clone());
        series.set_steps(&self.file.steps);
        if let Some(name) = &self.file.rate_name {
            series.set_rate(name.clone());
            // Nothing is lost on a day without a sample.
            for flags in &mut counts.flags {
                *flags -= Flags::LOST;
            }
        }
        Ok(series)
    }
}

/// Whether the first running totals of all the regions together, up to the period `last`, show
/// a backlog.
fn opens_with_backlog(file: &CaseFile, last: u32) -> bool {
    let mut opening = [0.0; OPENING_TOTALS];
    for reports in file.own_reports() {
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
