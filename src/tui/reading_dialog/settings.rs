//! The choices that are about no one column, each with its alternatives in plain words.

use crate::analysis::preview::{Preview, ReadingChoices};
use crate::input::cells::dates::{DateOrder, WeekCalendar};
use crate::input::cells::numbers::DecimalMark;
use crate::input::choice::{Choice, Counts, Duplicates, EVERY_SHEET, Gaps, Named, WeekDate};
use crate::model::serial::diseases::DISEASES;
use chrono::Datelike;

/// How many years back the year of undated weeks can be set.
const YEARS: u16 = 40;

/// The lowest line on which the header can be set.
const LAST_HEADER_ROW: usize = 50;

/// One line of the list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Disease,
    Rows,
    Counts,
    Duplicates,
    Gaps,
    Year,
    Weeks,
    WeekDate,
    DateOrder,
    Decimal,
    Sheet,
    HeaderRow,
    BadRows,
    FarDates,
}

/// How a setting is put on screen.
pub struct Wording {
    pub name: &'static str,
    /// What holds while nothing is chosen.
    pub unset: &'static str,
}

fn all<T: Named>(choice: fn(T) -> Choice) -> Vec<Choice> {
    T::ALL.iter().map(|(_, value)| choice(*value)).collect()
}

/// The item a `step` from `current` among `items`, going round by way of none.
pub fn stepped<T: Clone + PartialEq>(items: &[T], current: Option<&T>, step: isize) -> Option<T> {
    let none = items.len();
    let stops = items.len() + 1;
    let position = items.iter().position(|item| Some(item) == current);
    let next = (position.unwrap_or(none) + stops).wrapping_add_signed(step) % stops;
    items.get(next).cloned()
}

/// The same from the user's `own` item. From none, the one that was `guessed` is passed over, since
/// it is in force already.
pub fn stepped_past_guess<T: Clone + PartialEq>(
    items: &[T],
    own: Option<&T>,
    guessed: Option<&T>,
    step: isize,
) -> Option<T> {
    let next = stepped(items, own, step);
    if own.is_none() && next.is_some() && next.as_ref() == guessed {
        stepped(items, guessed, step)
    } else {
        next
    }
}

impl Setting {
    pub const ALL: [Self; 14] = [
        Self::Disease,
        Self::Rows,
        Self::Counts,
        Self::Duplicates,
        Self::Gaps,
        Self::Year,
        Self::Weeks,
        Self::WeekDate,
        Self::DateOrder,
        Self::Decimal,
        Self::Sheet,
        Self::HeaderRow,
        Self::BadRows,
        Self::FarDates,
    ];

    /// Its name, and what holds while nothing is chosen.
    pub fn wording(self) -> Wording {
        const FROM_FILE: &str = "as the file shows";
        let (name, unset) = match self {
            Self::Disease => ("Disease", "as given"),
            Self::Rows => ("Each row is", "a count"),
            Self::Counts => ("Counts are", FROM_FILE),
            Self::Duplicates => ("Rows that recur", "count once"),
            Self::Gaps => ("Missing days", FROM_FILE),
            Self::Year => ("First year", FROM_FILE),
            Self::Weeks => ("Weeks start on", FROM_FILE),
            Self::WeekDate => ("A week's date is", FROM_FILE),
            Self::DateOrder => ("Dates are", FROM_FILE),
            Self::Decimal => ("1.234 is", FROM_FILE),
            Self::Sheet => ("Sheet", "the fullest"),
            Self::HeaderRow => ("Header on line", FROM_FILE),
            Self::BadRows => ("Unreadable rows", "a few are skipped"),
            Self::FarDates => ("Far-off dates", "are typos"),
        };
        Wording { name, unset }
    }

