//! How far the shares of earlier editions turned out to be off.

/// Ages are judged together in groups that start at these.
const AGE_GROUPS: [usize; 7] = [0, 1, 2, 4, 7, 12, 20];

/// Older counts are taken to err as these do.
pub const OLDEST_JUDGED: usize = 27;

/// An edition's errors count half as much after this many editions.
const HALF_LIFE: f64 = 30.0;

/// Before any error is seen, what is still to come is taken to be uncertain by this variance,
const PRIOR_VARIANCE: f64 = 0.1;
/// with the weight of this many editions.
const PRIOR_EDITIONS: f64 = 2.0;

/// Chance alone never accounts for all of the error.
const LEAST_VARIANCE: f64 = 0.002;

/// An error counts for at most this many standard deviations, so that one botched edition does not
/// rule for months.
const MOST_DEVIATIONS: f64 = 4.0;

/// Errors of periods this many days apart, or fewer, are compared for what they have in common.
const NEIGHBOURHOOD_DAYS: usize = 7;

/// The bounds on the share of their errors that neighbouring periods have in common.
const LEAST_CORRELATION: f64 = 0.1;
const MOST_CORRELATION: f64 = 0.9;

/// How often the variances are worked out anew. Which errors are outliers, and which are mere
/// chance, depends on the answer.
const ROUNDS: usize = 4;

/// How much of a count was expected to be in, between two of its ages.
#[derive(Debug, Clone, Copy)]
pub struct ExpectedDevelopment {
    /// The count at the earlier age over that at the later.
    pub share: f64,
    /// The share of its cases that arrive or are withdrawn in between.
    pub movement: f64,
}

impl ExpectedDevelopment {
    /// The progress from the age of `self` to the age of `later`, both of which run to the end.
    pub fn until(self, later: Self) -> Self {
        Self {
            share: self.share / later.share,
            movement: 1.0 - (1.0 - self.movement) / (1.0 - later.movement),
        }
    }

    /// What an error in the share is measured in. It vanishes both where all is in and where
    /// nothing is.
    fn scale(self) -> f64 {
        self.movement * self.share.min(1.0).sqrt()
    }
}

/// The residual of one past reporting fraction.
#[derive(Debug, Clone, Copy)]
pub struct FractionResidual {
    age: usize,
    /// In units of the share's scale.
    error: f64,
    /// The variance of that error that the number of cases explains.
    chance: f64,
    weight: f64,
}

impl FractionResidual {
    /// A count of this `age` was `then`, `editions_ago`, and is `now`. It was expected to make this
    /// `progress` by now, of the `whole` that it had before it. `None` if that tells nothing.
    pub fn new(
        age: usize,
        editions_ago: usize,
        [then, now]: [f64; 2],
        progress: ExpectedDevelopment,
        whole: ExpectedDevelopment,
    ) -> Option<Self> {
        let cases = now.max(then / progress.share.max(1.0));
        if cases <= 0.0 || progress.scale() < 1e-6 {
            return None;
        }
        let recency = 0.5_f64.powf(editions_ago as f64 / HALF_LIFE);
        let part_seen = progress.movement / whole.movement;
        Some(Self {
            age,
            error: (then - progress.share * now) / (cases * progress.scale()),
            chance: (cases * progress.movement).recip(),
            weight: recency * part_seen.powi(2),
        })
    }

    /// Its error within bounds, and its weight, were the errors' own variance `variance`.
    fn judged(&self, variance: f64) -> (f64, f64) {
        let whole_variance = variance + self.chance;
        let bound = MOST_DEVIATIONS * whole_variance.sqrt();
        let error = self.error.clamp(-bound, bound);
        let weight = self.weight * (variance / whole_variance).powi(2);
        (error, weight)
    }
}

fn group_of(age: usize) -> usize {
    AGE_GROUPS.partition_point(|first| *first <= age) - 1
}

/// How many of the ages that are judged lie in `group`.
fn ages_in(group: usize) -> usize {
    let end = AGE_GROUPS
        .get(group + 1)
        .copied()
        .unwrap_or(OLDEST_JUDGED + 1);
    end - AGE_GROUPS[group]
}

/// The reporting fractions' error, beyond sampling noise.
#[derive(Debug, Clone, Copy)]
pub struct FractionErrors {
    /// Their variance in each group of ages.
    variances: [f64; AGE_GROUPS.len()],
    /// The share of that which neighbouring periods have in common.
    pub correlation: f64,
}

impl FractionErrors {
    /// What is assumed before any error is seen.
    pub const UNTRIED: Self = Self {
        variances: [PRIOR_VARIANCE; AGE_GROUPS.len()],
        correlation: 0.6,
    };

    /// Learns from each past edition's `misses`, youngest period first, starting from `prior`.
    pub fn learn(misses: &[Vec<FractionResidual>], period_days: usize, prior: Self) -> Self {
        let mut errors = prior;
        for _ in 0..ROUNDS {
            errors.variances = errors.next_variances(misses, &prior);
        }
        let reach = NEIGHBOURHOOD_DAYS.div_ceil(period_days);
        errors.correlation = errors.find_correlation(misses, reach, &prior);
        errors
    }

    fn next_variances(
        &self,
        misses: &[Vec<FractionResidual>],
        prior: &Self,
    ) -> [f64; AGE_GROUPS.len()] {
        let mut weights = [PRIOR_EDITIONS; AGE_GROUPS.len()];
        let mut sums = prior.variances.map(|variance| PRIOR_EDITIONS * variance);
        for miss in misses.iter().flatten() {
            let group = group_of(miss.age);
            let (error, weight) = miss.judged(self.variances[group]);
            let weight = weight / ages_in(group) as f64;
            weights[group] += weight;
            sums[group] += weight * (error * error - miss.chance);
        }
        std::array::from_fn(|group| (sums[group] / weights[group]).max(LEAST_VARIANCE))
    }

    fn find_correlation(
        &self,
        misses: &[Vec<FractionResidual>],
        reach: usize,
        prior: &Self,
    ) -> f64 {
        let mut weights = PRIOR_EDITIONS * reach as f64;
        let mut sum = weights * prior.correlation;
        let standardised = |miss: &FractionResidual| {
            let variance = self.variances[group_of(miss.age)];
            let (error, weight) = miss.judged(variance);
            (error / variance.sqrt(), weight.sqrt())
        };
        for edition in misses {
            let errors: Vec<(f64, f64)> = edition.iter().map(standardised).collect();
            for (position, (error, weight)) in errors.iter().enumerate() {
                for (other_error, other_weight) in errors[position + 1..].iter().take(reach) {
                    weights += weight * other_weight;
                    sum += weight * other_weight * error * other_error;
                }
            }
        }
        (sum / weights).clamp(LEAST_CORRELATION, MOST_CORRELATION)
    }

    /// The variance of the logarithm of the share of a count of this `age`, which has this
    /// `progress` before it.
    pub fn log_variance(&self, age: usize, progress: ExpectedDevelopment) -> f64 {
        self.variances[group_of(age)] * (progress.scale() / progress.share).powi(2)
    }
}
