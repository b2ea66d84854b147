//! Reports that are still arriving: what share of each day's cases is in by now.
//!
//! A [`ReportingTriangle`] holds the counts as each edition had them. A [`ChainLadder`] learns from it how counts
//! grow with age, and from its own past errors how far to trust that. Without one, a
//! [`StatedDelay`] gives the shares. Any other delay is a [`DelayDistribution`].

mod bands;
mod chain_ladder;
mod distribution;
mod errors;
mod hazards;
mod left_truncation;
mod restatement;
mod stated;
mod triangle;

#[cfg(test)]
mod tests;

pub use bands::LONGEST_DELAY;
pub use chain_ladder::ChainLadder;
pub use distribution::DelayDistribution;
pub use stated::{MEAN_ERROR, StatedDelay};
pub use triangle::ReportingTriangle;
