//! The fatality ratio on each day, and the deaths ahead.

use super::delay::DeathDelay;
use super::drift::GammaPoissonFilter;
use crate::model::flags::Flags;
use crate::model::forecasting::Paths;
use crate::model::series::shift;
use crate::stats::normal::Z_95;
use crate::stats::random;
use crate::stats::sample::{self, Interval, Sorted, Spread};
use chrono::NaiveDate;

/// The ratio is withheld until so many outcomes are known, and while its range is wider than this.
const FEWEST_OUTCOMES: f64 = 10.0;
const WIDEST_RANGE: f64 = 0.5;
/// The recent ratio is of so many last days, if they have so many deaths.
const RECENT_DAYS: usize = 28;
const FEWEST_RECENT_DEATHS: f64 = 20.0;
/// Each further week adds this share of the first one's noise to the variance of the ratio.
const FURTHER_WEEKS: f64 = 0.5;

/// Cases by their dates, and deaths by theirs, on the same days. Corrections may be negative.
#[derive(Debug, Clone)]
pub struct Mortality {
    pub start: NaiveDate,
    pub cases: Vec<f64>,
    pub deaths: Vec<f64>,
}

impl Mortality {
    /// None from `start` to `end`.
    pub fn none(start: NaiveDate, end: NaiveDate) -> Self {
        let days = (end - start).num_days().max(0) as usize + 1;
        Self {
            start,
            cases: vec![0.0; days],
            deaths: vec![0.0; days],
        }
    }

    /// The position of `date`, or of the nearest day.
    pub fn day_of(&self, date: NaiveDate) -> usize {
        ((date - self.start).num_days().max(0) as usize).min(self.cases.len() - 1)
    }

    pub fn end(&self) -> NaiveDate {
        shift(self.start, self.cases.len() as i64 - 1)
    }

    /// Adds `deaths` that have no date among the cases of `day`, on the days when they may have been.
    pub fn add_undated_deaths(&mut self, day: usize, deaths: f64, delay: Option<&DeathDelay>) {
        let possible = delay.map_or(&[][..], |delay| delay.central().weights());
        let total: f64 = possible.iter().take(self.deaths.len() - day).sum();
        if total <= 0.0 {
            self.deaths[day] += deaths;
            return;
        }
        for (sum, weight) in self.deaths[day..].iter_mut().zip(possible) {
            *sum += deaths * weight / total;
        }
    }
}

/// The fatality ratio of all cases up to one day.
#[derive(Debug, Clone, Copy)]
pub struct Ratio {
    pub date: NaiveDate,
    pub cases: f64,
    pub deaths: f64,
    /// In percent, unless it is withheld.
    pub adjusted: Option<Interval>,
    /// That of the outcomes of the last four weeks alone, where they have enough deaths.
    pub recent: Option<f64>,
    pub flags: Flags,
}

impl Ratio {
    /// Deaths over cases, in percent.
    pub fn naive(&self) -> Option<f64> {
        (self.cases > 0.0).then(|| 100.0 * self.deaths / self.cases)
    }
}

/// The bounds of a share of `total`, by Wilson's (1927) score interval.
fn wilson(count: f64, total: f64) -> [f64; 2] {
    let z2 = Z_95 * Z_95;
    let half_width = Z_95 * (count * (1.0 - count / total) + z2 / 4.0).sqrt();
    [-half_width, half_width].map(|offset| ((count + z2 / 2.0 + offset) / (total + z2)).max(0.0))
}

/// The ratio of `deaths` among `cases`, of whose outcomes so many are `known` under each alternative delay.
fn adjust(cases: f64, deaths: f64, known: &[f64]) -> Result<Interval, Flags> {
    if deaths > cases {
        return Err(Flags::EXCESS_DEATHS);
    }
    if known.is_empty() {
        return Err(Flags::NO_DELAY);
    }
    let ln_known: Vec<f64> = known
        .iter()
        .map(|known| known.max(f64::EPSILON).ln())
        .collect();
    let known = sample::mean(&ln_known).exp();
    if known < FEWEST_OUTCOMES {
        return Err(Flags::FEW_OUTCOMES);
    }
    // Chance and the doubt about the delay add in quadrature, on the log scale.
    let from_delay = Z_95 * sample::sd(&ln_known);
    let value = deaths / known;
    let [lower, upper] = wilson(deaths, cases).map(|share| share * cases / known);
    let (lower, upper) = if deaths > 0.0 {
        (
            value * (-(value / lower).ln().hypot(from_delay)).exp(),
            value * (upper / value).ln().hypot(from_delay).exp(),
        )
    } else {
        (0.0, upper * from_delay.exp())
    };
    if lower > 1.0 {
        return Err(Flags::EXCESS_DEATHS);
    }
    if upper.min(1.0) - lower > WIDEST_RANGE || value > 1.0 {
        return Err(Flags::FEW_OUTCOMES);
    }
    let [value, lower, upper] = [value, lower, upper].map(|share| 100.0 * share.min(1.0));
    Ok(Interval {
        value,
        lower,
        upper,
    })
}

/// Some cases and their deaths, under what is known of the delay between them.
pub struct Fatality<'a> {
    counts: &'a Mortality,
    delay: Option<&'a DeathDelay>,
    /// Under each alternative delay, how many cases' outcomes fall due on each day.
    due: Vec<Vec<f64>>,
}

impl<'a> Fatality<'a> {
    pub fn new(counts: &'a Mortality, delay: Option<&'a DeathDelay>) -> Self {
        let alternatives = delay.iter().flat_map(|delay| delay.alternatives());
        let due = alternatives
            .map(|delay| delay.convolve(&counts.cases, counts.cases.len()))
            .collect();
        Self { counts, delay, due }
    }

