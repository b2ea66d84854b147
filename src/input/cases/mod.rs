//! Case files, in every layout that agencies publish.

mod assemble;
mod calendar;
mod common_dips;
mod companions;
mod corrections;
mod counts;
mod coverage;
mod dataset;
mod faults;
mod gather;
mod hierarchy;
mod late;
mod layout;
mod ledger;
mod observed;
mod options;
mod recognise;
mod repairs;
mod reports;
mod scan;
mod sums;
mod vocabulary;

#[cfg(test)]
mod tests;

pub use companions::Companion;
pub use dataset::{Dataset, Line, Region};
pub use hierarchy::ALL;
pub use late::{Edition, Lateness};
pub use ledger::Flags;
pub use options::{CaseOptions, Counts, Duplicates, Gaps, WeekDate};

use super::columns::Columns;
use super::table::{Table, TableOptions, no_rows};
use super::text::{counted, is_in, quoted, words};
use super::{InputError, Notes, Result, limits};
use crate::model::holidays::Holidays;
use crate::model::nowcast::StatedDelay;
use crate::model::series::Cadence;
use calendar::Calendar;
use chrono::NaiveDate;
use gather::{Gathered, Rows};
use hierarchy::Node;
use late::{BackwardDelays, Stamp, Timeline};
use layout::Layout;
use scan::Scan;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Reads and cleans the case file at `path`, working out its layout as the program does when given no flags.
///
/// # Errors
/// If the file cannot be read, or could be read in more than one way.
pub fn read_cases(path: impl AsRef<std::path::Path>) -> Result<Dataset> {
    let read = |path| {
        CaseFile::parse(&super::source::read(path)?, &TableOptions::default(), &CaseOptions::default())?.dataset(None)
    };
    read(path.as_ref()).map_err(|error| error.in_file(path.as_ref()))
}

/// A case file's reports before any cleaning, from which its series on any date can be built.
#[derive(Debug)]
pub struct CaseFile {
    calendar: Calendar,
    nodes: Vec<Node>,
    /// The regions that lie under no other.
    roots: Vec<usize>,
    has_total: bool,
    counts: Counts,
    gaps: Option<Gaps>,
    excluded: Vec<RangeInclusive<NaiveDate>>,
    holidays: Arc<Holidays>,
    /// What each companion column counts, and whether as a running total.
    companions: Vec<(Companion, bool)>,
    drop_last: usize,
    /// The days on which it changed, where its rows or its earlier copies tell.
    timeline: Option<Timeline>,
    late: LateReports,
    /// The columns and rows that are read, in words.
    selection: String,
    notes: Notes,
}

/// What bears on a file's late reports, apart from its changes.
#[derive(Debug)]
struct LateReports {
    is_ignored: bool,
    stated: Option<StatedDelay>,
    dates_are_onsets: bool,
    /// The week that the clock says has not ended.
    running_week: Option<u32>,
    backward_delays: BackwardDelays,
}

impl CaseFile {
    /// How it was read and what was skipped, before any cleaning.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The same, to add to.
    pub fn notes_mut(&mut self) -> &mut Notes {
        &mut self.notes
    }

    /// What its counts mean.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// How it is read, in words that stay the same while it grows.
    pub fn selection(&self) -> &str {
        &self.selection
    }

