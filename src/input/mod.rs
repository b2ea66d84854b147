//! Reading files as they arrive: bytes, then a table, then columns, then cleaned series, with notes
//! on what was done.
//!
//! A file is read right or refused with the place, the cause and the flag that settles it.
//!
//! | Module | Job |
//! |---|---|
//! | [`limits`], `error`, `notes`, [`choice`] | What every reader may refuse, tell or ask |
//! | [`source`] | A file's bytes |
//! | [`cells`] | One cell's date, number or words |
//! | [`table`] | The header and the rows |
//! | [`columns`] | What each column is called and holds |
//! | [`diseases`] | Which disease a name is |
//! | `interner` | Numbers for the texts that recur |
//! | [`line_list`] | What a line list tells of each person, and who infected whom |
//! | [`cases`], [`downloads`], [`history`] | Case files, the latest of several, and their earlier editions |
//! | `survey_rows`, [`pairs`], [`households`] | Traced pairs and household surveys |
//! | [`weights`], [`residents`], [`holidays`] | The small files that flags name |

#[cfg(feature = "cli")]
pub mod boundaries;
pub mod cases;
pub mod cells;
pub mod choice;
pub mod columns;
pub mod diseases;
pub mod downloads;
mod error;
pub mod file_cache;
pub mod history;
pub mod holidays;
pub mod households;
mod interner;
pub mod limits;
pub mod line_list;
mod notes;
pub mod pairs;
pub mod residents;
pub mod source;
mod survey_rows;
pub mod table;
pub mod weights;

pub use error::InputError;
pub use notes::Notes;

type Result<T> = std::result::Result<T, InputError>;
