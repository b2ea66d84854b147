//! The regression of earlier weeks' counts on trend and season, by quasi-likelihood.

use super::counts::{CountPredictive, Power, VarianceFunction};
use super::prior::{Prior, TERMS, Terms, regressors};
use crate::stats::linear::{dot, solve};
use crate::stats::normal::Gaussian;
use std::ops::Range;
use std::sync::LazyLock;

/// The weeks back that a seasonal baseline rests on. The last half year is left out, so that an
/// outbreak does not become the usual.
pub(super) const SEASONS: Range<usize> = 27..317;

/// It needs a count from this many weeks back or more, and this many counts.
const TWO_YEARS: usize = 103;
const FEWEST_SEASONAL: usize = 40;

/// The weeks back that any other baseline rests on, and how many of them need a count.
const RECENT: Range<usize> = 3..10;
const FEWEST_RECENT: usize = 5;

/// A week with a higher score than this was an outbreak, and weighs as its inverse square.
const OUTBREAK_SCORE: f64 = 2.58;

/// The rounds of reweighted least squares, and the one from which the variance function is chosen
/// and outbreaks are discounted.
const ROUNDS: usize = 7;
const SETTLED: usize = 3;

/// The cases that are added to all the weeks together, as by Jeffreys' prior.
const PRIOR_CASES: f64 = 0.5;

/// No expected count is lower than this, or more than this many times the highest count.
const LEAST_MEAN: f64 = 1e-3;
const MOST_OF_PEAK: f64 = 3.0;

/// The highest correlation of one week's residual with the next that is believed.
const HIGHEST_CORRELATION: f64 = 0.9;

/// The fewest degrees of freedom that the dispersion is taken to have.
const FEWEST_DEGREES: f64 = 4.0;

/// The regressors of each week back.
static DESIGN: LazyLock<Vec<Terms>> = LazyLock::new(|| {
    (0..SEASONS.end)
        .map(|back| regressors(back as f64))
        .collect()
});

/// What a baseline rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BaselineBasis {
    /// The same season in earlier years.
    Seasons,
    /// The weeks just before.
    RecentWeeks,
}

/// One earlier week in the regression.
#[derive(Clone, Copy)]
struct BaselineWeek {
    back: usize,
    count: f64,
    mean: f64,
    /// Below 1 for an outbreak.
    weight: f64,
}

/// The normal equations of a weighted least-squares fit.
#[derive(Debug, Clone, Default)]
struct NormalEquations {
    information: [Terms; TERMS],
    score: Terms,
}

impl NormalEquations {
    /// Those of one step of Fisher scoring from the means of `weeks`.
    fn new(weeks: &[BaselineWeek], variance: VarianceFunction) -> Self {
        let mut equations = Self::default();
        for week in weeks {
            let terms = &DESIGN[week.back];
            let weight = week.weight * week.mean * week.mean / variance.at(week.mean);
            let response = week.mean.ln() + week.count / week.mean - 1.0;
            for (row, term) in terms.iter().enumerate() {
                equations.score[row] += weight * term * response;
                for (entry, other) in equations.information[row].iter_mut().zip(terms) {
                    *entry += weight * term * other;
                }
            }
        }
        equations
    }

    /// Those of the posterior, where each week tells this `share` of what an independent one would.
    fn under(&self, prior: &Prior, share: f64) -> Self {
        let mut posterior = Self {
            information: self.information.map(|row| row.map(|entry| share * entry)),
            score: self.score.map(|entry| share * entry),
        };
        for (term, belief) in prior.0.iter().enumerate() {
            posterior.information[term][term] += belief.variance.recip();
            posterior.score[term] += belief.mean / belief.variance;
        }
        posterior
    }

    fn solution(&self) -> Terms {
        solve(self.information, self.score)
    }

    /// The variance of the product of the solution with `terms`.
    fn variance_of(&self, terms: Terms) -> f64 {
        dot(&terms, &solve(self.information, terms))
    }
}

