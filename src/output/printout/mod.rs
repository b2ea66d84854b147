//! What the commands print: each one's columns, beside the code that fills them, and the writer
//! that turns rows into a table, CSV or JSON.
//!
//! Scripts depend on the columns' names and order.

mod ahead;
mod cells;
mod hubverse;
mod outbreak;
mod past;
mod surveys;
pub mod writer;

pub use ahead::*;
pub use hubverse::*;
pub use outbreak::*;
pub use past::*;
pub use surveys::*;
