//! Minimising a function of a few variables, and measuring its curvature.

/// The best point found.
#[derive(Debug, Clone)]
pub struct Minimum {
    /// Where it is.
    pub point: Vec<f64>,
    /// The function's value there.
    pub value: f64,
    /// Whether the search settled before it ran out of steps.
    pub converged: bool,
}

/// Nelder-Mead from `start`, restarted once because a simplex can collapse early. NaN counts as infinity.
pub fn minimise(f: impl Fn(&[f64]) -> f64, start: &[f64]) -> Minimum {
    let f = |x: &[f64]| {
        Some(f(x))
            .filter(|value| !value.is_nan())
            .unwrap_or(f64::INFINITY)
    };
    let first = nelder_mead(&f, start, 0.2);
    nelder_mead(&f, &first.point, 0.02)
}

fn nelder_mead(f: &impl Fn(&[f64]) -> f64, start: &[f64], size: f64) -> Minimum {
    let n = start.len();
    let vertex = |point: Vec<f64>| (f(&point), point);
    let between = |from: &[f64], to: &[f64], t: f64| {
        vertex(from.iter().zip(to).map(|(a, b)| a + t * (b - a)).collect())
    };
    let mut simplex: Vec<_> = (0..=n)
        .map(|axis| {
            vertex(
                start
                    .iter()
                    .enumerate()
                    .map(|(i, x)| if i == axis { x + size } else { *x })
                    .collect(),
            )
        })
        .collect();
    let mut converged = false;
    for _ in 0..400 * n {
        simplex.sort_by(|a, b| a.0.total_cmp(&b.0));
        converged = simplex[n].0 - simplex[0].0 <= 1e-11 * (1.0 + simplex[0].0.abs());
        if converged {
            break;
        }
        let centre: Vec<f64> = (0..n)
            .map(|i| simplex[..n].iter().map(|v| v.1[i]).sum::<f64>() / n as f64)
            .collect();
        let reflected = between(&centre, &simplex[n].1, -1.0);
        if reflected.0 < simplex[0].0 {
            let expanded = between(&centre, &simplex[n].1, -2.0);
            simplex[n] = if expanded.0 < reflected.0 {
                expanded
            } else {
                reflected
            };
        } else if reflected.0 < simplex[n - 1].0 {
            simplex[n] = reflected;
        } else {
            let contracted = between(
                &centre,
                &simplex[n].1,
                if reflected.0 < simplex[n].0 {
                    -0.5
                } else {
                    0.5
                },
            );
            if contracted.0 < simplex[n].0.min(reflected.0) {
                simplex[n] = contracted;
            } else {
                for i in 1..=n {
                    simplex[i] = between(&simplex[0].1, &simplex[i].1, 0.5);
                }
            }
        }
    }
    simplex.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (value, point) = simplex.swap_remove(0);
    Minimum {
        point,
        value,
        converged: converged && value.is_finite(),
    }
}

/// The asymptotic normal distribution of a maximum-likelihood estimate.
#[derive(Debug, Clone)]
pub struct Curvature {
    /// The lower Cholesky factor of the Hessian.
    factor: Vec<Vec<f64>>,
}

impl Curvature {
    /// Measures the negative log-likelihood `f` at its minimum `at`. `None` if that is no strict minimum.
    pub fn measure(f: impl Fn(&[f64]) -> f64, at: &[f64]) -> Option<Self> {
        const STEP: f64 = 1e-3;
        let moved = |i: usize, by_i: f64, j: usize, by_j: f64| {
            let mut point = at.to_vec();
            point[i] += by_i * STEP;
            point[j] += by_j * STEP;
            f(&point)
        };
        let mut factor = vec![vec![0.0; at.len()]; at.len()];
        for i in 0..at.len() {
            for j in 0..=i {
                let change = moved(i, 1., j, 1.) - moved(i, 1., j, -1.) - moved(i, -1., j, 1.)
                    + moved(i, -1., j, -1.);
                let rest = change / (4.0 * STEP * STEP)
                    - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f64>();
                if !rest.is_finite() || (i == j && rest < 1e-4) {
                    return None;
                }
                factor[i][j] = if i == j {
                    rest.sqrt()
                } else {
                    rest / factor[j][j]
                };
            }
        }
        Some(Self { factor })
    }

    /// Turns independent standard normal draws into a draw of the estimate's error.
    pub fn error_from(&self, draws: &mut [f64]) {
        for i in (0..draws.len()).rev() {
            let known: f64 = (i + 1..draws.len())
                .map(|k| self.factor[k][i] * draws[k])
                .sum();
            draws[i] = (draws[i] - known) / self.factor[i][i];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_bottom_of_rosenbrocks_valley() {
        let found = minimise(
            |x| (1.0 - x[0]).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2),
            &[-1.2, 1.0],
        );
        assert!(
            found.converged
                && (found.point[0] - 1.0).abs() < 1e-4
                && (found.point[1] - 1.0).abs() < 1e-4
        );
    }

    #[test]
    fn curvature_gives_the_standard_error_and_refuses_a_saddle() {
        let mut draws = [1.0, 1.0];
        let bowl = |x: &[f64]| 0.5 * ((x[0] / 2.0).powi(2) + (x[1] / 0.5).powi(2));
        Curvature::measure(bowl, &[0.0, 0.0])
            .unwrap()
            .error_from(&mut draws);
        assert!((draws[0] - 2.0).abs() < 1e-6 && (draws[1] - 0.5).abs() < 1e-6);
        assert!(Curvature::measure(|x| x[0] * x[0] - x[1] * x[1], &[0.0, 0.0]).is_none());
    }
}
