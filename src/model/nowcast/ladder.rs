//! The chain ladder: the share that is in at each age, as the product of the steps that are still to come.

use super::bands;
use super::errors::{Errors, Miss, OLDEST_JUDGED, Progress};
use super::rates::{Memory, Movement, Rates};
use super::triangle::Triangle;
use crate::model::observation::Share;
use crate::model::series::Cadence;
use crate::stats::sample;
use std::ops::Range;

/// The shares of this many past editions are tried against what has come since.
const EDITIONS_TRIED: usize = 90;

/// A share this uncertain already says nothing.
const MOST_LOG_VARIANCE: f64 = 9.0;

/// A count may fall where withdrawals, and the arrivals that they cancel, are this share of its movement.
const NOTABLE_CHURN: f64 = 0.2;

/// The rate at the oldest age is taken to last for this share of that age again, as in a tail that falls with its cube.
const TAIL_LENGTH: f64 = 0.5;

/// What a triangle has taught.
#[derive(Debug, Clone)]
pub struct Ladder {
    /// The rates as each of the last editions knew them, oldest first.
    rates: Vec<Rates>,
    errors: Errors,
    /// The delay curve by which missed editions are filled in.
    filling: Vec<f64>,
    /// The share of each age in the latest edition.
    shares: Vec<Share>,
}

impl Ladder {
    /// Learns from `triangle`. A region leans on the ladder of the `whole` file, which has the same editions.
    pub fn learn(mut triangle: Triangle, whole: Option<&Self>) -> Self {
        let filling = whole.map_or_else(
            || triangle.shares_for_filling(),
            |whole| whole.filling.clone(),
        );
        triangle.fill_missed(&filling);
        let steps = Steps {
            bands: bands::up_to(triangle.oldest),
            triangle: &triangle,
        };
        let rates = steps.rates_by_edition(whole);

        let latest = triangle.editions() - 1;
        let past = (triangle.editions() - rates.len()..latest).zip(&rates);
        let tried = past.filter(|(edition, _)| triangle.seen[*edition] && *edition > 0);
        let misses: Vec<Vec<Miss>> = tried
            .map(|(edition, rates)| steps.misses(edition, rates))
            .collect();
        let prior = whole.map_or(Errors::UNTRIED, |whole| whole.errors);
        let errors = Errors::learn(&misses, triangle.cadence.days(), prior);

        let outlook = steps.outlook(&rates[rates.len() - 1]);
        let share = |(age, count): (usize, &f64)| {
            share(
                &errors,
                age,
                *count,
                outlook[steps.weekday_of(latest, age)][age],
            )
        };
        let shares = triangle.row(latest).iter().enumerate().map(share).collect();
        Self {
            rates,
            errors,
            filling,
            shares,
        }
    }

    /// The share that is in of each period of the latest edition, youngest first.
    pub fn shares(&self) -> &[Share] {
        &self.shares
    }
}

fn share(errors: &Errors, age: usize, count: f64, progress: Progress) -> Share {
    if progress.movement < 1e-6 {
        return Share::WHOLE;
    }
    let variance = errors.log_variance(age, progress).min(MOST_LOG_VARIANCE);
    // Arrivals and withdrawals that cancel on average still add noise.
    let churn = (progress.movement - (1.0 - progress.share).abs()).max(0.0);
    Share {
        expected: progress.share,
        own_error: ((1.0 - errors.correlation) * variance + churn / (count + 1.0)).sqrt(),
        common_error: (errors.correlation * variance).sqrt(),
        may_fall: progress.share > 1.0 || churn > NOTABLE_CHURN * progress.movement,
    }
}

/// The steps between a triangle's editions.
struct Steps<'a> {
    triangle: &'a Triangle,
    bands: Vec<Range<usize>>,
}

impl Steps<'_> {
    fn weekdays(&self) -> usize {
        if self.triangle.cadence == Cadence::Daily {
            7
        } else {
            1
        }
    }

    /// The weekday of the period that has this `age` in `edition`. Weekdays count from the first edition.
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
    fn rates_by_edition(&self, whole: Option<&Ladder>) -> Vec<Rates> {
        let editions = self.triangle.editions();
        let movements: Vec<Vec<Movement>> = (1..editions)
            .map(|edition| self.movements(edition))
            .collect();
        let mut memory = Memory::new(&self.bands, self.triangle.cadence.days(), &movements);
        let mut rates = Vec::new();
        for edition in 0..editions {
            if edition > 0 {
                memory.record(self.weekday_of(edition, 0), &movements[edition - 1]);
            }
            if edition + EDITIONS_TRIED >= editions {
                rates.push(Rates::learn(
                    &memory,
                    whole.map(|whole| &whole.rates[rates.len()]),
                ));
            }
        }
        rates
    }

    /// Where cases still arrive at the oldest age, they do not stop there.
    fn beyond_the_oldest(&self, rates: &Rates) -> Progress {
        let last = self.bands.len() - 1;
        let arrival = sample::mean(&rates.arrival(last)[..self.weekdays()]);
        let movement =
            (TAIL_LENGTH * self.triangle.oldest as f64 * (arrival - rates.withdrawal[last]))
                .clamp(0.0, 0.2);
        Progress {
            share: 1.0 - movement,
            movement,
        }
    }

    /// For a period of each weekday, the progress that it has before it at each age.
    fn outlook(&self, rates: &Rates) -> Vec<Vec<Progress>> {
        let mut outlook =
            vec![vec![self.beyond_the_oldest(rates); self.triangle.oldest + 1]; self.weekdays()];
        for (position, band) in self.bands.iter().enumerate().rev() {
            let arrival = rates.arrival(position);
            let kept = 1.0 - rates.withdrawal[position];
            for (weekday, by_age) in outlook.iter_mut().enumerate() {
                for age in band.clone().rev() {
                    let earlier = 1.0 - arrival[(weekday + age) % self.weekdays()];
                    by_age[age - 1] = Progress {
                        share: (by_age[age].share * earlier / kept).clamp(1e-6, 1e3),
                        movement: (1.0 - (1.0 - by_age[age].movement) * earlier * kept)
                            .min(1.0 - 1e-9),
                    };
                }
            }
        }
        outlook
    }

    /// What the `rates` of `edition` have missed by so far.
    fn misses(&self, edition: usize, rates: &Rates) -> Vec<Miss> {
        let outlook = self.outlook(rates);
        let editions_ago = self.triangle.editions() - 1 - edition;
        let miss = |(age, then): (usize, &f64)| {
            let by_age = &outlook[self.weekday_of(edition, age)];
            let (now, age_now) = self.triangle.latest(edition, age);
            Miss::new(
                age,
                editions_ago,
                [*then, now],
                by_age[age].until(by_age[age_now]),
                by_age[age],
            )
        };
        self.triangle
            .row(edition)
            .iter()
            .enumerate()
            .take(OLDEST_JUDGED + 1)
            .filter_map(miss)
            .collect()
    }
}
