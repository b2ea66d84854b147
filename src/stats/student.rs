//! Student's t with four degrees of freedom, whose tails suit the errors of real reporting.

use std::borrow::Cow;
use std::sync::OnceLock;

/// The factor that gives it a standard deviation of 1.
pub const UNIT_SCALE: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Its quantile, which has a closed form.
pub fn quantile(level: f64) -> f64 {
    let root = (4.0 * level * (1.0 - level)).sqrt();
    let cosine = (root.acos() / 3.0).cos();
    let half_size = (cosine / root - 1.0).max(0.0).sqrt();
    2.0 * half_size.copysign(level - 0.5)
}

/// Its quantile in the middle of each of `count` equally likely strata, lowest first.
pub fn strata(count: usize) -> Cow<'static, [f64]> {
    // Every region's forecast asks for these, and none for more than it has paths.
    static KNOWN: [OnceLock<Vec<f64>>; 1024] = [const { OnceLock::new() }; _];
    let work_out = || {
        let middle = |rank: usize| quantile((rank as f64 + 0.5) / count as f64);
        let lower: Vec<f64> = (0..count.div_ceil(2)).map(middle).collect();
        let upper = lower[..count / 2].iter().rev().map(|t| -t);
        lower.iter().copied().chain(upper).collect()
    };
    match KNOWN.get(count) {
        Some(known) => Cow::Borrowed(known.get_or_init(work_out)),
        None => Cow::Owned(work_out()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        for (level, t) in [(0.5, 0.0), (0.75, 0.7407), (0.975, 2.7764), (0.01, -3.7469)] {
            assert!((quantile(level) - t).abs() < 1e-4, "{level}");
        }
    }
}
