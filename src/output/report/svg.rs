//! A chart as inline SVG.

use crate::output::axis::Scale;
use crate::output::chart::{Chart, Ink, Layer, Mark, runs};
use crate::output::words;
use maud::{Markup, html};

/// Sizes in pixels: of the area inside the axes, and of the margins around it.
const PAGE_WIDTH: f64 = 760.0;
const PHONE_WIDTH: f64 = 250.0;
const HEIGHT: f64 = 192.0;
const LEFT: f64 = 44.0;
const RIGHT: f64 = 84.0;
const LABEL_WIDTH: f64 = 70.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 24.0;
const LINE_HEIGHT: f64 = 13.0;

/// The scale is fitted as if to so many rows of text.
const ROWS: usize = 15;
/// Events' labels take turns in so many of them.
const LABEL_ROWS: usize = 4;

fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Observed => "#9aa8b8",
        Ink::Estimate => "#0b69a3",
        Ink::WhatIf => "#8e3b9c",
        Ink::Doubtful => "#c3cad3",
        Ink::ToCome => "#d9a441",
        Ink::Other(nth) => ["#c77700", "#8e3b9c", "#3d7a4f"][nth % 3],
        Ink::Usual => "#3d7a4f",
        Ink::Reference => "#1c2430",
        Ink::Limit => "#b3261e",
    }
}

fn opacity(mark: &Mark) -> f64 {
    match mark {
        Mark::Band(_) => 0.11,
        Mark::Core(_) => 0.22,
        _ => 1.0,
    }
}

/// Where slots and values lie inside the axes.
struct SvgFrame {
    scale: Scale,
    width: f64,
    slot_width: f64,
}

impl SvgFrame {
    fn x(&self, slot: usize) -> f64 {
        (slot as f64 + 0.5) * self.slot_width
    }

    fn y_of_row(row: f64) -> f64 {
        (HEIGHT * (1.0 - row / ROWS as f64)).clamp(-HEIGHT, 2.0 * HEIGHT)
    }

    fn y(&self, value: f64) -> f64 {
        Self::y_of_row(self.scale.height(value))
    }

    fn points(&self, points: impl Iterator<Item = (usize, f64)>) -> String {
        points
            .map(|(slot, value)| format!("{:.1},{:.1} ", self.x(slot), self.y(value)))
            .collect()
    }

    fn bars(&self, values: &[f64]) -> String {
        let width = if self.slot_width > 4.0 {
            0.85 * self.slot_width
        } else {
            self.slot_width
        };
        let bar = |(slot, value): (usize, &f64)| {
            format!(
                "M{:.1} {HEIGHT}V{:.1}h{width:.2}V{HEIGHT}z",
                self.x(slot) - width / 2.0,
                self.y(*value)
            )
        };
        values
            .iter()
            .enumerate()
            .filter(|(_, value)| **value > 0.0)
            .map(bar)
            .collect()
    }

    fn outline(&self, run: &[(usize, (f64, f64))]) -> String {
        let lower = run.iter().map(|(slot, range)| (*slot, range.0));
        let upper = run.iter().rev().map(|(slot, range)| (*slot, range.1));
        self.points(lower.chain(upper))
    }

    fn layer(&self, Layer { mark, ink, .. }: &Layer) -> Markup {
        let colour = colour(*ink);
        html! {
            @match mark {
                Mark::Bars(values) => path d=(self.bars(values)) fill=(colour) {},
                Mark::Band(ranges) | Mark::Core(ranges) => @for run in runs(ranges, |range| !range.0.is_nan()) {
                    polygon points=(self.outline(&run)) fill=(colour) fill-opacity=(opacity(mark)) {}
                },
                Mark::Dots(values) => @for (slot, value) in runs(values, |value| !value.is_nan()).concat() {
                    circle cx=(format!("{:.1}", self.x(slot))) cy=(format!("{:.1}", self.y(value))) r="1.8" fill=(colour) {}
                },
                Mark::Line(values) => @for run in runs(values, |value| !value.is_nan()) {
                    polyline points=(self.points(run.into_iter())) fill="none" stroke=(colour) stroke-width="1.8" {}
                },
                Mark::Tags(letter, values) => @for run in runs(values, |value| !value.is_nan()) {
                    @let (slot, value) = run[run.len() / 2];
                    @let y = (self.y(value) - 3.0).max(LINE_HEIGHT);
                    text x=(format!("{:.1}", self.x(slot))) y=(format!("{y:.1}")) text-anchor="middle" { (letter) }
                },
                Mark::End(..) => {},
                Mark::Rule(level) => {
                    path d=(format!("M0 {:.1}H{}", self.y(*level), self.width)) stroke=(colour) stroke-dasharray="6 4" {}
                },
            }
        }
    }

