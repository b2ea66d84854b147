//! What is usual for a week, and how far a count lies above it.
//!
//! With two years of counts this is the improved Farrington method (Noufaily et al. 2013): a
//! log-linear trend and season, with past outbreaks discounted. With less it is the mean of some
//! recent weeks, as in EARS C2 (Hutwagner et al. 2003). Both are one regression.
//!
//! | File | Job |
//! |---|---|
//! | `counts` | The distribution of an ordinary count |
//! | `prior` | The regressors, and what sibling regions say of their coefficients |
//! | `baseline` | The regression |
//! | `excess` | The judgement of one week |

mod baseline;
mod counts;
mod excess;
mod prior;

#[cfg(test)]
mod tests;

pub use baseline::{Baseline, BaselineBasis};
pub use excess::{Excess, Level, usual_range};
pub use prior::Prior;
