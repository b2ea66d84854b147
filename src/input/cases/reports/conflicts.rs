//! Rows that give different counts for one date and region: what tells them apart, and what to do
//! about it.

use super::by_period::Conflict;
use super::entries::Entries;
use super::names::RegionName;
use super::report::{RegionRows, Reports};
use super::statuses::is_no_case;
use crate::input::cases::account::{Account, Disposition};
use crate::input::cases::mapping::{DiseaseColumns, lies_within, rank};
use crate::input::cells::words::mentions;
use crate::input::choice::{Answer, Choice, Duplicates, MUST_ASK, Penalty};
use crate::input::columns::{CODE, Column, ColumnKind, Columns, Topic, WEEK, vocabulary};
use crate::input::{InputError, Notes, Result};
use crate::text::{counted, listed, quoted};

/// The doubt of an answer that the rows all but spell out.
const PLAIN: Penalty = 5;

/// A column of numbers with at most this many values may be codes for kinds of row.
const MOST_CODES: usize = 12;

/// A file has at most this many measures.
const MOST_MEASURES: usize = 4;

/// One value's rows are the total of the others' within this share.
const TOTAL_WITHIN: f64 = 0.02;

/// Conflicting rows in a few regions take only those regions down. In many, they are how the file
/// is laid out.
pub fn judge(
    entries: &Entries,
    columns: &Columns,
    regions: Vec<(RegionName, std::result::Result<Reports, Conflict>)>,
    account: &Account,
    notes: &mut Notes,
) -> Result<Vec<RegionRows>> {
    let conflicts: Vec<(&RegionName, &Conflict)> = regions
        .iter()
        .filter_map(|(name, reports)| Some((name, reports.as_ref().err()?)))
        .collect();
    let cases_in = |conflict: &Conflict| -> f64 {
        conflict
            .fullest
            .iter()
            .filter_map(|i| entries.number(*i))
            .sum()
    };
    let fullest = conflicts
        .iter()
        .rev()
        .max_by(|(_, a), (_, b)| cases_in(a).total_cmp(&cases_in(b)));
    if let Some((_, fullest)) = fullest {
        let question = ask(entries, columns, fullest);
        let in_conflict = account.tally(Disposition::Conflict).cells;
        let is_widespread = conflicts.len() > 2 && 20 * in_conflict > entries.len();
        if is_widespread || 2 * conflicts.len() > regions.len() || 2 * in_conflict > entries.len() {
            return Err(question);
        }
        let names = conflicts.iter().map(|(name, _)| name.path.join(" / "));
        let names = listed(names.map(|name| quoted(&name)), 5);
        notes.warn(format!(
            "Left out {}, also from the sums: {names}. At {question}.",
            counted(conflicts.len(), "region")
        ));
    }
    let rows = |(name, reports): (RegionName, std::result::Result<Reports, Conflict>)| RegionRows {
        path: name.path,
        is_subtotal: name.is_subtotal,
        reports: match reports {
            Ok(reports) => Ok(Reports {
                code: name.code,
                ..reports
            }),
            Err(conflict) => Err(ask(entries, columns, &conflict)),
        },
    };
    Ok(regions.into_iter().map(rows).collect())
}

