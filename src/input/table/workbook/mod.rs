//! Excel and OpenDocument workbooks, turned into tab-separated text with the same line numbers.
//!
//! | File | Job |
//! |---|---|
//! | `sheet` | Writes one sheet's cells as text |
//! | `book` | What any workbook offers |
//! | `excel`, `open_document` | Read each kind |

mod book;
mod excel;
mod open_document;
mod sheet;

pub use sheet::{Sheet, SheetCell};

use super::archive::ZIP;
use crate::input::choice::{Choice, EVERY_SHEET};
use crate::input::{InputError, Notes, Result, limits, source};
use crate::text::{clean, listed, quoted};
use book::{OLD_EXCEL, SheetTab, Workbook, damaged, part};
use std::io::{self, Cursor, Read};

/// A second sheet is a table too if it has this many figures, and a tenth as many as the first.
const FEWEST_FIGURES: usize = 6;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_EXCEL)
}

/// The sheets that were read, with their names, and the names of all that their workbook has.
pub struct Sheets {
    pub read: Vec<(String, Sheet)>,
    pub all_names: Vec<String>,
}

/// The sheets that are `wanted`, or else the visible sheet with the most numbers and dates.
pub fn read(bytes: &[u8], wanted: Option<&str>, notes: &mut Notes) -> Result<Sheets> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes).map_err(|error| source::explain(&error))?;
    }
    let choose = || {
        let mut workbook = open(bytes)?;
        let read = match wanted {
            Some(EVERY_SHEET) => shown_sheets(&mut *workbook)?,
            Some(wanted) => vec![named_sheet(&mut *workbook, wanted, notes)?],
            None => vec![fullest_sheet(&mut *workbook, notes)?],
        };
        let all_names = workbook.sheets().into_iter().map(|tab| tab.name).collect();
        Ok(Sheets { read, all_names })
    };
    // calamine indexes into damaged files unchecked.
    let chosen = std::panic::catch_unwind(std::panic::AssertUnwindSafe(choose));
    chosen.unwrap_or_else(|_| Err(damaged("its contents are inconsistent")))
}

fn open(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>> {
    Ok(match part(bytes, "content.xml") {
        Some(content) => Box::new(open_document::Spreadsheet::open(bytes, content)?),
        None => Box::new(excel::Book::open(bytes)?),
    })
}

/// Unpacks every part without keeping it, because the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut room = limits::FILE_BYTES as u64;
    for index in 0..archive.len() {
        let mut capped = archive.by_index(index)?.take(room + 1);
        let size = io::copy(&mut capped, &mut io::sink())?;
        room = room.checked_sub(size).ok_or(io::ErrorKind::FileTooLarge)?;
    }
    Ok(())
}

fn names(sheets: &[SheetTab]) -> String {
    listed(sheets.iter().map(|tab| quoted(&tab.name)), 12)
}

/// The visible sheets that have figures.
fn shown_sheets(workbook: &mut dyn Workbook) -> Result<Vec<(String, Sheet)>> {
    let mut read = Vec::new();
    let mut bytes = 0;
    for SheetTab { name, .. } in workbook.sheets().into_iter().filter(|tab| tab.is_shown) {
        let sheet = workbook.read(&name)?;
        bytes += sheet.text.len();
        if bytes > limits::FILE_BYTES {
            return Err(source::explain(&io::ErrorKind::FileTooLarge.into()));
        }
        if sheet.figures > 0 {
            read.push((name, sheet));
        }
    }
    Ok(read)
}

fn named_sheet(
    workbook: &mut dyn Workbook,
    wanted: &str,
    notes: &mut Notes,
) -> Result<(String, Sheet)> {
    let sheets = workbook.sheets();
    let plain = |name: &str| clean(name).to_lowercase();
    let by_name = sheets.iter().find(|tab| plain(&tab.name) == plain(wanted));
    let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let Some(SheetTab { name, .. }) = by_name.or_else(by_number) else {
        let message = format!(
            "there is no sheet {}. Give --sheet one of: {}",
            quoted(wanted),
            names(&sheets)
        );
        return Err(InputError::new(message));
    };
    notes.info(format!("Sheet {}.", quoted(name)));
    Ok((name.clone(), workbook.read(name)?))
}

fn fullest_sheet(workbook: &mut dyn Workbook, notes: &mut Notes) -> Result<(String, Sheet)> {
    let sheets = workbook.sheets();
    let mut tables = Vec::new();
    for SheetTab { name, .. } in sheets.iter().filter(|tab| tab.is_shown) {
        tables.push((name, workbook.read(name)?));
        tables.sort_by_key(|(_, sheet)| std::cmp::Reverse(sheet.figures));
        tables.truncate(2);
    }
    // A cover page or a sheet of notes has few figures. Two sheets of figures may be cases and
    // deaths.
    if let [(name, first), (other, second)] = &tables[..]
        && second.figures >= FEWEST_FIGURES
        && 10 * second.figures > first.figures
    {
        let message = format!(
            "several sheets hold figures. Give --sheet one of: {}; or '*' if each is a region",
            names(&sheets)
        );
        let likeliest = [EVERY_SHEET, name, other].map(|name| Choice::Sheet(clean(name)));
        return Err(InputError::new(message).answered_by(likeliest));
    }
    let Some((name, sheet)) = tables.into_iter().next() else {
        return Err(damaged("it has no visible sheet"));
    };
    let others = if sheets.len() > 1 {
        format!(" of {}; --sheet picks another", names(&sheets))
    } else {
        String::new()
    };
    notes.info(format!("Sheet {}{others}.", quoted(name)));
    Ok((name.clone(), sheet))
}
