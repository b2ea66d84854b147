//! Spread within households: the indices of Patel et al., from a survey of five questions.

mod indices;
mod response;
mod survey;

pub use indices::{HouseholdIndices, HouseholdTotals, Severity};
pub use response::Response;
pub use survey::{AgeBand, HouseholdGroup, Survey};
