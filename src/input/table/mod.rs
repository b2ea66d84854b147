//! The one table reader, which serves cases, pairs, households and weights.
//!
//! | File | Job |
//! |---|---|
//! | `options` | What the user has settled |
//! | `gzip`, `archive`, `workbook`, `json`, `parquet`, `encoding` | Each kind of file as text |
//! | `grid` | Writes records with named fields as text |
//! | `stack` | Joins the sheets of a workbook |
//! | `decode` | Chooses among those |
//! | `records` | Splits text into records |
//! | `delimiter` | Finds what parts the columns |
//! | `header` | Finds their names |
//! | `blocks` | Joins tables that stand below each other |
//! | `parse` | Runs all of those, to give a [`Table`] |
//! | `rows` | Reads its rows |

mod archive;
mod blocks;
mod decode;
mod delimiter;
mod encoding;
mod grid;
mod gzip;
mod header;
mod json;
mod options;
mod parquet;
mod parse;
mod records;
mod rows;
mod stack;
mod workbook;

pub use archive::ZIP;
pub use decode::{ends_in_mid_line, is_container, is_terminated};
pub use encoding::to_text;
pub use gzip::unpacked;
pub use options::TableOptions;
pub use parse::parse_table;
pub use records::Record;
pub(super) use rows::no_rows;
pub use rows::{Row, Table};
