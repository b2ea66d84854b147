//! Summaries of a sample.

/// The mean, or zero for no values.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The mean of those `values` that are not NaN, if any are.
pub fn mean_of_known(values: impl Iterator<Item = f64>) -> Option<f64> {
    let known = values.filter(|value| !value.is_nan());
    let (sum, count) = known.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// The standard deviation, with n - 1 in the denominator.
pub fn sd(values: &[f64]) -> f64 {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|x| (x - centre).powi(2)).sum();
    let degrees_of_freedom = values.len().max(2) - 1;
    (squares / degrees_of_freedom as f64).sqrt()
}

/// Pearson's correlation, or zero where either does not vary.
pub fn correlation(first: &[f64], second: &[f64]) -> f64 {
    let first_mean = mean(first);
    let second_mean = mean(second);
    let products = first
        .iter()
        .zip(second)
        .map(|(x, y)| (x - first_mean) * (y - second_mean));
    let covariance = products.sum::<f64>() / (first.len().max(2) - 1) as f64;
    let scale = sd(first) * sd(second);
    if scale > 0.0 {
        (covariance / scale).clamp(-1.0, 1.0)
    } else {
        0.0
    }
}

/// The largest value, or zero if none is larger.
pub fn peak(values: &[f64]) -> f64 {
    // A comparison passes over NaN as `f64::max` does, in a third of the time.
    let higher = |peak: f64, value: f64| if value > peak { value } else { peak };
    values.iter().copied().fold(0.0, higher)
}

/// The median, or zero for no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    Sorted::new(values).quantile(0.5)
}

/// A sample in ascending order.
#[derive(Debug, Clone)]
pub struct Sorted(Vec<f64>);

impl Sorted {
    /// Sorts `values`.
    pub fn new(values: impl IntoIterator<Item = f64>) -> Self {
        // The order of `f64::total_cmp`, with each key made once. The flip undoes itself.
        let flip = |bits: i64| bits ^ (((bits >> 63) as u64) >> 1) as i64;
        let key = |value: f64| flip(value.to_bits() as i64);
        let mut keys: Vec<i64> = values.into_iter().map(key).collect();
        keys.sort_unstable();
        let value = |key: i64| f64::from_bits(flip(key) as u64);
        Self(keys.into_iter().map(value).collect())
    }

    /// The quantile by R's default rule (type 7), or zero for no values.
    pub fn quantile(&self, p: f64) -> f64 {
        let Some(last) = self.0.len().checked_sub(1) else {
            return 0.0;
        };
        let position = p * last as f64;
        let below = self.0[position as usize];
        let above = self.0[(position as usize + 1).min(last)];
        if above == below {
            below
        } else {
            below + position.fract() * (above - below)
        }
    }

    /// The central 95% around `value`.
    pub fn interval_around(&self, value: f64) -> Interval {
        Interval {
            value,
            lower: self.quantile(0.025),
            upper: self.quantile(0.975),
        }
    }

    /// The mean and the usual quantiles.
    pub fn spread(&self) -> Spread {
        Spread::from_quantiles(mean(&self.0), |level| self.quantile(level))
    }
}

/// A figure with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    /// The best estimate.
    pub value: f64,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
}

/// Feeds `values` to `hasher`, bit for bit.
pub fn hash_numbers(values: &[f64], hasher: &mut impl std::hash::Hasher) {
    hasher.write_usize(values.len());
    values
        .iter()
        .for_each(|value| hasher.write_u64(value.to_bits()));
}

/// The positions of `count` equally likely draws, in order, among things with these `ln_weights`:
/// systematic resampling, from the middle of each stratum.
pub fn systematic(ln_weights: &[f64], count: usize) -> Vec<usize> {
    let highest = ln_weights.iter().copied().fold(f64::MIN, f64::max);
    let mut total = 0.0;
    let add = |ln_weight: &f64| {
        total += (ln_weight - highest).exp();
        total
    };
    let running: Vec<f64> = ln_weights.iter().map(add).collect();
    let draw = |stratum: usize| {
        running.partition_point(|sum| *sum < total * (stratum as f64 + 0.5) / count as f64)
    };
    (0..count).map(draw).collect()
}

/// The correlation of each of `values` with the one before; zero if they are all alike.
pub fn autocorrelation(values: &[f64]) -> f64 {
    let mean = mean(values);
    let products: f64 = values
        .windows(2)
        .map(|pair| (pair[0] - mean) * (pair[1] - mean))
        .sum();
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    if squares > 0.0 {
        products / squares
    } else {
        0.0
    }
}

/// How simulated values of one quantity are spread.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Spread {
    /// The mean.
    pub mean: f64,
    /// The 2.5th percentile.
    pub lower: f64,
    /// The 25th percentile.
    pub lower_quartile: f64,
    /// The 50th percentile.
    pub median: f64,
    /// The 75th percentile.
    pub upper_quartile: f64,
    /// The 97.5th percentile.
    pub upper: f64,
}

impl Spread {
    pub(crate) fn from_quantiles(mean: f64, quantile: impl Fn(f64) -> f64) -> Self {
        let [lower, lower_quartile, median, upper_quartile, upper] =
            [0.025, 0.25, 0.5, 0.75, 0.975].map(quantile);
        Self {
            mean,
            lower,
            lower_quartile,
            median,
            upper_quartile,
            upper,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_follow_r() {
        // quantile(c(1, 2, 4, 8), c(0.25, 0.5, 1))
        let sample = Sorted::new([8.0, 1.0, 4.0, 2.0]);
        assert_eq!(
            [0.25, 0.5, 1.0].map(|p| sample.quantile(p)),
            [1.75, 3.0, 8.0]
        );
    }
}
