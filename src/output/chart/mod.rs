//! What each chart shows, apart from how it is drawn. The dashboard and the report share them.

mod canvas;
mod cases;
mod fatality;
mod forecasts;
mod layer;
mod rt;
mod surveys;

pub use canvas::Chart;
pub use cases::{cases, reported, whole_series};
pub use fatality::{deaths, fatality};
pub use forecasts::{FanMeasure, ahead, demand, fan, with_what_came};
pub use layer::{Ink, Layer, Mark, runs};
pub use rt::{rt, rt_by_infection};
pub use surveys::{histogram, sweep, weights};
