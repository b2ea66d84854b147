//! Figures in words, so that the dashboard, the tables and the report say the same thing the same
//! way.

mod answer;
mod beds;
mod cautions;
mod households;
mod numbers;
mod outbreak;
mod usual;

pub use answer::*;
pub use beds::*;
pub use cautions::*;
pub use households::*;
pub use numbers::*;
pub use outbreak::*;
pub use usual::*;
