//! Entry points for the fuzz targets and for refitting and scoring the forecast. Not a stable
//! interface.

pub mod fuzz;
pub mod hub;
pub mod late;
pub mod refit;
mod tables;
