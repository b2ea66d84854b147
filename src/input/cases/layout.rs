//! How a table is laid out: where its dates, counts and regions are.

use super::companions::Companion;
use super::late::{Stamp, find_stamp};
use super::options::{CaseOptions, Gaps};
use super::recognise::{count_column, date_columns, rank, region_columns, with_year};
use super::vocabulary as words;
use crate::input::columns::{Column, Columns, names, only};
use crate::input::text::{counted, folded};
use crate::input::{Result, dates, numbers};
use std::collections::BTreeSet;

/// Where a table's dates and counts are.
pub enum Shape<'c> {
    /// Each row has a date, in one column or in parts from the year down.
    /// No count column makes each row a case; several make each of them a region.
    DatedRows { date: Vec<&'c Column>, counts: Vec<&'c Column> },
    /// Each of these columns is a date.
    DatedColumns(Vec<&'c Column>),
}

/// The meaning of a table's columns.
pub struct Layout<'c> {
    pub shape: Shape<'c>,
    /// The columns of regions, outermost first.
    pub regions: Vec<&'c Column>,
    pub imported: Option<&'c Column>,
    /// The columns that count something else.
    pub companions: Vec<(Companion, &'c Column)>,
    /// The column that says when each row became known, and in which sense.
    pub stamp: Option<(&'c Column, Stamp)>,
    /// A column that says which kind of region each row is.
    pub level: Option<&'c Column>,
    /// Columns whose blank cells stand for the cell above, as merged cells do once saved.
    pub merged: Vec<&'c Column>,
    /// Columns, each with the values that a row may have in it, folded.
    pub filters: Vec<(&'c Column, Vec<String>)>,
}

impl<'c> Layout<'c> {
    /// Follows `options`, and works out the rest from the columns' names and contents.
    pub fn find(columns: &'c Columns, options: &CaseOptions) -> Result<Self> {
        let mut filters: Vec<(&Column, Vec<String>)> = Vec::new();
        for (name, value) in &options.filters {
            let (column, value) = (columns.named(name, "--where")?, folded(value));
            match filters.iter_mut().find(|(other, _)| other.index == column.index) {
                Some((_, values)) => values.push(value),
                None => filters.push((column, vec![value])),
            }
        }
        let named_regions = options
            .region_columns
            .iter()
            .map(|name| columns.named(name, "--region-col"))
            .collect::<Result<Vec<_>>>()?;
        let imported = columns.given_or(options.imported_column.as_deref(), "--imported-col", || {
            only(columns.iter().filter(|column| {
                column.says("imported imports")
                    && column.holds_numbers()
                    && !column.says("cum* total* death* rate percent")
            }))
        })?;
        let named_stamp = find_stamp(columns, &[], &[], &[], options)?.map(|(column, _)| column);
        let companion = |(kind, name): &(Companion, String)| Ok((*kind, columns.named(name, kind.flag())?));
        let companions = options.companions.iter().map(companion).collect::<Result<Vec<_>>>()?;
        let named = named_regions.iter().copied().chain(imported).chain(named_stamp);
        let named = named.chain(companions.iter().map(|(_, column)| *column));
        let taken: Vec<usize> = named.map(|column| column.index).collect();
        let shape = Shape::find(columns, options, &taken)?;
        let used: foldhash::HashSet<usize> = shape.columns().map(|column| column.index).collect();
        let free: Vec<&Column> =
            columns.iter().filter(|column| !used.contains(&column.index) && !taken.contains(&column.index)).collect();
        let regions = if named_regions.is_empty() {
            region_columns(&free, matches!(shape, Shape::DatedColumns(_)))
        } else {
            named_regions
        };
        let level = free.iter().copied().find(|column| {
            column.says(words::LEVEL_OF_REGION)
                && (rank(column).is_some() || column.says("geo* aggregation") || column.says_only("level granularity"))
        });
        // A blank innermost level under a named outer one is a region's own total or its unnamed part.
        let is_long = matches!(shape, Shape::DatedRows { .. });
        let outer = &regions[..if regions.len() == 1 && is_long { 1 } else { regions.len().saturating_sub(1) }];
        let dates = shape.columns().take(1).filter(|_| is_long && !regions.is_empty());
        let merged =
            outer.iter().copied().chain(dates).filter(|column| !options.line_list && column.looks_merged()).collect();
        let is_single_count = matches!(&shape, Shape::DatedRows { counts, .. } if counts.len() <= 1);
        if let Some((kind, _)) = companions.first().filter(|_| !is_single_count) {
            let cause = format!("{} needs a file with a row for each date and region", kind.flag());
            return Err(columns.refuse(&cause, "Leave it out, or reshape the file"));
        }
        let stamp = match &shape {
            Shape::DatedRows { date, counts } => find_stamp(columns, date, counts, &regions, options)?,
            Shape::DatedColumns(_) => find_stamp(columns, &[], &[], &[], options)?,
        };
        if stamp.is_some_and(|(stamp, _)| shape.columns().any(|column| column.index == stamp.index)) {
            return Err(columns.refuse(
                "the cases' own dates and the dates on which they became known are the same column",
                "Give --date-col one column, and --report-col or --edition-col another",
            ));
        }
        Ok(Self {
            shape,
            regions,
            imported: imported.filter(|_| is_single_count),
            companions,
            stamp,
            level,
            merged,
            filters,
        })
    }

    /// What a period without a row means. Where rows are cases, or additions, it had none.
    pub fn gaps(&self, options: &CaseOptions) -> Option<Gaps> {
        let is_additions = self.stamp.is_some_and(|(_, stamp)| stamp == Stamp::Report);
        if options.line_list || is_additions { Some(Gaps::Zero) } else { options.gaps }
    }

    /// The columns and rows that are read, in words that stay the same while the file grows.
    pub fn selection(&self) -> String {
        let counts = match self.count_columns() {
            [] | [_] => names(self.count_columns().iter().copied()),
            _ => "a column a region".into(),
        };
        let filter = |(column, values): &(&Column, Vec<String>)| {
            let values: BTreeSet<&str> = values.iter().map(String::as_str).collect();
            format!("{}={}", column.name, Vec::from_iter(values).join("|"))
        };
        let filters: BTreeSet<String> = self.filters.iter().map(filter).collect();
        format!(
            "dates: {}; counts: {counts}; regions: {}; where: {}",
            names(self.date_columns().iter().copied()),
            names(self.regions.iter().copied()),
            Vec::from_iter(filters).join(", ")
        )
    }

    /// Whether the counts leave out the imported cases, as in EpiEstim's `local` and `imported` columns.
    pub fn counts_are_local(&self) -> bool {
        self.imported.is_some()
            && self.count_columns().iter().any(|column| column.says("local* domestic autochthonous"))
    }

    /// The columns whose headers say what is counted.
    pub fn count_columns(&self) -> &[&'c Column] {
        match &self.shape {
            Shape::DatedRows { counts, .. } => counts,
            Shape::DatedColumns(_) => &[],
        }
    }

    /// The columns whose headers say what the dates are.
    pub fn date_columns(&self) -> &[&'c Column] {
        match &self.shape {
            Shape::DatedRows { date, .. } => date,
            Shape::DatedColumns(_) => &[],
        }
    }

    /// The layout in a sentence.
    pub fn describe(&self) -> String {
        let from = |what: &str, columns: &[&Column]| {
            (!columns.is_empty()).then(|| format!("{what} from {}", names(columns.iter().copied())))
        };
        let (dates, counts) = match &self.shape {
            Shape::DatedColumns(dated) => {
                (Some(format!("Dates from the headers of {}", counted(dated.len(), "column"))), None)
            }
            Shape::DatedRows { date, counts } => {
                (from("Dates", date), from("counts", counts).or(Some("each row is a case".into())))
            }
        };
        let merged = (!self.merged.is_empty())
            .then(|| format!("blank cells in {} repeat the one above", names(self.merged.iter().copied())));
        let stamps = self.stamp.and_then(|(column, stamp)| match stamp {
            Stamp::Report => from("report dates (rows add to their date)", &[column]),
            Stamp::Edition => from("editions (a later row replaces its date's count)", &[column]),
        });
        let imported = from("imported cases", self.imported.as_slice());
        let parts = [dates, stamps, counts, imported, from("regions", &self.regions), merged];
        let companions = self.companions.iter().map(|(kind, column)| from(kind.noun(), &[column]));
        parts.into_iter().chain(companions).flatten().collect::<Vec<_>>().join("; ") + "."
    }
}

impl<'c> Shape<'c> {
    fn find(columns: &'c Columns, options: &CaseOptions, taken: &[usize]) -> Result<Self> {
        let is_dated = |column: &&Column| {
            (dates::is_date(&column.name, false) || dates::is_partial(&column.name)) && !column.holds_dates()
        };
        let dated: Vec<&Column> = columns.iter().filter(is_dated).collect();
        let numeric_headers = dated.iter().all(|column| numbers::is_number(&column.name));
        let date = match &options.date_column {
            Some(name) => with_year(columns, columns.named(name, "--date-col")?),
            None => match date_columns(columns, options.line_list, taken) {
                found if dated.len() >= 2 && !(numeric_headers && found.is_some()) => {
                    return Ok(Self::DatedColumns(dated));
                }
                found => found.ok_or_else(|| columns.refuse("no column holds dates", "Give --date-col"))?,
            },
        };
        if let [column] = date[..]
            && column.says_only("month months")
        {
            return Err(columns.refuse(
                "the counts are monthly, and R_t needs daily or weekly ones",
                "If another column holds days or weeks, give --date-col",
            ));
        }
        let is_free =
            |column: &&Column| !taken.contains(&column.index) && date.iter().all(|part| part.index != column.index);
        let counts = if options.count_columns.is_empty() && !options.line_list {
            vec![count_column(columns, &columns.iter().filter(is_free).collect::<Vec<_>>())?]
        } else {
            let named = columns.matching(&options.count_columns, "--count-col")?;
            let is_wildcard = named.len() > options.count_columns.len();
            named
                .into_iter()
                .filter(|column| {
                    !is_wildcard || (is_free(column) && (column.holds_numbers() || column.filled().next().is_none()))
                })
                .collect()
        };
        if counts.is_empty() && !options.line_list {
            return Err(
                columns.refuse("no column that --count-col names holds numbers", "Give --count-col one that does")
            );
        }
        Ok(Self::DatedRows { date, counts })
    }

    /// The columns that hold dates or counts.
    pub fn columns(&self) -> impl Iterator<Item = &'c Column> {
        let (first, second) = match self {
            Self::DatedRows { date, counts } => (date, counts.as_slice()),
            Self::DatedColumns(dated) => (dated, &[][..]),
        };
        first.iter().chain(second).copied()
    }
}
