//! The engine of rtwatch, a terminal dashboard for outbreak control rooms: R_t, nowcasts, forecasts
//! and household indices.
//!
//! [`Options`] read a file, or take [`Observation`]s, and give an [`Analysis`]. That has the very [`rows`]
//! that the commands print, with their flags, and serde can write them.
//!
//! ```
//! use rtwatch::{Method, Options};
//!
//! let analysis = Options::new().disease("covid-19")?.open("sample-data/state.csv")?;
//! for row in analysis.status()? {
//!     println!("{}: {}, R_t {:?} {:?}", row.region, row.trend, row.r, row.flag);
//! }
//! let history = analysis.rt("Hilltown", Method::ADAPTIVE, 7)?;
//! println!("{}", serde_json::to_string(&history.last())?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The methods also work on one series alone. Its neighbours then have no say, so a small region's
//! figures can differ from the commands'.
//!
//! ```
//! use rtwatch::{Method, SerialInterval, Simulation};
//!
//! let data = rtwatch::read_cases("sample-data/district.csv")?;
//! let series = data.regions()[0].series().expect("the sample has one usable region");
//! let interval = SerialInterval::from_mean_sd(6.23, 3.49)?;
//!
//! let estimates = Method::ADAPTIVE.estimate(series, &interval, 7);
//! let today = estimates.last().expect("the adaptive method gives every day an estimate");
//! println!("R_t on {} is {:.2} ({:.2}-{:.2})", today.date, today.mean, today.lower, today.upper);
//! assert!(!today.is_doubtful());
//!
//! let fan = rtwatch::forecast(series, &interval, Simulation::default());
//! println!("Likely cases in the next 30 days: {:.0}", fan.total().median);
//! assert_eq!(fan.daily.len(), 30);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` is the dashboard and the command line. A program that only embeds the
//! engine turns it off with `default-features = false`.
//!
//! What is listed here keeps working in every later release. Everything else is reached through the
//! program's commands, whose CSV and JSON output is just as stable.

#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "much of each layer serves only the program"
    )
)]

// Each module imports only from those before it.
mod text;

mod stats;

mod model;

mod input;

mod analysis;

mod output;

mod api;

#[cfg(feature = "cli")]
mod live;

#[cfg(feature = "cli")]
mod tui;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "maintenance")]
#[doc(hidden)]
pub mod maintenance;

pub use analysis::cases::read_cases;
pub use analysis::nowcast::{FinalCount, nowcast};
pub use api::{Analysis, Observation, Options, rows};
pub use chrono::NaiveDate;
#[cfg(feature = "cli")]
pub use cli::run;
pub use input::InputError;
pub use input::cases::{Dataset, Region};
pub use model::ModelError;
pub use model::forecasting::forecast::forecast;
pub use model::forecasting::{Fan, Simulation};
pub use model::household::{HouseholdIndices, HouseholdTotals, Severity};
pub use model::rt::{Estimate, Method};
pub use model::serial::SerialInterval;
pub use model::series::Series;
pub use stats::sample::Spread;
