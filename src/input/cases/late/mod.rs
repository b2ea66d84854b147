//! Files whose last days are still filling up: what was known when.
//!
//! | File | Job |
//! |---|---|
//! | `edition` | The counts that one copy of a file holds |
//! | `copies` | The changes that lead from earlier copies to today's |
//! | `triangle` | A region's counts at each edition, from its changes |
//! | `lateness` | The kinds of knowledge about delays |
//! | `delays` | What a file tells of delays on one day |

mod copies;
mod delays;
mod lateness;
mod triangle;

pub use super::edition::{Edition, Successions};
pub use copies::CopiesUsed;
pub use delays::ReportingDelays;
pub use lateness::Lateness;
