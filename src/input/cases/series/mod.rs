//! Every region's cleaned series, as it stood on some date.
//!
//! | File | Job |
//! |---|---|
//! | `region`, `dataset` | The [`Region`] and [`Dataset`] that the others arrive at |
//! | `as_of` | Finds what the file showed on a date |
//! | `new_cases` | Works out one region's new cases, period by period |
//! | `build_region` | Makes those into a series, for a region and those under it |
//! | `repair_notes` | Tells what was unusual |
//! | `residents` | Gives each region its people |
//! | `build_dataset` | Runs all of those over a file |
//! | `lookup` | Finds a region by a user's word |

mod as_of;
mod build_dataset;
mod build_region;
mod dataset;
mod lookup;
mod new_cases;
mod region;
mod repair_notes;
mod residents;

pub use dataset::Dataset;
pub use region::{PeriodRow, Region};
