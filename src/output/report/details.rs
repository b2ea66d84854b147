//! The report after its first page: regions, scenarios, methods and notes.

use super::{heat_map, map, outbreak, svg, table};
use crate::analysis::pairs::Pairs;
use crate::analysis::region_detail::{NoProjection, RegionResults};
use crate::analysis::settings::{Settings, WINDOWS};
use crate::analysis::situation_report::SituationReport;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::analysis::status::Status;
use crate::input::Notes;
use crate::input::source::describe;
use crate::model::flags::Flags;
use crate::model::forecasting::capacity::Demand;
use crate::model::rt::Method;
use crate::model::series::{Cadence, shift};
use crate::output::chart::{self};
use crate::output::{tables, words};
use chrono::NaiveDate;
use maud::{Markup, html};
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// The days of R_t that are drawn.
const RT_DAYS: i64 = 365;

pub fn render(situation: &SituationReport, settings: &Settings) -> Markup {
    html! {
        (shortages(situation))
        (map::render(situation))
        (heat_map::render(situation))
        @if let Ok(results) = &situation.detail.results {
            (scenarios(situation, results, settings))
            (surge(situation, results))
            @if situation.detail.snapshot.serial.gives_r { (reproduction(results, settings)) }
            @if let Some(found) = &situation.outbreak { (outbreak::render(found, &settings.outbreak.events, last_year(results))) }
        }
        @let delays = situation.outbreak.as_ref().map(|outbreak| &outbreak.delays);
        @if let Some(pairs) = situation.pairs.as_ref().or(delays.and_then(|delays| delays.pairs.as_ref())) {
            (serial_interval(pairs))
            @if situation.pairs.is_none() {
                p.aside { @for note in pairs.notes.iter() { (words::without_flags(&note.text)) " " } }
                @if situation.detail.snapshot.serial.family.is_none() { p.aside { "These are the file's own links. The figures above do not rest on them." } }
            }
        }
        @if let Some(delays) = delays.filter(|delays| !delays.others.is_empty()) {
            h2 { "Delays" }
            @for fitted in &delays.others { (outbreak::delay(fitted)) }
        }
        @if let Some(households) = &situation.households { (household_spread(households, settings)) }
        @if situation.ranking.len() > 1 { (all_regions(situation)) }
        (assumptions(situation, settings))
    }
}

fn shortages(situation: &SituationReport) -> Markup {
    let risk = |(name, resource, found)| Some((name, words::risk(resource, found)?));
    let risks: Vec<(&str, String)> = situation.shortfalls_elsewhere().filter_map(risk).collect();
    html! {
        @if !risks.is_empty() {
            h2 { "Capacity at risk in other regions" }
            ul { @for (name, risk) in risks { li { b { (name) } ". " (risk) "." } } }
        }
    }
}

fn scenarios(situation: &SituationReport, results: &RegionResults, settings: &Settings) -> Markup {
    let what_if = &situation.detail.what_if;
    let record = &situation.track_record;
    html! {
        h2 { "What measures could change in the next " (settings.simulation.days) " days" }
        h3 { "What is likely" }
        (table::render(&tables::scenarios(&results.forecast.outcomes, None)))
        p.aside { @if results.forecast.outcomes.len() > 1 { "The " (what_if.describe_cuts()) ". " } (results.forecast.basis) " " (record.sentence()) }
        @if let Some(nowcasts) = &record.nowcasts { p.aside { (nowcasts.sentence()) } }
        @if let Err(NoProjection::Fault(fault)) = results.projected() { p.caution { "No projection: " (fault) } }
        @if let Ok(projected) = results.projected() {
            div.together {
                h3 { "What if R stays at " (format!("{:.2}", projected.r)) " (" (what_if.projection.source.label()) ")" }
                p.aside { "A projection is no forecast: its range leaves out every change in R." }
                @if let Some(caution) = projected.caution() { p.caution { "Take care: " (caution) "." } }
                (table::render(&tables::scenarios(&projected.outcomes, Some(projected.r))))
            }
        }
    }
}

fn surge(situation: &SituationReport, results: &RegionResults) -> Markup {
    let Some(tightest) = situation
        .surge
        .first()
        .and_then(|demands| Demand::tightest(demands))
    else {
        return html! {};
    };
    let outcomes = &results.forecast.outcomes;
    let chart = chart::demand(
        situation.detail.region(),
        outcomes[0].fan.first,
        tightest,
        tightest,
    );
    html! {
        h2 { "Surge capacity" }
        (svg::figure(&chart, &format!("{} in use under the forecast.", tightest.resource.label())))
        @if let Some(record) = situation.track_record.patients_sentence(tightest.resource) { p.aside { (record) } }
        @for (outcome, demands) in outcomes.iter().zip(&situation.surge) {
            h3 { "With " (outcome.scenario.label()) }
            (table::render(&tables::surge(demands)))
        }
    }
}

