//! Telling the encoding of a text file, and decoding it.

use crate::input::{InputError, Notes, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// About this much of each line tells its encoding.
const TELLING_BYTES: usize = 4096;

/// This many of the lines that are not ASCII tell it.
const TELLING_LINES: usize = 2000;

/// Text is binary data if it has more than this many zeros in its first `BINARY_WINDOW` bytes.
const MOST_ZEROS: usize = 3;

const BINARY_WINDOW: usize = 4096;

pub fn to_text<'a>(
    bytes: Cow<'a, [u8]>,
    given: Option<&'static Encoding>,
    notes: &mut Notes,
) -> Result<Cow<'a, str>> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let stated = marked.or(given);
    let mut repair = |bytes: &[u8]| {
        if stated.is_some() {
            damaged_utf8(bytes, notes)
        } else {
            legacy(bytes, notes)
        }
    };
    let encoding = stated.or_else(|| unmarked_utf16(&bytes)).unwrap_or(UTF_8);
    let text = match bytes {
        bytes if encoding != UTF_8 => {
            let (text, ..) = encoding.decode(&bytes);
            notes.info(format!("Text encoding: {}.", encoding.name()));
            Cow::Owned(text.into_owned())
        }
        Cow::Borrowed(bytes) => str::from_utf8(bytes).map_or_else(|_| repair(bytes), Cow::Borrowed),
        Cow::Owned(bytes) => {
            String::from_utf8(bytes).map_or_else(|error| repair(error.as_bytes()), Cow::Owned)
        }
    };
    if is_binary(&text) {
        return Err(InputError::new(
            "this is binary data, not a table. Save it as CSV (UTF-8) or as a workbook",
        ));
    }
    if has_lone_returns(text.as_bytes()) {
        return Ok(Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")));
    }
    Ok(text)
}

fn is_binary(text: &str) -> bool {
    let opening = text.trim_end_matches('\0').bytes().take(BINARY_WINDOW);
    opening.filter(|byte| *byte == 0).count() > MOST_ZEROS
}

/// Whether some line of `text` ends in a carriage return alone.
fn has_lone_returns(text: &[u8]) -> bool {
    memchr::memchr_iter(b'\r', text).any(|at| text.get(at + 1) != Some(&b'\n'))
}

/// UTF-16 without a byte-order mark shows as a zero beside most characters of a table.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(2000)].chunks_exact(2);
    let is_mostly_zero = |side: usize| {
        let is_lone_zero = |pair: &&[u8]| pair[side] == 0 && pair[1 - side] != 0;
        2 * pairs.clone().filter(is_lone_zero).count() > pairs.len()
    };
    if is_mostly_zero(1) {
        return Some(UTF_16LE);
    }
    is_mostly_zero(0).then_some(UTF_16BE)
}

fn damaged_utf8(bytes: &[u8], notes: &mut Notes) -> Cow<'static, str> {
    notes.warn("The text is UTF-8 with some damaged characters; check the names of regions.");
    Cow::Owned(String::from_utf8_lossy(bytes).into_owned())
}

/// Decodes text that is not UTF-8, by the code page that its unusual lines suggest.
fn legacy(bytes: &[u8], notes: &mut Notes) -> Cow<'static, str> {
    let lines = || bytes.split(|byte| *byte == b'\n');
    let unusual = || lines().filter(|line| !line.is_ascii()).take(TELLING_LINES);
    let valid = unusual().filter(|line| str::from_utf8(line).is_ok());
    if 2 * valid.count() > unusual().count() {
        return damaged_utf8(bytes, notes);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in unusual() {
        // No encoding has a control character, a space or a comma within another character, so
        // those are safe to cut at.
        let mut beyond = line.iter().skip(TELLING_BYTES);
        let cut = beyond.position(|byte| *byte <= b',');
        let end = cut.map_or(line.len(), |at| TELLING_BYTES + at);
        detector.feed(&line[..end], false);
        detector.feed(b"\n", false);
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    let (text, _, damaged) = guess.decode(bytes);
    let (encoding, text) = if damaged {
        (WINDOWS_1252, WINDOWS_1252.decode(bytes).0)
    } else {
        (guess, text)
    };
    notes.warn(format!(
        "The text is not UTF-8 and was read as {}. If names look wrong, give --encoding.",
        encoding.name()
    ));
    Cow::Owned(text.into_owned())
}
