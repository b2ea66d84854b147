//! What a map of the regions shows, apart from how it is drawn.

use super::heat::{self, Heat, Shade};
use super::words;
use crate::analysis::atlas::Atlas;
use crate::analysis::status::Status;
use crate::analysis::status_tree::StatusTree;
use crate::input::boundaries::{Bounds, Outline, Point};
use crate::model::aberration::Level;
use crate::model::rt::Trend;
use crate::text::counted;

/// In a move between regions, a step to the side counts this many times a step ahead.
const SIDEWAYS_COST: f64 = 2.0;

/// What the colours stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MapMeasure {
    Trend,
    /// Cases per 100,000 residents.
    Rate,
    /// Cases against the region's own highest week, where residents are not known.
    Peak,
    Unusual,
}

impl MapMeasure {
    /// Those that a file with these `statuses` supports.
    pub fn offered(statuses: &[&Status]) -> Vec<Self> {
        let has_residents = |status: &&Status| {
            status
                .figures
                .as_ref()
                .is_ok_and(|figures| figures.residents.is_some())
        };
        let amount = if statuses.iter().any(has_residents) {
            Self::Rate
        } else {
            Self::Peak
        };
        let has_usual = statuses
            .iter()
            .any(|status| status.telling_excess().is_some());
        [Self::Trend, amount]
            .into_iter()
            .chain(has_usual.then_some(Self::Unusual))
            .collect()
    }

    /// The words for it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Trend => "trend",
            Self::Rate => "7 days' cases per 100,000",
            Self::Peak => "7 days against the highest week",
            Self::Unusual => "7 days against the usual",
        }
    }
}

/// One entry of a map's key.
#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub shade: Shade,
    /// What tells it from the others without colour.
    pub sign: char,
    pub meaning: String,
}

/// The classes of one measure, the most worrying first and the unknown last.
pub struct Legend {
    pub measure: MapMeasure,
    pub classes: Vec<Class>,
    heat: Heat,
}

const TRENDS: [(Trend, i8, char); 5] = [
    (Trend::Growing, 3, '▲'),
    (Trend::LikelyGrowing, 1, '△'),
    (Trend::Stable, 0, '◆'),
    (Trend::LikelyDeclining, -1, '▽'),
    (Trend::Declining, -3, '▼'),
];

const LEVELS: [(Level, i8, char); 4] = [
    (Level::VeryUnusual, 3, '!'),
    (Level::Unusual, 2, '*'),
    (Level::High, 1, '+'),
    (Level::Usual, 0, '='),
];

impl Legend {
    /// That of `measure`, in a file with these `statuses`.
    pub fn new(measure: MapMeasure, statuses: &[&Status]) -> Self {
        let colouring = if measure == MapMeasure::Rate {
            heat::Colouring::Rate
        } else {
            heat::Colouring::Peak
        };
        let heat = Heat::new(colouring, statuses.iter().copied());
        let class = |shade, sign, meaning: &str| Class {
            shade,
            sign,
            meaning: meaning.into(),
        };
        let mut classes: Vec<Class> = match measure {
            MapMeasure::Trend => TRENDS
                .map(|(trend, strength, sign)| class(Shade::Change(strength), sign, trend.name()))
                .into(),
            MapMeasure::Unusual => LEVELS
                .map(|(level, strength, sign)| class(Shade::Change(strength), sign, level.name()))
                .into(),
            MapMeasure::Rate | MapMeasure::Peak => {
                let steps = heat.key().into_iter().zip('1'..);
                steps
                    .map(|((shade, meaning), sign)| class(shade, sign, &meaning))
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .collect()
            }
        };
        classes.push(class(Shade::Sign('?'), '?', "not known"));
        Self {
            measure,
            classes,
            heat,
        }
    }

    /// The position of the class of `status`.
    pub fn position_of(&self, status: &Status) -> usize {
        let figures = status
            .figures
            .as_ref()
            .ok()
            .filter(|_| !status.has_dropped_out);
        let position = figures.and_then(|figures| match self.measure {
            MapMeasure::Trend if status.is_unclear() => None,
            MapMeasure::Trend => TRENDS
                .iter()
                .position(|(trend, ..)| *trend == figures.trend),
            MapMeasure::Unusual => {
                let found = status.excess()?.level();
                LEVELS.iter().position(|(level, ..)| *level == found)
            }
            MapMeasure::Rate | MapMeasure::Peak => {
                let shade = self.heat.amount(figures.likely_week(), figures);
                self.classes.iter().position(|class| class.shade == shade)
            }
        });
        position.unwrap_or(self.classes.len() - 1)
    }

    /// The class of `status`.
    pub fn class_of(&self, status: &Status) -> &Class {
        &self.classes[self.position_of(status)]
    }
}

/// What is said of a map whose distances are not all true.
pub const DRAWN_CLOSER: &str = "Far regions are drawn closer.";

/// One region on a map.
pub struct Area<'a> {
    pub status: &'a Status,
    /// Its name without its parent's.
    pub name: &'a str,
    /// Its parent's position in the file.
    pub parent: Option<usize>,
    pub outlines: Vec<&'a Outline>,
    pub bounds: Bounds,
    /// A point well inside its largest shape.
    pub anchor: Point,
}

