//! The distribution of each coming week's total.

use super::constants::Constants;
use super::signals::{LEAST_REPORTED_SHARE, Signals};
use crate::model::outlook::Simulation;
use crate::model::series::MAX_COUNT;
use crate::stats::{normal, random, student};

/// No path exceeds its median by more than this on the log scale (33 times): Student's tail has no
/// finite mean there.
const ERROR_CAP: f64 = 3.5;

/// What holidays do to a week is uncertain by this much of itself.
const HOLIDAY_ERROR: f64 = 0.5;

/// Once the past is fully trusted, this share remains of what R_t says beyond the weekly totals.
const KEPT_OF_R: f64 = 0.4;

/// No error is smaller than this share of Poisson's, since Student's t is wider than the normal.
const LEAST_ERROR: f64 = 0.8;

/// A first week that points against the headline by less than this is moved to no change.
const LARGEST_NUDGE: f64 = 0.25;

/// Errors are multiplied by the usual week plus the first, over the usual week plus the second: a
/// month without cases is better evidence of none to come than one quiet week.
const ACTIVITY_FLOOR: f64 = 0.15;
const ACTIVITY_SCALE: f64 = 0.5;

/// A week's level and the scale of its errors.
#[derive(Clone, Copy)]
struct Outlook {
    centre: f64,
    scale: f64,
}

impl Constants {
    /// The week `ahead` weeks on, from today's R_t alone.
    fn built_in(&self, signals: &Signals, ahead: usize) -> Outlook {
        let growth = self.damped(signals.growth, signals.last_week, signals.swing);
        let weeks = ahead as f64;
        let from_small_counts = (self.error_small * Self::smallness(signals.last_week)).powi(2);
        let from_swing = (self.error_swing * signals.swing).powi(2);
        let from_estimate = (self.error_estimate * signals.growth_error).powi(2);
        let noise = from_small_counts + from_swing + from_estimate;
        let from_drift = (self.error_drift * weeks.powf(self.drift_power)).powi(2);
        let from_growth = (self.error_growth * growth * weeks).powi(2);
        let variance = from_drift + noise * weeks.powf(self.noise_power) + from_growth;
        Outlook {
            centre: signals.last_week.ln_1p() + growth * self.carried(ahead),
            scale: variance.sqrt(),
        }
    }

    /// The same, moved by the lesson for that week or else for the last that has one.
    fn taught(&self, signals: &Signals, ahead: usize) -> Outlook {
        let own = self.built_in(signals, ahead);
        let horizon = ahead.min(signals.lessons.len());
        let Some(lesson) = signals.lessons[..horizon].last() else {
            return own;
        };
        let then = self.built_in(signals, horizon);
        // What other weeks taught says little of a month with hardly a case.
        let relevance = signals.usual_week / (signals.usual_week + 1.0);
        let trust = relevance * lesson.trust;
        let from_r = then.centre - lesson.stand_in;
        let dropped_of_r = trust * (1.0 - KEPT_OF_R) * from_r;
        let least_scale = LEAST_ERROR * Self::smallness(signals.last_week);
        let widening = lesson.scale.max(least_scale) / then.scale;
        Outlook {
            centre: own.centre + relevance * lesson.correction - dropped_of_r,
            scale: own.scale * widening.powf(trust),
        }
    }

    /// How far the coming week lies from the last, against the direction of the headline.
    fn against_trend(&self, signals: &Signals) -> f64 {
        signals.direction * (signals.shown_week.ln_1p() - self.taught(signals, 1).centre)
    }

    /// Whether the coming week is expected to go clearly against the headline.
    pub fn expects_a_turn(&self, signals: &Signals) -> bool {
        self.against_trend(signals) >= LARGEST_NUDGE
    }

