//! The report's page of all the diseases of a file that has several.

use super::table;
use crate::analysis::situation_report::SituationReport;
use crate::output::{tables, words};
use crate::text::{capitalised, listed};
use chrono::NaiveDate;
use maud::{Markup, html};

/// How many of those that need attention are named.
const MOST_NAMED: usize = 10;

pub fn render(situation: &SituationReport, date: NaiveDate) -> Markup {
    let lines = &situation.diseases;
    let urgent = lines.iter().filter(|line| line.needs_attention());
    let names = listed(urgent.map(|line| &line.name), MOST_NAMED);
    html! {
        @if !lines.is_empty() {
            section.front {
                h1 { "Every disease, in the week to " (date) }
                p { @if names.is_empty() { "None is unusual or growing." } @else { "Unusual or growing: " b { (names) } "." } }
                (table::render(&tables::diseases(lines)))
                @if let Some(remark) = words::short_pasts(lines.iter().map(AsRef::as_ref)) { p.aside { (capitalised(remark)) "." } }
            }
        }
    }
}
