//! Unpacking gzip files, within the size limit.

use crate::input::{limits, source};
use flate2::bufread::GzDecoder;
use std::io::{self, Read};

pub const GZIP: &[u8] = b"\x1f\x8b";

/// What `bytes` hold if they are a whole gzip file, and otherwise themselves.
pub fn unpacked(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.starts_with(GZIP) {
        unpack(&bytes).unwrap_or(bytes)
    } else {
        bytes
    }
}

pub fn unpack(bytes: &[u8]) -> io::Result<Vec<u8>> {
    // Real tables pack about tenfold. Anything that unpacks much further is measured before it is
    // given memory.
    let modest = (40 * bytes.len()).clamp(1 << 20, 64 << 20) as u64;
    let mut text = Vec::new();
    let mut decoder = Members::new(bytes);
    if decoder.by_ref().take(modest).read_to_end(&mut text)? < modest as usize {
        return Ok(text);
    }
    drop(text);
    let mut capped = decoder.take(limits::FILE_BYTES as u64);
    let rest = io::copy(&mut capped, &mut io::sink())?;
    source::read_capped(Members::new(bytes), modest + rest)
}

/// The members of a gzip file, one after the other. Tapes and some transfers pad the last with
/// zeros.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl<'a> Members<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self(GzDecoder::new(bytes))
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            let is_padding = |byte: &u8| *byte == 0 || byte.is_ascii_whitespace();
            if count > 0 || buffer.is_empty() || rest.iter().all(is_padding) {
                return Ok(count);
            }
            *self = Self::new(rest);
        }
    }
}
