//! The link from cases to patients, fitted on a hospital's own recent counts.
//!
//! Past cases, fading as patients leave, make a pressure. Patients follow a power of it, from
//! wherever they stand today.

use super::paths::Paths;
use crate::model::state_space::StateSpaceFit;
use crate::stats::random;

/// The mean days for which a case weighs on beds that are tried, each with its prior weight.
const STAYS: [(f64, f64); 4] = [(6.0, 0.5), (10.0, 1.0), (16.0, 1.0), (25.0, 0.5)];

/// The link is fitted on this many days,
const FITTED_DAYS: usize = 154;
/// whose weeks count less by half every this many days.
const HALF_LIFE: f64 = 42.0;

/// The power until the counts show otherwise, and the squared weekly change in pressure that this
/// is worth.
const USUAL_POWER: f64 = 0.85;
const USUAL_POWER_WEIGHT: f64 = 0.3;

/// The highest power that is fitted.
const HIGHEST_POWER: f64 = 1.5;

/// At least this share of the squared misses is taken to be beyond chance.
const LEAST_BEYOND_CHANCE: f64 = 0.25;

/// The variance from comings and goings stops growing after this many weeks.
const CHANCE_WEEKS: f64 = 2.0;

/// The weekly error on the log scale until the counts show otherwise, with the weight of this many
/// weeks.
const USUAL_ERROR: f64 = 0.12;
const USUAL_ERROR_WEEKS: f64 = 1.0;

/// Errors last, so their variance grows with this power of time.
const ERROR_GROWTH: f64 = 1.5;

/// What cases did not explain of the last week's change goes on by this share in the next, and so
/// on.
const DRIFT_KEPT: f64 = 0.4;

/// Added to patients and to pressure before logarithms are taken.
const OFFSET: f64 = 2.0;

/// A week counts half at this many patients.
const HALF_TELLING: f64 = 20.0;

/// A count older than this many days is no place to start from.
const OLDEST_START: usize = 14;

/// How patients have followed cases.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OccupancyLink {
    /// The mean days for which a case weighs on beds.
    pub stay: f64,
    power: f64,
    /// The variance of a week's change on the log scale, beyond chance.
    variance: f64,
    /// What the link did not explain of the last week.
    drift: f64,
    /// The last count of patients, and how many days before the end it is from.
    pub patients: f64,
    age: usize,
    /// The pressure on that day, and on the last.
    pressure_then: f64,
    pressure_now: f64,
}

/// The pressure after a day with so many `cases`.
fn next_pressure(pressure: f64, cases: f64, stay: f64) -> f64 {
    pressure * (1.0 - stay.recip()) + cases
}

/// The pressure on each day of `cases`, as though the first day's had always come.
fn pressure_by_day(cases: &[f64], stay: f64) -> Vec<f64> {
    let mut by_day = Vec::with_capacity(cases.len());
    for &cases in cases {
        let before = by_day.last().copied().unwrap_or(cases * stay);
        by_day.push(next_pressure(before, cases, stay));
    }
    by_day
}

fn change(from: f64, to: f64) -> f64 {
    ((to + OFFSET) / (from + OFFSET)).ln()
}

/// The variance of a week's change among so many `patients` from comings and goings alone.
fn by_chance(patients: f64) -> f64 {
    (patients + OFFSET).recip()
}

/// One week's changes, ending on some day.
struct WeeklyChange {
    patients: f64,
    pressure: f64,
    by_chance: f64,
    weight: f64,
}

/// The weeks with a count of patients at both ends, up to the day `last`.
fn counted_weeks(in_use: &[f64], pressure: &[f64], last: usize) -> Vec<WeeklyChange> {
    let ending_on = |day: usize| {
        let telling = in_use[day] / (in_use[day] + HALF_TELLING);
        let recency = (-((last - day) as f64) / HALF_LIFE).exp2();
        WeeklyChange {
            patients: change(in_use[day - 7], in_use[day]),
            pressure: change(pressure[day - 7], pressure[day]),
            by_chance: by_chance(in_use[day]),
            weight: telling * recency,
        }
    };
    let mut weeks: Vec<WeeklyChange> = (7..=last)
        .map(ending_on)
        .filter(|week| !week.patients.is_nan())
        .collect();
    // Daily counts give seven overlapping weeks for each one.
    let overlap = (7.0 * weeks.len() as f64 / in_use.len() as f64).max(1.0);
    for week in &mut weeks {
        week.weight /= overlap;
    }
    weeks
}

fn weighted_sum(weeks: &[WeeklyChange], value: impl Fn(&WeeklyChange) -> f64) -> f64 {
    weeks.iter().map(|week| week.weight * value(week)).sum()
}

