//! Rows that give different counts for one date and region: what tells them apart, and what to do about it.

use super::entries::Entries;
use super::names::Name;
use super::periods::Conflict;
use super::report::{Reports, Rows};
use crate::input::cases::account::{Account, Fate};
use crate::input::cases::reading::vocabulary;
use crate::input::cells::numbers::is_number;
use crate::input::cells::words::{is_in, words};
use crate::input::choice::{Choice, Duplicates, typed};
use crate::input::columns::{Column, Columns};
use crate::input::{InputError, Notes, Result};
use crate::text::{counted, listed, quoted};

/// Conflicting rows in a few regions take only those regions down. In many, they are how the file is laid out.
pub fn judge(
    entries: &Entries,
    columns: &Columns,
    regions: Vec<(Name, std::result::Result<Reports, Conflict>)>,
    account: &Account,
    notes: &mut Notes,
) -> Result<Vec<Rows>> {
    let conflicts: Vec<(&Name, Conflict)> = regions
        .iter()
        .filter_map(|(name, reports)| Some((name, *reports.as_ref().err()?)))
        .collect();
    if let Some((_, first)) = conflicts.first() {
        let question = ask(entries, columns, *first);
        let in_conflict = account.of(Fate::Conflict).cells;
        if 2 * conflicts.len() > regions.len() || 2 * in_conflict > entries.len() {
            return Err(question);
        }
        let names = listed(
            conflicts
                .iter()
                .map(|(name, _)| quoted(&name.path.join(" / "))),
            5,
        );
        notes.warn(format!(
            "Left out {}, also from the sums: {names}. At {question}.",
            counted(conflicts.len(), "region")
        ));
    }
    let rows = |(name, reports): (Name, std::result::Result<Reports, Conflict>)| Rows {
        path: name.path,
        is_subtotal: name.is_subtotal,
        reports: reports.map_err(|conflict| ask(entries, columns, conflict)),
    };
    Ok(regions.into_iter().map(rows).collect())
}

fn ask(
    entries: &Entries,
    columns: &Columns,
    Conflict {
        entries: pair,
        period,
    }: Conflict,
) -> InputError {
    let rows = pair.map(|i| entries.row(i));
    let cells = |column: usize| {
        rows.each_ref()
            .map(|row| row.get(column).map_or("", String::as_str))
    };
    let is_label = |cell: &&str| {
        !is_number(cell) || (cell.len() > 1 && cell.starts_with('0') && !cell.contains(['.', ',']))
    };
    let differing: Vec<&Column> = entries
        .differing_columns(pair)
        .into_iter()
        .map(|index| &columns[index])
        .collect();
    let labels = || {
        differing
            .iter()
            .copied()
            .filter(|column| cells(column.index).iter().any(is_label))
    };
    let coded = || {
        differing
            .iter()
            .copied()
            .find(|column| column.says(vocabulary::STRATUM) || column.distinct() <= 12)
    };
    let must_be_filtered = |column: &&Column| !Labels::of(column, cells(column.index)).add_up();
    let cause = format!(
        "this row and line {} both give counts for {}",
        entries.line(pair[0]),
        entries.calendar.date(period)
    );
    let question = match labels().find(must_be_filtered).or(labels().next()).or_else(coded) {
        Some(column) => {
            let [one, other] = cells(column.index).map(quoted);
            let (remedy, answer) = remedy(entries, columns, &Labels::of(column, cells(column.index)));
            InputError::new(format!(
                "{cause}, and differ in column {} ({one} and {other}). {remedy}",
                quoted(&column.name)
            ))
            .answered_by(answer)
        }
        None => InputError::new(format!(
            "{cause}, and the counts differ. Give --duplicates last if the later one is a correction, or \
             --duplicates sum if they add up"
        ))
        .answered_by([Choice::Duplicates(if is_a_row_a_case(entries) {
            Duplicates::Sum
        } else {
            Duplicates::Last
        })]),
    };
    question.at_line(entries.line(pair[1]))
}

