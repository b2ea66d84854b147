//! Round ticks and real dates for the axes of charts.

use crate::model::series::shift;
use chrono::{Datelike, NaiveDate, Weekday};

/// The steps between ticks within a power of ten. Each has the factor by which its fit must beat
/// the roundest steps'.
const STEPS: [(f64, f64); 7] = [
    (1.0, 1.0),
    (1.5, 1.2),
    (2.0, 1.0),
    (2.5, 1.1),
    (3.0, 1.15),
    (4.0, 1.1),
    (5.0, 1.0),
];

/// The same of the ratios between the ticks of a log scale.
const RATIOS: [(f64, f64); 6] = [
    (2.0, 1.3),
    (4.0, 1.8),
    (10.0, 1.0),
    (1e2, 1.0),
    (1e4, 1.0),
    (1e8, 1.0),
];

/// The smallest step on the axis of a rate.
const FINEST_RATE: f64 = 1e-4;

/// The slack for rounding errors when a value is to fall on a row's edge.
const SLACK: f64 = 1e-9;

/// The values that an axis must cover, and where its ticks may fall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    /// The lowest value.
    pub low: f64,
    /// The highest value.
    pub high: f64,
    /// The value from which ticks are counted.
    pub origin: f64,
    /// The smallest step between ticks.
    pub finest: f64,
}

impl Span {
    /// Counts from zero to `high`.
    pub fn counts(high: f64) -> Self {
        Self {
            low: 0.0,
            high,
            origin: 0.0,
            finest: 1.0,
        }
    }

    /// A rate from zero to `high`.
    pub fn rates(high: f64) -> Self {
        let finest = 10_f64.powf(high.log10().floor() - 1.0);
        Self {
            finest: finest.clamp(FINEST_RATE, 1.0),
            ..Self::counts(high)
        }
    }
}

/// A value axis over a number of rows. Its ticks are round, a whole number of rows apart, and each
/// on a row's lower edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scale {
    rows: usize,
    is_log: bool,
    /// On a log scale, no lower tick is labelled.
    lowest_tick: f64,
    /// The tick that the others are counted from, and the step between them. On a log scale, both
    /// are logarithms.
    origin: f64,
    step: f64,
    rows_per_step: usize,
    /// How many rows above the origin the lowest row begins.
    first_row: i64,
}

impl Scale {
    /// The axis that fits `span` most closely into `rows`.
    pub fn linear(span: Span, rows: usize) -> Self {
        let least = span.low + span.finest;
        let high = if span.high.is_finite() {
            span.high.max(least)
        } else {
            least
        };
        let of_power = |power: i32| {
            let unit = span.finest * 10_f64.powi(power);
            let is_allowed = move |(factor, _): &(f64, f64)| power > 0 || factor.fract() == 0.0;
            STEPS
                .into_iter()
                .filter(is_allowed)
                .map(move |(factor, penalty)| (factor * unit, penalty))
        };
        let unfitted = Self::unfitted(rows, span.origin, high);
        unfitted.fitted(span.low, high, (0..20).flat_map(of_power))
    }

    /// The same on a log scale, from `low` to `high`.
    pub fn logarithmic(low: f64, high: f64, rows: usize) -> Self {
        let high = if high.is_finite() {
            high.max(2.0 * low)
        } else {
            2.0 * low
        };
        // Doubling from here, or halving once, gives whole numbers.
        let origin = (2.0 * low).log10().floor();
        let unfitted = Self {
            is_log: true,
            // Counts start at one case, with a little room below it.
            lowest_tick: if low > 0.5 { 1.0 } else { low },
            ..Self::unfitted(rows, origin, high.log10())
        };
        unfitted.fitted(
            low.log10(),
            high.log10(),
            RATIOS
                .into_iter()
                .map(|(ratio, penalty)| (ratio.log10(), penalty)),
        )
    }

    fn unfitted(rows: usize, origin: f64, step: f64) -> Self {
        let rows = rows.max(1);
        Self {
            rows,
            is_log: false,
            lowest_tick: 0.0,
            origin,
            step,
            rows_per_step: rows,
            first_row: 0,
        }
    }

    /// Of all `steps` and rows to a step, those that cover `low..=high` with the least to spare.
    fn fitted(self, low: f64, high: f64, steps: impl Iterator<Item = (f64, f64)>) -> Self {
        let closest_ticks = if self.rows < 6 { 1 } else { 2 + self.rows / 16 };
        let fewest_ticks = (1 + self.rows / 4)
            .clamp(2, 3)
            .max(1 + self.rows / 7)
            .min(self.rows);
        let mut best = (f64::INFINITY, self);
        for (step, penalty) in steps {
            for rows_per_step in closest_ticks..=self.rows {
                let per_row = step / rows_per_step as f64;
                let first_row = ((low - self.origin) / per_row + SLACK).floor() as i64;
                let scale = Self {
                    step,
                    rows_per_step,
                    first_row,
                    ..self
                };
                let top = self.origin + (first_row as f64 + self.rows as f64 + SLACK) * per_row;
                let cost = per_row * penalty;
                if top >= high
                    && cost < best.0 * (1.0 - SLACK)
                    && scale.tick_rows().count() >= fewest_ticks
                {
                    best = (cost, scale);
                }
            }
        }
        best.1
    }

    /// How many rows above the bottom `value` lies. What a log scale cannot show lies below the
    /// bottom.
    pub fn height(&self, value: f64) -> f64 {
        let value = if self.is_log {
            value.max(f64::MIN_POSITIVE).log10()
        } else {
            value
        };
        let steps = (value - self.origin) / self.step;
        steps * self.rows_per_step as f64 - self.first_row as f64
    }

