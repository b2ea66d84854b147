//! Excel and OpenDocument workbooks, turned into tab-separated text.

use crate::input::text::{listed, quoted};
use crate::input::{InputError, Notes, Result, limits, source};
use calamine::{Data, Reader, SheetVisible, Sheets};
use std::fmt::Write;
use std::io::{self, Cursor, Read};

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_EXCEL)
}

/// The sheet named `wanted`, or else the visible sheet with the most numbers and dates.
pub(super) fn sheet_as_text(bytes: &[u8], wanted: Option<&str>, notes: &mut Notes) -> Result<String> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes).map_err(|error| source::explain(&error))?;
    }
    // calamine indexes into damaged files unchecked.
    let read = std::panic::AssertUnwindSafe(|| choose_sheet(bytes, wanted, notes));
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(damaged("its contents are inconsistent")))
}

fn damaged(cause: impl std::fmt::Display) -> InputError {
    let cause = crate::input::text::clean(&cause.to_string());
    InputError::new(format!("this is no readable workbook ({cause}). Save it again, or unpack it if it is an archive"))
}

/// Unpacks every part without keeping it, because the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut room = limits::FILE_BYTES as u64;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink())?;
        room = room.checked_sub(size).ok_or(io::ErrorKind::FileTooLarge)?;
    }
    Ok(())
}

fn choose_sheet(bytes: &[u8], wanted: Option<&str>, notes: &mut Notes) -> Result<String> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let names = || listed(sheets.iter().map(|sheet| quoted(&sheet.name)), 12);
    if let Some(wanted) = wanted {
        let by_name = sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let sheet = by_name.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        let sheet = sheet.ok_or_else(|| {
            InputError::new(format!("there is no sheet {}. Give --sheet one of: {}", quoted(wanted), names()))
        })?;
        notes.info(format!("Sheet {}.", quoted(&sheet.name)));
        return Ok(read_sheet(&mut workbook, &sheet.name)?.text);
    }
    let mut tables = Vec::new();
    for sheet in sheets
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet)
    {
        tables.push((&sheet.name, read_sheet(&mut workbook, &sheet.name)?));
        tables.sort_by_key(|(_, sheet)| std::cmp::Reverse(sheet.figures));
        tables.truncate(2);
    }
    // A cover page or a sheet of notes has few figures. Two sheets of figures may be cases and deaths.
    if let [(_, first), (_, second)] = &tables[..]
        && second.figures >= 6
        && 10 * second.figures > first.figures
    {
        return Err(InputError::new(format!("several sheets hold figures. Give --sheet one of: {}", names())));
    }
    let (name, sheet) = tables.into_iter().next().ok_or_else(|| damaged("it has no visible sheet"))?;
    notes.info(if sheets.len() > 1 {
        format!("Sheet {} of {}; --sheet picks another.", quoted(name), names())
    } else {
        format!("Sheet {}.", quoted(name))
    });
    Ok(sheet.text)
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<SheetText> {
    let mut sheet = SheetText { text: "sep=\t".into(), ..SheetText::default() };
    if let Sheets::Xlsx(xlsx) = workbook {
        // Cell by cell: a single stray cell in a far corner would make the whole range enormous.
        let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            sheet.push(row as usize, column as usize, &cell.get_value().clone().into())?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            sheet.push(top as usize + row, left as usize + column, value)?;
        }
    }
    sheet.end_row();
    Ok(sheet)
}

/// A sheet being written out as text, cell by cell in reading order.
#[derive(Default)]
struct SheetText {
    text: String,
    row: usize,
    column: usize,
    /// The widest row so far.
    width: usize,
    /// How many cells start with a digit.
    figures: usize,
}

impl SheetText {
    /// Pads the row, since a sheet leaves out empty cells and a short row would look cut off.
    fn end_row(&mut self) {
        self.width = self.width.max(self.column);
        if !self.text.ends_with('\n') {
            self.text.extend(std::iter::repeat_n('\t', self.width - self.column));
        }
        self.text.push('\n');
        (self.row, self.column) = (self.row + 1, 0);
    }

    fn push(&mut self, row: usize, column: usize, value: &Data) -> Result<()> {
        if *value == Data::Empty {
            return Ok(());
        }
        if column >= limits::COLUMNS || row > 1 << 21 || self.text.len() > limits::FILE_BYTES {
            return Err(source::explain(&io::ErrorKind::FileTooLarge.into()));
        }
        while self.row < row {
            self.end_row();
        }
        self.text.extend(std::iter::repeat_n('\t', column.saturating_sub(self.column)));
        self.column = column;
        let start = self.text.len();
        // Writing to a string cannot fail.
        let _ = match value {
            Data::DateTime(serial) if let Some(moment) = serial.as_datetime() => write!(self.text, "{}", moment.date()),
            // A fourth decimal keeps 1.234 from being taken for a thousand.
            Data::Float(number) if number.fract() != 0.0 => write!(self.text, "{number}0000"),
            Data::String(text) if text.contains(['\t', '\n', '\r', '"']) => {
                write!(self.text, "\"{}\"", text.replace(['\t', '\n', '\r'], " ").replace('"', "\"\""))
            }
            other => write!(self.text, "{other}"),
        };
        self.figures +=
            usize::from(self.text[start..].starts_with(|c: char| c.is_ascii_digit()) && self.text.len() - start < 26);
        Ok(())
    }
}
