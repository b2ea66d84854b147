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
//! | `auxiliary_columns` | Finds what tells how to take the counts |
//! | `propose` | Puts those together with the user's options |

mod auxiliary_columns;
mod count_columns;
mod dated_headers;
mod disease_columns;
mod period;
mod propose;
mod region_columns;
mod roles;
mod stamp_column;

pub use period::PeriodColumns;
pub use propose::propose_mapping;
pub use region_columns::{lies_within, rank};
pub use roles::{ColumnMapping, ColumnRole, DiseaseColumns, Stamp, TableShape};
