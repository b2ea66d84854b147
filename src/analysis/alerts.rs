//! Alerts. Each fires when its condition starts, and not again until the condition has clearly ended.

use super::status::Status;
use crate::model::household::{Group, Severity};
use crate::model::outlook::capacity::{LIKELY, Resource};
use crate::model::rt::Trend;
use crate::text::{counted, grouped, listed};
use chrono::NaiveDate;
use foldhash::HashSet;
use std::sync::Arc;
use std::time::Duration;

/// More alerts of one kind than this, at one time, become one.
const MOST_AT_ONCE: usize = 5;

/// When to raise alerts, and what to do with them.
#[derive(Debug, Clone, Default)]
pub struct AlertRules {
    /// The weekly cases that a region may not pass.
    pub weekly_cases: Option<f64>,
    /// How long the case file may stay unchanged.
    pub silence: Option<Duration>,
    /// A shell command that gets each alert, and how long it may run.
    pub hook: Option<(String, Duration)>,
}

/// What an alert is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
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
        Self { cause, regions: Vec::new(), date: None, message }
    }
}

/// Where a region stands against one condition. Between the two ends, nothing changes.
enum Reading {
    Met(String),
    Near,
    Clear,
}

/// Remembers which conditions have fired.
#[derive(Debug, Default)]
pub struct Watchman {
    fired: HashSet<(Cause, String)>,
    /// The regions seen at the last review.
    known: HashSet<String>,
    /// The highest household class that has been announced, and has not clearly ended.
    class: Option<Severity>,
}

impl Watchman {
    /// The alerts that `statuses`, most worrying first, newly call for.
    pub fn review(&mut self, statuses: &[Arc<Status>], rules: &AlertRules) -> Vec<Alert> {
        let causes = [Cause::Growing, Cause::WeeklyCases].into_iter().chain(Resource::ALL.map(Cause::Capacity));
        let alerts = causes.flat_map(|cause| self.review_for(cause, statuses, rules)).collect();
        self.known = statuses.iter().map(|status| status.name.clone()).collect();
        // A region that drops out of one edition is not announced again, unless names churn without end.
        if self.fired.len() > 8 * self.known.len() + 10_000 {
            self.fired.retain(|(_, name)| self.known.contains(name));
        }
        alerts
    }

    fn review_for(&mut self, cause: Cause, statuses: &[Arc<Status>], rules: &AlertRules) -> Vec<Alert> {
        let mut alerts = Vec::new();
        for status in statuses.iter().filter(|status| !status.has_dropped_out && !status.is_echo) {
            match read(cause, status, rules) {
                // A region that was growing when first seen has not turned.
                Reading::Met(message) => {
                    if self.fired.insert((cause, status.name.clone()))
                        && (cause != Cause::Growing || self.known.contains(&status.name))
                    {
                        let date = status.figures.as_ref().ok().map(|figures| figures.date);
                        alerts.push(Alert {
                            cause,
                            regions: vec![status.name.clone()],
                            date,
                            message: format!("{}: {message}", status.name),
                        });
                    }
                }
                Reading::Near => {}
                Reading::Clear => _ = self.fired.remove(&(cause, status.name.clone())),
            }
        }
        if alerts.len() <= MOST_AT_ONCE {
            return alerts;
        }
        let what = match cause {
            Cause::Capacity(resource) => format!("are likely to run out of {}", resource.plural()),
            Cause::WeeklyCases => format!("are above {} cases a week", grouped(rules.weekly_cases.unwrap_or(0.0))),
            _ => "have turned to growing".into(),
        };
        let date = alerts[0].date;
        let regions: Vec<String> = alerts.into_iter().flat_map(|alert| alert.regions).collect();
        vec![Alert {
            cause,
            date,
            message: format!("{} {what}: {}", counted(regions.len(), "region"), listed(&regions, 3)),
            regions,
        }]
    }

