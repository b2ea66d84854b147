//! From scanned cells to each region's reports, one a period, and an account of what did not become
//! one.
//!
//! | File | Job |
//! |---|---|
//! | `report` | The [`Reports`] that the others arrive at |
//! | `entries` | Settles the numbers and dates of a scan |
//! | `names` | Finds the regions behind their spellings |
//! | `faults` | Judges the rows that cannot be used |
//! | `timeline` | The days on which the file changed |
//! | `undated` | Places the cases that have only a report date |
//! | `by_period` | Makes one region's counts into one report a period |
//! | `conflicts` | Asks about rows that disagree |
//! | `statuses` | Points out rows whose status says that they are no cases |
//! | `persons` | Reads the people of a line list |
//! | `by_region` | Runs all of those over a file |
//! | [`meaning`] | Decides what the counts mean |

mod by_period;
mod by_region;
mod conflicts;
mod entries;
mod faults;
pub mod meaning;
mod names;
mod persons;
mod report;
mod statuses;
mod timeline;
mod undated;

pub use by_region::{RegionReports, gather};
pub use report::{Change, CompanionValues, RegionRows, Report, Reports, up_to};
pub use timeline::{Moment, Timeline, TimelineSource};
pub use undated::{BackwardDelays, ImputedCases};
