//! What the fuzz targets run. Each must return, without a panic, on any input.

use crate::analysis::settings::Settings;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::input::cases::{AmbiguityResolver, first_usable};
use crate::input::cells::dates;
use crate::input::cells::dates::DateHints;
use crate::input::cells::numbers::NumberColumn;
use crate::input::choice::{Counts, Duplicates};
use crate::input::{pairs, weights};
use crate::model::series::MAX_COUNT;
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// The bits of the first byte that are switches. The lowest four pick among counts and duplicates.
const LINE_LIST: u8 = 1 << 4;
const SKIP_BAD_ROWS: u8 = 1 << 5;
const EVERY_COUNT_COLUMN: u8 = 1 << 6;
const HOUSEHOLDS: u8 = 1 << 7;

/// Reads `data` as every kind of table. Its first byte picks the flags.
pub fn table(data: &[u8]) {
    let Some((&flags, bytes)) = data.split_first() else {
        return;
    };
    let settings = settings_for(flags);
    read_cases(bytes, &settings);
    let _ = pairs::read(
        bytes,
        &settings.pairs.format,
        &settings.pairs.columns,
        &settings.cases.columns.persons,
    );
    let _ = weights::read(bytes, &settings.pairs.format);
    if flags & HOUSEHOLDS != 0 {
        let _ = HouseholdSurvey::parse(bytes, &settings);
    }
}

/// Reads `data` as the fields of some JSON records, so that most input is JSON.
pub fn json(data: &[u8]) {
    for (before, after) in [("", ""), ("[", "]"), ("{\"rows\":[{\"date\":", "}]}")] {
        read_cases(
            &[before.as_bytes(), data, after.as_bytes()].concat(),
            &Settings::default(),
        );
    }
}

fn settings_for(flags: u8) -> Settings {
    let mut settings = Settings::default();
    let options = &mut settings.cases.columns;
    options.counts = match flags & 0b11 {
        1 => Some(Counts::Daily),
        2 => Some(Counts::Cumulative),
        _ => None,
    };
    options.duplicates = match (flags >> 2) & 0b11 {
        1 => Some(Duplicates::Sum),
        2 => Some(Duplicates::Last),
        _ => None,
    };
    options.line_list = flags & LINE_LIST != 0;
    options.skip_bad_rows = flags & SKIP_BAD_ROWS != 0;
    if flags & EVERY_COUNT_COLUMN != 0 {
        options.count_columns.push("*".into());
    }
    settings
}

/// Reads `bytes` as a case file, which may be refused but must balance and have no negative count.
fn read_cases(bytes: &[u8], settings: &Settings) {
    let source = &settings.cases;
    let readings = AmbiguityResolver::weigh(bytes, &source.format, &source.columns);
    match readings
        .outcome
        .and_then(|files| first_usable(&files, None))
    {
        Ok((_, data)) => {
            let mut lines = data.regions.iter().flat_map(|region| region.lines());
            assert!(lines.all(|line| line.cases.is_none_or(|count| count >= 0.0)));
        }
        Err(error) => {
            let message = error.to_string();
            let is_unbalanced = message.starts_with("the account does not balance");
            assert!(!is_unbalanced, "{message}");
        }
    }
}

/// Reads `data` as the one sheet of a workbook of either kind, so that no input is lost on the
/// archive's checksums.
pub fn workbook(data: &[u8]) {
    const BOOK: &str = concat!(
        r#"<workbook xmlns:r="r"><sheets><sheet name="A" r:id="1"/></sheets>"#,
        r#"<calcPr fullCalcOnLoad="1"/></workbook>"#,
    );
    const LINKS: &str = concat!(
        r#"<Relationships><Relationship Id="1" Type="http://schemas.openxmlformats.org/"#,
        r#"officeDocument/2006/relationships/worksheet" Target="worksheets/a.xml"/>"#,
        "</Relationships>",
    );
    const ROOT: &str = concat!(
        r#"<Relationships><Relationship Id="1" Type="http://schemas.openxmlformats.org/"#,
        r#"officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/>"#,
        "</Relationships>",
    );
    /// The first byte that asks `table` for daily counts.
    const DAILY_COUNTS: u8 = 1;
    let excel = [
        ("_rels/.rels", ROOT.as_bytes()),
        ("xl/workbook.xml", BOOK.as_bytes()),
        ("xl/_rels/workbook.xml.rels", LINKS.as_bytes()),
        ("xl/worksheets/a.xml", data),
    ];
    let open_document = [("content.xml", data)];
    for parts in [&excel[..], &open_document] {
        if let Ok(mut bytes) = archive(parts) {
            bytes.insert(0, DAILY_COUNTS);
            table(&bytes);
        }
    }
}

fn archive(parts: &[(&str, &[u8])]) -> std::io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, contents) in parts {
        archive.start_file(name, stored)?;
        archive.write_all(contents)?;
    }
    Ok(archive.finish()?.into_inner())
}

/// Reads each line of `text` as a cell of one column of dates.
pub fn dates(text: &str) {
    let cells: Vec<&str> = text.lines().collect();
    for (weeks, year) in [
        (false, None),
        (true, None),
        (true, Some(2024)),
        (false, Some(2024)),
    ] {
        let hints = DateHints {
            weeks,
            year,
            ..DateHints::default()
        };
        if let Ok(found) = dates::resolve(&cells, hints) {
            assert_eq!(found.dates.len(), cells.len());
        }
    }
}

/// Reads each line of `text` as a cell of one column of numbers.
pub fn numbers(text: &str) {
    let column: NumberColumn = text.lines().collect();
    let Ok(numbers) = column.into_counts(None, "cases") else {
        return;
    };
    let rows = 0..text.lines().count();
    for number in rows.filter_map(|row| numbers.number(row)) {
        assert!(number.abs() <= MAX_COUNT);
    }
}