/// The power of pressure that patients have followed over `weeks`.
fn fit_power(weeks: &[WeeklyChange]) -> f64 {
    let products = weighted_sum(weeks, |week| week.patients * week.pressure);
    let squares = weighted_sum(weeks, |week| week.pressure.powi(2));
    let power = (USUAL_POWER * USUAL_POWER_WEIGHT + products) / (USUAL_POWER_WEIGHT + squares);
    power.clamp(0.0, HIGHEST_POWER)
}

impl OccupancyLink {
    /// The link of `fit` to `in_use`, the patients on each of its days or NaN. `None` without a
    /// recent count.
    pub fn fit(fit: &StateSpaceFit, in_use: &[f64]) -> Option<Self> {
        let cases = &fit.last_days(FITTED_DAYS);
        let in_use = &in_use[in_use.len() - cases.len()..];
        let last = in_use.iter().rposition(|count| !count.is_nan())?;
        if last + OLDEST_START < in_use.len() {
            return None;
        }
        let fits = STAYS.map(|(stay, prior)| Self::with_stay(cases, in_use, last, stay, prior));
        let (best, _) = fits.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        Some(best)
    }

    /// The link for one `stay`, with the logarithm of its evidence.
    fn with_stay(cases: &[f64], in_use: &[f64], last: usize, stay: f64, prior: f64) -> (Self, f64) {
        let pressure = pressure_by_day(cases, stay);
        let weeks = counted_weeks(in_use, &pressure, last);
        let power = fit_power(&weeks);
        let miss = |week: &WeeklyChange| week.patients - power * week.pressure;
        let evidence = USUAL_ERROR_WEEKS + weighted_sum(&weeks, |_| 1.0);
        let usual_squares = USUAL_ERROR_WEEKS * USUAL_ERROR.powi(2);
        let squares = usual_squares + weighted_sum(&weeks, |week| miss(week).powi(2));
        let beyond_chance = squares - weighted_sum(&weeks, |week| week.by_chance);
        let variance = beyond_chance.max(LEAST_BEYOND_CHANCE * squares) / evidence;
        let drift = weeks.last().map_or(0.0, |week| {
            miss(week) * variance / (variance + week.by_chance)
        });
        let link = Self {
            stay,
            power,
            variance,
            drift,
            patients: in_use[last],
            age: in_use.len() - 1 - last,
            pressure_then: pressure[last],
            pressure_now: pressure[pressure.len() - 1],
        };
        (link, prior.ln() - 0.5 * evidence * squares.ln())
    }

    /// The patients on each day of `paths` of cases.
    pub(super) fn follow(&self, paths: &Paths, rng: &mut random::Stream) -> Paths {
        paths.derive(|cases, in_use| {
            let surprise = random::normal(rng);
            let mut pressure = self.pressure_now;
            for (day, cases) in paths.unaffected_by_holidays(cases).enumerate() {
                pressure = next_pressure(pressure, cases, self.stay);
                in_use[day] = self.patients_on(day, pressure, surprise);
            }
        })
    }

    /// The patients on a `day` ahead that has this `pressure`, so many standard deviations of
    /// `surprise` above those expected.
    fn patients_on(&self, day: usize, pressure: f64, surprise: f64) -> f64 {
        let weeks = (self.age + day + 1) as f64 / 7.0;
        let faded = 1.0 - DRIFT_KEPT.powf(weeks);
        let from_drift = self.drift * DRIFT_KEPT * faded / (1.0 - DRIFT_KEPT);
        let from_pressure = self.power * change(self.pressure_then, pressure);
        let expected = (self.patients + OFFSET) * (from_pressure + from_drift).exp();

        let lasting_variance = self.variance * weeks.powf(ERROR_GROWTH);
        let chance_variance = by_chance(expected) * weeks.min(CHANCE_WEEKS);
        let error = surprise * (lasting_variance + chance_variance).sqrt();
        let patients = expected * error.exp() - OFFSET;
        patients.round().max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::{covid, series};
    use crate::model::forecasting::Simulation;
    use crate::model::state_space::fit_series;

    #[test]
    fn patients_start_from_todays_count_and_double_as_cases_do() {
        // Under steady doubling, patients double too, whatever their stay.
        let cases = |day: usize| 100.0 * (day as f64 / 14.0).exp2();
        let series = series(&(0..84).map(|day| cases(day).round()).collect::<Vec<_>>());
        let in_use: Vec<f64> = (0..84).map(|day| 0.4 * cases(day)).collect();
        let fit = fit_series(&series, covid().mean());
        let link = OccupancyLink::fit(&fit, &in_use).unwrap();
        let paths = Paths::generate(&series, Simulation::default(), |_, path| {
            for (count, day) in path.iter_mut().zip(84..) {
                *count = cases(day);
            }
        });
        let in_a_fortnight = link.follow(&paths, &mut random::stream(1, "")).by_day()[13];
        assert!(
            (in_a_fortnight.median / in_use[83] - 2.0).abs() < 0.1,
            "{in_a_fortnight:?}"
        );
        assert!(OccupancyLink::fit(&fit, &[f64::NAN; 84]).is_none());
    }
}
