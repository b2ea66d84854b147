//! A case file's reports before any cleaning, with every change that led to them, from which its
//! series on any date can be built.

use super::account::Account;
use super::by_disease;
use super::calendar::Calendar;
use super::mapping::{ColumnMapping, propose_mapping};
use super::options::{CaseOptions, Companion};
use super::refusals::{check_size, refuse_overwhelming_loss};
use super::reports::{
    self, BackwardDelays, RegionReports, RegionRows, Reports, Timeline, TimelineSource, meaning,
    up_to,
};
use super::scan::{self, Scan, ScanCache};
use super::summary::ReadingSummary;
use super::tree::{self, Node};
use crate::input::cases::edition::{Edition, Revisions, Successions};
use crate::input::cases::reports::{Change, Moment, Report};
use crate::input::choice::{Choice, Counts, Duplicates, Gaps, Named, for_shell};
use crate::input::columns::{ColumnHeader, Columns, vocabulary};
use crate::input::line_list::{LineList, Person, Roles};
use crate::input::table::{Table, TableOptions, no_rows};
use crate::input::{Notes, Result};
use crate::model::delay::{LONGEST_DELAY, StatedDelay};
use crate::model::forecasting::capacity::Resource;
use crate::model::holidays::Holidays;
use crate::model::series::Cadence;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

/// A case file's reports before any cleaning. A file of several diseases is one of these for each.
#[derive(Debug)]
pub struct CaseFile {
    /// Its disease, if the file names it.
    pub disease: Option<Arc<str>>,
    /// How many diseases the file has.
    pub diseases: usize,
    /// Where it has several, the last period in which any has a count.
    last_of_all: Option<u32>,
    pub(super) calendar: Calendar,
    pub(super) nodes: Vec<Node>,
    /// The regions that lie under no other.
    pub(super) roots: Vec<usize>,
    pub(super) has_total: bool,
    pub(super) counts: Counts,
    /// What its values are called, if they are a rate.
    pub(super) rate_name: Option<Arc<str>>,
    /// The days of the moving average that its header speaks of.
    stated_window: Option<usize>,
    /// The periods in which its running totals may have begun again.
    pub(super) restarts: Vec<u32>,
    /// What a period without a row means, where the user or the kind of file says.
    pub(super) stated_gaps: Option<Gaps>,
    /// The first period that has a row with a blank count.
    first_blank: Option<u32>,
    pub(super) excluded: Vec<RangeInclusive<NaiveDate>>,
    pub(super) holidays: Arc<Holidays>,
    /// The days from which cases are counted differently.
    pub(super) steps: Vec<NaiveDate>,
    /// What each companion column counts, and whether as a running total.
    pub(super) companions: Vec<CompanionColumn>,
    pub(super) residents: Vec<(String, f64)>,
    pub(super) drop_last: usize,
    /// The days on which it changed, where its rows or its earlier copies tell.
    pub(super) timeline: Option<Timeline>,
    pub(super) late: LateReports,
    /// The people of all its diseases, if it is a line list and they were wanted.
    line_list: Option<Arc<LineList>>,
    selection: String,
    account: Account,
    /// That in a sentence.
    sentence: String,
    /// Whether it has columns of ids and of infectors.
    pub may_link: bool,
    /// Where it was when its last stored edition was, if it has moved or a new file has followed it.
    pub former_path: Option<PathBuf>,
    /// The choices that were made for the user.
    pub guesses: Vec<Choice>,
    pub(super) notes: Notes,
}

/// What bears on a file's late reports, apart from its changes.
#[derive(Debug)]
pub struct LateReports {
    pub is_ignored: bool,
    pub stated: Option<StatedDelay>,
    pub dates_are_onsets: bool,
    /// The week that the clock says has not ended.
    pub running_week: Option<u32>,
    pub backward_delays: BackwardDelays,
}

impl LateReports {
    fn new(
        mapping: &ColumnMapping,
        options: &CaseOptions,
        calendar: Calendar,
        backward_delays: BackwardDelays,
    ) -> Self {
        let running_week = match calendar.cadence {
            Cadence::Weekly => calendar.period_of(chrono::Local::now().date_naive()),
            Cadence::Daily => None,
        };
        Self {
            is_ignored: options.no_nowcast,
            stated: options.report_delay,
            dates_are_onsets: mapping.dates_are_onsets(),
            running_week,
            backward_delays,
        }
    }
}

