//! Every region's cleaned series, as it stood on some date.

mod build;
mod common_dips;
mod companions;
mod corrections;
mod coverage;
mod dataset;
mod ledger;
mod lookup;
mod moment;
mod observed;
mod repairs;
mod residents;
mod sums;

pub use dataset::{Dataset, Line, Region};
pub use ledger::Flags;