    /// Reads a case file from its `bytes`.
    pub fn parse(bytes: &[u8], format: &TableOptions, options: &CaseOptions) -> Result<Self> {
        let table = Table::parse(bytes, format)?;
        let columns = Columns::of(&table);
        if columns.iter().all(|column| column.cells.is_empty()) {
            return Err(no_rows());
        }
        let layout = Layout::find(&columns, options)?;
        let mut notes = table.notes.clone();
        notes.info(layout.describe());
        let scan = Scan::of(&table, &layout)?;
        if scan.filtered > 0 {
            notes.info(format!("--where left out {}.", counted(scan.filtered, "row")));
        }
        let mixes_levels = scan.levels.texts.iter().filter(|level| !level.is_empty()).count() > 1;
        let Gathered { calendar, rows, timeline, backward_delays, has_blanks } =
            gather::gather(&table, &layout, scan, format, options, &mut notes)?;
        let usable = || rows.iter().filter_map(|rows| rows.reports.as_ref().ok());
        let reports: Vec<&[_]> = usable().map(|reports| &reports.latest[..]).collect();
        let is_additions = layout.stamp.is_some_and(|(_, stamp)| stamp == Stamp::Report);
        check_size(&rows, calendar)?;
        if options.count_columns.is_empty() {
            check_measures(&rows, &layout)?;
        }
        let counts = match options.counts {
            _ if options.line_list => Counts::Daily,
            Some(Counts::Cumulative) if is_additions => {
                return Err(InputError::new(
                    "rows with report dates add to their date, so they cannot be running totals. If each row \
                     replaces its date's count, give that column to --edition-col",
                ));
            }
            _ if is_additions => Counts::Daily,
            Some(counts) => counts,
            None => {
                let is_running_total = |column: &&super::columns::Column| {
                    column.says(vocabulary::CUMULATIVE) && !column.says(vocabulary::NOT_CASES)
                };
                let until = options.as_of.and_then(|date| calendar.period_by(date));
                let has_running_total =
                    layout.imported.is_some() || columns.iter().any(|column| is_running_total(&column));
                counts::decide(&reports, until, layout.count_columns(), has_running_total, &mut notes)?
            }
        };
        if !options.line_list && !is_additions {
            notes.info(match counts {
                Counts::Daily => "The counts are read as new cases (--counts).",
                Counts::Cumulative => "The counts are read as cumulative totals (--counts).",
            });
        }
        let mut gaps = layout.gaps(options);
        if gaps.is_none() && counts == Counts::Daily && !has_blanks && counts::lists_only_days_with_cases(&reports) {
            notes.info("The file lists only the days with cases, so the others had none (--gaps).");
            gaps = Some(Gaps::Zero);
        }
        let is_running_total =
            |i: usize| companions::are_running_totals(usable().map(|reports| &reports.companions[i][..]));
        let companions =
            layout.companions.iter().enumerate().map(|(i, (kind, _))| (*kind, is_running_total(i))).collect();
        let (nodes, has_total) = hierarchy::nest(rows, mixes_levels, &mut notes);
        let nested: foldhash::HashSet<usize> = nodes.iter().flat_map(|node| node.children.iter().copied()).collect();
        let roots = (0..nodes.len()).filter(|node| !nested.contains(node)).collect();
        let this_period = calendar.period_of(chrono::Local::now().date_naive());
        let late = LateReports {
            is_ignored: options.no_nowcast,
            stated: options.report_delay,
            dates_are_onsets: layout.date_columns().iter().any(|column| column.says(vocabulary::ONSET)),
            running_week: this_period.filter(|_| calendar.cadence == Cadence::Weekly),
            backward_delays,
        };
        let selection = format!(
            "{}; running totals: {}; line list: {}; duplicates: {}; sheet: {}",
            layout.selection(),
            counts == Counts::Cumulative,
            options.line_list,
            options.duplicates.map_or("", Duplicates::name),
            format.sheet.as_deref().unwrap_or_default()
        );
        Ok(Self {
            calendar,
            nodes,
            roots,
            has_total,
            counts,
            gaps,
            excluded: options.excluded.clone(),
            holidays: Arc::new(Holidays { stated: options.holidays.clone(), ..Holidays::default() }),
            companions,
            drop_last: options.drop_last,
            timeline,
            late,
            selection,
            notes,
        })
    }
}

/// Rows called "Deaths" or "Tests" beside others are no regions, and must not be added to the cases.
fn check_measures(rows: &[Rows], layout: &Layout) -> Result<()> {
    for (level, column) in layout.regions.iter().enumerate().filter(|_| rows.len() > 1) {
        let is_measure =
            |name: &&String| words(name).last().is_some_and(|word| is_in(word, vocabulary::OTHER_MEASURES));
        if let Some(name) = rows.iter().filter_map(|rows| rows.path.get(level)).find(is_measure) {
            let (name, column) = (quoted(name), &column.name);
            return Err(InputError::new(format!(
                "the rows called {name} are not cases. Keep the cases with --where \"{column}=NAME\""
            )));
        }
    }
    Ok(())
}

/// A few rows can span many regions and years, and every region gets a value for every day.
fn check_size(rows: &[Rows], calendar: Calendar) -> Result<()> {
    let periods = rows
        .iter()
        .filter_map(|rows| Some(rows.reports.as_ref().ok()?.latest.last()?.period as usize + 1))
        .max()
        .unwrap_or(0);
    if rows.len() * periods * calendar.cadence.days() > limits::COUNTS {
        return Err(InputError::past_limit(
            "the number of regions times the number of days",
            limits::COUNTS,
            "Keep fewer with --where, or give --region-col a column of larger regions",
        ));
    }
    Ok(())
}
