//! Numbers as people write them. What `1.234` means is settled once for a whole column.

use super::hidden;
use super::hidden::{Hidden, Shown};
use super::unwrap_cell;
use super::words::is_missing;
use crate::model::series::MAX_COUNT;

/// The character before a number's fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// A `cell` of a `column` whose point may part thousands or a fraction.
#[derive(Debug)]
pub struct UnclearMark {
    pub cell: String,
    pub column: String,
}

/// What a workbook's reader writes for a formula that was never calculated.
pub const UNCALCULATED: &str = "#uncalculated formula";

/// Marks for a count that is not given, beyond those that any cell may have.
const NOT_GIVEN: [&str; 14] = [
    "x", "xx", "nr", "n/r", "np", "nn", "u", "n", "nd", "n/d", "s/d", ":", "...", "…",
];

/// Whether `cell` says that its count is not known.
pub fn is_not_given(cell: &str) -> bool {
    is_missing(cell)
        || NOT_GIVEN
            .iter()
            .any(|mark| mark.eq_ignore_ascii_case(cell.trim()))
}

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value {
    /// A number.
    Number(f64),
    /// Nothing, or a word for nothing.
    Missing,
    /// Anything else.
    Unreadable,
}

/// Whether `cell` is a number under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    readings(cell) != [None, None]
}

/// Whether `cell` is a number, or stands for a small one that is hidden.
pub fn is_count(cell: &str) -> bool {
    is_number(cell)
        || cell == UNCALCULATED
        || Hidden::read(cell)
            .is_some_and(|hidden| hidden != Hidden::Marked || !cell.contains(char::is_alphabetic))
}

/// The ASCII form of a digit in any script that health agencies publish in.
pub(super) fn ascii_digit(c: char) -> Option<char> {
    const ZEROS: [u32; 8] = [0x30, 0x660, 0x6f0, 0x966, 0x9e6, 0xae6, 0xe50, 0xff10];
    ZEROS
        .iter()
        .find_map(|zero| char::from_digit(u32::from(c).checked_sub(*zero)?, 10))
}

/// The value of `cell` with a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    let cell = unwrap_cell(cell).trim_start_matches('\'');
    if cell.eq_ignore_ascii_case("nil") {
        return [Some(0.0); 2];
    }
    if cell.len() > 60 {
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
    let (sign, unsigned) = text
        .strip_prefix('-')
        .map_or((1.0, text.strip_prefix('+').unwrap_or(text)), |rest| {
            (-1.0, rest)
        });
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole.split([group, ' ']).collect();
    let well_grouped = match groups[..] {
        [only] => !only.is_empty() || !fraction.is_empty(),
        // Groups of two between the first and the last are the Indian lakh and crore.
        [first, ref middle @ .., last] => {
            let uniform = |size: usize| middle.iter().all(|group| group.len() == size);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (uniform(3) || uniform(2))
        }
        [] => false,
    };
    let all_digits = groups
        .iter()
        .chain([&fraction])
        .all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let value: f64 = (well_grouped && all_digits)
        .then(|| format!("0{}.{fraction}0e{exponent}", groups.concat()))?
        .parse()
        .ok()?;
    (value <= MAX_COUNT).then_some(sign * value + 0.0)
}

/// The numbers of one column, gathered cell by cell.
#[derive(Debug, Default)]
pub struct NumberColumn {
    /// NaN is a missing value and infinity an unreadable one, to keep a national file compact.
    values: Vec<f64>,
    /// Cells that either mark can read: their position and their value under a decimal comma.
    ambiguous: Vec<(usize, f64)>,
    example: String,
    /// The cells that hide a small count, by position.
    hidden: Vec<(usize, Hidden)>,
    /// Cells that only a decimal point can read, and only a decimal comma.
    votes: [usize; 2],
    /// Cells of bare digits below 1000, and from 1000.
    bare: [usize; 2],
}

