//! Alerts. Each fires when its condition starts, and not again until the condition has clearly
//! ended.

use super::settings::AlertRules;
use super::status::{Figures, Status};
use crate::model::household::{Group, Severity};
use crate::model::outlook::capacity::{Resource, Shortfall};
use crate::model::rt::Trend;
use crate::text::{counted, grouped, listed};
use chrono::NaiveDate;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// More alerts of one kind than this, at one time, become one.
const MOST_AT_ONCE: usize = 5;

/// A condition has clearly ended below these: the chance of growth, the share of the threshold of
/// weekly cases, the chance of running out, and the chance of a household class or a worse one.
const GROWTH_ENDED: f64 = 0.4;
const CASES_ENDED: f64 = 0.8;
const SHORTAGE_ENDED: f64 = 0.2;
const CLASS_ENDED: f64 = 0.1;

/// The conditions that are remembered for each region, and in all for regions that have left the
/// file.
const MOST_CAUSES: usize = 8;
const MOST_ABSENT: usize = 10_000;

/// What an alert is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A region turned to growing.
    Growing,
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
            regions: Vec::new(),
            date: None,
            message,
        }
    }
}

/// Where a region stands against one condition. Between the two ends, nothing changes.
enum Standing {
    /// In these words, against any such limit of the user's.
    Met(String, Option<f64>),
    Near,
    Clear,
}

impl Standing {
    fn unmet(is_clear: bool) -> Self {
        if is_clear { Self::Clear } else { Self::Near }
    }
}

/// Remembers which conditions have fired.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Watchman {
    /// Each condition of each region, with the limit that it fired at. Under another limit, it
    /// fires anew.
    pub fired: BTreeMap<(Cause, String), Option<f64>>,
    /// The regions seen at the last review.
    pub known: BTreeSet<String>,
    /// The highest household class that has been announced, and has not clearly ended.
    pub class: Option<Severity>,
}

impl Watchman {
    /// The alerts that `statuses`, most worrying first, newly call for.
    pub fn review(&mut self, statuses: &[Arc<Status>], rules: &AlertRules) -> Vec<Alert> {
        let watched = || {
            statuses
                .iter()
                .filter(|status| !status.has_dropped_out && !status.is_echo)
        };
        let mut alerts = Vec::new();
        for cause in [Cause::Growing, Cause::WeeklyCases]
            .into_iter()
            .chain(Resource::ALL.map(Cause::Capacity))
        {
            let new: Vec<Alert> = watched()
                .filter_map(|status| self.review_one(cause, status, rules))
                .collect();
            alerts.extend(if new.len() > MOST_AT_ONCE {
                vec![merge(new, cause, rules)]
            } else {
                new
            });
        }
        self.known = statuses.iter().map(|status| status.name.clone()).collect();
        // A region that drops out of one edition is not announced again, unless names churn without
        // end.
        if self.fired.len() > MOST_CAUSES * self.known.len() + MOST_ABSENT {
            self.fired.retain(|(_, name), _| self.known.contains(name));
        }
        alerts
    }

    fn review_one(&mut self, cause: Cause, status: &Status, rules: &AlertRules) -> Option<Alert> {
        let figures = status.figures.as_ref().ok()?;
        let standing = match cause {
            Cause::Growing => growth(figures),
            Cause::WeeklyCases => weekly_cases(figures, rules.weekly_cases?),
            Cause::Capacity(resource) => capacity(
                resource,
                status
                    .shortfalls
                    .iter()
                    .find(|(own, _)| *own == resource)?
                    .1,
            ),
            Cause::HouseholdClass | Cause::Silent | Cause::Unreadable => return None,
        };
        let key = (cause, status.name.clone());
        let Standing::Met(words, limit) = standing else {
            if matches!(standing, Standing::Clear) {
                self.fired.remove(&key);
            }
            return None;
        };
        let is_new = self.fired.insert(key, limit) != Some(limit);
        // A region that was growing when first seen has not turned.
        let has_turned = cause != Cause::Growing || self.known.contains(&status.name);
        (is_new && has_turned).then(|| Alert {
            cause,
            regions: vec![status.name.clone()],
            date: Some(figures.date),
            message: format!("{}: {words}", status.name),
        })
    }

