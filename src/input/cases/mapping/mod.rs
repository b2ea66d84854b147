//! What each column of a case file means. Recognition proposes it, wherever the user's options
//! leave it open.
//!
//! | File | Job |
//! |---|---|
//! | `roles` | The [`ColumnMapping`]: the role of each column |
//! | `period`, `dated_headers` | Find the dates, in a column or across the header |
//! | `region_columns` | Finds the regions |
//! | `disease_columns` | Finds the diseases |
//! | `count_columns` | Weighs what a row is, and which columns count cases |
//! | `stamp_column` | Finds when each row became known |
//! | `clue_columns` | Finds what tells how to take the counts |
//! | `propose` | Puts those together with the user's options |
//! | `describe` | Puts a reading into words |

mod auxiliary_columns;
mod count_columns;
mod dated_headers;
mod describe;
mod disease_columns;
mod period;
mod propose;
mod region_columns;
mod roles;
mod stamp_column;

pub use period::PeriodColumns;
pub use region_columns::{lies_within, rank};
pub use roles::{ColumnMapping, ColumnRole, DiseaseColumns, Stamp, TableShape};
