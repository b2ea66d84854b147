//! Why figures call for care, in words.

use super::figures::day;
use crate::analysis::detail::Detail;
use crate::analysis::status::Figures;
use crate::input::cases::{Flags, Region};
use crate::model::rt::Doubts;
use crate::model::series::Series;

/// The flags of a status that are neither a count's nor an estimate's.
const STATUS_FLAGS: [(&str, &str); 7] = [
    ("capacity", "a capacity is likely to run out"),
    ("stale", "its reports end before the others'"),
    (
        "testing",
        "the share of positive tests contradicts the trend",
    ),
    (
        "turning",
        "the last days, the week and the forecast disagree",
    ),
    ("imports", "many cases are imported"),
    ("weekly", "the counts are weekly"),
    ("unusable", "its rows cannot be used"),
];

const TESTING: &str = "Testing has changed, and the share positive does not bear this trend out";
const TURNING: &str =
    "The last days, the week and the forecast do not all agree: a turn, or a burst";
const UNFILLED: &str = "The last counts are unfinished, so R_t is carried on from before them";
const IMPORTED: &str = "Many cases are imported; R_t and its trend are local spread only";

/// More flags than this are only named.
const MOST_EXPLAINED: usize = 2;

/// What the flag called `name` means.
pub fn flag_meaning(name: &'static str) -> &'static str {
    let of_counts = Flags::WORDS
        .into_iter()
        .map(|(_, name, meaning)| (name, meaning));
    let found = STATUS_FLAGS
        .into_iter()
        .chain(of_counts)
        .find(|(known, _)| *known == name);
    found
        .map(|(_, meaning)| meaning)
        .or(Doubts::meaning(name))
        .unwrap_or(name)
}

/// Why a region's figures call for care, a short sentence for each reason.
pub fn cautions(detail: &Detail) -> Vec<String> {
    let mut cautions = match &detail.status.figures {
        Ok(figures) => of_figures(detail, figures),
        Err(_) => Vec::new(),
    };
    let region = detail.region();
    if region.series().is_some_and(Series::leans_on_imports) {
        cautions.push(IMPORTED.into());
    }
    cautions.extend(of_counts(region));
    cautions
}

fn of_figures(detail: &Detail, figures: &Figures) -> Vec<String> {
    let mut cautions = Vec::new();
    if detail.status.stale {
        let own = day(figures.date);
        let files = day(detail.snapshot.cases.data.span.1);
        cautions.push(format!(
            "Stale: no report since {own}; the file runs to {files}"
        ));
    }
    if figures
        .positivity
        .is_some_and(|found| found.contradicts_trend)
    {
        cautions.push(TESTING.into());
    }
    if figures.is_turning {
        cautions.push(TURNING.into());
    }
    if let Some(date) = figures.holiday {
        cautions.push(format!("The dip to {} is taken for a holiday", day(date)));
    }
    let doubts = figures
        .estimate
        .map(|estimate| estimate.doubts)
        .unwrap_or_default();
    if doubts.contains(Doubts::UNFILLED) {
        cautions.push(UNFILLED.into());
    } else if let Some(doubt) = figures.doubt {
        cautions.push(format!("R_t is doubtful: {doubt}"));
    }
    cautions
}

/// Late reports have their place beside the last week's count, and holidays among the figures.
fn of_counts(region: &Region) -> Vec<String> {
    let flags = region.recent_flags() - Flags::PROVISIONAL - Flags::HOLIDAY;
    let names: Vec<&str> = flags.names().collect();
    if names.len() > MOST_EXPLAINED {
        return vec![format!("Recent counts are flagged: {}", names.join(", "))];
    }
    let mut cautions = Vec::new();
    for (flag, name, meaning) in Flags::WORDS {
        if flags.contains(flag)
            && let Some(latest) = region.lines().rfind(|line| line.flags.contains(flag))
        {
            cautions.push(format!("{} is flagged {name}: {meaning}", day(latest.date)));
        }
    }
    cautions
}

/// What must be said of the papers' methods on a weekly file.
pub const RECONSTRUCTED: &str = "Cori, Wallinga-Teunis, overall R and projections run on a daily series reconstructed from the weekly totals.";

/// `note` for a reader who does not run the program: without its asides and advice about
/// command-line flags.
pub fn without_flags(note: &str) -> String {
    let names_a_flag = |text: &str| text.split([' ', '(']).any(|word| word.starts_with("--"));
    let mut text = note.to_owned();
    let asides = note
        .split(" (")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(')')?.0));
    for aside in asides.filter(|aside| names_a_flag(aside)) {
        text = text.replace(&format!(" ({aside})"), "");
    }
    let plain_start = |sentence: &str| {
        let clauses = sentence
            .split_inclusive([';', ':'])
            .take_while(|clause| !names_a_flag(clause));
        let start: String = clauses.collect();
        let start = start.trim_end_matches([';', ':', '.', ' ']);
        (!start.is_empty()).then(|| format!("{start}."))
    };
    text.split_inclusive(". ")
        .filter_map(plain_start)
        .collect::<Vec<_>>()
        .join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_about_flags_is_left_out_and_the_facts_stay() {
        assert_eq!(
            without_flags("Set aside the last 2 days (--drop-last)."),
            "Set aside the last 2 days."
        );
        assert_eq!(
            without_flags("Ignored 3 rows (line 4). If so, give --duplicates sum."),
            "Ignored 3 rows (line 4)."
        );
        assert_eq!(
            without_flags("It is an assumption: give --disease, or --pairs."),
            "It is an assumption."
        );
        assert_eq!(
            without_flags("The mean is 5.2: low; --year sets it."),
            "The mean is 5.2: low."
        );
    }
}