impl<'a> Area<'a> {
    fn new(status: &'a Status, tree: &StatusTree<'a>, atlas: &'a Atlas) -> Option<Self> {
        let outlines: Vec<&Outline> = atlas.outlines(&status.name).collect();
        let bounds = outlines
            .iter()
            .map(|outline| outline.bounds)
            .reduce(Bounds::union)?;
        let largest = outlines.iter().max_by(|a, b| a.area.total_cmp(&b.area))?;
        let name = tree.short_name(status);
        Some(Self {
            status,
            // One that stands in for its parent goes by the parent's name.
            name: name.split(" / ").next().unwrap_or(name),
            anchor: largest.anchor,
            parent: tree.parent(status).map(|parent| parent.position),
            bounds,
            outlines,
        })
    }
}

/// The regions of one map.
pub struct Choropleth<'a> {
    /// The region that they make up, if there is one.
    pub whole: Option<&'a Status>,
    /// In the order of their tree.
    pub areas: Vec<Area<'a>>,
    /// What it must show of the plane.
    pub bounds: Bounds,
}

impl<'a> Choropleth<'a> {
    /// The regions directly under `whole`, or with none those at the top, if any has a shape.
    pub fn of_parts(
        whole: Option<&'a Status>,
        tree: &StatusTree<'a>,
        atlas: &'a Atlas,
    ) -> Option<Self> {
        let parts = whole.map_or(&tree.roots[..], |whole| tree.children(whole));
        let areas = parts
            .iter()
            .filter_map(|status| Area::new(status, tree, atlas));
        Self::new(whole, areas.collect())
    }

    fn new(whole: Option<&'a Status>, areas: Vec<Area<'a>>) -> Option<Self> {
        let bounds = areas.iter().map(|area| area.bounds).reduce(Bounds::union)?;
        Some(Self {
            whole,
            areas,
            bounds,
        })
    }

    /// The closest map that has the place of `status` among others.
    pub fn around(status: &'a Status, tree: &StatusTree<'a>, atlas: &'a Atlas) -> Option<Self> {
        let first = tree.parent(status).or(only_root(tree));
        let wholes = std::iter::successors(first, |whole| tree.parent(whole));
        let mut maps = wholes
            .map(Some)
            .chain([None])
            .filter_map(|whole| Self::of_parts(whole, tree, atlas));
        maps.next()
    }

    /// All of the smallest regions that have a shape. A parent that they hardly cover stands for them.
    pub fn of_smallest(tree: &StatusTree<'a>, atlas: &'a Atlas) -> Option<Self> {
        let mut areas = Vec::new();
        let mut waiting: Vec<&Status> = tree.roots.iter().rev().copied().collect();
        while let Some(status) = waiting.pop() {
            let parts = tree.children(status);
            if parts
                .iter()
                .any(|part| atlas.outlines(&part.name).next().is_some())
            {
                waiting.extend(parts.iter().rev());
            } else {
                areas.extend(Area::new(status, tree, atlas));
            }
        }
        Self::new(only_root(tree), areas)
    }

    /// The position of the area that `status` is, or lies in.
    pub fn position_of(&self, status: &'a Status, tree: &StatusTree<'a>) -> Option<usize> {
        let mut upward = std::iter::successors(Some(status), |status| tree.parent(status));
        upward.find_map(|status| {
            self.areas
                .iter()
                .position(|area| area.status.name == status.name)
        })
    }

    /// The nearest area to the one at `from` in a `direction` of east and north. Those that it may
    /// border on come first.
    pub fn neighbour(&self, from: usize, [east, north]: Point) -> Option<&Area<'a>> {
        let from = &self.areas[from];
        let cost = |area: &Area| {
            let step = [0, 1].map(|axis| area.anchor[axis] - from.anchor[axis]);
            let ahead = step[0] * east + step[1] * north;
            let aside = (step[0] * north - step[1] * east).abs();
            let is_beside = area.bounds.meets(from.bounds) && aside < SIDEWAYS_COST * ahead;
            (ahead > 0.0).then_some((!is_beside, ahead + SIDEWAYS_COST * aside))
        };
        let costed = self
            .areas
            .iter()
            .filter_map(|area| Some((cost(area)?, area)));
        let nearest = costed.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        nearest.map(|(_, area)| area)
    }
}

fn only_root<'a>(tree: &StatusTree<'a>) -> Option<&'a Status> {
    tree.roots
        .first()
        .copied()
        .filter(|_| tree.roots.len() == 1)
}

/// The last seven days of `status`: "1,204 cases, 31 per 100,000".
pub fn last_week(status: &Status) -> String {
    let Some(figures) = status
        .figures
        .as_ref()
        .ok()
        .filter(|_| !status.has_dropped_out)
    else {
        return "no report".into();
    };
    let week = figures.likely_week();
    let likely = if week.round() == figures.week.round() {
        ""
    } else {
        "likely "
    };
    let amount = figures.unit.with_name(&words::amount(&figures.unit, week));
    match figures.per_100_000(week) {
        Some(rate) => format!("{likely}{amount}, {} per 100,000", words::rate(rate)),
        None => format!("{likely}{amount}"),
    }
}

/// What `atlas` could not match: each kind in words, with its names.
pub fn unmatched(atlas: &Atlas) -> Vec<(String, &[String])> {
    let kinds = [
        (&atlas.regions_left, "region", "without a shape"),
        (&atlas.shapes_left, "shape", "without a region"),
        (&atlas.aliases_left, "name", "in aliases, unused"),
    ];
    let found = kinds.into_iter().filter(|(names, ..)| !names.is_empty());
    found
        .map(|(names, noun, fault)| {
            (
                format!("{} {fault}", counted(names.len(), noun)),
                &names[..],
            )
        })
        .collect()
}
