//! Settings and inputs turned into results, and results compared over time. Every view draws from
//! here.

// What the user has chosen, and what all stages share.
pub mod capacity;
pub mod panics;
pub mod settings;

// The files, worked up as far as each can be on its own, and then together.
pub mod baselines;
pub mod bulletin;
pub mod cases;
pub mod delays;
pub mod fits;
pub mod hierarchy;
pub mod pairs;
pub mod preview;
pub mod serial;
pub mod snapshot;

// One region: today's line, and then everything about it.
pub mod nowcast;
pub mod outbreak;
pub mod positivity;
pub mod region_detail;
pub mod region_history;
pub mod scenarios;
pub mod status;
pub mod weekly_history;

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
pub mod situation_report;
pub mod status_tree;

// From one save to the next.
pub mod alerts;
pub mod changes;
pub mod event_log;

#[cfg(test)]
pub mod fixtures;
