//! What one count says about the logarithm of the rate behind it. Every filter learns through this.

use super::observation::Count;
use crate::stats::normal;
use statrs::function::gamma::ln_gamma;

/// A range of up to this many whole numbers is summed count by count. A wider one is taken as
/// continuous.
const NARROW_RANGE: f64 = 12.0;

/// An unfinished count bounds the final one only from this share of itself. The bounds of
/// neighbouring days err together, and taken at their full value they would lift a finished series.
const FLOOR_SLACK: f64 = 0.8;

/// Newton's method takes at most so many steps, and stops at one this small.
const MOST_NEWTON_STEPS: usize = 20;
const SETTLED_STEP: f64 = 0.02;

/// No belief is surer than this, whatever rounding does to its variance.
pub const LEAST_VARIANCE: f64 = 1e-12;

/// A normal belief about the logarithm of a rate.
#[derive(Debug, Clone, Copy, Default)]
pub struct Belief {
    /// Its mean.
    pub mean: f64,
    /// Its variance.
    pub variance: f64,
}

impl Belief {
    /// The probability that the rate is above 1.
    pub fn p_positive(self) -> f64 {
        normal::cdf(self.mean / self.variance.sqrt())
    }
}

/// A belief after a count, and the logarithm of that count's probability beforehand.
#[derive(Debug, Clone, Copy)]
pub struct Update {
    /// The new belief.
    pub belief: Belief,
    /// How well the old one foresaw the count.
    pub evidence: f64,
}

/// The weighted mean and variance of several beliefs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mixture {
    weight: f64,
    first_moment: f64,
    second_moment: f64,
}

impl Mixture {
    /// Adds `belief` with this `weight`.
    pub fn add(&mut self, weight: f64, belief: Belief) {
        self.weight += weight;
        self.first_moment += weight * belief.mean;
        self.second_moment += weight * (belief.variance + belief.mean * belief.mean);
    }

    /// The one belief with the same mean and variance.
    pub fn belief(self) -> Belief {
        let mean = self.first_moment / self.weight;
        let variance = self.second_moment / self.weight - mean * mean;
        Belief {
            mean,
            variance: variance.max(LEAST_VARIANCE),
        }
    }
}

/// A count that is negative binomial around a rate times an exposure.
#[derive(Debug, Clone, Copy)]
pub struct Likelihood {
    count: Count,
    exposure: f64,
    size: f64,
    /// The part of an exact count's log probability that no rate changes.
    constant: f64,
}

impl Likelihood {
    /// `exposure` is the count expected at a rate of 1, and `noise` its squared coefficient of
    /// variation beyond Poisson's.
    pub fn new(count: Count, exposure: f64, noise: f64) -> Self {
        let size = noise.recip();
        let constant = match count {
            Count::Exact(cases) => {
                let ways = ln_gamma(cases + size) - ln_gamma(size) - ln_gamma(cases + 1.0);
                ways + size * size.ln() + cases * exposure.ln()
            }
            _ => 0.0,
        };
        Self {
            count,
            exposure,
            size,
            constant,
        }
    }

    /// What `prior` becomes.
    pub fn update(&self, prior: Belief) -> Update {
        match self.count {
            Count::Exact(cases) => self.exactly(prior, cases),
            Count::Between(least, most) if most - least < NARROW_RANGE => {
                self.one_of(prior, least, most)
            }
            Count::Between(least, most) => self.within(prior, least, most),
            Count::AtLeast(least) => self.within(prior, FLOOR_SLACK * least, f64::INFINITY),
            Count::Unknown => Update {
                belief: prior,
                evidence: 0.0,
            },
        }
    }

    /// Laplace's approximation.
    fn exactly(&self, prior: Belief, cases: f64) -> Update {
        let size = self.size;
        let precision = prior.variance.recip();
        let mut log_rate = self.first_guess(prior.mean, precision, cases);
        let mut expected = 0.0;
        let mut curvature = precision;
        let mut step = 0.0;
        for _ in 0..MOST_NEWTON_STEPS {
            log_rate += step;
            expected = self.exposure * log_rate.exp();
            let poisson_part = size / (size + expected);
            let slope = (cases - expected) * poisson_part - (log_rate - prior.mean) * precision;
            curvature = precision + (cases + size) * poisson_part * (1.0 - poisson_part);
            step = (slope / curvature).clamp(-1.0, 1.0);
            if step.abs() < SETTLED_STEP {
                break;
            }
        }
        let fit = self.constant + cases * log_rate - (cases + size) * (size + expected).ln();
        let distance = (log_rate - prior.mean).powi(2) * precision;
        let narrowing = (curvature * prior.variance).ln();
        let surprise = distance + narrowing;
        Update {
            belief: Belief {
                mean: log_rate + step,
                variance: curvature.recip(),
            },
            evidence: fit - 0.5 * surprise + 0.5 * curvature * step * step,
        }
    }

