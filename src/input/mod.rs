//! Reading files as they arrive: bytes, then a table, then columns, then cleaned series, with notes on what was done.
//!
//! A file is read right or refused with the place, the cause and the flag that settles it.

pub mod cases;
mod columns;
pub mod dates;
mod error;
mod hidden;
pub mod history;
pub mod holidays;
pub mod households;
pub mod limits;
mod notes;
pub mod numbers;
pub mod pairs;
mod records;
pub mod source;
pub mod table;
pub mod text;
pub mod weights;

pub use error::InputError;
pub use notes::Notes;

type Result<T> = std::result::Result<T, InputError>;
