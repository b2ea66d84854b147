//! What the readers of both kinds of workbook share.

use super::sheet::Sheet;
use crate::input::{InputError, Result, limits};
use crate::text::clean;
use std::io::{Cursor, Read};

pub const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

/// A workbook of either kind.
pub trait Workbook {
    /// Its sheets, in order.
    fn sheets(&self) -> Vec<SheetTab>;

    fn read(&mut self, name: &str) -> Result<Sheet>;
}

/// A sheet, as its workbook lists it.
#[derive(Clone)]
pub struct SheetTab {
    pub name: String,
    /// Whether it is a worksheet that is not hidden.
    pub is_shown: bool,
}

pub fn damaged(cause: impl std::fmt::Display) -> InputError {
    let cause = clean(&cause.to_string());
    InputError::new(format!(
        "this is no readable workbook ({cause}). Save it again"
    ))
}

pub fn locked() -> InputError {
    InputError::new("the workbook is protected by a password. Open it, and save a copy without one")
}

/// The part of the archive `bytes` that has this `name`.
pub fn part(bytes: &[u8], name: &str) -> Option<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut contents = Vec::new();
    let file = archive.by_name(name).ok()?;
    let mut capped = file.take(limits::FILE_BYTES as u64);
    capped.read_to_end(&mut contents).ok()?;
    Some(contents)
}

pub fn contains(bytes: &[u8], wanted: &[u8]) -> bool {
    memchr::memmem::find(bytes, wanted).is_some()
}
