//! One cell's number, before the rest of its column is known.

use crate::input::cells::hidden::SuppressedCount;
use crate::input::cells::unwrap_cell;
use crate::input::cells::words::is_missing;
use crate::model::series::MAX_COUNT;

/// What a workbook's reader writes for a formula that was never calculated.
pub const UNCALCULATED: &str = "#uncalculated formula";

/// A cell of more bytes than this is no number.
const LONGEST_CELL: usize = 60;

/// Marks for a count that is not given, beyond those that any cell may have.
const NOT_GIVEN: [&str; 14] = [
    "x", "xx", "nr", "n/r", "np", "nn", "u", "n", "nd", "n/d", "s/d", ":", "...", "…",
];

/// Whether `cell` says that its count is not known.
pub fn is_not_given(cell: &str) -> bool {
    let is_it = |mark: &&str| mark.eq_ignore_ascii_case(cell.trim());
    is_missing(cell) || NOT_GIVEN.iter().any(is_it)
}

/// Whether `cell` is a number under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    value(cell).is_some()
}

/// The number in `cell`, with a decimal point if it can be read so.
pub fn value(cell: &str) -> Option<f64> {
    if let Ok(whole) = cell.parse::<u32>() {
        return Some(whole.into());
    }
    if !cell.contains(char::is_numeric) && cell.len() > "=\"nil\"".len() {
        return None;
    }
    let [with_point, with_comma] = readings(cell);
    with_point.or(with_comma)
}

/// Whether `cell` is a number, or stands for a small one that is hidden.
pub fn is_count(cell: &str) -> bool {
    if is_number(cell) || cell == UNCALCULATED {
        return true;
    }
    match SuppressedCount::read(cell) {
        Some(SuppressedCount::Marked) => !cell.contains(char::is_alphabetic),
        Some(_) => true,
        None => false,
    }
}

/// The ASCII form of a digit in any script that health agencies publish in.
pub(in crate::input::cells) fn ascii_digit(c: char) -> Option<char> {
    const ZEROS: [u32; 8] = [0x30, 0x660, 0x6f0, 0x966, 0x9e6, 0xae6, 0xe50, 0xff10];
    ZEROS
        .iter()
        .find_map(|zero| char::from_digit(u32::from(c).checked_sub(*zero)?, 10))
}

/// The value of `cell` with a decimal point, and with a decimal comma.
pub fn readings(cell: &str) -> [Option<f64>; 2] {
    let cell = unwrap_cell(cell).trim_start_matches('\'');
    if cell.eq_ignore_ascii_case("nil") {
        return [Some(0.0); 2];
    }
    if cell.len() > LONGEST_CELL {
        return [None, None];
    }
    let plain = |c: char| match c {
        '−' | '–' => Some('-'),
        '\'' | '’' => Some(' '),
        '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' => None,
        c if c.is_whitespace() => Some(' '),
        c => Some(ascii_digit(c).unwrap_or(c)),
    };
    let text: String = cell.chars().filter_map(plain).collect();
    [('.', ','), (',', '.')].map(|(decimal, group)| read(&text, decimal, group))
}

fn read(text: &str, decimal: char, group: char) -> Option<f64> {
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole.split([group, ' ']).collect();
    let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_empty = whole.is_empty() && fraction.is_empty();
    if is_empty || !is_well_grouped(&groups) {
        return None;
    }
    if !groups.iter().all(is_digits) || !is_digits(&fraction) {
        return None;
    }
    let plain = format!("0{}.{fraction}0e{exponent}", groups.concat());
    let value: f64 = plain.parse().ok()?;
    // Adding zero turns -0 into 0.
    (value <= MAX_COUNT).then_some(sign * value + 0.0)
}

/// Whether the `groups` of a number's whole part are just one, or are parted at the thousands.
fn is_well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else {
        return true;
    };
    let uniform = |size: usize| middle.iter().all(|group| group.len() == size);
    let opens_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
    // Groups of two between the first and the last are the Indian lakh and crore.
    opens_well && last.len() == 3 && (uniform(3) || uniform(2))
}
