//! What a line list tells of each person: their dates, outcome, age, sex and infector.
//!
//! Ids serve only to join the links, and are not kept.
//!
//! | File | Job |
//! |---|---|
//! | `person` | A [`Person`], and the [`LineList`] of all of them |
//! | `roles` | Finds the columns |
//! | `traits` | Reads a cell of age, sex or outcome |
//! | `links` | Joins infectors to ids, in the list or through a table of links |
//! | `reader` | Goes through the rows |

mod attributes;
mod links;
mod person;
mod reader;
mod roles;

pub use attributes::{Age, CaseOutcome, Sex};
pub use person::{Infector, LineList, Milestone, Person};
pub use reader::{Placement, Reader};
pub use roles::{DEATHS, PersonColumns, Roles};
