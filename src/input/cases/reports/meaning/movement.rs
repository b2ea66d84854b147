//! Telling new cases from running totals by how the values move.

use crate::input::cases::reports::report::Report;
use crate::input::choice::Counts;
use crate::stats::{normal, sample};

/// The last values are compared with those this many reports before.
const LOOK_BACK: usize = 7;

/// A few hundred expected falls are proof enough, and a national file has a hundred thousand,
const ENOUGH_EXPECTED_FALLS: f64 = 400.0;
/// so they are added up only to that many, and this many more for each real fall.
const EXPECTED_PER_FALL: f64 = 8.0;

/// Beyond Poisson noise, new cases are taken to vary by this share of themselves.
const OVERDISPERSION: f64 = 0.03;

/// A fall by this share of the value is deep.
const DEEP_FALL: f64 = 0.1;

/// Running totals must have missed this many expected falls,
const EVIDENCE: f64 = 3.5;
/// or this many while the values grow by more than `FAST_GROWTH` times in `LOOK_BACK` reports,
/// since new cases then hardly fall either.
const EVIDENCE_IN_GROWTH: f64 = 12.0;
const FAST_GROWTH: f64 = 1.5;

/// How the values of all regions move from one report to the next.
#[derive(Debug, Default)]
pub struct StepStatistics {
    steps: usize,
    pub rises: usize,
    largest_rise: f64,
    /// Each fall, as a share of the value before it.
    pub falls: Vec<f64>,
    /// The falls that chance alone would have produced, were these new cases.
    pub expected_falls: f64,
    /// Rises that continue a curve too smoothly to have been counted.
    smooth_rises: usize,
    negatives: usize,
    /// The sum of all rises, and of all falls.
    climbed: f64,
    dropped: f64,
    /// The sum of each region's last value, and of its value `LOOK_BACK` reports before.
    last: f64,
    before_last: f64,
}

impl StepStatistics {
    pub fn new<'a>(regions: impl Iterator<Item = &'a [Report]>) -> Self {
        let mut movement = Self::default();
        for reports in regions {
            let counts = reports.iter().map(|report| report.count);
            let values: Vec<f64> = counts.filter(|count| !count.is_nan()).collect();
            movement.add_region(&values);
        }
        movement
    }

    fn add_region(&mut self, values: &[f64]) {
        self.negatives += values.iter().filter(|value| **value < 0.0).count();
        let earlier = values.len().saturating_sub(LOOK_BACK + 1);
        self.last += values.last().unwrap_or(&0.0);
        self.before_last += values.get(earlier).unwrap_or(&0.0);
        for at in 1..values.len() {
            self.add_step(values, at);
        }
    }

    /// Adds the step to the value `at` from the one before.
    fn add_step(&mut self, values: &[f64], at: usize) {
        let before = values[at - 1];
        let change = values[at] - before;
        self.steps += 1;
        self.largest_rise = self.largest_rise.max(change);
        self.rises += usize::from(change > 0.0);
        self.climbed += change.max(0.0);
        self.dropped -= change.min(0.0);
        if change < 0.0 {
            self.falls.push(-change / before.abs().max(1.0));
        }
        let enough = ENOUGH_EXPECTED_FALLS + EXPECTED_PER_FALL * self.falls.len() as f64;
        if before > 0.0 && self.expected_falls < enough {
            self.expected_falls += chance_of_fall(values, at);
        }
        self.smooth_rises += usize::from(is_smooth_rise(values, at));
    }

    /// Whether the values rose for a week without a fall, and stayed too few for any estimate. New
    /// cases as few as that would have stalled or fallen on some day.
    pub fn is_a_trickle(&self) -> bool {
        self.falls.is_empty() && self.rises >= 7 && self.last < crate::model::flags::MIN_CASES
    }

    /// Whether the values rose by the same step every time, from far above it. As running totals
    /// they would be a flat curve, which no counted cases are.
    pub fn is_a_straight_line(&self) -> bool {
        let is_even = self.falls.is_empty()
            && self.rises >= 4
            && self.steps == self.rises
            && self.climbed == self.largest_rise * self.rises as f64;
        is_even && self.last - self.climbed > 2.0 * self.largest_rise
    }

    /// What the values are, if they show it.
    pub fn verdict(&self) -> Option<Counts> {
        let falls = self.falls.len() as f64;
        let changes = (self.falls.len() + self.rises) as f64;
        let falls_deeply = sample::median(self.falls.iter().copied()) >= DEEP_FALL;
        let falls_often =
            (falls >= 2.0 && falls >= 0.2 * changes) || (falls_deeply && falls >= 0.1 * changes);
        // A small running total that is corrected now and then falls deeply too, but far less than
        // new cases would.
        let only_corrected =
            self.dropped < 0.25 * self.climbed && falls < 0.35 * self.expected_falls;
        let is_often_negative = self.negatives as f64 > 0.01 * changes;
        if (falls_often && !only_corrected) || is_often_negative {
            return Some(Counts::Daily);
        }

        let grows_fast = self.last > FAST_GROWTH * self.before_last;
        let evidence_needed = if grows_fast {
            EVIDENCE_IN_GROWTH
        } else {
            EVIDENCE
        };
        let has_evidence = self.rises >= 3 && self.expected_falls >= evidence_needed;
        let hardly_falls = falls <= 0.25 * self.expected_falls;
        let looks_counted = 3 * self.smooth_rises < 2 * self.rises;
        (has_evidence && hardly_falls && looks_counted).then_some(Counts::Cumulative)
    }
}

/// The chance that the value `at` would be below the one before, were these new cases.
fn chance_of_fall(values: &[f64], at: usize) -> f64 {
    let before = values[at - 1];
    let near = &values[at.saturating_sub(3)..(at + 3).min(values.len())];
    let pace = (near[near.len() - 1] - near[0]).max(0.0) / (near.len() - 1) as f64;
    let variance = before + (OVERDISPERSION * before).powi(2);
    let sd_of_change = (2.0 * variance).sqrt();
    normal::cdf(-(pace + 0.5) / sd_of_change)
}

/// Whether the value `at` rises along the curve of the three before it.
fn is_smooth_rise(values: &[f64], at: usize) -> bool {
    let [.., first, second, before, now] = values[..=at] else {
        return false;
    };
    let change = now - before;
    let third_difference = now - 3.0 * before + 3.0 * second - first;
    change >= 4.0 && third_difference.abs() <= (0.02 * change).max(2.0)
}
