//! The indices T, E, I, J and H, and the severity class.

use crate::model::{ModelError, require};

/// The three sums that a survey gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HouseholdTotals {
    pub(crate) primary: u64,
    pub(crate) members: u64,
    pub(crate) secondary: u64,
}

impl HouseholdTotals {
    /// The totals of primary cases (PC), household members with those cases included (TF), and
    /// secondary cases (SC).
    ///
    /// # Errors
    /// Unless PC is at least 1, TF is above PC, and SC is at most TF - PC.
    pub fn new(primary: u64, members: u64, secondary: u64) -> Result<Self, ModelError> {
        require(primary > 0, || {
            "there must be at least one primary case (PC)".into()
        })?;
        require(members > primary, || {
            format!(
                "nobody was exposed: household members (TF, {members}) must outnumber \
                 primary cases (PC, {primary})"
            )
        })?;
        let exposed = members - primary;
        require(secondary <= exposed, || {
            format!(
                "secondary cases (SC, {secondary}) cannot outnumber the people exposed \
                 (TF - PC, {exposed})"
            )
        })?;
        Ok(Self {
            primary,
            members,
            secondary,
        })
    }

    /// The totals of `households` together.
    pub(super) fn sum(households: impl Iterator<Item = Self>) -> Result<Self, ModelError> {
        let mut primary = 0;
        let mut members = 0;
        let mut secondary = 0;
        for household in households {
            primary += household.primary;
            members += household.members;
            secondary += household.secondary;
        }
        Self::new(primary, members, secondary)
    }

    /// The people exposed to a primary case (TP).
    pub fn exposed(&self) -> u64 {
        self.members - self.primary
    }

    /// The indices.
    pub fn indices(&self) -> HouseholdIndices {
        let primary = self.primary as f64;
        let members = self.members as f64;
        let secondary = self.secondary as f64;
        let exposed = self.exposed() as f64;
        let cases = primary + secondary;
        // The paper's formulas in reduced form, which also hold at SC = 0.
        HouseholdIndices {
            transmission: secondary / primary,
            efficacy: 100.0 * secondary / exposed,
            infectability: 100.0 * cases / members,
            j_index: 100.0 * secondary * members / (exposed * cases),
            h_index: 100.0 * secondary * secondary / (exposed * exposed),
        }
    }

    /// The same households with `share` of the exposed infected, to the nearest person.
    pub(crate) fn with_attack_rate(&self, share: f64) -> Self {
        let infected = (share * self.exposed() as f64).round() as u64;
        Self {
            secondary: infected.min(self.exposed()),
            ..*self
        }
    }

    /// The paper's sweep: each percentage of the exposed, and the totals were that many infected.
    pub(crate) fn sweep(&self) -> [(u8, Self); 9] {
        [1, 5, 10, 20, 35, 50, 75, 95, 100]
            .map(|percent| (percent, self.with_attack_rate(f64::from(percent) / 100.0)))
    }
}

/// How strongly a disease spreads within households.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct HouseholdIndices {
    /// T: secondary cases for each primary case.
    pub transmission: f64,
    /// E: the percentage of the exposed who were infected, which is the household secondary attack
    /// rate.
    pub efficacy: f64,
    /// I: the percentage of all members who were cases.
    pub infectability: f64,
    /// J: E as a percentage of I.
    pub j_index: f64,
    /// H: E squared, as a percentage. The paper's rule of thumb for the share of a population
    /// infected; no forecast.
    pub h_index: f64,
}

impl HouseholdIndices {
    /// The class: severe if H > 1 and J > 50, else moderate if H > 0.5, else mild if H > 0.1, else
    /// none.
    pub fn severity(&self) -> Severity {
        match self.h_index {
            h if h > 1.0 && self.j_index > 50.0 => Severity::Severe,
            h if h > 0.5 => Severity::Moderate,
            h if h > 0.1 => Severity::Mild,
            _ => Severity::None,
        }
    }

    /// Whether any row of the paper's class table holds. Its rows overlap and leave gaps.
    pub(crate) fn fits_published_row(&self) -> bool {
        let h = self.h_index;
        let j = self.j_index;
        (h < 0.1 && j < 15.0)
            || (h > 0.1 && j < 25.0)
            || (h > 0.5 && j < 50.0)
            || (h > 1.0 && j > 50.0)
    }

    /// T, E, I, J and H.
    pub(crate) fn values(&self) -> [f64; 5] {
        [
            self.transmission,
            self.efficacy,
            self.infectability,
            self.j_index,
            self.h_index,
        ]
    }
}

/// The paper's classes of epidemic intensity, in rising order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// H is at most 0.1.
    None,
    /// H is above 0.1.
    Mild,
    /// H is above 0.5.
    Moderate,
    /// H is above 1 and J above 50.
    Severe,
}

impl Severity {
    pub(crate) const ALL: [Self; 4] = [Self::None, Self::Mild, Self::Moderate, Self::Severe];

    /// The word for it, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Mild => "mild",
            Self::Moderate => "moderate",
            Self::Severe => "severe",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn the_class_never_falls_as_secondary_cases_rise(
            primary in 1..600_u64,
            exposed in 1..2000_u64,
        ) {
            let class = |secondary| {
                let totals = HouseholdTotals::new(primary, primary + exposed, secondary).unwrap();
                totals.indices().severity()
            };
            prop_assert!((0..=exposed).map(class).is_sorted());
            prop_assert_eq!((class(0), class(exposed)), (Severity::None, Severity::Severe));
        }
    }

    #[test]
    fn a_gap_in_the_published_table_is_noticed() {
        // H is 0.25 and J is 51: too high a J for "mild", too low an H for the rows above it.
        let indices = HouseholdTotals::new(5, 105, 5).unwrap().indices();
        assert_eq!(
            (indices.severity(), indices.fits_published_row()),
            (Severity::Mild, false)
        );
    }
}