/// A column that counts something beside the cases.
#[derive(Debug, Clone)]
pub struct CompanionColumn {
    pub kind: Companion,
    pub is_running_total: bool,
}

impl CaseFile {
    /// Reads `table`, as far as `options` and its own `columns` leave nothing open.
    pub(super) fn read(
        table: &Table,
        columns: &Columns,
        format: &TableOptions,
        options: &CaseOptions,
        cache: Option<&mut ScanCache>,
    ) -> Result<Vec<Self>> {
        if columns.iter().all(|column| column.cells.is_empty()) {
            return Err(no_rows());
        }
        let mapping = propose_mapping(columns, options)?;
        let scan = scan::scan(table, &mapping, cache)?;
        Self::carry_out(table, columns, &mapping, scan, format, options)
    }

    /// Reads `table` as `mapping` says.
    fn carry_out(
        table: &Table,
        columns: &Columns,
        mapping: &ColumnMapping,
        scan: Scan,
        format: &TableOptions,
        options: &CaseOptions,
    ) -> Result<Vec<Self>> {
        let mut notes = table.notes.clone();
        notes.info(mapping.describe());
        point_out_patients(mapping, &mut notes);
        let nesting = tree::Nesting {
            mixes_levels: scan.mixes_levels(),
            rows_are_cases: mapping.is_line_list,
            is_of_rate: options.is_of_rate(),
        };
        let RegionReports {
            calendar,
            rows,
            timeline,
            backward_delays,
            first_blank,
            mut account,
            contents,
            line_list,
        } = reports::gather(table, columns, mapping, scan, format, options, &mut notes)?;
        let last_of = |rows: &RegionRows| Some(rows.usable()?.latest.last()?.period);
        let last = rows.iter().filter_map(last_of).max();
        let counts = meaning::counts(&rows, mapping, options, calendar, &mut notes)?;
        let restarts = match counts {
            Counts::Cumulative => meaning::restarts(&rows, calendar),
            Counts::Daily | Counts::Rate => Vec::new(),
        };
        let companions = companions(mapping, &rows, counts);
        let diseases = by_disease::split(rows, mapping)?;
        check_size(
            &diseases,
            last.map_or(0, |last| last as usize + 1),
            calendar,
        )?;

        let mut trees = Vec::new();
        for disease in diseases {
            let tree = tree::nest(disease.rows, nesting, &mut notes);
            tree.enter_in(&mut account, counts);
            trees.push((disease.name, tree));
        }
        let in_smallest = trees.iter().map(|(_, tree)| tree.in_smallest_regions());
        account.check(contents, in_smallest.sum())?;
        refuse_overwhelming_loss(&account, contents, mapping, options)?;
        let sentence = account.sentence(contents, counts == Counts::Daily);
        account.tell(&sentence, &mut notes);
        if let Some(unread) = mapping.unread(columns) {
            notes.info(unread);
        }

        // What is so of several diseases is said once.
        let mut said = foldhash::HashSet::default();
        notes.retain(|note| said.insert(note.text.clone()));

        let holidays = Holidays {
            stated: options.holidays.clone(),
            ..Holidays::default()
        };
        let holidays = Arc::new(holidays);
        let line_list = line_list.map(Arc::new);
        let may_link = mapping.is_line_list
            && Roles::find(columns, &options.persons).is_ok_and(|roles| roles.may_link());
        let diseases = trees.len();
        let file = |(disease, tree): (Option<Arc<str>>, tree::RegionTree)| Self {
            selection: selection(mapping, counts, disease.as_deref(), format, options),
            disease,
            diseases,
            last_of_all: last.filter(|_| diseases > 1),
            calendar,
            roots: tree.roots(),
            has_total: tree.has_total,
            nodes: tree.nodes,
            counts,
            rate_name: (counts == Counts::Rate).then(|| mapping.rate_name().into()),
            stated_window: mapping.moving_window(),
            restarts: restarts.clone(),
            stated_gaps: mapping.gaps(options),
            first_blank,
            excluded: options.excluded.clone(),
            holidays: holidays.clone(),
            steps: options.steps.clone(),
            companions: companions.clone(),
            residents: options.residents.clone(),
            drop_last: options.drop_last,
            timeline: timeline.clone(),
            late: LateReports::new(mapping, options, calendar, backward_delays.clone()),
            line_list: line_list.clone(),
            may_link,
            account: account.clone(),
            sentence: sentence.clone(),
            former_path: None,
            guesses: Vec::new(),
            notes: notes.clone(),
        };
        Ok(trees.into_iter().map(file).collect())
    }

