//! The heat maps of regions by week, as inline SVG.

use crate::analysis::situation_report::SituationReport;
use crate::analysis::status::{Status, StatusFigures};
use crate::analysis::status_tree::StatusTree;
use crate::analysis::weekly_history::{PastWeek, past_weeks};
use crate::model::series::shift;
use crate::output::axis::date_ticks;
use crate::output::heat::{self, AMOUNTS, Colouring, Heat, Shade};
use crate::text::counted;
use maud::{Markup, html};

const MOST_REGIONS: usize = 40;
const MOST_WEEKS: usize = 52;

/// Sizes in pixels.
const NAMES_WIDTH: f64 = 180.0;
const WIDTH: f64 = 700.0;
const WIDEST_WEEK: f64 = 50.0;
const ROW_HEIGHT: f64 = 12.0;
const AXIS_HEIGHT: f64 = 18.0;

/// The characters of a name that fit beside the map.
const LONGEST_NAME: usize = 28;

const CHANGE_COLOURS: [&str; 7] = [
    "#3f7fbf", "#86b3dc", "#c9def0", "#ececec", "#fde0b8", "#f7ac5b", "#d9730d",
];
const AMOUNT_COLOURS: [&str; AMOUNTS] = [
    "#f6f3ea", "#fbe3b0", "#f8bd6b", "#e88f35", "#b85f1d", "#6f3410",
];

struct HeatRow<'a> {
    name: &'a str,
    figures: &'a StatusFigures,
    weeks: Vec<PastWeek>,
}

/// The maps of the regions under the report's, or else beside it. Nothing if it stands alone.
pub fn render(situation: &SituationReport) -> Markup {
    let statuses: Vec<&Status> = situation.ranking.iter().map(AsRef::as_ref).collect();
    let tree = StatusTree::new(&statuses);
    let neighbours = tree.neighbours(&situation.detail.status);
    let rows = neighbours.iter().filter_map(|status| {
        let mut weeks = past_weeks(situation.detail.snapshot.fits.get(status.position).ok()?);
        weeks.truncate(MOST_WEEKS);
        Some(HeatRow {
            name: tree.short_name(status),
            figures: status.figures.as_ref().ok()?,
            weeks,
        })
    });
    let rows: Vec<HeatRow> = rows.take(MOST_REGIONS).collect();
    let has_rates = rows.iter().any(|row| row.figures.residents.is_some());
    let colourings = [
        Colouring::Trend,
        if has_rates {
            Colouring::Rate
        } else {
            Colouring::Peak
        },
    ];
    html! {
        @if rows.len() > 1 && rows.iter().any(|row| row.weeks.len() > 1) {
            h2 { "Where and when" }
            p.aside { (rows.len()) " of " (counted(neighbours.len(), "region")) ", most worrying first." }
            @for colouring in colourings { (figure(&Heat::new(colouring, statuses.iter().copied()), &rows)) }
        }
    }
}

pub fn colour(shade: Shade) -> &'static str {
    match shade {
        Shade::Blank | Shade::Sign(_) => "#ffffff",
        Shade::Change(strength) => CHANGE_COLOURS[(strength + 3) as usize],
        Shade::Amount(amount) => AMOUNT_COLOURS[amount],
    }
}

fn shortened(name: &str) -> String {
    if name.chars().count() <= LONGEST_NAME {
        return name.into();
    }
    name.chars().take(LONGEST_NAME - 1).chain(['…']).collect()
}

/// What tells a rise from a fall on a page printed in grey.
fn sign(shade: Shade) -> Option<char> {
    match shade {
        Shade::Sign(sign) => Some(sign),
        Shade::Change(1..) => Some('+'),
        _ => None,
    }
}

fn figure(heat: &Heat, rows: &[HeatRow]) -> Markup {
    let longest = rows
        .iter()
        .map(|row| &row.weeks[..])
        .max_by_key(|weeks| weeks.len())
        .unwrap_or_default();
    let (Some(newest), Some(oldest)) = (longest.first(), longest.last()) else {
        return html! {};
    };
    let first_day = shift(oldest.date, -6);
    let week_width = (WIDTH / longest.len() as f64).floor().min(WIDEST_WEEK);
    let left_of = |back: usize| NAMES_WIDTH + (longest.len() - 1 - back) as f64 * week_width;
    let height = rows.len() as f64 * ROW_HEIGHT;
    let caption = format!("Each week's colour is its {}.", heat.colouring.label());
    let most_ticks = (longest.len() as f64 * week_width / 70.0) as usize;
    html! {
        figure {
            div.wide { svg.heat viewBox=(format!("0 0 {} {}", NAMES_WIDTH + WIDTH + 28.0, height + AXIS_HEIGHT)) role="img" aria-label=(caption) {
                @for (position, row) in rows.iter().enumerate() {
                    @let top = position as f64 * ROW_HEIGHT;
                    @let baseline = top + ROW_HEIGHT - 3.0;
                    text x=(NAMES_WIDTH - 6.0) y=(baseline) text-anchor="end" { (shortened(row.name)) }
                    @for (back, week) in row.weeks.iter().enumerate() {
                        @let shade = heat.shade(week, row.figures);
                        rect x=(left_of(back)) y=(top) width=(week_width - 1.0) height=(ROW_HEIGHT - 1.0) fill=(colour(shade)) {
                            title { (week.date) ": " (heat::describe(week, row.figures)) }
                        }
                        @if let Some(sign) = sign(shade) {
                            text x=(left_of(back) + week_width / 2.0 - 0.5) y=(baseline) text-anchor="middle" { (sign) }
                        }
                    }
                }
                @for (date, label) in date_ticks(first_day, newest.date, most_ticks) {
                    @let place = NAMES_WIDTH + (date - first_day).num_days() as f64 * week_width / 7.0;
                    text x=(format!("{place:.0}")) y=(height + AXIS_HEIGHT - 4.0) text-anchor="middle" { (label) }
                }
            } }
            figcaption {
                (caption)
                @for (shade, meaning) in heat.key() {
                    span.key { i style=(format!("background:{}", colour(shade))) {} (meaning) }
                }
                @for (sign, meaning) in heat::SIGNS {
                    @let has_it = |row: &HeatRow| row.weeks.iter().any(|week| heat.shade(week, row.figures) == Shade::Sign(sign));
                    @if rows.iter().any(has_it) { span.key { b { (sign) } " " (meaning) } }
                }
            }
        }
    }
}
