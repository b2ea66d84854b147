//! What each column is called and what it holds, so that it can be recognised or named by a flag.
//!
//! | File | Job |
//! |---|---|
//! | `heading` | A column's place and name |
//! | `column` | What a sample of its cells shows |
//! | `lookup` | Finds columns among all of a table's |

mod column;
mod heading;
mod lookup;

pub use column::{Column, most_filled};
pub use heading::{CODE, Heading, WEEK, names};
pub use lookup::{Columns, only, only_where};
