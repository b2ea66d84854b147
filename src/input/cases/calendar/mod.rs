//! The day or week of each date in a case file.
//!
//! | File | Job |
//! |---|---|
//! | `periods` | The [`Calendar`] that the others arrive at |
//! | `years` | Gives numbered weeks their years |
//! | `typos` | Finds the dates that cannot be believed |
//! | `weekly` | Tells a weekly file from a daily one |
//! | `place` | Puts each date in its period |
//! | `known_days` | Reads the days on which rows became known |

mod known_days;
mod periods;
mod place;
mod typos;
mod weekly;
mod years;

pub use known_days::Stamps;
pub use periods::Calendar;
pub use place::{DatePlacement, DateUsage, hints, place};
pub use years::give_weeks_their_years;
