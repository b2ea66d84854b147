//! Getting a file's bytes, within the size limit.

pub use super::error::{describe, is_stdin};
use super::{InputError, Result, limits};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The least room that a read starts with, in bytes.
const LEAST_ROOM: usize = 1 << 16;

/// The bytes of `path`, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_into(path, Vec::new())
}

/// The same in a `buffer` that has served before, since fresh pages cost more than the reading.
pub fn read_into(path: &Path, buffer: Vec<u8>) -> Result<Vec<u8>> {
    let bytes = if is_stdin(path) {
        fill(buffer, io::stdin().lock(), 0)
    } else {
        File::open(path).and_then(|file| fill(buffer, &file, file.metadata()?.len()))
    };
    bytes.map_err(|error| explain(&error).in_file(path))
}

/// Reads to the end, failing with [`ErrorKind::FileTooLarge`] as soon as the limit is known to be
/// passed.
pub(super) fn read_capped(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    fill(Vec::new(), reader, expected)
}

fn fill(mut bytes: Vec<u8>, mut reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    bytes.clear();
    let mut room = usize::try_from(expected)
        .unwrap_or(usize::MAX)
        .max(LEAST_ROOM);
    while bytes.len().saturating_add(room) <= limits::FILE_BYTES && room > 0 {
        // Exact reservations: doubling would ask for twice the limit.
        bytes.try_reserve_exact(room + 1)?;
        let mut limited = reader.by_ref().take(room as u64 + 1);
        if limited.read_to_end(&mut bytes)? <= room {
            return Ok(bytes);
        }
        let left = limits::FILE_BYTES.saturating_sub(bytes.len());
        room = bytes.len().min(left);
    }
    Err(ErrorKind::FileTooLarge.into())
}

/// The last part of `path`, for a message.
pub fn file_name(path: &Path) -> String {
    describe(path.file_name().map_or(path, Path::new))
}

/// The cause of a failed read, and what to do about it.
pub fn explain(error: &io::Error) -> InputError {
    InputError::new(match error.kind() {
        ErrorKind::NotFound => "the file does not exist. Check its name and folder".into(),
        ErrorKind::PermissionDenied => {
            "permission to read the file is denied. Ask its owner for read access".into()
        }
        ErrorKind::IsADirectory => "this is a folder, not a file. Name a file inside it".into(),
        ErrorKind::FileTooLarge => format!(
            "the file is too large: past the limit of {} MB once unpacked. Keep only the regions \
             and columns you need",
            limits::FILE_BYTES >> 20
        ),
        _ => format!("the file cannot be read ({error}). Check that it was saved or copied whole"),
    })
}
