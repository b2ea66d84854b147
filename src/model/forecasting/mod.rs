//! The days ahead: what is likely, what would happen if R stayed put, and what either asks of
//! hospitals.

pub mod capacity;
pub mod forecast;
pub mod occupancy;
mod paths;
pub mod projection;
mod resource;
mod scenario;
pub mod score;

pub use paths::{Fan, Paths, Simulation};
pub use scenario::{Scenario, ScenarioOutcome, is_vague};
