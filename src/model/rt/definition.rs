//! What each method's file provides.

use super::estimate::Estimate;
use crate::model::serial::SerialInterval;
use crate::model::series::Series;

/// One way to estimate R_t.
pub struct Definition {
    /// The name in flags and output.
    pub name: &'static str,
    /// The name for people.
    pub label: &'static str,
    /// Whether it averages over a window of days.
    pub windowed: bool,
    /// Gives an estimate for each day it can, in order, from a series, one serial interval and a
    /// window.
    pub estimate: fn(&Series, &SerialInterval, usize) -> Vec<Estimate>,
}
