//! Files whose last days are still filling up: what was known when, and so how much is still to come.

mod copies;
mod lateness;
mod stamps;
mod timeline;
mod triangle;
mod undated;

pub use copies::Edition;
pub use lateness::{Delays, Lateness};
pub use stamps::{Stamp, Stamps, find_stamp};
pub use timeline::{Moment, Source, Timeline};
pub use undated::BackwardDelays;
