//! Drawing far regions closer, as an atlas's insets do, so that they leave room for the others.
//!
//! A sea is a band across the whole plane, east to west or north to south, that no shape touches.
//! Narrowing it moves shapes without changing them, and keeps their order on both axes.

use super::outline::{Bounds, Ring};
use std::ops::Range;

/// Seas are narrowed to this share of the longest stretch of land,
const WIDEST_SEA: f64 = 0.05;

/// if that leaves the whole map at most this share of its area.
const WORTH_NARROWING: f64 = 0.75;

/// Where seas were narrowed, along each axis.
#[derive(Debug, Default)]
pub struct NarrowedSeas([Vec<f64>; 2]);

impl NarrowedSeas {
    /// Narrows the seas between `rings`, if that is worth it.
    pub fn between(rings: &mut [&mut Ring]) -> Self {
        let bounds_of = |ring: &&mut Ring| Bounds::around(ring.iter().copied());
        let bounds: Vec<Bounds> = rings.iter().filter_map(bounds_of).collect();
        let land = [0, 1].map(|axis| stretches_of_land(&bounds, axis));
        let lengths = land.iter().flatten().map(|land| land.end - land.start);
        let widest = WIDEST_SEA * lengths.fold(0.0, f64::max);
        let axes = land.map(|land| Axis::new(land, widest));
        let share_left: f64 = axes.iter().map(Axis::share_left).product();
        if share_left > WORTH_NARROWING {
            return Self::default();
        }
        for point in rings.iter_mut().flat_map(|ring| ring.iter_mut()) {
            *point = [0, 1].map(|axis| axes[axis].moved(point[axis]));
        }
        Self(axes.map(|axis| axis.narrowed))
    }

    /// Whether any lies within `bounds`.
    pub fn cross(&self, bounds: Bounds) -> bool {
        let is_within = |axis: usize, sea| (bounds.min[axis]..bounds.max[axis]).contains(sea);
        (0..2).any(|axis| self.0[axis].iter().any(|sea| is_within(axis, sea)))
    }
}

/// What `bounds` cover of one `axis`, in order.
fn stretches_of_land(bounds: &[Bounds], axis: usize) -> Vec<Range<f64>> {
    let extent = |bounds: &Bounds| bounds.min[axis]..bounds.max[axis];
    let mut land: Vec<Range<f64>> = bounds.iter().map(extent).collect();
    land.sort_by(|a, b| a.start.total_cmp(&b.start));
    land.dedup_by(|next, kept| {
        let joins = next.start <= kept.end;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    land
}

/// One axis, with its seas narrowed.
struct Axis {
    land: Vec<Range<f64>>,
    /// How far each stretch of that moves back.
    shifts: Vec<f64>,
    /// The middle of each sea that is narrowed, after the move.
    narrowed: Vec<f64>,
}

impl Axis {
    fn new(land: Vec<Range<f64>>, widest_sea: f64) -> Self {
        let mut shift = 0.0;
        let mut shifts = vec![shift];
        let mut narrowed = Vec::new();
        for [before, after] in land.array_windows() {
            let excess = after.start - before.end - widest_sea;
            if excess > 0.0 {
                narrowed.push(before.end - shift + widest_sea / 2.0);
                shift += excess;
            }
            shifts.push(shift);
        }
        Self {
            land,
            shifts,
            narrowed,
        }
    }

    /// Where a `coordinate` on land comes to lie.
    fn moved(&self, coordinate: f64) -> f64 {
        let stretch = self.land.partition_point(|land| land.end < coordinate);
        coordinate - self.shifts[stretch]
    }

    /// The share of its length that is left.
    fn share_left(&self) -> f64 {
        match &self.land[..] {
            [first, .., last] => (self.moved(last.end) - first.start) / (last.end - first.start),
            _ => 1.0,
        }
    }
}
