//! Scoring a forecast of a weekly total against what came.

use crate::model::series::{Series, shift};
use crate::stats::sample::Sorted;

/// The quantile levels of the European and US forecast hubs.
pub const LEVELS: [f64; 23] = [
    0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75,
    0.8, 0.85, 0.9, 0.95, 0.975, 0.99,
];

/// The no-change forecast takes its spread from the weeks that end on this many last days.
const CHANGE_DAYS: usize = 84;

/// The loss of a quantile at `level` that falls `miss` short of the outcome.
pub fn pinball(level: f64, miss: f64) -> f64 {
    (level * miss).max((level - 1.0) * miss)
}

/// The running totals of some forecasts' scores.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct ScoreTotals {
    /// How many forecasts were scored.
    pub count: usize,
    /// How many outcomes lay inside the 95% interval.
    pub inside_95: usize,
    inside_50: usize,
    interval_score: f64,
    missed: f64,
    observed: f64,
}

impl ScoreTotals {
    /// The scores of one `forecast`.
    pub fn new(forecast: &Sorted, observed: f64) -> Self {
        let inside = |tail: f64| {
            let interval = forecast.quantile(tail)..=forecast.quantile(1.0 - tail);
            usize::from(interval.contains(&observed))
        };
        let loss_at = |level: &f64| {
            let miss = observed.ln_1p() - forecast.quantile(*level).ln_1p();
            pinball(*level, miss)
        };
        let loss: f64 = LEVELS.iter().map(loss_at).sum();
        Self {
            count: 1,
            inside_95: inside(0.025),
            inside_50: inside(0.25),
            interval_score: 2.0 * loss / LEVELS.len() as f64,
            missed: (observed - forecast.quantile(0.5)).abs(),
            observed,
        }
    }

    fn per_forecast(&self, total: f64) -> Option<f64> {
        (self.count > 0).then(|| total / self.count as f64)
    }

    /// The mean weighted interval score on log(1 + cases): lower is better.
    pub fn score(&self) -> Option<f64> {
        self.per_forecast(self.interval_score)
    }

    /// The mean distance from the median to the outcome, in cases.
    pub fn error(&self) -> Option<f64> {
        self.per_forecast(self.missed)
    }

    /// That distance as a percentage of the mean outcome.
    pub fn error_percent(&self) -> Option<f64> {
        (self.observed > 0.0).then(|| 100.0 * self.missed / self.observed)
    }

    /// The shares of outcomes inside the 50% and 95% intervals.
    pub fn coverage(&self) -> [Option<f64>; 2] {
        [self.inside_50, self.inside_95].map(|inside| self.per_forecast(inside as f64))
    }
}

impl std::ops::AddAssign for ScoreTotals {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.inside_95 += other.inside_95;
        self.inside_50 += other.inside_50;
        self.interval_score += other.interval_score;
        self.missed += other.missed;
        self.observed += other.observed;
    }
}

/// The no-change forecast for the week `horizon` weeks ahead: last week's total, give or take
/// the changes seen over that span in the last twelve weeks, in either direction.
pub fn no_change(series: &Series, horizon: usize) -> Sorted {
    let level = |back: usize| {
        let last_day = shift(series.end(), -(back as i64));
        series.week_ending(last_day).map(f64::ln_1p)
    };
    let last = series.last_week().ln_1p();
    let total_after = |change: f64| series.unit().rounded((last + change).exp_m1()).max(0.0);
    let mut totals = vec![total_after(0.0)];
    for back in 0..CHANGE_DAYS {
        if let Some(later) = level(back)
            && let Some(earlier) = level(back + 7 * horizon)
        {
            let change = later - earlier;
            totals.extend([change, -change].map(total_after));
        }
    }
    Sorted::new(totals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_forecast_scores_its_absolute_log_error() {
        let tally = ScoreTotals::new(&Sorted::new([99.0]), 199.0);
        assert!((tally.score().unwrap() - 2f64.ln()).abs() < 1e-12);
        assert_eq!(
            (tally.error(), tally.coverage()),
            (Some(100.0), [Some(0.0); 2])
        );
    }
}
