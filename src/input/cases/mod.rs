//! Case files, in every layout that agencies publish. Each stage takes what those before it give.
//!
//! | Stage | Gives |
//! |---|---|
//! | [`reading`] | What each column means, from its name and cells and the user's [`options`] |
//! | [`scan`] | The cells that the reading points to |
//! | [`calendar`] | The day or week of each date |
//! | [`reports`] | Each region's counts, one a period |
//! | [`tree`] | The regions, nested, with the file's own totals in their places |
//! | [`file`](mod@file) | A [`CaseFile`]: all of that carried out, unless [`refusals`] stop it |
//! | [`account`] | Where every count went, which has to balance |
//! | [`late`] | What was known when |
//! | [`series`] | A [`Dataset`]: every region's cleaned series as it stood on some date |
//!
//! An [`Interview`] tries the likeliest answer to each question that a stage raises.

mod account;
mod calendar;
mod file;
mod interview;
mod late;
mod options;
mod reading;
mod refusals;
mod reports;
mod scan;
mod series;
mod tree;

#[cfg(test)]
mod tests;

pub use file::CaseFile;
pub use interview::Interview;
pub use late::{Copies, Edition, Lateness};
pub use options::{CaseOptions, Companion};
pub use reading::{Part, Reading, Stamp};
pub use series::{Dataset, Line, Region};
pub use tree::ALL;
