//! The distribution of each coming week's total, and its fitted constants.

use super::Signals;
use crate::model::outlook::Simulation;
use crate::model::series::MAX_COUNT;
use crate::stats::{normal, random, student};

/// No path exceeds its median by more than this on the log scale (33 times): Student's tail has no finite mean there.
const ERROR_CAP: f64 = 3.5;

/// What holidays do to a week is uncertain by this much of itself.
const HOLIDAY_ERROR: f64 = 0.5;

/// Every fitted constant of the forecast. `docs/methods.md` gives the formulas and the command that refits them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Constants {
    /// How strongly an erratic past damps growth.
    pub damp_swing: f64,
    /// The share of growth that carries into the first week.
    pub first_week: f64,
    /// The share that carries into the second.
    pub second_week: f64,
    /// The factor by which that share falls in each later week.
    pub decay: f64,
    /// The error from changes in growth that nothing foretells, one week ahead.
    pub error_drift: f64,
    /// The power of the horizon with which that error grows.
    pub drift_power: f64,
    /// The error from small counts.
    pub error_small: f64,
    /// The error from an erratic past.
    pub error_swing: f64,
    /// The error from not knowing today's R_t.
    pub error_estimate: f64,
    /// The power of the horizon with which the variance of those three grows.
    pub noise_power: f64,
    /// The error from fast growth or decline ending.
    pub error_growth: f64,
    /// How much wider errors are below the median than above it.
    pub skew: f64,
    /// How much thinner the tails are than Student's.
    pub thinning: f64,
}

impl Constants {
    /// The values in use.
    pub const FITTED: Self = Self {
        damp_swing: 0.557,
        first_week: 0.827,
        second_week: 0.535,
        decay: 0.515,
        error_drift: 0.08,
        drift_power: 1.173,
        error_small: 3.238,
        error_swing: 0.253,
        error_estimate: 0.97,
        noise_power: 1.347,
        error_growth: 0.291,
        skew: 0.089,
        thinning: 0.042,
    };

    /// The distribution of the total `ahead` weeks on, where 1 is the coming week.
    pub fn week(&self, signals: &Signals, ahead: usize) -> Week {
        let small = (signals.last_week + 3.0).sqrt().recip();
        // Small counts damp growth by design and not by fit: a few stray cases must not be projected into a wave.
        let growth = signals.growth / (1.0 + small + self.damp_swing * signals.swing);
        let carried =
            self.first_week + (0..ahead as i32 - 1).map(|week| self.second_week * self.decay.powi(week)).sum::<f64>();
        let weeks = ahead as f64;
        let noise = (self.error_small * small).powi(2)
            + (self.error_swing * signals.swing).powi(2)
            + (self.error_estimate * signals.growth_error).powi(2);
        let holidays = signals.reported_share(ahead).max(0.01).ln();
        let variance = (HOLIDAY_ERROR * holidays).powi(2)
            + (self.error_drift * weeks.powf(self.drift_power)).powi(2)
            + noise * weeks.powf(self.noise_power)
            + (self.error_growth * growth * weeks).powi(2)
            + (student::UNIT_SCALE * signals.last_week_error).powi(2);
        // A month without cases is better evidence of none to come than one quiet week.
        let activity = (signals.usual_week + 0.15) / (signals.usual_week + 0.5);
        // Evening out the last week's weekdays must not leave the next week pointing against the headline, as the reader
        // compares them.
        let against = signals.shown_week.ln_1p() - signals.last_week.ln_1p() - growth * self.first_week;
        let nudge = if (0.0..0.25).contains(&(against * signals.direction)) && signals.direction != 0.0 {
            against
        } else {
            0.0
        };
        Week {
            centre: signals.last_week.ln_1p() + growth * carried + nudge + holidays,
            scale: activity * variance.sqrt(),
            skew: self.skew,
            thinning: self.thinning,
        }
    }
}

/// The distribution of log(1 + a week's total).
#[derive(Debug, Clone, Copy)]
pub struct Week {
    centre: f64,
    scale: f64,
    skew: f64,
    thinning: f64,
}

impl Week {
    /// Its value where Student's t with four degrees of freedom is `t`.
    pub fn at(&self, t: f64) -> f64 {
        let error = self.scale * t * (1.0 - self.skew * t.signum()) / (1.0 + self.thinning * t.abs());
        (self.centre + if error > 0.0 { ERROR_CAP * (error / ERROR_CAP).tanh() } else { error }).max(0.0)
    }
}

/// For each week that `size` reaches into, the total on each path.
///
/// Every week's totals are its exact quantiles, so the figures hardly depend on the seed. Chance decides only
/// which path gets which: each week's surprise also moves the later weeks, and by more, as a change in growth does.
pub fn simulate(constants: &Constants, signals: &Signals, size: Simulation) -> Vec<Vec<f64>> {
    let levels = || (0..size.paths).map(|rank| (rank as f64 + 0.5) / size.paths as f64);
    let errors: Vec<f64> = levels().map(student::quantile).collect();
    let sorted_totals = |ahead: usize| {
        let week = constants.week(signals, ahead);
        errors.iter().map(move |t| week.at(*t).exp_m1().round().min(MAX_COUNT))
    };
    let mut weeks = vec![sorted_totals(1).collect::<Vec<f64>>()];
    if size.days <= 7 {
        return weeks;
    }
    let mut rng = random::stream(size.seed, "forecast weeks");
    let mut surprises = vec![levels().map(normal::quantile).collect::<Vec<f64>>()];
    for ahead in 2..=size.days.div_ceil(7) {
        surprises.push((0..size.paths).map(|_| random::normal(&mut rng)).collect());
        let course = |path: usize| {
            surprises.iter().enumerate().map(|(week, all)| ((ahead - week) as f64).sqrt() * all[path]).sum::<f64>()
        };
        let mut order: Vec<(f64, usize)> = (0..size.paths).map(|path| (course(path), path)).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut totals = vec![0.0; size.paths];
        order.iter().zip(sorted_totals(ahead)).for_each(|((_, path), total)| totals[*path] = total);
        weeks.push(totals);
    }
    weeks
}