    /// The alert that a newly read survey calls for, if any.
    pub fn review_households(&mut self, whole: &Group) -> Option<Alert> {
        let indices = whole.totals.indices();
        let (now, before) = (indices.severity(), *self.class.get_or_insert(indices.severity()));
        // A class has clearly ended once resampling gives it, or a worse one, under one chance in ten.
        let chance_from = |class: Severity| {
            whole.bootstrap.as_ref().map_or(0.0, |bootstrap| bootstrap.classes[class as usize..].iter().sum())
        };
        self.class =
            Severity::ALL.into_iter().rfind(|class| *class <= now || (*class <= before && chance_from(*class) >= 0.1));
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

fn read(cause: Cause, status: &Status, rules: &AlertRules) -> Reading {
    let Ok(figures) = &status.figures else { return Reading::Near };
    let unmet = |clear: bool| if clear { Reading::Clear } else { Reading::Near };
    let likely_week = figures.nowcast.map_or(figures.week, |nowcast| nowcast.median);
    match (cause, figures.estimate, rules.weekly_cases) {
        (Cause::Growing, Some(r), _) if figures.trend == Trend::Growing => {
            Reading::Met(format!("turned to growing, R_t {:.2} ({:.2}-{:.2})", r.mean, r.lower, r.upper))
        }
        (Cause::Growing, estimate, _) => unmet(estimate.map_or(figures.week == 0.0, |r| r.p_above_1 < 0.4)),
        (Cause::WeeklyCases, _, Some(limit)) if figures.week > limit => Reading::Met(format!(
            "{} cases in the last 7 days, above the threshold of {}",
            grouped(figures.week),
            grouped(limit)
        )),
        (Cause::WeeklyCases, _, Some(limit)) if likely_week > limit => Reading::Met(format!(
            "likely {} cases in the last 7 days ({} so far), above the threshold of {}",
            grouped(likely_week),
            grouped(figures.week),
            grouped(limit)
        )),
        (Cause::WeeklyCases, _, Some(limit)) => unmet(figures.week.max(likely_week) <= 0.8 * limit),
        (Cause::Capacity(resource), ..) => match status.shortfalls.iter().find(|(which, _)| *which == resource) {
            Some((_, shortfall)) if shortfall.is_over => Reading::Met(format!(
                "{} are already over their capacity of {}",
                resource.plural(),
                grouped(shortfall.capacity)
            )),
            Some((_, shortfall)) if shortfall.chance > LIKELY => {
                let when = shortfall.date.map_or(String::new(), |date| format!(" around {}", date.format("%-d %b")));
                Reading::Met(format!(
                    "{} likely to run out{when} ({:.0}% chance, capacity {})",
                    resource.plural(),
                    (100.0 * shortfall.chance).min(99.0),
                    grouped(shortfall.capacity)
                ))
            }
            found => unmet(found.is_some_and(|(_, shortfall)| shortfall.chance < 0.2)),
        },
        _ => Reading::Near,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::ranking::Ranking;
    use crate::analysis::settings::Settings;
    use crate::analysis::testing::snapshot;

    fn review(watchman: &mut Watchman, regions: &[(&str, &[u32])]) -> Vec<Alert> {
        let rules = AlertRules { weekly_cases: Some(700.0), ..AlertRules::default() };
        let mut alerts =
            watchman.review(&Ranking::complete(snapshot(regions), &Settings::default()).by_worry(), &rules);
        alerts.retain(|alert| alert.cause == Cause::WeeklyCases);
        alerts
    }

    #[test]
    fn a_count_that_hovers_at_its_threshold_fires_once() {
        let mut watchman = Watchman::default();
        let fired =
            [99, 101, 99, 101, 90, 102, 70, 101].map(|daily| review(&mut watchman, &[("A", &[daily; 21])]).len());
        assert_eq!(fired, [0, 1, 0, 0, 0, 0, 0, 1]);
    }

    #[test]
    fn many_regions_at_once_make_one_alert() {
        let names: Vec<String> = (0..30).map(|i| format!("R{i}")).collect();
        let alerts = review(
            &mut Watchman::default(),
            &names.iter().map(|name| (name.as_str(), &[200; 14][..])).collect::<Vec<_>>(),
        );
        assert_eq!((alerts.len(), alerts[0].regions.len()), (1, 31));
    }
}
