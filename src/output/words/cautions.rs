//! Why figures call for care, in words.

use super::figures::day;
use crate::analysis::detail::Detail;
use crate::input::cases::Flags;
use crate::model::rt::Doubts;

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
    let (data, mut cautions) = (&detail.snapshot.cases.data, Vec::new());
    if let Ok(figures) = &detail.status.figures {
        cautions.extend(detail.status.stale.then(|| {
            format!(
                "Stale: no report since {}; the file runs to {}",
                day(figures.date),
                day(data.span.1)
            )
        }));
        if figures
            .positivity
            .is_some_and(|found| found.contradicts_trend)
        {
            cautions.push(
                "Testing has changed, and the share positive does not bear this trend out".into(),
            );
        }
        if figures.is_turning {
            cautions.push(
                "The last days, the week and the forecast do not all agree: a turn, or a burst"
                    .into(),
            );
        }
        cautions.extend(
            figures
                .holiday
                .map(|date| format!("The dip to {} is taken for a holiday", day(date))),
        );
        let is_unfilled = figures
            .estimate
            .is_some_and(|estimate| estimate.doubts.contains(Doubts::UNFILLED));
        cautions.extend(match figures.doubt {
            _ if is_unfilled => {
                Some("The last counts are unfinished, so R_t is carried on from before them".into())
            }
            doubt => doubt.map(|doubt| format!("R_t is doubtful: {doubt}")),
        });
    }
    if detail
        .region()
        .series()
        .is_some_and(|series| series.leans_on_imports())
    {
        cautions.push("Many cases are imported; R_t and its trend are local spread only".into());
    }
    // Late reports have their place beside the last week's count, and holidays above.
    let flags = detail.region().recent_flags() - Flags::PROVISIONAL - Flags::HOLIDAY;
    if flags.names().count() > 2 {
        cautions.push(format!(
            "Recent counts are flagged: {}",
            flags.names().collect::<Vec<_>>().join(", ")
        ));
        return cautions;
    }
    for (flag, name, meaning) in Flags::WORDS
        .into_iter()
        .filter(|(flag, ..)| flags.contains(*flag))
    {
        let latest = detail
            .region()
            .lines()
            .rfind(|line| line.flags.contains(flag));
        cautions
            .extend(latest.map(|line| format!("{} is flagged {name}: {meaning}", day(line.date))));
    }
    cautions
}

/// What must be said of the papers' methods on a weekly file.
pub const RECONSTRUCTED: &str = "Cori, Wallinga-Teunis, overall R and projections run on a daily series reconstructed from the weekly totals.";

/// `note` for a reader who does not run the program: without its asides and advice about command-line flags.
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
