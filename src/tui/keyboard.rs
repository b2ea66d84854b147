//! The terminal's input: keys, pasted text, and the answers to the dashboard's own questions.
//!
//! An answer comes among the keys, at once, late or never. It is picked out wherever it turns up,
//! so that it neither holds the dashboard up nor runs as keys.

use crate::analysis::panics::catch_panic;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::time::Duration;
use termina::escape::csi::{Csi, Cursor};
use termina::escape::osc::{ColorOrQuery, Osc};
use termina::event::{KeyEvent, KeyEventKind};
use termina::style::RgbColor;
use termina::{Event, Parser};

/// It ends in a string terminator, since a terminal that does not know it might ring a bell.
pub const ASK_BACKGROUND: &str = "\x1b]11;?\x1b\\";

/// Every terminal since the VT100 answers this, once it has drawn all that came before.
pub const ASK_CURSOR: &str = "\x1b[6n";

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;

/// How the answer about the background begins, after its escape.
const BACKGROUND_OPENING: &[u8] = b"]11;";

/// An escape is the Esc key if nothing follows it within this time.
const ESCAPE_TIME: Duration = Duration::from_millis(10);

/// A control string that pauses for this long is given up.
const STRING_TIME: Duration = Duration::from_secs(2);

/// One thing from the terminal.
#[derive(Debug, PartialEq)]
pub enum TerminalInput {
    Key(KeyEvent),
    Paste(String),
    /// Whether its background is light.
    IsLight(bool),
    /// It has drawn all that was sent before [`ASK_CURSOR`].
    CaughtUp,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Place {
    #[default]
    Ground,
    /// After an escape, which is a key or begins a sequence.
    Escape,
    /// After one that was taken for a key.
    EscapeKey,
    /// In a control string, such as the answer about the background.
    String,
    /// After the escape that ended one. Some terminals leave out the backslash that should follow.
    Terminator,
}

/// Bytes into inputs.
#[derive(Default)]
struct Decoder {
    parser: Parser,
    place: Place,
}

impl Decoder {
    fn feed(&mut self, bytes: &[u8]) -> Vec<TerminalInput> {
        // A slow link can part an answer from its escape.
        if self.place == Place::EscapeKey && bytes.starts_with(BACKGROUND_OPENING) {
            self.step(ESCAPE);
        }
        for byte in bytes {
            self.step(*byte);
        }
        self.inputs()
    }

    fn step(&mut self, byte: u8) {
        let (bytes, place): (&[u8], _) = match (self.place, byte) {
            (Place::String, ESCAPE) => (b"\x1b\\", Place::Terminator),
            (Place::String, BELL) => (b"\x1b\\", Place::Ground),
            (Place::String, ..b' ') => (&[ESCAPE, b'\\', byte], Place::Ground),
            (Place::String, _) | (Place::Escape, b']' | b'P') => (&[byte], Place::String),
            (Place::Terminator, b'\\') => (b"", Place::Ground),
            (_, ESCAPE) => (&[byte], Place::Escape),
            _ => (&[byte], Place::Ground),
        };
        self.parser.parse(bytes, true);
        self.place = place;
    }

    /// How long a pause may be before it means something.
    fn patience(&self) -> Option<Duration> {
        match self.place {
            Place::Escape => Some(ESCAPE_TIME),
            Place::String => Some(STRING_TIME),
            _ => None,
        }
    }

    /// Takes in such a pause.
    fn pause(&mut self) -> Vec<TerminalInput> {
        if self.place == Place::Escape {
            self.parser.parse(&[], false);
            self.place = Place::EscapeKey;
        } else {
            self.step(BELL);
        }
        self.inputs()
    }

