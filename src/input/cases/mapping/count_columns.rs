//! What a row is, a case or a count, and which columns count the cases.

use super::{disease_columns, region_columns};
use crate::input::cases::options::CaseOptions;
use crate::input::cells::numbers::NumberColumn;
use crate::input::cells::words::is_in;
use crate::input::choice::{Answer, Choice, Counts, MUST_ASK, Penalty};
use crate::input::columns::vocabulary as words;
use crate::input::columns::{Column, ColumnKind, Columns, Topic, most_filled, names};
use crate::input::{InputError, Result};
use crate::stats::sample;
use crate::text::quoted;

/// An answer with a penalty this much higher than another is not worth trying.
const OUTRANKED: Penalty = 50;

/// The doubt of a column whose header says nothing, where there is no other and where there is.
const LONE: Penalty = 5;
const UNKNOWN: Penalty = 22;

/// That of a line list, before any sign that its rows are people.
const NO_SIGN_OF_PEOPLE: Penalty = 55;

/// The parts of a total come to at least this share of it.
const LEAST_IN_PARTS: f64 = 0.9;

/// The columns of counts.
pub struct CountColumns<'c> {
    pub columns: Vec<&'c Column>,
    /// The position in the table of the one that is the total of the others.
    pub total: Option<usize>,
}

/// The period that a header says its cases are of, from the least wanted to the most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum HeaderPeriod {
    /// Beside a total of cases, a bare "positive" or "confirmed" is often those who are ill now.
    Unsaid,
    Cumulative,
    Total,
    PlainCases,
    New,
}

/// How plainly a column holds the cases. The first field matters most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CountColumnScore {
    speaks_of_cases: bool,
    /// A word that is not known may make it a part of the cases, as in "cases_male".
    is_understood: bool,
    period: HeaderPeriod,
    says_cases: bool,
    is_one_word: bool,
}

impl CountColumnScore {
    fn new(column: &Column) -> Self {
        let periods = [
            (words::CUMULATIVE, HeaderPeriod::Cumulative),
            (words::DAILY, HeaderPeriod::New),
            (words::TOTAL, HeaderPeriod::Total),
            ("case cases", HeaderPeriod::PlainCases),
        ];
        let period = periods
            .into_iter()
            .find(|(vocabulary, _)| column.says(vocabulary));
        Self {
            speaks_of_cases: column.says(words::CASES),
            is_understood: unknown_words(column).next().is_none(),
            period: period.map_or(HeaderPeriod::Unsaid, |(_, period)| period),
            says_cases: column.says("case cases"),
            is_one_word: column.words.len() == 1,
        }
    }
}

/// The words of a header that say nothing of counting.
fn unknown_words(column: &Column) -> impl Iterator<Item = &String> {
    const KNOWN: [&str; 7] = [
        words::CASES,
        words::COUNT,
        words::PLAIN,
        words::DAILY,
        words::CUMULATIVE,
        words::TOTAL,
        "per to",
    ];
    column
        .words
        .iter()
        .filter(|word| !KNOWN.iter().any(|vocabulary| is_in(word, vocabulary)))
}

/// Whether a column's numbers are called deaths, tests, rates or anything else but cases.
fn is_other_thing(column: &Column) -> bool {
    let is_harmless = |pair: &&[String]| {
        (is_in(&pair[0], "per current") && is_in(&pair[1], "day week"))
            || *pair == ["tested", "positive"]
    };
    let is_suspect = |word: &&String| is_in(word, words::NOT_CASES);
    let suspects = column.words.iter().filter(is_suspect).count();
    let excused = column.words.windows(2).filter(is_harmless).count();
    let numbers_periods =
        column.says("day week") && column.says_only("day week number no num n of");
    column.says("change") || numbers_periods || suspects > excused
}

