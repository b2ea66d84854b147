//! Figures in words, so that the dashboard, the tables and the report say the same thing the same
//! way.

mod answer;
mod beds;
mod cautions;
mod figures;
mod households;
mod outbreak;
mod usual;

pub use answer::*;
pub use beds::*;
pub use cautions::*;
pub use figures::*;
pub use households::*;
pub use outbreak::*;
pub use usual::*;
