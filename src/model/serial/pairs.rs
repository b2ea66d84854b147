//! The serial intervals of traced pairs as they were observed, and their likelihood.

use super::family::DistributionFamily;
use crate::model::{ModelError, require};
use crate::stats::{self, sample};

/// The fewest pairs that are fitted.
const MIN_PAIRS: usize = 5;
/// A limit that is this many times as far as the intervals reach hides nothing worth the work.
const FAR_LIMIT: f64 = 8.0;

/// Each distinct value in ascending order, and how often it occurs.
fn tally<T: Copy + PartialOrd>(values: impl Iterator<Item = T>) -> Vec<(T, f64)> {
    let mut sorted: Vec<T> = values.collect();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    sorted
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len() as f64))
        .collect()
}

/// Observed serial intervals.
#[derive(Debug, Clone, PartialEq)]
pub struct Intervals {
    /// Each distinct interval in ascending order, and how often it occurs.
    pub tally: Vec<(f64, f64)>,
    /// How many there are.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// Days added to every interval so that zero and negative ones can be fitted.
    pub shift: f64,
    /// Each distinct pair without its limit, and how often it occurs.
    pairs: Vec<(Pair, f64)>,
    /// The same of their limits.
    limits: Vec<(TruncationLimit, f64)>,
    /// Points at most a day apart, among them every corner of a pair that has a window.
    knots: Vec<f64>,
}

impl Intervals {
    /// Gathers `pairs`.
    ///
    /// # Errors
    /// If there are too few, or all are alike.
    pub fn new(pairs: &[Pair]) -> Result<Self, ModelError> {
        let count = pairs.len();
        require(count >= MIN_PAIRS, || {
            format!(
                "too few pairs to estimate a serial interval: {count} usable, and at least \
                 {MIN_PAIRS} are needed"
            )
        })?;
        let days: Vec<f64> = pairs.iter().map(|pair| pair.days).collect();
        let by_days = tally(days.iter().copied());
        let (first, _) = by_days[0];
        require(by_days.len() > 1, || {
            format!(
                "all {count} pairs have the same interval of {first} days, so its spread \
                 cannot be estimated"
            )
        })?;
        // A wide window may be centred on a negative interval, and still allow a positive one.
        let latest_day = |pair: &Pair| {
            let [.., end] = pair.corners();
            pair.days.max(end - 1.0)
        };
        let shortest = pairs.iter().map(latest_day).fold(f64::INFINITY, f64::min);
        let without_limit = |pair: &Pair| Pair {
            longest: None,
            ..*pair
        };
        let (longest, _) = by_days[by_days.len() - 1];
        let is_limited =
            |pair: &&Pair| pair.longest < Some(FAR_LIMIT * (longest - first + 1.0) + first);
        Ok(Self {
            tally: by_days,
            count,
            mean: sample::mean(&days),
            sd: sample::sd(&days),
            shift: if shortest > 0.0 { 0.0 } else { 1.0 - shortest },
            pairs: tally(pairs.iter().map(without_limit)),
            limits: tally(pairs.iter().filter(is_limited).filter_map(Pair::limit)),
            knots: knots(pairs),
        })
    }

