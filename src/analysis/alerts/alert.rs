//! An alert, and what it can be about.

use crate::model::forecasting::capacity::Resource;
use chrono::NaiveDate;

/// What an alert is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A region turned to growing.
    Growing,
    /// A region's week is unusual.
    Unusual,
    /// A region's weekly cases passed the threshold.
    WeeklyCases,
    /// A resource is likely to run out.
    Capacity(Resource),
    /// The household class rose.
    HouseholdClass,
    /// The case file has not changed for too long.
    Silent,
    /// A file will not read.
    Unreadable,
}

impl Cause {
    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Growing => "growing",
            Self::Unusual => "unusual",
            Self::WeeklyCases => "weekly-cases",
            Self::Capacity(_) => "capacity",
            Self::HouseholdClass => "household-class",
            Self::Silent => "silent",
            Self::Unreadable => "unreadable",
        }
    }
}

/// Something that a person should look at.
#[derive(Debug, Clone, PartialEq)]
pub struct Alert {
    /// What it is about.
    pub cause: Cause,
    /// The disease, if the file names it.
    pub disease: Option<String>,
    /// The regions concerned, most worrying first.
    pub regions: Vec<String>,
    /// The latest date of their data.
    pub date: Option<NaiveDate>,
    /// What happened, in one line.
    pub message: String,
}

impl Alert {
    /// An alert about no region in particular.
    pub fn general(cause: Cause, message: String) -> Self {
        Self {
            cause,
            disease: None,
            regions: Vec::new(),
            date: None,
            message,
        }
    }
}
