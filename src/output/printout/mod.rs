//! What the commands print: each one's columns, beside the code that fills them, and the writer
//! that turns rows into a table, CSV or JSON.
//!
//! Scripts depend on the columns' names and order.

mod cells;
mod estimates;
mod forecasts;
mod hubverse;
mod outbreak;
mod surveys;
pub mod writer;

pub use estimates::*;
pub use forecasts::*;
pub use hubverse::*;
pub use outbreak::*;
pub use surveys::*;