impl NumberColumn {
    /// Adds a cell.
    pub fn push(&mut self, cell: &str) {
        if (1..=12).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit()) {
            let value = cell
                .bytes()
                .fold(0_u64, |sum, digit| 10 * sum + u64::from(digit - b'0'));
            self.bare[usize::from(value >= 1000)] += 1;
            return self.values.push(value as f64);
        }
        if is_not_given(unwrap_cell(cell)) {
            return self.values.push(f64::NAN);
        }
        let [point, comma] = readings(cell);
        match (point, comma) {
            (Some(point), Some(comma)) if point != comma => {
                if self.ambiguous.is_empty() {
                    self.example = cell.into();
                }
                self.ambiguous.push((self.values.len(), comma));
            }
            (Some(value), Some(_)) => self.bare[usize::from(value >= 1000.0)] += 1,
            (Some(_), None) => self.votes[0] += 1,
            (None, Some(_)) => self.votes[1] += 1,
            (None, None) => self
                .hidden
                .extend(Hidden::read(unwrap_cell(cell)).map(|hidden| (self.values.len(), hidden))),
        }
        self.values.push(point.or(comma).unwrap_or(f64::INFINITY));
    }

    /// Adds the cells of `later`.
    pub fn append(&mut self, later: Self) {
        if self.ambiguous.is_empty() {
            self.example = later.example;
        }
        self.ambiguous.extend(
            later
                .ambiguous
                .into_iter()
                .map(|(at, comma)| (self.values.len() + at, comma)),
        );
        self.hidden.extend(
            later
                .hidden
                .into_iter()
                .map(|(at, hidden)| (self.values.len() + at, hidden)),
        );
        self.values.extend(later.values);
        for i in 0..2 {
            self.votes[i] += later.votes[i];
            self.bare[i] += later.bare[i];
        }
    }

    /// Adds a cell that cannot be trusted, whatever it holds.
    pub fn push_unreadable(&mut self) {
        self.values.push(f64::INFINITY);
    }

    /// Settles the cells as counts, in which a mark before three digits most likely parts thousands.
    pub fn into_counts(
        mut self,
        given: Option<DecimalMark>,
        column: &str,
    ) -> Result<Numbers, UnclearMark> {
        let mark = given.or_else(|| self.evident_mark()).or_else(|| {
            let as_fraction = |(at, comma): &(usize, f64)| self.values[*at].abs().min(comma.abs());
            let (own, other) = self.example_marks();
            if self.bare == [0, 0]
                && self.ambiguous.len() > 2
                && self
                    .ambiguous
                    .iter()
                    .all(|cell| as_fraction(cell).fract() == 0.0)
                && own == DecimalMark::Point
            {
                Some(own)
            } else {
                (own == DecimalMark::Comma || (self.bare[0] > 0 && self.bare[1] == 0))
                    .then_some(other)
            }
        });
        let mark = mark.ok_or_else(|| UnclearMark {
            cell: self.example.clone(),
            column: column.into(),
        })?;
        let hidden = std::mem::take(&mut self.hidden);
        Ok(self.settle(mark).with_hidden(hidden))
    }

    /// Settles the cells as small measurements, in which any mark is a decimal mark.
    pub fn into_measures(self, given: Option<DecimalMark>) -> Numbers {
        let mark = given.unwrap_or(self.example_marks().0);
        self.settle(mark)
    }

    /// The mark that the first ambiguous cell uses, and the other one.
    fn example_marks(&self) -> (DecimalMark, DecimalMark) {
        if self.example.contains(',') {
            (DecimalMark::Comma, DecimalMark::Point)
        } else {
            (DecimalMark::Point, DecimalMark::Comma)
        }
    }

    /// The mark that the unambiguous cells show, unless they are so few that they may be typos.
    fn evident_mark(&self) -> Option<DecimalMark> {
        let [point, comma] = self.votes;
        let mark = if comma > point {
            DecimalMark::Comma
        } else {
            DecimalMark::Point
        };
        (10 * point.abs_diff(comma) >= self.ambiguous.len()).then_some(mark)
    }

    fn settle(mut self, mark: DecimalMark) -> Numbers {
        if mark == DecimalMark::Comma {
            self.ambiguous
                .iter()
                .for_each(|(at, comma)| self.values[*at] = *comma);
        }
        Numbers {
            values: self.values,
            slack: Vec::new(),
            code: None,
        }
    }
}

impl<'a> FromIterator<&'a str> for NumberColumn {
    fn from_iter<I: IntoIterator<Item = &'a str>>(cells: I) -> Self {
        let mut column = Self::default();
        cells.into_iter().for_each(|cell| column.push(cell));
        column
    }
}

/// The settled numbers of one column.
#[derive(Debug)]
pub struct Numbers {
    /// A hidden count stands as the middle of its range.
    values: Vec<f64>,
    /// How far each may lie from that. Empty where none is hidden.
    slack: Vec<f32>,
    /// The negative number that stands for a hidden or missing count, if one does.
    pub code: Option<f64>,
}