    /// The alert that a newly read survey calls for, if any.
    pub fn review_households(&mut self, whole: &Group) -> Option<Alert> {
        let indices = whole.totals.indices();
        let now = indices.severity();
        let before = self.class.unwrap_or(now);
        let chance_from = |class: Severity| {
            whole.bootstrap.as_ref().map_or(0.0, |bootstrap| {
                bootstrap.classes[class as usize..].iter().sum()
            })
        };
        self.class = Severity::ALL.into_iter().rfind(|class| {
            *class <= now || (*class <= before && chance_from(*class) >= CLASS_ENDED)
        });
        let message = format!(
            "Household spread rose from {} to {} (J {:.1}%, H {:.2}%)",
            before.name(),
            now.name(),
            indices.j_index,
            indices.h_index
        );
        (now > before).then(|| Alert::general(Cause::HouseholdClass, message))
    }
}

/// One alert in place of many `alerts` with the same `cause`.
fn merge(alerts: Vec<Alert>, cause: Cause, rules: &AlertRules) -> Alert {
    let what = match cause {
        Cause::Capacity(resource) => format!("are likely to run out of {}", resource.plural()),
        Cause::WeeklyCases => format!(
            "are above {} cases a week",
            grouped(rules.weekly_cases.unwrap_or(0.0))
        ),
        _ => "have turned to growing".into(),
    };
    let date = alerts.first().and_then(|alert| alert.date);
    let regions: Vec<String> = alerts.into_iter().flat_map(|alert| alert.regions).collect();
    let message = format!(
        "{} {what}: {}",
        counted(regions.len(), "region"),
        listed(&regions, 3)
    );
    Alert {
        cause,
        regions,
        date,
        message,
    }
}

fn growth(figures: &Figures) -> Standing {
    match figures.estimate {
        Some(r) if figures.trend == Trend::Growing => Standing::Met(
            format!(
                "turned to growing, R_t {:.2} ({:.2}-{:.2})",
                r.mean, r.lower, r.upper
            ),
            None,
        ),
        Some(r) => Standing::unmet(r.p_above_1 < GROWTH_ENDED),
        None => Standing::unmet(figures.week == 0.0),
    }
}

fn weekly_cases(figures: &Figures, limit: f64) -> Standing {
    let likely = figures
        .nowcast
        .map_or(figures.week, |nowcast| nowcast.median);
    let so_far = grouped(figures.week);
    let count = if figures.week > limit {
        format!("{so_far} cases in the last 7 days")
    } else if likely > limit {
        format!(
            "likely {} cases in the last 7 days ({so_far} so far)",
            grouped(likely)
        )
    } else {
        return Standing::unmet(figures.week.max(likely) <= CASES_ENDED * limit);
    };
    Standing::Met(
        format!("{count}, above the threshold of {}", grouped(limit)),
        Some(limit),
    )
}

fn capacity(resource: Resource, shortfall: Shortfall) -> Standing {
    let available = grouped(shortfall.capacity);
    let words = if shortfall.is_over {
        format!("are already over their capacity of {available}")
    } else if shortfall.is_likely() {
        let when = shortfall.date.map_or(String::new(), |date| {
            format!(" around {}", date.format("%-d %b"))
        });
        let percent = (100.0 * shortfall.chance).min(99.0);
        format!("likely to run out{when} ({percent:.0}% chance, capacity {available})")
    } else {
        return Standing::unmet(shortfall.chance < SHORTAGE_ENDED);
    };
    Standing::Met(
        format!("{} {words}", resource.plural()),
        Some(shortfall.capacity),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::ranking::Ranking;
    use crate::analysis::settings::Settings;
    use crate::analysis::testing::snapshot;

    fn review(watchman: &mut Watchman, regions: &[(&str, &[u32])]) -> Vec<Alert> {
        let rules = AlertRules {
            weekly_cases: Some(700.0),
            ..AlertRules::default()
        };
        let mut alerts = watchman.review(
            &Ranking::complete(snapshot(regions), &Settings::default()).by_worry(),
            &rules,
        );
        alerts.retain(|alert| alert.cause == Cause::WeeklyCases);
        alerts
    }

    #[test]
    fn a_count_that_hovers_at_its_threshold_fires_once() {
        let mut watchman = Watchman::default();
        let fired = [99, 101, 99, 101, 90, 102, 70, 101]
            .map(|daily| review(&mut watchman, &[("A", &[daily; 21])]).len());
        assert_eq!(fired, [0, 1, 0, 0, 0, 0, 0, 1]);
    }

    #[test]
    fn many_regions_at_once_make_one_alert() {
        let names: Vec<String> = (0..30).map(|i| format!("R{i}")).collect();
        let alerts = review(
            &mut Watchman::default(),
            &names
                .iter()
                .map(|name| (name.as_str(), &[200; 14][..]))
                .collect::<Vec<_>>(),
        );
        assert_eq!((alerts.len(), alerts[0].regions.len()), (1, 31));
    }
}
