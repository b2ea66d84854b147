//! Numbers in place of texts that recur.

use string_interner::{DefaultStringInterner, DefaultSymbol, Symbol};

/// Gives each distinct text a number, counting from zero.
#[derive(Default)]
pub struct Interner {
    texts: DefaultStringInterner,
    last: u32,
    /// Whether that differed from the number before it.
    has_moved: bool,
}

impl Interner {
    /// How many texts it has.
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    /// The text with this `number`, if there is one.
    pub fn text(&self, number: u32) -> Option<&str> {
        self.texts
            .resolve(DefaultSymbol::try_from_usize(number as usize)?)
    }

    /// All the texts, by number.
    pub fn all(&self) -> Vec<&str> {
        self.texts.iter().map(|(_, text)| text).collect()
    }

    /// Takes in the texts of `other`, and gives the number here of each.
    pub fn absorb(&mut self, other: &Self) -> Vec<u32> {
        let texts = other.texts.iter();
        texts.map(|(_, text)| self.number(text)).collect()
    }

    /// The number of `text`.
    #[inline]
    pub fn number(&mut self, text: &str) -> u32 {
        // Files are sorted by date or by region, so a column either repeats its last text or goes on
        // to the one after it.
        let guess = self.last + u32::from(self.has_moved);
        if self.text(guess) == Some(text) {
            self.last = guess;
        } else {
            self.look_up(text);
        }
        self.last
    }

    fn look_up(&mut self, text: &str) {
        let number = self.texts.get_or_intern(text).to_usize() as u32;
        self.has_moved = number != self.last;
        self.last = number;
    }
}
