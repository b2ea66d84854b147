//! The situation report: one self-contained HTML page. The template escapes every value.

mod file;
mod svg;

pub use file::save;

use super::chart::{Chart, Ink, Measure};
use super::tables::{self, Table};
use super::words;
use crate::analysis::detail::Results;
use crate::analysis::inputs::Households;
use crate::analysis::pairs::Pairs;
use crate::analysis::settings::Settings;
use crate::analysis::situation::Situation;
use crate::input::Notes;
use crate::input::source::describe;
use crate::model::outlook::capacity::Demand;
use crate::model::rt::Method;
use crate::model::series::{Cadence, shift};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::path::PathBuf;

/// The page for `situation`.
pub fn render(situation: &Situation, settings: &Settings) -> String {
    let detail = &situation.detail;
    let date = detail.status.figures.as_ref().map_or(detail.snapshot.cases.data.span.1, |figures| figures.date);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Situation report: " (words::title(&detail.status.name, settings)) ", " (date) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { "Situation report: " (words::title(&detail.status.name, settings)) }
                p.aside {
                    "Data to " (date) ". Made by rtwatch " (env!("CARGO_PKG_VERSION")) ". Ranges in brackets hold 95%."
                }
                (headline(situation))
                (shortages(situation))
                @if let Ok(results) = &detail.results {
                    (ahead(situation, results, settings))
                    (surge(situation, results))
                    (reproduction(results))
                }
                @if let Some(pairs) = &situation.pairs { (serial_interval(pairs)) }
                @if let Some(households) = &situation.households { (household_spread(households, settings)) }
                @if situation.ranking.len() > 1 {
                    h2 { "Regions, most worrying first" }
                    (table(&tables::regions(situation.ranking.iter().map(AsRef::as_ref))))
                }
                (assumptions(situation, settings))
            }
        }
    };
    page.into_string()
}

