//! Tables that stand below each other under the same header, each with a title of its own.

use super::header::Header;
use super::records::Records;
use crate::input::limits;

/// The name of the column that holds each row's title.
pub const COLUMN: &str = "section";

/// The title that `line` is, if it fills just one cell.
fn title(line: &str, delimiter: u8) -> Option<String> {
    let mut records = Records::new(line, delimiter);
    let (record, _) = records.next()?;
    let cells = record.cells();
    let mut filled = cells.into_iter().filter(|cell| !cell.is_empty());
    let first = filled.next()?;
    filled.next().is_none().then_some(first)
}

/// The text below the `header` of `text`, with each row's title in a last column, if it has several
/// blocks. Their titles and headers become blank lines, so that the line numbers stay.
pub fn flatten(text: &str, header: &Header, delimiter: u8) -> Option<String> {
    let last_title = header.titles.last()?;
    let first_title = title(&text[last_title.span.clone()], delimiter)?;
    let heading = text[header.span.clone()].trim_matches(['\r', '\n']);
    let heading: Vec<&str> = heading.lines().collect();
    let body = &text[header.span.end..];
    memchr::memmem::find(body.as_bytes(), heading.first()?.as_bytes())?;
    let lines: Vec<&str> = body.lines().collect();
    let mut flat = String::with_capacity(2 * body.len());
    let mut current = first_title.clone();
    let mut has_several = false;
    let mut line = 0;
    while line < lines.len() && flat.len() < limits::FILE_BYTES {
        if lines[line + 1..].starts_with(&heading)
            && let Some(next) = title(lines[line], delimiter)
        {
            has_several |= next != first_title;
            current = next;
            flat.push_str(&"\n".repeat(1 + heading.len()));
            line += 1 + heading.len();
            continue;
        }
        flat.extend(with_title(lines[line], &current, header.width, delimiter));
        flat.push('\n');
        line += 1;
    }
    (has_several && line == lines.len()).then_some(flat)
}

/// `line` with `title` in the column after `width` others, unless it is blank.
fn with_title(line: &str, title: &str, width: usize, delimiter: u8) -> Option<String> {
    let mut records = Records::new(line, delimiter);
    let (record, _) = records.next()?;
    if record.is_blank() {
        return None;
    }
    let padding = width.saturating_sub(record.len()) + 1;
    let delimiters = char::from(delimiter).to_string().repeat(padding);
    let title = title.replace('"', "\"\"");
    Some(format!("{line}{delimiters}\"{title}\""))
}
