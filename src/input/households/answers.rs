//! A survey's answers: numbers of people, and yes or no.

use crate::input::cells::numbers::NumberColumn;
use crate::input::cells::words::{is_in, words};

const YES: &str = "yes y true t ja oui si sí sim haan";
const NO: &str = "no n false f nein non não nahi";

/// A count of people, in digits or as a small word.
pub fn whole(cell: &str) -> Option<u64> {
    const WORDS: [&str; 11] = [
        "zero none nil nobody",
        "one",
        "two",
        "three",
        "four",
        "five",
        "six",
        "seven",
        "eight",
        "nine",
        "ten",
    ];
    let number = NumberColumn::from_iter([cell])
        .into_measures(None)
        .number(0)
        .filter(|n| (0.0..1e6).contains(n) && n.fract() == 0.0);
    number.map(|n| n as u64).or_else(|| {
        WORDS
            .iter()
            .position(|names| is_in(&cell.to_lowercase(), names))
            .map(|n| n as u64)
    })
}

/// The answer to a yes-or-no question. A bilingual form adds the word in its second language.
pub fn yes_no(cell: &str) -> Option<bool> {
    let first = words(cell).into_iter().next()?;
    (is_in(&first, YES) || is_in(&first, NO)).then(|| is_in(&first, YES))
}
