//! A survey's responses, summed for the whole, by group and by age, with a bootstrap of whole
//! households.

use super::indices::{HouseholdIndices, HouseholdTotals, Severity};
use super::response::{Exclusion, Response};
use crate::model::{ModelError, require};
use crate::stats::random::{self, Stream};
use crate::stats::sample::{Interval, Sorted};
use rand::RngExt;
use std::collections::BTreeMap;

/// The results for a whole survey or one part of it.
#[derive(Debug, Clone, PartialEq)]
pub struct HouseholdGroup {
    /// Its name; `All` for the whole survey.
    pub name: String,
    /// How many households it has; unknown when only totals were given.
    pub households: Option<usize>,
    /// Its sums.
    pub totals: HouseholdTotals,
    /// Its uncertainty; unknown without at least two households to resample.
    pub bootstrap: Option<Bootstrap>,
}

impl HouseholdGroup {
    fn new(name: &str, households: &[HouseholdTotals], seed: u64) -> Result<Self, ModelError> {
        let totals = HouseholdTotals::sum(households.iter().copied())?;
        let bootstrap = (households.len() > 1).then(|| Bootstrap::new(households, totals, seed));
        Ok(Self {
            name: name.into(),
            households: Some(households.len()),
            totals,
            bootstrap,
        })
    }
}

/// Secondary cases in one age band.
#[derive(Debug, Clone, PartialEq)]
pub struct AgeBand {
    /// The band, in the file's words.
    pub name: String,
    /// Its secondary cases.
    pub cases: u64,
    /// Its exposed people, if every household gave them.
    pub contacts: Option<u64>,
}

impl AgeBand {
    fn empty(name: &str) -> Self {
        Self {
            name: name.into(),
            cases: 0,
            contacts: Some(0),
        }
    }

    /// Adds one household's `cases` and `contacts` in this band.
    fn add(&mut self, cases: u64, contacts: Option<u64>) {
        self.cases += cases;
        self.contacts = match (self.contacts, contacts) {
            (Some(so_far), Some(more)) => Some(so_far + more),
            _ => None,
        };
    }

    /// The percentage of its exposed people who were infected.
    pub fn attack_rate(&self) -> Option<f64> {
        let contacts = self.contacts?;
        (contacts > 0).then(|| 100.0 * self.cases as f64 / contacts as f64)
    }
}

/// Everything a survey shows.
#[derive(Debug, Clone, PartialEq)]
pub struct Survey {
    /// All usable households together.
    pub whole: HouseholdGroup,
    /// Each group in which somebody was exposed.
    pub groups: Vec<HouseholdGroup>,
    /// Secondary cases by age.
    pub ages: Vec<AgeBand>,
    /// The lines left out, by reason.
    pub excluded: BTreeMap<Exclusion, Vec<usize>>,
}

impl Survey {
    /// A survey known only by its totals.
    pub fn from_totals(totals: HouseholdTotals) -> Self {
        let whole = HouseholdGroup {
            name: "All".into(),
            households: None,
            totals,
            bootstrap: None,
        };
        Self {
            whole,
            groups: Vec::new(),
            ages: Vec::new(),
            excluded: BTreeMap::new(),
        }
    }

    /// Screens and sums `responses`, whose age bands are named `bands`.
    ///
    /// # Errors
    /// If no usable household has anyone exposed.
    pub fn new(responses: &[Response], bands: &[String], seed: u64) -> Result<Self, ModelError> {
        let mut ages: Vec<AgeBand> = bands.iter().map(|name| AgeBand::empty(name)).collect();
        let mut all = Vec::new();
        let mut grouped = BTreeMap::<_, Vec<_>>::new();
        let mut excluded = BTreeMap::<_, Vec<_>>::new();
        for response in responses {
            let household = match response.screen() {
                Ok(household) => household,
                Err(reason) => {
                    excluded.entry(reason).or_default().push(response.line);
                    continue;
                }
            };
            all.push(household);
            if let Some(group) = &response.group {
                grouped.entry(group).or_default().push(household);
            }
            let by_age = ages.iter_mut().zip(&response.secondary_by_age);
            for (position, (band, cases)) in by_age.enumerate() {
                band.add(*cases, response.contacts_in(position));
            }
        }
        require(!all.is_empty(), || none_usable(responses.len(), &excluded))?;
        let groups = grouped
            .iter()
            .filter_map(|(name, households)| HouseholdGroup::new(name, households, seed).ok())
            .collect();
        Ok(Self {
            whole: HouseholdGroup::new("All", &all, seed)?,
            groups,
            ages,
            excluded,
        })
    }
}

