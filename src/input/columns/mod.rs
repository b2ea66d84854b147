//! What each column is called and what it holds, so that it can be recognised or named by a flag.
//!
//! | File | Job |
//! |---|---|
//! | `heading` | A column's place and name |
//! | [`vocabulary`] | The words that headers and cells are recognised by |
//! | `profile` | What kind of thing a sample of its cells shows it to hold |
//! | `column` | A column with those |
//! | `lookup` | Finds columns among all of a table's |

mod column;
mod heading;
mod lookup;
mod profile;
pub mod vocabulary;

pub use column::{Column, most_filled};
pub use heading::{CODE, ColumnHeader, WEEK, names};
pub use lookup::{Columns, only, only_where};
pub use profile::{ColumnKind, Topic};
