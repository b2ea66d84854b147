//! Where a region stands against each condition that raises an alert.

use super::alert::Cause;
use crate::analysis::discoveries::Discoveries;
use crate::analysis::settings::AlertRules;
use crate::analysis::status::{Status, StatusFigures};
use crate::model::aberration::{BaselineBasis, Level};
use crate::model::forecasting::capacity::{Resource, Shortfall};
use crate::model::rt::Trend;
use crate::model::unit::Unit;
use crate::text::grouped;

/// Growth has clearly ended below this chance of it.
const GROWTH_ENDED: f64 = 0.4;

/// High weekly cases have clearly ended at this share of the threshold.
const CASES_ENDED: f64 = 0.8;

/// A shortage has clearly ended below this chance of running out.
const SHORTAGE_ENDED: f64 = 0.2;

/// The highest chance of running out that is told, in percent.
const HIGHEST_PERCENT: f64 = 99.0;

/// Where a region stands against one condition. Between the two ends, nothing changes.
pub enum ConditionState {
    /// In these words, against any such limit of the user's.
    Met(String, Option<f64>),
    Near,
    Clear,
}

impl ConditionState {
    /// That of the region with this `status`. `None` if the condition does not apply to it.
    pub fn new(
        cause: Cause,
        status: &Status,
        rules: &AlertRules,
        discoveries: Discoveries,
    ) -> Option<Self> {
        let figures = status.figures.as_ref().ok()?;
        match cause {
            Cause::Growing => Some(growth(figures)),
            Cause::Unusual => unusual(status, &figures.unit, discoveries),
            Cause::WeeklyCases => Some(weekly_cases(figures, rules.weekly_cases?)),
            Cause::Capacity(resource) => {
                let (_, shortfall) = status.shortfalls.iter().find(|(own, _)| *own == resource)?;
                Some(capacity(resource, *shortfall))
            }
            Cause::HouseholdClass | Cause::Silent | Cause::Unreadable => None,
        }
    }

    fn unmet(is_clear: bool) -> Self {
        if is_clear { Self::Clear } else { Self::Near }
    }
}

fn growth(figures: &StatusFigures) -> ConditionState {
    let Some(r) = figures.pace() else {
        return ConditionState::unmet(figures.week == 0.0);
    };
    if figures.trend != Trend::Growing {
        return ConditionState::unmet(r.p_above_1 < GROWTH_ENDED);
    }
    let words = match figures.growth {
        Some(growth) => format!(
            "turned to growing, by {:.0}% a week",
            100.0 * (growth.median - 1.0)
        ),
        None => format!(
            "turned to growing, R_t {:.2} ({:.2}-{:.2})",
            r.mean, r.lower, r.upper
        ),
    };
    ConditionState::Met(words, None)
}

fn unusual(status: &Status, unit: &Unit, discoveries: Discoveries) -> Option<ConditionState> {
    let level = status.telling_excess()?.level();
    let Some(excess) = discoveries.believed(status) else {
        return Some(ConditionState::unmet(level == Level::Usual));
    };
    let usual = if excess.usual < 1.0 && !unit.is_rate() {
        "under 1".into()
    } else {
        unit.write(excess.usual)
    };
    let yardstick = match excess.basis {
        BaselineBasis::Seasons => "is usual for this week",
        BaselineBasis::RecentWeeks => "was usual in recent weeks",
    };
    let words = format!(
        "{}, {} {} in the last 7 days where {usual} {yardstick}",
        level.name(),
        unit.write(excess.cases),
        unit.name()
    );
    Some(ConditionState::Met(words, None))
}

fn weekly_cases(figures: &StatusFigures, limit: f64) -> ConditionState {
    let likely = figures
        .nowcast
        .map_or(figures.week, |nowcast| nowcast.median);
    let unit = &figures.unit;
    let named = |amount: f64| format!("{} {}", unit.write(amount), unit.name());
    let count = if figures.week > limit {
        format!("{} in the last 7 days", named(figures.week))
    } else if likely > limit {
        let so_far = unit.write(figures.week);
        format!(
            "likely {} in the last 7 days ({so_far} so far)",
            named(likely)
        )
    } else {
        return ConditionState::unmet(figures.week.max(likely) <= CASES_ENDED * limit);
    };
    let words = format!("{count}, above the threshold of {}", unit.write(limit));
    ConditionState::Met(words, Some(limit))
}

fn capacity(resource: Resource, shortfall: Shortfall) -> ConditionState {
    let available = grouped(shortfall.capacity);
    let words = if shortfall.is_over {
        format!("are already over their capacity of {available}")
    } else if shortfall.is_likely() {
        let when = match shortfall.date {
            Some(date) => format!(" around {}", date.format("%-d %b")),
            None => String::new(),
        };
        let percent = (100.0 * shortfall.chance).min(HIGHEST_PERCENT);
        format!("likely to run out{when} ({percent:.0}% chance, capacity {available})")
    } else {
        return ConditionState::unmet(shortfall.chance < SHORTAGE_ENDED);
    };
    let words = format!("{} {words}", resource.plural());
    ConditionState::Met(words, Some(shortfall.capacity))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortage_begins_above_an_even_chance_and_ends_below_a_fifth() {
        let at = |chance| {
            let shortfall = Shortfall {
                capacity: 50.0,
                is_over: false,
                chance,
                date: None,
            };
            capacity(Resource::ALL[0], shortfall)
        };
        assert!(matches!(at(0.51), ConditionState::Met(..)));
        assert!(matches!(
            [at(0.49), at(0.21)],
            [ConditionState::Near, ConditionState::Near]
        ));
        assert!(matches!(at(0.19), ConditionState::Clear));
    }
}