impl Numbers {
    fn with_hidden(mut self, mut cells: Vec<(usize, Hidden)>) -> Self {
        if cells.is_empty() && !self.values.iter().any(|value| *value < 0.0) {
            return self;
        }
        let shown = Shown::of(&self.values);
        self.code = hidden::code_among(&self.values, shown);
        let coded = self
            .values
            .iter()
            .enumerate()
            .filter(|(_, value)| Some(**value) == self.code);
        cells.extend(coded.map(|(at, _)| (at, Hidden::Marked)));
        for (at, hidden) in cells {
            let (least, most) = hidden.range(shown).unwrap_or((f64::NAN, f64::NAN));
            self.values[at] = least.midpoint(most);
            if most > least {
                self.slack.resize(self.values.len(), 0.0);
                self.slack[at] = ((most - least) / 2.0) as f32;
            }
        }
        self
    }

    /// How far the cell at `position` may lie from its number, if that stands for a hidden count.
    pub fn slack(&self, position: usize) -> f32 {
        self.slack.get(position).copied().unwrap_or(0.0)
    }

    /// The cell at `position`; missing past the end.
    pub fn get(&self, position: usize) -> Value {
        match self.values.get(position) {
            Some(value) if value.is_finite() => Value::Number(*value),
            Some(value) if value.is_infinite() => Value::Unreadable,
            _ => Value::Missing,
        }
    }

    /// The cell at `position`, if it is a number.
    pub fn number(&self, position: usize) -> Option<f64> {
        self.values
            .get(position)
            .copied()
            .filter(|value| value.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(cells: &[&str]) -> Result<Vec<Option<f64>>, UnclearMark> {
        let numbers = cells
            .iter()
            .copied()
            .collect::<NumberColumn>()
            .into_counts(None, "cases")?;
        Ok((0..cells.len()).map(|i| numbers.number(i)).collect())
    }

    #[test]
    fn the_other_values_settle_what_a_mark_means() {
        let table: [(&[&str], &[f64]); 8] = [
            (&["29.0", "1,234", "1,23,456"], &[29.0, 1234.0, 123_456.0]),
            (&["950", "1.234"], &[950.0, 1234.0]),
            (&["1.234", "2.5"], &[1.234, 2.5]),
            (&["1.234", "29,0"], &[1234.0, 29.0]),
            (&["1 234", "1\u{a0}234", "1'234"], &[1234.0; 3]),
            (&["12.000", "3.000", "7.000"], &[12.0, 3.0, 7.0]),
            (&["1e+05", "−12", "+3"], &[1e5, -12.0, 3.0]),
            (&["१२३", "４２", "=\"7\""], &[123.0, 42.0, 7.0]),
        ];
        for (cells, want) in table {
            assert_eq!(
                counts(cells).unwrap(),
                want.iter().copied().map(Some).collect::<Vec<_>>(),
                "{cells:?}"
            );
        }
    }

    #[test]
    fn a_mark_that_nothing_settles_is_asked_about() {
        assert_eq!(counts(&["1.234", "2.345"]).unwrap_err().cell, "1.234");
    }

    #[test]
    fn hidden_counts_are_ranges_and_corrections_are_not() {
        let range = |cells: &[&str]| {
            let numbers = cells
                .iter()
                .copied()
                .collect::<NumberColumn>()
                .into_counts(None, "cases")
                .unwrap();
            numbers
                .number(0)
                .map(|middle| [-1.0, 1.0].map(|side| middle + side * f64::from(numbers.slack(0))))
        };
        for cell in [
            "<5",
            "< 5",
            "≤4",
            "<=4",
            "1-4",
            "1 to 4",
            "*",
            "Suppressed",
            "[c]",
            "-99",
            "-999",
        ] {
            assert_eq!(range(&[cell, "0", "5", "12"]), Some([1.0, 4.0]), "{cell}");
        }
        assert_eq!(range(&["<10", "15"]), Some([0.0, 9.0]));
        assert_eq!(
            [range(&["*", "1", "7"]), range(&["-999", "400", "-999"])],
            [None; 2]
        );
        assert_eq!(
            [range(&["-99", "700"]), range(&["-1", "1", "-1", "-1"])],
            [Some([-99.0; 2]), Some([-1.0; 2])]
        );
    }

    #[test]
    fn what_is_no_number_is_not_read_as_one() {
        for cell in ["12a", "1,2,3", "<5", "inf", "1e99", "12 34", "e5", "1..2"] {
            assert!(!is_number(cell), "{cell}");
        }
    }
}
