//! The role of each column of a case file, as a plain value.

use super::period::PeriodColumns;
use crate::input::cases::options::{CaseOptions, Companion};
use crate::input::cells::words::folded;
use crate::input::choice::Gaps;
use crate::input::columns::{ColumnHeader, Columns, names, vocabulary};
use crate::input::line_list::{Milestone, Roles};
use crate::model::forecasting::capacity::Resource;
use crate::text::{clean, counted, listed, quoted};
use std::collections::BTreeSet;

/// Where a table's dates and counts are.
#[derive(Debug, Clone)]
pub enum TableShape {
    /// Each row has a date.
    DatedRows {
        period: PeriodColumns,
        /// None makes each row a case; several make each of them a region, or a disease.
        counts: Vec<ColumnHeader>,
    },
    /// Each of these columns is the date beside it.
    DatedColumns(Vec<(ColumnHeader, String)>),
}

/// Where a table of several diseases names them.
#[derive(Debug, Clone)]
pub enum DiseaseColumns {
    /// In the cells of this column.
    InColumn(ColumnHeader),
    /// In the headers of its counts, which come to these names.
    InHeaders(Vec<String>),
}

/// What a row's stamp means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stamp {
    /// The day on which its cases became known. Rows add to their date.
    Report,
    /// The edition that it belongs to. Its count holds until a later edition replaces it.
    Edition,
}

/// Columns that hold no counts, and tell how to take those that do.
#[derive(Debug, Clone, Default)]
pub struct AuxiliaryColumns {
    /// Which kind of region each row is.
    pub level: Option<ColumnHeader>,
    /// Each region's code, which stays when its name is respelled.
    pub code: Option<ColumnHeader>,
    /// It is filled only where a row is a total of other rows.
    pub subtotal: Option<ColumnHeader>,
    /// Whether a row is for a week, a month or a year.
    pub resolution: Option<ColumnHeader>,
    /// Why a count is blank, after the position in the table of that count.
    pub flags: Vec<(usize, ColumnHeader)>,
    /// Whether a case was confirmed or discarded.
    pub status: Option<ColumnHeader>,
    /// The sum of a row's counts.
    pub row_total: Option<ColumnHeader>,
    /// Columns that seem to hold patients, and that the user has not named.
    pub patients: Vec<(Resource, ColumnHeader)>,
    /// Whether some column has running totals, so that the counts beside it are likely to be new
    /// cases.
    pub has_running_total: bool,
}

/// What a column is used for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnRole {
    Date,
    Count,
    /// A column that is one date's counts.
    DatedCount,
    Region,
    Disease,
    Stamp(Stamp),
}

/// The values that a row must have in one column, or must not.
#[derive(Debug, Clone)]
pub struct Filter {
    pub column: ColumnHeader,
    /// Folded.
    pub values: Vec<String>,
    pub excludes: bool,
}

impl Filter {
    /// Whether a row with this `cell` passes. Most cells are plain enough to tell without folding.
    pub fn passes(&self, cell: &str) -> bool {
        let is_among = if cell.is_ascii() && !cell.contains("  ") {
            let cell = cell.trim_end_matches('.');
            self.values
                .iter()
                .any(|value| value.eq_ignore_ascii_case(cell))
        } else {
            self.values.contains(&folded(cell))
        };
        is_among != self.excludes
    }
}

/// The meaning of a table's columns.
#[derive(Debug, Clone)]
pub struct ColumnMapping {
    pub shape: TableShape,
    pub is_line_list: bool,
    /// The columns of regions, outermost first.
    pub regions: Vec<ColumnHeader>,
    pub diseases: Option<DiseaseColumns>,
    /// Which of several columns of counts was recognised as the total of the others, by position in
    /// the table.
    pub total: Option<usize>,
    pub imported: Option<ColumnHeader>,
    /// The columns that count something else.
    pub companions: Vec<(Companion, ColumnHeader)>,
    /// The column that says when each row became known, and in which sense.
    pub stamp: Option<(ColumnHeader, Stamp)>,
    /// Columns whose blank cells stand for the cell above, as merged cells do once saved.
    pub merged: Vec<ColumnHeader>,
    pub filters: Vec<Filter>,
    pub clues: AuxiliaryColumns,
    /// The columns that tell of a line list's people.
    pub persons: Option<Roles>,
}

impl TableShape {
    /// The columns that hold counts.
    pub fn counted(&self) -> Vec<&ColumnHeader> {
        match self {
            Self::DatedRows { counts, .. } => counts.iter().collect(),
            Self::DatedColumns(dated) => dated.iter().map(|(column, _)| column).collect(),
        }
    }

