//! Case files, in every layout that agencies publish. Each stage takes what those before it give.
//!
//! | Stage | Gives |
//! |---|---|
//! | [`mapping`] | What each column means, from its name and cells and the user's [`options`] |
//! | [`scan`] | The cells that the reading points to |
//! | [`calendar`] | The day or week of each date |
//! | [`reports`] | Each region's counts, one a period |
//! | [`by_disease`] | Those of each disease, which the later stages take one at a time |
//! | [`tree`] | The regions, nested, with the file's own totals in their places |
//! | [`file`](mod@file) | A [`CaseFile`]: all of that carried out, unless [`refusals`] stop it |
//! | [`account`] | Where every count went, which has to balance |
//! | [`late`] | What was known when |
//! | [`series`] | A [`Dataset`]: every region's cleaned series as it stood on some date |
//!
//! [`AmbiguityResolver`] follows the answers to the questions that the stages raise, and weighs what each
//! reading comes to: its [`outline`].

mod account;
mod ambiguity;
mod by_disease;
mod calendar;
mod edition;
mod file;
mod late;
mod mapping;
mod options;
mod refusals;
mod reports;
mod scan;
mod series;
mod summary;
mod tree;

#[cfg(test)]
mod tests;

pub use ambiguity::AmbiguityResolver;
pub use file::CaseFile;
pub use late::{CopiesUsed, Edition, Lateness, Successions};
pub use mapping::{ColumnMapping, ColumnRole, Stamp};
pub use options::{CaseOptions, Companion};
pub use scan::ScanCache;
pub use series::{Dataset, PeriodRow, Region};
pub use tree::ALL;
