//! Recognising the columns that tell how to take the counts.

use super::region_columns::{count_if_within, is_named_by, rank, repeats};
use super::roles::{AuxiliaryColumns, TableShape};
use crate::input::cells::words::is_in;
use crate::input::columns::vocabulary as words;
use crate::input::columns::{CODE, Column, ColumnHeader, Columns};
use crate::input::line_list::DEATHS;
use crate::model::forecasting::capacity::Resource;

/// Official systems of codes for regions, whose names do not say that they are codes.
const REGION_CODES: &str = "pcode geoid ags lgd nuts insee";

/// The words for the patients who use each resource.
const PATIENTS: [(Resource, &str); 3] = [
    (
        Resource::Beds,
        "hospitali* inpatient* hospital ospedalizzati ricoverati beds",
    ),
    (Resource::Icu, "icu intensiv* uci réanimation"),
    (Resource::Ventilators, "ventilat*"),
];

/// The clues among the `free` columns of a table of this `shape`, with these `regions`.
pub fn find(
    columns: &Columns,
    free: &[&Column],
    shape: &TableShape,
    regions: &[&Column],
    is_line_list: bool,
) -> AuxiliaryColumns {
    let mut unused = free.to_vec();
    unused.retain(|column| regions.iter().all(|region| region.index != column.index));
    let find = |test: &dyn Fn(&Column) -> bool| {
        let column = unused.iter().find(|column| test(column))?;
        Some(column.heading.clone())
    };
    let mut patients = Vec::new();
    if !is_line_list {
        for (resource, vocabulary) in PATIENTS {
            if let Some(column) = find(&|column| holds_patients(column, vocabulary)) {
                patients.push((resource, column));
            }
        }
    }
    let counted = shape.counted();
    let flag_of = |count: &&ColumnHeader| {
        let flag = find(&|column| is_flag_of(count, column, counted.len() == 1))?;
        Some((count.index, flag))
    };
    let innermost = regions.last().filter(|_| !is_line_list);
    let is_running_total =
        |column: &Column| column.says(words::CUMULATIVE) && !column.says(words::NOT_CASES);
    AuxiliaryColumns {
        level: find(&is_level),
        code: innermost.and_then(|_| find(&|column| is_code_of(regions, column))),
        subtotal: innermost.and_then(|region| find(&|column| marks_totals(region, column))),
        resolution: find(&is_resolution),
        flags: counted
            .iter()
            .filter(|_| matches!(shape, TableShape::DatedRows { .. }))
            .filter_map(flag_of)
            .collect(),
        status: find(&|column| is_line_list && is_status(column)),
        row_total: find(&|column| {
            matches!(shape, TableShape::DatedColumns(_)) && is_row_total(column)
        }),
        patients,
        has_running_total: columns.iter().any(is_running_total),
    }
}

/// The one of the `free` columns that plainly counts the deaths of the cases in `count`. Of several,
/// it is the one whose header is most like theirs.
pub fn deaths_beside<'c>(count: &ColumnHeader, free: &[&'c Column]) -> Option<&'c Column> {
    let is_plain = |word: &String| {
        let vocabularies = [
            DEATHS,
            words::DAILY,
            words::CUMULATIVE,
            words::TOTAL,
            words::COUNT,
            words::PLAIN,
        ];
        count.words.contains(word)
            || vocabularies
                .iter()
                .any(|vocabulary| is_in(word, vocabulary))
    };
    let counts_deaths = |column: &&Column| {
        column.says(DEATHS)
            && column.holds_numbers()
            && column.is_whole()
            && column.words.iter().all(is_plain)
    };
    let likeness = |column: &&Column| {
        column
            .words
            .iter()
            .filter(|word| count.words.contains(word))
            .count()
    };
    let candidates = free.iter().rev().copied().filter(counts_deaths);
    candidates
        .max_by_key(likeness)
        .filter(|_| !count.says(words::NOT_CASES))
}

fn holds_patients(column: &Column, vocabulary: &str) -> bool {
    let is_a_flow = column.says(words::CUMULATIVE)
        || column.says("new admi* ingressi rate per capacity available");
    column.says(vocabulary) && !is_a_flow && column.holds_numbers()
}

fn is_level(column: &Column) -> bool {
    let is_about_regions = rank(column).is_some()
        || column.says("geo* aggregation")
        || column.says_only("level granularity");
    column.says(words::LEVEL_OF_REGION) && is_about_regions
}

/// Whether `column` has one code for each region that the `levels` name, and not for a larger kind.
/// Namesakes under different parents have different codes.
fn is_code_of(levels: &[&Column], column: &Column) -> bool {
    let says_code = column.says(CODE)
        || column.says(REGION_CODES)
        || levels
            .last()
            .is_some_and(|innermost| is_named_by(column, innermost));
    let path = |row: usize| Vec::from_iter(levels.iter().map(|level| &level.cells[row]));
    let paths = (0..column.cells.len()).map(path);
    says_code
        && count_if_within(paths, column).is_some_and(|regions| 2 * column.distinct() > regions)
}

/// Whether `column` repeats the names of `region` for its totals and subtotals alone.
fn marks_totals(region: &Column, column: &Column) -> bool {
    let blanks = column.cells.len() - column.filled().count();
    4 * blanks >= column.cells.len()
        && column.filled().any(words::is_total_name)
        && repeats(column, region)
}

fn is_resolution(column: &Column) -> bool {
    let is_period = |cell: &str| {
        let word = cell.to_lowercase();
        is_in(&word, words::SHORT_PERIODS) || is_in(&word, words::LONG_PERIODS)
    };
    let is_short = |cell: &str| is_in(&cell.to_lowercase(), words::SHORT_PERIODS);
    !column.says("age") && column.filled().all(is_period) && column.filled().any(is_short)
}

fn is_flag_of(count: &ColumnHeader, column: &Column, is_only_count: bool) -> bool {
    let Some((last, rest)) = column.words.split_last() else {
        return false;
    };
    last == "flag" && (rest == count.words || (rest.is_empty() && is_only_count))
}

fn is_status(column: &Column) -> bool {
    column.says(words::STATUS) && !column.says("vaccin* hospital* hiv")
}

fn is_row_total(column: &Column) -> bool {
    let first_word = column.name.split(' ').next().unwrap_or_default();
    words::is_total_name(first_word)
        && !column.says(words::NOT_CASES)
        && column.holds_numbers()
        && column.is_whole()
}
