//! Tables whose cells are ready to read, as the dashboard and the report both show them.

mod ahead;
mod diseases;
mod outbreak;
mod past;
mod regions;
mod surveys;
mod table;

pub use ahead::{scenarios, surge, weeks};
pub use diseases::*;
pub use outbreak::{affected, deaths, events};
pub use past::{counts, methods, overall};
pub use regions::{common_flags, regions};
pub use surveys::{ages, exclusions, fits, groups, indices, sweep};
pub use table::Heading;
pub use table::{DisplayTable, split_at_point};
