//! From a file's bytes to text, whatever it is packed or encoded in.

use super::encoding::to_text;
use super::gzip::{GZIP, unpack};
use super::options::TableOptions;
use super::workbook;
use crate::input::{Notes, Result, source};
use std::borrow::Cow;

/// Whether `bytes` are a compressed file or a workbook, in which line endings mean nothing.
pub fn is_container(bytes: &[u8]) -> bool {
    bytes.starts_with(GZIP) || workbook::is_workbook(bytes)
}

/// A file's text.
pub struct Decoded<'a> {
    /// For a workbook, one sheet with tabs between its columns.
    pub text: Cow<'a, str>,
    /// The names of a workbook's sheets.
    pub sheets: Vec<String>,
    /// Whether its serial numbers count from 1904.
    pub from_1904: bool,
}

/// Unpacks and decodes `bytes`.
pub fn decode<'a>(
    bytes: &'a [u8],
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Decoded<'a>> {
    let bytes = if bytes.starts_with(GZIP) {
        Cow::Owned(unpack(bytes).map_err(|e| source::explain(&e))?)
    } else {
        Cow::Borrowed(bytes)
    };
    if workbook::is_workbook(&bytes) {
        let sheet = workbook::read(&bytes, options.sheet.as_deref(), notes)?;
        return Ok(Decoded {
            text: Cow::Owned(sheet.text),
            sheets: sheet.all_names,
            from_1904: sheet.from_1904,
        });
    }
    Ok(Decoded {
        text: to_text(bytes, options.encoding, notes)?,
        sheets: Vec::new(),
        from_1904: false,
    })
}
