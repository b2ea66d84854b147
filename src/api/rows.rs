//! The rows that the commands print. Each field is the column of its name, which `docs/commands.md`
//! describes, and is `None` where that is empty. A row serialises as `--format json` writes it.

#![allow(missing_docs, reason = "the manual describes each column once")]

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

/// The words of a `flag` column: what casts doubt on a row's figures.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flags(Option<String>);

impl Flags {
    /// Each word.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|words| words.split(' '))
    }

    /// Whether `word` is among them.
    pub fn contains(&self, word: &str) -> bool {
        self.iter().any(|own| own == word)
    }
}

/// A row of `rtwatch status`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    pub region: String,
    pub date: Option<NaiveDate>,
    pub cases_7d: Option<f64>,
    pub change_7d: Option<f64>,
    pub r: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub p_above_1: Option<f64>,
    pub trend: String,
    pub doubling_days: Option<f64>,
    pub forecast_7d: Option<f64>,
    pub forecast_lower: Option<f64>,
    pub forecast_upper: Option<f64>,
    pub flag: Flags,
    pub nowcast_7d: Option<f64>,
    pub nowcast_lower: Option<f64>,
    pub nowcast_upper: Option<f64>,
    pub positive_percent: Option<f64>,
    pub residents: Option<f64>,
    pub cases_7d_per_100k: Option<f64>,
    pub usual_7d: Option<f64>,
    pub level: Option<String>,
    pub growth_percent: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disease: Option<String>,
}

/// A row of `rtwatch cases`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cases {
    pub region: String,
    pub date: NaiveDate,
    pub reported: Option<f64>,
    pub cases: Option<f64>,
    pub flag: Flags,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disease: Option<String>,
}

/// A row of `rtwatch rt`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rt {
    pub region: String,
    pub date: NaiveDate,
    pub method: String,
    pub window: Option<f64>,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub lower: Option<f64>,
    pub median: Option<f64>,
    pub upper: Option<f64>,
    pub p_above_1: Option<f64>,
    pub flag: Flags,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disease: Option<String>,
}

/// A row of `rtwatch nowcast`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Nowcast {
    pub region: String,
    pub date: NaiveDate,
    pub measure: String,
    pub reported: Option<f64>,
    pub mean: Option<f64>,
    pub lower: Option<f64>,
    pub median: Option<f64>,
    pub upper: Option<f64>,
    pub flag: Flags,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disease: Option<String>,
}

/// A row of `rtwatch forecast`, without the columns of scenarios.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    pub region: String,
    pub date: NaiveDate,
    pub measure: String,
    pub mean: Option<f64>,
    pub lower: Option<f64>,
    pub median: Option<f64>,
    pub upper: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disease: Option<String>,
}

/// A row of `rtwatch fit`, for the serial interval.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    pub distribution: String,
    pub n: Option<f64>,
    pub k: Option<f64>,
    pub minus2ll: Option<f64>,
    pub aic: Option<f64>,
    pub median: Option<f64>,
    pub median_lower: Option<f64>,
    pub median_upper: Option<f64>,
    pub p95: Option<f64>,
    pub p95_lower: Option<f64>,
    pub p95_upper: Option<f64>,
    pub delta_aic: Option<f64>,
    pub weight: Option<f64>,
    pub parameters: Option<String>,
    pub flag: Flags,
}