    /// The distribution of the total `ahead` weeks on, where 1 is the coming week.
    pub fn week(&self, signals: &Signals, ahead: usize) -> Week {
        let Outlook { centre, scale } = self.taught(signals, ahead);
        let holidays = signals.reported_share(ahead).max(LEAST_REPORTED_SHARE).ln();
        let from_holidays = (HOLIDAY_ERROR * holidays).powi(2);
        let from_late_reports = (student::UNIT_SCALE * signals.last_week_error).powi(2);
        let variance = scale * scale + from_holidays + from_late_reports;
        let usual_week = signals.usual_week;
        let activity = (usual_week + ACTIVITY_FLOOR) / (usual_week + ACTIVITY_SCALE);
        // The reader compares next week with the last, and the two must not differ from the
        // headline over a trifle.
        let against = self.against_trend(signals);
        let nudge = if ahead == 1 && (0.0..LARGEST_NUDGE).contains(&against) {
            against * signals.direction
        } else {
            0.0
        };
        Week {
            centre: centre + holidays + nudge,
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
        let skewing = 1.0 - self.skew * t.signum();
        let thinning = 1.0 + self.thinning * t.abs();
        let mut error = self.scale * t * skewing / thinning;
        if error > 0.0 {
            error = ERROR_CAP * (error / ERROR_CAP).tanh();
        }
        (self.centre + error).max(0.0)
    }
}

/// For each week that `size` reaches into, the total on each path.
///
/// Every week's totals are its exact quantiles, so the figures hardly depend on the seed. Chance
/// decides only which path gets which: each week's surprise also moves the later weeks, and by
/// more, as a change in growth does.
pub fn simulate(constants: &Constants, signals: &Signals, size: Simulation) -> Vec<Vec<f64>> {
    let levels = || (0..size.paths).map(|rank| (rank as f64 + 0.5) / size.paths as f64);
    let errors: Vec<f64> = levels().map(student::quantile).collect();
    let sorted_totals = |ahead: usize| {
        let week = constants.week(signals, ahead);
        errors
            .iter()
            .map(move |t| week.at(*t).exp_m1().round().min(MAX_COUNT))
    };
    let mut weeks = vec![sorted_totals(1).collect::<Vec<f64>>()];
    if size.days <= 7 {
        return weeks;
    }
    let mut rng = random::stream(size.seed, "forecast weeks");
    let mut surprises = vec![levels().map(normal::quantile).collect::<Vec<f64>>()];
    for ahead in 2..=size.days.div_ceil(7) {
        surprises.push((0..size.paths).map(|_| random::normal(&mut rng)).collect());
        let mut totals = vec![0.0; size.paths];
        for (path, total) in lowest_first(&surprises).zip(sorted_totals(ahead)) {
            totals[path] = total;
        }
        weeks.push(totals);
    }
    weeks
}

/// The paths in the order of their totals in the last of the weeks whose `surprises` are given.
fn lowest_first(surprises: &[Vec<f64>]) -> impl Iterator<Item = usize> {
    let height = |path: usize| -> f64 {
        let effect = |(week, by_path): (usize, &Vec<f64>)| {
            let weeks_at_work = surprises.len() - week;
            (weeks_at_work as f64).sqrt() * by_path[path]
        };
        surprises.iter().enumerate().map(effect).sum()
    };
    let paths = 0..surprises[0].len();
    let mut order: Vec<(f64, usize)> = paths.map(|path| (height(path), path)).collect();
    order.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
    order.into_iter().map(|(_, path)| path)
}

/// Slows each path of `weeks` as the people `left` are used up, as logistic growth does
/// exponential.
pub fn use_up(weeks: &mut [Vec<f64>], left: f64) {
    for path in 0..weeks[0].len() {
        let mut unchecked = 0.0;
        let mut so_far = 0.0;
        for week in weeks.iter_mut() {
            unchecked += week[path];
            let cases = (left * unchecked / (left + unchecked).max(1.0)).round();
            week[path] = cases - so_far;
            so_far = cases;
        }
    }
}
