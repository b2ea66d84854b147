//! Finding the table in a file's bytes.

use super::decode::{self, Decoded, TextLayout};
use super::options::TableOptions;
use super::rows::{Table, newlines};
use super::{blocks, delimiter, header};
use crate::input::{InputError, Notes, Result, limits};
use crate::text::counted;
use std::borrow::Cow;
use std::ops::Range;

/// How web pages and PDF start.
const NO_TABLE_MARKS: [&str; 6] = ["<!doctype", "<html", "<?xml", "<head", "<body", "%pdf"];

/// Unpacks and decodes `bytes`, and finds the table in them.
pub fn parse_table<'a>(bytes: &'a [u8], options: &TableOptions) -> Result<Table<'a>> {
    let mut notes = Notes::default();
    let Decoded {
        mut text,
        sheets,
        from_1904,
        layout,
    } = decode::decode(bytes, options, &mut notes)?;
    let mut extent = trimmed(&text);
    check_is_table(&text[extent.clone()])?;
    let hinted = hinted_delimiter(&text[extent.clone()]);
    if hinted.is_some() {
        extent.start += "sep=;".len();
    }
    let mut delimiter = match hinted {
        None if layout == TextLayout::Text => delimiter::find(&text[extent.clone()]),
        None => Some(b'\t'),
        hinted => hinted,
    };
    if delimiter.is_none()
        && let Some(tabbed) = delimiter::spaces_to_tabs(&text[extent.clone()])
    {
        notes.info("Spaces part the columns.");
        extent = 0..tabbed.len();
        text = Cow::Owned(tabbed);
        delimiter = Some(b'\t');
    }
    let delimiter = delimiter.unwrap_or(b',');
    let named_row = options.header_row.filter(|_| layout != TextLayout::Records);
    let found = match named_row.or((layout == TextLayout::Records).then_some(1)) {
        Some(line) => header::on_line(&text[extent.clone()], delimiter, line).ok_or_else(|| {
            InputError::new("there is no header here. Check --header-row").at_line(line)
        }),
        None => header::find(&text[extent.clone()], delimiter)
            .ok_or_else(|| InputError::new("the file is empty")),
    }?;
    let mut header = name_columns(&found, &mut notes)?;
    let mut body = extent.start + found.span.end..extent.end;
    if let Some(flat) = blocks::flatten(&text[extent.clone()], &found, delimiter) {
        notes.info(format!(
            "The tables under the same header are one, with their titles in the column \"{}\".",
            blocks::COLUMN
        ));
        header.push(blocks::COLUMN.into());
        text.to_mut().replace_range(body.start.., &flat);
        body.end = text.len();
    }
    let above = found.titles.into_iter().flat_map(|row| row.cells);
    let titles = above.filter(|cell| !cell.is_empty()).collect();
    Ok(Table {
        text,
        start: extent.start,
        body,
        delimiter,
        header,
        titles,
        sheets,
        has_fixed_columns: layout != TextLayout::Text,
        from_1904,
        notes,
    })
}

/// The delimiter that `text` names, if it opens with a `sep=` hint.
fn hinted_delimiter(text: &str) -> Option<u8> {
    let delimiter = text.strip_prefix("sep=")?.bytes().next()?;
    delimiter.is_ascii().then_some(delimiter)
}

/// The part of `text` between any byte-order mark and any padding.
fn trimmed(text: &str) -> Range<usize> {
    let end = text.trim_end_matches(['\0', '\u{1a}']).len();
    end - text[..end].trim_start_matches('\u{feff}').len()..end
}

/// A name for each column of the header that was `found`.
fn name_columns(found: &header::Header, notes: &mut Notes) -> Result<Vec<String>> {
    if found.width > limits::COLUMNS {
        return Err(InputError::past_limit(
            "the number of columns",
            limits::COLUMNS,
            "Keep only the columns you need",
        ));
    }
    if !found.titles.is_empty() {
        notes.info(format!(
            "Skipped {} above the header.",
            counted(found.titles.len(), "row")
        ));
    }
    match found.rows {
        0 => notes.warn(
            "The file has no header, so its columns are called \"column 1\", \"column 2\" and so \
             on.",
        ),
        1 => {}
        _ => notes.info("The header has two rows, which are joined."),
    }
    let names = found.names.as_deref().unwrap_or_default();
    let name = |column: usize| match names.get(column) {
        Some(name) if !name.is_empty() => name.clone(),
        _ => format!("column {}", column + 1),
    };
    Ok((0..found.width).map(name).collect())
}

fn check_is_table(text: &str) -> Result<()> {
    let opening: String = text.trim_start().chars().take(15).collect();
    let opening = opening.to_lowercase();
    if NO_TABLE_MARKS.iter().any(|mark| opening.starts_with(mark)) {
        let message = "this is a web page or a PDF, not a table. Perhaps a download failed; \
                       save the data as CSV";
        return Err(InputError::new(message).at_line(1));
    }
    // Every window as long as the limit must hold a line ending, so most lines need no look.
    let mut start = 0;
    while let Some(window) = text.as_bytes().get(start..=start + limits::LINE_BYTES) {
        let Some(line_end) = memchr::memrchr(b'\n', window) else {
            let what = "the line's length in bytes";
            let remedy = "Check that this is a table, with few enough columns";
            let error = InputError::past_limit(what, limits::LINE_BYTES, remedy);
            return Err(error.at_line(1 + newlines(&text[..start])));
        };
        start += 1 + line_end;
    }
    Ok(())
}
