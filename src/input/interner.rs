//! Numbers in place of texts that recur.

use foldhash::HashMap;

/// Gives each distinct text a number.
#[derive(Clone, Default)]
pub struct Interner {
    numbers: HashMap<Box<str>, u32>,
    /// The texts, by number.
    pub texts: Vec<Box<str>>,
    last: u32,
}

impl Interner {
    /// All the texts, by number.
    pub fn all(&self) -> Vec<&str> {
        self.texts.iter().map(AsRef::as_ref).collect()
    }

    /// Takes in the texts of `other`, and gives the number here of each.
    pub fn absorb(&mut self, other: Self) -> Vec<u32> {
        other.texts.iter().map(|text| self.number(text)).collect()
    }

    /// The number of `text`.
    pub fn number(&mut self, text: &str) -> u32 {
        self.last = match self.find(text) {
            Some(number) => number,
            None => self.add(text),
        };
        self.last
    }

    fn find(&self, text: &str) -> Option<u32> {
        // Files are sorted by date or by region, so the text is usually the last one or the one
        // after it.
        for guess in [self.last, self.last + 1] {
            let known = self.texts.get(guess as usize);
            if known.is_some_and(|known| **known == *text) {
                return Some(guess);
            }
        }
        self.numbers.get(text).copied()
    }

    fn add(&mut self, text: &str) -> u32 {
        let number = self.texts.len() as u32;
        self.numbers.insert(text.into(), number);
        self.texts.push(text.into());
        number
    }
}
