//! Reports that are still arriving: what share of each day's cases is in by now, and so how many
//! there will be.
//!
//! A [`Triangle`] holds the counts as each edition had them. A [`Ladder`] learns from it how counts
//! grow with age, and from its own past errors how far to trust that. Without one, a
//! [`StatedDelay`] gives the shares.

mod bands;
mod errors;
mod ladder;
mod rates;
mod stated;
mod total;
mod triangle;

#[cfg(test)]
mod tests;

pub use bands::LONGEST_DELAY;
pub use ladder::Ladder;
pub use stated::StatedDelay;
pub use total::Nowcast;
pub use triangle::Triangle;
