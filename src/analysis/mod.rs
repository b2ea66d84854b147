//! Settings and inputs turned into results, and results compared over time. Every view draws from here.

pub mod alerts;
pub mod backtest;
pub mod capacity;
pub mod changes;
pub mod contain;
pub mod detail;
pub mod family;
pub mod inputs;
pub mod journal;
pub mod nowcast;
pub mod pairs;
pub mod past_weeks;
pub mod positivity;
pub mod preview;
pub mod ranking;
pub mod serial;
pub mod settings;
pub mod situation;
pub mod status;
pub mod tree;

#[cfg(test)]
pub mod testing;