    /// A Gaussian update on the log ratio, which lands close enough for Newton's method to finish
    /// in a step or two.
    fn first_guess(&self, prior_mean: f64, precision: f64, cases: f64) -> f64 {
        let information = (cases + 0.5) * self.size / (cases + 0.5 + self.size);
        let ln_ratio = ((cases + 0.5) / (self.exposure + 0.5)).ln();
        (prior_mean * precision + ln_ratio * information) / (precision + information)
    }

    /// The mixture of the updates on each count from `least` to `most`.
    fn one_of(&self, prior: Belief, least: f64, most: f64) -> Update {
        let on = |step: u32| {
            let count = Count::Exact(least + f64::from(step));
            Self::new(count, self.exposure, self.size.recip()).update(prior)
        };
        let steps = (most - least).round() as u32;
        let updates: Vec<Update> = (0..=steps).map(on).collect();
        let best = updates
            .iter()
            .map(|update| update.evidence)
            .fold(f64::NEG_INFINITY, f64::max);
        let mut mixture = Mixture::default();
        for update in updates {
            mixture.add((update.evidence - best).exp(), update.belief);
        }
        Update {
            belief: mixture.belief(),
            evidence: best + mixture.weight.ln(),
        }
    }

    /// The update on the count's logarithm, taken as normal, lying between those of `least` and
    /// `most`.
    fn within(&self, prior: Belief, least: f64, most: f64) -> Update {
        let centre = prior.mean + self.exposure.ln();
        let nearest_count = centre.exp().clamp(least, most);
        let noise = (nearest_count + 0.5).recip() + self.size.recip();
        let spread = (prior.variance + noise).sqrt();
        let standardised = |count: f64| (count.max(0.0).ln() - centre) / spread;
        let part = normal::truncated(standardised(least - 0.5), standardised(most + 0.5));
        let gain = prior.variance / spread;
        let belief = Belief {
            mean: prior.mean + gain * part.mean,
            variance: prior.variance - gain * gain * (1.0 - part.variance),
        };
        Update {
            belief,
            evidence: part.ln_mass,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{Discrete, NegativeBinomial};

    const PRIOR: Belief = Belief {
        mean: 0.2,
        variance: 0.09,
    };

    /// The posterior and the evidence by numerical integration over statrs's probabilities.
    fn integrated(counts: std::ops::RangeInclusive<u64>, exposure: f64, size: f64) -> Update {
        let mut mixture = Mixture::default();
        for z in (-600..600).map(|step| f64::from(step) / 100.0) {
            let log_rate = PRIOR.mean + z * PRIOR.variance.sqrt();
            let count =
                NegativeBinomial::new(size, size / (size + exposure * log_rate.exp())).unwrap();
            let chance: f64 = counts.clone().map(|cases| count.pmf(cases)).sum();
            mixture.add(
                chance * normal::ln_pdf(z).exp() / 100.0,
                Belief {
                    mean: log_rate,
                    variance: 0.0,
                },
            );
        }
        Update {
            belief: mixture.belief(),
            evidence: mixture.weight.ln(),
        }
    }

    #[test]
    fn every_kind_of_count_agrees_with_numerical_integration() {
        let kinds = [
            (Count::Exact(70.0), 70..=70, 40.0),
            (Count::Between(1.0, 4.0), 1..=4, 5.0),
            (Count::Between(60.0, 99.0), 60..=99, 40.0),
            (Count::AtLeast(100.0), 80..=900, 50.0),
        ];
        for (count, counts, exposure) in kinds {
            let ours = Likelihood::new(count, exposure, 1.0 / 30.0).update(PRIOR);
            let exact = integrated(counts, exposure, 30.0);
            assert!(
                (ours.belief.mean - exact.belief.mean).abs() < 0.03,
                "{count:?}: {ours:?}, {exact:?}"
            );
            assert!(
                (ours.belief.variance / exact.belief.variance - 1.0).abs() < 0.15,
                "{count:?}"
            );
            assert!(
                (ours.evidence - exact.evidence).abs() < 0.15,
                "{count:?}: {ours:?}, {exact:?}"
            );
        }
    }
}