    /// The ratio as it stood on each day. The delay is what is known of it today.
    pub fn by_day(&self) -> Vec<Ratio> {
        let Mortality {
            start,
            cases,
            deaths,
        } = self.counts;
        let mut known = vec![0.0; self.due.len()];
        let mut totals = [0.0; 2];
        let on = |day: usize| {
            totals = [totals[0] + cases[day], totals[1] + deaths[day]];
            for (known, due) in known.iter_mut().zip(&self.due) {
                *known += due[day];
            }
            let [cases, deaths] = totals.map(|total| total.max(0.0));
            let adjusted = adjust(cases, deaths, &known);
            Ratio {
                date: shift(*start, day as i64),
                cases,
                deaths,
                adjusted: adjusted.ok(),
                recent: self.recent(day).filter(|_| adjusted.is_ok()),
                flags: adjusted.err().unwrap_or_default(),
            }
        };
        (0..cases.len()).map(on).collect()
    }

    /// The ratio of the four weeks to `day`, in percent.
    fn recent(&self, day: usize) -> Option<f64> {
        let days = (day + 1).checked_sub(RECENT_DAYS)?..day + 1;
        let deaths: f64 = self.counts.deaths[days.clone()].iter().sum();
        let due: f64 = self.due.get(self.due.len() / 2)?[days].iter().sum();
        (deaths >= FEWEST_RECENT_DEATHS && deaths <= due).then(|| 100.0 * deaths / due)
    }

    /// The deaths of each whole week of `paths`, which begin the day after its own. The cases of
    /// its last days that are `unreported`, newest last, count too.
    pub fn forecast(&self, unreported: &[f64], paths: &Paths, seed: u64) -> Vec<Spread> {
        let Some(delay) = self.delay else {
            return Vec::new();
        };
        let today = self.counts.cases.len();
        let days_ahead = paths.iter().next().map_or(0, <[f64]>::len) / 7 * 7;
        let mut cases = self.counts.cases.clone();
        for (cases, more) in cases.iter_mut().rev().zip(unreported.iter().rev()) {
            *cases += more;
        }
        let each = paths.iter().len().div_ceil(self.due.len());
        let mut paths = paths.iter();
        let mut rng = random::stream(seed, "deaths");
        let mut weeks = vec![Vec::new(); days_ahead / 7];
        for (delay, due) in delay.alternatives().iter().zip(&self.due) {
            let of_past_cases = delay.convolve(&cases, today + days_ahead).split_off(today);
            let accounts = GammaPoissonFilter::all(&self.counts.deaths, due);
            let ln_weights: Vec<f64> = accounts.iter().map(|drift| drift.ln_likelihood).collect();
            for (account, path) in sample::systematic(&ln_weights, each)
                .into_iter()
                .zip(&mut paths)
            {
                let drift = accounts[account];
                let of_new_cases = delay.convolve(path, days_ahead);
                let mut ratio = random::gamma(
                    &mut rng,
                    drift.ratio(),
                    drift.ratio() * drift.relative_variance().sqrt(),
                );
                let mut noise = drift.noise;
                for (week, deaths) in weeks.iter_mut().enumerate() {
                    ratio *= (noise * random::normal(&mut rng)).exp();
                    noise = drift.noise * FURTHER_WEEKS.sqrt();
                    let due: f64 = (7 * week..7 * week + 7)
                        .map(|day| of_past_cases[day] + of_new_cases[day])
                        .sum();
                    deaths.push(random::poisson(&mut rng, ratio.min(1.0) * due));
                }
            }
        }
        weeks
            .into_iter()
            .map(|deaths| Sorted::new(deaths).spread())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::delay::StatedDelay;
    use crate::model::fixtures::date;

    #[test]
    fn wilsons_interval_is_newcombes_example() {
        // Newcombe 1998, Table II: 81 of 263.
        let [lower, upper] = wilson(81.0, 263.0);
        assert!((lower - 0.2553).abs() < 1e-4 && (upper - 0.3662).abs() < 1e-4);
    }

    #[test]
    fn in_steady_growth_the_naive_ratio_is_short_by_the_delays_generating_function() {
        // A gamma delay with shape 4 and rate 2/7, at a growth rate of 0.05.
        let share_known = (1.0_f64 + 0.05 * 3.5).powi(-4);
        let cases: Vec<f64> = (0..200).map(|day| (0.05 * f64::from(day)).exp()).collect();
        let deaths = cases
            .iter()
            .map(|cases| 0.2 * share_known * cases)
            .collect();
        let counts = Mortality {
            start: date("2024-01-01"),
            cases,
            deaths,
        };
        let delay = DeathDelay::stated(StatedDelay {
            mean: 14.0,
            sd: 7.0,
        });
        let today = Fatality::new(&counts, Some(&delay)).by_day()[199];
        assert!(
            (today.adjusted.unwrap().value - 20.0).abs() < 0.2,
            "{today:?}"
        );
        assert!((today.naive().unwrap() - 20.0 * share_known).abs() < 1e-6);
    }

    #[test]
    fn it_is_withheld_where_too_little_is_known() {
        assert_eq!(adjust(50.0, 1.0, &[]), Err(Flags::NO_DELAY));
        assert_eq!(adjust(50.0, 1.0, &[4.0, 5.0]), Err(Flags::FEW_OUTCOMES));
        assert_eq!(adjust(500.0, 9.0, &[15.0, 90.0]), Err(Flags::FEW_OUTCOMES));
        assert_eq!(adjust(50.0, 60.0, &[40.0, 41.0]), Err(Flags::EXCESS_DEATHS));
        assert_eq!(adjust(100.0, 0.0, &[90.0, 90.0]).unwrap().value, 0.0);
    }
}