    /// What the column at `index` is to it, if anything.
    pub fn part_of(&self, index: usize) -> Option<ColumnRole> {
        let is_it = |column: &ColumnHeader| column.index == index;
        match self {
            Self::DatedRows { period, .. } if period.has(index) => Some(ColumnRole::Date),
            Self::DatedRows { counts, .. } => counts.iter().any(is_it).then_some(ColumnRole::Count),
            Self::DatedColumns(dated) => {
                let found = dated.binary_search_by_key(&index, |(column, _)| column.index);
                found.is_ok().then_some(ColumnRole::DatedCount)
            }
        }
    }
}

impl ColumnMapping {
    /// What the column at `index` is used for, if anything.
    pub fn part_of(&self, index: usize) -> Option<ColumnRole> {
        if let Some(part) = self.shape.part_of(index) {
            return Some(part);
        }
        if self.regions.iter().any(|column| column.index == index) {
            return Some(ColumnRole::Region);
        }
        if matches!(&self.diseases, Some(DiseaseColumns::InColumn(column)) if column.index == index)
        {
            return Some(ColumnRole::Disease);
        }
        match &self.stamp {
            Some((column, stamp)) if column.index == index => Some(ColumnRole::Stamp(*stamp)),
            _ => None,
        }
    }

    /// Whether a row passes its filters, given the row's `cell` in each column.
    pub fn keeps<'r>(&self, cell: impl Fn(usize) -> &'r str) -> bool {
        self.filters
            .iter()
            .all(|filter| filter.passes(cell(filter.column.index)))
    }

    /// Whether its stamps have this `meaning`.
    pub fn is_stamped(&self, meaning: Stamp) -> bool {
        self.stamp
            .as_ref()
            .is_some_and(|(_, stamp)| *stamp == meaning)
    }

    /// Whether its rows are cases or additions, so that any number of them may share a date.
    pub fn is_additions(&self) -> bool {
        self.is_line_list || self.is_stamped(Stamp::Report)
    }

    /// What a period without a row means, as far as the reading and the `options` tell.
    pub fn gaps(&self, options: &CaseOptions) -> Option<Gaps> {
        if self.is_additions() {
            Some(Gaps::Zero)
        } else if options.is_of_rate() {
            Some(
                options
                    .gaps
                    .filter(|gaps| *gaps == Gaps::Zero)
                    .unwrap_or(Gaps::Unknown),
            )
        } else {
            options.gaps
        }
    }

    /// Whether the counts leave out the imported cases, as in EpiEstim's `local` and `imported`
    /// columns.
    pub fn counts_are_local(&self) -> bool {
        self.imported.is_some() && self.counts_say("local* domestic autochthonous")
    }

    /// The days of the moving average or sum that the header of its counts speaks of.
    pub fn moving_window(&self) -> Option<usize> {
        let is_over = |days: &str| self.counts_say(days) && self.counts_say("day days tage d");
        if is_over("14") {
            Some(14)
        } else {
            (is_over("7 seven") || self.counts_say(vocabulary::MOVING)).then_some(7)
        }
    }

    /// What to call its values, if they are a rate: their column's header, where that says more
    /// than "value" does.
    pub fn rate_name(&self) -> String {
        let says_nothing = |column: &ColumnHeader| column.says_only(vocabulary::UNNAMED_MEASURE);
        match self.count_columns() {
            [column] if !says_nothing(column) => clean(&column.name.replace('_', " ")),
            _ => "rate".into(),
        }
    }

    /// Whether its periods are known to be weeks.
    pub fn is_of_weeks(&self) -> bool {
        matches!(&self.shape, TableShape::DatedRows { period, .. } if period.is_week)
    }

    /// Whether the column at `index` has any bearing on what is read.
    pub fn uses(&self, index: usize) -> bool {
        let companions = self.companions.iter().map(|(_, column)| column);
        let filtered = self.filters.iter().map(|filter| &filter.column);
        let mut others = companions
            .chain(filtered)
            .chain(&self.imported)
            .chain(self.clues.flags.iter().map(|(_, flag)| flag))
            .chain(&self.clues.row_total);
        let is_personal = self.persons.as_ref().is_some_and(|roles| roles.has(index));
        self.part_of(index).is_some() || others.any(|column| column.index == index) || is_personal
    }

    /// Whether its dates are the days on which cases fell ill.
    pub fn dates_are_onsets(&self) -> bool {
        self.dates_say(vocabulary::ONSET)
    }

    /// What a line list's dates are.
    pub fn dated_by(&self) -> Milestone {
        if self.dates_are_onsets() {
            Milestone::Onset
        } else {
            Milestone::Report
        }
    }

    /// Whether the header of a column of counts has a word of `vocabulary`.
    pub fn counts_say(&self, vocabulary: &str) -> bool {
        let columns = self.count_columns();
        columns.iter().any(|column| column.says(vocabulary))
    }

    /// Whether that of a column of dates does.
    pub fn dates_say(&self, vocabulary: &str) -> bool {
        let columns = self.date_columns();
        columns.iter().any(|column| column.says(vocabulary))
    }

    /// The columns whose headers say what is counted.
    pub fn count_columns(&self) -> &[ColumnHeader] {
        match &self.shape {
            TableShape::DatedRows { counts, .. } => counts,
            TableShape::DatedColumns(_) => &[],
        }
    }

    /// The columns whose headers say what the dates are.
    pub fn date_columns(&self) -> &[ColumnHeader] {
        match &self.shape {
            TableShape::DatedRows { period, .. } => &period.parts,
            TableShape::DatedColumns(_) => &[],
        }
    }
}

