//! Excel's three formats, through calamine. They are read cell by cell wherever it can, since a
//! single stray cell in a far corner would make the whole range enormous.

use super::book::{OLD_EXCEL, SheetTab, Workbook, contains, damaged, locked, part};
use super::sheet::{Sheet, SheetCell, Writer};
use crate::input::Result;
use crate::input::cells::numbers::UNCALCULATED;
use calamine::{
    Data, Dimensions, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, Xlsb, Xlsx,
};
use foldhash::HashMap;
use std::io::Cursor;

type Bytes<'a> = Cursor<&'a [u8]>;

pub struct Book<'a> {
    sheets: Sheets<Bytes<'a>>,
    /// Whether it was written by a program that leaves its formulas for Excel to calculate.
    awaits_calculation: bool,
}

impl<'a> Book<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let source = Cursor::new(bytes);
        let sheets = if bytes.starts_with(OLD_EXCEL) {
            Sheets::Xls(open_old(bytes)?)
        } else if part(bytes, "xl/workbook.bin").is_some() {
            Sheets::Xlsb(Xlsb::new(source).map_err(damaged)?)
        } else {
            Sheets::Xlsx(Xlsx::new(source).map_err(damaged)?)
        };
        let awaits_calculation =
            part(bytes, "xl/workbook.xml").is_some_and(|book| contains(&book, b"fullCalcOnLoad"));
        Ok(Self {
            sheets,
            awaits_calculation,
        })
    }

    /// How many rows each merged range has, by its first cell.
    fn merged_rows(&mut self, name: &str) -> HashMap<(u32, u32), usize> {
        let ranges = match &mut self.sheets {
            Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
            Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
            _ => Vec::new(),
        };
        let rows = |range: Dimensions| {
            let (top, _) = range.start;
            let (bottom, _) = range.end;
            (range.start, bottom.saturating_sub(top) as usize + 1)
        };
        ranges.into_iter().map(rows).collect()
    }
}

fn open_old(bytes: &[u8]) -> Result<Xls<Bytes<'_>>> {
    // A newer workbook that has a password is wrapped in the old format, under this name.
    let wrapper = "EncryptedPackage".encode_utf16();
    let wrapper: Vec<u8> = wrapper.flat_map(u16::to_le_bytes).collect();
    match Xls::new(Cursor::new(bytes)) {
        Ok(book) => Ok(book),
        Err(XlsError::Password) => Err(locked()),
        Err(_) if contains(bytes, &wrapper) => Err(locked()),
        Err(error) => Err(damaged(error)),
    }
}

impl Workbook for Book<'_> {
    fn sheets(&self) -> Vec<SheetTab> {
        let describe = |sheet: &calamine::Sheet| SheetTab {
            name: sheet.name.clone(),
            is_shown: sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet,
        };
        self.sheets.sheets_metadata().iter().map(describe).collect()
    }

    fn read(&mut self, name: &str) -> Result<Sheet> {
        let merged = self.merged_rows(name);
        let mut writer = Writer::default();
        let mut push = |(row, column): (u32, u32), value: Data| {
            let Some(cell) = cell_of(value) else {
                return Ok(());
            };
            let rows = merged.get(&(row, column)).copied().unwrap_or(1);
            writer.push(row as usize, column as usize, cell, rows)
        };
        let from_1904 = match &mut self.sheets {
            Sheets::Xlsx(book) => {
                let zeros_are_placeholders = self.awaits_calculation && !has_a_result(book, name)?;
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    let is_uncalculated = cell.formula.is_some() && zeros_are_placeholders;
                    let value = if is_uncalculated {
                        Data::String(UNCALCULATED.into())
                    } else {
                        Data::from(cell.value)
                    };
                    push(cell.pos, value)?;
                }
                drop(cells);
                book.has_1904_epoch()
            }
            Sheets::Xlsb(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    push(cell.get_position(), cell.get_value().clone().into())?;
                }
                drop(cells);
                book.has_1904_epoch()
            }
            other => {
                let range = other.worksheet_range(name).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    push((top + row as u32, left + column as u32), value.clone())?;
                }
                matches!(other, Sheets::Xls(book) if book.has_1904_epoch())
            }
        };
        Ok(Sheet {
            from_1904,
            ..writer.finish()?
        })
    }
}

/// Whether any formula of the sheet has a result other than nothing or zero.
fn has_a_result(book: &mut Xlsx<Bytes>, name: &str) -> Result<bool> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some()
            && cell_of(cell.value.into()).is_some_and(|result| result != SheetCell::Number(0.0))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn cell_of(value: Data) -> Option<SheetCell> {
    Some(match value {
        Data::Empty => return None,
        Data::String(text) if text.is_empty() => return None,
        Data::Float(number) => SheetCell::Number(number),
        Data::Int(number) => SheetCell::Number(number as f64),
        Data::DateTime(serial) if let Some(moment) = serial.as_datetime() => {
            SheetCell::Text(moment.date().to_string())
        }
        other => SheetCell::Text(other.to_string()),
    })
}
