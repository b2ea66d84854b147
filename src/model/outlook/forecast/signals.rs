//! What the forecast reads from a series.

use super::constants::Constants;
use super::learning::Lesson;
use crate::model::outlook::paths::MAX_DAYS;
use crate::model::reporting::Weekdays;
use crate::model::rt::Trend;
use crate::model::rt::adaptive::Present;
use crate::model::serial::SerialInterval;
use crate::model::series::{Cadence, Series};
use crate::stats::normal::Z_95;
use crate::stats::sample;

/// The days that the forecast looks back over.
const LOOK_BACK: usize = 84;

/// Weekly growth is taken to be no faster than this, up or down.
const FASTEST_GROWTH: f64 = 2.0;

/// The standard error of weekly growth where there is no R_t.
const UNKNOWN_GROWTH_ERROR: f64 = 1.0;

/// Added to a week's cases before the logarithm from which its swing is measured.
const SWING_OFFSET: f64 = 2.0;

/// Daily noise is measured on four weeks, with the three days that centre a mean on either side.
const NOISE_DAYS: usize = 28 + 6;

/// Whatever its holidays, a week is taken to report at least this share of its cases.
pub const LEAST_REPORTED_SHARE: f64 = 0.01;

/// The state of an epidemic. Growth is the logarithm of one week's ratio to the week before.
#[derive(Debug, Clone)]
pub struct Signals {
    /// The last seven days' cases, with backlogs and missing reports evened out.
    pub last_week: f64,
    /// The standard error of its logarithm, where some of its counts are not final.
    pub last_week_error: f64,
    /// The same days' cases as the status line compares them, with their weekday pattern left in.
    pub shown_week: f64,
    /// The headline's direction: 1 for growing, -1 for declining, else 0.
    pub direction: f64,
    /// The mean of the last four weeks.
    pub usual_week: f64,
    /// The growth that today's R_t implies.
    pub growth: f64,
    /// The standard error of that growth.
    pub growth_error: f64,
    /// How much growth has lately changed from one week to the next.
    pub swing: f64,
    /// What each of the next seven days reports relative to an average day.
    pub weekday: [f64; 7],
    /// What each day ahead reports of its cases, given the holidays that are stated.
    pub reporting: Vec<f64>,
    /// The coefficient of variation of a day's count, beyond Poisson noise and the weekday pattern.
    pub daily_noise: f64,
    /// The infectiousness that observed cases leave on the days ahead.
    pub carried: Vec<f64>,
    /// What the file's past says of each of the first weeks.
    pub lessons: Vec<Lesson>,
}

impl Signals {
    /// Reads `series`, which stands at `present`.
    pub fn read(series: &Series, interval: &SerialInterval, present: &Present) -> Self {
        if series.leans_on_imports() {
            // Imports go on arriving, so the forecast follows all cases and not only local
            // transmission.
            let all = series.without_imports();
            return Self::read(&all, interval, &Present::of(&all, interval));
        }
        let Present { course, .. } = present;
        let headline = present.latest();
        let level = &course.level[course.len().saturating_sub(LOOK_BACK)..];
        let days = level.len();
        let week = course.total(course.len().saturating_sub(7)..course.len());
        let mut arrivals = Weekdays::EVEN;
        let mut noise = 0.0;
        if series.cadence() == Cadence::Daily {
            let observations = series.observations(course.start..series.len());
            arrivals = Weekdays::of_arrivals(&observations);
            noise = daily_noise(level);
        }
        let mut growth = 0.0;
        let mut growth_error = UNKNOWN_GROWTH_ERROR;
        if let Some(r) = headline {
            let growth_at = |r: f64| 7.0 * interval.growth_rate(r);
            growth = growth_at(r.median).clamp(-FASTEST_GROWTH, FASTEST_GROWTH);
            growth_error = (growth_at(r.upper) - growth_at(r.lower)) / (2.0 * Z_95);
        }
        let per_week = |span: usize| 7.0 * sample::mean(&level[days.saturating_sub(span)..]);
        Self {
            last_week: per_week(7),
            last_week_error: week.variance.sqrt() / (week.cases + 1.0),
            shown_week: week.cases * 7.0 / days.min(7) as f64,
            direction: Trend::of(series, headline).direction().into(),
            usual_week: per_week(28),
            growth,
            growth_error,
            swing: swing(level),
            weekday: std::array::from_fn(|day| arrivals.on(course.len() + day)),
            reporting: course.reporting_ahead(series, MAX_DAYS.next_multiple_of(7)),
            daily_noise: noise,
            lessons: Vec::new(),
            carried: interval.infectiousness_after(level, interval.weights().len()),
        }
    }

    /// What the week `ahead` weeks on reports of its cases.
    pub fn reported_share(&self, ahead: usize) -> f64 {
        let days = self.reporting[7 * (ahead - 1)..].iter().zip(self.weekday);
        let reported: f64 = days.map(|(share, weekday)| share * weekday).sum();
        reported / self.weekday.iter().sum::<f64>()
    }
}

/// The mean size of the last six changes in weekly growth, the recent ones counting most.
fn swing(level: &[f64]) -> f64 {
    let ln_total = |week: &[f64]| (week.iter().sum::<f64>() + SWING_OFFSET).ln();
    let weeks: Vec<f64> = level.rchunks_exact(7).map(ln_total).collect();
    Constants::swing(|back| match weeks.get(back..back + 3) {
        Some([last, middle, first]) => last - 2.0 * middle + first,
        _ => f64::NAN,
    })
}

/// The scatter of the last four weeks' days around their centred weekly means, less what Poisson
/// noise explains.
fn daily_noise(level: &[f64]) -> f64 {
    let mut excess = 0.0;
    let mut squares = 1.0;
    let recent = &level[level.len().saturating_sub(NOISE_DAYS)..];
    for week in recent.windows(7) {
        let mean = sample::mean(week);
        // The middle day is a part of the mean, which hides a seventh of its variance.
        let variance = (week[3] - mean).powi(2) * 7.0 / 6.0;
        excess += variance - mean;
        squares += mean * mean;
    }
    (excess / squares).clamp(0.0, 1.0).sqrt()
}
