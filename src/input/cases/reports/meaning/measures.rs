//! Rows that pass for regions and count something other than cases.

use crate::input::cases::reading::{Reading, vocabulary};
use crate::input::cases::reports::report::Rows;
use crate::input::cells::words::{is_in, mentions, words};
use crate::input::choice::Choice;
use crate::input::{InputError, Result};
use crate::text::quoted;

/// Rows called "Deaths" or "Tests" beside others are no regions, and must not be added to the
/// cases.
pub fn check_measures(rows: &[Rows], reading: &Reading) -> Result<()> {
    if rows.len() <= 1 {
        return Ok(());
    }
    for (level, column) in reading.regions.iter().enumerate() {
        let names = || rows.iter().filter_map(|rows| rows.path.get(level));
        let Some(measure) = names().find(|name| is_measure(name)) else {
            continue;
        };
        let others = || names().filter(|name| !is_measure(name));
        let of_cases = others().find(|name| mentions(name, vocabulary::CASES));
        let likeliest = of_cases.or(others().next());
        let keep = likeliest.map(|name| Choice::Keep(column.name.clone(), name.clone()));
        let remedy = match &keep {
            Some(keep) => format!("Keep the cases, as in {keep}"),
            None => "Give --count-col to read them all the same".into(),
        };
        let measure = quoted(measure);
        let message = format!("the rows called {measure} are not cases. {remedy}");
        return Err(InputError::new(message).answered_by(keep));
    }
    Ok(())
}

fn is_measure(name: &str) -> bool {
    let last = words(name).pop();
    last.is_some_and(|word| is_in(&word, vocabulary::OTHER_MEASURES))
}
