//! A survey's responses: screening them, summing them, and resampling them.

use super::{HouseholdTotals, Severity};
use crate::model::{ModelError, require};
use crate::stats::random;
use crate::stats::sample::{Interval, Sorted};
use rand::RngExt;
use std::collections::BTreeMap;

const RESAMPLES: usize = 2000;

/// One household's answers. `None` is an answer that is missing or no whole number.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Response {
    /// The line of the file it came from.
    pub line: usize,
    /// The region or group it belongs to.
    pub group: Option<String>,
    /// The people who live there, primary cases included.
    pub size: Option<u64>,
    /// Primary cases.
    pub primary: Option<u64>,
    /// Secondary cases.
    pub secondary: Option<u64>,
    /// Secondary cases in each age band, where the household gave them.
    pub secondary_by_age: Vec<u64>,
    /// The people exposed in each age band, where the file has them.
    pub contacts_by_age: Vec<Option<u64>>,
}

/// Why a response is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exclusion {
    /// Its answers cannot all be true.
    Contradictory,
    /// Nobody else could have been infected.
    LivesAlone,
    /// The household had no primary case.
    NoPrimaryCase,
    /// An answer is missing, is no whole number, or is a code such as 99.
    Unreadable,
}

impl Exclusion {
    /// The words for it.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Contradictory => "answers contradict each other",
            Self::LivesAlone => "lives alone",
            Self::NoPrimaryCase => "no primary case",
            Self::Unreadable => "an answer is missing or not believable",
        }
    }
}

impl Response {
    fn screen(&self) -> Result<HouseholdTotals, Exclusion> {
        if self.primary == Some(0) {
            let has_secondary = self.secondary.is_some_and(|count| count > 0);
            return Err(if has_secondary {
                Exclusion::Contradictory
            } else {
                Exclusion::NoPrimaryCase
            });
        }
        let (Some(members), Some(primary), Some(secondary)) =
            (self.size, self.primary, self.secondary)
        else {
            return Err(Exclusion::Unreadable);
        };
        let ages_disagree = !self.secondary_by_age.is_empty()
            && self.secondary_by_age.iter().sum::<u64>() != secondary;
        let band_overflows = self
            .secondary_by_age
            .iter()
            .zip(&self.contacts_by_age)
            .any(|(ill, all)| all.is_some_and(|all| *ill > all));
        if primary + secondary > members || ages_disagree || band_overflows {
            Err(Exclusion::Contradictory)
        } else if members == 1 {
            Err(Exclusion::LivesAlone)
        } else {
            Ok(HouseholdTotals {
                primary,
                members,
                secondary,
            })
        }
    }
}

/// The uncertainty of the indices, from resampling whole households.
#[derive(Debug, Clone, PartialEq)]
pub struct Bootstrap {
    /// T, E, I, J and H with their intervals.
    pub intervals: [Interval; 5],
    /// The probability of each class, from none to severe.
    pub classes: [f64; 4],
}

impl Bootstrap {
    fn new(households: &[HouseholdTotals], totals: HouseholdTotals, seed: u64) -> Self {
        let mut rng = random::stream(seed, "households");
        // With no infections, or nobody spared, every resample is the same and would claim certainty.
        // The Beta(1, n) bound on an event never seen in n households stands in.
        let unanimous = totals.secondary == 0 || totals.secondary == totals.exposed();
        let mut resample = || {
            if unanimous {
                let unseen = 1.0 - rng.random::<f64>().powf(1.0 / households.len() as f64);
                return Some(totals.with_attack_rate(if totals.secondary == 0 {
                    unseen
                } else {
                    1.0 - unseen
                }));
            }
            sum((0..households.len()).map(|_| households[rng.random_range(0..households.len())]))
                .ok()
        };
        let mut draws: Vec<_> = (0..RESAMPLES)
            .filter_map(|_| resample())
            .map(|totals| totals.indices())
            .collect();
        draws.push(totals.indices());
        let intervals = std::array::from_fn(|i| {
            let value = totals.indices().values()[i];
            let found =
                Sorted::new(draws.iter().map(|draw| draw.values()[i])).interval_around(value);
            Interval {
                value,
                lower: found.lower.min(value),
                upper: found.upper.max(value),
            }
        });
        let share = |class| {
            draws.iter().filter(|draw| draw.severity() == class).count() as f64 / draws.len() as f64
        };
        Self {
            intervals,
            classes: Severity::ALL.map(share),
        }
    }
}

