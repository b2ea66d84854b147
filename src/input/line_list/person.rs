//! The people of a line list, without their ids.

use super::attributes::{Age, CaseOutcome, Sex};
use crate::input::Notes;
use chrono::NaiveDate;

/// A dated step in the course of a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Milestone {
    Exposure,
    Onset,
    Report,
    Admission,
    Death,
}

impl Milestone {
    pub const ALL: [Self; 5] = [
        Self::Exposure,
        Self::Onset,
        Self::Report,
        Self::Admission,
        Self::Death,
    ];

    /// Its word, for people and in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exposure => "exposure",
            Self::Onset => "onset",
            Self::Report => "report",
            Self::Admission => "admission",
            Self::Death => "death",
        }
    }
}

/// Who infected a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Infector {
    /// The file names nobody.
    #[default]
    Unnamed,
    /// The person at this position.
    Person(u32),
    /// An id that no case has, or that several have.
    UnknownId,
    RepeatedId,
    Several,
    /// The person themselves.
    Own,
    /// Someone who names this person in turn.
    Mutual,
}

/// One row of a line list.
#[derive(Debug, Clone, Copy, Default)]
pub struct Person {
    /// The position of their region among those that the file names.
    pub region: u32,
    /// How many cases the row stands for.
    pub cases: f32,
    /// The day on which the epidemic curve has them.
    pub date: Option<NaiveDate>,
    /// The day from which the file has them.
    pub known: NaiveDate,
    pub(super) milestones: [Option<NaiveDate>; Milestone::ALL.len()],
    pub outcome: CaseOutcome,
    pub age: Option<Age>,
    pub sex: Option<Sex>,
    pub infector: Infector,
}

impl Person {
    /// The date of `milestone`, if the file has it.
    pub fn on(&self, milestone: Milestone) -> Option<NaiveDate> {
        self.milestones[milestone as usize]
    }

    /// How many of its cases died.
    pub fn deaths(&self) -> f64 {
        match self.outcome {
            CaseOutcome::Died(deaths) => deaths.into(),
            CaseOutcome::Unknown | CaseOutcome::Alive => 0.0,
        }
    }
}

/// The people of a line list.
#[derive(Debug, Default)]
pub struct LineList {
    pub persons: Vec<Person>,
    /// What their dates on the epidemic curve are, unless those are whole weeks.
    pub dated_by: Option<Milestone>,
    /// The last day on which the file could have recorded anything.
    pub last_day: NaiveDate,
    /// Whether it tells of anyone's outcome; of anyone's age or sex; of the date of anyone's exposure.
    pub has_outcomes: bool,
    pub has_traits: bool,
    pub has_exposures: bool,
    /// Whether it names infectors, and the links to infectees who are not in it.
    pub has_links: bool,
    pub stray_links: usize,
    /// How its links were joined.
    pub link_notes: Notes,
}

impl LineList {
    /// The people whom it had by `today`.
    pub fn known_by(&self, today: NaiveDate) -> impl Iterator<Item = &Person> {
        self.persons
            .iter()
            .filter(move |person| person.known <= today)
    }
}
