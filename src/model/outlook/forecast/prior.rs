//! The forecast's coefficients before a file's own past is seen.

use super::regression::Coefficients;

/// The weeks ahead that have a regression of their own.
pub const HORIZONS: usize = 4;

/// For each of them, the fit to other epidemics. `docs/methods.md` has the command that refits them.
#[rustfmt::skip]
pub const PRIOR: [Coefficients; HORIZONS] = [
    Coefficients {
        of_median: [0.52, -0.15, 0.02, -0.05, 0.57, -0.04, 0.35, 0.05, 0.53, -0.06, 0.09, 0.40],
        of_scale: [0.009, 0.727, 0.077, 0.051, 0.158, 0.101, 0.261, 0.130],
    },
    Coefficients {
        of_median: [1.24, -0.39, -0.06, -0.05, 0.23, -0.08, 0.67, 0.12, 0.96, -0.14, 0.17, 0.45],
        of_scale: [0.028, 0.596, 0.098, 0.121, 0.245, 0.201, 0.451, 0.462],
    },
    Coefficients {
        of_median: [1.73, -0.61, -0.27, -0.05, 0.10, -0.12, 0.85, 0.28, 1.32, -0.23, 0.23, 0.52],
        of_scale: [0.053, 0.499, 0.105, 0.204, 0.325, 0.303, 0.554, 0.768],
    },
    Coefficients {
        of_median: [1.99, -0.62, -0.29, 0.03, -0.10, -0.18, 0.87, 0.45, 1.60, -0.27, 0.29, 0.58],
        of_scale: [0.082, 0.411, 0.110, 0.302, 0.401, 0.335, 0.601, 1.068],
    },
];