    /// Whether `value` lies above the top.
    pub fn is_beyond(&self, value: f64) -> bool {
        !value.is_nan() && self.height(value) > self.rows as f64 + 0.25
    }

    /// Each row that has a tick, with the tick's number from the origin.
    fn tick_rows(&self) -> impl Iterator<Item = (usize, i64)> {
        let first_row = self.first_row;
        let apart = self.rows_per_step as i64;
        (0..self.rows).filter_map(move |row| {
            let from_origin = first_row.saturating_add(row as i64);
            (from_origin % apart == 0).then_some((row, from_origin / apart))
        })
    }

    /// The row of each tick from the bottom, with its label.
    pub fn ticks(&self) -> Vec<(usize, String)> {
        let decimals = if self.is_log {
            0
        } else {
            decimals_of(self.step)
        };
        let labelled = |(row, number): (usize, i64)| {
            let place = self.origin + number as f64 * self.step;
            let value = if self.is_log {
                10_f64.powf(place)
            } else {
                place
            };
            let lowest = if self.is_log { self.lowest_tick } else { 0.0 };
            let decimals = if self.is_log && value < 1.0 {
                decimals_of(value)
            } else {
                decimals
            };
            (value > lowest - SLACK).then(|| (row, label(value.abs(), decimals)))
        };
        self.tick_rows().filter_map(labelled).collect()
    }
}

/// The decimals that it takes to write `step`, up to four.
fn decimals_of(step: f64) -> usize {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6;
    (0..4)
        .find(|decimals| is_whole(step * 10_f64.powi(*decimals as i32)))
        .unwrap_or(4)
}

/// A tick's `value` in at most five characters.
fn label(value: f64, decimals: usize) -> String {
    let units = [(1e15, "P"), (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let Some((unit, suffix)) = units.into_iter().find(|(unit, _)| value.round() >= *unit) else {
        return format!("{value:.decimals$}");
    };
    let scaled = value / unit;
    let room = [10.0, 100.0]
        .into_iter()
        .filter(|limit| scaled < *limit)
        .count();
    format!("{scaled:.*}{suffix}", decimals_of(scaled).min(room))
}

/// At most `most` dates from `first` to `last` that fall on natural boundaries, with their labels.
pub fn date_ticks(first: NaiveDate, last: NaiveDate, most: usize) -> Vec<(NaiveDate, String)> {
    let days = (last - first).num_days();
    let month = |date: &NaiveDate, every: u32| {
        date.day() == 1 && (12 * date.year().unsigned_abs() + date.month0()).is_multiple_of(every)
    };
    let spacing = [1, 2, 7, 15, 30, 60, 90, 180, 360, 720, 1800, 3600]
        .into_iter()
        .find(|spacing| days / spacing < most.max(1) as i64)
        .unwrap_or(9000);
    let is_tick = |date: &NaiveDate| match spacing {
        1 | 2 => date.num_days_from_ce() % spacing as i32 == 0,
        7 => date.weekday() == Weekday::Mon,
        15 => date.day() == 1 || date.day() == 15,
        _ => month(date, spacing as u32 / 30),
    };
    let pattern = if spacing >= 360 {
        "%Y"
    } else if days > 300 {
        "%b %Y"
    } else {
        "%-d %b"
    };
    (0..=days)
        .map(|day| shift(first, day))
        .filter(is_tick)
        .map(|date| (date, date.format(pattern).to_string()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::{date, seeded};
    use proptest::prelude::*;

    fn labels(scale: Scale) -> Vec<String> {
        scale.ticks().into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(Scale::linear(Span::counts(287.0), 9)),
            ["0", "100", "200"]
        );
        assert_eq!(
            labels(Scale::linear(Span::counts(58_000.0), 6)),
            ["0", "20k", "40k"]
        );
        assert_eq!(labels(Scale::linear(Span::counts(0.0), 4)), ["0", "1"]);
        let about_one = Span {
            low: 0.5,
            high: 2.0,
            origin: 1.0,
            finest: 0.1,
        };
        assert_eq!(labels(Scale::linear(about_one, 9)), ["0.5", "1.0", "1.5"]);
        assert_eq!(
            labels(Scale::logarithmic(1.0, 9_000.0, 12)),
            ["1", "10", "100", "1k"]
        );
    }

    #[test]
    fn dates_fall_on_the_first_of_the_month() {
        let ticks = date_ticks(date("2020-05-20"), date("2020-09-05"), 5);
        let labels: Vec<String> = ticks.into_iter().map(|tick| tick.1).collect();
        assert_eq!(labels, ["1 Jun", "1 Jul", "1 Aug", "1 Sep"]);
    }

    #[test]
    fn steady_growth_is_straight_on_a_log_scale() {
        let scale = Scale::logarithmic(3.0, 300.0, 20);
        let [first, second, third] = [5.0, 15.0, 45.0].map(|cases| scale.height(cases));
        assert!((2.0 * second - first - third).abs() < 1e-9);
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn any_scale_covers_its_values_with_evenly_spaced_ticks(power in 0.0..12.0_f64, rows in 2..70_usize) {
            let high = 10_f64.powf(power);
            for scale in [Scale::linear(Span::counts(high), rows), Scale::logarithmic(1.0, high, rows)] {
                let ticks = scale.ticks();
                let gaps: Vec<usize> = ticks.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
                prop_assert!(!scale.is_beyond(high) && !gaps.is_empty());
                prop_assert!(gaps.iter().all(|gap| *gap == gaps[0]));
                prop_assert!(ticks.iter().all(|tick| tick.1.len() <= 5), "{ticks:?}");
            }
        }
    }
}
