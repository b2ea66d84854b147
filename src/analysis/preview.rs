//! A case file as it would be read under some choices, for the user to judge before taking them.

use super::settings::Settings;
use crate::input::cases::{
    AmbiguityResolver, ColumnMapping, ColumnRole, Dataset, first_usable, propose_mapping,
};
use crate::input::choice::{Choice, Offer};
use crate::input::columns::{Column, Columns};
use crate::input::table::parse_table;
use crate::input::{InputError, Notes};
use crate::model::serial::diseases::Disease;

/// How many of a column's cells, and of its different values, are kept.
const ROWS: usize = 30;
const VALUES: usize = 200;

/// What the user has chosen in the dashboard.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct ReadingChoices {
    /// About the case file. They take the place of any that flags or the config gave.
    pub choices: Vec<Choice>,
    /// The disease, if it is to be changed.
    pub disease: Option<Disease>,
}

impl ReadingChoices {
    /// Those that `settings` hold.
    pub fn new(settings: &Settings) -> Self {
        Self {
            choices: settings.cases.columns.choices(&settings.cases.format),
            disease: None,
        }
    }

    /// `settings` with these answers.
    pub fn applied_to(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        let cases = &mut settings.cases;
        cases.columns.take_choices(&mut cases.format);
        cases.columns.choose(&mut cases.format, &self.choices);
        if let Some(disease) = self.disease {
            settings.serial.choose_disease(disease);
        }
        settings
    }
}

/// One column of the table.
#[derive(Debug, Clone)]
pub struct ColumnPreview {
    pub name: String,
    /// Its cells in the first rows that are kept.
    pub cells: Vec<String>,
    /// Its values, the commonest first.
    pub values: Vec<String>,
    /// What it is used for.
    pub part: Option<ColumnRole>,
}

impl ColumnPreview {
    /// These `rows` of `column`, under any `reading`.
    fn new(column: &Column, rows: &[usize], reading: Option<&ColumnMapping>) -> Self {
        let commonest = column.values().into_iter().take(VALUES);
        Self {
            name: column.name.clone(),
            cells: rows.iter().map(|row| column.cells[*row].clone()).collect(),
            values: commonest.map(String::from).collect(),
            part: reading.and_then(|reading| reading.part_of(column.index)),
        }
    }
}

/// The first rows that `reading` keeps, or the first of all if it keeps none.
fn first_rows(columns: &Columns, reading: Option<&ColumnMapping>) -> Vec<usize> {
    let all = 0..columns.first().map_or(0, |column| column.cells.len());
    if let Some(reading) = reading {
        let is_kept = |row: &usize| reading.keeps(|column| &columns[column].cells[*row]);
        let kept: Vec<usize> = all.clone().filter(is_kept).take(ROWS).collect();
        if !kept.is_empty() {
            return kept;
        }
    }
    all.take(ROWS).collect()
}

/// What comes of a reading.
#[derive(Debug)]
pub struct PreviewOutcome {
    pub data: Dataset,
    /// What became of the rows, in a sentence.
    pub account: String,
    /// How the file was read, before any cleaning.
    pub notes: Notes,
}

/// A case file under some choices.
#[derive(Debug)]
pub struct Preview {
    /// The choices that it was asked for.
    pub asked: Vec<Choice>,
    /// Empty if the file is no table.
    pub columns: Vec<ColumnPreview>,
    /// The columns of regions, outermost first.
    pub regions: Vec<String>,
    pub sheets: Vec<String>,
    /// The questions that those choices leave open, and the likeliest answers to them.
    pub questions: Vec<InputError>,
    pub guesses: Vec<Choice>,
    /// The best readings, unless one clearly wins. The first is that of the guesses.
    pub offers: Vec<Offer>,
    /// The file under both, or why it cannot be read.
    pub outcome: Result<PreviewOutcome, String>,
}

impl Preview {
    /// The case file of `settings`, whose contents are `bytes`.
    pub fn new(bytes: &[u8], settings: &Settings) -> Self {
        let source = &settings.cases;
        let AmbiguityResolver {
            guesses,
            outcome,
            offers,
        } = AmbiguityResolver::weigh(bytes, &source.format, &source.columns);
        let (mut format, mut options) = (source.format.clone(), source.columns.clone());
        options.choose(&mut format, &guesses.choices);
        let outcome = outcome.and_then(|files| {
            let (position, data) = first_usable(&files, options.as_of)?;
            let file = &files[position];
            Ok(PreviewOutcome {
                data,
                account: file.account().into(),
                notes: file.notes().clone(),
            })
        });
        let mut preview = Self {
            questions: guesses.questions,
            guesses: guesses.choices,
            offers,
            outcome: outcome.map_err(|error| error.to_string()),
            ..Self::failed(String::new(), settings)
        };
        let Ok(table) = parse_table(bytes, &format) else {
            return preview;
        };
        let columns = Columns::new(&table);
        let reading = propose_mapping(&columns, &options).ok();
        let rows = first_rows(&columns, reading.as_ref());
        let sample = |column| ColumnPreview::new(column, &rows, reading.as_ref());
        preview.columns = columns.iter().map(sample).collect();
        if let Some(reading) = &reading {
            let levels = reading.regions.iter();
            preview.regions = levels.map(|column| column.name.clone()).collect();
        }
        preview.sheets = table.sheets;
        preview
    }

    /// The preview of a file that cannot be looked into, for this `cause`.
    pub fn failed(cause: String, settings: &Settings) -> Self {
        Self {
            asked: ReadingChoices::new(settings).choices,
            columns: Vec::new(),
            regions: Vec::new(),
            sheets: Vec::new(),
            questions: Vec::new(),
            guesses: Vec::new(),
            offers: Vec::new(),
            outcome: Err(cause),
        }
    }

    /// Whether a choice might make the file read.
    pub fn is_a_question(&self) -> bool {
        let has_rows = self.columns.len() > 1 && !self.columns[0].cells.is_empty();
        let has_parts = self.columns.iter().any(|column| column.part.is_some());
        let lacks_a_reading = self.outcome.is_err() && !has_parts;
        let is_a_choice = |guess: &Choice| *guess != Choice::SkipBadRows;
        has_rows && (lacks_a_reading || self.guesses.iter().any(is_a_choice))
    }
}
