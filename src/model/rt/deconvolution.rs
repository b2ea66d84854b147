//! Daily infections behind the state-space model's adjusted cases, and their R.
//!
//! Log R follows a random walk under the renewal equation, and each period's cases are the
//! infections of earlier days, delayed (as in Abbott et al. 2020). The posterior is a Laplace
//! approximation. The walk's variance is learnt for each stretch of days, by MacKay's (1992) update.

use crate::model::delay::DelayDistribution;
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::model::state_space::StateSpaceFit;
use crate::stats::banded::{Banded, Cholesky};
use crate::stats::linear::dot;
use crate::stats::normal::Gaussian;
use std::ops::Range;

/// Infectiousness reaches back as far as covers this share of serial intervals, and at most so many days.
const COVERED_SHARE: f64 = 0.998;
const LONGEST_GENERATION: usize = 150;
/// The daily standard deviation of the change in the growth rate, until the cases show it,
const USUAL_PROCESS_SD: f64 = 0.006;
/// and on days that they cannot show yet. That is the root mean square of the filter's own prior.
const UNSEEN_PROCESS_SD: f64 = 0.011;
/// The days on each side from which a day's variance is learnt: first the wider, and then the nearer.
const NEIGHBOURHOODS: [usize; 2] = [45, 10];
/// What a variance is shrunk toward counts as this many changes that the cases determine.
const PRIOR_CHANGES: f64 = 2.5;
/// The standard deviation of the step that log R is free to take on the day of an event.
const STEP_SD: f64 = 0.4;
/// Log infections are tied to the cases that follow them with this variance, which matters only
/// where nothing is reported.
const ANCHOR_VARIANCE: f64 = 25.0;
/// A day may always have this many cases from elsewhere.
const BACKGROUND: f64 = 0.01;
/// A period that a count tells with less than this probability says nothing.
const LEAST_OBSERVED: f64 = 0.05;
/// The error that late counts share does not average out, so it counts this many times.
const SHARED_ERROR_TIMES: f64 = 4.0;
/// Gauss-Newton steps, and how far one may move any day's log infections.
const ITERATIONS: usize = 14;
const LONGEST_STEP: f64 = 1.0;

/// One period's adjusted cases, as a measurement of the infections before it.
struct DelayedCount {
    last_day: usize,
    cases: f64,
    exposure: f64,
    /// The share of its final count that is in, and the probability that any count tells it.
    fraction: f64,
    observed: f64,
    /// The variance of its logarithm, beyond Poisson's.
    noise: f64,
}

/// What `fit` makes of each period of `series` that says anything.
fn measurements(series: &Series, fit: &StateSpaceFit) -> Vec<DelayedCount> {
    let length = fit.period_days;
    let mut all = Vec::new();
    for seen in series.observations() {
        let periods = seen.days.start / length..seen.days.end.min(series.first_unfilled()) / length;
        let fraction = seen.fraction;
        let unsettled = fraction.own_error.powi(2) * periods.len() as f64
            + SHARED_ERROR_TIMES * fraction.common_error.powi(2);
        for position in periods {
            let period = &fit.periods[position];
            let last_day = (position + 1) * length - 1;
            let week = fit
                .weeks
                .get((fit.days() - 1 - last_day) / 7)
                .or(fit.weeks.last());
            let overdispersion = week.map_or(0.0, |week| week.overdispersion);
            all.push(DelayedCount {
                last_day,
                cases: period.cases,
                exposure: period.exposure.into(),
                fraction: fraction.expected.min(1.0),
                observed: period.observed.into(),
                noise: overdispersion
                    / (length as f64 * f64::from(period.exposure).clamp(0.3, 1.0))
                    + unsettled,
            });
        }
    }
    all.retain(|measurement| {
        measurement.observed > LEAST_OBSERVED && measurement.exposure.is_normal()
    });
    all
}