/// What a series usually has in each week.
#[derive(Debug, Clone)]
pub struct Baseline {
    pub basis: BaselineBasis,
    likelihood: NormalEquations,
    prior: Prior,
    coefficients: Terms,
    variance: VarianceFunction,
    /// That of one week's residual with the next one's.
    correlation: f64,
    /// The degrees of freedom of the dispersion.
    pub(super) degrees: f64,
    highest_mean: f64,
}

impl Baseline {
    /// The baseline of the week before which the counts were `count(1)`, `count(2)` and so on, with
    /// NaN for none. `None` if too few are known.
    pub fn fit(count: impl Fn(usize) -> f64) -> Option<Self> {
        let known = |backs: Range<usize>| -> Vec<(usize, f64)> {
            let counts = backs.map(|back| (back, count(back)));
            counts.filter(|(_, count)| !count.is_nan()).collect()
        };
        let seasons = known(SEASONS);
        let has_two_years = seasons.last().is_some_and(|(back, _)| *back >= TWO_YEARS);
        if has_two_years && seasons.len() >= FEWEST_SEASONAL {
            return Some(Self::regress(
                BaselineBasis::Seasons,
                Prior::seasonal(),
                &seasons,
            ));
        }
        let recent = known(RECENT);
        (recent.len() >= FEWEST_RECENT)
            .then(|| Self::regress(BaselineBasis::RecentWeeks, Prior::flat(), &recent))
    }

    fn regress(basis: BaselineBasis, prior: Prior, counts: &[(usize, f64)]) -> Self {
        let mut weeks = starting_weeks(counts);
        let peak = weeks.iter().map(|week| week.count).fold(1.0, f64::max);
        let mut baseline = Self {
            basis,
            likelihood: NormalEquations::default(),
            prior,
            coefficients: Terms::default(),
            variance: VarianceFunction {
                dispersion: 0.0,
                power: Power::One,
            },
            correlation: 0.0,
            degrees: 0.0,
            highest_mean: MOST_OF_PEAK * peak,
        };
        for round in 0..ROUNDS {
            baseline.likelihood = NormalEquations::new(&weeks, baseline.variance);
            baseline.coefficients = baseline.posterior().solution();
            for week in &mut weeks {
                week.mean = baseline.mean_with(&DESIGN[week.back]);
            }
            baseline.variance = if round == SETTLED && basis == BaselineBasis::Seasons {
                likeliest_variance(&weeks)
            } else {
                estimate_variance(&weeks, baseline.variance)
            };
            if round >= SETTLED {
                discount_outbreaks(&mut weeks, baseline.variance);
            }
        }
        baseline.allow_for_estimation(&weeks);
        baseline.under(prior)
    }

    /// Residuals are smaller than a new week's error, the more so as fewer of them are independent.
    fn allow_for_estimation(&mut self, weeks: &[BaselineWeek]) {
        let parameters = match self.basis {
            BaselineBasis::Seasons => TERMS as f64,
            BaselineBasis::RecentWeeks => 1.0,
        };
        self.correlation = correlation(weeks, self.variance);
        let independent = weeks.len() as f64 * self.independent_share();
        self.degrees = (independent - parameters).max(FEWEST_DEGREES);
        self.variance.dispersion *= 1.0 + parameters / self.degrees;
    }

    /// The share of the weeks that are as good as independent, under a first-order autoregression.
    fn independent_share(&self) -> f64 {
        (1.0 - self.correlation) / (1.0 + self.correlation)
    }

    fn posterior(&self) -> NormalEquations {
        self.likelihood.under(&self.prior, self.independent_share())
    }

    /// The same under another `prior`.
    pub fn under(&self, prior: Prior) -> Self {
        let mut baseline = Self {
            prior,
            ..self.clone()
        };
        baseline.coefficients = baseline.posterior().solution();
        baseline
    }

    /// Each coefficient, with its variance.
    pub fn estimates(&self) -> [Gaussian; TERMS] {
        let posterior = self.posterior();
        std::array::from_fn(|term| Gaussian {
            mean: self.coefficients[term],
            variance: posterior.variance_of(std::array::from_fn(|other| f64::from(other == term))),
        })
    }

