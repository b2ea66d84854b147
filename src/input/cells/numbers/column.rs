//! Gathering a column's cells, and settling its decimal mark.

use super::cell::{is_not_given, readings};
use crate::input::cells::hidden::{self, SuppressedCount, VisibleCounts};
use crate::input::cells::unwrap_cell;

/// A count of at most this many bare digits is read at once.
const MOST_PLAIN_DIGITS: usize = 12;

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

/// The numbers of one column, gathered cell by cell.
#[derive(Debug, Clone, Default)]
pub struct NumberColumn {
    /// NaN is a missing value and infinity an unreadable one, to keep a national file compact.
    values: Vec<f64>,
    /// Cells that either mark can read: their position and their value under a decimal comma.
    ambiguous: Vec<(usize, f64)>,
    example: String,
    /// The cells that hide a small count, by position.
    hidden: Vec<(usize, SuppressedCount)>,
    /// How many cells only a decimal point can read, and only a decimal comma.
    point_votes: usize,
    comma_votes: usize,
    /// Cells of bare digits below 1000, and from 1000.
    bare: [usize; 2],
    has_negatives: bool,
}

impl NumberColumn {
    /// An empty one with room for so many `cells`.
    pub fn with_capacity(cells: usize) -> Self {
        Self {
            values: Vec::with_capacity(cells),
            ..Self::default()
        }
    }

    /// Adds a cell.
    #[inline]
    pub fn push(&mut self, cell: &str) {
        let is_short = (1..=MOST_PLAIN_DIGITS).contains(&cell.len());
        let append_digit = |value: u64, byte: u8| {
            byte.is_ascii_digit()
                .then(|| 10 * value + u64::from(byte - b'0'))
        };
        if is_short && let Some(value) = cell.bytes().try_fold(0, append_digit) {
            self.bare[usize::from(value >= 1000)] += 1;
            self.values.push(value as f64);
        } else {
            self.push_written(cell);
        }
    }

    /// Adds a cell that is more than bare digits.
    fn push_written(&mut self, cell: &str) {
        if is_not_given(unwrap_cell(cell)) {
            self.values.push(f64::NAN);
            return;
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
            (Some(_), None) => self.point_votes += 1,
            (None, Some(_)) => self.comma_votes += 1,
            (None, None) => {
                if let Some(hidden) = SuppressedCount::read(unwrap_cell(cell)) {
                    self.hidden.push((self.values.len(), hidden));
                }
            }
        }
        let value = point.or(comma).unwrap_or(f64::INFINITY);
        self.has_negatives |= value < 0.0;
        self.values.push(value);
    }

    /// Adds the cells of `later`.
    pub fn append(&mut self, later: &Self) {
        if self.ambiguous.is_empty() {
            self.example.clone_from(&later.example);
        }
        let offset = self.values.len();
        for &(at, comma) in &later.ambiguous {
            self.ambiguous.push((offset + at, comma));
        }
        for &(at, hidden) in &later.hidden {
            self.hidden.push((offset + at, hidden));
        }
        self.values.extend(&later.values);
        self.has_negatives |= later.has_negatives;
        self.point_votes += later.point_votes;
        self.comma_votes += later.comma_votes;
        for (ours, theirs) in self.bare.iter_mut().zip(later.bare) {
            *ours += theirs;
        }
    }

    /// Adds a cell that cannot be trusted, whatever it holds.
    pub fn push_unreadable(&mut self) {
        self.values.push(f64::INFINITY);
    }

    /// Settles the cells as counts, in which a mark before three digits most likely parts
    /// thousands.
    pub fn into_counts(
        mut self,
        given: Option<DecimalMark>,
        column: &str,
    ) -> Result<Numbers, UnclearMark> {
        let mark = given.or_else(|| self.evident_mark());
        let Some(mark) = mark.or_else(|| self.likely_mark_of_counts()) else {
            return Err(UnclearMark {
                cell: self.example,
                column: column.into(),
            });
        };
        let hidden = std::mem::take(&mut self.hidden);
        let may_hide = self.has_negatives || !hidden.is_empty();
        let numbers = self.settle(mark);
        Ok(if may_hide {
            numbers.with_hidden(hidden)
        } else {
            numbers
        })
    }

