//! What the fuzz targets run. Each must return, without a panic, on any input.

use crate::analysis::inputs::{Cases, Households};
use crate::analysis::settings::Settings;
use crate::input::cases::{Counts, Duplicates};
use crate::input::dates::{self, Hints};
use crate::input::numbers::NumberColumn;
use crate::input::{pairs, weights};

/// Reads `data` as every kind of table. Its first byte picks the flags.
pub fn table(data: &[u8]) {
    let Some((flags, bytes)) = data.split_first() else { return };
    let mut settings = Settings::default();
    let options = &mut settings.cases.columns;
    options.counts = [None, Some(Counts::Daily), Some(Counts::Cumulative), None][usize::from(flags & 3)];
    options.duplicates = [None, Some(Duplicates::Sum), Some(Duplicates::Last), None][usize::from(flags >> 2 & 3)];
    (options.line_list, options.skip_bad_rows) = (flags & 16 != 0, flags & 32 != 0);
    options.count_columns.extend((flags & 64 != 0).then(|| "*".into()));
    if let Ok(cases) = Cases::parse(bytes, &settings) {
        assert!(
            cases
                .data
                .regions
                .iter()
                .flat_map(|region| region.lines())
                .all(|line| line.cases.is_none_or(|count| count >= 0.0))
        );
    }
    let _ = (
        pairs::read(bytes, &settings.pairs.format, &settings.pairs.columns),
        weights::read(bytes, &settings.pairs.format),
    );
    if flags & 128 != 0 {
        let _ = Households::parse(bytes, &settings);
    }
}

/// Reads each line of `text` as a cell of one column of dates.
pub fn dates(text: &str) {
    let cells: Vec<&str> = text.lines().collect();
    for (weeks, sunday_weeks) in [(false, false), (true, false), (true, true)] {
        assert!(
            dates::resolve(&cells, Hints { weeks, sunday_weeks, ..Hints::default() })
                .map_or(true, |found| found.dates.len() == cells.len())
        );
    }
}

/// Reads each line of `text` as a cell of one column of numbers.
pub fn numbers(text: &str) {
    if let Ok(numbers) = text.lines().collect::<NumberColumn>().into_counts(None, "cases") {
        assert!((0..text.lines().count()).filter_map(|i| numbers.number(i)).all(|number| number.abs() <= 1e12));
    }
}
