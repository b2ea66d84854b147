//! What each column of a case file means. Recognition proposes it, wherever the user's options
//! leave it open.
//!
//! | File | Job |
//! |---|---|
//! | `vocabulary` | The words that headers are recognised by |
//! | `roles` | The [`Reading`]: the role of each column |
//! | `date_columns`, `dated_headers` | Find the dates, in a column or across the header |
//! | `region_columns` | Finds the regions |
//! | `count_columns` | Finds the cases |
//! | `stamp_column` | Finds when each row became known |
//! | `clue_columns` | Finds what tells how to take the counts |
//! | `propose` | Puts those together with the user's options |
//! | `describe` | Puts a reading into words |

mod clue_columns;
mod count_columns;
mod date_columns;
mod dated_headers;
mod describe;
mod propose;
mod region_columns;
mod roles;
mod stamp_column;
pub mod vocabulary;

pub use roles::{Part, Reading, Shape, Stamp};