/// The columns that the user's `options` name.
pub fn named<'c>(
    columns: &'c Columns,
    free: &[&Column],
    options: &CaseOptions,
) -> Result<CountColumns<'c>> {
    let mut found = columns.matching(&options.count_columns, "--count-col")?;
    if found.len() > options.count_columns.len() {
        let free: foldhash::HashSet<usize> = free.iter().map(|column| column.index).collect();
        found.retain(|column| {
            free.contains(&column.index)
                && (column.holds_numbers() || column.filled().next().is_none())
        });
    }
    if found.is_empty() && !options.line_list {
        return Err(columns.refuse(
            "no column that --count-col names holds numbers",
            "Name one that does",
        ));
    }
    Ok(CountColumns {
        columns: found,
        total: None,
    })
}

/// The columns of counts, where they are beyond doubt, or else a question with each thing that a row
/// may be. A table that `is_plain`, with a row for each `date`, may have a column for each region.
pub fn recognise<'c>(
    columns: &'c Columns,
    free: &[&'c Column],
    date: &[&Column],
    is_plain: bool,
    options: &CaseOptions,
) -> Result<CountColumns<'c>> {
    let repeats_dates = repeats(date);
    let mut numeric = free.to_vec();
    numeric.retain(|column| {
        may_count(column, repeats_dates) && !is_fixed(column, free) && !refers_to_ids(column, free)
    });
    let mut rates = numeric.clone();
    rates.retain(|column| column.says(words::RATE));
    match rates[..] {
        _ if !options.is_of_rate() => {}
        [] => {}
        [rate] => {
            return Ok(CountColumns {
                columns: vec![rate],
                total: None,
            });
        }
        _ => {
            return Err(ask(columns, &rates)
                .with_answers(Answer::guesses(rates.iter().map(|rate| choice_of(rate)))));
        }
    }
    let (others, numeric): (Vec<&Column>, Vec<_>) = numeric
        .into_iter()
        .partition(|column| is_other_thing(column));
    let people = signs_of_people(free, repeats_dates, options);
    let plainest = plainest(&numeric);
    let is_lone = numeric.len() == 1 && (free.len() <= 2 || !repeats_dates);

    let single = |(position, column): (Penalty, &&'c Column)| {
        let found = CountColumns {
            columns: vec![column],
            total: None,
        };
        // Among unknown measures, the main one tends to come first.
        let of_place = if plainest.is_empty() {
            (3 * position).min(UNKNOWN)
        } else {
            0
        };
        (
            doubt_of(column, &plainest, is_lone, people) + of_place,
            found,
        )
    };
    let mut readings: Vec<(Penalty, CountColumns)> = (0..).zip(&numeric).map(single).collect();
    if is_plain
        && !repeats_dates
        && region_columns::recognise(free, false).is_empty()
        && let Some(found) = one_for_each_region(&numeric, &plainest)
    {
        let penalty = if may_be_measures(&found, &plainest, &others) {
            UNKNOWN + 8
        } else {
            0
        };
        for (rival, _) in &mut readings {
            *rival += if penalty == 0 { OUTRANKED } else { 0 };
        }
        readings.push((penalty, found));
    }
    if let Some(columns) = disease_columns::one_for_each_disease(&numeric) {
        // A column that plainly holds the cases may have these beside it as coinfections.
        let is_beside_cases = plainest
            .iter()
            .any(|plain| columns.iter().all(|column| column.index != plain.index));
        for (rival, _) in &mut readings {
            *rival += if is_beside_cases { 0 } else { OUTRANKED };
        }
        let penalty = if is_beside_cases { OUTRANKED } else { 0 };
        readings.push((
            penalty,
            CountColumns {
                columns,
                total: None,
            },
        ));
    }
    readings.sort_by_key(|(penalty, _)| *penalty);

    let is_of_pairs = date.iter().any(|column| column.says("infector* infectee*"));
    let figures = numeric.iter().chain(&others).filter(|column| {
        matches!(
            column.kind(),
            ColumnKind::Count | ColumnKind::RunningTotal | ColumnKind::Rate
        )
    });
    let as_line_list = match readings.first() {
        Some((0, _)) => OUTRANKED + NO_SIGN_OF_PEOPLE.saturating_sub(people),
        _ if is_of_pairs => MUST_ASK,
        None if others.is_empty() && repeats_dates => LONE,
        _ => (NO_SIGN_OF_PEOPLE + 5 * figures.count().min(6) as Penalty).saturating_sub(people),
    };
    let runner_up = readings
        .get(1)
        .map_or(as_line_list, |(penalty, _)| as_line_list.min(*penalty));
    let is_plain_winner = |(penalty, _): &(Penalty, CountColumns)| {
        *penalty < MUST_ASK && runner_up >= penalty + OUTRANKED
    };
    if readings.first().is_some_and(is_plain_winner) && 2 * people < NO_SIGN_OF_PEOPLE {
        return Ok(readings.swap_remove(0).1);
    }
    let answer = |(penalty, found): &(Penalty, CountColumns)| {
        Answer::new(
            *penalty,
            found.columns.iter().map(|column| choice_of(column)),
        )
    };
    let mut answers: Vec<Answer> = readings.iter().map(answer).collect();
    if !options.is_of_rate()
        && (repeats_dates || people > 0 || (numeric.is_empty() && others.is_empty()))
    {
        answers.push(Answer::new(as_line_list, [Choice::LineList]));
    }
    if let ([], [rate, ..]) = (&numeric[..], &rates[..]) {
        answers.retain(|answer| answer.penalty < MUST_ASK);
        answers.push(Answer::new(MUST_ASK, [Choice::Counts(Counts::Rate)]));
        let cause = format!(
            "no column holds cases, and {} looks like a rate",
            quoted(&rate.name)
        );
        return Err(columns
            .refuse(&cause, "Give --counts rate to follow that")
            .with_answers(answers));
    }
    Err(ask(columns, &plainest).with_answers(answers))
}

