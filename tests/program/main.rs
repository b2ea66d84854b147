//! Tests of the real binary.

#![allow(
    clippy::unwrap_used,
    reason = "a failure in a helper should stop the test"
)]

#[path = "../support/saves.rs"]
mod saves;
#[path = "../support/situations.rs"]
mod situations;
#[path = "../support/terminal.rs"]
mod terminal;

mod alerts;
mod branching;
mod bulletins;
mod calendars;
mod commands;
mod config;
mod containers;
mod dashboard;
mod decoys;
mod delivery;
mod diseases;
mod docs;
mod downloads;
mod habits;
mod headless;
mod history;
mod hubs;
mod imports;
mod late;
mod layouts;
mod learning;
mod library;
mod limits;
mod outbreak;
mod properties;
mod rates;
mod readings;
mod reference;
mod repairs;
mod report_files;
mod restarts;
mod run;
mod surveys;
mod tables;
mod watching;
mod weighing;
