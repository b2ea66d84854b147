//! Parquet files as a table.

use super::grid::Grid;
use super::workbook::SheetCell;
use crate::input::{InputError, Result, limits, source};
use crate::model::series::shift;
use crate::text::clean;
use chrono::{DateTime, NaiveDate};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const MAGIC: &[u8] = b"PAR1";

fn damaged(cause: impl std::fmt::Display) -> InputError {
    let cause = clean(&cause.to_string());
    InputError::new(format!(
        "this is no readable Parquet file ({cause}). Save it again with Snappy or gzip, or as CSV"
    ))
}

/// The rows of `bytes`, as tab-separated text.
pub fn to_table(bytes: Vec<u8>) -> Result<String> {
    // The parquet crate indexes into damaged files unchecked.
    let read = catch_unwind(AssertUnwindSafe(|| read(bytes)));
    read.unwrap_or_else(|_| Err(damaged("its contents are inconsistent")))
}

fn read(bytes: Vec<u8>) -> Result<String> {
    let reader = SerializedFileReader::new(bytes::Bytes::from(bytes)).map_err(damaged)?;
    let groups = reader.metadata().row_groups().iter();
    let unpacked: f64 = groups.map(|group| group.total_byte_size() as f64).sum();
    if unpacked > limits::FILE_BYTES as f64 {
        return Err(source::explain(&ErrorKind::FileTooLarge.into()));
    }
    let mut grid = Grid::default();
    for row in reader.get_row_iter(None).map_err(damaged)? {
        for (name, field) in row.map_err(damaged)?.get_column_iter() {
            grid.set(name, cell(field))?;
        }
        grid.end_record()?;
    }
    Ok(grid.finish())
}

fn cell(field: &Field) -> Option<SheetCell> {
    let day_of = |moment: DateTime<_>| SheetCell::Text(moment.date_naive().to_string());
    match field {
        Field::Null
        | Field::Bytes(_)
        | Field::Group(_)
        | Field::ListInternal(_)
        | Field::MapInternal(_) => None,
        Field::Str(text) => Some(SheetCell::Text(text.clone())),
        Field::Date(days) => Some(SheetCell::Text(
            shift(NaiveDate::default(), (*days).into()).to_string(),
        )),
        Field::TimestampMillis(time) => DateTime::from_timestamp_millis(*time).map(day_of),
        Field::TimestampMicros(time) => DateTime::from_timestamp_micros(*time).map(day_of),
        other => {
            let text = other.to_string();
            Some(
                text.parse()
                    .map_or(SheetCell::Text(text), SheetCell::Number),
            )
        }
    }
}
