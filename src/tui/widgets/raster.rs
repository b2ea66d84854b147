//! A map's regions as pixels.

use crate::input::boundaries::{Outline, Viewport};
use crate::output::choropleth::Area;
use std::cmp::Ordering;
use std::ops::Range;

/// An area with fewer pixels has a border only where its parent has.
const FEWEST_TO_BORDER: usize = 14;

/// How many pixels from its place an area that covers none may be put.
const FURTHEST_SHIFT: isize = 2;

/// What a pixel shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pixel {
    Sea,
    /// A shape that is no region of this map.
    Land,
    /// The area at this position.
    Area(usize),
    /// Its border with another.
    Border(usize),
    /// The border of the chosen area.
    Halo,
}

/// A picture of areas.
pub struct Raster {
    width: usize,
    height: usize,
    pixels: Vec<Pixel>,
    /// Each area's pixels, before borders.
    sizes: Vec<usize>,
    /// How many areas in view found no room at all.
    pub crowded_out: usize,
}

impl Raster {
    /// The `areas` on the `land`. Where room is short, the first of them get it.
    pub fn new<'a>(
        [width, height]: [usize; 2],
        view: Viewport,
        land: impl Iterator<Item = &'a Outline>,
        areas: &[Area],
    ) -> Self {
        let mut raster = Self {
            width,
            height,
            pixels: vec![Pixel::Sea; width * height],
            sizes: vec![0; areas.len()],
            crowded_out: 0,
        };
        for outline in land {
            raster.fill(outline, view, Pixel::Land);
        }
        // An enclave may lie on a shape that has no hole for it.
        let mut outlines: Vec<(usize, &Outline)> = (0..)
            .zip(areas)
            .flat_map(|(position, area)| {
                area.outlines
                    .iter()
                    .map(move |outline| (position, *outline))
            })
            .collect();
        outlines.sort_by(|a, b| b.1.area.total_cmp(&a.1.area));
        for (position, outline) in outlines {
            raster.fill(outline, view, Pixel::Area(position));
        }
        for pixel in &raster.pixels {
            if let Pixel::Area(position) = pixel {
                raster.sizes[*position] += 1;
            }
        }
        for (position, area) in areas.iter().enumerate() {
            if raster.sizes[position] == 0 {
                raster.make_room(position, view.place(area.anchor));
            }
        }
        raster
    }

    /// Sets the pixels whose centres `outline` covers, one scan line at a time.
    fn fill(&mut self, outline: &Outline, view: Viewport, pixel: Pixel) {
        if !outline.bounds.meets(view.bounds()) {
            return;
        }
        let first_from = |place: f64, most: usize| ((place - 0.5).ceil() as usize).min(most);
        let mut crossings = Vec::new();
        for (from, to) in outline.edges() {
            let (a, b) = (view.place(from), view.place(to));
            for y in
                first_from(a[1].min(b[1]), self.height)..first_from(a[1].max(b[1]), self.height)
            {
                let x = a[0] + (y as f64 + 0.5 - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
                crossings.push(y * self.width + first_from(x, self.width));
            }
        }
        crossings.sort_unstable();
        for [start, end] in crossings.as_chunks().0 {
            self.pixels[*start..*end].fill(pixel);
        }
    }

    /// Gives an area the nearest pixel to its `place` that is not the last of another.
    fn make_room(&mut self, position: usize, place: [f64; 2]) {
        let [x, y] = place.map(|value| value.floor() as isize);
        let is_near = |value: isize, size: usize| (0..=size as isize).contains(&value);
        if !is_near(x, self.width) || !is_near(y, self.height) {
            return;
        }
        let shifts = -FURTHEST_SHIFT..=FURTHEST_SHIFT;
        let free = shifts
            .clone()
            .flat_map(|down| shifts.clone().map(move |right| (right, down)))
            .filter_map(|(right, down)| Some((right * right + down * down, self.index(x + right, y + down)?)))
            .filter(|(_, index)| !matches!(self.pixels[*index], Pixel::Area(other) if self.sizes[other] == 1));
        let Some((_, index)) = free.min() else {
            self.crowded_out += 1;
            return;
        };
        if let Pixel::Area(other) =
            std::mem::replace(&mut self.pixels[index], Pixel::Area(position))
        {
            self.sizes[other] -= 1;
        }
        self.sizes[position] = 1;
    }

    fn index(&self, x: isize, y: isize) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        (x < self.width && y < self.height).then(|| y * self.width + x)
    }

    /// The pixel in column `x` and row `y`.
    pub fn at(&self, x: usize, y: usize) -> Pixel {
        self.pixels[y * self.width + x]
    }

    /// Draws a border between each two areas, and a halo around the `chosen` one. No area loses more
    /// than half of its pixels.
    pub fn draw_borders(&mut self, areas: &[Area], chosen: Option<usize>) {
        let before = self.pixels.clone();
        let mut spare: Vec<usize> = self.sizes.iter().map(|size| size / 2).collect();
        let beside = |index: usize| {
            let (x, y) = ((index % self.width) as isize, (index / self.width) as isize);
            [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
                .map(|(x, y)| self.index(x, y).map(|index| before[index]))
        };
        let border_at = |index: usize| {
            let own = match before[index] {
                Pixel::Area(position) => Some(position),
                _ => None,
            };
            let others = beside(index).into_iter().filter_map(|pixel| match pixel? {
                Pixel::Area(other) if Some(other) != own => Some(other),
                _ => None,
            });
            if others.clone().any(|other| Some(other) == chosen) {
                return Some(Pixel::Halo);
            }
            let own = own.filter(|own| Some(*own) != chosen)?;
            let has_room = self.sizes[own] >= FEWEST_TO_BORDER;
            let is_ours = |other: usize| match areas[own].parent.cmp(&areas[other].parent) {
                Ordering::Equal => has_room && (self.sizes[other], other) < (self.sizes[own], own),
                order => order.is_lt(),
            };
            others
                .into_iter()
                .any(is_ours)
                .then_some(Pixel::Border(own))
        };
        let mut borders: Vec<(usize, Pixel)> = (0..before.len())
            .filter_map(|index| Some((index, border_at(index)?)))
            .collect();
        borders.sort_by_key(|(_, pixel)| *pixel != Pixel::Halo);
        for (index, pixel) in borders {
            if let Pixel::Area(position) = before[index] {
                let Some(left) = spare[position].checked_sub(1) else {
                    continue;
                };
                spare[position] = left;
            }
            self.pixels[index] = pixel;
        }
    }

    /// For each area, where a label fits best: the row and the columns of a run of cells that are
    /// wholly its own. A cell is `per_cell` pixels high.
    pub fn label_places(&self, per_cell: usize) -> Vec<Option<(usize, Range<usize>)>> {
        let mut runs = vec![Vec::new(); self.sizes.len()];
        // A label may reach over its own border.
        let unbordered = |x: usize, y: usize| match self.at(x, y) {
            Pixel::Border(position) if per_cell > 1 => Pixel::Area(position),
            pixel => pixel,
        };
        for row in 0..self.height / per_cell {
            let owner = |x: usize| {
                let top = unbordered(x, row * per_cell);
                (top == unbordered(x, (row + 1) * per_cell - 1)).then_some(top)
            };
            let owners: Vec<Option<Pixel>> = (0..self.width).map(owner).collect();
            let mut start = 0;
            for run in owners.chunk_by(PartialEq::eq) {
                if let Some(Pixel::Area(position)) = run[0] {
                    runs[position].push((row, start..start + run.len()));
                }
                start += run.len();
            }
        }
        let best = |runs: Vec<(usize, Range<usize>)>| {
            let cells: usize = runs.iter().map(|(_, columns)| columns.len()).sum();
            let middle = runs
                .iter()
                .map(|(row, columns)| row * columns.len())
                .sum::<usize>()
                .checked_div(cells)?;
            runs.into_iter()
                .max_by_key(|(row, columns)| columns.len() as isize - row.abs_diff(middle) as isize)
        };
        runs.into_iter().map(best).collect()
    }
}
