//! A workbook's sheets as one table, with each row's sheet in a column of its own.

use super::grid::Grid;
use super::header::{self, Header};
use super::records::Records;
use super::workbook::{Sheet, SheetCell};
use crate::input::{InputError, Notes, Result};
use crate::text::{counted, listed, quoted};

/// The name of that column.
const COLUMN: &str = "sheet";

/// The `sheets` that have the same columns as the fullest, as tab-separated text.
pub fn stack(
    sheets: &[(String, Sheet)],
    header_row: Option<usize>,
    notes: &mut Notes,
) -> Result<String> {
    let header_of = |sheet: &Sheet| match header_row {
        Some(line) => header::on_line(&sheet.text, b'\t', line),
        None => header::find(&sheet.text, b'\t'),
    };
    let fullest = sheets.iter().max_by_key(|(_, sheet)| sheet.figures);
    let Some(names) = fullest.and_then(|(_, sheet)| header_of(sheet)?.names) else {
        return Err(InputError::new(
            "the sheets have no header. Give --header-row",
        ));
    };
    let mut grid = Grid::default();
    let mut others = Vec::new();
    for (name, sheet) in sheets {
        match header_of(sheet) {
            Some(Header {
                names: Some(own),
                span,
                ..
            }) if are_alike(&own, &names) => {
                write(name, &own, &sheet.text[span.end..], &mut grid)?;
            }
            _ => others.push(quoted(name)),
        }
    }
    let stacked = counted(sheets.len() - others.len(), "sheet");
    notes.info(format!(
        "Read {stacked} as one table, with their names in the column \"{COLUMN}\"."
    ));
    if !others.is_empty() {
        notes.warn(format!(
            "Left out the sheets with other columns: {}.",
            listed(others, 6)
        ));
    }
    Ok(grid.finish())
}

/// Whether most of the `names` of the fullest sheet are among another's `own`.
fn are_alike(own: &[String], names: &[String]) -> bool {
    let own: foldhash::HashSet<&String> = own.iter().collect();
    2 * names.iter().filter(|name| own.contains(name)).count() > names.len()
}

fn write(sheet: &str, names: &[String], body: &str, grid: &mut Grid) -> Result<()> {
    let mut records = Records::new(body, b'\t');
    while let Some((record, _)) = records.next() {
        let cells = record.cells();
        if cells.iter().all(String::is_empty) {
            continue;
        }
        grid.set(COLUMN, Some(SheetCell::Text(sheet.into())))?;
        for (position, (name, cell)) in names.iter().zip(cells).enumerate() {
            let unnamed = name.is_empty().then(|| format!("column {}", position + 1));
            grid.set(
                unnamed.as_ref().unwrap_or(name),
                Some(SheetCell::Text(cell)),
            )?;
        }
        grid.end_record()?;
    }
    Ok(())
}