    /// A line on the day of each event, with its label on the side of the middle, a row below the one before.
    fn events(&self, chart: &Chart) -> Markup {
        html! {
            @for (position, (slot, label)) in chart.events.iter().enumerate() {
                @let x = LEFT + self.x(*slot);
                @let (anchor, gap) = if x > LEFT + self.width / 2.0 { ("end", -4.0) } else { ("start", 4.0) };
                path d=(format!("M{x:.1} {TOP}v{HEIGHT}")) stroke=(colour(Ink::Reference)) stroke-dasharray="2 3" {}
                text.event x=(format!("{:.1}", x + gap)) y=(TOP + LINE_HEIGHT * (1 + position % LABEL_ROWS) as f64) text-anchor=(anchor) { (label) }
            }
        }
    }

    /// The name of each curve and level at its right end, moved down where it would cover another.
    fn names(&self, chart: &Chart) -> Markup {
        let end = |layer: &Layer| {
            Some(
                self.y(layer.mark.right_end(chart.slots)?.1)
                    .clamp(0.0, HEIGHT),
            )
        };
        let named = chart.layers.iter().filter(|layer| !layer.name.is_empty());
        let mut ends: Vec<(f64, &Layer)> = named
            .filter_map(|layer| Some((end(layer)?, layer)))
            .collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        for next in 1..ends.len() {
            ends[next].0 = ends[next].0.max(ends[next - 1].0 + LINE_HEIGHT);
        }
        html! {
            @for (y, layer) in ends {
                text x=(LEFT + self.width + 4.0) y=(format!("{:.1}", TOP + y)) dy="4" style=(format!("fill:{}", colour(layer.ink))) {
                    (layer.name)
                }
            }
        }
    }
}

/// `chart` as a figure with a `caption`. It is drawn twice, since a page's picture is unreadable when shrunk to
/// a phone.
pub fn figure(chart: &Chart, caption: &str) -> Markup {
    html! {
        figure {
            div.on-page { (picture(chart, caption, PAGE_WIDTH)) }
            div.on-phone { (picture(chart, caption, PHONE_WIDTH)) }
            figcaption {
                (caption)
                @if let Some((_, top)) = chart.range_beyond(&chart.scale(ROWS)) { " The 95% range reaches " (words::count(top)) "." }
                @for layer in chart.legend() { (key(layer)) }
            }
        }
    }
}

fn picture(chart: &Chart, caption: &str, width: f64) -> Markup {
    let frame = SvgFrame {
        scale: chart.scale(ROWS),
        width,
        slot_width: width / chart.slots as f64,
    };
    html! {
        svg viewBox=(format!("0 0 {} {}", LEFT + width + RIGHT, TOP + HEIGHT + BOTTOM)) role="img" aria-label=(caption) {
            @for (row, label) in frame.scale.ticks() {
                @let level = format!("{:.1}", TOP + SvgFrame::y_of_row(row as f64));
                line x1=(LEFT) x2=(LEFT + width) y1=(level) y2=(level) stroke="#e3e7ec" {}
                text x=(LEFT - 6.0) y=(level) dy="4" text-anchor="end" { (label) }
            }
            @for (slot, label) in chart.ticks((width / LABEL_WIDTH) as usize) {
                @let place = format!("{:.1}", LEFT + frame.x(slot));
                line x1=(place) x2=(place) y1=(TOP + HEIGHT) y2=(TOP + HEIGHT + 5.0) stroke="#55606e" {}
                text x=(place) y=(TOP + HEIGHT + 19.0) text-anchor="middle" { (label) }
            }
            // A nested picture clips whatever lies beyond the axes.
            svg x=(LEFT) y=(TOP) width=(width) height=(HEIGHT) {
                @for layer in chart.layers.iter().filter(|layer| !layer.mark.is_empty()) { (frame.layer(layer)) }
            }
            (frame.events(chart))
            (frame.names(chart))
        }
    }
}

fn key(layer: &Layer) -> Markup {
    html! {
        span.key {
            @if let Mark::Tags(letter, _) = layer.mark {
                b { (letter) } " "
            } @else {
                i style=(format!("background:{};opacity:{}", colour(layer.ink), opacity(&layer.mark))) {}
            }
            (layer.name)
        }
    }
}
