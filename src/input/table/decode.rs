//! From a file's bytes to text, whatever it is packed or encoded in.

use super::{TableOptions, workbook};
use crate::input::{InputError, Notes, Result, limits, source};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;
use std::borrow::Cow;
use std::io::{self, Read};

/// About this much of each line tells its encoding.
const TELLING_BYTES: usize = 4096;

const GZIP: &[u8] = b"\x1f\x8b";

/// Whether `bytes` are a compressed file or a workbook, in which line endings mean nothing.
pub fn is_container(bytes: &[u8]) -> bool {
    bytes.starts_with(GZIP) || workbook::is_workbook(bytes)
}

/// What `bytes` hold if they are a whole gzip file, and otherwise themselves.
pub fn unpacked(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.starts_with(GZIP) {
        unpack(&bytes).unwrap_or(bytes)
    } else {
        bytes
    }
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

fn to_text<'a>(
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
    let text = match (
        stated.or_else(|| unmarked_utf16(&bytes)).unwrap_or(UTF_8),
        bytes,
    ) {
        (encoding, bytes) if encoding != UTF_8 => {
            let text = encoding.decode(&bytes).0.into_owned();
            notes.info(format!("Text encoding: {}.", encoding.name()));
            Cow::Owned(text)
        }
        (_, Cow::Borrowed(bytes)) => {
            str::from_utf8(bytes).map_or_else(|_| repair(bytes), Cow::Borrowed)
        }
        (_, Cow::Owned(bytes)) => {
            String::from_utf8(bytes).map_or_else(|error| repair(error.as_bytes()), Cow::Owned)
        }
    };
    if text
        .trim_end_matches('\0')
        .bytes()
        .take(4096)
        .filter(|byte| *byte == 0)
        .count()
        > 3
    {
        return Err(InputError::new(
            "this is binary data, not a table. Save it as CSV (UTF-8) or as a workbook",
        ));
    }
    let has_lone_returns = memchr::memchr_iter(b'\r', text.as_bytes())
        .any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'));
    Ok(if has_lone_returns {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    })
}

/// The members of a gzip file, one after the other. Tapes and some transfers pad the last with zeros.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl<'a> Members<'a> {
    fn of(bytes: &'a [u8]) -> Self {
        Self(GzDecoder::new(bytes))
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            if count > 0
                || buffer.is_empty()
                || rest
                    .iter()
                    .all(|byte| *byte == 0 || byte.is_ascii_whitespace())
            {
                return Ok(count);
            }
            *self = Self::of(rest);
        }
    }
}

fn unpack(bytes: &[u8]) -> io::Result<Vec<u8>> {
    // Real tables pack about tenfold. Anything that unpacks much further is measured before it is given memory.
    let modest = (40 * bytes.len()).clamp(1 << 20, 64 << 20) as u64;
    let mut text = Vec::new();
    let mut decoder = Members::of(bytes);
    if decoder.by_ref().take(modest).read_to_end(&mut text)? < modest as usize {
        return Ok(text);
    }
    drop(text);
    let rest = io::copy(
        &mut decoder.take(limits::FILE_BYTES as u64),
        &mut io::sink(),
    )?;
    source::read_capped(Members::of(bytes), modest + rest)
}

/// UTF-16 without a byte-order mark shows as a zero beside most characters of a table.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(2000)].chunks_exact(2);
    let mostly = |side: usize| {
        2 * pairs
            .clone()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0)
            .count()
            > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| mostly(*side))
        .map(|(_, encoding)| encoding)
}

fn damaged_utf8(bytes: &[u8], notes: &mut Notes) -> Cow<'static, str> {
    notes.warn("The text is UTF-8 with some damaged characters; check the names of regions.");
    Cow::Owned(String::from_utf8_lossy(bytes).into_owned())
}

/// Decodes text that is not UTF-8, by the code page that its unusual lines suggest.
fn legacy(bytes: &[u8], notes: &mut Notes) -> Cow<'static, str> {
    let unusual = || {
        bytes
            .split(|byte| *byte == b'\n')
            .filter(|line| !line.is_ascii())
            .take(2000)
    };
    let valid = unusual()
        .filter(|line| str::from_utf8(line).is_ok())
        .count();
    if 2 * valid > unusual().count() {
        return damaged_utf8(bytes, notes);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in unusual() {
        // No encoding has a control character, a space or a comma within another character, so those are safe to cut at.
        let cut = line
            .iter()
            .skip(TELLING_BYTES)
            .position(|byte| *byte <= b',');
        detector.feed(
            &line[..cut.map_or(line.len(), |at| TELLING_BYTES + at)],
            false,
        );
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
