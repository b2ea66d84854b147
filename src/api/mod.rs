//! The commands' figures for other programs: [`Options`] read the cases into an [`Analysis`], which
//! gives each command's [`rows`].

mod analysis;
mod observation;
mod options;
pub mod rows;

pub use analysis::Analysis;
pub use observation::Observation;
pub use options::Options;
