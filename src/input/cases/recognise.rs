//! Recognising the columns of dates, counts and regions, by general rules on their names and contents.

use super::vocabulary as words;
use crate::input::columns::{CODE, Column, Columns, WEEK, names, only};
use crate::input::text::{is_in, quoted};
use crate::input::{Result, dates, numbers};
use foldhash::{HashMap, HashMapExt};

/// A column of small day or week numbers needs the year, and the month, that stand beside it.
pub fn with_year<'c>(columns: &'c Columns, last: &'c Column) -> Vec<&'c Column> {
    let part = |vocabulary: &str| {
        columns.iter().find(|column| column.says(vocabulary) && column.index != last.index && column.words.len() <= 3)
    };
    let is_small =
        last.mostly(|cell| cell.trim_start_matches(['W', 'w']).parse::<u8>().is_ok_and(|number| number <= 53));
    match (
        part("year yr epiyear jahr año ano année").filter(|year| is_small && year.holds_numbers()),
        part("month monat mes mois"),
    ) {
        (Some(year), _) if last.says(WEEK) => vec![year, last],
        (Some(year), Some(month)) => vec![year, month, last],
        _ => vec![last],
    }
}

/// The column of dates, or the columns of their parts from the year down. Those `taken` have another meaning.
pub fn date_columns<'c>(columns: &'c Columns, line_list: bool, taken: &[usize]) -> Option<Vec<&'c Column>> {
    let is_named = |column: &Column| column.says(words::DATE) || column.says(WEEK);
    let holds_dates = |column: &&Column| {
        let may_be_serials =
            is_named(column) && !column.says(words::CASES) && !column.says(CODE) && column.words.len() <= 3;
        column.holds_dates() || (may_be_serials && column.mostly(|cell| dates::is_date(cell, column.says(WEEK))))
    };
    let preference = |column: &&Column| {
        let plain = column.says_only("date");
        (
            !taken.contains(&column.index),
            !column.says(words::OTHER_DATE),
            column.distinct() > 1,
            (line_list && column.says(words::ONSET)) || column.says("reference"),
            plain,
            column.says("end*"),
            !(column.says(words::EDITION) || column.says_only("as of")),
            std::cmp::Reverse(column.index),
        )
    };
    let best = columns.iter().filter(holds_dates).max_by_key(preference);
    let numbered = || {
        let is_numbering = |column: &&Column| {
            column.says_only(&format!("{} {WEEK} days number no num of epi iso report* outbreak calendar", words::DATE))
                && is_named(column)
                && column.mostly(|cell| numbers::is_number(cell.trim_start_matches(|c: char| c.is_alphabetic())))
        };
        columns.iter().filter(is_numbering).min_by_key(|column| column.says(WEEK))
    };
    let found = best.filter(|column| !column.says(words::OTHER_DATE) || column.distinct() > 1);
    let unnamed = || {
        columns.first().filter(|column| {
            !column.says(CODE) && !column.says(words::CASES) && column.mostly(|cell| dates::is_date(cell, false))
        })
    };
    let yearless = || columns.iter().find(|column| is_named(column) && column.mostly(dates::is_partial));
    found.or_else(unnamed).or_else(numbered).or_else(yearless).or(best).map(|column| with_year(columns, column))
}

