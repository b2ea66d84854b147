//! A column's numbers once its decimal mark and its hidden counts are settled.

use crate::input::cells::hidden::{self, SuppressedCount, VisibleCounts};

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
    pub(super) fn with_hidden(mut self, mut cells: Vec<(usize, SuppressedCount)>) -> Self {
        if cells.is_empty() && !hidden::may_have_a_code(&self.values) {
            return self;
        }
        let shown = VisibleCounts::new(&self.values);
        self.code = hidden::code_among(&self.values, shown);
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
        let value = *self.values.get(position)?;
        value.is_finite().then_some(value)
    }
}