/// The weights of `interval`, from the longest lag to one day.
fn generation_weights(interval: &SerialInterval, reach: usize) -> Vec<f64> {
    let mut weights: Vec<f64> = (1..=reach)
        .rev()
        .map(|lag| interval.weights().get(lag).copied().unwrap_or(0.0))
        .collect();
    let total: f64 = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// A function of consecutive days' log infections: its value, and its gradient from the day `first`.
struct Linearised {
    value: f64,
    first: usize,
    gradient: Vec<f64>,
}

/// The normal equations of one Gauss-Newton step.
struct GaussNewtonStep {
    information: Banded,
    score: Vec<f64>,
}

impl GaussNewtonStep {
    /// Adds that `function` should be zero, with this `variance`.
    fn add(&mut self, function: &Linearised, variance: f64) {
        self.information
            .add_outer(function.first, &function.gradient, variance.recip());
        for (score, slope) in self.score[function.first..]
            .iter_mut()
            .zip(&function.gradient)
        {
            *score -= slope * function.value / variance;
        }
    }
}

/// Daily infections, from some days before a series.
struct Infections {
    logs: Vec<f64>,
    counts: Vec<f64>,
}

impl Infections {
    fn new(logs: Vec<f64>) -> Self {
        /// Keeps sums of exponentials finite, whatever the path does in a gap of years.
        const WIDEST: f64 = 200.0;
        Self {
            counts: logs
                .iter()
                .map(|log| log.clamp(-WIDEST, WIDEST).exp())
                .collect(),
            logs,
        }
    }

    /// The logarithm of the sum of the days up to `last` under `weights`, and `more`.
    fn log_sum(&self, last: usize, weights: &[f64], more: f64) -> Linearised {
        let first = last + 1 - weights.len();
        let sum = (dot(&self.counts[first..], weights) + more).max(f64::MIN_POSITIVE);
        let gradient = self.counts[first..]
            .iter()
            .zip(weights)
            .map(|(count, weight)| count * weight / sum);
        Linearised {
            value: sum.ln(),
            first,
            gradient: gradient.collect(),
        }
    }

    /// Log R on `day`.
    fn log_r(&self, day: usize, generation: &[f64]) -> Linearised {
        let infectiousness = self.log_sum(day - 1, generation, 0.0);
        let gradient = infectiousness
            .gradient
            .iter()
            .map(|share| -share)
            .chain([1.0]);
        Linearised {
            value: self.logs[day] - infectiousness.value,
            first: infectiousness.first,
            gradient: gradient.collect(),
        }
    }

    /// Its change from the day before. Until a generation has passed, that in growth stands in.
    fn change(&self, day: usize, generation: &[f64], generation_time: f64) -> Linearised {
        if day <= generation.len() {
            let gradient = [1.0, -2.0, 1.0]
                .map(|factor| factor * generation_time)
                .to_vec();
            return Linearised {
                value: dot(&gradient, &self.logs[day - 2..]),
                first: day - 2,
                gradient,
            };
        }
        let [before, mut change] = [day - 1, day].map(|day| self.log_r(day, generation));
        change.gradient.insert(0, 0.0);
        for (slope, earlier) in change.gradient.iter_mut().zip(before.gradient) {
            *slope -= earlier;
        }
        Linearised {
            value: change.value - before.value,
            first: before.first,
            gradient: change.gradient,
        }
    }
}

/// The posterior of a series' infections.
pub struct Deconvolution {
    /// How many days they begin before the series.
    lead: usize,
    infections: Infections,
    generation: Vec<f64>,
    information: Cholesky,
    covariance: Banded,
    /// The share of each day's infections that the counts have by now.
    pub seen: Vec<f64>,
}

impl Deconvolution {
    /// That of `series`, whose dates are this `delay` after infection. R is free to step on the days of `events`.
    pub fn new(
        series: &Series,
        fit: &StateSpaceFit,
        interval: &SerialInterval,
        delay: &DelayDistribution,
        events: &[usize],
    ) -> Self {
        let measurements = measurements(series, fit);
        let generation = generation_weights(
            interval,
            interval
                .lag_covering(COVERED_SHARE)
                .clamp(1, LONGEST_GENERATION),
        );
        let mut to_period = delay.convolve(
            &vec![1.0; fit.period_days],
            delay.weights().len() + fit.period_days - 1,
        );
        to_period.reverse();
        let reach = to_period.len().max(generation.len() + 1);
        let lead = reach;
        let days = lead + series.len();
        let seen = share_seen(&measurements, &to_period, lead, days);

        let lag = delay.mean().round() as usize;
        let anchor = |day: usize| {
            f64::from(fit.path[(day + lag).saturating_sub(lead).min(series.len() - 1)])
        };
        let mut infections = Infections::new((0..days).map(anchor).collect());
        let mut walk = RandomWalk::new(interval.mean(), &seen, events.iter().map(|day| day + lead));
        let mut iteration = 0;
        loop {
            let mut equations = GaussNewtonStep {
                information: Banded::zeros(days, reach),
                score: vec![0.0; days],
            };
            for (day, log) in infections.logs.iter().enumerate() {
                equations.add(
                    &Linearised {
                        value: log - anchor(day),
                        first: day,
                        gradient: vec![1.0],
                    },
                    ANCHOR_VARIANCE,
                );
            }
            for measurement in &measurements {
                let background = BACKGROUND * fit.period_days as f64 / measurement.exposure;
                let mut residual =
                    infections.log_sum(lead + measurement.last_day, &to_period, background);
                let expected = measurement.exposure * residual.value.exp();
                // Fisher scoring of the quasi-likelihood.
                residual.value = 1.0 - measurement.cases / expected;
                let variance = (expected * measurement.fraction).recip() + measurement.noise;
                equations.add(&residual, variance / measurement.observed);
            }
            let changes: Vec<Linearised> = (2..days)
                .map(|day| infections.change(day, &generation, interval.mean()))
                .collect();
            for (change, variance) in changes.iter().zip(&walk.variances[2..]) {
                equations.add(change, *variance);
            }
            let information = equations.information.cholesky();
            let step = information.solve(equations.score);
            let covariance = information.inverse_band();
            iteration += 1;
            if iteration == ITERATIONS {
                return Self {
                    lead,
                    infections,
                    generation,
                    information,
                    covariance,
                    seen: seen[lead..].to_vec(),
                };
            }
            walk.learn(&changes, &step, &covariance);
            let longest = step
                .iter()
                .fold(LONGEST_STEP, |longest, step| longest.max(step.abs()));
            let moved = infections
                .logs
                .iter()
                .zip(step)
                .map(|(log, step)| log + step * LONGEST_STEP / longest);
            infections = Infections::new(moved.collect());
        }
    }

    /// Log R on a `day` of the series.
    pub fn log_r(&self, day: usize) -> Gaussian {
        let log_r = self.infections.log_r(self.lead + day, &self.generation);
        Gaussian {
            mean: log_r.value,
            variance: self
                .covariance
                .quadratic_form(log_r.first, &log_r.gradient)
                .max(0.0),
        }
    }

    /// How far that would be higher under another `interval`.
    pub fn shift_under(&self, interval: &SerialInterval) -> impl Fn(usize) -> f64 {
        let other = generation_weights(interval, self.generation.len());
        move |day| {
            let [theirs, ours] = [&other, &self.generation]
                .map(|weights| self.infections.log_r(self.lead + day, weights).value);
            theirs - ours
        }
    }

    /// The mean log R of some days, less that of any `earlier` days.
    pub fn contrast(&self, days: Range<usize>, earlier: Range<usize>) -> Gaussian {
        let mut mean = 0.0;
        let mut gradient = vec![0.0; self.infections.logs.len()];
        for (days, sign) in [(days, 1.0), (earlier, -1.0)] {
            let weight = sign / days.len() as f64;
            for log_r in days.map(|day| self.infections.log_r(self.lead + day, &self.generation)) {
                mean += weight * log_r.value;
                for (sum, slope) in gradient[log_r.first..].iter_mut().zip(log_r.gradient) {
                    *sum += weight * slope;
                }
            }
        }
        Gaussian {
            mean,
            variance: dot(&gradient, &self.information.solve(gradient.clone())).max(0.0),
        }
    }
}

/// The share of the infections of each of so many `days` that is in the `measurements`, or lies
/// before the last of them.
fn share_seen(
    measurements: &[DelayedCount],
    to_period: &[f64],
    lead: usize,
    days: usize,
) -> Vec<f64> {
    let mut seen = vec![0.0; days];
    for measurement in measurements {
        let first = lead + measurement.last_day + 1 - to_period.len();
        for (seen, weight) in seen[first..].iter_mut().zip(to_period) {
            *seen += weight * measurement.fraction;
        }
    }
    for day in (1..days).rev() {
        seen[day - 1] = seen[day - 1].max(seen[day]).min(1.0);
    }
    seen
}

/// The variance of each day's change in log R.
struct RandomWalk<'a> {
    variances: Vec<f64>,
    usual: f64,
    if_unseen: f64,
    seen: &'a [f64],
    steps: Vec<usize>,
}

