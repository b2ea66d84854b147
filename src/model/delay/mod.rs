//! Reports that are still arriving: what share of each day's cases is in by now.
//!
//! A [`ReportingTriangle`] holds the counts as each edition had them. A [`ChainLadder`] learns from it how counts
//! grow with age, and from its own past errors how far to trust that. Without one, a
//! [`StatedDelay`] gives the shares. Any other delay is a [`DelayDistribution`].

mod bands;
mod distribution;
mod errors;
mod ladder;
mod left_truncation;
mod rates;
mod restatement;
mod stated;
mod triangle;

#[cfg(test)]
mod tests;

pub use bands::LONGEST_DELAY;
pub use distribution::DelayDistribution;
pub use ladder::ChainLadder;
pub use stated::{MEAN_ERROR, StatedDelay};
pub use triangle::ReportingTriangle;
