//! What each chart shows, apart from how it is drawn. The dashboard and the report share them.

mod ahead;
mod canvas;
mod cases;
mod fatality;
mod layer;
mod rt;
mod surveys;

pub use ahead::{FanMeasure, ahead};
pub use canvas::Chart;
pub use cases::reported;
pub use layer::{Ink, Layer, Mark, runs};