/// The message for a survey whose `count` responses were all `excluded`.
fn none_usable(count: usize, excluded: &BTreeMap<Exclusion, Vec<usize>>) -> String {
    let reasons: Vec<String> = excluded
        .iter()
        .map(|(why, lines)| format!("{}: {}", why.reason(), lines.len()))
        .collect();
    let reasons = reasons.join("; ");
    format!("none of the {count} responses can be used ({reasons})")
}

const RESAMPLES: usize = 2000;

/// The uncertainty of the indices, from resampling whole households.
#[derive(Debug, Clone, PartialEq)]
pub struct Bootstrap {
    /// T, E, I, J and H with their intervals.
    pub intervals: [Interval; 5],
    /// The probability of each class, from none to severe.
    pub classes: [f64; 4],
}

impl Bootstrap {
    /// Resamples `households`, which add up to `totals`.
    pub(super) fn new(households: &[HouseholdTotals], totals: HouseholdTotals, seed: u64) -> Self {
        let mut rng = random::stream(seed, "households");
        let mut draws: Vec<HouseholdIndices> = (0..RESAMPLES)
            .filter_map(|_| resample(households, totals, &mut rng))
            .map(|totals| totals.indices())
            .collect();
        let observed = totals.indices();
        draws.push(observed);
        let interval_of = |index: usize| {
            let value = observed.values()[index];
            let drawn = Sorted::new(draws.iter().map(|draw| draw.values()[index]));
            let found = drawn.interval_around(value);
            Interval {
                value,
                lower: found.lower.min(value),
                upper: found.upper.max(value),
            }
        };
        let chance_of = |class: Severity| {
            let in_class = draws.iter().filter(|draw| draw.severity() == class);
            in_class.count() as f64 / draws.len() as f64
        };
        Self {
            intervals: std::array::from_fn(interval_of),
            classes: Severity::ALL.map(chance_of),
        }
    }
}

/// The totals of one resample. `None` if nobody in it was exposed.
fn resample(
    households: &[HouseholdTotals],
    totals: HouseholdTotals,
    rng: &mut Stream,
) -> Option<HouseholdTotals> {
    let count = households.len();
    let none_infected = totals.secondary == 0;
    let all_infected = totals.secondary == totals.exposed();
    if none_infected || all_infected {
        // Every resample would be the same, and claim certainty. The Beta(1, n) bound on an event
        // never seen in n households stands in.
        let unseen = 1.0 - rng.random::<f64>().powf(1.0 / count as f64);
        let attack_rate = if none_infected { unseen } else { 1.0 - unseen };
        return Some(totals.with_attack_rate(attack_rate));
    }
    let drawn = (0..count).map(|_| households[rng.random_range(0..count)]);
    HouseholdTotals::sum(drawn).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn response(size: u64, primary: u64, secondary: u64) -> Response {
        Response {
            size: Some(size),
            primary: Some(primary),
            secondary: Some(secondary),
            ..Response::default()
        }
    }

    #[test]
    fn each_exclusion_has_its_reason() {
        assert_eq!(response(1, 1, 0).screen(), Err(Exclusion::LivesAlone));
        assert_eq!(response(3, 1, 3).screen(), Err(Exclusion::Contradictory));
        assert_eq!(response(4, 0, 0).screen(), Err(Exclusion::NoPrimaryCase));
        assert_eq!(
            Response {
                size: None,
                ..response(4, 1, 0)
            }
            .screen(),
            Err(Exclusion::Unreadable)
        );
        assert_eq!(
            Response {
                secondary_by_age: vec![1, 1],
                ..response(4, 1, 1)
            }
            .screen(),
            Err(Exclusion::Contradictory)
        );
    }

    #[test]
    fn resampling_households_respects_their_clustering() {
        // All four contacts or none fall ill, so the standard error is that of 100 coins, not 400:
        // 5 points.
        let responses: Vec<Response> = (0..100).map(|i| response(5, 1, 4 * (i % 2))).collect();
        let attack_rate = Survey::new(&responses, &[], 1)
            .unwrap()
            .whole
            .bootstrap
            .unwrap()
            .intervals[1];
        assert!(
            (attack_rate.upper - attack_rate.lower - 2.0 * 1.96 * 5.0).abs() < 1.5,
            "{attack_rate:?}"
        );
    }

    #[test]
    fn a_survey_without_infections_is_not_certain_of_it() {
        // The exact 97.5% upper bound for 0 of 20 is 16.8%.
        let attack_rate = Survey::new(&vec![response(6, 1, 0); 20], &[], 1)
            .unwrap()
            .whole
            .bootstrap
            .unwrap()
            .intervals[1];
        assert!(
            attack_rate.lower == 0.0 && (attack_rate.upper - 16.8).abs() < 2.0,
            "{attack_rate:?}"
        );
    }
}
