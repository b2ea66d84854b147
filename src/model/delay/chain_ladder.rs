//! The chain ladder: the share that is in at each age, as the product of the steps that are still
//! to come.

use super::errors::{ExpectedDevelopment, FractionErrors, FractionResidual, OLDEST_JUDGED};
use super::hazards::{DiscountedMovements, Movement, ReverseHazards};
use super::triangle::ReportingTriangle;
use super::{bands, left_truncation, restatement};
use crate::model::observation::ReportingFraction;
use crate::model::series::Cadence;
use crate::stats::sample;
use std::ops::Range;

/// The shares of this many past editions are tried against what has come since.
const EDITIONS_TRIED: usize = 90;

/// A share this uncertain already says nothing.
const MOST_LOG_VARIANCE: f64 = 9.0;

/// Neighbouring shares have at most this much of that variance in common. Larger errors are those
/// of tiny shares, which scatter.
const MOST_COMMON_VARIANCE: f64 = 0.3;

/// A count may fall where withdrawals, and the arrivals that they cancel, are this share of its
/// movement.
const NOTABLE_CHURN: f64 = 0.2;

/// The rate at the oldest age is taken to last for this share of that age again, as in a tail that
/// falls with its cube.
const TAIL_LENGTH: f64 = 0.5;

/// At most this share of the cases is taken to come after the oldest age.
const MOST_IN_TAIL: f64 = 0.2;

/// The bounds that keep a share above zero and finite, and its movement short of all the cases.
const LEAST_SHARE: f64 = 1e-6;
const MOST_SHARE: f64 = 1e3;
const MOST_MOVEMENT: f64 = 1.0 - 1e-9;

/// A fitted chain ladder (Mack 1993): the reporting fraction at each age.
#[derive(Debug, Clone)]
pub struct ChainLadder {
    /// The rates as each of the last editions knew them, oldest first.
    rates: Vec<ReverseHazards>,
    errors: FractionErrors,
    /// The delay curve by which missed editions are filled in.
    filling: Vec<f64>,
    /// The share of each age in the latest edition.
    shares: Vec<ReportingFraction>,
    /// The age from which periods lack the cases that were reported before the file begins.
    pub truncated_from: Option<usize>,
}

impl ChainLadder {
    /// Learns from `triangle`. A region leans on the ladder of the `whole` file, which has the same
    /// editions.
    pub fn learn(mut triangle: ReportingTriangle, whole: Option<&Self>) -> Self {
        let filling = match whole {
            Some(whole) => whole.filling.clone(),
            None => triangle.shares_for_filling(),
        };
        triangle.fill_missed(&filling);
        let mut truncated_from = None;
        if triangle.may_be_truncated {
            let in_first_edition = left_truncation::impute(&mut triangle);
            truncated_from = in_first_edition.map(|age| age + triangle.editions() - 1);
        }
        restatement::carry_back(&mut triangle);
        let steps = DevelopmentSteps {
            bands: bands::up_to(triangle.oldest),
            triangle: &triangle,
        };
        let rates = steps.rates_by_edition(whole);

        let misses = steps.misses_by_edition(&rates);
        let prior = whole.map_or(FractionErrors::UNTRIED, |whole| whole.errors);
        let errors = FractionErrors::learn(&misses, triangle.cadence.days(), prior);

        let shares = steps.latest_shares(&rates[rates.len() - 1], &errors);
        Self {
            rates,
            errors,
            filling,
            shares,
            truncated_from,
        }
    }

    /// The share that is in of each period of the latest edition, youngest first.
    pub fn shares(&self) -> &[ReportingFraction] {
        &self.shares
    }
}

fn share(
    errors: &FractionErrors,
    age: usize,
    count: f64,
    progress: ExpectedDevelopment,
) -> ReportingFraction {
    if progress.movement < 1e-6 {
        return ReportingFraction::WHOLE;
    }
    let variance = errors.log_variance(age, progress).min(MOST_LOG_VARIANCE);
    // Arrivals and withdrawals that cancel on average still add noise.
    let churn = (progress.movement - (1.0 - progress.share).abs()).max(0.0);
    let lasting = errors.correlation * variance;
    let common_variance = lasting / (1.0 + lasting / MOST_COMMON_VARIANCE);
    let own_variance = variance - common_variance + churn / (count + 1.0);
    ReportingFraction {
        expected: progress.share,
        own_error: own_variance.sqrt(),
        common_error: common_variance.sqrt(),
        may_fall: progress.share > 1.0 || churn > NOTABLE_CHURN * progress.movement,
    }
}

/// The development of the counts from each edition of a triangle to the next.
struct DevelopmentSteps<'a> {
    triangle: &'a ReportingTriangle,
    bands: Vec<Range<usize>>,
}

