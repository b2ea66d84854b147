//! Minimising a function of a few variables, and measuring its curvature.

/// The edge of the first simplex, and of the one that the search restarts with.
const FIRST_SIZE: f64 = 0.2;
const RESTART_SIZE: f64 = 0.02;

/// A search takes at most this many steps for each variable.
const STEPS_PER_VARIABLE: usize = 400;

/// A simplex has settled once its values differ by no more than this, relative to the best.
const TOLERANCE: f64 = 1e-11;

/// Where the worst vertex is tried, on the line from the others' centre (0) to itself (1).
const REFLECTION: f64 = -1.0;
const EXPANSION: f64 = -2.0;
const OUTER_CONTRACTION: f64 = -0.5;
const INNER_CONTRACTION: f64 = 0.5;

/// What a simplex that finds nothing better keeps of each vertex's distance from the best.
const SHRINKAGE: f64 = 0.5;

/// A minimum is strict if no pivot of its Hessian is below this.
const LEAST_PIVOT: f64 = 1e-4;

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

/// Nelder-Mead from `start`, restarted once because a simplex can collapse early. NaN counts as
/// infinity.
pub fn minimise(f: impl Fn(&[f64]) -> f64, start: &[f64]) -> Minimum {
    let f = |point: &[f64]| {
        let value = f(point);
        if value.is_nan() { f64::INFINITY } else { value }
    };
    let first = nelder_mead(&f, start, FIRST_SIZE);
    nelder_mead(&f, &first.point, RESTART_SIZE)
}

/// A corner of the simplex, and the function's value there.
struct Vertex {
    point: Vec<f64>,
    value: f64,
}

impl Vertex {
    fn at(f: &impl Fn(&[f64]) -> f64, point: Vec<f64>) -> Self {
        let value = f(&point);
        Self { point, value }
    }

    /// The vertex this `part` of the way `from` one point `to` another.
    fn between(f: &impl Fn(&[f64]) -> f64, from: &[f64], to: &[f64], part: f64) -> Self {
        let point = from.iter().zip(to).map(|(a, b)| a + part * (b - a));
        Self::at(f, point.collect())
    }
}

fn nelder_mead(f: &impl Fn(&[f64]) -> f64, start: &[f64], size: f64) -> Minimum {
    let variables = start.len();
    let mut simplex = Vec::with_capacity(variables + 1);
    for axis in 0..variables {
        let mut point = start.to_vec();
        point[axis] += size;
        simplex.push(Vertex::at(f, point));
    }
    simplex.push(Vertex::at(f, start.to_vec()));

    let mut converged = false;
    for _ in 0..STEPS_PER_VARIABLE * variables {
        sort_best_first(&mut simplex);
        let best = simplex[0].value;
        let worst = simplex[variables].value;
        converged = worst - best <= TOLERANCE * (1.0 + best.abs());
        if converged {
            break;
        }
        improve(f, &mut simplex);
    }
    sort_best_first(&mut simplex);
    let Vertex { point, value } = simplex.swap_remove(0);
    Minimum {
        point,
        value,
        converged: converged && value.is_finite(),
    }
}

fn sort_best_first(simplex: &mut [Vertex]) {
    simplex.sort_by(|a, b| a.value.total_cmp(&b.value));
}

fn centre_of(vertices: &[Vertex]) -> Vec<f64> {
    let mean_along = |axis: usize| {
        let sum: f64 = vertices.iter().map(|vertex| vertex.point[axis]).sum();
        sum / vertices.len() as f64
    };
    (0..vertices[0].point.len()).map(mean_along).collect()
}

/// Replaces the worst vertex of a sorted `simplex`, or else shrinks it toward the best.
fn improve(f: &impl Fn(&[f64]) -> f64, simplex: &mut [Vertex]) {
    let last = simplex.len() - 1;
    let centre = centre_of(&simplex[..last]);
    let worst = &simplex[last];
    let try_at = |part: f64| Vertex::between(f, &centre, &worst.point, part);

    let reflected = try_at(REFLECTION);
    if reflected.value < simplex[0].value {
        let expanded = try_at(EXPANSION);
        simplex[last] = if expanded.value < reflected.value {
            expanded
        } else {
            reflected
        };
        return;
    }
    if reflected.value < simplex[last - 1].value {
        simplex[last] = reflected;
        return;
    }
    let contracted = if reflected.value < worst.value {
        try_at(OUTER_CONTRACTION)
    } else {
        try_at(INNER_CONTRACTION)
    };
    if contracted.value < worst.value.min(reflected.value) {
        simplex[last] = contracted;
        return;
    }
    for other in 1..=last {
        simplex[other] = Vertex::between(f, &simplex[0].point, &simplex[other].point, SHRINKAGE);
    }
}

/// The second derivative of `f` along the axes `i` and `j`, by central differences.
fn second_derivative(f: &impl Fn(&[f64]) -> f64, at: &[f64], i: usize, j: usize) -> f64 {
    const STEP: f64 = 1e-3;
    let moved = |by_i: f64, by_j: f64| {
        let mut point = at.to_vec();
        point[i] += by_i * STEP;
        point[j] += by_j * STEP;
        f(&point)
    };
    let change = moved(1.0, 1.0) - moved(1.0, -1.0) - moved(-1.0, 1.0) + moved(-1.0, -1.0);
    change / (4.0 * STEP * STEP)
}

/// The asymptotic normal distribution of a maximum-likelihood estimate.
#[derive(Debug, Clone)]
pub struct Curvature {
    /// The lower Cholesky factor of the Hessian.
    factor: Vec<Vec<f64>>,
}

impl Curvature {
    /// Measures the negative log-likelihood `f` at its minimum `at`. `None` if that is no strict
    /// minimum.
    pub fn measure(f: impl Fn(&[f64]) -> f64, at: &[f64]) -> Option<Self> {
        let mut factor = vec![vec![0.0; at.len()]; at.len()];
        for i in 0..at.len() {
            for j in 0..=i {
                let explained: f64 = (0..j).map(|k| factor[i][k] * factor[j][k]).sum();
                let rest = second_derivative(&f, at, i, j) - explained;
                if !rest.is_finite() || (i == j && rest < LEAST_PIVOT) {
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