/// The question that `conflict` raises.
fn ask(entries: &Entries, columns: &Columns, conflict: &Conflict) -> InputError {
    let [earlier, later] = conflict.entries;
    let date = entries.calendar.date(conflict.period);
    let cause = format!(
        "this row and line {} both give counts for {date}",
        entries.line(earlier)
    );
    let shown = conflict
        .fullest
        .iter()
        .map(|i| (entries.row(*i), entries.number(*i).unwrap_or(0.0)));
    let pair = conflict.entries.map(|i| (entries.row(i), 0.0));
    let rows: Vec<(Vec<String>, f64)> = shown.chain(pair).collect();
    let unused = columns
        .iter()
        .filter(|column| entries.mapping.part_of(column.index).is_none());
    let labels = unused.filter_map(|column| Labels::new(entries, columns, column, &rows));
    let question = match labels.min_by_key(|labels| {
        (
            labels.meaning,
            labels.column.says(CODE),
            labels.column.holds_numbers(),
        )
    }) {
        Some(labels) => {
            let name = quoted(&labels.column.name);
            let values = listed(labels.values.iter().map(|(value, _)| quoted(value)), 3);
            let remedy = labels.remedy(entries);
            let message =
                format!("{cause}. Such rows differ in column {name} ({values}). {remedy}");
            InputError::new(message).with_answers(labels.answers(entries))
        }
        None if entries.options.is_of_rate() => {
            let remedy = "Give --duplicates mean if they are several samples, or --duplicates last \
                          if the later one is a correction";
            let answers = [Duplicates::Mean, Duplicates::Last].map(Choice::Duplicates);
            InputError::new(format!("{cause}, and the values differ. {remedy}"))
                .answered_by(answers)
        }
        None => {
            let remedy = "Give --duplicates last if the later one is a correction, or --duplicates \
                          sum if they add up";
            // A count is seldom corrected twice.
            let answers = match conflict.fullest.len() {
                2 => [Duplicates::Last, Duplicates::Sum],
                _ => [Duplicates::Sum, Duplicates::Last],
            };
            InputError::new(format!("{cause}, and the counts differ. {remedy}"))
                .answered_by(answers.map(Choice::Duplicates))
        }
    };
    question.at_line(entries.line(later))
}

/// What a column that tells rows apart is about, in the order in which they have to be settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    /// Its rows count different things, such as tests and cases.
    Measure,
    /// Each disease under its own name, and again by its subtypes.
    Subtype,
    Disease,
    Place,
    /// The value at this position is the total of the others.
    Total(usize),
    /// Whether the cases were imported.
    Origin,
    /// Whether they are cases.
    Status,
    /// Words that may be any of those.
    Unknown,
    /// Groups of people, or codes, whose cases add up.
    Group,
}

/// A column that tells rows apart.
struct Labels<'a> {
    column: &'a Column,
    /// Its values in those rows, each with its cases, the largest first.
    values: Vec<(&'a str, f64)>,
    /// What the column of diseases holds, if there is one.
    diseases: Vec<&'a str>,
    meaning: Meaning,
}

impl<'a> Labels<'a> {
    /// Those of `column` in `rows`, if they differ and are no further figures.
    fn new(
        entries: &Entries,
        columns: &'a Columns,
        column: &'a Column,
        rows: &'a [(Vec<String>, f64)],
    ) -> Option<Self> {
        let is_label = match column.kind() {
            ColumnKind::Category(_) | ColumnKind::Date | ColumnKind::Month | ColumnKind::Year => {
                true
            }
            ColumnKind::Code => {
                column.profile.is_certain
                    || column.distinct() <= MOST_CODES
                    || column.says(vocabulary::STRATUM)
            }
            ColumnKind::Id => !column.holds_numbers() && rank(column).is_some(),
            // Counts of so few values would be zero now and then.
            ColumnKind::Count | ColumnKind::Age
                if column.distinct() <= MOST_CODES
                    && column.profile.numbers.iter().all(|number| *number > 0.0) =>
            {
                true
            }
            _ => column.says(vocabulary::STRATUM) && !column.says(vocabulary::CASES),
        };
        let mut values: Vec<(&str, f64)> = Vec::new();
        for (row, cases) in rows.iter().filter(|_| is_label) {
            let cell = row.get(column.index).map_or("", String::as_str);
            match values
                .iter_mut()
                .find(|(value, _)| value.eq_ignore_ascii_case(cell))
            {
                Some((_, sum)) => *sum += cases,
                None => values.push((cell, *cases)),
            }
        }
        values.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        let mut labels = Self {
            column,
            values,
            diseases: match &entries.mapping.diseases {
                Some(DiseaseColumns::InColumn(diseases)) => columns[diseases.index].values(),
                _ => Vec::new(),
            },
            meaning: Meaning::Unknown,
        };
        (labels.values.len() > 1).then(|| {
            labels.meaning = labels.meaning(entries, columns);
            labels
        })
    }

