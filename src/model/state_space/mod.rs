//! The state-space model of one region, from which every figure is read.
//!
//! The logarithm of daily incidence follows a damped local linear trend (Harvey 1989). A report is
//! Poisson-lognormal around the incidence of its days, times their day-of-week effect and its
//! reporting fraction. What may have gone wrong with it is a further set of regimes, as in the
//! multi-process model of Harrison and Stevens (1976; West and Harrison 1997, chapter 12).
//!
//! | File | Job |
//! |---|---|
//! | `trend` | The state, and its transition from one day to another |
//! | `poisson` | A count's likelihood, as a quadratic in its log mean |
//! | `lanes` | Numbers in lock step |
//! | `row` | A Kalman filter for each level of process noise |
//! | `bank` | Such a row for each level of overdispersion |
//! | `day_of_week` | The day-of-week effect, and the weekdays without reports |
//! | `design` | What is known of each report before its count is seen |
//! | `completeness` | Scenarios for how much of the last counts is in |
//! | `regime` | The alternatives for each report, and their prior probabilities |
//! | `hypothesis` | One story of the reports so far |
//! | `branching` | A hypothesis meeting the next report |
//! | `branches` | Merging and pruning what comes of that |
//! | `filter`, `trace` | The pass forward, and what it leaves |
//! | `smoother` | The pass backward |
//! | `rise` | The error of the level's rise over its own past, which R needs |
//! | `final_count` | A report's count once all of it is in |
//! | `posterior` | What all of that found, read out, with the flags of the likeliest regimes |
//! | `fit` | The [`StateSpaceFit`] that is kept |

mod bank;
mod branches;
mod branching;
mod completeness;
mod day_of_week;
mod design;
mod filter;
mod final_count;
mod fit;
mod hypothesis;
mod lanes;
mod poisson;
mod posterior;
mod regime;
mod rise;
mod row;
mod smoother;
mod trace;
mod trend;

pub use design::arrival_pattern;
pub use final_count::PredictedCount;
pub use fit::{Component, Filtered, SmoothedPeriod, StateSpaceFit};
pub use posterior::fit_series;

#[cfg(test)]
mod tests;