    /// Gathers delays, none of which is negative, so that they need no shift.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn of_delays(delays: &[Pair]) -> Result<Self, ModelError> {
        Ok(Self {
            shift: 0.0,
            ..Self::new(delays)?
        })
    }

    /// How many intervals could have been seen at so many `days`, each over its chance of being seen at all under `cdf`.
    pub(super) fn at_risk(&self, days: f64, cdf: impl Fn(f64) -> f64) -> f64 {
        let limited: f64 = self.limits.iter().map(|(_, times)| times).sum();
        let open = self
            .limits
            .iter()
            .filter(|(limit, _)| limit.longest >= days);
        let scaled_up = open.map(|(limit, times)| times / limit.chance_of_being_seen(&cdf));
        self.count as f64 - limited + scaled_up.sum::<f64>()
    }

    /// The longest interval.
    pub fn longest(&self) -> f64 {
        self.tally.last().map_or(0.0, |(days, _)| *days)
    }

    /// How many intervals are zero or negative.
    pub fn not_positive(&self) -> usize {
        self.tally
            .iter()
            .filter(|(days, _)| *days <= 0.0)
            .map(|(_, times)| *times as usize)
            .sum()
    }

    /// Whether `mean` and `sd` misstate the true interval, because of windows or the end of
    /// tracing.
    pub fn needs_a_fit(&self) -> bool {
        let mut widths = self.pairs.iter().flat_map(|(pair, _)| pair.widths);
        !self.limits.is_empty() || widths.any(|width| width > 1.0)
    }

    /// The days added before fitting `family`. The normal needs none, and its likelihood is the
    /// same either way.
    pub(super) fn shift_for(&self, family: DistributionFamily) -> f64 {
        if family == DistributionFamily::Normal {
            0.0
        } else {
            self.shift
        }
    }

    /// The log-likelihood of `family` with parameters `p`.
    pub(super) fn ln_likelihood(&self, family: DistributionFamily, p: &[f64]) -> f64 {
        let shift = self.shift_for(family);
        let ln_density = |days: f64| family.ln_pdf(p, days + shift);
        let cdf = |days: f64| family.cdf(p, days + shift);
        let piece = |ends: &[f64]| {
            if ends[0] + shift == 0.0 {
                Piece::from_cdf(ends[0], ends[1], cdf)
            } else {
                Piece::new(ends[0], ends[1], |days| ln_density(days).exp())
            }
        };
        let pieces: Vec<Piece> = self.knots.windows(2).map(piece).collect();
        let of_pair = |(pair, times): &(Pair, f64)| {
            if pair.is_exact() {
                times * ln_density(pair.days)
            } else {
                times * blurred_likelihood(pair, &pieces).ln()
            }
        };
        let of_limit =
            |(limit, times): &(TruncationLimit, f64)| times * limit.chance_of_being_seen(cdf).ln();
        let seen: f64 = self.pairs.iter().map(of_pair).sum();
        let truncation: f64 = self.limits.iter().map(of_limit).sum();
        if truncation.is_finite() {
            seen - truncation
        } else {
            f64::NEG_INFINITY
        }
    }
}

/// The likelihood of a `pair` that has a window, under the distribution made of `pieces`.
fn blurred_likelihood(pair: &Pair, pieces: &[Piece]) -> f64 {
    let [start, .., end] = pair.corners();
    let from = pieces.partition_point(|piece| piece.middle < start);
    let within = pieces[from..].iter().take_while(|piece| piece.middle < end);
    within.map(|piece| piece.weighted_by(pair)).sum()
}

fn knots(pairs: &[Pair]) -> Vec<f64> {
    let blurred = pairs.iter().filter(|pair| !pair.is_exact());
    let mut knots: Vec<f64> = blurred.flat_map(Pair::corners).collect();
    let lowest = knots.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = knots.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let whole_days = lowest.ceil() as i64..=highest.floor() as i64;
    knots.extend(whole_days.map(|day| day as f64));
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    knots
}

/// A distribution between two knots.
struct Piece {
    middle: f64,
    mass: f64,
    /// Its first moment about `middle`.
    tilt: f64,
}

impl Piece {
    fn new(start: f64, end: f64, density: impl Fn(f64) -> f64) -> Self {
        let mut piece = Self {
            middle: start.midpoint(end),
            mass: 0.0,
            tilt: 0.0,
        };
        for (node, weight) in stats::GAUSS_LEGENDRE {
            let days = start + node * (end - start);
            let mass = weight * (end - start) * density(days);
            piece.mass += mass;
            piece.tilt += mass * (days - piece.middle);
        }
        piece
    }

    /// The same by parts, since a density may have no bound at zero.
    fn from_cdf(start: f64, end: f64, cdf: impl Fn(f64) -> f64) -> Self {
        let width = end - start;
        let [before, after] = [start, end].map(&cdf);
        let mean_cdf = stats::unit_mean(0.0, |part| cdf(start + part * width));
        Self {
            middle: start.midpoint(end),
            mass: after - before,
            tilt: width * (before.midpoint(after) - mean_cdf),
        }
    }

    /// Its part in the likelihood of `pair`.
    fn weighted_by(&self, pair: &Pair) -> f64 {
        let (height, slope) = pair.blur(self.middle);
        height * self.mass + slope * self.tilt
    }
}

/// How exactly the onsets are known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Censoring {
    /// Each onset is exact, as are the ends of a window.
    #[default]
    None,
    /// They are known only to the day.
    Daily,
}

