//! What parts a table's columns.

use super::records::opening;
use crate::input::cells::dates;

/// The delimiter that splits the most records into the same number of cells, if any splits some.
/// Ties go to the rarer character.
pub fn find(text: &str) -> Option<u8> {
    let agreement = |delimiter: u8| {
        let widths: Vec<usize> = opening(text, delimiter)
            .iter()
            .map(|row| row.cells.len())
            .collect();
        let support = |width: &usize| widths.iter().filter(|other| *other == width).count();
        let split = widths.iter().filter(|width| **width > 1);
        // Decimal commas split every data row alike, but never the header, so they lose by one.
        split.clone().map(support).max().unwrap_or(0) + split.count()
    };
    let scored = [b',', b'|', b';', b'\t'].map(|delimiter| (delimiter, agreement(delimiter)));
    scored
        .into_iter()
        .filter(|(_, score)| *score > 0)
        .max_by_key(|(_, score)| *score)
        .map(|(delimiter, _)| delimiter)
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
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .take(LOOK_AT)
        .collect();
    let (header, rows) = lines.split_first()?;
    let width = split_at_spaces(rows.first()?).len();
    let is_a_row =
        |line: &&&str| split_at_spaces(line).len() == width && !dates::is_date(line, false);
    // R names its rows, and gives that column no header.
    let missing_names = width
        .checked_sub(split_at_spaces(header).len())
        .filter(|missing| *missing <= 1)?;
    let is_one_value = rows
        .iter()
        .all(|line| line.trim_end().ends_with(char::is_alphabetic))
        && missing_names == 1;
    if width < 2 || is_one_value || 5 * rows.iter().filter(is_a_row).count() < 4 * rows.len() {
        return None;
    }
    let mut tabbed: Vec<String> = text
        .split('\n')
        .map(|line| split_at_spaces(line).join("\t"))
        .collect();
    tabbed
        .iter_mut()
        .find(|line| !line.is_empty())?
        .insert_str(0, &"\t".repeat(missing_names));
    Some(tabbed.join("\n"))
}