fn table(table: &Table) -> Markup {
    html! {
        @if !table.rows.is_empty() {
            table.together[table.rows.len() < 12] {
                thead { tr { @for heading in &table.headings { th.figures[heading.figures] { (heading.title) } } } }
                tbody {
                    @for row in &table.rows {
                        tr {
                            @for (cell, heading) in row.iter().zip(&table.headings) {
                                td.figures[heading.figures] { (cell) }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn headline(situation: &Situation) -> Markup {
    let status = &situation.detail.status;
    let short = situation.surge.first().into_iter().flatten().filter_map(words::running_out);
    html! {
        div.headline.up[status.trend().direction() > 0].down[status.trend().direction() < 0] {
            strong { (status.trend().name()) }
            @match &status.figures {
                Err(cause) => p.caution { "This region cannot be used: " (cause) "." },
                Ok(figures) => {
                    @if let Some(r) = &figures.estimate {
                        p {
                            "R" sub { "t" } " is " b { (words::estimate(r)) }
                            ", with a " (words::chance(r.p_above_1)) " chance that it is above 1"
                            @if let Some(days) = figures.doubling_days {
                                "; cases are " (words::doubling(days))
                            }
                            "."
                        }
                    }
                    p {
                        b { (words::brief(figures.week)) } " cases in the last 7 days"
                        @if let Some(nowcast) = figures.still_to_change() {
                            " so far, likely " b { (words::spread(nowcast)) } " once all are reported"
                        }
                        @if let Some(change) = figures.change { " (" (words::change(change)) " on the week before)" }
                        "."
                        @if let Some(week) = &figures.next_week { " Likely in the next 7: " b { (words::spread(week)) } "." }
                        @if let Some(found) = &figures.positivity { " " (words::positivity(found)) "." }
                    }
                }
            }
            @for caution in short.chain(words::cautions(&situation.detail)) {
                p.caution { (caution) "." }
            }
        }
    }
}

/// The other regions whose capacity is at risk. A sum with room to spare can hide a district that has none.
fn shortages(situation: &Situation) -> Markup {
    let others =
        situation.ranking.iter().filter(|status| status.name != situation.detail.status.name && !status.is_echo);
    let risks = others.flat_map(|status| {
        status.shortfalls.iter().filter_map(|(resource, found)| Some((&status.name, words::risk(*resource, *found)?)))
    });
    let risks: Vec<_> = risks.collect();
    html! {
        @if !risks.is_empty() {
            h2 { "Capacity at risk in other regions" }
            ul { @for (name, risk) in risks { li { b { (name) } ". " (risk) "." } } }
        }
    }
}

fn ahead(situation: &Situation, results: &Results, settings: &Settings) -> Markup {
    let (series, what_if, days) = (&results.history.series, &situation.detail.what_if, settings.simulation.days);
    let from = shift(series.end(), if series.cadence() == Cadence::Weekly { -181 } else { -89 }).max(series.start());
    let fan = Chart::fan(&results.history, from, [&results.forecast.outcomes[0]; 2], Measure::Daily, Ink::Estimate);
    let to_come = if fan.has_nowcast() { ", those still to be reported (amber)," } else { "," };
    html! {
        h2 { "The next " (days) " days" }
        h3 { "What is likely" }
        (svg::figure(&fan,
            &format!("Cases a {}{to_come} and the forecast: its median, middle half and 95% range.", series.cadence().noun())))
        (table(&tables::scenarios(&results.forecast.outcomes, None)))
        p.aside { "The " (what_if.describe_cuts()) ". " (results.forecast.basis) " " (situation.track_record.sentence()) }
        @if let Some(record) = &situation.track_record.nowcasts { p.aside { (record.sentence()) } }
        @if let Some(projected) = &results.projected {
            div.together {
                h3 { "What if R stays at " (format!("{:.2}", projected.r)) " (" (what_if.projection.source.label()) ")" }
                p.aside { "A projection is no forecast: its range leaves out every change in R." }
                @if let Some(caution) = projected.caution() { p.caution { "Take care: " (caution) "." } }
                (table(&tables::scenarios(&projected.outcomes, Some(projected.r))))
            }
        }
    }
}

fn surge(situation: &Situation, results: &Results) -> Markup {
    let Some(as_now) = situation.surge.first() else { return html! {} };
    let risk = |index: &usize| as_now[*index].shortfall.map_or(-1.0, |found| found.chance);
    let tightest = &as_now[(0..as_now.len()).rev().max_by(|a, b| risk(a).total_cmp(&risk(b))).unwrap_or(0)];
    let caption = format!(
        "{} in use under the forecast{}.",
        tightest.resource.label(),
        if tightest.shortfall.is_some() { "; the dashed line is the capacity" } else { "" }
    );
    html! {
        h2 { "Surge capacity" }
        @if as_now.iter().any(Demand::is_illustrative) {
            p.caution {
                "Figures marked illustrative rest on example shares and stays. Set your own before planning on them."
            }
        }
        (svg::figure(&Chart::demand(situation.detail.region(), results.forecast.outcomes[0].fan.first, tightest, tightest), &caption))
        @if let Some(record) = situation.track_record.patients_sentence(tightest.resource) { p.aside { (record) } }
        @for (outcome, demands) in results.forecast.outcomes.iter().zip(&situation.surge) {
            h3 { "Forecast, " (outcome.scenario.label()) }
            (table(&tables::surge(demands)))
        }
    }
}

fn reproduction(results: &Results) -> Markup {
    let history = &results.history;
    let dates = shift(history.series.end(), -364).max(history.series.start())..=history.series.end();
    let chart = Chart::rt(history.curve(Method::ADAPTIVE, 7), &[history.curve(Method::CORI, 7)], dates);
    html! {
        h2 { "Reproduction number" }
        (svg::figure(&chart,
            "Adaptive R_t with its 95% band (blue; grey where doubtful), and Cori's 7-day mean (orange). \
             Above the dashed line, cases grow."))
        (table(&tables::methods(history)))
        h3 { "Overall R" }
        (table(&tables::overall(history)))
    }
}

fn serial_interval(pairs: &Pairs) -> Markup {
    html! {
        h2 { "Serial interval" }
        (table(&tables::fits(&pairs.fits)))
        (svg::figure(&Chart::histogram(&pairs.fits.intervals, pairs.fits.ranked.first()),
            "Pairs by days between onsets, under the best-fitting curve."))
    }
}

fn household_spread(households: &Households, settings: &Settings) -> Markup {
    let (survey, whole) = (&households.survey, &households.survey.whole);
    html! {
        h2 { "Spread within households: " (whole.totals.indices().severity().name()) }
        p {
            (words::household_sums(whole))
            @if let Some(chances) = words::class_chances(whole) { " Chance of each class: " (chances) "." }
        }
        @for remark in words::household_remarks(whole, settings.population) { p { (remark) } }
        @for part in [tables::indices(whole), tables::ages(survey), tables::groups(survey), tables::exclusions(survey)] {
            (table(&part))
        }
        h3 { "Had more or fewer of the exposed been infected" }
        (table(&tables::sweep(whole)))
    }
}

fn assumptions(situation: &Situation, settings: &Settings) -> Markup {
    let snapshot = &situation.detail.snapshot;
    let files: [(&Option<PathBuf>, Option<&Notes>); 3] = [
        (&settings.cases.path, Some(&snapshot.cases.data.notes)),
        (&settings.pairs.path, situation.pairs.as_ref().map(|pairs| &pairs.notes)),
        (&settings.households.path, situation.households.as_ref().map(|households| &households.notes)),
    ];
    html! {
        h2 { "Assumptions and data notes" }
        ul {
            li { (snapshot.serial.sentence()) }
            li {
                "Cases stand in for infections. A change in testing or reporting looks like a change in transmission, "
                "and a forecast seldom sees a turning point coming."
            }
            li { (settings.simulation.paths) " simulated paths, seed " (settings.simulation.seed) "." }
            @if snapshot.cases.data.cadence == Cadence::Weekly { li { (words::RECONSTRUCTED) } }
        }
        @for (path, notes) in files.into_iter().filter_map(|(path, notes)| path.as_ref().zip(notes)) {
            h3 { (describe(path.file_name().map_or(path.as_path(), AsRef::as_ref))) }
            ul { @for note in notes.iter() { li.caution[note.warning] { (note.text) } } }
        }
    }
}