/// The dates that charts of the past show.
fn last_year(results: &RegionResults) -> RangeInclusive<NaiveDate> {
    let series = &results.history.series;
    shift(series.end(), 1 - RT_DAYS).max(series.start())..=series.end()
}

fn reproduction(results: &RegionResults, settings: &Settings) -> Markup {
    let history = &results.history;
    let [adaptive, cori] =
        [Method::ADAPTIVE, Method::CORI].map(|method| history.curve(method, WINDOWS[0]));
    html! {
        h2 { "Reproduction number" }
        (svg::figure(&chart::rt(adaptive, &[cori], last_year(results)).with_events(&settings.outbreak.events), &format!("R_t. A value {}.", words::R_LEGEND)))
        (table::render(&tables::methods(history).without("Why doubtful")))
        h3 { "Overall R" }
        (table::render(&tables::overall(history)))
    }
}

fn serial_interval(pairs: &Pairs) -> Markup {
    let histogram = chart::histogram(&pairs.fits.intervals, pairs.fits.ranked.first());
    html! {
        h2 { "Serial interval" }
        (table::render(&tables::fits(&pairs.fits)))
        p.aside { "A lower AIC is a better fit. It is the misfit (-2 log likelihood), plus 2 for each parameter." }
        (svg::figure(&histogram, "Pairs by days between onsets, under the best-fitting curve."))
    }
}

fn household_spread(households: &HouseholdSurvey, settings: &Settings) -> Markup {
    let survey = &households.survey;
    let whole = &survey.whole;
    let parts = [
        tables::indices(whole),
        tables::ages(survey),
        tables::groups(survey),
        tables::exclusions(survey),
    ];
    html! {
        h2 { "Spread within households: " (whole.totals.indices().severity().name()) }
        p {
            (words::household_sums(whole))
            @if let Some(chances) = words::class_chances(whole) { " Chance of each class: " (chances) "." }
        }
        @for remark in words::household_remarks(whole, settings.population) { p { (remark) } }
        @for part in &parts { (table::render(part)) }
        h3 { "Had more or fewer of the contacts fallen ill" }
        (table::render(&tables::sweep(whole)))
    }
}

fn all_regions(situation: &SituationReport) -> Markup {
    let statuses: Vec<&Status> = situation.ranking.iter().map(AsRef::as_ref).collect();
    let common = tables::common_flags(&statuses);
    let others: Flags = statuses
        .iter()
        .map(|status| status.flags - common)
        .collect();
    html! {
        h2 { "Regions, most worrying first" }
        @for (_, meaning) in common.words() { p { "In every region that still reports, " (meaning) "." } }
        p.aside { @for (name, meaning) in others.words() { b { (name) } ": " (meaning) ". " } }
        (table::render(&tables::regions(&statuses, common)))
    }
}

fn assumptions(situation: &SituationReport, settings: &Settings) -> Markup {
    let snapshot = &situation.detail.snapshot;
    let files: [(&Option<PathBuf>, Option<&Notes>); 3] = [
        (&settings.cases.path, Some(&snapshot.cases.data.notes)),
        (
            &settings.pairs.path,
            situation.pairs.as_ref().map(|pairs| &pairs.notes),
        ),
        (
            &settings.households.path,
            situation
                .households
                .as_ref()
                .map(|households| &households.notes),
        ),
    ];
    html! {
        h2 { "Assumptions and data notes" }
        ul {
            li { (words::without_flags(&snapshot.serial.sentence())) }
            li {
                @if snapshot.cases.data.unit().is_rate() { "The rate stands" } @else { "Cases stand" }
                " in for infections. A change in testing or reporting looks like a change in transmission, "
                "and a forecast seldom sees a turning point coming."
            }
            li { (settings.simulation.paths) " simulated paths, seed " (settings.simulation.seed) "." }
            @if snapshot.cases.data.cadence == Cadence::Weekly { li { (words::RECONSTRUCTED) } }
        }
        @for (path, notes) in files.into_iter().filter_map(|(path, notes)| path.as_ref().zip(notes)) {
            h3 { (describe(path.file_name().map_or(path.as_path(), AsRef::as_ref))) }
            ul {
                @for note in notes.iter() {
                    @let text = words::without_flags(&note.text);
                    @if !text.is_empty() { li.caution[note.warning] { (text) } }
                }
            }
        }
    }
}