    /// How it was read and what was skipped, before any cleaning.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The same, to add to.
    pub fn notes_mut(&mut self) -> &mut Notes {
        &mut self.notes
    }

    /// The people of all its diseases, if it is a line list and they were wanted.
    pub fn line_list(&self) -> Option<&LineList> {
        self.line_list.as_deref()
    }

    /// A test for the people of `node`, or else of all its regions.
    pub fn has_person(&self, node: Option<usize>) -> impl Fn(&Person) -> bool + use<> {
        let reports = node.map_or_else(
            || self.own_reports().collect(),
            |node| self.reports_under(node),
        );
        let regions: foldhash::HashSet<u32> =
            reports.iter().map(|reports| reports.region).collect();
        move |person| regions.contains(&person.region)
    }

    /// What became of its rows, in a sentence.
    pub fn account(&self) -> &str {
        &self.sentence
    }

    /// What the `files` of one reading come to. There is at least one.
    pub(super) fn summary(files: &[Self]) -> ReadingSummary {
        let nodes: Vec<&[Node]> = files.iter().map(|file| &file.nodes[..]).collect();
        let first = &files[0];
        ReadingSummary::new(&nodes, first.calendar, first.counts, &first.account)
    }

    /// Whether its rows add to their dates as they become known, so that any deaths beside them are
    /// dated as their cases are.
    pub fn has_report_dates(&self) -> bool {
        self.timeline
            .as_ref()
            .is_some_and(|timeline| timeline.source == TimelineSource::Reports)
    }

    /// Whether its dates are the days on which cases fell ill.
    pub fn dates_are_onsets(&self) -> bool {
        self.late.dates_are_onsets
    }

    /// What its counts mean.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The days of the moving average that its header says its values are.
    pub fn moving_window(&self) -> Option<usize> {
        self.stated_window
    }

    /// How it is read, in words that stay the same while it grows.
    pub fn selection(&self) -> &str {
        &self.selection
    }

    /// What a period without a row means, from the rows known by the day `known_by` that are of the
    /// period `last` or earlier.
    pub(super) fn gaps(&self, known_by: NaiveDate, last: u32) -> Option<Gaps> {
        let has_blanks = self.first_blank.is_some_and(|period| period <= last);
        if self.stated_gaps.is_some() || self.counts != Counts::Daily || has_blanks {
            return self.stated_gaps;
        }
        let own = self.own_reports();
        let known: Vec<_> = own.map(|reports| reports.known_by(known_by)).collect();
        let shown: Vec<_> = known.iter().map(|reports| up_to(reports, last)).collect();
        meaning::lists_only_days_with_cases(&shown).then_some(Gaps::Zero)
    }

    /// The reports of every region that has usable rows of its own.
    pub(super) fn own_reports(&self) -> impl Iterator<Item = &Reports> {
        self.nodes.iter().filter_map(Node::reports)
    }

    /// The reports that add up to `node`: its own, or else those under it.
    pub(super) fn reports_under(&self, node: usize) -> Vec<&Reports> {
        match &self.nodes[node].own {
            Some(own) => own.iter().collect(),
            None => self
                .parts_of(node)
                .flat_map(|child| self.reports_under(child))
                .collect(),
        }
    }

    /// The regions that add up to `node`.
    pub(super) fn parts_of(&self, node: usize) -> impl Iterator<Item = usize> {
        let children = self.nodes[node].children.iter().copied();
        children.filter(|child| !self.nodes[*child].is_subtotal)
    }

    /// The last period, up to `limit`, for which any region has a count. A disease whose rows stop
    /// goes on as long as its file does.
    fn last_reported(&self, limit: u32) -> Option<u32> {
        let last_of = |reports: &Reports| {
            let within = up_to(&reports.latest, limit);
            let last = within.iter().rfind(|report| !report.count.is_nan())?;
            Some(last.period)
        };
        let own = self.own_reports().filter_map(last_of).max()?;
        Some(self.last_of_all.map_or(own, |last| last.min(limit)))
    }
}

