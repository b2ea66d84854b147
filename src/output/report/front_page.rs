//! The report's first page: what a district head needs in order to act.

use super::{svg, table};
use crate::analysis::outbreak::Outbreak;
use crate::analysis::region_detail::RegionResults;
use crate::analysis::settings::Settings;
use crate::analysis::situation_report::SituationReport;
use crate::analysis::status::{Status, StatusFigures};
use crate::analysis::status_tree::TrendCounts;
use crate::model::forecasting::capacity::Demand;
use crate::model::forecasting::is_vague;
use crate::model::series::{Cadence, shift};
use crate::output::chart::{self, FanMeasure, Ink};
use crate::output::{tables, words};
use crate::text::{capitalised, counted, listed};
use maud::{Markup, html};

/// The days of the past that the chart shows.
const DAILY_PAST: i64 = 90;
const WEEKLY_PAST: i64 = 182;

/// How many regions, and how many weeks, fit on the page.
const MOST_REGIONS: usize = 6;
const MOST_WEEKS: usize = 6;

pub fn render(situation: &SituationReport, settings: &Settings) -> Markup {
    let detail = &situation.detail;
    html! {
        (headline(&detail.status))
        @if let Ok(figures) = &detail.status.figures { (tiles(figures, situation.outbreak.as_deref())) }
        (warnings(situation))
        @if let (Ok(results), Ok(figures)) = (&detail.results, &detail.status.figures) { (coming(results, figures, settings)) }
        @if let Some(demands) = situation.surge.first() { (beds(demands)) }
        (worrying_regions(situation))
    }
}

fn headline(status: &Status) -> Markup {
    let trend = status.trend();
    html! {
        div.headline.up[trend.direction() > 0].down[trend.direction() < 0] {
            strong { @if status.is_unclear() { "too uncertain to call" } @else { (trend.name()) } }
            @match &status.figures {
                Err(cause) => p.caution { "This region cannot be used: " (words::without_flags(cause)) },
                Ok(figures) => @if let Some(estimate) = figures.pace() {
                    p {
                        (words::confidence(trend, estimate))
                        @if let Some(days) = figures.doubling_days { "; at this pace, " (if figures.unit.is_rate() { "it is " } else { "cases are " }) (words::doubling(days)) }
                        "."
                        @if let Some(found) = &figures.positivity { " " (words::positivity(found)) "." }
                    }
                } @else {
                    p { "The data cannot tell which way the outbreak is heading." }
                },
            }
            @if let (Ok(figures), Some(excess)) = (&status.figures, status.telling_excess()) {
                p.danger[excess.is_unusual()] { "The last 7 days are " (words::against_usual(&figures.unit, excess)) "." }
            }
        }
    }
}

fn tiles(figures: &StatusFigures, outbreak: Option<&Outbreak>) -> Markup {
    let unit = &figures.unit;
    let mut remarks = Vec::new();
    remarks.extend(figures.still_to_change().map(|week| {
        format!(
            "so far; likely {} once all are reported",
            words::spread(unit, week)
        )
    }));
    remarks.extend(
        figures
            .change
            .map(|change| format!("{} on the week before", words::change(change))),
    );
    remarks.extend(words::adjustment(figures));
    remarks.extend(
        figures
            .rate()
            .map(|rate| format!("{} per 100,000", words::rate(rate))),
    );
    html! {
        div.tiles {
            div { (capitalised(unit.name())) " in the last 7 days" b { (words::amount(unit, figures.week)) } span.aside { (remarks.join("; ")) } }
            @if let Some(week) = &figures.next_week {
                div {
                    "Likely in the next 7 days"
                    @if is_vague(unit, week) {
                        b { (capitalised(words::TOO_EARLY)) } span.aside { "beyond " (words::day(figures.date)) }
                    } @else {
                        b { (words::amount(unit, week.median)) } span.aside { "range " (words::range(unit, week)) }
                    }
                }
            }
            @if let Some(growth) = &figures.growth {
                div { "Growth in a week" b { (words::weekly_growth(growth)) } span.aside { "no serial interval is known, so there is no R" } }
            }
            @if let Some(estimate) = &figures.estimate {
                div {
                    @if unit.is_rate() { "Growth each generation (R" } @else { "People each case infects (R" } sub { "t" } ")"
                    b { (words::estimate(estimate)) }
                    span.aside {
                        "a figure " (words::R_LEGEND)
                        @if let Some(found) = outbreak.and_then(|outbreak| outbreak.transmission.as_ref()) { ". " (words::speaks_of(found)) }
                    }
                }
            }
            @if let Some(ratio) = outbreak.and_then(|outbreak| outbreak.fatality.as_ref()?.today.adjusted) {
                div { "Cases who die" b { (words::percent_range(ratio)) } span.aside { "allowing for the deaths yet to come" } }
            }
        }
    }
}

