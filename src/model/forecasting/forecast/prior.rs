//! The forecast's coefficients before a file's own past is seen.

use super::regression::Coefficients;

/// The weeks ahead that have a regression of their own.
pub const HORIZONS: usize = 4;

/// For each of them, the fit to other epidemics. `docs/methods.md` has the command that refits them.
#[rustfmt::skip]
pub const PRIOR: [Coefficients; HORIZONS] = [
    Coefficients {
        of_median: [0.48, -0.05, -0.07, 0.57, 0.03, -0.06, -0.10, 0.05, 0.22, 0.21, 0.55, -0.06, 0.09, 0.29, 0.06],
        of_scale: [0.008, 0.748, 0.072, 0.054, 0.162, 0.103, 0.242, 0.177],
    },
    Coefficients {
        of_median: [1.15, -0.16, -0.08, 0.27, 0.07, -0.12, -0.22, -0.09, 0.37, 0.52, 0.97, -0.14, 0.18, 0.31, 0.13],
        of_scale: [0.021, 0.640, 0.087, 0.115, 0.207, 0.211, 0.366, 0.714],
    },
    Coefficients {
        of_median: [1.60, -0.28, -0.10, 0.16, 0.16, -0.23, -0.35, -0.23, 0.49, 0.77, 1.35, -0.23, 0.22, 0.38, 0.18],
        of_scale: [0.035, 0.550, 0.096, 0.181, 0.257, 0.291, 0.439, 1.221],
    },
    Coefficients {
        of_median: [1.79, -0.05, -0.06, -0.02, 0.27, -0.42, -0.39, -0.59, 0.52, 0.97, 1.54, -0.24, 0.25, 0.40, 0.23],
        of_scale: [0.052, 0.448, 0.100, 0.237, 0.284, 0.328, 0.476, 1.686],
    },
];
