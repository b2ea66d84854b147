//! Recognising where a table names its diseases.

use super::roles::{DiseaseColumns, TableShape};
use crate::input::Result;
use crate::input::cases::options::CaseOptions;
use crate::input::choice::{EVERY_COUNT_COLUMN, NO_DISEASES};
use crate::input::columns::{Column, ColumnHeader, Columns, vocabulary};
use crate::input::diseases;
use crate::stats::sample;
use crate::text::clean;

/// A column whose header says so is about a person's other illnesses, or their vaccines.
const OTHER_ILLNESS: &str = "underlying comorbid* co chronic previous past history vaccin*";

/// What parts the words of a header.
const BREAKS: [char; 5] = [' ', ',', '_', '-', ':'];

/// The column of diseases that `options` name, or else one that lists several and that `options`
/// put to no other use.
pub fn column<'c>(columns: &'c Columns, options: &CaseOptions) -> Result<Option<&'c Column>> {
    if let Some(name) = &options.disease_column {
        let named = columns.named(name, "--disease-col");
        let is_keyword = named.is_err() && [NO_DISEASES, EVERY_COUNT_COLUMN].contains(&&**name);
        return if is_keyword {
            Ok(None)
        } else {
            named.map(Some)
        };
    }
    let is_named = |name: &str, column: &Column| {
        columns
            .named(name, "")
            .is_ok_and(|named| named.index == column.index)
    };
    let is_spoken_for = |column: &&Column| {
        let filters = options
            .filters
            .iter()
            .filter(|(name, _)| is_named(name, column));
        let kept: Vec<&str> = filters.map(|(_, value)| &**value).collect();
        let keeps_one = !kept.is_empty() && !diseases::are_several(kept);
        keeps_one
            || options
                .region_columns
                .iter()
                .any(|name| is_named(name, column))
    };
    let candidates = columns.iter().filter(|column| lists_diseases(column));
    // Of a pathogen and its subtypes, the pathogen. Rows kept by either are of one disease.
    let candidates: Vec<&Column> = candidates.collect();
    if candidates.iter().any(is_spoken_for) {
        return Ok(None);
    }
    Ok(candidates
        .into_iter()
        .min_by_key(|column| column.distinct()))
}

fn lists_diseases(column: &Column) -> bool {
    /// Only the commonest values are looked at.
    const MOST_VALUES: usize = 60;
    if column.holds_numbers() || column.holds_dates() || column.says(OTHER_ILLNESS) {
        return false;
    }
    let is_full = 10 * column.filled_count() >= 9 * column.cells.len() || column.looks_merged();
    let mut values = column.values();
    values.truncate(MOST_VALUES);
    let named = values.iter().filter_map(|value| diseases::mentioned(value));
    is_full
        && (column.says(vocabulary::DISEASE) || 2 * named.count() > values.len())
        && diseases::are_several(values)
}

/// Those of the `numeric` columns that each hold a disease's new cases, if there are several. Where
/// most of them name one, the others are taken to as well.
pub fn one_for_each_disease<'c>(numeric: &[&'c Column]) -> Option<Vec<&'c Column>> {
    let mut all = numeric.to_vec();
    all.retain(|column| {
        !column.says(vocabulary::CUMULATIVE) && !column.says("previous max median")
    });
    let mut named = all.clone();
    named.retain(|column| diseases::mentioned(&column.name).is_some());
    // Zeros and ones alone are the results of people's tests.
    let are_counts = named
        .iter()
        .any(|column| sample::peak(&column.profile.numbers) > 2.0);
    if !are_counts || !diseases::are_several(named.iter().map(|column| &*column.name)) {
        return None;
    }
    let are_most = 3 * named.len() >= 2 * all.len();
    all.retain(|column| !vocabulary::is_total_name(&column.name));
    Some(if are_most { all } else { named })
}

/// The diseases of a table of this `shape` that has no column of them, if its headers name them.
pub fn in_headers(shape: &TableShape, options: &CaseOptions) -> Option<DiseaseColumns> {
    let TableShape::DatedRows { counts, .. } = shape else {
        return None;
    };
    let are_diseases = match options.disease_column.as_deref() {
        Some(name) => name == EVERY_COUNT_COLUMN && !counts.is_empty(),
        None => diseases::are_several(counts.iter().map(|column| &*column.name)),
    };
    are_diseases.then(|| DiseaseColumns::InHeaders(distinctive(counts)))
}

/// Each of `headings` without the words that all of them start or end with.
fn distinctive(headings: &[ColumnHeader]) -> Vec<String> {
    let mut all: Vec<Vec<&str>> = headings
        .iter()
        .map(|heading| heading.name.split_inclusive(BREAKS).collect())
        .collect();
    let is_shared = |all: &[Vec<&str>], at: fn(&[&str]) -> usize| {
        let is_same =
            |words: &Vec<&str>| words.len() > 1 && words[at(words)] == all[0][at(&all[0])];
        all.len() > 1 && all.iter().all(is_same)
    };
    while is_shared(&all, |words| words.len() - 1) {
        all.iter_mut().for_each(|words| _ = words.pop());
    }
    while is_shared(&all, |_| 0) {
        all.iter_mut().for_each(|words| _ = words.remove(0));
    }
    let name = |words: &Vec<&str>| clean(&words.concat().trim_matches(BREAKS).replace('_', " "));
    all.iter().map(name).collect()
}
