//! What each column is called and what it holds, so that it can be recognised or named by a flag.
//!
//! | File | Job |
//! |---|---|
//! | [`vocabulary`] | The words that headers and cells are recognised by |
//! | `profile` | What kind of thing a sample of its cells shows it to hold |
//! | `column` | A column, with its header and its profile |
//! | `lookup` | Finds columns among all of a table's |

mod column;
mod lookup;
mod profile;
pub mod vocabulary;

pub use column::{CODE, ColumnHeader, WEEK, names};
pub use column::{Column, most_filled};
pub use lookup::{Columns, only, only_where};
pub use profile::{ColumnKind, Topic};
