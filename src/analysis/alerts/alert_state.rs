//! Remembering which conditions have fired, so that each raises one alert.

use super::alert::{Alert, Cause};
use super::conditions::ConditionState;
use crate::analysis::discoveries::Discoveries;
use crate::analysis::settings::AlertRules;
use crate::analysis::status::Status;
use crate::model::forecasting::capacity::Resource;
use crate::model::household::{HouseholdGroup, Severity};
use crate::text::{counted, listed, of_disease};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// More alerts of one kind than this, at one time, become one.
const MOST_AT_ONCE: usize = 5;

/// How many of its regions such an alert names.
const MOST_NAMED: usize = 3;

/// A household class has clearly ended below this chance of it or a worse one.
const CLASS_ENDED: f64 = 0.1;

/// The conditions that are remembered for each region, and in all for regions that have left the
/// file.
const MOST_CAUSES: usize = 8;
const MOST_ABSENT: usize = 10_000;

/// Remembers which conditions have fired.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct AlertState {
    /// Each condition of each region, with the limit that it fired at. Under another limit, it
    /// fires anew.
    pub fired: BTreeMap<(Cause, String), Option<f64>>,
    /// The regions seen at the last review of each disease, whose name goes before theirs.
    pub known: BTreeSet<String>,
    /// The highest household class that has been announced, and has not clearly ended.
    pub class: Option<Severity>,
}

impl AlertState {
    /// The alerts that `statuses`, most worrying first, newly call for. They are of one of a file's
    /// so many `diseases`.
    pub fn review(
        &mut self,
        statuses: &[Arc<Status>],
        diseases: usize,
        rules: &AlertRules,
    ) -> Vec<Alert> {
        let discoveries = Discoveries::new(statuses, diseases);
        let watched = || {
            statuses
                .iter()
                .filter(|status| !status.has_dropped_out && !status.is_echo)
        };
        let of_cases = [Cause::Growing, Cause::Unusual, Cause::WeeklyCases];
        let of_capacity = Resource::ALL.map(Cause::Capacity);
        let mut alerts = Vec::new();
        for cause in of_cases.into_iter().chain(of_capacity) {
            let mut new = Vec::new();
            for status in watched() {
                let state = ConditionState::new(cause, status, rules, discoveries);
                new.extend(state.and_then(|state| self.review_one(cause, status, state)));
            }
            if new.len() > MOST_AT_ONCE {
                alerts.push(merge(new, cause, rules));
            } else {
                alerts.extend(new);
            }
        }
        let disease = statuses
            .first()
            .and_then(|status| status.disease.as_deref());
        let prefix = of_disease(disease, "");
        self.known.retain(|name| !name.starts_with(&prefix));
        self.known
            .extend(statuses.iter().map(|status| status.full_name()));
        // A region that drops out of one edition is not announced again, unless names churn without
        // end.
        if self.fired.len() > MOST_CAUSES * self.known.len() + MOST_ABSENT {
            self.fired.retain(|(_, name), _| self.known.contains(name));
        }
        alerts
    }

    fn review_one(
        &mut self,
        cause: Cause,
        status: &Status,
        state: ConditionState,
    ) -> Option<Alert> {
        let figures = status.figures.as_ref().ok()?;
        let name = status.full_name();
        let key = (cause, name.clone());
        let ConditionState::Met(words, limit) = state else {
            if matches!(state, ConditionState::Clear) {
                self.fired.remove(&key);
            }
            return None;
        };
        let is_new = self.fired.insert(key, limit) != Some(limit);
        // A region that was growing when first seen has not turned.
        let has_turned = cause != Cause::Growing || self.known.contains(&name);
        (is_new && has_turned).then(|| Alert {
            cause,
            disease: status.disease.as_deref().map(String::from),
            regions: vec![status.name.clone()],
            date: Some(figures.date),
            message: format!("{name}: {words}"),
        })
    }

