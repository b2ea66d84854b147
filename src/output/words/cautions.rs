//! Why figures call for care, in words.

use super::numbers::{chance, day};
use crate::analysis::fits::Fitted;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::status::StatusFigures;
use crate::model::flags::Flags;
use chrono::NaiveDate;

const TESTING: &str =
    "Testing has changed, and the share positive does not bear this trend out: go by the share";
const TURNING: &str =
    "This may be a turn or only a burst: wait a few reports before changing course";
const UNFILLED: &str = "The last counts are unfinished, so read R_t as that of a few days ago";
const IMPORTED: &str = "Many cases are imported; R_t and its trend are local spread only";

/// More flags than this are only named.
const MOST_EXPLAINED: usize = 2;

/// Why a region's figures call for care, a short sentence for each reason.
pub fn cautions(detail: &RegionDetail) -> Vec<String> {
    let (Ok(figures), Some(own)) = (&detail.status.figures, detail.fitted()) else {
        return Vec::new();
    };
    let mut cautions = Vec::from_iter(of_odd_last_report(own));
    cautions.extend(of_figures(detail, figures));
    if own.series.leans_on_imports() {
        cautions.push(IMPORTED.into());
    }
    cautions.extend(of_counts(own));
    cautions
}

/// The two stories that an odd last report may tell.
fn of_odd_last_report(own: Fitted) -> Option<String> {
    let real_change = chance(own.fit.real_change?);
    let flags = own.fit.last_flags();
    let stories = if flags.contains(Flags::SPIKE) {
        "a backlog, or a real rise"
    } else if flags.contains(Flags::LOW) {
        "incomplete, or a real fall"
    } else {
        return None;
    };
    Some(format!(
        "The last report is {stories} ({real_change} chance). The ranges allow for both, and the next reports will tell"
    ))
}

fn of_figures(detail: &RegionDetail, figures: &StatusFigures) -> Vec<String> {
    let mut cautions = Vec::new();
    if detail.status.stale {
        let own = day(figures.date);
        let files = day(detail.snapshot.cases.data.span.1);
        cautions.push(format!(
            "Stale: no report since {own}; the file runs to {files}. Ask for its counts"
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
    if figures.estimate.is_some() && figures.doubts.contains(Flags::UNFILLED) {
        cautions.push(UNFILLED.into());
    } else if let Some(doubt) = figures.doubts.reason() {
        cautions.push(format!("R_t is doubtful: {doubt}"));
    }
    cautions
}

/// Late reports have their place beside the last week's count, and silence among the doubts.
fn of_counts(own: Fitted) -> Vec<String> {
    let flags = own.recent_flags() - Flags::PROVISIONAL - Flags::SILENT;
    if flags.iter().count() > MOST_EXPLAINED {
        return vec![format!("Recent counts are flagged: {}", flags.joined(", "))];
    }
    let is_explained =
        |date: NaiveDate| date == own.series.end() && of_odd_last_report(own).is_some();
    let caution = |flag: Flags| {
        let (date, _) = own.flagged().rfind(|(_, flags)| flags.contains(flag))?;
        let (name, meaning) = flag.words().next()?;
        if flag == Flags::HOLIDAY {
            Some(format!("The dip to {} is taken for a holiday", day(date)))
        } else if flag.intersects(Flags::SPIKE | Flags::LOW) && is_explained(date) {
            None
        } else {
            Some(format!("{} is flagged {name}: {meaning}", day(date)))
        }
    };
    flags.iter().filter_map(caution).collect()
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
