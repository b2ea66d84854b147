//! Tables whose cells are ready to read, as the dashboard and the report both show them.

mod estimates;
mod forecasts;
mod outbreak;
mod regions;
mod surveys;
mod table;

pub use estimates::{counts, methods, overall};
pub use forecasts::{scenarios, surge, weeks};
pub use outbreak::{affected, deaths, events};
pub use regions::{common_flags, regions, *};
pub use surveys::{ages, exclusions, fits, groups, indices, sweep};
pub use table::{DisplayTable, Heading, split_at_point};
