//! The overview's smaller panels.

use crate::analysis::pairs::Pairs;
use crate::analysis::region_detail::RegionResults;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::analysis::status::StatusFigures;
use crate::live::FileRole;
use crate::model::forecasting::capacity::Demand;
use crate::output::{tables, words};
use crate::text::counted;
use crate::tui::theme::{self, FAINT};
use crate::tui::widgets::layout::Panel;
use crate::tui::widgets::table;
use crate::tui::widgets::text::span;
use crate::tui::windows::households;
use crate::tui::windows::projection::surge_foot;
use crate::tui::windows::scene::Scene;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

/// The columns from which the household indices have their ranges beside them.
const ROOM_FOR_RANGES: u16 = 36;

/// A panel of words or figures.
#[derive(Clone, Copy)]
pub enum SmallPanel<'a> {
    Weeks(&'a RegionResults, &'a StatusFigures),
    Scenarios(&'a RegionResults),
    Beds(&'a [Demand]),
    Fits(&'a Pairs),
    Homes(&'a HouseholdSurvey),
}

impl SmallPanel<'_> {
    /// The panels of the pairs and of the household survey, for those that there are.
    pub fn of_surveys<'a>(scene: &Scene<'a>) -> Vec<SmallPanel<'a>> {
        let fits = scene.board.any_pairs().map(SmallPanel::Fits);
        fits.into_iter()
            .chain(scene.board.households.as_deref().map(SmallPanel::Homes))
            .collect()
    }

    /// The rows that it takes with its border, or for the weeks the fewest that make sense.
    pub fn height(self) -> u16 {
        let rows = match self {
            Self::Weeks(..) => 6,
            Self::Scenarios(results) => results.forecast.outcomes.len() + 1,
            Self::Beds(demands) => demands.len() + 1,
            Self::Fits(pairs) => pairs.fits.ranked.len() + 1,
            Self::Homes(_) => 4,
        };
        rows as u16 + 2
    }

    /// The columns that it needs for what matters most.
    pub fn width(self) -> u16 {
        match self {
            Self::Beds(_) => 56,
            Self::Weeks(..) | Self::Scenarios(_) => 44,
            Self::Fits(_) | Self::Homes(_) => 36,
        }
    }

    pub fn draw(self, buffer: &mut Buffer, area: Rect, scene: &Scene) {
        let rows = usize::from(area.height.saturating_sub(2));
        let width = area.width.saturating_sub(4);
        let (panel, mut lines) = match self {
            Self::Weeks(results, figures) => {
                let weeks = tables::weeks(results, figures.week, rows.saturating_sub(1));
                (Panel::new("Week by week"), table::plain(&weeks, width))
            }
            Self::Scenarios(results) => {
                let title = format!(
                    "Likely in the next {} days",
                    scene.board.settings.simulation.days
                );
                let scenarios = tables::scenarios(&results.forecast.outcomes, None);
                (
                    Panel::new(title).foot(span(scenarios_foot(scene), FAINT)),
                    table::plain(&scenarios, width),
                )
            }
            Self::Beds(demands) => (
                Panel::new("Beds and staff needed").foot(surge_foot(scene.board)),
                table::plain(&tables::surge(demands), width),
            ),
            Self::Fits(pairs) => fits(pairs, width, rows),
            Self::Homes(households) => {
                (Panel::new("Spread in households"), homes(households, width))
            }
        };
        lines.truncate(rows);
        panel.text(buffer, area, |_| lines, 0);
    }
}

/// Unusual cuts, or else the flags that would add the missing panels.
fn scenarios_foot(scene: &Scene) -> String {
    let cuts = &scene.state.focus.what_if;
    if cuts.excess_only || cuts.start_day > 1 {
        return cuts.describe_cuts();
    }
    let flags = [
        (FileRole::Pairs, "--pairs"),
        (FileRole::Households, "--households"),
    ];
    let missing = flags.into_iter().filter(|(role, _)| {
        role.path(&scene.board.settings).is_none()
            && (*role != FileRole::Pairs || scene.board.any_pairs().is_none())
    });
    let missing: Vec<&str> = missing.map(|(_, flag)| flag).collect();
    if missing.is_empty() {
        String::new()
    } else {
        format!("more panels: {}", missing.join(", "))
    }
}

/// Where `rows` are short, the title takes the place of the headings.
fn fits(pairs: &Pairs, width: u16, rows: usize) -> (Panel, Vec<Line<'static>>) {
    let fits = tables::fits(&pairs.fits);
    if rows > fits.rows.len() {
        let count = span(
            format!(
                "{}, best first",
                counted(pairs.fits.intervals.count, "pair")
            ),
            FAINT,
        );
        return (
            Panel::new("Serial interval").foot(count),
            table::plain(&fits, width),
        );
    }
    let lines = table::plain(&fits.essentials(), width);
    (Panel::new("Serial interval: AIC"), lines[1..].to_vec())
}

fn homes(survey: &HouseholdSurvey, width: u16) -> Vec<Line<'static>> {
    let whole = &survey.survey.whole;
    let class = whole.totals.indices().severity();
    let mut lines = vec![Line::from(span(
        class.name().to_uppercase(),
        theme::severity(class),
    ))];
    let indices = words::INDICES.iter().zip(words::indices(whole));
    for (index, (value, range)) in
        indices.filter(|(index, _)| ["E", "J", "H"].contains(&index.letter))
    {
        let range = if width >= ROOM_FOR_RANGES && !range.is_empty() {
            format!(" ({range})")
        } else {
            String::new()
        };
        let name = span(format!("{} {:<12}  ", index.letter, index.name), FAINT);
        lines.push(Line::from(vec![
            name,
            format!("{value:>6}").into(),
            span(range, FAINT),
        ]));
    }
    lines.extend(households::chances(whole, width));
    lines
}
