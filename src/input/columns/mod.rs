//! What each column is called and what it holds, so that it can be recognised or named by a flag.
//!
//! | File | Job |
//! |---|---|
//! | [`vocabulary`] | The words that headers and cells are recognised by |
//! | `column` | A column, with its header and its profile |
//! | `lookup` | Finds columns among all of a table's |

mod column;
mod lookup;
pub mod vocabulary;

pub use column::{CODE, Column, ColumnHeader, ColumnKind, Topic, WEEK, most_filled, names};
pub use lookup::{Columns, only, only_where};
