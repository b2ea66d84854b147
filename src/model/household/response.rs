//! One household's answers, and whether they can be used.

use super::indices::HouseholdTotals;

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
    /// The household's totals, or why it is left out.
    pub(super) fn screen(&self) -> Result<HouseholdTotals, Exclusion> {
        if self.primary == Some(0) {
            return match self.secondary {
                Some(1..) => Err(Exclusion::Contradictory),
                _ => Err(Exclusion::NoPrimaryCase),
            };
        }
        let members = self.size.ok_or(Exclusion::Unreadable)?;
        let primary = self.primary.ok_or(Exclusion::Unreadable)?;
        let secondary = self.secondary.ok_or(Exclusion::Unreadable)?;
        let ages_disagree = !self.secondary_by_age.is_empty()
            && self.secondary_by_age.iter().sum::<u64>() != secondary;
        if primary + secondary > members || ages_disagree || self.overflows_a_band() {
            return Err(Exclusion::Contradictory);
        }
        if members == 1 {
            return Err(Exclusion::LivesAlone);
        }
        Ok(HouseholdTotals {
            primary,
            members,
            secondary,
        })
    }

    /// The people exposed in the age band at `position`, if they were given.
    pub(super) fn contacts_in(&self, position: usize) -> Option<u64> {
        self.contacts_by_age.get(position).copied().flatten()
    }

    /// Whether some age band has more cases than people exposed.
    fn overflows_a_band(&self) -> bool {
        let mut bands = self.secondary_by_age.iter().zip(&self.contacts_by_age);
        bands.any(|(cases, contacts)| contacts.is_some_and(|contacts| *cases > contacts))
    }
}
