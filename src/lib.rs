//! The engine of rtwatch, a terminal dashboard for outbreak control rooms: R_t, nowcasts, forecasts
//! and household indices.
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
//! What is listed here keeps working in every later release. Everything else is reached through the
//! program's commands, whose CSV and JSON output is just as stable.

// Each module imports only from those before it.
mod text;

mod stats;

mod model;

mod input;

mod analysis;

mod output;

mod live;

mod tui;

mod cli;

#[cfg(feature = "maintenance")]
#[doc(hidden)]
pub mod maintenance;

pub use analysis::cases::read_cases;
pub use analysis::nowcast::{FinalCount, nowcast};
pub use chrono::NaiveDate;
pub use cli::run;
pub use input::InputError;
pub use input::cases::{Dataset, Region};
pub use model::ModelError;
pub use model::household::{HouseholdIndices, HouseholdTotals, Severity};
pub use model::outlook::forecast::forecast;
pub use model::outlook::{Fan, Simulation};
pub use model::rt::{Estimate, Method};
pub use model::serial::SerialInterval;
pub use model::series::Series;
pub use stats::sample::Spread;