    fn inputs(&mut self) -> Vec<TerminalInput> {
        let input = |event| match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => Some(TerminalInput::Key(key)),
            Event::Paste(text) => Some(TerminalInput::Paste(text)),
            Event::Csi(Csi::Cursor(Cursor::ActivePositionReport { .. })) => {
                Some(TerminalInput::CaughtUp)
            }
            Event::Osc(Osc::ChangeDynamicColors(_, colours))
                if let [ColorOrQuery::Color(colour)] = colours[..] =>
            {
                Some(TerminalInput::IsLight(is_light(colour)))
            }
            _ => None,
        };
        std::iter::from_fn(|| self.parser.pop())
            .filter_map(input)
            .collect()
    }
}

/// By its luma (ITU-R BT.709).
fn is_light(RgbColor { red, green, blue }: RgbColor) -> bool {
    0.2126 * f64::from(red) + 0.7152 * f64::from(green) + 0.0722 * f64::from(blue) > 127.5
}

/// The terminal, to read from.
pub struct Keyboard {
    terminal: File,
    decoder: Decoder,
}

impl Keyboard {
    pub fn open() -> io::Result<Self> {
        let terminal = match io::stdin() {
            input if input.is_terminal() => input.as_fd().try_clone_to_owned()?.into(),
            _ => File::open("/dev/tty")?,
        };
        Ok(Self {
            terminal,
            decoder: Decoder::default(),
        })
    }

    /// Waits for input, and gives what it amounts to.
    pub fn read(&mut self) -> io::Result<Vec<TerminalInput>> {
        let patience = self
            .decoder
            .patience()
            .and_then(|time| Timespec::try_from(time).ok());
        if poll(
            &mut [PollFd::new(&self.terminal, PollFlags::IN)],
            patience.as_ref(),
        )? == 0
        {
            return Ok(self.decoder.pause());
        }
        let mut bytes = [0; 4096];
        let length = self.terminal.read(&mut bytes)?;
        if length == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        // Noise on the line must not end the keyboard.
        let decoded = catch_panic(|| self.decoder.feed(&bytes[..length]));
        Ok(decoded.unwrap_or_else(|_| {
            self.decoder = Decoder::default();
            Vec::new()
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use termina::event::KeyCode;

    fn key(code: KeyCode) -> TerminalInput {
        TerminalInput::Key(code.into())
    }

    /// Of `pieces` that come further apart than the escape time. An empty one is a long pause.
    fn decode(pieces: &[&str]) -> Vec<TerminalInput> {
        let mut decoder = Decoder::default();
        let mut inputs = Vec::new();
        for piece in pieces {
            inputs.extend(decoder.feed(piece.as_bytes()));
            if piece.is_empty() || decoder.patience() == Some(ESCAPE_TIME) {
                inputs.extend(decoder.pause());
            }
        }
        inputs
    }

    #[test]
    fn an_answer_is_never_keys_however_it_ends_or_is_split() {
        let answers: [&[&str]; 5] = [
            &["\x1b]11;rgb:fefe/eeee/dddd\x1b\\q"],
            &["\x1b]11;rgb:fe/ee/dd\x07q"],
            &["\x1b]11;rgb:fefe/eeee/dddd\x1b", "q"],
            &["\x1b]11;rg", "b:fefe/eeee/dddd\x1b", "\\", "q"],
            &["\x1b]11;rgb:fefe/eeee/dddd", "", "q"],
        ];
        for pieces in answers {
            assert_eq!(
                decode(pieces),
                [TerminalInput::IsLight(true), key(KeyCode::Char('q'))],
                "{pieces:?}"
            );
        }
        assert_eq!(
            decode(&["\x1b", "]11;rgb:00/00/80\x07"]),
            [key(KeyCode::Escape), TerminalInput::IsLight(false)]
        );
    }

    #[test]
    fn keys_pastes_and_the_cursor_are_told_apart() {
        let wanted = [
            key(KeyCode::Escape),
            key(KeyCode::Char(']')),
            TerminalInput::CaughtUp,
            key(KeyCode::Up),
            TerminalInput::Paste("q1".into()),
        ];
        assert_eq!(
            decode(&["\x1b", "]\x1b[12;40R\x1b[A\x1b[200~q1\x1b[201~"]),
            wanted
        );
    }
}
