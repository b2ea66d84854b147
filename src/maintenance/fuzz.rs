//! What the fuzz targets run. Each must return, without a panic, on any input.

use crate::analysis::inputs::Households;
use crate::analysis::settings::Settings;
use crate::input::cases::Interview;
use crate::input::cells::dates;
use crate::input::cells::dates::Hints;
use crate::input::cells::numbers::NumberColumn;
use crate::input::choice::{Counts, Duplicates};
use crate::input::{pairs, weights};

/// Reads `data` as every kind of table. Its first byte picks the flags.
pub fn table(data: &[u8]) {
    let Some((flags, bytes)) = data.split_first() else {
        return;
    };
    let mut settings = Settings::default();
    let options = &mut settings.cases.columns;
    options.counts =
        [None, Some(Counts::Daily), Some(Counts::Cumulative), None][usize::from(flags & 3)];
    options.duplicates =
        [None, Some(Duplicates::Sum), Some(Duplicates::Last), None][usize::from(flags >> 2 & 3)];
    (options.line_list, options.skip_bad_rows) = (flags & 16 != 0, flags & 32 != 0);
    options
        .count_columns
        .extend((flags & 64 != 0).then(|| "*".into()));
    let source = &settings.cases;
    let Interview { outcome, .. } =
        Interview::of(bytes, source.format.clone(), source.columns.clone());
    match outcome.and_then(|file| file.dataset(None)) {
        Ok(data) => {
            let mut lines = data.regions.iter().flat_map(|region| region.lines());
            assert!(lines.all(|line| line.cases.is_none_or(|count| count >= 0.0)));
        }
        Err(error) => assert!(
            !error
                .to_string()
                .starts_with("the account does not balance"),
            "{error}"
        ),
    }
    let _ = (
        pairs::read(bytes, &settings.pairs.format, &settings.pairs.columns),
        weights::read(bytes, &settings.pairs.format),
    );
    if flags & 128 != 0 {
        let _ = Households::parse(bytes, &settings);
    }
}

/// Reads `data` as the one sheet of a workbook of either kind, so that no input is lost on the archive's checksums.
pub fn workbook(data: &[u8]) {
    const BOOK: &str = r#"<workbook xmlns:r="r"><sheets><sheet name="A" r:id="1"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>"#;
    const LINKS: &str = r#"<Relationships><Relationship Id="1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/a.xml"/></Relationships>"#;
    const ROOT: &str = r#"<Relationships><Relationship Id="1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#;
    let excel = [
        ("_rels/.rels", ROOT.as_bytes()),
        ("xl/workbook.xml", BOOK.as_bytes()),
        ("xl/_rels/workbook.xml.rels", LINKS.as_bytes()),
        ("xl/worksheets/a.xml", data),
    ];
    for parts in [&excel[..], &[("content.xml", data)]] {
        if let Ok(bytes) = archive(parts) {
            table(&[&[1], &bytes[..]].concat());
        }
    }
}

fn archive(parts: &[(&str, &[u8])]) -> std::io::Result<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, contents) in parts {
        archive.start_file(name, stored)?;
        std::io::Write::write_all(&mut archive, contents)?;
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
        assert!(
            dates::resolve(
                &cells,
                Hints {
                    weeks,
                    year,
                    ..Hints::default()
                }
            )
            .map_or(true, |found| found.dates.len() == cells.len())
        );
    }
}

/// Reads each line of `text` as a cell of one column of numbers.
pub fn numbers(text: &str) {
    if let Ok(numbers) = text
        .lines()
        .collect::<NumberColumn>()
        .into_counts(None, "cases")
    {
        assert!(
            (0..text.lines().count())
                .filter_map(|i| numbers.number(i))
                .all(|number| number.abs() <= 1e12)
        );
    }
}
