//! Shares from a delay that the user states.

use super::bands::LONGEST_DELAY;
use crate::model::observation::ReportingFraction;
use crate::model::series::Cadence;
use crate::model::{ModelError, require};
use crate::stats::gamma;

/// A stated mean is taken to be off by about this factor.
pub const MEAN_ERROR: f64 = 1.15;

/// Weekends and holidays move a single day's share by about this much of what is still to come.
const DAILY_ERROR: f64 = 0.2;

/// No share is smaller than the first, and one that reaches the second is as good as whole.
const LEAST_SHARE: f64 = 1e-6;
const COMPLETE: f64 = 0.9995;

/// A gamma distribution of days, such as those from a case's date to its report.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StatedDelay {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
}

impl StatedDelay {
    /// The delay with this mean and standard deviation in days.
    ///
    /// # Errors
    /// Unless both are above zero and at most half the longest delay.
    pub fn new(mean: f64, sd: f64) -> Result<Self, ModelError> {
        let most = LONGEST_DELAY as f64 / 2.0;
        let is_possible = |days: f64| days > 0.0 && days <= most;
        require(is_possible(mean) && is_possible(sd), || {
            format!("the delay's mean and SD must be above 0 and at most {most} days")
        })?;
        Ok(Self { mean, sd })
    }

    /// The share that is in of each period, youngest first, on the last day of the youngest.
    pub fn shares(self, cadence: Cadence) -> Vec<ReportingFraction> {
        let days = cadence.days();
        let share = |age: usize| {
            let expected = self.share_in(age, days, 1.0);
            let if_slower = self.share_in(age, days, MEAN_ERROR);
            ReportingFraction {
                expected,
                own_error: DAILY_ERROR * (1.0 - expected) / (expected * days as f64).sqrt(),
                common_error: (expected / if_slower).ln(),
                may_fall: false,
            }
        };
        (0..=LONGEST_DELAY / days)
            .map(share)
            .take_while(|share| share.expected < COMPLETE)
            .collect()
    }

    /// The share that is in of a period of so many `days` at this `age`, were every delay longer by
    /// the factor `slowness`.
    fn share_in(self, age: usize, days: usize, slowness: f64) -> f64 {
        let on_day = |day: usize| self.reported_within((day as f64 + 0.5) / slowness);
        let sum: f64 = (age * days..(age + 1) * days).map(on_day).sum();
        (sum / days as f64).max(LEAST_SHARE)
    }

    fn reported_within(self, days: f64) -> f64 {
        let shape = (self.mean / self.sd).powi(2);
        let at_unit_rate = days * self.mean / (self.sd * self.sd);
        gamma::cdf(shape, at_unit_rate)
    }
}
