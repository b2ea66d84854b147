//! Finding columns: those that flags name, and those that pass a test.

use super::column::{Column, ColumnHeader, names};
use crate::input::cells::words::words;
use crate::input::table::Table;
use crate::input::{InputError, Result};
use crate::text::{clean, quoted};
use rayon::prelude::*;

/// All of a table's columns.
pub struct Columns(Vec<Column>);

impl Columns {
    /// Samples `table`.
    pub fn new(table: &Table) -> Self {
        let mut by_column = vec![Vec::new(); table.header.len()];
        for row in table.sample() {
            let mut row = row.into_iter();
            for cells in &mut by_column {
                cells.push(row.next().unwrap_or_default());
            }
        }
        let column = |(index, cells): (usize, Vec<String>)| {
            Column::new(ColumnHeader::new(index, &table.header[index]), cells)
        };
        Self(by_column.into_par_iter().enumerate().map(column).collect())
    }

    /// The column that `flag` names: by its exact header, or else in any case and spacing.
    pub fn named(&self, name: &str, flag: &str) -> Result<&Column> {
        let exact = clean(name);
        let loose = words(name).concat();
        let mut found = self.those(|column| column.name == exact);
        if found.is_empty() {
            found = self.those(|column| column.name.to_lowercase() == exact.to_lowercase());
        }
        if found.is_empty() && !loose.is_empty() {
            found = self.those(|column| column.words.concat() == loose);
        }
        match found[..] {
            [column] => Ok(column),
            [] => {
                let cause = format!("there is no column {}", quoted(name));
                Err(self.refuse(&cause, &format!("Give {flag} one of these")))
            }
            _ => {
                let cause = format!("{flag} {} fits more than one column", quoted(name));
                Err(self.refuse(&cause, "Rename one of them"))
            }
        }
    }

    /// The columns that pass `test`.
    pub fn those(&self, test: impl Fn(&Column) -> bool) -> Vec<&Column> {
        self.iter().filter(|column| test(column)).collect()
    }

    /// The column that `flag` names, if it was given; otherwise what `detect` finds.
    pub fn given_or<'c>(
        &'c self,
        name: Option<&str>,
        flag: &str,
        detect: impl FnOnce() -> Option<&'c Column>,
    ) -> Result<Option<&'c Column>> {
        match name {
            Some(name) => self.named(name, flag).map(Some),
            None => Ok(detect()),
        }
    }

    /// The columns that `patterns` name, where `*` stands for any text.
    pub fn matching(&self, patterns: &[String], flag: &str) -> Result<Vec<&Column>> {
        let mut found: Vec<&Column> = Vec::new();
        for pattern in patterns {
            let mut matches = self.fitting(pattern, flag)?;
            matches.retain(|column| found.iter().all(|old| old.index != column.index));
            found.extend(matches);
        }
        Ok(found)
    }

    /// The columns that one `pattern` names.
    fn fitting(&self, pattern: &str, flag: &str) -> Result<Vec<&Column>> {
        let is_glob = pattern.contains('*') && !self.iter().any(|column| column.name == pattern);
        if is_glob {
            let pattern = pattern.to_lowercase();
            let matches = self.those(|column| glob(&pattern, &column.name.to_lowercase()));
            if !matches.is_empty() {
                return Ok(matches);
            }
        }
        Ok(vec![self.named(pattern, flag)?])
    }

    /// An error that gives the `cause`, lists the columns, and says what to do.
    pub fn refuse(&self, cause: &str, remedy: &str) -> InputError {
        InputError::new(format!(
            "{cause}. The columns are {}. {remedy}",
            names(self.iter())
        ))
    }
}

impl std::ops::Deref for Columns {
    type Target = [Column];

    fn deref(&self) -> &[Column] {
        &self.0
    }
}

/// The one item of `items`, if there is exactly one.
pub fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    let first = items.next()?;
    items.next().is_none().then_some(first)
}

/// The one of `columns` that passes `test`, if exactly one does.
pub fn only_where<'c>(
    columns: &[&'c Column],
    test: impl Fn(&Column) -> bool,
) -> Option<&'c Column> {
    only(columns.iter().copied().filter(|column| test(column)))
}

fn glob(pattern: &str, text: &str) -> bool {
    let pieces: Vec<&str> = pattern.split('*').collect();
    let [first, middle @ .., last] = &pieces[..] else {
        return pattern == text;
    };
    let after_first = text.strip_prefix(first);
    let Some(mut rest) = after_first.and_then(|rest| rest.strip_suffix(last)) else {
        return false;
    };
    for piece in middle {
        let Some((_, after)) = rest.split_once(piece) else {
            return false;
        };
        rest = after;
    }
    true
}
