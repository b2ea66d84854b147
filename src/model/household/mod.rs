//! Spread within households: the indices of Patel et al., from a survey of five questions.

mod indices;
mod survey;

pub use indices::{HouseholdIndices, HouseholdTotals, Severity};
pub use survey::{AgeBand, Group, Response, Survey};
