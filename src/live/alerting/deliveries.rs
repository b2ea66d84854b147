//! The alerts that a hook has had from any watch of one case file, so that it gets each once.
//!
//! Each alert has a small file, which a watch locks while it runs the hook. The system lifts the lock
//! however that watch ends. Where the file cannot be had, the alert goes out all the same.

use crate::analysis::settings::Settings;
use crate::input::history::state_files;
use chrono::{DateTime, FixedOffset, TimeDelta};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use std::fs::{File, TryLockError};
use std::io::Read;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::PathBuf;

/// Their folder, within the history.
const FOLDER: &str = "deliveries";

/// The version that is written. `tests/history/` holds a sample.
const VERSION: u32 = 1;

/// So many are remembered.
const MOST_DELIVERIES: usize = 2000;

/// Alerts without a date, such as a file's failing, recur in the same words. Two are one if they
/// are raised within this time.
const SAME_OCCASION: TimeDelta = TimeDelta::minutes(1);

/// Who delivered an alert, and when it was raised.
#[derive(Debug, Serialize, Deserialize)]
struct Receipt {
    rtwatch_delivery: u32,
    /// Tells one run of a watch from every other.
    run: String,
    time: String,
}

impl Receipt {
    fn raised(&self) -> Option<DateTime<FixedOffset>> {
        DateTime::parse_from_rfc3339(&self.time).ok()
    }

    /// Whether it is for the alert of which `own` would be the receipt, and which may have a date.
    fn covers(&self, own: &Self, is_dated: bool) -> bool {
        let times = self.raised().zip(own.raised());
        let is_near = times.is_some_and(|(theirs, ours)| (ours - theirs).abs() <= SAME_OCCASION);
        self.run != own.run && (is_dated || is_near)
    }
}

/// Whether this watch is to deliver an alert.
pub enum Turn {
    /// Yes, and no other will while this is held.
    Ours(Claim),
    /// Another is trying.
    Wait,
    /// Another has.
    Done,
}

/// An alert's locked file, with what to write in it once the alert is delivered.
#[derive(Default)]
pub struct Claim(Option<(File, PathBuf, Receipt)>);

impl Claim {
    /// Records the delivery.
    pub fn fulfil(self) {
        let Some((file, path, receipt)) = self.0 else {
            return;
        };
        let text = format!("{}\n", json!(receipt));
        let _ = file
            .set_len(0)
            .and_then(|()| file.write_all_at(text.as_bytes(), 0));
        let all = path.parent().into_iter().flat_map(state_files::children);
        let is_ours = |path: &PathBuf| state_files::is_keyed_json(path);
        state_files::keep_newest(&path, all.filter(is_ours), MOST_DELIVERIES, u64::MAX);
    }
}

/// Those of one hook and case file. Without a history, every alert is this watch's to deliver.
#[derive(Default)]
pub struct Deliveries {
    folder: Option<PathBuf>,
    /// The case file and the hook.
    channel: String,
    run: String,
}

impl Deliveries {
    /// Those of the hook `command` of a watch with these `settings`.
    pub fn new(settings: &Settings, command: &str) -> Self {
        let file = settings.cases.path.as_deref().map(state_files::whole_path);
        let started = chrono::Utc::now().timestamp_micros();
        Self {
            folder: settings.memory_folder().map(|root| root.join(FOLDER)),
            channel: json!([file, command]).to_string(),
            run: format!("{}-{started}", std::process::id()),
        }
    }

    /// Whose turn it is with the alert in `json`.
    pub fn claim(&self, json: &str) -> Turn {
        self.lock(json).unwrap_or(Turn::Ours(Claim::default()))
    }

    fn lock(&self, json: &str) -> Option<Turn> {
        let folder = self.folder.as_ref()?;
        let mut alert: Map<String, Value> = serde_json::from_str(json).ok()?;
        let own = Receipt {
            rtwatch_delivery: VERSION,
            run: self.run.clone(),
            time: alert.remove("time")?.as_str()?.into(),
        };
        let is_dated = alert.get("date").is_some_and(Value::is_string);
        let key = state_files::key_of(&format!("{}\n{}", self.channel, Value::from(alert)));
        let path = folder.join(format!("alert-{key}.json"));
        state_files::create_folder(folder).ok()?;
        let mut options = File::options();
        options.read(true).write(true).create(true).mode(0o600);
        let mut file = options.open(&path).ok()?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Some(Turn::Wait),
            Err(TryLockError::Error(_)) => return None,
        }
        let mut text = String::new();
        file.read_to_string(&mut text).ok()?;
        match serde_json::from_str::<Receipt>(&text) {
            Ok(receipt) if receipt.rtwatch_delivery > VERSION => None,
            Ok(receipt) if receipt.covers(&own, is_dated) => Some(Turn::Done),
            _ => Some(Turn::Ours(Claim(Some((file, path, own))))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_receipt_covers_another_runs_alert_unless_that_is_a_new_occasion() {
        let stored = include_str!("../../../tests/history/delivery-version-1.json");
        let stored: Receipt = serde_json::from_str(stored).unwrap();
        let own = |run: &str, time: &str| Receipt {
            rtwatch_delivery: VERSION,
            run: run.into(),
            time: format!("2024-05-29T{time}+05:30"),
        };
        assert!(stored.covers(&own("another", "09:14:30"), false));
        assert!(stored.covers(&own("another", "15:00:00"), true));
        assert!(!stored.covers(&own("another", "15:00:00"), false));
        assert!(!stored.covers(&own(&stored.run, "09:14:30"), true));
    }
}
