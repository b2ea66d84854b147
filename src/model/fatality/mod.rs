//! The case fatality ratio, adjusted for the delay to death (Nishiura et al. 2009).
//!
//! | File | Job |
//! |---|---|
//! | `drift` | How the ratio moves from week to week |
//! | `delay` | What is known of the days from a case's date to death |
//! | `ratio` | The ratio on each day, and the deaths ahead |

mod delay;
mod drift;
mod ratio;

pub use delay::DeathDelay;
pub use ratio::{Fatality, Mortality, Ratio};
