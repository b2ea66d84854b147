//! Entry points for the fuzz targets and for refitting the forecast. Not a stable interface.

pub mod fuzz;
pub mod refit;