    fn meaning(&self, entries: &Entries, columns: &Columns) -> Meaning {
        let column = self.column;
        let mut regions = entries
            .mapping
            .regions
            .iter()
            .map(|region| &columns[region.index]);
        let is_within = |region: &Column| {
            region.distinct() > 1
                && column.distinct() > region.distinct()
                && lies_within(column, region)
        };
        let is_place = rank(column).is_some()
            && !column.says(vocabulary::LEVEL_OF_REGION)
            && !column.says(vocabulary::OTHER_PLACE);
        match column.kind() {
            ColumnKind::Category(Topic::Measure | Topic::Outcome) => Meaning::Measure,
            _ if self
                .values
                .iter()
                .any(|(value, _)| self.diseases.contains(value)) =>
            {
                Meaning::Subtype
            }
            _ if column.says(vocabulary::DISEASE) => Meaning::Disease,
            ColumnKind::Category(Topic::Other) | ColumnKind::Id
                if is_place || regions.any(is_within) =>
            {
                Meaning::Place
            }
            _ if let Some(position) = self.total(entries) => Meaning::Total(position),
            ColumnKind::Category(Topic::Origin) => Meaning::Origin,
            _ if column.says(vocabulary::STATUS) => Meaning::Status,
            ColumnKind::Category(Topic::Other)
                if !column.says(vocabulary::STRATUM) && !column.says(WEEK) =>
            {
                Meaning::Unknown
            }
            _ => Meaning::Group,
        }
    }

    /// The position of the value that is the total of the others, by its name or by its cases.
    fn total(&self, entries: &Entries) -> Option<usize> {
        let is_named =
            |(value, _): &(&str, f64)| vocabulary::is_total_name(value) || *value == "00+";
        let (_, largest) = self.values[0];
        let rest: f64 = self.values[1..].iter().map(|(_, cases)| cases).sum();
        // Small counts match by chance.
        let adds_up = self.values.len() > 2
            && TOTAL_WITHIN * largest > 1.0
            && (rest - largest).abs() <= TOTAL_WITHIN * largest;
        self.values
            .iter()
            .position(is_named)
            .or((adds_up && !entries.options.is_of_rate()).then_some(0))
    }

    /// Whether the others are rare forms of the first, as "Dengue in pregnancy" is of "Dengue".
    /// Common ones may be its types, and so part of it already.
    fn are_one_disease(&self) -> bool {
        let (name, cases) = self.values[0];
        let others = &self.values[1..];
        others.iter().all(|(other, _)| other.starts_with(name))
            && 4.0 * others.iter().map(|(_, cases)| cases).sum::<f64>() < cases
    }

    fn keep(&self, value: &str) -> Choice {
        Choice::Keep(self.column.name.clone(), value.into())
    }

    /// The choices that make it the innermost level of regions. Naming one level sets aside those
    /// that were recognised.
    fn as_regions(&self, entries: &Entries) -> Vec<Choice> {
        let recognised = entries
            .mapping
            .regions
            .iter()
            .filter(|_| entries.options.region_columns.is_empty());
        let levels = recognised.chain([&self.column.heading]);
        levels
            .map(|column| Choice::RegionColumn(column.name.clone()))
            .collect()
    }

