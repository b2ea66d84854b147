//! A chart as inline SVG.

use crate::output::chart::{Chart, Ink, Mark};
use maud::{Markup, html};

const WIDTH: f64 = 840.0;
const HEIGHT: f64 = 200.0;
const LEFT: f64 = 48.0;
const TOP: f64 = 10.0;

fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Observed => "#6b7a8c",
        Ink::Estimate => "#0b69a3",
        Ink::WhatIf => "#8e3b9c",
        Ink::Doubtful => "#b9c1cb",
        Ink::ToCome => "#d9a441",
        Ink::Other(_) => "#c77700",
        Ink::Reference => "#1c2430",
        Ink::Limit => "#b3261e",
    }
}

/// The runs of consecutive slots that have a value.
fn runs<T: Copy>(values: &[T], is_known: impl Fn(T) -> bool) -> Vec<Vec<(usize, T)>> {
    let slots: Vec<(usize, T)> = values.iter().copied().enumerate().collect();
    slots.split(|(_, value)| !is_known(*value)).filter(|run| !run.is_empty()).map(<[_]>::to_vec).collect()
}

/// `chart` as a figure with a `caption`.
pub fn figure(chart: &Chart, caption: &str) -> Markup {
    let (scale, step) = (chart.scale(5), WIDTH / chart.slots as f64);
    let x = |slot: usize| (slot as f64 + 0.5) * step;
    let y = |value: f64| (HEIGHT * (1.0 - scale.position(value))).clamp(-HEIGHT, 2.0 * HEIGHT);
    let point = |(slot, value): (usize, f64)| format!("{:.1},{:.1} ", x(slot), y(value));
    let bars = |values: &[f64]| -> String {
        let width = if step > 3.0 { 0.85 * step } else { step };
        let bar = |(slot, value): (usize, &f64)| {
            format!("M{:.1} {HEIGHT}V{:.1}h{width:.2}V{HEIGHT}z", x(slot) - width / 2.0, y(*value))
        };
        values.iter().enumerate().filter(|(_, value)| **value > 0.0).map(bar).collect()
    };
    let outline = |run: &[(usize, (f64, f64))]| -> String {
        run.iter()
            .map(|(slot, range)| (*slot, range.0))
            .chain(run.iter().rev().map(|(slot, range)| (*slot, range.1)))
            .map(point)
            .collect()
    };
    let is_clipped = |(mark, _): &(Mark, Ink)| match mark {
        Mark::Band(ranges) => ranges.iter().any(|range| scale.position(range.1) > 1.01),
        Mark::Bars(values) | Mark::Line(values) => values.iter().any(|value| scale.position(*value) > 1.01),
        _ => false,
    };
    html! {
        figure {
            svg viewBox=(format!("0 0 {} {}", LEFT + WIDTH + 20.0, TOP + HEIGHT + 24.0)) role="img" aria-label=(caption) {
                @for (value, label) in scale.ticks() {
                    @let level = format!("{:.1}", TOP + y(value));
                    line x1=(LEFT) x2=(LEFT + WIDTH) y1=(level) y2=(level) stroke="#e3e7ec" {}
                    text x=(LEFT - 6.0) y=(level) dy="4" text-anchor="end" { (label) }
                }
                @for (slot, label) in chart.ticks(10) {
                    @let place = format!("{:.1}", LEFT + x(slot));
                    line x1=(place) x2=(place) y1=(TOP + HEIGHT) y2=(TOP + HEIGHT + 5.0) stroke="#55606e" {}
                    text x=(place) y=(TOP + HEIGHT + 19.0) text-anchor="middle" { (label) }
                }
                // A nested picture clips whatever lies beyond the axes.
                svg x=(LEFT) y=(TOP) width=(WIDTH) height=(HEIGHT) {
                    @for (mark, ink) in &chart.layers {
                        @let colour = colour(*ink);
                        @match mark {
                            Mark::Bars(values) => path d=(bars(values)) fill=(colour) {},
                            Mark::Band(ranges) | Mark::Core(ranges) => @for run in runs(ranges, |range| !range.0.is_nan()) {
                                polygon points=(outline(&run)) fill=(colour) fill-opacity="0.2" {}
                            },
                            Mark::Line(values) | Mark::Dots(values) => @for run in runs(values, |value| !value.is_nan()) {
                                polyline points=(run.into_iter().map(point).collect::<String>())
                                fill="none" stroke=(colour) stroke-width="1.8" {}
                            },
                            Mark::Rule(level) => path d=(format!("M0 {:.1}H{WIDTH}", y(*level)))
                            stroke=(colour) stroke-dasharray="6 4" {},
                        }
                    }
                }
            }
            figcaption { (caption) @if chart.layers.iter().any(is_clipped) { " Some of it runs off the top of the chart." } }
        }
    }
}
