//! Excel and OpenDocument workbooks, turned into tab-separated text with the same line numbers.

mod excel;
mod open_document;
mod sheet;

pub use sheet::Sheet;

use crate::input::{InputError, Notes, Result, limits, source};
use crate::text::{clean, listed, quoted};
use std::io::{self, Cursor, Read};

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

/// A second sheet is a table too if it has this many figures, and a tenth as many as the first.
const FEWEST_FIGURES: usize = 6;

/// A workbook of either kind.
trait Workbook {
    /// Each sheet's name, and whether it is a worksheet that is not hidden.
    fn sheets(&self) -> Vec<(String, bool)>;

    fn read(&mut self, name: &str) -> Result<Sheet>;
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_EXCEL)
}

/// The sheet named `wanted`, or else the visible sheet with the most numbers and dates.
pub fn read(bytes: &[u8], wanted: Option<&str>, notes: &mut Notes) -> Result<Sheet> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes).map_err(|error| source::explain(&error))?;
    }
    let choose = || {
        let mut workbook = open(bytes)?;
        let mut sheet = match wanted {
            Some(wanted) => named_sheet(&mut *workbook, wanted, notes)?,
            None => fullest_sheet(&mut *workbook, notes)?,
        };
        sheet.all_names = workbook
            .sheets()
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        Ok(sheet)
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

fn damaged(cause: impl std::fmt::Display) -> InputError {
    let cause = clean(&cause.to_string());
    InputError::new(format!(
        "this is no readable workbook ({cause}). Save it again, or unpack it if it is an archive"
    ))
}

fn locked() -> InputError {
    InputError::new("the workbook is protected by a password. Open it, and save a copy without one")
}

/// The part of the archive `bytes` that has this `name`.
fn part(bytes: &[u8], name: &str) -> Option<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut contents = Vec::new();
    archive
        .by_name(name)
        .ok()?
        .take(limits::FILE_BYTES as u64)
        .read_to_end(&mut contents)
        .ok()?;
    Some(contents)
}

fn contains(bytes: &[u8], wanted: &[u8]) -> bool {
    memchr::memmem::find(bytes, wanted).is_some()
}

/// Unpacks every part without keeping it, because the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut room = limits::FILE_BYTES as u64;
    for index in 0..archive.len() {
        let size = io::copy(
            &mut archive.by_index(index)?.take(room + 1),
            &mut io::sink(),
        )?;
        room = room.checked_sub(size).ok_or(io::ErrorKind::FileTooLarge)?;
    }
    Ok(())
}

fn names(sheets: &[(String, bool)]) -> String {
    listed(sheets.iter().map(|(name, _)| quoted(name)), 12)
}

fn named_sheet(workbook: &mut dyn Workbook, wanted: &str, notes: &mut Notes) -> Result<Sheet> {
    let sheets = workbook.sheets();
    let by_name = sheets
        .iter()
        .find(|(name, _)| clean(name).to_lowercase() == clean(wanted).to_lowercase());
    let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let Some((name, _)) = by_name.or_else(by_number) else {
        let message = format!(
            "there is no sheet {}. Give --sheet one of: {}",
            quoted(wanted),
            names(&sheets)
        );
        return Err(InputError::new(message));
    };
    notes.info(format!("Sheet {}.", quoted(name)));
    workbook.read(name)
}

fn fullest_sheet(workbook: &mut dyn Workbook, notes: &mut Notes) -> Result<Sheet> {
    let sheets = workbook.sheets();
    let mut tables = Vec::new();
    for (name, _) in sheets.iter().filter(|(_, is_shown)| *is_shown) {
        tables.push((name, workbook.read(name)?));
        tables.sort_by_key(|(_, sheet)| std::cmp::Reverse(sheet.figures));
        tables.truncate(2);
    }
    // A cover page or a sheet of notes has few figures. Two sheets of figures may be cases and deaths.
    if let [(name, first), (_, second)] = &tables[..]
        && second.figures >= FEWEST_FIGURES
        && 10 * second.figures > first.figures
    {
        let message = format!(
            "several sheets hold figures. Give --sheet one of: {}",
            names(&sheets)
        );
        return Err(InputError::new(message)
            .answered_by([crate::input::choice::Choice::Sheet(clean(name))]));
    }
    let (name, sheet) = tables
        .into_iter()
        .next()
        .ok_or_else(|| damaged("it has no visible sheet"))?;
    let others = if sheets.len() > 1 {
        format!(" of {}; --sheet picks another", names(&sheets))
    } else {
        String::new()
    };
    notes.info(format!("Sheet {}{others}.", quoted(name)));
    Ok(sheet)
}
