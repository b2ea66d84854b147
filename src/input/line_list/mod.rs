//! What a line list tells of each person: their dates, outcome, age, sex and infector.
//!
//! Ids serve only to join the links, and are not kept.
//!
//! | File | Job |
//! |---|---|
//! | `people` | A [`Person`], and the [`LineList`] that joins infectors to ids |
//! | `roles` | Finds the columns |
//! | `attributes` | Reads a cell of age, sex or outcome |
//! | `reader` | Goes through the rows |

mod attributes;
mod people;
mod reader;
mod roles;

pub use attributes::{Age, CaseOutcome, Milestone, Sex};
pub use people::{Infector, LineList, Person};
pub use reader::{Placement, Reader};
pub use roles::{DEATHS, PersonColumns, Roles};
