//! Round ticks and real dates for the axes of charts.

use crate::model::series::shift;
use chrono::{Datelike, NaiveDate, Weekday};

/// A value axis with round ticks. Its ends hug the data: a terminal has too few rows to round them outward.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scale {
    low: f64,
    high: f64,
    step: f64,
}

impl Scale {
    /// An axis over `low..=high` with at most `most` round steps of at least `finest`.
    pub fn covering(low: f64, high: f64, most: usize, finest: f64) -> Self {
        let high = if high.is_finite() { high.max(low + finest) } else { low + finest };
        let mut steps = (0..30).flat_map(|power| [1.0, 2.0, 5.0].map(|factor| factor * finest * 10_f64.powi(power)));
        let step = steps.find(|step| high - low < (most.max(2) + 1) as f64 * step).unwrap_or(high);
        // A tick just beyond the top is worth reaching for.
        let next_tick = (high / step - 1e-9).ceil() * step;
        Self { low, high: if next_tick - high < 0.12 * (high - low) { next_tick } else { high }, step }
    }

    /// Where `value` lies, from 0 at the bottom to 1 at the top.
    pub fn position(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// Each tick from the bottom, with its label.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
        let fits = |(unit, _): &(f64, &str)| self.high >= *unit && self.step >= unit / 10.0;
        let (unit, suffix) = units.into_iter().find(fits).unwrap_or((1.0, ""));
        let decimals = (-(self.step / unit).log10() - 1e-9).ceil().max(0.0) as usize;
        let label = |value: f64| if value == 0.0 { "0".into() } else { format!("{:.decimals$}{suffix}", value / unit) };
        let multiples = (self.low / self.step - 1e-9).ceil() as i64..=(self.high / self.step + 1e-9).floor() as i64;
        multiples.map(|i| i as f64 * self.step).map(|value| (value, label(value))).collect()
    }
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
    use crate::model::testing::date;

    #[test]
    fn ticks_are_round() {
        let labels = |scale: Scale| scale.ticks().into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(labels(Scale::covering(0.0, 287.0, 4, 1.0)), ["0", "100", "200", "300"]);
        assert_eq!(labels(Scale::covering(0.0, 41_000.0, 3, 1.0)), ["0", "20k", "40k"]);
        assert_eq!(labels(Scale::covering(0.62, 1.7, 4, 0.1)), ["1.0", "1.5"]);
        assert_eq!(labels(Scale::covering(0.0, 0.0, 4, 1.0)), ["0", "1"]);
        let dates: Vec<String> =
            date_ticks(date("2020-05-20"), date("2020-09-05"), 5).into_iter().map(|tick| tick.1).collect();
        assert_eq!(dates, ["1 Jun", "1 Jul", "1 Aug", "1 Sep"]);
    }
}
