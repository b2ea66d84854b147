//! A colour that is yet to be settled by the terminal's palette.
//!
//! Widgets draw without knowing the palette. A colour's three forms travel in the three bytes of an
//! RGB colour, until the finished screen is rewritten.

use ratatui::style::Color;

/// The colours that a terminal is drawn in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    /// 256 colours on a dark ground.
    Dark,
    /// 256 colours on a light ground.
    Light,
    /// The terminal's own 16.
    Basic,
    /// None at all.
    Mono,
}

/// One of the terminal's own colours, by its number.
#[derive(Clone, Copy)]
pub enum Basic {
    Red = 1,
    Green = 2,
    Yellow = 3,
    Magenta = 5,
    Cyan = 6,
    BrightBlue = 12,
    Default = 255,
}

/// The colour with these numbers in the `dark` and `light` themes.
pub const fn colour(dark: u8, light: u8, basic: Basic) -> Color {
    Color::Rgb(dark, light, basic as u8)
}

/// The ground of the whole screen, the text on it, and dimmed text.
pub const GROUND: Color = colour(233, 231, Basic::Default);
pub const TEXT: Color = colour(253, 235, Basic::Default);
pub const DIMMED: Color = colour(246, 242, Basic::Default);

impl Palette {
    /// What `colour` is in this palette.
    pub fn settle(self, colour: Color) -> Color {
        let Color::Rgb(dark, light, basic) = colour else {
            return colour;
        };
        match self {
            Self::Dark => Color::Indexed(dark),
            Self::Light => Color::Indexed(light),
            Self::Basic if basic != Basic::Default as u8 => Color::Indexed(basic),
            Self::Basic | Self::Mono => Color::Reset,
        }
    }
}
