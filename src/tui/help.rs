//! The help: every key, and every figure in plain words.

use super::keys::BINDINGS;
use super::theme::{ACCENT, STRONG};
use super::widgets::layout::{Extent, FILL, Panel, columns};
use super::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

const FIGURES: [(&str, &str); 23] = [
    (
        "R_t",
        "How many people each case is infecting now. Above 1 cases grow; below 1 they shrink.",
    ),
    (
        "(0.7-1.2)",
        "Ranges in brackets, and wide bands on charts, should hold the truth 95 times in 100. The inner band holds it \
         half the time. A ↑ marks what runs off the chart.",
    ),
    (
        "Chance of growth",
        "The chance that R_t is above 1. Over 90% reads growing, over 75% likely growing, under 25% likely \
         declining, under 10% declining. Between those, stable: no clear direction.",
    ),
    (
        "▀⠒──⠤▄",
        "R_t over eight weeks: above the line while cases grow, below it while they fall.",
    ),
    (
        "* or adjusted",
        "A change that allows for gaps, backlogs and late reports, and so differs from that of the counts shown.",
    ),
    (
        "Too early to say",
        "The range reaches over six times the likely figure, which is too wide to plan on.",
    ),
    (
        "Adaptive",
        "The default R_t. It allows for weekends, gaps, backlogs and noisy reporting.",
    ),
    (
        "Cori",
        "R_t over the last 7 or 14 days, as EpiEstim gives it. Its range is too narrow when reporting is noisy.",
    ),
    (
        "Wallinga-Teunis",
        "How many people the cases of a day went on to infect. It sinks in the last two weeks because those people \
         have not appeared yet; W-T corrected makes up for that.",
    ),
    (
        "? or dim",
        "A doubtful estimate: too few cases, too young a series, or days still incomplete.",
    ),
    (
        "Usual",
        "What earlier years had in this week, without their outbreaks; or with under two years, what recent weeks had. \
         Under one ordinary week in a hundred reads unusual. Charts show earlier years as a grey band, and dot the most that is usual across the bars that pass it.",
    ),
    (
        "Likely",
        "The forecast, which carries on the model's curve through the bars. Its range allows for R changing. Plan on this one.",
    ),
    (
        "What if",
        "The projection: what would follow if R stayed exactly where it is. Real counts usually leave its range.",
    ),
    (
        "Averted",
        "The cases that a cut in R would spare, comparing the middle outcomes.",
    ),
    (
        "Serial interval",
        "The days from one case falling ill to the next. Every R_t rests on it.",
    ),
    (
        "AIC",
        "How well a curve fits the traced pairs. It is the misfit, plus 2 for each parameter. Lower is better; within 2 is a tie.",
    ),
    (
        "By infection",
        "R_t moved back to the days on which cases were infected. Its last days are dim, because their cases have yet to appear.",
    ),
    (
        "Fatality",
        "The share of cases who die. The naive figure, deaths over cases, is too low while some have yet to die. The adjusted one allows for that.",
    ),
    (
        "Households",
        "E is the share of household contacts who fell ill. The risk ratio J and the reach H follow from E, and set the class. H is a rule of \
         thumb, not a forecast.",
    ),
    (
        "So far",
        "The last days are still filling up. The likely count, and the shading above their bars, is what they will be \
         once every report is in. R_t and the forecast allow for that.",
    ),
    (
        "H and B",
        "Above a bar: a holiday's dip, or a backlog. R_t and the forecast allow for both.",
    ),
    (
        "Heat map",
        "Each week against the week before, not R_t. A dot marks too few cases to tell.",
    ),
    ("Stale", "The region or the file has stopped reporting."),
];

fn entries<'a>(
    entries: impl Iterator<Item = (&'a str, &'a str)>,
    width: u16,
) -> Vec<Line<'static>> {
    entries
        .flat_map(|(term, meaning)| {
            text::hanging(
                span(format!("{term:<19}"), ACCENT),
                meaning,
                width,
                Default::default(),
            )
        })
        .collect()
}

/// Draws the help, scrolled by `scroll` lines.
pub fn draw(buffer: &mut Buffer, area: Rect, scroll: usize) -> Extent {
    let keys = |width| {
        entries(
            BINDINGS.iter().map(|binding| (binding.label, binding.help)),
            width,
        )
    };
    let figures = |width| entries(FIGURES.into_iter(), width);
    if area.width >= 156 {
        let [left, right] = columns(area, [80, FILL]);
        Panel::new("Help: keys").text(buffer, left, keys, scroll);
        return Panel::new("What the figures mean").text(buffer, right, figures, scroll);
    }
    let heading = vec![
        Line::default(),
        Line::from(span("What the figures mean", STRONG)),
    ];
    Panel::new("Help: keys, then what the figures mean").text(
        buffer,
        area,
        |width| [keys(width), heading, figures(width)].concat(),
        scroll,
    )
}
