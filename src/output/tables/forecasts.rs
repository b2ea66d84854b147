//! Tables of the days ahead.

use super::table::{DisplayTable, figures, text};
use crate::analysis::region_detail::RegionResults;
use crate::model::forecasting::ScenarioOutcome;
use crate::model::forecasting::capacity::Demand;
use crate::model::rt::Method;
use crate::model::series::shift;
use crate::model::unit::Unit;
use crate::output::words;
use chrono::NaiveDate;

fn amounts_heading(unit: &Unit) -> &'static str {
    if unit.is_rate() {
        "Mean (95% range)"
    } else {
        "Cases (95% range)"
    }
}

/// The total of the days ahead under each scenario, with the cases averted, and R where it is held
/// fixed.
pub fn scenarios(outcomes: &[ScenarioOutcome], r: Option<f64>) -> DisplayTable {
    let unit = &outcomes[0].paths.unit;
    let headings = [
        text("With", 0),
        figures("R", 2),
        figures(amounts_heading(unit), 0),
        figures("Averted", 1),
        figures("On the last day", 3),
    ];
    let days = if r.is_some() {
        outcomes[0].fan.daily.len()
    } else {
        outcomes[0].days_foreseen()
    };
    if days < outcomes[0].fan.daily.len() {
        return scenarios_in_sight(outcomes, days);
    }
    let row = |outcome: &ScenarioOutcome| {
        [
            outcome.scenario.label(),
            r.map(|r| format!("{:.2}", outcome.scenario.cut(r)))
                .unwrap_or_default(),
            words::spread(unit, &outcome.fan.total()),
            words::averted(unit, &outcome.fan, &outcomes[0].fan),
            outcome
                .fan
                .daily
                .last()
                .map(|day| words::spread(unit, day))
                .unwrap_or_default(),
        ]
    };
    DisplayTable::new(headings, outcomes.iter().map(row))
}

/// The same of only the first `days`, after which it is too early to say.
fn scenarios_in_sight(outcomes: &[ScenarioOutcome], days: usize) -> DisplayTable {
    let unit = &outcomes[0].paths.unit;
    let last_day = words::day(shift(outcomes[0].fan.first, days as i64 - 1));
    let Some(last) = days.checked_sub(1) else {
        return DisplayTable::new(
            [text("", 0)],
            [[format!("Too early to say beyond {last_day}.")]].into_iter(),
        );
    };
    let row = |outcome: &ScenarioOutcome| {
        [
            outcome.scenario.label(),
            words::spread(unit, &outcome.fan.cumulative[last]),
            format!("to {last_day}"),
            words::TOO_EARLY.into(),
        ]
    };
    let headings = [
        text("With", 0),
        figures(amounts_heading(unit), 0),
        text("Only", 0),
        text("After that", 1),
    ];
    DisplayTable::new(headings, outcomes.iter().map(row))
}

/// The last weeks and the coming ones, in at most `most` rows. The last week has the cases
/// `reported` for it.
pub fn weeks(results: &RegionResults, reported: f64, most: usize) -> DisplayTable {
    let unit = results.history.series.unit();
    let headings = [
        text("Week to", 0),
        figures(amounts_heading(unit), 0),
        text("", 0),
        figures("R_t", 1),
    ];
    let history = &results.history;
    let today = history.series.end();
    let label = |date: NaiveDate| date.format("%e %b").to_string();
    let estimates = &history.curve(Method::ADAPTIVE, 0).estimates;
    let past_week = |back: i64| {
        let date = shift(today, -7 * back);
        let total = history.series.week_ending(date)?;
        let total = words::amount(unit, if back == 0 { reported } else { total });
        let (cases, remark) = match history.provisional_on(date) {
            Some(period) if history.has_nowcast => (
                words::spread(unit, &period.week.spread()),
                format!("{total} so far"),
            ),
            Some(_) => (total, "so far".into()),
            None => (total, String::new()),
        };
        let estimate = estimates
            .iter()
            .rfind(|estimate| estimate.date == date && !estimate.is_doubtful());
        Some([
            label(date),
            cases,
            remark,
            estimate.map(words::estimate).unwrap_or_default(),
        ])
    };
    let mut coming = results.forecast.outcomes[0].paths.by_week(0);
    coming.truncate(most.saturating_sub(1));
    let days_foreseen = results.forecast.outcomes[0].days_foreseen() as i64;
    let coming_weeks = coming.iter().zip(1..).map(|(week, ahead)| {
        let (cases, remark) = if 7 * ahead <= days_foreseen {
            (words::spread(unit, &week.spread()), "forecast")
        } else {
            ("?".into(), words::TOO_EARLY)
        };
        [
            label(shift(today, 7 * ahead)),
            cases,
            remark.into(),
            String::new(),
        ]
    });
    let mut rows: Vec<[String; 4]> = (0..)
        .map_while(past_week)
        .take(most - coming.len())
        .collect();
    rows.reverse();
    DisplayTable::new(headings, rows.into_iter().chain(coming_weeks))
}

/// The demand for each resource against its capacity.
pub fn surge(demands: &[Demand]) -> DisplayTable {
    let headings = [
        text("", 0),
        figures("Now", 3),
        figures("Peak (95% range)", 0),
        text("Peak on", 4),
        figures("Capacity", 2),
        figures("Runs out", 0),
        text("Around", 1),
        text("Assumes", 5),
    ];
    let row = |demand: &Demand| {
        let [capacity, chance, when] = words::shortfall(demand);
        [
            demand.resource.label().into(),
            words::brief(demand.now),
            words::spread(&Unit::Cases, &demand.peak),
            words::day(demand.peak_date),
            capacity,
            chance,
            when,
            words::basis(demand.resource, demand.basis),
        ]
    };
    DisplayTable::new(headings, demands.iter().map(row))
}