fn choice_of(column: &Column) -> Choice {
    Choice::CountColumn(column.name.clone())
}

/// Whether `column` may count anything. With a row for each date, numbers that only look like
/// labels or ages are more likely counts.
fn may_count(column: &Column, repeats_dates: bool) -> bool {
    match column.kind() {
        ColumnKind::Count | ColumnKind::RunningTotal | ColumnKind::Rate | ColumnKind::Flag => {
            region_columns::rank(column).is_none() || column.says(words::CASES) || !repeats_dates
        }
        ColumnKind::Age => !column.profile.is_certain,
        ColumnKind::Id | ColumnKind::Code | ColumnKind::Year => {
            column.holds_numbers() && !column.profile.is_certain && !repeats_dates
        }
        ColumnKind::Empty | ColumnKind::Date | ColumnKind::Month | ColumnKind::Category(_) => false,
    }
}

/// Whether `column` has the same number in every row, beside others of the `free` that do not.
fn is_fixed(column: &Column, free: &[&Column]) -> bool {
    let varies = |other: &&Column| other.holds_numbers() && other.distinct() > 2;
    column.kind() != ColumnKind::Flag
        && column.distinct() == 1
        && !is_called_a_count(column)
        && free.iter().any(varies)
}

/// Whether `column` holds the ids of other rows, as one of infectors does.
fn refers_to_ids(column: &Column, free: &[&Column]) -> bool {
    /// Smaller numbers are among any row numbers by chance.
    const LEAST_ID: f64 = 100.0;
    let refers_to = |ids: &&Column| {
        let known: foldhash::HashSet<&str> = ids.filled().collect();
        ids.index != column.index && column.mostly(|cell| known.contains(cell))
    };
    let are_long = column
        .profile
        .numbers
        .iter()
        .all(|number| *number >= LEAST_ID);
    let mut ids = free.iter().filter(|other| other.kind() == ColumnKind::Id);
    (column.says("infected") && column.says("by"))
        || column.says("infector*")
        || (are_long && ids.any(refers_to))
}

