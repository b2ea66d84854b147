//! Results as tables, CSV, JSON and the HTML report, and the wording that the dashboard shares with
//! them.

pub mod axis;
pub mod chart;
pub mod choropleth;
pub mod events;
pub mod heat;
pub mod printout;
pub mod report;
pub mod saved_config;
pub mod tables;
pub mod words;