fn companions(
    mapping: &ColumnMapping,
    rows: &[RegionRows],
    counts: Counts,
) -> Vec<CompanionColumn> {
    let mut columns = Vec::new();
    for (position, &(kind, ref column)) in mapping.companions.iter().enumerate() {
        let by_values = || meaning::is_running_total(rows, position);
        let is_running_total = match kind {
            Companion::Tests => by_values() == Some(true),
            Companion::Deaths if mapping.is_additions() || column.says(vocabulary::DAILY) => false,
            Companion::Deaths => {
                column.says(vocabulary::CUMULATIVE)
                    || by_values().unwrap_or(counts == Counts::Cumulative)
            }
            Companion::Residents | Companion::InUse(_) => false,
        };
        columns.push(CompanionColumn {
            kind,
            is_running_total,
        });
    }
    columns
}

fn point_out_patients(mapping: &ColumnMapping, notes: &mut Notes) {
    let mut companions = mapping.companions.iter();
    let is_named = companions.any(|(kind, _)| matches!(kind, Companion::InUse(_)));
    let flag = |(resource, column): &(Resource, ColumnHeader)| {
        let value = format!("{}={}", resource.name(), column.name);
        format!("--in-use {}", for_shell(&value))
    };
    let flags: Vec<String> = mapping.clues.patients.iter().map(flag).collect();
    if !is_named && !flags.is_empty() {
        notes.info(format!(
            "If the file counts each day's patients, beds can be forecast from them: {}.",
            flags.join(" ")
        ));
    }
}

fn selection(
    mapping: &ColumnMapping,
    counts: Counts,
    disease: Option<&str>,
    format: &TableOptions,
    options: &CaseOptions,
) -> String {
    let disease = disease.map_or(String::new(), |name| format!("; disease: {name}"));
    format!(
        "{}; running totals: {}; line list: {}; duplicates: {}; sheet: {}{disease}",
        mapping.selection(),
        counts == Counts::Cumulative,
        options.line_list,
        options.duplicates.map_or("", Duplicates::name),
        format.sheet.as_deref().unwrap_or_default()
    )
}

/// What a file showed on an earlier date.
impl CaseFile {
    /// The file up to the period `last`, where nothing tells what was known then. Its counts have
    /// had until the earliest edition, or the end of the file, to fill up.
    fn in_hindsight(&self, last: u32) -> Option<Moment> {
        let earliest = match &self.timeline {
            Some(timeline) if timeline.source == TimelineSource::Copies => {
                timeline.on(timeline.first())?
            }
            Some(_) => return None,
            None => Moment {
                known_by: NaiveDate::MAX,
                today: self.last_reported(u32::MAX)?,
                last,
            },
        };
        Some(Moment { last, ..earliest })
    }

    /// The file as it was known on `date`, or at its end.
    pub(super) fn moment_on(&self, date: Option<NaiveDate>) -> Option<Moment> {
        if let Some(timeline) = &self.timeline
            && let Some(known) = timeline.on(date.unwrap_or(timeline.last()))
        {
            return Some(known);
        }
        let limit = match date {
            Some(date) => self.calendar.period_by(date)?,
            None => u32::MAX,
        };
        self.in_hindsight(self.last_reported(limit)?)
    }

    /// The file as it stood when `date` was the last that it showed.
    pub(super) fn moment_ending(&self, date: NaiveDate) -> Option<Moment> {
        let last = self.calendar.period_by(date)?;
        if let Some(timeline) = &self.timeline
            && let Some(day) = timeline.last_day_about(last + self.dropped_periods())
            && let Some(known) = timeline.on(day)
        {
            let last = known.last.min(last);
            return Some(Moment { last, ..known });
        }
        self.in_hindsight(last)
    }

    /// The periods that `--drop-last` sets aside.
    pub(super) fn dropped_periods(&self) -> u32 {
        self.drop_last.div_ceil(self.calendar.cadence.days()) as u32
    }
}

/// What came of some earlier copies of a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct CopiesUsed {
    /// How many lead to it, and were taken in.
    pub used: usize,
    /// How many are of another file.
    pub strangers: usize,
}

/// Learning from a file's earlier copies how its counts have changed.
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
