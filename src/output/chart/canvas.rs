//! A chart: its layers, its slots and its scale.

use super::layer::{Ink, Layer, Mark};
use crate::analysis::settings::Event;
use crate::model::series::shift;
use crate::model::unit::Unit;
use crate::output::axis::{Scale, Span, date_ticks};
use crate::stats::sample::peak;
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// A log scale begins this far below its lowest value, so that the lowest bar still has some
/// height.
const ROOM_BELOW: f64 = 1.5;

/// What the first slot is.
#[derive(Debug, Clone, Copy)]
enum FirstSlot {
    Date(NaiveDate),
    Number(i64),
}

/// Layers over consecutive days.
#[derive(Debug, Clone)]
pub struct Chart {
    origin: FirstSlot,
    /// How many days it covers.
    pub slots: usize,
    /// From the back to the front.
    pub layers: Vec<Layer>,
    /// The slot and the label of each event, in order.
    pub events: Vec<(usize, String)>,
    /// The values that must fit; the rest is clipped.
    pub(super) span: Span,
    is_log: bool,
    /// Whether its values are a rate, whose axis may have decimals.
    pub(super) is_of_rate: bool,
    pub(super) has_daily_bars: bool,
}

impl Chart {
    pub(super) fn dated(dates: RangeInclusive<NaiveDate>) -> Self {
        let slots = (*dates.end() - *dates.start()).num_days().max(0) as usize + 1;
        Self {
            origin: FirstSlot::Date(*dates.start()),
            ..Self::numbered(0, slots)
        }
    }

    pub(super) fn numbered(first: i64, slots: usize) -> Self {
        Self {
            origin: FirstSlot::Number(first),
            slots,
            layers: Vec::new(),
            events: Vec::new(),
            span: Span::counts(0.0),
            is_log: false,
            is_of_rate: false,
            has_daily_bars: false,
        }
    }

    /// The same chart, of values in this `unit`.
    pub(super) fn in_unit(self, unit: &Unit) -> Self {
        Self {
            is_of_rate: unit.is_rate(),
            ..self
        }
    }

    pub(super) fn add(&mut self, mark: Mark, ink: Ink, name: impl Into<String>) {
        self.layers.push(Layer {
            mark,
            ink,
            name: name.into(),
        });
    }

    /// Makes the scale reach `value`.
    pub(super) fn reach(&mut self, value: f64) {
        self.span.high = self.span.high.max(value);
    }

    /// A value for each of its dates.
    pub(super) fn by_date<T>(&self, value: impl Fn(NaiveDate) -> T) -> Vec<T> {
        let first = if let FirstSlot::Date(first) = self.origin {
            first
        } else {
            NaiveDate::default()
        };
        (0..self.slots)
            .map(|slot| value(shift(first, slot as i64)))
            .collect()
    }

    /// The same chart, on a log scale if `is_log`.
    pub fn on_log_scale(self, is_log: bool) -> Self {
        Self { is_log, ..self }
    }

    /// The same chart, with those of the `events` that fall on its dates.
    pub fn with_events(self, events: &[Event]) -> Self {
        let events = events
            .iter()
            .filter_map(|event| Some((self.slot_of(event.date)?, event.label.clone())));
        let mut events: Vec<(usize, String)> = events.chain(self.events.clone()).collect();
        events.sort();
        Self { events, ..self }
    }

    /// How many days' counts are averaged into each of so many `columns`; 1 where none are.
    pub fn days_in_a_bar(&self, columns: usize) -> usize {
        let days = (self.slots as f64 / columns.max(1) as f64).round() as usize;
        if self.has_daily_bars { days } else { 1 }
    }

    /// The slot of `date`, if it has one.
    pub fn slot_of(&self, date: NaiveDate) -> Option<usize> {
        let FirstSlot::Date(first) = self.origin else {
            return None;
        };
        usize::try_from((date - first).num_days())
            .ok()
            .filter(|slot| *slot < self.slots)
    }

    /// Its value axis over `rows`.
    pub fn scale(&self, rows: usize) -> Scale {
        let span = if self.is_of_rate {
            Span::rates(self.span.high)
        } else {
            self.span
        };
        if !self.is_log {
            return Scale::linear(span, rows);
        }
        let least = if self.is_of_rate {
            span.finest / 10.0
        } else {
            1.0
        };
        let counts: Vec<f64> = self
            .layers
            .iter()
            .flat_map(|layer| layer.mark.counts())
            .filter(|value| *value >= least)
            .collect();
        let lowest = counts.iter().copied().reduce(f64::min).unwrap_or(1.0);
        Scale::logarithmic(lowest / ROOM_BELOW, peak(&counts).max(self.span.high), rows)
    }

    /// At most `most` slots to label, with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(usize, String)> {
        match self.origin {
            FirstSlot::Date(first) => {
                let ticks = date_ticks(first, shift(first, self.slots as i64 - 1), most);
                ticks
                    .into_iter()
                    .filter_map(|(date, label)| Some((self.slot_of(date)?, label)))
                    .collect()
            }
            FirstSlot::Number(first) => {
                let mut steps = [1, 2, 5, 10, 20, 50, 100].into_iter();
                let step = steps
                    .find(|step| self.slots / step < 2 * most.max(1))
                    .unwrap_or(200) as i64;
                let numbers = (0..self.slots)
                    .zip(first..)
                    .filter(|(_, number)| number % step == 0);
                numbers
                    .map(|(slot, number)| (slot, number.to_string()))
                    .collect()
            }
        }
    }

    /// The layers that a legend must explain. Curves and levels are named where they end instead.
    pub fn legend(&self) -> impl Iterator<Item = &Layer> {
        let is_listed = |layer: &&Layer| {
            !layer.name.is_empty() && !layer.mark.is_stroke() && !layer.mark.is_empty()
        };
        self.layers.iter().filter(is_listed)
    }

    /// The slot and value of the top of its 95% ranges, if that lies beyond `scale`.
    pub fn range_beyond(&self, scale: &Scale) -> Option<(usize, f64)> {
        let bands = self.layers.iter().filter_map(|layer| match &layer.mark {
            Mark::Band(ranges) if !matches!(layer.ink, Ink::Doubtful | Ink::Usual) => Some(ranges),
            _ => None,
        });
        let tops = bands.flat_map(|ranges| ranges.iter().map(|range| range.1).enumerate());
        tops.filter(|(_, top)| scale.is_beyond(*top))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