    /// Settles the cells as small measurements, in which any mark is a decimal mark.
    pub fn into_measures(self, given: Option<DecimalMark>) -> Numbers {
        let mark = given.unwrap_or(self.example_mark());
        self.settle(mark)
    }

    /// The mark that the first ambiguous cell uses.
    fn example_mark(&self) -> DecimalMark {
        if self.example.contains(',') {
            DecimalMark::Comma
        } else {
            DecimalMark::Point
        }
    }

    /// The decimal mark of counts whose unambiguous cells do not show it, if their look makes one
    /// likely.
    fn likely_mark_of_counts(&self) -> Option<DecimalMark> {
        if self.example_mark() == DecimalMark::Comma {
            return Some(DecimalMark::Point);
        }
        let is_whole_as_fraction = |(at, comma): &(usize, f64)| {
            let as_fraction = self.values[*at].abs().min(comma.abs());
            as_fraction.fract() == 0.0
        };
        match self.bare {
            [0, 0] => {
                let is_padded =
                    self.ambiguous.len() > 2 && self.ambiguous.iter().all(is_whole_as_fraction);
                is_padded.then_some(DecimalMark::Point)
            }
            // Only the counts below a thousand lack a point, so it parts thousands.
            [_, 0] => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// The mark that the unambiguous cells show, unless they are so few that they may be typos.
    fn evident_mark(&self) -> Option<DecimalMark> {
        let lead = self.point_votes.abs_diff(self.comma_votes);
        if 10 * lead < self.ambiguous.len() {
            None
        } else if self.comma_votes > self.point_votes {
            Some(DecimalMark::Comma)
        } else {
            Some(DecimalMark::Point)
        }
    }

    fn settle(mut self, mark: DecimalMark) -> Numbers {
        if mark == DecimalMark::Comma {
            for (at, comma) in self.ambiguous {
                self.values[at] = comma;
            }
        }
        Numbers::new(self.values)
    }
}

impl<'a> FromIterator<&'a str> for NumberColumn {
    fn from_iter<I: IntoIterator<Item = &'a str>>(cells: I) -> Self {
        let mut column = Self::default();
        for cell in cells {
            column.push(cell);
        }
        column
    }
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

impl Value {
    /// Its number, if it is one.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Missing | Self::Unreadable => None,
        }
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
    /// From `values`, where NaN is a missing one and infinity an unreadable one.
    pub(super) fn new(values: Vec<f64>) -> Self {
        Self {
            values,
            slack: Vec::new(),
            code: None,
        }
    }

    /// The same, with the `cells` that hide a count, and any that hold a code for one, as ranges.
    fn with_hidden(mut self, mut cells: Vec<(usize, SuppressedCount)>) -> Self {
        self.code = hidden::code_among(&self.values);
        if cells.is_empty() && self.code.is_none() {
            return self;
        }
        let shown = VisibleCounts::new(&self.values);
        for (at, value) in self.values.iter().enumerate() {
            if Some(*value) == self.code {
                cells.push((at, SuppressedCount::Marked));
            }
        }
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

    /// The cells at `positions`, in that order.
    pub fn select(&self, positions: impl Iterator<Item = usize> + Clone) -> Self {
        Self {
            values: select(&self.values, positions.clone(), f64::NAN),
            slack: select(&self.slack, positions, 0.0),
            code: self.code,
        }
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
        self.get(position).number()
    }
}

/// Those of `all` at `positions`, with `missing` past their end. A loop this short lets the processor
/// fetch many distant ones at once.
fn select<T: Copy>(all: &[T], positions: impl Iterator<Item = usize>, missing: T) -> Vec<T> {
    if all.is_empty() {
        return Vec::new();
    }
    let at = |position: usize| all.get(position).copied().unwrap_or(missing);
    positions.map(at).collect()
}
