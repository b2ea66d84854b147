//! Numbers that go through the same arithmetic side by side.
//!
//! Whatever takes an [`f32x8`] must be inlined into a `dispatch!`, or it is compiled without the
//! processor's wider registers. Nothing is fused or reordered, so every processor gives the same bits.
//!
//! A single row is a plain [`f32x4`], which every processor has, so it can be stored and used anywhere.

use fearless_simd::{f32x8, prelude::*};
use std::ops::{Add, Div, Mul, Sub};
use wide::f32x4;

/// One number, or several in lock step.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// `value` in as many lanes as this has.
    fn filled(self, value: f64) -> Self;
}

/// One row of four lanes, or several rows.
pub trait Lanes: Real {
    /// `row` in each of its rows.
    fn tiled(self, row: f32x4) -> Self;
    fn at_least(self, bound: f32) -> Self;
    fn at_most(self, bound: f32) -> Self;
    /// The same, with zero wherever `other` is below `bound`.
    fn unless_below(self, other: Self, bound: f32) -> Self;
}

impl Real for f64 {
    fn filled(self, value: f64) -> Self {
        value
    }
}

impl Real for f32x4 {
    fn filled(self, value: f64) -> Self {
        Self::splat(value as f32)
    }
}

impl Lanes for f32x4 {
    fn tiled(self, row: f32x4) -> Self {
        row
    }

    fn at_least(self, bound: f32) -> Self {
        self.fast_max(bound.into())
    }

    fn at_most(self, bound: f32) -> Self {
        self.fast_min(bound.into())
    }

    fn unless_below(self, other: Self, bound: f32) -> Self {
        other.simd_lt(Self::splat(bound)).select(Self::ZERO, self)
    }
}

impl<S: Simd> Real for f32x8<S> {
    #[inline(always)]
    fn filled(self, value: f64) -> Self {
        Self::splat(self.simd, value as f32)
    }
}

impl<S: Simd> Lanes for f32x8<S> {
    #[inline(always)]
    fn tiled(self, row: f32x4) -> Self {
        Self::block_splat(row.to_array().simd_into(self.simd))
    }

    #[inline(always)]
    fn at_least(self, bound: f32) -> Self {
        self.max(bound)
    }

    #[inline(always)]
    fn at_most(self, bound: f32) -> Self {
        self.min(bound)
    }

    #[inline(always)]
    fn unless_below(self, other: Self, bound: f32) -> Self {
        other.simd_lt(bound).select(self.filled(0.0), self)
    }
}

/// The sum of two `rows`, lane by lane.
#[inline(always)]
pub fn add_rows<S: Simd>(rows: f32x8<S>) -> f32x4 {
    let (first, second) = rows.split();
    f32x4::from_array((first + second).to_array())
}

/// The sum of each of two `rows`, in all of its lanes.
#[inline(always)]
pub fn row_sums<S: Simd>(rows: f32x8<S>) -> f32x8<S> {
    let halves = rows + rows.slide_within_blocks::<2>(rows);
    halves + halves.slide_within_blocks::<1>(halves)
}

/// The exponential of `x` from -32 to 32, as the 256th power of a Taylor polynomial. It is within a
/// part in ten thousand, which weights can bear, and takes a third of the time.
#[inline(always)]
pub fn exp<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let small = x * (1.0 / 256.0);
    let mut power =
        1.0 + small * (1.0 + small * (0.5 + small * (1.0 / 6.0 + small * (1.0 / 24.0))));
    for _ in 0..8 {
        power *= power;
    }
    power
}