/// The column that most plainly holds cases: new before unmarked before cumulative, and never deaths, tests or rates.
pub fn count_column<'c>(columns: &'c Columns, free: &[&'c Column]) -> Result<&'c Column> {
    let is_other_thing = |column: &Column| {
        let is_harmless =
            |pair: &[String]| (pair[0] == "per" && is_in(&pair[1], "day week")) || pair == ["tested", "positive"];
        let suspects = column.words.iter().filter(|word| is_in(word, words::NOT_CASES)).count();
        column.says(CODE)
            || column.says("change")
            || (column.says("day week") && column.says_only("day week number no num n of"))
            || matches!(&column.words[..], [.., case, last] if case == "case" && is_in(last, "no num number"))
            || suspects > column.words.windows(2).filter(|pair| is_harmless(pair)).count()
    };
    let numeric: Vec<&Column> =
        free.iter().copied().filter(|column| column.holds_numbers() && !is_other_thing(column)).collect();
    let known =
        [words::CASES, words::COUNT, words::PLAIN, words::DAILY, words::CUMULATIVE, words::TOTAL, "per to"].join(" ");
    let plainness = |column: &Column| {
        let period = match () {
            () if column.says(words::CUMULATIVE) => 1,
            () if column.says(words::DAILY) => 4,
            () if column.says(words::TOTAL) => 2,
            () if column.says("case cases") => 3,
            // Beside a total of cases, a bare "positive" or "confirmed" is often those who are ill now.
            () => 0,
        };
        // A word that is not known may make it a part of the cases, as in "cases_male".
        (
            column.says(words::CASES),
            column.says_only(&known),
            period,
            column.says("case cases"),
            column.words.len() == 1,
        )
    };
    let is_count =
        |column: &&Column| column.says(words::CASES) || (column.says(words::COUNT) && column.says_only(&known));
    let fullest = numeric.iter().map(|column| column.filled().count()).max().unwrap_or(0);
    let named: Vec<&Column> =
        numeric.iter().copied().filter(is_count).filter(|column| 2 * column.filled().count() >= fullest).collect();
    let best = named.iter().map(|column| plainness(column)).max();
    let tied: Vec<&Column> = named.iter().copied().filter(|column| Some(plainness(column)) == best).collect();
    // A lone column of figures is the count only in a table too plain to be a list of cases.
    let lone = only(numeric.iter().copied())
        .filter(|column| free.len() <= 2 && !column.says("case patient") && rank(column).is_none());
    match tied[..] {
        [column] => Ok(column),
        [] => lone.ok_or_else(|| {
            columns.refuse(
                "no column clearly holds the cases",
                "Give --count-col (repeat it, or use *, if each region has a column), or --line-list if each row is a \
                 case",
            )
        }),
        _ => Err(columns.refuse(
            &format!("several columns may hold the cases: {}", names(tied.iter().copied())),
            &format!(
                "Give --count-col, as in --count-col {}; repeat it, or use *, if each is a region",
                quoted(&tied[0].name)
            ),
        )),
    }
}

/// How far down the hierarchy of regions a column's header puts it.
pub fn rank(column: &Column) -> Option<usize> {
    let level = words::LEVELS.iter().position(|vocabulary| column.says(vocabulary));
    level.or_else(|| column.says(words::PLACE).then_some(words::LEVELS.len()))
}

/// Whether each value of `inner` goes with one value of `outer`, in the sample.
fn lies_within(inner: &Column, outer: &Column) -> bool {
    let mut seen = HashMap::new();
    inner.cells.iter().zip(&outer.cells).all(|(inner, outer)| *seen.entry(inner).or_insert(outer) == outer)
}

/// The columns that name regions, outermost first. Names are preferred to codes.
pub fn region_columns<'c>(free: &[&'c Column], any_text: bool) -> Vec<&'c Column> {
    let is_about_region = |column: &&Column| {
        let other_thing = column.says(words::LEVEL_OF_REGION)
            || column.says("population pop travel* origin exposure infect* birth")
            || column.says(words::CASES);
        !other_thing && !column.holds_dates() && column.filled().next().is_some() && column.words.len() <= 5
    };
    let pick = |test: &dyn Fn(&Column) -> bool| {
        free.iter().copied().filter(is_about_region).filter(|column| test(column)).collect::<Vec<_>>()
    };
    let tiers = [
        pick(&|column| rank(column).is_some() && !column.says(CODE) && !column.holds_numbers()),
        pick(&|column| {
            column.says_only("name")
                && !column.holds_numbers()
                && (any_text || 2 * column.distinct() <= column.cells.len())
        }),
        pick(&|column| {
            (rank(column).is_some() || column.says("fips iso")) && (column.says(CODE) || column.words.len() == 1)
        }),
        pick(&|column| any_text && !column.holds_numbers()).into_iter().take(1).collect(),
    ];
    let mut candidates = tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default();
    candidates.truncate(8);
    candidates.sort_by_key(|column| (rank(column), !column.says("name")));
    let mut nested: Vec<&Column> = Vec::new();
    for column in candidates {
        let is_complete = column.filled().count() == column.cells.len();
        match nested.iter().position(|chosen| is_complete && lies_within(chosen, column)) {
            None => nested.push(column),
            // It groups regions that are already named: a larger kind, unless it repeats them or groups whole
            // countries.
            Some(at) if !lies_within(column, nested[at]) && rank(nested[at]) != Some(0) => nested.insert(at, column),
            Some(_)
                if column.distinct() == 1
                    && nested.iter().all(|chosen| chosen.distinct() == 1 && rank(chosen) != rank(column)) =>
            {
                nested.push(column)
            }
            Some(_) => {}
        }
    }
    nested
}
