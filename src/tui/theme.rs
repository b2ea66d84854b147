//! Colours from the terminal's own palette, and the plain forms for terminals without colour or Unicode.

use crate::analysis::journal::Kind;
use crate::model::household::Severity;
use crate::model::rt::Trend;
use crate::output::chart::Ink;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

/// Labels, borders and doubtful figures.
pub const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
/// Titles and answers.
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
/// The chosen tab or row.
pub const CHOSEN: Style = Style::new().add_modifier(Modifier::REVERSED);
/// Keys, and figures from the models.
pub const ACCENT: Style = Style::new().fg(Color::Cyan);
/// Things to check. Yellow would vanish on a light background.
pub const CAUTION: Style = Style::new().fg(Color::Magenta);
/// Things that are wrong.
pub const DANGER: Style = Style::new().fg(Color::Red);
/// Things that are well.
pub const CALM: Style = Style::new().fg(Color::Green);

/// A trend's symbol, short name and style. The symbol carries the meaning where colour cannot.
pub fn trend(trend: Trend) -> (&'static str, &'static str, Style) {
    match trend {
        Trend::Growing => ("▲", "growing", DANGER.patch(STRONG)),
        Trend::LikelyGrowing => ("△", "likely up", DANGER),
        Trend::Stable => ("◆", "stable", Style::new()),
        Trend::LikelyDeclining => ("▽", "likely down", CALM),
        Trend::Declining => ("▼", "declining", CALM.patch(STRONG)),
        Trend::NotEstimated => ("·", "no estimate", FAINT),
    }
}

/// A household class's style.
pub fn severity(class: Severity) -> Style {
    [CALM, Style::new(), CAUTION, DANGER][class as usize].patch(STRONG)
}

/// A log entry's style.
pub fn entry(kind: &Kind) -> Style {
    match kind {
        Kind::Report => Style::new(),
        Kind::Info => FAINT,
        Kind::Warning => CAUTION,
        Kind::Error | Kind::Alert(_) => DANGER,
    }
}

/// A chart layer's style.
pub fn ink(ink: Ink) -> Style {
    match ink {
        Ink::Observed => Style::new().fg(Color::Blue),
        Ink::Estimate => ACCENT,
        Ink::ToCome => Style::new().fg(Color::Yellow),
        Ink::WhatIf => CAUTION,
        Ink::Doubtful | Ink::Reference => FAINT,
        Ink::Other(n) => [CAUTION, CALM, DANGER][n % 3],
        Ink::Limit => DANGER,
    }
}

/// What the terminal can show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Look {
    /// Whether to use colour.
    pub colour: bool,
    /// Whether to draw with more than ASCII.
    pub symbols: bool,
    /// Whether the terminal reads UTF-8 at all, as users' own text needs.
    pub utf8: bool,
}

impl Look {
    /// From `NO_COLOR`, the locale, and whether the user asked for `ascii`.
    pub fn from_environment(ascii: bool) -> Self {
        let set = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        let utf8 = locale.is_some_and(|locale| locale.to_lowercase().replace('-', "").contains("utf8"));
        Self { colour: set("NO_COLOR").is_none(), symbols: utf8 && !ascii, utf8 }
    }

    /// Rewrites a finished screen for this terminal. Doing it last means that no widget can forget to.
    pub(super) fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if !self.colour {
                (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
            }
            if !self.symbols
                && !cell.symbol().is_ascii()
                && let Some(plain) = cell.symbol().chars().next().and_then(plain).or((!self.utf8).then_some('?'))
            {
                cell.set_char(plain);
            }
        }
    }
}

/// The ASCII stand-in for each character that the dashboard draws with.
fn plain(symbol: char) -> Option<char> {
    Some(match symbol {
        '─' => '-',
        '━' => '=',
        '│' | '┊' => '|',
        '╭' | '╮' | '╰' | '╯' | '┤' | '┬' | '└' => '+',
        '▁' | '▂' => '_',
        '▃' | '▄' => 'o',
        '▅'..='█' => '#',
        '░' | '·' => '.',
        '▒' => ':',
        '▲' | '△' | '↑' => '^',
        '▼' | '▽' | '↓' => 'v',
        '▸' => '>',
        '◆' => '=',
        '●' => 'o',
        '…' => '~',
        '\u{2800}'..='\u{28ff}' => '*',
        _ => return None,
    })
}
