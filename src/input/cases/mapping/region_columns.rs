//! Recognising the columns that name regions, and how they nest.

use crate::input::cells::words::bare;
use crate::input::columns::vocabulary as words;
use crate::input::columns::{CODE, Column, ColumnKind, Topic};
use foldhash::{HashMap, HashMapExt};
use std::hash::Hash;

/// No file nests its regions deeper than this.
const MOST_LEVELS: usize = 8;

/// How far down the hierarchy of regions a column's header puts it.
pub fn rank(column: &Column) -> Option<usize> {
    let level = words::LEVELS
        .iter()
        .position(|vocabulary| column.says(vocabulary));
    level.or_else(|| column.says(words::PLACE).then_some(words::LEVELS.len()))
}

/// Whether each value of `inner` goes with one value of `outer`, in the sample.
pub fn lies_within(inner: &Column, outer: &Column) -> bool {
    count_if_within(inner.cells.iter(), outer).is_some()
}

/// How many different `keys` the sample's rows have, if each goes with one value of `outer`.
pub fn count_if_within(keys: impl Iterator<Item: Hash + Eq>, outer: &Column) -> Option<usize> {
    let mut seen = HashMap::new();
    let mut rows = keys.zip(&outer.cells);
    let is_within = rows.all(|(key, outer)| *seen.entry(key).or_insert(outer) == outer);
    is_within.then_some(seen.len())
}

/// Whether `column` says what `original` does, in the rows that it fills.
pub fn repeats(column: &Column, original: &Column) -> bool {
    let rows = column.cells.iter().zip(&original.cells);
    let filled = rows.filter(|(cell, _)| !cell.is_empty());
    let is_same = |(cell, other): &(&String, &String)| cell == other || bare(cell) == bare(other);
    5 * filled.clone().filter(is_same).count() > 4 * filled.count()
}

/// Whether `column` holds the codes of what `names` does, as "location" beside "location_name".
pub fn is_named_by(column: &Column, names: &Column) -> bool {
    let parts = names.words.split_last();
    parts.is_some_and(|(last, stem)| last == "name" && *stem == column.words)
        && is_about_region(names)
}

fn is_about_region(column: &Column) -> bool {
    let is_other_thing = matches!(column.kind(), ColumnKind::Category(topic) if topic != Topic::Other)
        || column.says(words::LEVEL_OF_REGION)
        || column.says(words::OTHER_PLACE)
        || column.says(words::CASES);
    !is_other_thing
        && column.words.len() <= 5
        && column.filled().next().is_some()
        && !column.holds_dates()
}

/// The columns that name regions, outermost first. Names are preferred to codes. Where `any_text`
/// will do, as in a table with a column for each date, a column need not say what it is.
pub fn recognise<'c>(free: &[&'c Column], any_text: bool) -> Vec<&'c Column> {
    let pick = |test: &dyn Fn(&Column) -> bool| {
        let mut found = free.to_vec();
        found.retain(|column| test(column) && is_about_region(column));
        Some(found).filter(|found| !found.is_empty())
    };
    let is_named_place =
        |column: &Column| rank(column).is_some() && !column.says(CODE) && !column.holds_numbers();
    let is_name = |column: &Column| {
        column.says_only("name")
            && !column.holds_numbers()
            && (any_text || 2 * column.distinct() <= column.cells.len())
    };
    let is_coded_place = |column: &Column| {
        (rank(column).is_some() || column.says("fips iso"))
            && (column.says(CODE) || column.words.len() == 1)
    };
    let first_text = || {
        let texts = pick(&|column| any_text && !column.holds_numbers())?;
        Some(vec![texts[0]])
    };
    let tier = pick(&is_named_place)
        .or_else(|| pick(&is_name))
        .or_else(|| pick(&is_coded_place))
        .or_else(first_text);
    let mut candidates = tier.unwrap_or_default();
    candidates.retain(|column| !free.iter().any(|other| is_named_by(column, other)));
    candidates.truncate(MOST_LEVELS);
    candidates.sort_by_key(|column| (rank(column), !column.says("name"), !column.is_complete()));
    let mut nested = Vec::new();
    for column in candidates {
        nest(column, &mut nested);
    }
    // A larger region that is often blank beside a smaller one is another place, as one of travel.
    while let [outer, inner, ..] = nested[..]
        && 5 * outer.filled_count() < 4 * inner.filled_count()
        && !outer.looks_merged()
        && !lies_within(inner, outer)
    {
        nested.remove(0);
    }
    nested
}

/// Puts `column` in its place among the levels that are `nested` so far, if it adds one.
fn nest<'c>(column: &'c Column, nested: &mut Vec<&'c Column>) {
    let is_repeated = |chosen: &&Column| rank(chosen) == rank(column) && repeats(column, chosen);
    if nested.iter().any(is_repeated) {
        return;
    }
    let is_grouped = |chosen: &&Column| column.is_complete() && lies_within(chosen, column);
    let Some(at) = nested.iter().position(is_grouped) else {
        nested.push(column);
        return;
    };
    // It groups regions that are already named: a larger kind, unless it repeats them or groups
    // whole countries.
    let is_one_more_name =
        |chosen: &&Column| chosen.distinct() == 1 && rank(chosen) != rank(column);
    if !lies_within(column, nested[at]) && rank(nested[at]) != Some(0) {
        nested.insert(at, column);
    } else if column.distinct() == 1 && nested.iter().all(is_one_more_name) {
        nested.push(column);
    }
}
