//! What each colour means. Growth is orange and decline is blue, which colour-blind readers can
//! tell apart. Red is kept for what someone must act on.

mod colour;
mod look;

pub use colour::GROUND;
pub use look::{Look, Theme};

use crate::analysis::event_log::LogKind;
use crate::model::aberration::Level;
use crate::model::forecasting::capacity::Shortfall;
use crate::model::household::Severity;
use crate::model::rt::Trend;
use crate::output::chart::{Chart, Ink, Mark};
use crate::output::heat::{AMOUNTS, Shade};
use colour::{Basic, DIMMED, colour};
use ratatui::style::{Color, Modifier, Style};

const ORANGE: Color = colour(214, 130, Basic::Yellow);
const BLUE: Color = colour(111, 26, Basic::Green);
const TEAL: Color = colour(80, 30, Basic::Cyan);
const VIOLET: Color = colour(183, 91, Basic::Magenta);
const RED: Color = colour(203, 160, Basic::Red);

/// Ordinary text.
pub const PLAIN: Style = Style::new();
/// Labels and doubtful figures.
pub const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
/// The borders of panels.
pub const BORDER: Style = FAINT.fg(colour(239, 250, Basic::Default));
/// The lines that carry ticks across a chart.
pub const GRID: Style = FAINT.fg(colour(237, 253, Basic::Default));
/// Titles and answers.
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
/// The chosen tab or name.
pub const CHOSEN: Style = Style::new().add_modifier(Modifier::REVERSED);
/// The ground of the chosen row.
pub const HIGHLIGHT: Style = Style::new().bg(colour(236, 255, Basic::Default));
/// Keys, and figures from the models.
pub const ACCENT: Style = Style::new().fg(TEAL);
/// Things to check.
pub const CAUTION: Style = Style::new().fg(VIOLET);
/// Things to act on.
pub const DANGER: Style = Style::new().fg(RED);
/// Things that are well.
pub const CALM: Style = Style::new().fg(colour(108, 29, Basic::Green));
/// Growth.
pub const RISING: Style = Style::new().fg(ORANGE);
/// Decline.
pub const FALLING: Style = Style::new().fg(BLUE);

/// A trend's symbol, short name and style. The symbol carries the meaning where colour cannot.
pub fn trend(trend: Trend) -> (&'static str, &'static str, Style) {
    match trend {
        Trend::Growing => ("▲", "growing", RISING.patch(STRONG)),
        Trend::LikelyGrowing => ("△", "likely up", RISING),
        Trend::Stable => ("◆", "stable", PLAIN),
        Trend::LikelyDeclining => ("▽", "likely down", FALLING),
        Trend::Declining => ("▼", "declining", FALLING.patch(STRONG)),
        Trend::NotEstimated => ("·", "no estimate", FAINT),
    }
}

/// A household class's style.
pub fn severity(class: Severity) -> Style {
    [FALLING, PLAIN, CAUTION, RISING][class as usize].patch(STRONG)
}

/// The style of a warning about a capacity.
pub fn shortfall(shortfall: Option<Shortfall>) -> Style {
    if shortfall.is_some_and(|shortfall| shortfall.is_likely()) {
        DANGER.patch(STRONG)
    } else {
        CAUTION
    }
}

/// A log entry's style.
pub fn entry(kind: &LogKind) -> Style {
    match kind {
        LogKind::Report => PLAIN,
        LogKind::Info => FAINT,
        LogKind::Warning => CAUTION,
        LogKind::Error | LogKind::Alert(_) => DANGER,
    }
}

/// The colours of one ink.
#[derive(Clone, Copy)]
pub struct Paint {
    /// Of its curves and their names.
    pub stroke: Style,
    /// Of its bars.
    pub fill: Color,
    /// Of its middle half.
    pub core: Color,
    /// Of its 95% range.
    pub band: Color,
}

/// The style of a week's `level` against the usual.
pub fn level(level: Level) -> Style {
    match level {
        Level::Usual => FAINT,
        Level::High => PLAIN,
        Level::Unusual => RISING.patch(STRONG),
        Level::VeryUnusual => DANGER.patch(STRONG),
    }
}

/// The colours of a chart's layer.
pub fn paint(ink: Ink) -> Paint {
    let one = |stroke: Color| Paint {
        stroke: Style::new().fg(stroke),
        fill: stroke,
        core: stroke,
        band: stroke,
    };
    let tinted = |stroke: Color, core: Color, band: Color| Paint {
        core,
        band,
        ..one(stroke)
    };
    match ink {
        Ink::Observed => one(colour(67, 110, Basic::BrightBlue)),
        Ink::Estimate => tinted(
            colour(159, 17, Basic::Cyan),
            colour(23, 152, Basic::Cyan),
            colour(235, 195, Basic::Cyan),
        ),
        Ink::WhatIf => tinted(
            colour(225, 54, Basic::Magenta),
            colour(60, 183, Basic::Magenta),
            colour(235, 225, Basic::Magenta),
        ),
        Ink::ToCome => Paint {
            stroke: Style::new().fg(colour(222, 94, Basic::Yellow)),
            band: colour(235, 230, Basic::Yellow),
            ..one(colour(179, 172, Basic::Yellow))
        },
        Ink::Doubtful => Paint {
            stroke: FAINT,
            band: colour(235, 255, Basic::Default),
            ..one(colour(241, 249, Basic::Default))
        },
        Ink::Usual => Paint {
            band: colour(238, 252, Basic::Green),
            ..one(colour(231, 16, Basic::Green))
        },
        Ink::Reference => Paint {
            stroke: FAINT.fg(colour(250, 240, Basic::Default)),
            ..one(DIMMED)
        },
        Ink::Other(nth) => one([
            colour(215, 130, Basic::Magenta),
            colour(183, 127, Basic::Green),
            colour(229, 58, Basic::Yellow),
        ][nth % 3]),
        Ink::Limit => one(colour(217, 88, Basic::Magenta)),
    }
}