/// One infector and one infectee. Each onset lies anywhere in a window with equal chance.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Default)]
pub struct Pair {
    /// The days from the middle of the infector's window to that of the infectee's.
    pub days: f64,
    /// The widths of those windows in days; zero for an exact onset.
    pub widths: [f64; 2],
    /// The longest interval that tracing could have seen, from the middle of the infector's window.
    pub longest: Option<f64>,
}

impl Pair {
    /// A pair whose interval is exactly so many `days`.
    #[cfg(test)]
    pub fn exact(days: f64) -> Self {
        Self {
            days,
            ..Self::default()
        }
    }

    /// The same with each window a day wider where onsets are known only to the day.
    pub fn under(self, censoring: Censoring) -> Self {
        let extra = match censoring {
            Censoring::None => 0.0,
            Censoring::Daily => 1.0,
        };
        Self {
            widths: self.widths.map(|width| width + extra),
            ..self
        }
    }

    /// Whether neither onset has a window.
    fn is_exact(&self) -> bool {
        self.widths == [0.0; 2]
    }

    /// How far tracing let it reach, if that was limited.
    pub(super) fn limit(&self) -> Option<TruncationLimit> {
        let [infector_width, _] = self.widths;
        Some(TruncationLimit {
            longest: self.longest?,
            infector_width,
        })
    }

    /// Where the density of its true interval, a trapezium, begins, levels off, starts to fall and
    /// ends.
    pub(super) fn corners(&self) -> [f64; 4] {
        let [first, second] = self.widths;
        let outer = (first + second) / 2.0;
        let inner = (first - second).abs() / 2.0;
        [-outer, -inner, inner, outer].map(|offset| self.days + offset)
    }

    /// The height and slope of that trapezium at `days`, which is within it and on no corner.
    fn blur(&self, days: f64) -> (f64, f64) {
        let [start, level, fall, end] = self.corners();
        let top = self.widths[0].max(self.widths[1]).recip();
        if days < level {
            let rising = level - start;
            (top * (days - start) / rising, top / rising)
        } else if days > fall {
            let falling = end - fall;
            (top * (end - days) / falling, -top / falling)
        } else {
            (top, 0.0)
        }
    }
}

/// The longest interval that could have been seen, with the width of its infector's window.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct TruncationLimit {
    pub longest: f64,
    infector_width: f64,
}

impl TruncationLimit {
    /// The chance that an interval was short enough to be seen, given the `cdf` of intervals.
    pub(super) fn chance_of_being_seen(self, cdf: impl Fn(f64) -> f64) -> f64 {
        let with_onset_at = |offset: f64| cdf(self.longest + offset * self.infector_width);
        stats::unit_mean(-0.5, with_onset_at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_and_truncation_have_the_exponential_distributions_closed_form() {
        // At rate r, windows of widths a and b multiply the density by sinh(ra/2)/(ra/2) and its
        // like for b.
        let rate: f64 = 0.2;
        let blur = |width: f64| {
            if width == 0.0 {
                1.0
            } else {
                (rate * width / 2.0).sinh() / (rate * width / 2.0)
            }
        };
        let windows = [[0.0, 0.0], [3.0, 0.0], [1.0, 1.0], [2.5, 6.0], [0.0, 4.0]];
        let pair = |(days, widths): (i32, [f64; 2])| Pair {
            days: f64::from(days),
            widths,
            longest: Some(15.0),
        };
        let pairs: Vec<Pair> = (6..).zip(windows).map(pair).collect();
        let expected = pairs.iter().map(
            |Pair {
                 days,
                 widths: [first, second],
                 ..
             }| {
                let density = rate * (-rate * days).exp() * blur(*first) * blur(*second);
                (density / (1.0 - (-rate * 15.0).exp() * blur(*first))).ln()
            },
        );
        let ours = Intervals::new(&pairs)
            .unwrap()
            .ln_likelihood(DistributionFamily::Gamma, &[0.0, rate.ln()]);
        assert!((ours - expected.sum::<f64>()).abs() < 1e-8);
    }

    #[test]
    fn too_few_or_identical_pairs_are_explained() {
        assert!(
            Intervals::new(&[3.0, 4.0].map(Pair::exact))
                .unwrap_err()
                .0
                .contains("too few")
        );
        assert!(
            Intervals::new(&[Pair::exact(4.0); 9])
                .unwrap_err()
                .0
                .contains("same interval")
        );
    }
}
