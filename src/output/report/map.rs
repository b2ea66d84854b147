//! The maps of the regions, as inline SVG.

use super::heat_map::colour;
use crate::analysis::atlas::Atlas;
use crate::analysis::situation_report::SituationReport;
use crate::analysis::status::Status;
use crate::analysis::status_tree::StatusTree;
use crate::input::boundaries::{Outline, Viewport};
use crate::output::choropleth::{self, Area, Choropleth, Legend, MapMeasure};
use crate::output::heat::Shade;
use crate::text::{capitalised, listed};
use maud::{Markup, html};
use std::fmt::Write;

/// The longer side of a map, in pixels.
const SIZE: f64 = 420.0;

/// Paths are written in whole steps, so many to a pixel.
const STEPS_PER_PIXEL: f64 = 2.0;

/// An area that is smaller either way gets a dot; one that is larger both ways has room for its sign.
const SMALLEST_SEEN: f64 = 5.0;
const SMALLEST_SIGNED: f64 = 16.0;

/// The width of a character of a label.
const CHARACTER_WIDTH: f64 = 6.0;

/// How many names of each kind that are not matched are listed.
const MOST_NAMES: usize = 12;

/// The maps of the regions under the report's, or else beside it. Nothing without boundaries.
pub fn render(situation: &SituationReport) -> Markup {
    let Some(atlas) = &situation.atlas else {
        return html! {};
    };
    let statuses: Vec<&Status> = situation.ranking.iter().map(AsRef::as_ref).collect();
    let tree = StatusTree::new(&statuses);
    let own = &situation.detail.status;
    let map = Choropleth::of_parts(Some(own), &tree, atlas)
        .or_else(|| Choropleth::around(own, &tree, atlas));
    html! {
        h2 { "Map" }
        @if let Some(map) = &map {
            .maps { @for measure in MapMeasure::offered(&statuses) { (figure(map, atlas, &Legend::new(measure, &statuses))) } }
            @if atlas.shortens_distances(map.bounds) { p.aside { (choropleth::DRAWN_CLOSER) } }
        }
        @for (kind, names) in choropleth::unmatched(atlas) {
            p.aside { (kind) ": " (listed(names, MOST_NAMES)) "." }
        }
    }
}

fn figure(map: &Choropleth, atlas: &Atlas, key: &Legend) -> Markup {
    let [width, height] = map.bounds.size();
    let size =
        [width, height].map(|side| (SIZE * side / width.max(height)).max(SIZE / 2.0).round());
    let framed = size.map(|side| side + 2.0 * SMALLEST_SEEN);
    let view = Viewport::fitting(map.bounds, size, 1.0).widened(framed);
    let land = atlas
        .land()
        .filter(|outline| outline.bounds.meets(view.bounds()));
    let caption = capitalised(key.measure.label());
    let mut areas: Vec<&Area> = map.areas.iter().collect();
    // An enclave may lie on a shape that has no hole for it.
    areas.sort_by(|a, b| b.bounds.size()[0].total_cmp(&a.bounds.size()[0]));
    html! {
        figure {
            svg.map viewBox=(format!("0 0 {} {}", framed[0], framed[1])) role="img" aria-label=(caption) {
                g transform=(format!("scale({})", STEPS_PER_PIXEL.recip())) {
                    g.land { @for outline in land { path d=(path([outline], view)) {} } }
                    @for area in &areas {
                        path d=(path(area.outlines.iter().copied(), view)) fill=(colour(key.class_of(area.status).shade)) { (tooltip(area, key)) }
                    }
                }
                @for area in &areas { (label(area, key, view)) }
            }
            figcaption {
                b { (caption) } br;
                @for class in &key.classes {
                    span.key { i.signed.inverse[is_dark(class.shade)] style=(format!("background:{}", colour(class.shade))) { (class.sign) } (class.meaning) }
                }
            }
        }
    }
}

fn is_dark(shade: Shade) -> bool {
    matches!(shade, Shade::Change(-3) | Shade::Amount(4..))
}

fn tooltip(area: &Area, key: &Legend) -> Markup {
    html! { title { (area.name) ": " (key.class_of(area.status).meaning) "; " (choropleth::last_week(area.status)) } }
}

/// A dot, a sign, or a sign and a name, as the size of `area` allows.
fn label(area: &Area, key: &Legend, view: Viewport) -> Markup {
    let class = key.class_of(area.status);
    let [x, y] = view.place(area.anchor).map(f64::round);
    let largest = area
        .outlines
        .iter()
        .map(|outline| outline.area)
        .fold(0.0, f64::max);
    let side = view.length(largest.sqrt());
    let has_room = side > CHARACTER_WIDTH * area.name.chars().count() as f64;
    let is_dark = is_dark(class.shade);
    html! {
        @if side < SMALLEST_SEEN {
            circle cx=(x) cy=(y) r=(SMALLEST_SEEN * 0.6) fill=(colour(class.shade)) { (tooltip(area, key)) }
        } @else if side >= SMALLEST_SIGNED {
            text.inverse[is_dark] x=(x) y=(y) { (class.sign) }
            @if has_room { text.inverse[is_dark] x=(x) y=(y + 11.0) { (area.name) } }
        }
    }
}

fn path<'a>(outlines: impl IntoIterator<Item = &'a Outline>, view: Viewport) -> String {
    let mut path = String::new();
    for ring in outlines.into_iter().flat_map(|outline| &outline.rings) {
        let step = |point: &[f64; 2]| {
            view.place(*point)
                .map(|value| (value * STEPS_PER_PIXEL).round() as i64)
        };
        let mut points: Vec<[i64; 2]> = ring.iter().map(step).collect();
        points.dedup();
        if let [[x, y], _, _, ..] = points[..] {
            let _ = write!(path, "M{x} {y}l");
            for [from, to] in points.array_windows() {
                let _ = write!(path, "{} {} ", to[0] - from[0], to[1] - from[1]);
            }
            path.push('z');
        }
    }
    path
}
