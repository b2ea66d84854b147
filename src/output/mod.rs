//! Results as tables, CSV, JSON and the HTML report, and the wording that the dashboard shares with
//! them.

#[cfg(feature = "cli")]
pub mod axis;
#[cfg(feature = "cli")]
pub mod chart;
#[cfg(feature = "cli")]
pub mod choropleth;
#[cfg(feature = "cli")]
pub mod events;
#[cfg(feature = "cli")]
pub mod heat;
pub mod printout;
#[cfg(feature = "cli")]
pub mod report;
#[cfg(feature = "cli")]
pub mod saved_config;
#[cfg(feature = "cli")]
pub mod tables;
pub mod words;
