//! Files whose last days are still filling up: what was known when, and so how much is still to come.

mod copies;
mod lateness;
mod triangle;

pub use copies::Edition;
pub use lateness::{Delays, Lateness};
