//! A watch's memory as JSON, which `docs/architecture.md` describes.
//!
//! The stored types are apart from those in use, so that renaming something in the code cannot
//! change the format.

use super::contents::{Announced, WatchMemory};
use crate::analysis::alerts::{Alert, AlertState, Cause};
use crate::analysis::event_log::{EventLog, LogEntry, LogKind};
use crate::live::board::FileRole;
use crate::model::forecasting::capacity::Resource;
use crate::model::household::Severity;
use crate::text::clean;
use chrono::{DateTime, Local, SecondsFormat, Utc};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The version that is written. Every earlier one must stay readable; `tests/history/` holds a
/// sample of each.
const VERSION: u32 = 2;

/// Each file's name, in the order of [`FileRole::ALL`].
const ROLES: [&str; FileRole::ALL.len()] = ["pairs", "households", "cases"];

/// Why a stored memory cannot be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    /// It is not what this version or any other writes.
    #[error("it is damaged")]
    Damaged,
    /// It must be left as it is, for the version that can read it.
    #[error("a later rtwatch wrote it")]
    Later,
}

#[derive(Deserialize)]
struct Versioned {
    rtwatch_watch: u32,
}

/// Version 1 is the same without an alert's disease and the cause `unusual`.
#[derive(Serialize, Deserialize)]
struct StoredMemory {
    rtwatch_watch: u32,
    file: String,
    reached: Option<String>,
    regions: Vec<String>,
    fired: Vec<Fired>,
    household_class: Option<String>,
    silence: Option<String>,
    unreadable: Vec<String>,
    open: Vec<StoredAlert>,
    undelivered: Vec<String>,
    log: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
struct Fired {
    cause: String,
    region: String,
    limit: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredAlert {
    cause: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    disease: Option<String>,
    regions: Vec<String>,
    date: Option<String>,
    message: String,
}

#[derive(Serialize, Deserialize)]
struct StoredEntry {
    time: String,
    event: String,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    alert: Option<StoredAlert>,
}

/// A capacity goes by its resource's name.
fn cause_name(cause: Cause) -> &'static str {
    if let Cause::Capacity(resource) = cause {
        resource.name()
    } else {
        cause.name()
    }
}

fn cause_named(name: &str) -> Option<Cause> {
    let others = [
        Cause::Growing,
        Cause::Unusual,
        Cause::WeeklyCases,
        Cause::HouseholdClass,
        Cause::Silent,
        Cause::Unreadable,
    ];
    others
        .into_iter()
        .chain(Resource::ALL.map(Cause::Capacity))
        .find(|cause| cause_name(*cause) == name)
}

fn write_time(time: impl Into<DateTime<Utc>>) -> String {
    time.into().to_rfc3339_opts(SecondsFormat::AutoSi, true)
}

fn read_time(text: &str) -> Option<DateTime<Local>> {
    Some(DateTime::parse_from_rfc3339(text).ok()?.into())
}

/// What `read` makes of a value that may be absent. `None` if it is there and does not read.
fn optional<T>(text: Option<String>, read: impl Fn(&str) -> Option<T>) -> Option<Option<T>> {
    text.map_or(Some(None), |text| read(&text).map(Some))
}

impl StoredAlert {
    fn new(alert: &Alert) -> Self {
        Self {
            cause: cause_name(alert.cause).into(),
            disease: alert.disease.clone(),
            regions: alert.regions.clone(),
            date: alert.date.map(|date| date.to_string()),
            message: alert.message.clone(),
        }
    }

    fn restore(self) -> Option<Alert> {
        Some(Alert {
            cause: cause_named(&self.cause)?,
            disease: self.disease,
            regions: self.regions,
            date: optional(self.date, |date| date.parse().ok())?,
            message: clean(&self.message),
        })
    }
}

impl StoredEntry {
    fn new(entry: &LogEntry) -> Self {
        Self {
            time: write_time(entry.time),
            event: entry.kind.name().into(),
            message: entry.text.clone(),
            alert: if let LogKind::Alert(alert) = &entry.kind {
                Some(StoredAlert::new(alert))
            } else {
                None
            },
        }
    }

