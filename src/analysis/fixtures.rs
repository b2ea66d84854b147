//! Helpers that the tests of analysis and of the dashboard share.

use super::cases::Cases;
use super::serial::SerialChoice;
use super::settings::Settings;
use super::snapshot::Snapshot;
use crate::input::choice::Counts;
use crate::model::fixtures::date;
use crate::model::series::shift;
use std::sync::Arc;

/// A case file with these regions' daily counts from 2024-01-01.
pub fn case_file(regions: &[(&str, &[u32])]) -> String {
    let mut file = String::from("date,region,cases\n");
    for (name, counts) in regions {
        for (day, count) in (0..).zip(*counts) {
            let date = shift(date("2024-01-01"), day);
            file += &format!("{date},{name},{count}\n");
        }
    }
    file
}

/// That file, read, with the default serial interval.
pub fn snapshot(regions: &[(&str, &[u32])]) -> Snapshot {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    let serial = Arc::new(SerialChoice::choose(&settings.serial, None, None).unwrap());
    let cases = Cases::parse(case_file(regions).as_bytes(), &settings).unwrap();
    Snapshot::new(cases, serial, &settings)
}
