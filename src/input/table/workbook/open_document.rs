//! OpenDocument spreadsheets. calamine gives memory to every empty cell up to the furthest, so they
//! are streamed here.

use super::book::{SheetTab, Workbook, contains, damaged, locked, part};
use super::sheet::{Sheet, SheetCell, Writer};
use crate::input::{Result, limits};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// The elements that take a column, whether shown or covered by a merged cell.
const CELLS: [&str; 2] = ["table:table-cell", "table:covered-table-cell"];

/// The elements that stand for a space in a cell's text.
const SPACES: [&str; 3] = ["text:s", "text:p", "text:tab"];

pub struct Spreadsheet {
    content: Vec<u8>,
    sheets: Vec<SheetTab>,
    from_1904: bool,
}

/// A filled cell of a row.
struct FilledCell {
    column: usize,
    cell: SheetCell,
    /// How many rows it is merged over.
    rows: usize,
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let attribute = element.try_get_attribute(name).ok()??;
    let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
    Some(value.into_owned())
}

fn is_named(element: &BytesStart, names: &[&str]) -> bool {
    names.contains(&element.name().0)
}

fn times(element: &BytesStart, name: &str) -> usize {
    attribute(element, name)
        .and_then(|count| count.parse().ok())
        .unwrap_or(1)
}

fn reader(content: &[u8]) -> Reader<&[u8]> {
    let mut reader = Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    reader
}

/// The next event, which has to come before the end of the document.
fn next<'a>(reader: &mut Reader<&'a [u8]>) -> Result<Event<'a>> {
    match reader.read_event().map_err(damaged)? {
        Event::Eof => Err(damaged("it ends too soon")),
        event => Ok(event),
    }
}

impl Spreadsheet {
    /// Opens the archive `bytes`, whose `content` has been unpacked.
    pub fn open(bytes: &[u8], content: Vec<u8>) -> Result<Self> {
        let manifest = part(bytes, "META-INF/manifest.xml");
        if manifest.is_some_and(|manifest| contains(&manifest, b"encryption-data")) {
            return Err(locked());
        }
        let mut sheets = Vec::new();
        let mut from_1904 = false;
        let mut style = None;
        let mut hidden_styles = Vec::new();
        let mut events = reader(&content);
        loop {
            let element = match events.read_event().map_err(damaged)? {
                Event::Start(element) => element,
                Event::Eof => {
                    return Ok(Self {
                        sheets,
                        content,
                        from_1904,
                    });
                }
                _ => continue,
            };
            match element.name().0 {
                "table:null-date" => {
                    from_1904 = attribute(&element, "table:date-value")
                        .is_some_and(|date| date.starts_with("1904"));
                }
                "style:style" => style = attribute(&element, "style:name"),
                "style:table-properties"
                    if attribute(&element, "table:display").as_deref() == Some("false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let own_style = attribute(&element, "table:style-name");
                    let is_hidden = own_style.is_some_and(|own| hidden_styles.contains(&own));
                    sheets.push(SheetTab {
                        name: attribute(&element, "table:name").unwrap_or_default(),
                        is_shown: !is_hidden,
                    });
                }
                _ => {}
            }
        }
    }
}

impl Workbook for Spreadsheet {
    fn sheets(&self) -> Vec<SheetTab> {
        self.sheets.clone()
    }

    fn read(&mut self, name: &str) -> Result<Sheet> {
        let mut events = reader(&self.content);
        let is_wanted = |element: &BytesStart| {
            element.name().0 == "table:table"
                && attribute(element, "table:name").unwrap_or_default() == name
        };
        while !matches!(next(&mut events)?, Event::Start(element) if is_wanted(&element)) {}
        let mut writer = Writer::default();
        let mut row: usize = 0;
        loop {
            match next(&mut events)? {
                Event::Start(element) if element.name().0 == "table:table-row" => {
                    let end = row.saturating_add(times(&element, "table:number-rows-repeated"));
                    let cells = read_row(&mut events)?;
                    for row in (row..end).take_while(|_| !cells.is_empty()) {
                        for FilledCell { column, cell, rows } in &cells {
                            writer.push(row, *column, cell.clone(), *rows)?;
                        }
                    }
                    row = end;
                }
                Event::End(element) if element.name().0 == "table:table" => {
                    return Ok(Sheet {
                        from_1904: self.from_1904,
                        ..writer.finish()?
                    });
                }
                _ => {}
            }
        }
    }
}

fn read_row(events: &mut Reader<&[u8]>) -> Result<Vec<FilledCell>> {
    let mut cells = Vec::new();
    let mut column: usize = 0;
    let mut bytes: usize = 0;
    loop {
        match next(events)? {
            Event::Start(element) if is_named(&element, &CELLS) => {
                let end = column.saturating_add(times(&element, "table:number-columns-repeated"));
                let text = read_text(events, &element)?;
                let columns = column..end.min(limits::COLUMNS + 1);
                bytes = bytes.saturating_add(columns.len().saturating_mul(text.len()));
                if bytes > limits::LINE_BYTES {
                    return Err(damaged("a row is too long"));
                }
                let is_shown = element.name().0 == "table:table-cell";
                if is_shown && let Some(cell) = cell_of(&element, text) {
                    let rows = times(&element, "table:number-rows-spanned");
                    cells.extend(columns.map(|column| FilledCell {
                        column,
                        cell: cell.clone(),
                        rows,
                    }));
                }
                column = end;
            }
            Event::End(element) if element.name().0 == "table:table-row" => return Ok(cells),
            _ => {}
        }
    }
}

/// The text that a `cell` shows, without any comment on it or drawing over it.
fn read_text(events: &mut Reader<&[u8]>, cell: &BytesStart) -> Result<String> {
    let mut text = String::new();
    loop {
        match next(events)? {
            Event::Text(piece) => text.push_str(&piece.xml10_content()),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(character) => text.push(character),
                None => text.extend(resolve_predefined_entity(&entity.xml10_content())),
            },
            Event::Start(element)
                if element.name().0 == "office:annotation"
                    || element.name().0.starts_with("draw:") =>
            {
                events.read_to_end(element.name()).map_err(damaged)?;
            }
            Event::Start(element) if is_named(&element, &SPACES) => text.push(' '),
            Event::End(element) if element.name() == cell.name() => return Ok(text.trim().into()),
            _ => {}
        }
    }
}

fn cell_of(element: &BytesStart, text: String) -> Option<SheetCell> {
    if let Some(number) = attribute(element, "office:value").and_then(|value| value.parse().ok()) {
        return Some(SheetCell::Number(number));
    }
    let date = attribute(element, "office:date-value").filter(|date| date.len() < 40);
    let text = date.unwrap_or(text);
    (!text.is_empty()).then_some(SheetCell::Text(text))
}
