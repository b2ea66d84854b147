//! The map itself: in half blocks where there are colours for it, and else in characters.

use crate::analysis::atlas::Atlas;
use crate::input::boundaries::{Bounds, Viewport};
use crate::output::choropleth::{Choropleth, Class, Legend};
use crate::output::heat::Shade;
use crate::tui::theme::{self, AreaPaint, CHOSEN, FAINT, GROUND, Look, PLAIN, STRONG};
use crate::tui::widgets::raster::{Pixel, Raster};
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::Span;

/// The fewest columns that a name is cut to.
const SHORTEST_NAME: usize = 6;

/// Among more areas, the few that had room for a sign would stand out for no reason.
const MOST_SIGNED: usize = 100;

/// A map, ready to be drawn.
pub struct Picture<'a> {
    pub map: &'a Choropleth<'a>,
    pub atlas: &'a Atlas,
    pub key: &'a Legend,
    /// The position of the chosen area.
    pub chosen: Option<usize>,
    /// What is to be in view.
    pub bounds: Bounds,
    pub look: Look,
}

impl Picture<'_> {
    /// Draws it, and gives how many areas found no room.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect) -> usize {
        let per_cell = if self.look.is_rich() { 2 } else { 1 };
        let size = [usize::from(area.width), usize::from(area.height) * per_cell];
        // A pixel is left at each side for the halo.
        let inner = Viewport::fitting(
            self.bounds,
            size.map(|size| size.max(3) as f64 - 2.0),
            2.0 / per_cell as f64,
        );
        let view = inner.widened(size.map(|size| size as f64));
        let mut raster = Raster::new(size, view, self.atlas.land(), &self.map.areas);
        raster.draw_borders(&self.map.areas, self.chosen.filter(|_| self.look.is_rich()));

        let classes: Vec<&Class> = self
            .map
            .areas
            .iter()
            .map(|area| self.key.class_of(area.status))
            .collect();
        for place in area.positions() {
            let (x, row) = (usize::from(place.x - area.x), usize::from(place.y - area.y));
            let (symbol, style) = if self.look.is_rich() {
                half_blocks([0, 1].map(|half| colour(raster.at(x, 2 * row + half), &classes)))
            } else {
                self.character(raster.at(x, row), &classes)
            };
            buffer[place].set_char(symbol).set_style(style);
        }
        for (position, place) in raster.label_places(per_cell).into_iter().enumerate() {
            if let Some((row, columns)) = place
                && let Some(label) = self.label(position, classes[position], columns.len())
            {
                let x = columns.start + (columns.len() - label.width()) / 2;
                buffer.set_span(
                    area.x + x as u16,
                    area.y + row as u16,
                    &label,
                    columns.len() as u16,
                );
            }
        }
        raster.crowded_out
    }

    fn character(&self, pixel: Pixel, classes: &[&Class]) -> (char, Style) {
        match pixel {
            Pixel::Area(position) if Some(position) == self.chosen => {
                let (symbol, style) = pattern(classes[position]);
                (symbol, style.patch(CHOSEN))
            }
            Pixel::Area(position) => pattern(classes[position]),
            Pixel::Land => ('·', FAINT),
            Pixel::Sea | Pixel::Border(_) | Pixel::Halo => (' ', PLAIN),
        }
    }

    /// The sign and the name of the area at `position`, as far as `room` allows.
    fn label(&self, position: usize, class: &Class, room: usize) -> Option<Span<'static>> {
        let name = self.map.areas[position].name;
        let for_name = room.saturating_sub(2);
        let name = (for_name >= text::width(name).min(SHORTEST_NAME))
            .then(|| text::keep_start(name, for_name));
        if !self.look.is_rich() {
            return name.map(|name| span(name, STRONG));
        }
        let words = match name {
            Some(name) => format!("{} {name}", class.sign),
            None if room >= 3 && self.map.areas.len() <= MOST_SIGNED => class.sign.into(),
            None => return None,
        };
        let AreaPaint { fill, ink, .. } = theme::area(class.shade);
        Some(span(words, Style::new().fg(ink).bg(fill)))
    }
}

fn colour(pixel: Pixel, classes: &[&Class]) -> Color {
    match pixel {
        Pixel::Sea => GROUND,
        Pixel::Border(position) => theme::area(classes[position].shade).edge,
        Pixel::Land => theme::area(Shade::Blank).fill,
        Pixel::Area(position) => theme::area(classes[position].shade).fill,
        Pixel::Halo => theme::HALO,
    }
}

fn half_blocks([upper, lower]: [Color; 2]) -> (char, Style) {
    let symbol = if upper == lower { ' ' } else { '▀' };
    (symbol, Style::new().fg(upper).bg(lower))
}

/// What fills an area of `class` in a plain terminal. The worse it is, the more ink it has.
fn pattern(class: &Class) -> (char, Style) {
    let symbol = match class.shade {
        Shade::Change(strength) => ['v', 'v', '-', '=', '+', '*', '#'][(strength + 3) as usize],
        Shade::Amount(amount) => [',', '-', '=', '+', '*', '#'][amount],
        Shade::Blank | Shade::Sign(_) => return ('?', FAINT),
    };
    (symbol, Style::new().fg(theme::area(class.shade).fill))
}

/// A sample of `class`, three columns wide.
pub fn swatch(class: &Class, look: Look) -> Span<'static> {
    if look.is_rich() {
        let AreaPaint { fill, ink, .. } = theme::area(class.shade);
        return span(format!(" {} ", class.sign), Style::new().fg(ink).bg(fill));
    }
    let (symbol, style) = pattern(class);
    span(symbol.to_string().repeat(3), style)
}
