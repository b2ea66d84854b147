//! What parts a table's columns.

use super::records::opening;
use crate::input::cells::dates;

/// The delimiter that splits the most records into the same number of cells, if any splits some.
/// Ties go to the rarer character.
pub fn find(text: &str) -> Option<u8> {
    let scored = [b',', b'|', b';', b'\t'].map(|delimiter| (delimiter, agreement(text, delimiter)));
    let (delimiter, score) = scored.into_iter().max_by_key(|(_, score)| *score)?;
    (score > 0).then_some(delimiter)
}

/// How many of the first records `delimiter` splits, plus the most that it splits alike.
fn agreement(text: &str, delimiter: u8) -> usize {
    let rows = opening(text, delimiter);
    let widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
    let support = |width: &usize| widths.iter().filter(|other| *other == width).count();
    let split = widths.iter().filter(|width| **width > 1);
    // Decimal commas split every data row alike, but never the header, so they lose by one.
    split.clone().map(support).max().unwrap_or(0) + split.count()
}

/// The cells of a `line` that runs of spaces part. Those in quotes stay whole.
fn split_at_spaces(line: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let parts_cells = |c: char| {
        is_quoted ^= c == '"';
        c.is_whitespace() && !is_quoted
    };
    line.split(parts_cells)
        .filter(|cell| !cell.is_empty())
        .collect()
}

/// `text` with tabs between its columns, if spaces part them.
pub fn spaces_to_tabs(text: &str) -> Option<String> {
    const LOOK_AT: usize = 50;
    let filled = text.lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<&str> = filled.take(LOOK_AT).collect();
    let (header, rows) = lines.split_first()?;
    let width = split_at_spaces(rows.first()?).len();
    let is_a_row =
        |line: &&&str| split_at_spaces(line).len() == width && !dates::is_date(line, false);
    // R names its rows, and gives that column no header.
    let missing_names = width.checked_sub(split_at_spaces(header).len())?;
    let ends_in_a_word = |line: &&str| line.trim_end().ends_with(char::is_alphabetic);
    let is_one_value = missing_names == 1 && rows.iter().all(ends_in_a_word);
    let is_regular = 5 * rows.iter().filter(is_a_row).count() >= 4 * rows.len();
    if missing_names > 1 || width < 2 || is_one_value || !is_regular {
        return None;
    }
    let with_tabs = |line: &str| split_at_spaces(line).join("\t");
    let mut tabbed: Vec<String> = text.split('\n').map(with_tabs).collect();
    let header = tabbed.iter_mut().find(|line| !line.is_empty())?;
    header.insert_str(0, &"\t".repeat(missing_names));
    Some(tabbed.join("\n"))
}
