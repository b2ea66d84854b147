//! Counts that a program hands over in place of a file.

use crate::input::InputError;
use crate::input::cases::CaseOptions;
use crate::input::choice::{Choice, NO_DISEASES, NO_REGIONS};
use crate::input::table::TableOptions;
use chrono::NaiveDate;

/// One count, as a row of a case file would have it.
#[derive(Debug, Clone, PartialEq)]
pub struct Observation {
    date: NaiveDate,
    count: f64,
    region: Vec<String>,
    reported: Option<NaiveDate>,
}

impl Observation {
    /// The `count` of the day, or of the week, that ends on `date`. NaN is a blank.
    pub fn new(date: NaiveDate, count: f64) -> Self {
        Self {
            date,
            count,
            region: Vec::new(),
            reported: None,
        }
    }

    /// The same in the region of these `names`, outermost first.
    #[must_use]
    pub fn in_region(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.region = names.into_iter().map(Into::into).collect();
        self
    }

    /// The same as cases that became known on `day`. They add to any others of their date.
    #[must_use]
    pub fn reported_on(mut self, day: NaiveDate) -> Self {
        self.reported = Some(day);
        self
    }
}

/// `observations` as CSV, with `options` told what each column is. The one reader then cleans them as it
/// does any file.
pub fn to_csv(
    observations: &[Observation],
    options: &mut CaseOptions,
) -> Result<Vec<u8>, InputError> {
    let depth = observations
        .iter()
        .map(|one| one.region.len())
        .max()
        .unwrap_or(0);
    let has_reports = observations.iter().any(|one| one.reported.is_some());
    let levels: Vec<String> = (1..=depth).map(|level| format!("region {level}")).collect();
    let mut header = vec!["date", "value"];
    header.extend(has_reports.then_some("report date"));
    header.extend(levels.iter().map(String::as_str));

    let choices = [
        Choice::DateColumn("date".into()),
        Choice::CountColumn("value".into()),
        Choice::DiseaseColumn(NO_DISEASES.into()),
    ];
    options.choose(&mut TableOptions::default(), &choices);
    options.report_column = has_reports.then(|| "report date".into());
    options.region_columns = if depth == 0 {
        vec![NO_REGIONS.into()]
    } else {
        levels.clone()
    };

    let unwritten = |error: csv::Error| InputError::new(error.to_string());
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&header).map_err(unwritten)?;
    for one in observations {
        let count = if one.count.is_nan() {
            String::new()
        } else {
            one.count.to_string()
        };
        let mut cells = vec![one.date.to_string(), count];
        cells.extend(
            has_reports.then(|| one.reported.map(|day| day.to_string()).unwrap_or_default()),
        );
        cells.extend_from_slice(&one.region);
        cells.resize(header.len(), String::new());
        writer.write_record(&cells).map_err(unwritten)?;
    }
    writer
        .into_inner()
        .map_err(|error| InputError::new(error.to_string()))
}
