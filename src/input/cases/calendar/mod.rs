//! The day or week of each date in a case file.

mod periods;
mod place;
mod stamps;
mod typos;
mod years;

pub use periods::Calendar;
pub use place::{Placed, Usage, hints, place};
pub use stamps::Stamps;
pub use years::give_weeks_their_years;