impl<'a> RandomWalk<'a> {
    fn new(generation_time: f64, seen: &'a [f64], steps: impl Iterator<Item = usize>) -> Self {
        let [usual, if_unseen] =
            [USUAL_PROCESS_SD, UNSEEN_PROCESS_SD].map(|sd| (sd * generation_time).powi(2));
        let mut walk = Self {
            variances: Vec::new(),
            usual,
            if_unseen,
            seen,
            steps: steps.collect(),
        };
        walk.set(|_| usual);
        walk
    }

    /// Takes the variance that is `learnt` for each day, as far as that day can be seen.
    fn set(&mut self, learnt: impl Fn(usize) -> f64) {
        let on = |(day, seen): (usize, &f64)| {
            let step = if self.steps.contains(&day) {
                STEP_SD * STEP_SD
            } else {
                0.0
            };
            let learnt = learnt(day);
            learnt + (1.0 - seen) * (self.if_unseen - learnt).max(0.0) + step
        };
        self.variances = self.seen.iter().enumerate().map(on).collect();
    }

    /// Each variance becomes the squared `changes` around its day, once moved by `step`, over the
    /// number of them that the cases determine. It is shrunk toward the same of a wider stretch.
    fn learn(&mut self, changes: &[Linearised], step: &[f64], covariance: &Banded) {
        let mut evidence = vec![[0.0; 2]; self.variances.len()];
        for (day, change) in (2..)
            .zip(changes)
            .filter(|(day, _)| !self.steps.contains(day))
        {
            let size = change.value + dot(&change.gradient, &step[change.first..]);
            let left_open =
                covariance.quadratic_form(change.first, &change.gradient) / self.variances[day];
            evidence[day] = [size * size, (1.0 - left_open).clamp(0.0, 1.0)];
        }
        let shrunk = |day: usize, toward: f64, reach: usize| {
            let around = &evidence[day.saturating_sub(reach)..evidence.len().min(day + reach + 1)];
            let [squares, determined] =
                [0, 1].map(|part| around.iter().map(|day| day[part]).sum::<f64>());
            (squares + PRIOR_CHANGES * toward) / (determined + PRIOR_CHANGES)
        };
        let usual = self.usual;
        let learnt = |day: usize| {
            NEIGHBOURHOODS
                .into_iter()
                .fold(usual, |toward, reach| shrunk(day, toward, reach))
        };
        self.set(|day| learnt(day).min(STEP_SD * STEP_SD));
    }
}
