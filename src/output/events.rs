//! Log entries as JSON, for `--headless` and for the alert hook.

use crate::analysis::event_log::{LogEntry, LogKind};
use chrono::SecondsFormat;
use serde_json::json;

/// `entry` as one line of JSON.
pub fn to_json(entry: &LogEntry) -> String {
    let time = entry.time.to_rfc3339_opts(SecondsFormat::Secs, false);
    let mut object = json!({ "time": time, "event": entry.kind.name(), "message": entry.text });
    if let LogKind::Alert(alert) = &entry.kind {
        object["kind"] = json!(alert.cause.name());
        if let Some(disease) = &alert.disease {
            object["disease"] = json!(disease);
        }
        object["regions"] = json!(alert.regions);
        object["date"] = json!(alert.date.map(|date| date.to_string()));
    }
    object.to_string()
}