impl DevelopmentSteps<'_> {
    fn weekdays(&self) -> usize {
        match self.triangle.cadence {
            Cadence::Daily => 7,
            Cadence::Weekly => 1,
        }
    }

    /// The weekday of the period that has this `age` in `edition`. Weekdays count from the first
    /// edition.
    fn weekday_of(&self, edition: usize, age: usize) -> usize {
        (edition as isize - age as isize).rem_euclid(self.weekdays() as isize) as usize
    }

    /// How each band moved on the way to `edition`.
    fn movements(&self, edition: usize) -> Vec<Movement> {
        let before = self.triangle.row(edition - 1);
        let after = self.triangle.row(edition);
        let movement = |band: &Range<usize>| {
            Movement::between(&before[band.start - 1..], &after[band.clone()])
        };
        self.bands.iter().map(movement).collect()
    }

    /// The rates that each of the last editions would have learnt.
    fn rates_by_edition(&self, whole: Option<&ChainLadder>) -> Vec<ReverseHazards> {
        let editions = self.triangle.editions();
        let movements: Vec<Vec<Movement>> = (1..editions)
            .map(|edition| self.movements(edition))
            .collect();
        let mut memory =
            DiscountedMovements::new(&self.bands, self.triangle.cadence.days(), &movements);
        let mut rates = Vec::new();
        for edition in 0..editions {
            if edition > 0 {
                memory.record(self.weekday_of(edition, 0), &movements[edition - 1]);
            }
            if edition + EDITIONS_TRIED >= editions {
                let of_whole = whole.map(|whole| &whole.rates[rates.len()]);
                rates.push(ReverseHazards::learn(&memory, of_whole));
            }
        }
        rates
    }

    /// Where cases still arrive at the oldest age, they do not stop there.
    fn beyond_the_oldest(&self, rates: &ReverseHazards) -> ExpectedDevelopment {
        let last = self.bands.len() - 1;
        let arrival = sample::mean(&rates.arrival(last)[..self.weekdays()]);
        let net_arrival = arrival - rates.withdrawal[last];
        let tail_periods = TAIL_LENGTH * self.triangle.oldest as f64;
        let movement = (tail_periods * net_arrival).clamp(0.0, MOST_IN_TAIL);
        ExpectedDevelopment {
            share: 1.0 - movement,
            movement,
        }
    }

    /// For a period of each weekday, the progress that it has before it at each age.
    fn outlook(&self, rates: &ReverseHazards) -> Vec<Vec<ExpectedDevelopment>> {
        let by_age = vec![self.beyond_the_oldest(rates); self.triangle.oldest + 1];
        let mut outlook = vec![by_age; self.weekdays()];
        for (position, band) in self.bands.iter().enumerate().rev() {
            let arrival = rates.arrival(position);
            let kept = 1.0 - rates.withdrawal[position];
            for (weekday, by_age) in outlook.iter_mut().enumerate() {
                for age in band.clone().rev() {
                    let earlier = 1.0 - arrival[(weekday + age) % self.weekdays()];
                    let later = by_age[age];
                    let share = later.share * earlier / kept;
                    let movement = 1.0 - (1.0 - later.movement) * earlier * kept;
                    by_age[age - 1] = ExpectedDevelopment {
                        share: share.clamp(LEAST_SHARE, MOST_SHARE),
                        movement: movement.min(MOST_MOVEMENT),
                    };
                }
            }
        }
        outlook
    }

    /// The share of each age in the latest edition, whose `rates` these are.
    fn latest_shares(
        &self,
        rates: &ReverseHazards,
        errors: &FractionErrors,
    ) -> Vec<ReportingFraction> {
        let latest = self.triangle.editions() - 1;
        let outlook = self.outlook(rates);
        let share_at = |(age, count): (usize, &f64)| {
            let progress = outlook[self.weekday_of(latest, age)][age];
            share(errors, age, *count, progress)
        };
        let counts = self.triangle.row(latest);
        counts.iter().enumerate().map(share_at).collect()
    }

    /// What each past edition that was seen has missed by, given the `rates` of the last editions.
    fn misses_by_edition(&self, rates: &[ReverseHazards]) -> Vec<Vec<FractionResidual>> {
        let editions = self.triangle.editions();
        let past = editions - rates.len()..editions - 1;
        let mut misses = Vec::new();
        for (edition, rates) in past.zip(rates) {
            if edition > 0 && self.triangle.seen[edition] {
                misses.push(self.misses(edition, rates));
            }
        }
        misses
    }

    /// What the `rates` of `edition` have missed by so far.
    fn misses(&self, edition: usize, rates: &ReverseHazards) -> Vec<FractionResidual> {
        let outlook = self.outlook(rates);
        let editions_ago = self.triangle.editions() - 1 - edition;
        let miss = |(age, then): (usize, &f64)| {
            let by_age = &outlook[self.weekday_of(edition, age)];
            let (now, age_now) = self.triangle.latest(edition, age);
            let whole = by_age[age];
            let by_now = whole.until(by_age[age_now]);
            FractionResidual::new(age, editions_ago, [*then, now], by_now, whole)
        };
        let judged = self.triangle.row(edition).iter().take(OLDEST_JUDGED + 1);
        judged.enumerate().filter_map(miss).collect()
    }
}
