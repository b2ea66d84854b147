//! From scanned cells to each region's reports, one a period, and an account of what did not become one.

mod conflicts;
mod entries;
mod faults;
mod gather;
pub mod meaning;
mod movement;
mod names;
mod periods;
mod report;
mod timeline;
mod undated;

pub use gather::{Gathered, gather};
pub use report::{Change, Report, Reports, Rows};
pub use timeline::{Moment, Source, Timeline};
pub use undated::{BackwardDelays, Placed};
