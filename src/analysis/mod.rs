//! Settings and inputs turned into results, and results compared over time. Every view draws from
//! here.

// What the user has chosen, and what all stages share.
pub mod capacity;
pub mod panics;
pub mod settings;

// The files, worked up as far as each can be on its own, and then together.
pub mod bulletin;
pub mod cases;
pub mod delays;
pub mod fits;
pub mod hierarchy;
pub mod inputs;
pub mod pairs;
pub mod preview;
pub mod serial;
pub mod usual;

// One region: today's line, and then everything about it.
pub mod ahead;
pub mod detail;
mod figures;
pub mod nowcast;
pub mod outbreak;
pub mod past;
pub mod past_weeks;
pub mod positivity;
pub mod status;

// How past answers on the same file would have done.
pub mod backtest;
pub mod nowcast_record;
pub mod track_record;

// All regions side by side.
#[cfg(feature = "cli")]
pub mod atlas;
pub mod discoveries;
pub mod disease_line;
pub mod ranking;
#[cfg(feature = "cli")]
pub mod situation;
pub mod tree;

// From one save to the next.
pub mod alerts;
pub mod changes;
pub mod journal;

#[cfg(test)]
pub mod testing;
