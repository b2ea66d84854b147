//! The report's sections on an outbreak: transmission and events, deaths, people, and delays.

use super::{svg, table};
use crate::analysis::delays::FittedDelay;
use crate::analysis::outbreak::{CaseFatality, Outbreak};
use crate::analysis::settings::Event;
use crate::output::chart::{self};
use crate::output::{tables, words};
use chrono::NaiveDate;
use maud::{Markup, html};
use std::ops::RangeInclusive;

/// All that `outbreak` answers, with charts over `dates`.
pub fn render(outbreak: &Outbreak, events: &[Event], dates: RangeInclusive<NaiveDate>) -> Markup {
    html! {
        @if let (Some(transmission), Ok(delay)) = (&outbreak.transmission, &outbreak.infection_delay) {
            h2 { "When transmission changed" }
            @let chart = chart::rt_by_infection(&transmission.estimates, dates.clone()).with_events(events);
            (svg::figure(&chart, "R_t by date of infection. Most infections of the last days are yet to be seen."))
            (table::render(&tables::events(&transmission.events)))
            p.aside { (delay.sentence()) @if !events.is_empty() { " " (words::NO_CAUSE) } }
        }
        @if let Some(fatality) = &outbreak.fatality { (deaths(fatality, events, dates)) }
        @if let Some(demographics) = &outbreak.demographics {
            h2 { "Who is affected" }
            (table::render(&tables::affected(demographics)))
        }
    }
}

fn deaths(fatality: &CaseFatality, events: &[Event], dates: RangeInclusive<NaiveDate>) -> Markup {
    html! {
        h2 { "How deadly it is" }
        p { b { (words::fatality(fatality)) "." } " " (words::fatality_beside(fatality).join(" ")) }
        @if let Some(caution) = words::fatality_caution(fatality) { p.caution { (caution) } }
        @if fatality.today.adjusted.is_some() {
            (svg::figure(&chart::fatality(fatality, dates).with_events(events), "Deaths in 100 cases, as that stood on each day."))
        }
        (svg::figure(&chart::deaths(fatality), "Deaths by week."))
        (table::render(&tables::deaths(fatality, usize::MAX)))
        p.aside { (words::without_flags(&fatality.basis())) " Cases that are never found are not counted, so fewer of all who are infected die." }
    }
}

/// The table of fits of one delay.
pub fn delay(fitted: &FittedDelay) -> Markup {
    html! {
        h3 { "From " (fitted.delay.label()) }
        (table::render(&tables::fits(&fitted.fits)))
        p.aside { @for note in fitted.notes.iter() { (note.text) " " } }
    }
}