/// A column that tells rows apart.
struct Labels<'a> {
    column: &'a Column,
    /// Its values: those of the two rows, the commoner first, and then the others.
    values: Vec<&'a str>,
}

impl<'a> Labels<'a> {
    fn of(column: &'a Column, mut in_rows: [&'a str; 2]) -> Self {
        let sampled = column.values();
        in_rows.sort_by_key(|value| {
            sampled
                .iter()
                .position(|other| other == value)
                .unwrap_or(usize::MAX)
        });
        let others = sampled.into_iter().filter(|value| !in_rows.contains(value));
        Self {
            column,
            values: in_rows.into_iter().chain(others).collect(),
        }
    }

    fn find(&self, vocabulary: &str) -> Option<&'a str> {
        self.values
            .iter()
            .copied()
            .find(|value| words(value).iter().any(|word| is_in(word, vocabulary)))
    }

    fn total(&self) -> Option<&'a str> {
        self.values
            .iter()
            .copied()
            .find(|value| vocabulary::is_total_name(value) || *value == "00+")
    }

    /// Whether its rows count different things, such as tests and cases.
    fn are_measures(&self) -> bool {
        self.column.says(vocabulary::MEASURE) || self.find(vocabulary::OTHER_MEASURES).is_some()
    }

    fn add_up(&self) -> bool {
        !self.are_measures() && self.total().is_none() && !self.column.says(vocabulary::DISEASE)
    }

    /// The value that most likely marks the rows to keep.
    fn likeliest(&self) -> &'a str {
        let is_cases = |value: &&str| {
            let says = |vocabulary: &str| words(value).iter().any(|word| is_in(word, vocabulary));
            says(vocabulary::CASES) && !says(vocabulary::NOT_CASES)
        };
        let cases = self
            .values
            .iter()
            .copied()
            .filter(|_| self.are_measures())
            .find(is_cases);
        cases.or(self.total()).unwrap_or(self.values[0])
    }
}

/// Whether nearly every count is 1.
fn is_a_row_a_case(entries: &Entries) -> bool {
    10 * (0..entries.len())
        .filter(|i| entries.number(*i) == Some(1.0))
        .count()
        > 9 * entries.len()
}

/// What can be done about rows that `labels` tell apart, and the likeliest of that.
fn remedy(entries: &Entries, columns: &Columns, labels: &Labels) -> (String, Vec<Choice>) {
    let Entries {
        reading, options, ..
    } = entries;
    let name = &labels.column.name;
    let keep = Choice::Keep(name.clone(), labels.likeliest().into());
    let is_filtered = reading
        .filters
        .iter()
        .any(|(column, _)| column.index == labels.column.index);
    let mut ways = vec![match is_filtered {
        true => format!("Keep just one value of {}", quoted(name)),
        false => format!("Keep one kind with {keep}"),
    }];
    if !labels.are_measures() {
        // Naming one level of regions sets aside those that were recognised.
        let recognised = reading
            .regions
            .iter()
            .filter(|_| options.region_columns.is_empty());
        let levels: Vec<Choice> = recognised
            .map(|column| &column.name)
            .chain([name])
            .cloned()
            .map(Choice::RegionColumn)
            .collect();
        ways.push(format!("give {} if these are regions", typed(&levels)));
    }
    let mut answer = vec![keep];
    if labels.add_up() {
        ways.push("give --duplicates sum if they add up, or --duplicates last if later rows are corrections".into());
        let is_of_strata = labels.column.says(vocabulary::STRATUM) || is_filtered;
        if let ([weight], true) = (
            reading.count_columns(),
            is_a_row_a_case(entries) && columns.len() > 3,
        ) {
            answer = vec![Choice::LineList, Choice::CountColumn(weight.name.clone())];
        } else if is_of_strata {
            answer = vec![Choice::Duplicates(Duplicates::Sum)];
        }
    }
    (ways.join("; or "), answer)
}
