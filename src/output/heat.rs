//! What a heat map of regions by week shows, apart from how it is drawn.

use super::words;
use crate::analysis::status::{Status, StatusFigures};
use crate::analysis::weekly_history::{Caveat, PastWeek};
use crate::stats::sample::Sorted;

/// The ratios to the week before from which a rise, or by their inverse a fall, takes each stronger
/// shade.
const RATIOS: [f64; 3] = [1.1, 1.4, 2.0];
const CHANGE_KEY: [&str; 7] = ["halved", "-30%", "-10%", "level", "+10%", "+40%", "doubled"];

/// How many shades of amount there are.
pub const AMOUNTS: usize = 6;

/// The percentages of a region's peak from which each shade but the first holds.
const PEAK_STEPS: [f64; AMOUNTS - 1] = [5.0, 15.0, 30.0, 50.0, 75.0];

/// The strongest shade of rate is one that at least this share of the regions have reached.
const REACH_THE_TOP: f64 = 0.25;

/// What the colours stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Colouring {
    /// The change on the week before.
    #[default]
    Trend,
    /// Cases per 100,000 residents.
    Rate,
    /// Cases against the region's own highest week.
    Peak,
}

impl Colouring {
    /// The words for it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Trend => "change on the week before",
            Self::Rate => "weekly cases per 100,000",
            Self::Peak => "share of the region's highest week",
        }
    }
}

/// The colour of one week.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shade {
    /// Nothing is known.
    Blank,
    /// There is a count, but no colour would be true; this sign says why.
    Sign(char),
    /// From -3, halved, to 3, doubled.
    Change(i8),
    /// From 0 to below [`AMOUNTS`].
    Amount(usize),
}

/// The sign of a week with too few cases to compare.
const TOO_FEW: char = '·';

/// A colouring, with the steps that suit one file.
pub struct Heat {
    /// What the colours stand for.
    pub colouring: Colouring,
    steps: [f64; AMOUNTS - 1],
}

impl Heat {
    /// The map of `colouring` for a file with these `statuses`.
    pub fn new<'a>(colouring: Colouring, statuses: impl Iterator<Item = &'a Status>) -> Self {
        let steps = if colouring == Colouring::Rate {
            rate_steps(statuses)
        } else {
            PEAK_STEPS
        };
        Self { colouring, steps }
    }

    /// The shade of a `week` of the region with these `figures`.
    pub fn shade(&self, week: &PastWeek, figures: &StatusFigures) -> Shade {
        let Some(cases) = week.amount() else {
            return Shade::Blank;
        };
        match (self.colouring, week.caveat) {
            (_, Some(Caveat::Unfinished)) => Shade::Sign('?'),
            (Colouring::Trend, Some(Caveat::Holiday | Caveat::AfterHoliday)) => Shade::Sign('H'),
            (Colouring::Trend, _) => change(week),
            _ => self.amount(cases, figures),
        }
    }

    /// The shade of so many `cases` in a week, as a rate or against the peak.
    pub fn amount(&self, cases: f64, figures: &StatusFigures) -> Shade {
        let amount = match self.colouring {
            Colouring::Rate => figures.per_100_000(cases),
            _ => Some(100.0 * cases / figures.peak.cases.max(figures.unit.amount(1.0, 7))),
        };
        let shade =
            |amount: f64| Shade::Amount(self.steps.iter().filter(|step| amount >= **step).count());
        amount.map_or(Shade::Blank, shade)
    }

    /// Each colour with its meaning.
    pub fn key(&self) -> Vec<(Shade, String)> {
        let unit = match self.colouring {
            Colouring::Trend => {
                return (-3..)
                    .map(Shade::Change)
                    .zip(CHANGE_KEY.map(String::from))
                    .collect();
            }
            Colouring::Rate => "",
            Colouring::Peak => "%",
        };
        let lowest = format!("<{}{unit}", self.steps[0]);
        let others = self.steps.iter().map(|step| format!("{step}{unit}+"));
        (0..)
            .map(Shade::Amount)
            .zip(std::iter::once(lowest).chain(others))
            .collect()
    }
}

/// What each sign means.
pub const SIGNS: [(char, &str); 3] = [
    (TOO_FEW, "too few to tell"),
    ('H', "holiday"),
    ('?', "unfinished"),
];

fn change(week: &PastWeek) -> Shade {
    let Some(ratio) = week.ratio() else {
        return Shade::Sign(TOO_FEW);
    };
    let size = ratio.max(ratio.recip());
    let strength = RATIOS.iter().filter(|step| size >= **step).count() as i8;
    if strength > 0 && !week.is_clear_change() {
        return Shade::Sign(TOO_FEW);
    }
    Shade::Change(if ratio > 1.0 { strength } else { -strength })
}

/// Neighbouring steps of 1, 3, 10, 30 and so on, up to what the worse-hit regions have reached.
fn rate_steps<'a>(statuses: impl Iterator<Item = &'a Status>) -> [f64; AMOUNTS - 1] {
    const LADDER: [f64; 13] = [
        0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 3e3, 1e4,
    ];
    let figures = statuses.filter_map(|status| status.figures.as_ref().ok());
    let peaks = Sorted::new(figures.filter_map(|figures| figures.per_100_000(figures.peak.cases)));
    let top = peaks.quantile(1.0 - REACH_THE_TOP);
    let reached = LADDER.iter().filter(|step| **step <= top).count();
    let first = reached.saturating_sub(AMOUNTS - 1);
    std::array::from_fn(|step| LADDER[first + step])
}

/// A `week` of the region with these `figures`, in words.
pub fn describe(week: &PastWeek, figures: &StatusFigures) -> String {
    let Some(cases) = week.cases else {
        return "no count".into();
    };
    let unit = &figures.unit;
    let count = unit.with_name(&words::amount(unit, cases * week.per_case));
    let mut facts = vec![match week.caveat {
        Some(Caveat::Nowcast) => format!("likely {count}"),
        Some(Caveat::Unfinished) => format!("{count} so far"),
        Some(Caveat::Holiday) => format!("{count}, with holidays"),
        Some(Caveat::AfterHoliday) => format!("{count}, after holidays"),
        Some(Caveat::Joined) => format!("{count}, as more regions report"),
        None => count,
    }];
    facts.extend(
        figures
            .per_100_000(cases)
            .map(|rate| format!("{} per 100,000", words::rate(rate))),
    );
    let before = week.before.filter(|before| *before >= 0.5);
    facts.extend(before.map(|before| words::change(100.0 * (cases / before - 1.0))));
    facts.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;

    #[test]
    fn a_change_that_chance_explains_has_no_colour() {
        let week = |before: f64, cases: f64| PastWeek {
            per_case: 1.0,
            date: date("2024-01-07"),
            cases: Some(cases),
            before: Some(before),
            caveat: None,
        };
        assert_eq!(change(&week(8.0, 12.0)), Shade::Sign(TOO_FEW));
        assert_eq!(change(&week(80.0, 84.0)), Shade::Change(0));
        assert_eq!(change(&week(800.0, 1200.0)), Shade::Change(2));
        assert_eq!(change(&week(900.0, 400.0)), Shade::Change(-3));
        assert_eq!(change(&week(1.0, 5.0)), Shade::Sign(TOO_FEW));
    }
}
