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

/// A root is found to this share of its range, in at most so many steps.
const ROOT_TOLERANCE: f64 = 1e-13;
const MOST_STEPS: usize = 64;

/// The point in `low..high` where the increasing function `f` crosses zero, or else the nearer end. Each
/// step is by inverse quadratic interpolation where that is safe, and otherwise by bisection
/// (Chandrupatla 1997).
pub fn root(low: f64, high: f64, f: impl Fn(f64) -> f64) -> f64 {
    // The root lies between the newest point, a, and b.
    let [(mut a, mut fa), (mut b, mut fb)] = [low, high].map(|x| (x, f(x)));
    if fa >= 0.0 || fb <= 0.0 {
        return if fa >= 0.0 { low } else { high };
    }
    let mut share = 0.5;
    for _ in 0..MOST_STEPS {
        let x = a + share * (b - a);
        let fx = f(x);
        if (fx > 0.0) != (fa > 0.0) {
            (a, fa, b, fb) = (b, fb, a, fa);
        }
        let (c, fc) = (a, fa);
        (a, fa) = (x, fx);

        let least_share = ROOT_TOLERANCE * (high - low) / (b - a).abs();
        if fa == 0.0 || least_share >= 0.5 {
            break;
        }
        let xi = (a - b) / (c - b);
        let phi = (fa - fb) / (fc - fb);
        let is_safe = phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi;
        let from_b = fa / (fb - fa) * fc / (fb - fc);
        let from_c = (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb);
        share = if is_safe { from_b + from_c } else { 0.5 };
        share = share.max(least_share).min(1.0 - least_share);
    }
    if fb.abs() < fa.abs() { b } else { a }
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
    fn a_root_is_found_or_else_the_nearer_end() {
        let near = |found: f64, expected: f64| assert!((found - expected).abs() < 1e-12, "{found}");
        near(root(0.0, 10.0, |x| x * x - 2.0), std::f64::consts::SQRT_2);
        near(root(0.0, 10.0, |x| x.ln() - 1.0), std::f64::consts::E);
        near(root(-40.0, 7.0, |x| x.tanh() - 0.95), 0.95_f64.atanh());
        near(root(0.0, 10.0, |x| (x - 0.3).signum()), 0.3);
        assert_eq!(root(2.0, 3.0, |x| x), 2.0);
        assert_eq!(root(2.0, 3.0, |x| x - 5.0), 3.0);
    }
}