/// A reading in words, for the notes and for the stored history.
impl ColumnMapping {
    /// The columns and rows that are read, in words that stay the same while the file grows.
    pub fn selection(&self) -> String {
        let counts = match (&self.shape, self.count_columns()) {
            (TableShape::DatedColumns(dated), _) => {
                let (column, date) = &dated[0];
                column.name.replace(date, "")
            }
            (_, [] | [_]) => names(self.count_columns()),
            _ => "a column a region".into(),
        };
        let filter = |filter: &Filter| {
            let values: BTreeSet<&str> = filter.values.iter().map(String::as_str).collect();
            let relation = if filter.excludes { "!=" } else { "=" };
            format!(
                "{}{relation}{}",
                filter.column.name,
                Vec::from_iter(values).join("|")
            )
        };
        let filters: BTreeSet<String> = self.filters.iter().map(filter).collect();
        let filters = Vec::from_iter(filters).join(", ");
        let [dates, regions] = [self.date_columns(), &self.regions].map(names);
        format!("dates: {dates}; counts: {counts}; regions: {regions}; where: {filters}")
    }

    /// The account of the table's `columns`, if some are not read.
    pub fn unread(&self, columns: &Columns) -> Option<String> {
        let unread = columns.those(|column| column.filled_count() > 0 && !self.uses(column.index));
        let all = counted(columns.len(), "column");
        let names = listed(unread.iter().map(|column| quoted(&column.name)), 8);
        (!unread.is_empty()).then(|| format!("{all}: {} not read ({names}).", unread.len()))
    }

    /// The reading in a sentence.
    pub fn describe(&self) -> String {
        let mut parts = Vec::new();
        let from =
            |what: &str, column: &ColumnHeader| format!("{what} from {}", quoted(&column.name));
        parts.push(match &self.shape {
            TableShape::DatedColumns(dated) => {
                let columns = counted(dated.len(), "column");
                format!("Dates from the headers of {columns}")
            }
            TableShape::DatedRows { period, .. } => {
                format!(
                    "Dates from {}",
                    names(period.start.iter().chain(&period.parts))
                )
            }
        });
        if let Some((column, stamp)) = &self.stamp {
            let what = match stamp {
                Stamp::Report => "report dates (rows add to their date)",
                Stamp::Edition => "editions (a later row replaces its date's count)",
            };
            parts.push(from(what, column));
        }
        match self.count_columns() {
            [] if self.is_line_list => parts.push("each row is a case".into()),
            [] => {}
            [column] => parts.push(from("counts", column)),
            several if matches!(self.diseases, Some(DiseaseColumns::InHeaders(_))) => {
                parts.push(format!("a disease's counts in each of {}", names(several)))
            }
            several => parts.push(format!("a region's counts in each of {}", names(several))),
        }
        if let Some(column) = &self.imported {
            parts.push(from("imported cases", column));
        }
        if let Some(DiseaseColumns::InColumn(column)) = &self.diseases {
            parts.push(from("diseases", column));
        }
        if !self.regions.is_empty() {
            parts.push(format!("regions from {}", names(&self.regions)));
        }
        if !self.merged.is_empty() {
            let merged = names(&self.merged);
            parts.push(format!("blank cells in {merged} repeat the one above"));
        }
        if let Some((_, column)) = self.clues.flags.first() {
            let flag = quoted(&column.name);
            parts.push(format!("a blank count is zero where {flag} says none"));
        }
        for (kind, column) in &self.companions {
            parts.push(from(&kind.noun(), column));
        }
        parts.join("; ") + "."
    }
}
