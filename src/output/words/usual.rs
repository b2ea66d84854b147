//! A week against the usual, in words.

use super::numbers::amount;
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::status::Status;
use crate::model::aberration::{BaselineBasis, Excess, Level};
use crate::model::unit::Unit;

/// A ratio to fewer usual cases than this says little.
const FEWEST_FOR_A_RATIO: f64 = 1.0;

/// The usual amount: "11", "0.4" or "0".
pub fn usual(unit: &Unit, excess: &Excess) -> String {
    match excess.usual {
        few if !unit.is_rate() && (0.05..9.95).contains(&few) => format!("{few:.1}"),
        usual => amount(unit, usual),
    }
}

/// "4.6 times the usual for this week (11): very unusual".
pub fn against_usual(unit: &Unit, excess: &Excess) -> String {
    let yardstick = match excess.basis {
        BaselineBasis::Seasons => "the usual for this week",
        BaselineBasis::RecentWeeks => "the level of recent weeks",
    };
    let usual = usual(unit, excess);
    let comparison = match excess.cases / excess.usual {
        _ if excess.level() == Level::Usual => {
            return format!("not clearly above {yardstick} ({usual})");
        }
        _ if !unit.is_rate() && excess.usual < FEWEST_FOR_A_RATIO => "above".into(),
        ratio if ratio < 9.95 => format!("{ratio:.1} times"),
        ratio => format!("{ratio:.0} times"),
    };
    format!(
        "{comparison} {yardstick} ({usual}): {}",
        excess.level().name()
    )
}

/// The level of `status`, or why it has none.
pub fn level(status: &Status) -> &'static str {
    match status.excess() {
        Some(excess) => excess.level().name(),
        None if status.stale => "no report",
        None => "not known",
    }
}

/// Its last seven days and the usual, as far as they are known. A `~` marks a nowcast.
pub fn week_and_usual(status: &Status) -> [String; 2] {
    let Some(figures) = status
        .figures
        .as_ref()
        .ok()
        .filter(|_| !status.has_dropped_out)
    else {
        return Default::default();
    };
    let unit = &figures.unit;
    let Some(excess) = status.excess() else {
        return [amount(unit, figures.week), String::new()];
    };
    let week = amount(unit, excess.cases);
    let about = if week == amount(unit, figures.week) {
        ""
    } else {
        "~"
    };
    [format!("{about}{week}"), usual(unit, excess)]
}

/// "Hilltown: 40, usual 11".
pub fn worst_region(status: &Status) -> String {
    let [week, usual] = week_and_usual(status);
    format!("{}: {week}, usual {usual}", status.name)
}

/// The name of a disease, with that of its region where the file has no total.
pub fn disease(line: &DiseaseLine) -> String {
    if line.is_total {
        line.name.to_string()
    } else {
        line.whole.full_name()
    }
}

/// Why the `lines` that have under two years of counts are no match for their season, if any has.
pub fn short_pasts<'a>(lines: impl Iterator<Item = &'a DiseaseLine>) -> Option<&'static str> {
    let mut excesses = lines.filter_map(|line| line.whole.excess());
    let has_any = excesses.any(|excess| excess.basis == BaselineBasis::RecentWeeks);
    has_any.then_some("with under two years of counts, usual means recent weeks")
}
