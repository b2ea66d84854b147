//! The pieces that windows are built from. Each clips to its area, whatever its size.

pub mod banner;
pub mod layout;
pub mod plot;
pub mod raster;
pub mod sparkline;
pub mod table;
pub mod text;
