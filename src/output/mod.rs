//! Results as tables, CSV, JSON and the HTML report, and the wording that the dashboard shares with them.

pub mod axis;
pub mod chart;
pub mod events;
pub mod heat;
pub mod report;
pub mod rows;
pub mod saved_answers;
pub mod sheet;
pub mod tables;
pub mod words;