    /// Each way to read such rows.
    fn answers(&self, entries: &Entries) -> Vec<Answer> {
        let name = &self.column.name;
        let together = Choice::Duplicates(if entries.options.is_of_rate() {
            Duplicates::Mean
        } else {
            Duplicates::Sum
        });
        let values = || self.values.iter().map(|(value, _)| *value);
        let is_cases = |value: &&str| {
            mentions(value, vocabulary::CASES) && !mentions(value, vocabulary::NOT_CASES)
        };
        let one_of = |values: Vec<&str>| {
            Answer::guesses(values.into_iter().take(3).map(|value| self.keep(value)))
        };
        match self.meaning {
            Meaning::Measure => match values().filter(is_cases).collect::<Vec<_>>()[..] {
                [cases] => vec![Answer::new(PLAIN, [self.keep(cases)])],
                [] => one_of(
                    values()
                        .filter(|value| !mentions(value, vocabulary::NOT_CASES))
                        .collect(),
                ),
                ref several => one_of(several.to_vec()),
            },
            Meaning::Subtype => {
                let all = self.column.values().into_iter();
                let whole = all.filter(|value| self.diseases.contains(value));
                // Nothing shows that a disease's own rows hold all of its subtypes.
                vec![Answer::new(MUST_ASK, whole.map(|value| self.keep(value)))]
            }
            Meaning::Disease if self.are_one_disease() => {
                Answer::guesses([together, self.keep(self.values[0].0)])
            }
            Meaning::Disease => {
                let apart = Answer::new(MUST_ASK + 1, [Choice::DiseaseColumn(name.clone())]);
                let is_open = entries.mapping.diseases.is_none();
                let mut answers = one_of(values().collect());
                answers.extend(is_open.then_some(apart));
                answers
            }
            Meaning::Place => vec![Answer::new(PLAIN, self.as_regions(entries))],
            Meaning::Total(position) => {
                vec![Answer::new(PLAIN, [self.keep(self.values[position].0)])]
            }
            Meaning::Origin => vec![Answer::new(
                PLAIN,
                [Choice::ImportedColumn(name.clone()), together],
            )],
            Meaning::Status => {
                let others = self
                    .column
                    .values()
                    .into_iter()
                    .filter(|value| is_no_case(value));
                let drops = others.map(|value| Choice::Drop(name.clone(), value.into()));
                vec![Answer::new(MUST_ASK, drops.chain([together]))]
            }
            Meaning::Unknown => {
                // Cases, admissions and deaths are few, and far apart in size.
                let may_be_measures =
                    self.values.len() <= MOST_MEASURES && self.values[0].1 > 2.0 * self.values[1].1;
                let penalty = if may_be_measures {
                    MUST_ASK
                } else {
                    MUST_ASK + 12
                };
                let largest = values()
                    .take(2)
                    .map(|value| Answer::new(penalty, [self.keep(value)]));
                let ways = [
                    Answer::new(MUST_ASK + 4, self.as_regions(entries)),
                    Answer::new(MUST_ASK + 8, [together]),
                ];
                ways.into_iter().chain(largest).collect()
            }
            Meaning::Group => Answer::guesses([together]),
        }
    }

    /// The same in words.
    fn remedy(&self, entries: &Entries) -> String {
        let likeliest = self
            .answers(entries)
            .into_iter()
            .flat_map(|answer| answer.choices);
        let keep = likeliest
            .into_iter()
            .find(|choice| matches!(choice, Choice::Keep(..)));
        let keep = keep.unwrap_or_else(|| self.keep(self.values[0].0));
        let regions = "or give it to --region-col if these are regions";
        match self.meaning {
            Meaning::Subtype => {
                "Keep each disease's own rows, and not its subtypes', with --where".into()
            }
            Meaning::Measure => format!("Keep one kind with {keep}"),
            Meaning::Disease | Meaning::Total(_) => format!("Keep one kind with {keep}; {regions}"),
            _ if entries.options.is_of_rate() => {
                format!("Give --duplicates mean if they are several samples; {regions}")
            }
            _ => format!(
                "Give --duplicates sum if they add up, or --duplicates last if later rows are corrections; {regions}"
            ),
        }
    }
}