    fn alternatives(self, preview: &Preview) -> Vec<Choice> {
        let this_year = chrono::Local::now().year() as u16;
        match self {
            Self::Disease => Vec::new(),
            Self::Rows => vec![Choice::LineList],
            Self::Counts => all(Choice::Counts),
            Self::Duplicates => all(Choice::Duplicates),
            Self::Gaps => all(Choice::Gaps),
            Self::Year => (this_year.saturating_sub(YEARS)..=this_year)
                .rev()
                .map(Choice::Year)
                .collect(),
            Self::Weeks => all(Choice::Weeks),
            Self::WeekDate => all(Choice::WeekDate),
            Self::DateOrder => all(Choice::DateOrder),
            Self::Decimal => all(Choice::Decimal),
            Self::Sheet => preview
                .sheets
                .iter()
                .map(|name| Choice::Sheet(crate::text::clean(name)))
                .chain((preview.sheets.len() > 1).then(|| Choice::Sheet(EVERY_SHEET.into())))
                .collect(),
            Self::HeaderRow => (1..=LAST_HEADER_ROW).map(Choice::HeaderRow).collect(),
            Self::BadRows => vec![Choice::SkipBadRows],
            Self::FarDates => vec![Choice::KeepFarDates],
        }
    }

    /// The one of `choices` that is about it.
    pub fn among<'c>(self, choices: &'c [Choice], preview: &Preview) -> Option<&'c Choice> {
        let example = self.alternatives(preview).into_iter().next()?;
        choices.iter().find(|choice| choice.rules_out(&example))
    }

    /// Moves it a `step` along its alternatives.
    pub fn change(self, answers: &mut ReadingChoices, preview: &Preview, step: isize) {
        if self == Self::Disease {
            answers.disease = stepped(&DISEASES, answers.disease.as_ref(), step);
            return;
        }
        let own = self.among(&answers.choices, preview).cloned();
        let alternatives = self.alternatives(preview);
        let guessed = self.among(&preview.guesses, preview);
        let next = stepped_past_guess(&alternatives, own.as_ref(), guessed, step);
        answers
            .choices
            .retain(|choice| Some(choice) != own.as_ref());
        if matches!(self, Self::Sheet | Self::HeaderRow) {
            answers.choices.retain(|choice| choice.column().is_none());
        }
        answers.choices.extend(next);
    }
}

/// What `choice` means, to follow its setting's name.
pub fn meaning(choice: &Choice) -> String {
    let words = match choice {
        Choice::LineList => "a case",
        Choice::Counts(Counts::Daily) => "new cases",
        Choice::Counts(Counts::Cumulative) => "running totals",
        Choice::Counts(Counts::Rate) => "a rate",
        Choice::Duplicates(Duplicates::Mean) => "are averaged",
        Choice::Duplicates(Duplicates::Sum) => "add up",
        Choice::Duplicates(Duplicates::Last) => "the last counts",
        Choice::Gaps(Gaps::Spread) => "are in the next",
        Choice::Gaps(Gaps::Zero) => "had no cases",
        Choice::Gaps(Gaps::Unknown) => "are lost",
        Choice::Weeks(WeekCalendar::Iso) => "Monday (ISO)",
        Choice::Weeks(WeekCalendar::Mmwr) => "Sunday (MMWR)",
        Choice::WeekDate(WeekDate::Start) => "its first day",
        Choice::WeekDate(WeekDate::End) => "its last day",
        Choice::DateOrder(DateOrder::Dmy) => "day/month/year",
        Choice::DateOrder(DateOrder::Mdy) => "month/day/year",
        Choice::DateOrder(DateOrder::Ymd) => "year/month/day",
        Choice::Decimal(DecimalMark::Comma) => "over a thousand",
        Choice::Decimal(DecimalMark::Point) => "a fraction",
        Choice::Sheet(name) if name == EVERY_SHEET => "each is a region",
        Choice::SkipBadRows => "all are skipped",
        Choice::KeepFarDates => "are kept",
        other => return other.flag().1.unwrap_or_default(),
    };
    words.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stepping_comes_round_to_every_item_whichever_was_guessed() {
        let items = [1, 2, 3, 4];
        let mut own = None;
        let mut step = || {
            own = stepped_past_guess(&items, own.as_ref(), Some(&3), 1);
            own
        };
        assert_eq!(
            [(); 6].map(|()| step()),
            [Some(1), Some(2), Some(3), Some(4), None, Some(1)]
        );
    }
}