    /// The alert that a newly read survey calls for, if any.
    pub fn review_households(&mut self, whole: &HouseholdGroup) -> Option<Alert> {
        let indices = whole.totals.indices();
        let now = indices.severity();
        let before = self.class.unwrap_or(now);
        let chance_from = |class: Severity| match &whole.bootstrap {
            Some(bootstrap) => bootstrap.classes[class as usize..].iter().sum(),
            None => 0.0,
        };
        let has_not_ended = |class| class <= before && chance_from(class) >= CLASS_ENDED;
        let mut classes = Severity::ALL.into_iter();
        self.class = classes.rfind(|class| *class <= now || has_not_ended(*class));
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
            "are above the weekly threshold of {}",
            rules.weekly_cases.unwrap_or(0.0)
        ),
        Cause::Unusual => "have an unusual week".into(),
        _ => "have turned to growing".into(),
    };
    let date = alerts.first().and_then(|alert| alert.date);
    let disease = alerts.first().and_then(|alert| alert.disease.clone());
    let regions: Vec<String> = alerts.into_iter().flat_map(|alert| alert.regions).collect();
    let message = format!(
        "{} {what}: {}",
        counted(regions.len(), "region"),
        listed(&regions, MOST_NAMED)
    );
    Alert {
        cause,
        regions,
        date,
        message: of_disease(disease.as_deref(), &message),
        disease,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixtures::snapshot;
    use crate::analysis::ranking::Ranking;
    use crate::analysis::settings::Settings;

    fn review(alert_state: &mut AlertState, regions: &[(&str, &[u32])]) -> Vec<Alert> {
        let rules = AlertRules {
            weekly_cases: Some(700.0),
            ..AlertRules::default()
        };
        let ranking = Ranking::complete(snapshot(regions), &Settings::default());
        let mut alerts = alert_state.review(&ranking.by_worry(), 1, &rules);
        alerts.retain(|alert| alert.cause == Cause::WeeklyCases);
        alerts
    }

    #[test]
    fn a_count_that_hovers_at_its_threshold_fires_once() {
        let mut alert_state = AlertState::default();
        let fired = [99, 101, 99, 101, 90, 102, 70, 101]
            .map(|daily| review(&mut alert_state, &[("A", &[daily; 21])]).len());
        assert_eq!(fired, [0, 1, 0, 0, 0, 0, 0, 1]);
    }

    #[test]
    fn many_regions_at_once_make_one_alert() {
        let names: Vec<String> = (0..30).map(|i| format!("R{i}")).collect();
        let alerts = review(
            &mut AlertState::default(),
            &names
                .iter()
                .map(|name| (name.as_str(), &[200; 14][..]))
                .collect::<Vec<_>>(),
        );
        assert_eq!((alerts.len(), alerts[0].regions.len()), (1, 31));
    }

    /// How many alerts of `cause` each of some `saves` of one region raises.
    fn raised(cause: Cause, saves: &[&[u32]]) -> Vec<usize> {
        let mut state = AlertState::default();
        let count = |counts: &&[u32]| {
            let ranking = Ranking::complete(snapshot(&[("A", counts)]), &Settings::default());
            let alerts = state.review(&ranking.by_worry(), 1, &AlertRules::default());
            alerts.iter().filter(|alert| alert.cause == cause).count()
        };
        saves.iter().map(count).collect()
    }

    #[test]
    fn growth_alerts_again_only_after_it_has_clearly_ended() {
        let [down, flat, up] = [-0.04_f64, 0.002, 0.06].map(|rate| -> Vec<u32> {
            (0..50)
                .map(|day| (400.0 * (rate * f64::from(day)).exp()) as u32)
                .collect()
        });
        let alerts = raised(Cause::Growing, &[&up, &flat, &up, &down, &up, &up]);
        assert_eq!(alerts, [0, 0, 0, 0, 1, 0]);
    }

    #[test]
    fn an_unusual_week_alerts_again_only_after_a_usual_one() {
        let [usual, unusual] = [20, 80].map(|last_week| {
            let years = (0..800).map(|day| 14 + day * day % 13);
            years.chain([last_week; 7]).collect::<Vec<u32>>()
        });
        let alerts = raised(
            Cause::Unusual,
            &[&usual, &unusual, &unusual, &usual, &unusual],
        );
        assert_eq!(alerts, [0, 1, 0, 0, 1]);
    }

    #[test]
    fn a_region_that_has_long_stopped_reporting_raises_no_alert() {
        let regions: [(&str, &[u32]); 3] = [
            ("Gone", &[200; 20]),
            ("Late", &[200; 28]),
            ("Small", &[90; 30]),
        ];
        let alerts = review(&mut AlertState::default(), &regions);
        let named = |name: &str| alerts.iter().any(|alert| alert.regions == [name]);
        assert!(named("Late") && !named("Gone"));
    }
}