fn sum(households: impl Iterator<Item = HouseholdTotals>) -> Result<HouseholdTotals, ModelError> {
    let [primary, members, secondary] = households.fold([0; 3], |[p, m, s], h| {
        [p + h.primary, m + h.members, s + h.secondary]
    });
    HouseholdTotals::new(primary, members, secondary)
}

/// The results for a whole survey or one part of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    /// Its name; `All` for the whole survey.
    pub name: String,
    /// How many households it has; unknown when only totals were given.
    pub households: Option<usize>,
    /// Its sums.
    pub totals: HouseholdTotals,
    /// Its uncertainty; unknown without at least two households to resample.
    pub bootstrap: Option<Bootstrap>,
}

impl Group {
    fn new(name: &str, households: &[HouseholdTotals], seed: u64) -> Result<Self, ModelError> {
        let totals = sum(households.iter().copied())?;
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
    /// The percentage of its exposed people who were infected.
    pub fn attack_rate(&self) -> Option<f64> {
        self.contacts
            .filter(|contacts| *contacts > 0)
            .map(|contacts| 100.0 * self.cases as f64 / contacts as f64)
    }
}

/// Everything a survey shows.
#[derive(Debug, Clone, PartialEq)]
pub struct Survey {
    /// All usable households together.
    pub whole: Group,
    /// Each group in which somebody was exposed.
    pub groups: Vec<Group>,
    /// Secondary cases by age.
    pub ages: Vec<AgeBand>,
    /// The lines left out, by reason.
    pub excluded: BTreeMap<Exclusion, Vec<usize>>,
}

impl Survey {
    /// A survey known only by its totals.
    pub fn from_totals(totals: HouseholdTotals) -> Self {
        let whole = Group {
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
        let mut ages: Vec<AgeBand> = bands
            .iter()
            .map(|name| AgeBand {
                name: name.clone(),
                cases: 0,
                contacts: Some(0),
            })
            .collect();
        let (mut all, mut grouped, mut excluded) = (
            Vec::new(),
            BTreeMap::<_, Vec<_>>::new(),
            BTreeMap::<_, Vec<_>>::new(),
        );
        for response in responses {
            match response.screen() {
                Err(reason) => excluded.entry(reason).or_default().push(response.line),
                Ok(household) => {
                    all.push(household);
                    response
                        .group
                        .iter()
                        .for_each(|group| grouped.entry(group).or_default().push(household));
                    for (i, (band, cases)) in
                        ages.iter_mut().zip(&response.secondary_by_age).enumerate()
                    {
                        band.cases += cases;
                        band.contacts = band
                            .contacts
                            .zip(response.contacts_by_age.get(i).copied().flatten())
                            .map(|(a, b)| a + b);
                    }
                }
            }
        }
        require(!all.is_empty(), || {
            let reasons: Vec<String> = excluded
                .iter()
                .map(|(why, lines)| format!("{}: {}", why.reason(), lines.len()))
                .collect();
            format!(
                "none of the {} responses can be used ({})",
                responses.len(),
                reasons.join("; ")
            )
        })?;
        let groups = grouped
            .iter()
            .filter_map(|(name, households)| Group::new(name, households, seed).ok())
            .collect();
        Ok(Self {
            whole: Group::new("All", &all, seed)?,
            groups,
            ages,
            excluded,
        })
    }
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
        // All four contacts or none fall ill, so the standard error is that of 100 coins, not 400: 5 points.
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
