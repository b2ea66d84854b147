//! The situation report: one self-contained HTML page. The template escapes every value.

mod details;
mod diseases;
mod file;
mod front_page;
mod heat_map;
mod map;
mod outbreak;
mod svg;
mod table;

pub use file::{file_name, save};

use super::words;
use crate::analysis::settings::Settings;
use crate::analysis::situation_report::SituationReport;
use maud::{DOCTYPE, PreEscaped, html};

/// The page for `situation`: what to act on, and then what it rests on.
pub fn render(situation: &SituationReport, settings: &Settings) -> String {
    let detail = &situation.detail;
    let date = detail
        .status
        .figures
        .as_ref()
        .map_or(detail.snapshot.cases.data.span.1, |figures| figures.date);
    let place = words::title(&detail.status, settings);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Situation report: " (place) ", " (date) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                (diseases::render(situation, date))
                section.front {
                    h1 { "Situation report: " (place) }
                    p.aside {
                        "Data to " (date) ". Ranges in brackets should hold the truth 95 times in 100. "
                        "Made by rtwatch " (env!("CARGO_PKG_VERSION")) "."
                    }
                    (front_page::render(situation, settings))
                }
                @for other in &situation.others {
                    section.front {
                        h1 { (words::title(&other.detail.status, settings)) }
                        (front_page::render(other, settings))
                    }
                }
                @if !situation.others.is_empty() { h1 { "More on " (place) } }
                (details::render(situation, settings))
            }
        }
    };
    page.into_string()
}
