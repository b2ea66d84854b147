//! Case files, in every layout that agencies publish. Each stage takes what those before it give.
//!
//! | Stage | Gives |
//! |---|---|
//! | [`mapping`] | What each column means, from its name and cells and the user's [`options`] |
//! | [`scan`] | The cells that the mapping points to |
//! | [`calendar`] | The day or week of each date |
//! | [`reports`] | Each region's counts, one a period |
//! | [`by_disease`] | Those of each disease, which the later stages take one at a time |
//! | [`tree`] | The regions, nested, with the file's own totals in their places |
//! | [`file`](mod@file) | A [`CaseFile`]: all of that carried out, unless [`refusals`] stop it |
//! | [`account`] | Where every count went, which has to balance |
//! | [`edition`] | One copy's counts, and whether another is the same file later |
//! | [`late`] | The reporting delays and triangles that editions or report dates show |
//! | [`series`] | A [`Dataset`]: every region's cleaned series as it stood on some date |
//!
//! [`AmbiguityResolver`] follows the answers to the questions that the stages raise, and weighs what each
//! reading comes to: its [`summary`].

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
pub use edition::{Edition, Successions};
pub use file::{CaseFile, CopiesUsed};
pub use late::Lateness;
pub use mapping::{ColumnMapping, ColumnRole, Stamp, propose_mapping};
pub use options::{CaseOptions, Companion};
pub use scan::ScanCache;
pub use series::{Dataset, PeriodRow, Region, build_dataset, dataset_to, first_usable, region_on};
pub use tree::ALL;
