//! The settings of the case file: its columns, holidays, residents and late reports.

use crate::analysis::settings::{InputFile, Settings};
use crate::cli::folders;
use crate::cli::messages::{tell, usage};
use crate::cli::syntax::value_parsers::{DatesOrFile, Residents};
use crate::cli::syntax::{CaseFlags, LateFlags};
use crate::input::cases::{CaseOptions, Companion};
use crate::input::choice::{DatePart, Named};
use crate::input::history::HistoryOptions;
use crate::input::table::TableOptions;
use crate::input::{holidays, residents, source};
use crate::text::counted;
use anyhow::{Result, bail};
use chrono::NaiveDate;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

impl From<CaseFlags> for CaseOptions {
    fn from(flags: CaseFlags) -> Self {
        let tests = flags.tests_col.map(|name| (Companion::Tests, name));
        let residents = flags.residents_col.map(|name| (Companion::Residents, name));
        let companions = tests.into_iter().chain(residents).collect();
        let parts = DatePart::ALL.iter().zip([
            flags.year_col,
            flags.month_col,
            flags.day_col,
            flags.week_col,
        ]);
        let date_parts = parts
            .filter_map(|((_, part), name)| Some((*part, name?)))
            .collect();
        let (mut exclusions, filters): (Vec<_>, Vec<_>) = flags
            .r#where
            .into_iter()
            .partition(|(column, _)| column.ends_with('!'));
        for (column, _) in &mut exclusions {
            column.pop();
        }
        Self {
            date_parts,
            exclusions,
            date_column: flags.date_col,
            count_columns: flags.count_col,
            region_columns: flags.region_col,
            imported_column: flags.imported_col,
            disease_column: flags.disease_col,
            filters,
            counts: flags.counts,
            line_list: flags.line_list,
            duplicates: flags.duplicates,
            gaps: flags.gaps,
            excluded: flags.exclude,
            steps: flags.step,
            companions,
            weeks: flags.weeks,
            week_date: flags.week_date,
            day_one: flags.day_one,
            year: flags.year,
            skip_bad_rows: flags.skip_bad_rows,
            keep_far_dates: flags.keep_far_dates,
            as_of: flags.as_of,
            drop_last: flags.drop_last.into(),
            ..Self::default()
        }
    }
}

impl Settings {
    pub(super) fn set_cases(
        &mut self,
        path: PathBuf,
        format: TableOptions,
        mut flags: CaseFlags,
    ) -> Result<()> {
        self.region = flags.region.take();
        self.no_pooling = flags.no_pooling;
        let holidays = std::mem::take(&mut flags.holidays);
        let residents = flags.residents.take();
        self.cases = InputFile {
            path: Some(path),
            format,
            columns: flags.into(),
        };
        self.set_holidays(holidays)?;
        self.set_residents(residents)
    }

    fn set_holidays(&mut self, given: Vec<DatesOrFile>) -> Result<()> {
        let days = &mut self.cases.columns.holidays;
        for entry in given {
            match entry {
                DatesOrFile::Dates(dates) => {
                    let span = holidays::span(*dates.start(), *dates.end());
                    days.extend(span.map_err(|error| usage(format!("--holidays {error}")))?);
                }
                DatesOrFile::File(path) => {
                    let bytes = source::read(&path)?;
                    let listed = holidays::read(&bytes).map_err(|error| error.in_file(&path))?;
                    tell("note", &holidays_read(&listed, &path));
                    days.extend(listed);
                    self.other_inputs.push(path);
                }
            }
        }
        Ok(())
    }

    fn set_residents(&mut self, given: Option<Residents>) -> Result<()> {
        self.cases.columns.residents = match given {
            None => Vec::new(),
            Some(Residents::Count(people)) => {
                vec![(self.region.clone().unwrap_or_default(), people)]
            }
            Some(Residents::File(path)) => {
                let bytes = source::read(&path)?;
                let residents = residents::read(&bytes).map_err(|error| error.in_file(&path))?;
                self.other_inputs.push(path);
                residents
            }
        };
        Ok(())
    }

    pub(super) fn set_late(&mut self, flags: LateFlags) -> Result<()> {
        if let Some(folder) = &flags.editions
            && !folder.is_dir()
        {
            let name = source::describe(folder);
            bail!(
                "{name} is no folder. Give --editions the folder that holds earlier copies of the \
                 case file"
            );
        }
        let columns = &mut self.cases.columns;
        columns.report_column = flags.report_col;
        columns.edition_column = flags.edition_col;
        columns.report_delay = flags.report_delay;
        columns.no_nowcast = flags.no_nowcast;
        let is_named = flags.history.is_some();
        let store = if flags.no_history {
            None
        } else {
            flags.history.or_else(folders::state)
        };
        self.history = HistoryOptions {
            is_named,
            lacks_home: store.is_none() && !flags.no_history,
            store,
            copies: flags.editions,
        };
        Ok(())
    }
}

/// What the file at `path` has given, so that a misread calendar shows.
fn holidays_read(days: &BTreeSet<NaiveDate>, path: &Path) -> String {
    let count = counted(days.len(), "holiday");
    let [first, last] = [days.first(), days.last()].map(|day| day.copied().unwrap_or_default());
    format!(
        "Read {count} from {}, {first} to {last}.",
        source::describe(path)
    )
}
