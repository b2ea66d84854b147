//! Numerical building blocks that know nothing of epidemics.

pub mod banded;
pub mod gamma;
pub mod linear;
pub mod normal;
pub mod optimise;
pub mod random;
pub mod sample;
pub mod student;

/// The levels that bound and centre a 95% interval.
pub const CENTRAL_95: [f64; 3] = [0.025, 0.5, 0.975];

/// How often bisection halves its range. The error of a chord across what is left is that of twice
/// as many halvings.
const HALVINGS: usize = 22;

/// The point in `low..high` where the smooth, increasing function `f` crosses zero, by bisection and
/// one step of false position.
pub fn bisect(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..HALVINGS {
        let middle = 0.5 * (low + high);
        if f(middle) < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    let [below, above] = [low, high].map(f);
    let share = below / (below - above);
    low + (high - low)
        * if share.is_finite() {
            share.clamp(0.0, 1.0)
        } else {
            0.5
        }
}

/// The nodes and weights of five-point Gauss-Legendre quadrature from 0 to 1.
pub const GAUSS_LEGENDRE: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_5),
    (0.230_765_344_947_158_5, 0.239_314_335_249_683_2),
    (0.5, 0.284_444_444_444_444_4),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_2),
    (0.953_089_922_969_332, 0.118_463_442_528_094_5),
];

/// The mean of a smooth `f` over `from..from + 1`.
pub fn unit_mean(from: f64, f: impl Fn(f64) -> f64) -> f64 {
    GAUSS_LEGENDRE
        .iter()
        .map(|(node, weight)| weight * f(from + node))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bisection_finds_a_root_or_the_nearer_end() {
        let root = bisect(0.0, 10.0, |x| x * x - 2.0);
        assert!((root - std::f64::consts::SQRT_2).abs() < 1e-12, "{root}");
        assert_eq!(bisect(2.0, 3.0, |x| x), 2.0);
        assert_eq!(bisect(2.0, 3.0, |x| x - 5.0), 3.0);
    }
}