/// Whether `column` runs from a few to thousands, as counts do and nothing about a person does.
fn is_too_large_for_a_person(column: &Column) -> bool {
    let numbers = &column.profile.numbers;
    let is_count = matches!(column.kind(), ColumnKind::Count | ColumnKind::RunningTotal)
        && column.is_complete();
    is_count
        && sample::peak(numbers) > 1000.0
        && sample::mean(numbers) > 3.0 * sample::median(numbers.iter().copied())
}

/// How far the `free` columns suggest that each row is a person.
fn signs_of_people(free: &[&Column], repeats_dates: bool, options: &CaseOptions) -> Penalty {
    if options.counts.is_some() || options.duplicates.is_some() {
        return 0;
    }
    if free.iter().any(|column| is_too_large_for_a_person(column)) {
        return 0;
    }
    let sign = |kind: ColumnKind, weight: Penalty| {
        weight * Penalty::from(free.iter().any(|column| column.kind() == kind))
    };
    let with_repeats = 10 + sign(ColumnKind::Id, 20) + sign(ColumnKind::Age, 25);
    with_repeats * Penalty::from(repeats_dates)
        + sign(ColumnKind::Date, 10)
        + sign(ColumnKind::Category(Topic::Sex), 15)
        + sign(ColumnKind::Category(Topic::Outcome), 20)
}

/// Those of the `numeric` columns whose headers most plainly speak of cases: new before unmarked
/// before cumulative.
fn plainest<'c>(numeric: &[&'c Column]) -> Vec<&'c Column> {
    let fullest = most_filled(numeric);
    let mut counts = numeric.to_vec();
    counts.retain(|column| is_called_a_count(column) && 2 * column.filled_count() >= fullest);
    let best = counts
        .iter()
        .map(|column| CountColumnScore::new(column))
        .max();
    counts.retain(|column| Some(CountColumnScore::new(column)) == best);
    counts
}

fn is_called_a_count(column: &Column) -> bool {
    column.says(words::CASES)
        || (column.says(words::COUNT) && unknown_words(column).next().is_none())
}

/// The doubt that `column` holds the cases, in a table with so many signs of `people`.
fn doubt_of(column: &Column, plainest: &[&Column], is_lone: bool, people: Penalty) -> Penalty {
    let is_plainest = plainest.iter().any(|other| other.index == column.index);
    let of_header = match plainest.len() {
        0 if is_lone => LONE,
        0 if column.says(words::CUMULATIVE) => UNKNOWN + 10,
        0 => UNKNOWN,
        1 if is_plainest => 0,
        _ if is_plainest => MUST_ASK,
        _ => LONE + OUTRANKED,
    };
    // What is written beside a person is seldom a count.
    let of_values = match column.kind() {
        ColumnKind::Flag if people > 20 => people,
        ColumnKind::Rate if !is_plainest && !is_lone => UNKNOWN,
        _ if is_plainest => 0,
        ColumnKind::Age | ColumnKind::Id | ColumnKind::Code | ColumnKind::Year if !is_lone => {
            people + 10
        }
        _ => people.saturating_sub(15),
    };
    of_header + of_values
}

/// Whether the columns that were `found` to be regions may as well be cases, deaths and tests: their
/// headers are no proper names, and they stand beside `others`, or their sizes fall steeply.
fn may_be_measures(found: &CountColumns, plainest: &[&Column], others: &[&Column]) -> bool {
    const MOST_MEASURES: usize = 6;
    const STEEP: f64 = 3.0;
    if found.total.is_some() || !plainest.is_empty() {
        return false;
    }
    let mut sizes: Vec<f64> = found
        .columns
        .iter()
        .map(|column| sample::mean(&column.profile.numbers))
        .collect();
    sizes.sort_by(f64::total_cmp);
    let falls_steeply =
        sizes.len() <= MOST_MEASURES && sizes[sizes.len() - 1] > STEEP * sizes[sizes.len() - 2];
    let are_proper_names = found
        .columns
        .iter()
        .all(|column| column.name.starts_with(char::is_uppercase));
    let has_label = found
        .columns
        .iter()
        .any(|column| matches!(column.kind(), ColumnKind::Id | ColumnKind::Year));
    !are_proper_names && (falls_steeply || has_label || others.iter().any(|other| other.is_whole()))
}

