//! The habits that the counts alone show, in the order in which they are looked for.

use super::{gaps, outliers, schedule};
use crate::model::observation::Observation;

/// `observations` with silences joined to the next report, and spikes and low last days passed
/// over.
pub fn interpret(mut observations: Vec<Observation>) -> Vec<Observation> {
    outliers::pass_over_low_tail(&mut observations);
    let mut observations = schedule::join_silences(observations);
    gaps::recognise_schedule(&mut observations);
    outliers::pass_over_spikes(&mut observations);
    observations
}
