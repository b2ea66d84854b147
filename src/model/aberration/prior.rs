//! The baseline's regressors, and the prior on their coefficients.

use crate::stats::normal::Gaussian;
use std::f64::consts::TAU;

const WEEKS_IN_YEAR: f64 = 365.25 / 7.0;

/// The level, the yearly trend, and the cosine and sine of three harmonics of the year.
pub const TERMS: usize = 8;
pub type Terms = [f64; TERMS];

/// The standard deviation of each coefficient, where no other region tells of it.
const VAGUE_SD: Terms = [10.0, 0.15, 1.5, 1.5, 0.5, 0.5, 0.2, 0.2];

/// So small a standard deviation leaves a regressor out.
const NO_SD: f64 = 1e-6;

/// Siblings tell of each other once there are this many, and are no more alike than this.
const FEWEST_SIBLINGS: usize = 5;
const CLOSEST_SD: f64 = 0.03;

/// The steps of Fisher scoring for the variance between siblings.
const STEPS: usize = 5;

/// The regressors of the week so many weeks `back`.
pub fn regressors(back: f64) -> Terms {
    let years = -back / WEEKS_IN_YEAR;
    let mut terms = [1.0, years, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    for (harmonic, pair) in (1..).zip(terms[2..].chunks_mut(2)) {
        (pair[1], pair[0]) = (TAU * f64::from(harmonic) * years).sin_cos();
    }
    terms
}

/// An independent normal prior on each coefficient.
#[derive(Debug, Clone, Copy)]
pub struct Prior(pub(super) [Gaussian; TERMS]);

impl Prior {
    fn centred(sd: impl Fn(usize) -> f64) -> Self {
        Self(std::array::from_fn(|term| Gaussian {
            mean: 0.0,
            variance: sd(term).powi(2),
        }))
    }

    pub(super) fn seasonal() -> Self {
        Self::centred(|term| VAGUE_SD[term])
    }

    /// A level alone.
    pub(super) fn flat() -> Self {
        Self::centred(|term| if term == 0 { VAGUE_SD[0] } else { NO_SD })
    }

    /// How the trend and season vary among siblings with these `estimates`, if there are enough to
    /// tell. The level stays each one's own.
    pub fn among(estimates: &[[Gaussian; TERMS]]) -> Option<Self> {
        if estimates.len() < FEWEST_SIBLINGS {
            return None;
        }
        let mut prior = Self::seasonal();
        for term in 1..TERMS {
            let of_term: Vec<Gaussian> = estimates.iter().map(|one| one[term]).collect();
            prior.0[term] = random_effects(&of_term);
        }
        Some(prior)
    }
}

/// The distribution of one more of the effects that these are `estimates` of: a random-effects
/// meta-analysis by maximum likelihood (Hardy and Thompson 1996).
fn random_effects(estimates: &[Gaussian]) -> Gaussian {
    let mut between = 1.0;
    let mut mean = Gaussian::default();
    for _ in 0..STEPS {
        let weight = |one: &Gaussian| (one.variance + between).recip();
        let sum = |term: &dyn Fn(&Gaussian) -> f64| estimates.iter().map(term).sum::<f64>();
        let precision = sum(&weight);
        mean = Gaussian {
            mean: sum(&|one| weight(one) * one.mean) / precision,
            variance: precision.recip(),
        };
        let beyond_error = |one: &Gaussian| (one.mean - mean.mean).powi(2) - one.variance;
        let variance =
            sum(&|one| weight(one).powi(2) * beyond_error(one)) / sum(&|one| weight(one).powi(2));
        between = variance.max(CLOSEST_SD.powi(2));
    }
    // The variance of Student's t, since that between them is itself an estimate.
    let count = estimates.len() as f64;
    Gaussian {
        mean: mean.mean,
        variance: (between + mean.variance) * count / (count - 3.0),
    }
}
