//! A survey's answers: numbers of people, and yes or no.

use crate::input::cells::numbers::NumberColumn;
use crate::input::cells::words::{is_in, words};

/// A number of people is below this.
const TOO_MANY: f64 = 1e6;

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
    let numbers = NumberColumn::from_iter([cell]).into_measures(None);
    if let Some(number) = numbers.number(0)
        && (0.0..TOO_MANY).contains(&number)
        && number.fract() == 0.0
    {
        return Some(number as u64);
    }
    let word = cell.to_lowercase();
    let number = WORDS.iter().position(|names| is_in(&word, names))?;
    Some(number as u64)
}

/// The answer to a yes-or-no question. A bilingual form adds the word in its second language.
pub fn yes_no(cell: &str) -> Option<bool> {
    let first = words(cell).into_iter().next()?;
    if is_in(&first, YES) {
        return Some(true);
    }
    is_in(&first, NO).then_some(false)
}
