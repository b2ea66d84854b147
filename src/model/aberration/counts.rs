//! The distribution of an ordinary count, on the scale of standard normal scores.

use crate::stats::{gamma, normal};

/// A distribution with less skewness than this is as good as normal.
const LEAST_SKEWNESS: f64 = 0.02;

/// A count stands for all values within this much of it.
const CONTINUITY: f64 = 0.5;

/// The shifted gamma distribution (Pearson type III) with the first three moments of a negative
/// binomial. It also suits the effective cases of a rate, which are not whole.
#[derive(Debug, Clone, Copy)]
pub struct CountPredictive {
    pub mean: f64,
    /// At least the mean.
    pub variance: f64,
}

impl CountPredictive {
    fn skewness(self) -> f64 {
        ((2.0 * self.variance / self.mean - 1.0) / self.variance.sqrt()).max(LEAST_SKEWNESS)
    }

    /// The gamma distribution's shape, its scale and its shift.
    fn parameters(self) -> [f64; 3] {
        let shape = 4.0 / self.skewness().powi(2);
        let scale = (self.variance / shape).sqrt();
        [shape, scale, self.mean - shape * scale]
    }

    /// The normal score whose upper tail is the chance of `count` or more.
    pub fn score(self, count: f64) -> f64 {
        let [shape, scale, shift] = self.parameters();
        let standard = ((count - CONTINUITY - shift) / scale).max(0.0);
        let tail = gamma::upper_tail(shape, standard);
        -normal::quantile(tail.clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON))
    }

    /// Nearly the same for a count above the mean, and quicker (Wilson and Hilferty 1931).
    pub fn rough_score(self, count: f64) -> f64 {
        let skewness = self.skewness();
        let residual = (count - CONTINUITY - self.mean) / self.variance.sqrt();
        6.0 / skewness * ((1.0 + 0.5 * skewness * residual).cbrt() - 1.0) + skewness / 6.0
    }

    /// The count that has this `score`.
    pub fn count(self, score: f64) -> f64 {
        let [shape, scale, shift] = self.parameters();
        shift + scale * gamma::quantile(shape, normal::cdf(score)) + CONTINUITY
    }
}

/// The variance of a count: Poisson's, and a power of the mean beyond that (Taylor 1961).
#[derive(Debug, Clone, Copy)]
pub struct VarianceFunction {
    pub dispersion: f64,
    pub power: Power,
}

/// A power of the mean. The first suits clusters of cases, and the last seasons that differ in size.
#[derive(Debug, Clone, Copy)]
pub enum Power {
    One,
    ThreeHalves,
    Two,
}

impl Power {
    pub const ALL: [Self; 3] = [Self::One, Self::ThreeHalves, Self::Two];

    pub fn variance(self, mean: f64) -> f64 {
        match self {
            Self::One => mean,
            Self::ThreeHalves => mean * mean.sqrt(),
            Self::Two => mean * mean,
        }
    }
}

impl VarianceFunction {
    pub fn at(self, mean: f64) -> f64 {
        mean + self.dispersion * self.power.variance(mean)
    }
}