    fn restore(self) -> Option<LogEntry> {
        let kind = match self.alert {
            Some(alert) => LogKind::Alert(alert.restore()?),
            None => [
                LogKind::Report,
                LogKind::Info,
                LogKind::Warning,
                LogKind::Error,
            ]
            .into_iter()
            .find(|kind| kind.name() == self.event)?,
        };
        Some(LogEntry {
            time: read_time(&self.time)?,
            kind,
            text: clean(&self.message),
        })
    }
}

impl StoredMemory {
    fn restore(self) -> Option<WatchMemory> {
        let fired = |fired: Fired| Some(((cause_named(&fired.cause)?, fired.region), fired.limit));
        let class_named = |name: &str| Severity::ALL.into_iter().find(|class| class.name() == name);
        let alert_state = AlertState {
            fired: self.fired.into_iter().map(fired).collect::<Option<_>>()?,
            known: self.regions.into_iter().collect(),
            class: optional(self.household_class, class_named)?,
        };
        let announced = Announced {
            alert_state,
            reached: optional(self.reached, |date| date.parse().ok())?,
            silence: optional(self.silence, read_time)?.map(Into::into),
            unreadable: ROLES.map(|role| self.unreadable.iter().any(|name| name == role)),
        };
        let mut event_log = EventLog::default();
        for entry in self.log {
            event_log.push(Arc::new(entry.restore()?));
        }
        let open = self
            .open
            .into_iter()
            .map(|alert| alert.restore().map(Arc::new))
            .collect::<Option<_>>()?;
        Some(WatchMemory {
            announced,
            open,
            event_log,
            undelivered: self.undelivered,
        })
    }
}

/// `memory` as text. The `file` that is watched is there for people.
pub fn write(memory: &WatchMemory, file: &str) -> serde_json::Result<String> {
    let Announced {
        alert_state,
        reached,
        silence,
        unreadable,
    } = &memory.announced;
    let fired = alert_state
        .fired
        .iter()
        .map(|((cause, region), limit)| Fired {
            cause: cause_name(*cause).into(),
            region: region.clone(),
            limit: *limit,
        });
    let unreadable = ROLES
        .into_iter()
        .zip(unreadable)
        .filter(|(_, is_announced)| **is_announced);
    let stored = StoredMemory {
        rtwatch_watch: VERSION,
        file: file.into(),
        reached: reached.map(|date| date.to_string()),
        regions: alert_state.known.iter().cloned().collect(),
        fired: fired.collect(),
        household_class: alert_state.class.map(|class| class.name().into()),
        silence: silence.map(write_time),
        unreadable: unreadable.map(|(role, _)| role.into()).collect(),
        open: memory
            .open
            .iter()
            .map(|alert| StoredAlert::new(alert))
            .collect(),
        undelivered: memory.undelivered.clone(),
        log: memory
            .event_log
            .newest_first()
            .rev()
            .map(StoredEntry::new)
            .collect(),
    };
    Ok(serde_json::to_string_pretty(&stored)? + "\n")
}

/// The memory in `bytes`.
pub fn read(bytes: &[u8]) -> Result<WatchMemory, Unreadable> {
    match serde_json::from_slice::<Versioned>(bytes).map(|found| found.rtwatch_watch) {
        Ok(1..=VERSION) => serde_json::from_slice(bytes)
            .ok()
            .and_then(StoredMemory::restore)
            .ok_or(Unreadable::Damaged),
        Ok(version) if version > VERSION => Err(Unreadable::Later),
        _ => Err(Unreadable::Damaged),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;

    const SAMPLE: &str = include_str!("../../../../tests/history/watch-version-1.json");

    #[test]
    fn the_sample_of_version_1_opens_whole() {
        let memory = read(SAMPLE.as_bytes()).unwrap();
        let alert_state = &memory.announced.alert_state;
        assert_eq!(memory.announced.reached, Some(date("2024-06-02")));
        assert_eq!(
            alert_state.fired[&(Cause::Capacity(Resource::Icu), "Hilltown".into())],
            Some(40.0)
        );
        assert_eq!(
            (alert_state.class, memory.announced.unreadable),
            (Some(Severity::Mild), [true, false, false])
        );
        assert_eq!(memory.open[0].message, "Hilltown: turned to growing");
        let as_version_2 = SAMPLE.replacen(r#"watch": 1"#, r#"watch": 2"#, 1);
        assert_eq!(write(&memory, "/srv/simulated.csv").unwrap(), as_version_2);
    }

    #[test]
    fn the_sample_of_version_2_opens_whole_and_is_what_is_written() {
        let sample = include_str!("../../../../tests/history/watch-version-2.json");
        let memory = read(sample.as_bytes()).unwrap();
        let alert = &memory.open[0];
        assert_eq!(
            (alert.cause, alert.disease.as_deref()),
            (Cause::Unusual, Some("Dengue"))
        );
        assert_eq!(write(&memory, "/srv/simulated.csv").unwrap(), sample);
    }

    #[test]
    fn a_cut_or_later_memory_is_told_apart() {
        assert!(
            (0..SAMPLE.len() - 2)
                .all(|end| read(&SAMPLE.as_bytes()[..end]) == Err(Unreadable::Damaged))
        );
        assert_eq!(read(br#"{"rtwatch_watch": 3}"#), Err(Unreadable::Later));
    }
}
