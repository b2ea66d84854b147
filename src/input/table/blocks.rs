//! Tables that stand below each other under the same header, each with a title of its own.

use super::header::Header;
use super::records::{Records, cells};

/// The name of the column that holds each row's title.
pub const COLUMN: &str = "section";

/// The title that `line` is, if it fills just one cell.
fn title(line: &str, delimiter: u8) -> Option<String> {
    let mut records = Records::new(line, delimiter);
    records.advance()?;
    let mut filled = cells(&records.record)
        .into_iter()
        .filter(|cell| !cell.is_empty());
    filled.next().filter(|_| filled.next().is_none())
}

/// The text below the `header` of `text`, with each row's title in a last column, if it has several blocks.
/// Their titles and headers become blank lines, so that the line numbers stay.
pub fn flatten(text: &str, header: &Header, delimiter: u8) -> Option<String> {
    let first_title = title(&text[header.titles.last()?.span.clone()], delimiter)?;
    let heading: Vec<&str> = text[header.span.clone()]
        .trim_matches(['\r', '\n'])
        .lines()
        .collect();
    let body = &text[header.span.end..];
    memchr::memmem::find(body.as_bytes(), heading.first()?.as_bytes())?;
    let lines: Vec<&str> = body.lines().collect();
    let mut flat = String::with_capacity(2 * body.len());
    let mut current = first_title.clone();
    let mut has_several = false;
    let mut line = 0;
    while line < lines.len() && flat.len() < crate::input::limits::FILE_BYTES {
        if lines[line + 1..].starts_with(&heading)
            && let Some(next) = title(lines[line], delimiter)
        {
            has_several |= next != first_title;
            current = next;
            flat.push_str(&"\n".repeat(1 + heading.len()));
            line += 1 + heading.len();
            continue;
        }
        let mut records = Records::new(lines[line], delimiter);
        if records.advance().is_some() && !records.record.as_slice().trim().is_empty() {
            let padding = header.width.saturating_sub(records.record.len()) + 1;
            let delimiters = char::from(delimiter).to_string().repeat(padding);
            flat.push_str(&format!(
                "{}{delimiters}\"{}\"",
                lines[line],
                current.replace('"', "\"\"")
            ));
        }
        flat.push('\n');
        line += 1;
    }
    (has_several && line == lines.len()).then_some(flat)
}
