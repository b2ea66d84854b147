//! From a file's bytes to text, whatever it is packed or encoded in.

use super::encoding::to_text;
use super::gzip::{GZIP, unpack};
use super::options::TableOptions;
use super::{archive, json, parquet, stack, workbook};
use crate::input::choice::EVERY_SHEET;
use crate::input::{Notes, Result, source};
use std::borrow::Cow;

/// Whether `bytes` are anything but delimited text, so that line endings mean nothing.
pub fn is_container(bytes: &[u8]) -> bool {
    bytes.starts_with(GZIP)
        || workbook::is_workbook(bytes)
        || bytes.starts_with(parquet::MAGIC)
        || json::is_whole(bytes)
}

/// How far a file's text still has to be looked into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TextLayout {
    /// Its delimiter and its header have to be found.
    Text,
    /// Tabs part its columns.
    Sheet,
    /// The same, and its first line names them.
    Records,
}

/// A file's text.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub layout: TextLayout,
    /// The names of a workbook's sheets, or of an archive's tables.
    pub sheets: Vec<String>,
    /// Whether its serial numbers count from 1904.
    pub from_1904: bool,
}

impl<'a> Decoded<'a> {
    fn new(text: impl Into<Cow<'a, str>>, layout: TextLayout) -> Self {
        Self {
            text: text.into(),
            layout,
            sheets: Vec::new(),
            from_1904: false,
        }
    }
}

/// Unpacks and decodes `bytes`.
pub fn decode<'a>(
    bytes: &'a [u8],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Decoded<'a>> {
    let Some(archive) = archive::open(bytes)? else {
        return decode_one(Cow::Borrowed(bytes), options, notes);
    };
    let sheets = archive.tables();
    // Where there is just one, the sheet is that of the workbook inside.
    let wanted = options.sheet.as_deref().filter(|_| sheets.len() > 1);
    let within = TableOptions {
        sheet: options.sheet.clone().filter(|_| wanted.is_none()),
        ..options.clone()
    };
    let decoded = decode_one(Cow::Owned(archive.read(wanted, notes)?), &within, notes)?;
    Ok(if sheets.len() > 1 {
        Decoded { sheets, ..decoded }
    } else {
        decoded
    })
}

/// The same for `bytes` that are no archive of files.
fn decode_one<'a>(
    mut bytes: Cow<'a, [u8]>,
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Decoded<'a>> {
    if bytes.starts_with(GZIP) {
        bytes = Cow::Owned(unpack(&bytes).map_err(|error| source::explain(&error))?);
    }
    if workbook::is_workbook(&bytes) {
        return from_workbook(&bytes, options, notes);
    }
    if bytes.starts_with(parquet::MAGIC) {
        return Ok(Decoded::new(
            parquet::to_table(bytes.into_owned())?,
            TextLayout::Records,
        ));
    }
    let text = to_text(bytes, options.encoding, notes)?;
    if json::opens(text.as_bytes()) {
        return Ok(Decoded::new(
            json::to_table(&text, notes)?,
            TextLayout::Records,
        ));
    }
    Ok(Decoded::new(text, TextLayout::Text))
}

fn from_workbook(
    bytes: &[u8],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Decoded<'static>> {
    let wanted = options.sheet.as_deref();
    let workbook::Sheets {
        mut read,
        all_names,
    } = workbook::read(bytes, wanted, notes)?;
    let from_1904 = read.iter().any(|(_, sheet)| sheet.from_1904);
    let decoded = if wanted == Some(EVERY_SHEET) {
        Decoded::new(
            stack::stack(&read, options.header_row, notes)?,
            TextLayout::Records,
        )
    } else {
        Decoded::new(
            read.pop().map(|(_, sheet)| sheet.text).unwrap_or_default(),
            TextLayout::Sheet,
        )
    };
    Ok(Decoded {
        sheets: all_names,
        from_1904,
        ..decoded
    })
}

/// Whether `bytes` end as a finished line does: in a line ending, the same in UTF-16, or DOS's
/// end-of-file mark.
pub fn is_terminated(bytes: &[u8]) -> bool {
    const ENDINGS: [&[u8]; 5] = [b"\n", b"\r", b"\n\0", b"\r\0", b"\x1a"];
    ENDINGS.iter().any(|ending| bytes.ends_with(ending))
}

/// Whether `bytes` are text whose last line has no ending.
pub fn ends_in_mid_line(bytes: &[u8]) -> bool {
    !is_container(bytes) && !is_terminated(bytes)
}
