//! Getting a file's bytes, within the size limit.

pub use super::error::{describe, is_stdin};
use super::{InputError, Result, limits};
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::Path;

/// The least room that a read starts with, in bytes.
const LEAST_ROOM: usize = 1 << 16;

/// A large file is read in stretches of this many bytes, several at once.
const STRETCH_BYTES: usize = 1 << 20;

/// The bytes of `path`, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_into(path, Vec::new())
}

/// The same in a `buffer` that has served before, since fresh pages cost more than the reading.
pub fn read_into(path: &Path, buffer: Vec<u8>) -> Result<Vec<u8>> {
    let bytes = if is_stdin(path) {
        read_capped(io::stdin().lock(), 0)
    } else {
        File::open(path).and_then(|file| read_file(buffer, &file))
    };
    bytes.map_err(|error| explain(&error).in_file(path))
}

/// Reads to the end, failing with [`ErrorKind::FileTooLarge`] as soon as the limit is known to be
/// passed.
pub(super) fn read_capped(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    fill(Vec::new(), reader, expected)
}

/// Reads `file` from its start into `bytes`, whatever those were.
fn read_file(mut bytes: Vec<u8>, mut file: &File) -> io::Result<Vec<u8>> {
    let length = file.metadata()?.len();
    // A file that shrinks meanwhile is read again, as one without a length is.
    let is_large = (2 * STRETCH_BYTES as u64..limits::FILE_BYTES as u64).contains(&length);
    if is_large && read_stretches(&mut bytes, file, length as usize).is_ok() {
        file.seek(SeekFrom::Start(length))?;
        return fill(bytes, file, 0);
    }
    bytes.clear();
    fill(bytes, file, length)
}

/// Makes `bytes` the first `length` of `file`. Fresh pages cost more than the reading, so all
/// threads take part in both.
fn read_stretches(bytes: &mut Vec<u8>, file: &File, length: usize) -> io::Result<()> {
    bytes.truncate(length);
    let missing = length - bytes.len();
    bytes.try_reserve_exact(missing + LEAST_ROOM + 1)?;
    bytes.par_extend(rayon::iter::repeat_n(0, missing));
    let stretches = bytes.par_chunks_mut(STRETCH_BYTES).enumerate();
    stretches.try_for_each(|(at, stretch)| file.read_exact_at(stretch, (at * STRETCH_BYTES) as u64))
}

/// Adds to `bytes` what `reader` still has, which is `expected` to be so much.
fn fill(mut bytes: Vec<u8>, mut reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut room = usize::try_from(expected)
        .unwrap_or(usize::MAX)
        .max(LEAST_ROOM.min(limits::FILE_BYTES - bytes.len()));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_file_is_read_whole_whatever_the_buffer_held() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let length = 3 * STRETCH_BYTES + 17;
        let contents: Vec<u8> = (0..length).map(|at| (at % 251) as u8).collect();
        std::fs::write(&file, &contents).unwrap();
        for held in [0, 5, length, length + 5] {
            assert!(read_into(file.path(), vec![7; held]).unwrap() == contents);
        }
        std::fs::write(&file, b"short").unwrap();
        assert_eq!(read_into(file.path(), contents).unwrap(), b"short");
    }
}
