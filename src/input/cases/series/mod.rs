//! Every region's cleaned series, as it stood on some date.
//!
//! | File | Job |
//! |---|---|
//! | `region`, `dataset` | The [`Region`] and [`Dataset`] that the others arrive at |
//! | `period_counts` | Works out one region's new cases, period by period |
//! | `repair_notes` | Tells what was unusual |
//! | `builder` | Makes those into every region's series |

mod builder;
mod dataset;
mod period_counts;
mod region;
mod repair_notes;

pub use builder::{build_dataset, dataset_to, first_usable, region_on};
pub use dataset::Dataset;
pub use region::{PeriodRow, Region};
