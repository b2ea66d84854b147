//! One region's new cases, period by period, as they are cleaned.
//!
//! | File | Job |
//! |---|---|
//! | `counts` | The [`PeriodCounts`] that holds them |
//! | `from_reports` | Starts one from a region's own reports |
//! | `filling` | Fills in the periods that are lost or excluded |
//! | `companions` | Adds the columns that stand beside the cases |
//! | `from_parts` | Starts a parent's from the regions under it |
//! | `averaging` | The same for a rate |
//! | `coverage` | Allows for those regions stopping and joining |
//! | `corrections` | Takes out negative counts |
//! | `observations` | Hands it to the models |

mod averaging;
mod companions;
mod corrections;
mod counts;
mod coverage;
mod filling;
mod from_parts;
mod from_reports;
mod observations;

pub use counts::{CountingRules, PeriodCounts};
pub use from_reports::{OPENING_TOTALS, is_backlog};
