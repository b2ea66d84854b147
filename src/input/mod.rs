//! Reading files as they arrive: bytes, then a table, then columns, then cleaned series, with notes on what was done.
//!
//! A file is read right or refused with the place, the cause and the flag that settles it.

pub mod cases;
pub mod cells;
pub mod choice;
pub mod columns;
mod error;
pub mod history;
pub mod holidays;
pub mod households;
pub mod limits;
mod notes;
pub mod pairs;
mod records;
pub mod residents;
pub mod source;
pub mod table;
pub mod weights;

pub use error::InputError;
pub use notes::Notes;

type Result<T> = std::result::Result<T, InputError>;