/// Capacities at risk, here and elsewhere, and the reasons for care.
fn warnings(situation: &SituationReport) -> Markup {
    let detail = &situation.detail;
    let own = situation.surge.first().into_iter().flatten();
    let at_risk = situation
        .shortfalls_elsewhere()
        .filter(|(_, resource, found)| words::risk(*resource, *found).is_some());
    let mut names: Vec<&str> = at_risk.map(|(name, ..)| name).collect();
    names.dedup();
    let elsewhere = listed(names, MOST_REGIONS);
    html! {
        ul.warnings {
            @for demand in own {
                @if let Some(risk) = words::running_out(demand) {
                    @let is_likely = demand.shortfall.is_some_and(|shortfall| shortfall.is_likely());
                    li.danger[is_likely].caution[!is_likely] { (risk) "." }
                }
            }
            @if !elsewhere.is_empty() { li.caution { "Capacity is at risk in " (elsewhere) ": see the next page." } }
            @for caution in words::cautions(detail) { li.caution { (caution) "." } }
            @if detail.snapshot.serial.assumed {
                li.caution { "No disease was named, so these figures assume the serial interval of COVID-19." }
            }
        }
    }
}

fn coming(results: &RegionResults, figures: &StatusFigures, settings: &Settings) -> Markup {
    let series = &results.history.series;
    let likely = &results.forecast.outcomes[0];
    let past = if series.cadence() == Cadence::Weekly {
        WEEKLY_PAST
    } else {
        DAILY_PAST
    };
    let first = shift(series.end(), 1 - past).max(series.start());
    let last = shift(series.end(), likely.fan.daily.len() as i64);
    let fan = chart::fan(
        &results.history,
        first..=last,
        [likely; 2],
        FanMeasure::Daily,
        Ink::Estimate,
    )
    .with_events(&settings.outbreak.events);
    html! {
        h2 { "What is coming, with no new measures" }
        (svg::figure(&fan, &format!("{} by {}.", capitalised(series.unit().name()), series.cadence().noun())))
        (table::render(&tables::weeks(results, figures.week, MOST_WEEKS)))
    }
}

fn beds(demands: &[Demand]) -> Markup {
    html! {
        h2 { "Beds and staff" }
        (table::render(&tables::surge(demands).without("Assumes")))
        @if demands.iter().any(Demand::is_illustrative) {
            p.caution { "Some of these rest on example shares and stays. Local ones are needed before planning on them." }
        }
    }
}

fn worrying_regions(situation: &SituationReport) -> Markup {
    let all: Vec<&Status> = situation.ranking.iter().map(AsRef::as_ref).collect();
    let tally = TrendCounts::new(all.iter().copied());
    let worst: Vec<&Status> = all
        .iter()
        .copied()
        .filter(|status| status.is_reporting_leaf())
        .take(MOST_REGIONS)
        .collect();
    html! {
        @if tally.total() > 1 {
            h2 { "Most worrying regions" }
            p.aside { "Of " (counted(tally.total(), "region")) ": " (words::tally(tally).join(", ")) "." }
            (table::render(&tables::regions(&worst, tables::common_flags(&all)).without("Once all are in")))
        }
    }
}