/// The tint of a 95% range in `chart`. Around a middle half it is the faintest there is; alone, it must be seen.
pub fn band(ink: Ink, chart: &Chart) -> Color {
    let has_core = chart
        .layers
        .iter()
        .any(|layer| matches!(layer.mark, Mark::Core(_)));
    match ink {
        Ink::Estimate if !has_core => paint(ink).core,
        _ => paint(ink).band,
    }
}

/// The colour of a heat map's cell, and of the sign in it.
pub fn shade(shade: Shade) -> (Color, Color) {
    const CHANGES: [(Color, Color); 7] = [
        (colour(33, 32, Basic::Green), colour(153, 195, Basic::Green)),
        (colour(25, 75, Basic::Green), colour(75, 25, Basic::Green)),
        (colour(24, 153, Basic::Green), colour(67, 68, Basic::Green)),
        (colour(237, 254, Basic::Default), DIMMED),
        (
            colour(94, 223, Basic::Yellow),
            colour(179, 173, Basic::Yellow),
        ),
        (
            colour(172, 215, Basic::Yellow),
            colour(94, 130, Basic::Yellow),
        ),
        (
            colour(214, 166, Basic::Yellow),
            colour(94, 230, Basic::Yellow),
        ),
    ];
    const FILLS: [(u8, u8); AMOUNTS] = [
        (236, 255),
        (60, 230),
        (96, 222),
        (173, 215),
        (215, 172),
        (229, 94),
    ];
    match shade {
        Shade::Blank | Shade::Sign(_) => (GROUND, DIMMED),
        Shade::Change(strength) => CHANGES[(strength + 3) as usize],
        Shade::Amount(amount) => {
            let fill = colour(FILLS[amount].0, FILLS[amount].1, Basic::Yellow);
            (fill, fill)
        }
    }
}

/// The line around a map's chosen region.
pub const HALO: Color = colour(231, 16, Basic::Default);

/// The colours of a region on a map.
#[derive(Clone, Copy)]
pub struct AreaPaint {
    pub fill: Color,
    /// Of its border: a duller tone of the same, so that small regions still show their class.
    pub edge: Color,
    /// Of its label.
    pub ink: Color,
}

/// Those of a `class`. Blank is land that is no region.
pub fn area(class: Shade) -> AreaPaint {
    const BLACK: u8 = 16;
    const WHITE: u8 = 231;
    // The fill, the edge and the ink, in the dark theme and in the light.
    let (dark, light, basic) = match class {
        Shade::Blank => ([235, 235, 246], [255, 255, 242], Basic::Default),
        Shade::Sign(_) => ([238, 236, 250], [254, 252, 240], Basic::Default),
        Shade::Change(..-1) => ([33, 26, BLACK], [32, 25, WHITE], Basic::Green),
        Shade::Change(-1) => ([24, 17, WHITE], [153, 110, BLACK], Basic::Green),
        Shade::Change(0) => ([243, 240, WHITE], [250, 247, BLACK], Basic::Default),
        Shade::Change(1) => ([137, 94, BLACK], [223, 180, BLACK], Basic::Yellow),
        Shade::Change(2) => ([172, 130, BLACK], [215, 173, BLACK], Basic::Yellow),
        Shade::Change(3..) => ([214, 136, BLACK], [166, 94, WHITE], Basic::Yellow),
        Shade::Amount(0) => ([18, 17, WHITE], [195, 152, BLACK], Basic::Default),
        Shade::Amount(1) => ([60, 239, WHITE], [230, 187, BLACK], Basic::Default),
        Shade::Amount(2) => ([96, 53, WHITE], [222, 179, BLACK], Basic::Default),
        Shade::Amount(3) => ([173, 131, BLACK], [215, 173, BLACK], Basic::Yellow),
        Shade::Amount(4) => ([215, 173, BLACK], [172, 130, BLACK], Basic::Yellow),
        Shade::Amount(_) => ([229, 186, BLACK], [94, 52, WHITE], Basic::Yellow),
    };
    let [fill, edge, ink] = [0, 1, 2].map(|part| colour(dark[part], light[part], basic));
    AreaPaint { fill, edge, ink }
}
