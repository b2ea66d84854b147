//! Asking the terminal for its background colour without waiting for it.
//!
//! The answer comes among the keys, at once, late or never. It is picked out wherever it turns up,
//! so that it neither holds the dashboard up nor runs as keys.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// The question. It ends in a string terminator, since a terminal that does not know it might ring
/// a bell.
pub const QUESTION: &str = "\x1b]11;?\x1b\\";

/// How the answer begins, after its escape.
const OPENING: &str = "]11;rgb";

/// No answer is longer than this.
const LONGEST_ANSWER: usize = 40;

/// What became of a key.
#[derive(Debug, PartialEq)]
pub enum Sifted {
    /// These were typed. Any but the last were held back, because they began like an answer.
    Keys(Vec<KeyEvent>),
    /// It ended an answer, which says whether the background is light.
    IsLight(bool),
}

/// Picks answers out of the keys.
#[derive(Default)]
pub struct Sieve {
    held: Vec<KeyEvent>,
    text: String,
}

impl Sieve {
    /// Takes the next `key`. A slow link can part an answer from its escape, so while one
    /// `is_awaited`, a bare `]` may begin it too.
    pub fn sift(&mut self, key: KeyEvent, is_awaited: bool) -> Sifted {
        let is_opening = key.code == KeyCode::Char(']')
            && (is_awaited || key.modifiers.contains(KeyModifiers::ALT));
        if self.held.is_empty() && !is_opening {
            return Sifted::Keys(vec![key]);
        }
        self.held.push(key);
        let is_inside = self.text.starts_with(OPENING);
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            // A string terminator ends it, or a bell.
            KeyCode::Char(last) if is_inside && (last == '\\' || last == 'g' && is_control) => {
                let answer = std::mem::take(self).text;
                return is_light(&answer).map_or(Sifted::Keys(Vec::new()), Sifted::IsLight);
            }
            KeyCode::Esc if is_inside => {}
            KeyCode::Char(next) if !is_control && self.may_follow(next) => self.text.push(next),
            _ => return Sifted::Keys(self.release()),
        }
        Sifted::Keys(Vec::new())
    }

    fn may_follow(&self, next: char) -> bool {
        match OPENING
            .strip_prefix(&self.text)
            .filter(|rest| !rest.is_empty())
        {
            Some(rest) => rest.starts_with(next),
            None => {
                self.text.len() < LONGEST_ANSWER
                    && (next.is_ascii_hexdigit() || ":/".contains(next))
            }
        }
    }

    /// Whether keys are being held back that may yet prove to be typed.
    pub fn is_unsure(&self) -> bool {
        self.held.len() == 1
    }

    /// Gives up the keys that were held back.
    pub fn release(&mut self) -> Vec<KeyEvent> {
        std::mem::take(self).held
    }
}

/// From an `answer` that ends as `rgb:ffff/ffff/dddd` does.
fn is_light(answer: &str) -> Option<bool> {
    /// The shares of red, green and blue in brightness (ITU-R BT.709).
    const WEIGHTS: [f64; 3] = [0.2126, 0.7152, 0.0722];
    let mut channels = answer.split_once(':')?.1.split('/');
    let mut brightness = 0.0;
    for weight in WEIGHTS {
        let digits = channels.next()?;
        let full = 16_f64.powi(digits.len() as i32) - 1.0;
        brightness += weight * f64::from(u16::from_str_radix(digits, 16).ok()?) / full;
    }
    Some(brightness > 0.5)
}
