//! Helpers that the tests of analysis and of the dashboard share.

use super::inputs::{Cases, Snapshot};
use super::serial::Serial;
use super::settings::Settings;
use crate::input::choice::Counts;
use crate::model::series::shift;
use crate::model::testing::date;
use std::sync::Arc;

/// A case file with these regions' daily counts from 2024-01-01.
pub fn case_file(regions: &[(&str, &[u32])]) -> String {
    let rows = regions.iter().flat_map(|(name, counts)| {
        (0..)
            .zip(*counts)
            .map(move |(day, count)| format!("{},{name},{count}\n", shift(date("2024-01-01"), day)))
    });
    std::iter::once("date,region,cases\n".to_owned())
        .chain(rows)
        .collect()
}

/// That file, read, with the default serial interval.
pub fn snapshot(regions: &[(&str, &[u32])]) -> Snapshot {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    let serial = Arc::new(Serial::choose(&settings.serial, None, None).unwrap());
    Snapshot::new(
        Cases::parse(case_file(regions).as_bytes(), &settings).unwrap(),
        serial,
        &settings,
    )
}
