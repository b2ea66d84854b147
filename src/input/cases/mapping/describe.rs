//! A reading in words, for the notes and for the stored history.

use super::roles::{ColumnMapping, DiseaseColumns, Filter, Stamp, TableShape};
use crate::input::columns::{ColumnHeader, Columns, names};
use crate::text::{counted, listed, quoted};
use std::collections::BTreeSet;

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
