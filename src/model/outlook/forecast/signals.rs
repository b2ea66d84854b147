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
            // Imports go on arriving, so the forecast follows all cases and not only local transmission.
            let all = series.without_imports();
            return Self::read(&all, interval, &Present::of(&all, interval));
        }
        let Present { course, .. } = present;
        let headline = present.latest();
        let level = &course.level[course.len().saturating_sub(LOOK_BACK)..];
        let days = level.len();
        let week = course.total(course.len().saturating_sub(7)..course.len());
        let arrivals = match series.cadence() {
            Cadence::Daily => {
                Weekdays::of_arrivals(&series.observations(course.start..series.len()))
            }
            Cadence::Weekly => Weekdays::EVEN,
        };
        let per_week = |span: usize| 7.0 * sample::mean(&level[days.saturating_sub(span)..]);
        let growth = |r: f64| 7.0 * interval.growth_rate(r);
        Self {
            last_week: per_week(7),
            last_week_error: week.variance.sqrt() / (week.cases + 1.0),
            shown_week: week.cases * 7.0 / days.min(7) as f64,
            direction: Trend::of(series, headline).direction().into(),
            usual_week: per_week(28),
            growth: headline.map_or(0.0, |r| growth(r.median).clamp(-2.0, 2.0)),
            growth_error: headline
                .map_or(1.0, |r| (growth(r.upper) - growth(r.lower)) / (2.0 * Z_95)),
            swing: swing(level),
            weekday: std::array::from_fn(|day| arrivals.on(course.len() + day)),
            reporting: course.reporting_ahead(series, MAX_DAYS.next_multiple_of(7)),
            daily_noise: if series.cadence() == Cadence::Daily {
                daily_noise(level)
            } else {
                0.0
            },
            lessons: Vec::new(),
            carried: interval
                .infectiousness(level, days + interval.weights().len())
                .split_off(days),
        }
    }

    /// What the week `ahead` weeks on reports of its cases.
    pub fn reported_share(&self, ahead: usize) -> f64 {
        let days = self.reporting[7 * (ahead - 1)..].iter().zip(self.weekday);
        days.map(|(share, weekday)| share * weekday).sum::<f64>() / self.weekday.iter().sum::<f64>()
    }
}

/// The mean size of the last six changes in weekly growth, the recent ones counting most.
fn swing(level: &[f64]) -> f64 {
    let weeks: Vec<f64> = level
        .rchunks_exact(7)
        .map(|week| (week.iter().sum::<f64>() + 2.0).ln())
        .collect();
    Constants::swing(|back| {
        weeks
            .get(back..back + 3)
            .map_or(f64::NAN, |week| week[0] - 2.0 * week[1] + week[2])
    })
}

/// The scatter of the last four weeks' days around their centred weekly means, less what Poisson noise explains.
fn daily_noise(level: &[f64]) -> f64 {
    let (mut excess, mut squares) = (0.0, 1.0);
    for week in level[level.len().saturating_sub(34)..].windows(7) {
        let mean = sample::mean(week);
        excess += (week[3] - mean).powi(2) * 7.0 / 6.0 - mean;
        squares += mean * mean;
    }
    (excess / squares).clamp(0.0, 1.0).sqrt()
}