    fn mean_with(&self, terms: &Terms) -> f64 {
        dot(terms, &self.coefficients)
            .exp()
            .clamp(LEAST_MEAN, self.highest_mean)
    }

    /// The distribution of the total of so many `weeks`, of which the last is so many weeks `back`.
    pub(super) fn total(&self, back: f64, weeks: usize) -> CountPredictive {
        let mut gradient = Terms::default();
        let [mut mean, mut variances, mut sds] = [0.0; 3];
        for earlier in 0..weeks {
            let terms = regressors(back + earlier as f64);
            let expected = self.mean_with(&terms);
            mean += expected;
            variances += self.variance.at(expected);
            sds += self.variance.at(expected).sqrt();
            for (slope, term) in gradient.iter_mut().zip(terms) {
                *slope += expected * term;
            }
        }
        let of_counts = variances + self.correlation * (sds * sds - variances);
        CountPredictive {
            mean,
            variance: of_counts + self.posterior().variance_of(gradient),
        }
    }
}

/// The weeks with these `counts`, each with a mean between its own count and that of them all.
fn starting_weeks(counts: &[(usize, f64)]) -> Vec<BaselineWeek> {
    let added = PRIOR_CASES / counts.len() as f64;
    let overall = added + counts.iter().map(|(_, count)| count).sum::<f64>() / counts.len() as f64;
    let week = |&(back, count): &(usize, f64)| BaselineWeek {
        back,
        count: count + added,
        mean: 0.5 * (count + overall),
        weight: 1.0,
    };
    counts.iter().map(week).collect()
}

/// The dispersion for which the Pearson residuals of `weeks` have unit variance, by one step from an
/// `earlier` estimate.
fn estimate_variance(weeks: &[BaselineWeek], earlier: VarianceFunction) -> VarianceFunction {
    let mut excess = 0.0;
    let mut scale = 0.0;
    for week in weeks {
        let weight = week.weight / earlier.at(week.mean);
        excess += weight * ((week.count - week.mean).powi(2) - week.mean);
        scale += weight * earlier.power.variance(week.mean);
    }
    VarianceFunction {
        dispersion: (excess / scale).max(0.0),
        ..earlier
    }
}

/// The variance function with the highest pseudo-likelihood (Carroll and Ruppert 1982).
fn likeliest_variance(weeks: &[BaselineWeek]) -> VarianceFunction {
    let fit = |power: Power| {
        let start = VarianceFunction {
            dispersion: 1.0,
            power,
        };
        let variance = estimate_variance(weeks, estimate_variance(weeks, start));
        let deviance = |week: &BaselineWeek| {
            let expected = variance.at(week.mean);
            expected.ln() + (week.count - week.mean).powi(2) / expected
        };
        (weeks.iter().map(deviance).sum::<f64>(), variance)
    };
    let mut fits = Power::ALL.map(fit);
    fits.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    fits[0].1
}

fn discount_outbreaks(weeks: &mut [BaselineWeek], variance: VarianceFunction) {
    for week in weeks {
        let ordinary = CountPredictive {
            mean: week.mean,
            variance: variance.at(week.mean),
        };
        week.weight = 1.0;
        // Skewness only ever lowers a score.
        if week.count > week.mean + OUTBREAK_SCORE * ordinary.variance.sqrt() {
            let score = ordinary.rough_score(week.count);
            if score > OUTBREAK_SCORE {
                week.weight = score.powi(-2);
            }
        }
    }
}

/// The lag-one autocorrelation of the weighted Pearson residuals of `weeks`.
fn correlation(weeks: &[BaselineWeek], variance: VarianceFunction) -> f64 {
    let residual = |week: &BaselineWeek| {
        (week.count - week.mean) * (week.weight / variance.at(week.mean)).sqrt()
    };
    let residuals: Vec<f64> = weeks.iter().map(residual).collect();
    // One ordinary residual more keeps a series without any noise from seeming correlated.
    let squares = dot(&residuals, &residuals) + 1.0;
    (dot(&residuals, &residuals[1..]) / squares).clamp(0.0, HIGHEST_CORRELATION)
}