/// Whether many sampled rows share their `date` with another.
fn repeats(date: &[&Column]) -> bool {
    let rows = date[0].cells.len();
    let key =
        |row: usize| -> Vec<&str> { date.iter().map(|part| part.cells[row].as_str()).collect() };
    let distinct: foldhash::HashSet<_> = (0..rows).map(key).collect();
    5 * distinct.len() < 4 * rows
}

/// The question of which column holds the cases, where the headers of those `tied` all say so.
fn ask(columns: &Columns, tied: &[&Column]) -> InputError {
    let cause = match tied {
        [] | [_] => "no column clearly holds the cases".into(),
        _ => format!(
            "several columns may hold the cases: {}",
            names(tied.iter().copied())
        ),
    };
    let remedy = "Give --count-col (repeat it, or use *, if each region has a column), or \
                  --line-list if each row is a case";
    columns.refuse(&cause, remedy)
}

/// Those of the `numeric` columns that are named for places, if they are several and the `tied`
/// columns of cases are among them, or are their total.
fn one_for_each_region<'c>(
    numeric: &[&'c Column],
    tied: &[&'c Column],
) -> Option<CountColumns<'c>> {
    let mut candidates = numeric.to_vec();
    if let [first, _, ..] = tied {
        candidates.retain(|column| {
            is_called_a_count(column)
                && CountColumnScore::new(column) == CountColumnScore::new(first)
        });
    }
    let is_a_place = |column: &&Column| {
        let has_a_name = unknown_words(column)
            .any(|word| word.chars().any(char::is_alphabetic) && word != "column");
        has_a_name && !column.says(words::NOT_PLACES) && column.is_whole()
    };
    let mut places: Vec<&Column> = candidates.iter().copied().filter(is_a_place).collect();
    let is_among_places = |column: &&Column| places.iter().any(|place| place.index == column.index);
    if places.len() < 2 {
        return None;
    }
    let is_their_total = |column: &&Column| {
        column.says(words::TOTAL) && !is_among_places(column) && is_sum_of(column, &places)
    };
    let total = match tied {
        [total] if is_their_total(total) => Some(*total),
        [_] => return None,
        _ if tied.iter().all(is_among_places) => None,
        _ => return None,
    };
    places.extend(total);
    places.sort_by_key(|column| column.index);
    Some(CountColumns {
        columns: places,
        total: total.map(|column| column.index),
    })
}

/// Whether `total` is the sum of `parts`, or a little more, in nearly every sampled row.
fn is_sum_of(total: &Column, parts: &[&Column]) -> bool {
    let numbers = |column: &Column| {
        let cells: NumberColumn = column.cells.iter().map(String::as_str).collect();
        cells.into_counts(None, "").ok()
    };
    let Some(totals) = numbers(total) else {
        return false;
    };
    let parts: Vec<_> = parts.iter().filter_map(|part| numbers(part)).collect();
    let fits = |row: usize| {
        let sum: f64 = parts.iter().filter_map(|part| part.number(row)).sum();
        let total = totals.number(row)?;
        Some((LEAST_IN_PARTS * total..=total).contains(&sum))
    };
    let verdicts: Vec<bool> = (0..total.cells.len()).filter_map(fits).collect();
    5 * verdicts.iter().filter(|fits| **fits).count() > 4 * verdicts.len()
}
