//! Following the newest data whatever is on screen: what changed, and which alerts fire.

use super::board::{Health, Role};
use crate::analysis::alerts::{Alert, Cause, Watchman};
use crate::analysis::changes::compare;
use crate::analysis::inputs::{Households, Snapshot};
use crate::analysis::journal::Kind;
use crate::analysis::ranking::Ranking;
use crate::analysis::settings::Settings;
use crate::input::cases::{ALL, Dataset, Lateness};
use crate::model::series::Cadence;
use crate::text::counted;
use chrono::NaiveDate;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

/// A file must fail for this long before it raises an alert.
const FAILING_FOR: Duration = Duration::from_millis(1500);

/// For this long, a file that ends earlier than it did may be a slow copy, whose old days must raise no alerts.
const SETBACK: Duration = Duration::from_mins(10);

/// Something for the log.
pub type News = (Kind, String);

fn alert(alert: Alert) -> News {
    let message = alert.message.clone();
    (Kind::Alert(alert), message)
}

/// The memory that changes and alerts need.
#[derive(Default)]
pub struct Monitor {
    /// The last ranking that was finished.
    pub ranking: Option<Ranking>,
    /// The ranking under way. It is finished before a newer one starts, or a busy file would never be ranked.
    pub pending: Option<Ranking>,
    /// Whether there is no Data window, so that even the first read's warnings must be logged.
    is_headless: bool,
    watchman: Watchman,
    /// The latest date that the file has reached, and since when it has ended earlier than that.
    reached: Option<NaiveDate>,
    fell_back: Option<Instant>,
    /// When the case file last changed.
    changed_at: Option<SystemTime>,
    silence_announced: bool,
    /// Since when each file has failed, and whether that has raised an alert.
    failing: [Option<(Instant, bool)>; 3],
}

impl Monitor {
    /// A monitor that has seen nothing.
    pub fn new(is_headless: bool) -> Self {
        Self { is_headless, ..Self::default() }
    }

    /// Notes that the case file was saved at `time`.
    pub fn cases_changed(&mut self, time: Option<SystemTime>) {
        // A copy may keep an old timestamp, so only the first read goes by it.
        self.changed_at = time.filter(|_| self.changed_at.is_none()).or(Some(SystemTime::now()));
        self.silence_announced = false;
    }

    /// The news of a newly read survey.
    pub fn households_changed(&mut self, households: &Households) -> Option<News> {
        self.watchman.review_households(&households.survey.whole).map(alert)
    }

    /// Ranks a few more regions of the `newest` data. `None` if there was nothing to do.
    /// Changes are told for the region called `name`.
    pub fn advance(&mut self, newest: &Snapshot, name: &str, settings: &Settings) -> Option<Vec<News>> {
        if self.pending.is_none() && self.ranking.as_ref().is_some_and(|ranking| ranking.snapshot.is(newest)) {
            return None;
        }
        let mut ranking = self.pending.take().unwrap_or_else(|| Ranking::start(newest.clone(), settings));
        ranking.advance_briefly(settings);
        if !ranking.is_complete() {
            self.pending = Some(ranking);
            return Some(Vec::new());
        }
        let mut news = self.describe(&ranking, name);
        let latest = ranking.snapshot.cases.data.span.1;
        self.reached = self.reached.max(Some(latest));
        self.fell_back = (Some(latest) < self.reached).then(|| self.fell_back.unwrap_or_else(Instant::now));
        if self.fell_back.is_none_or(|since| since.elapsed() > SETBACK) {
            (self.reached, self.fell_back) = (Some(latest), None);
            news.extend(self.watchman.review(&ranking.by_worry(), &settings.alerts).into_iter().map(alert));
        }
        self.ranking = Some(ranking);
        Some(news)
    }

    fn describe(&self, ranking: &Ranking, name: &str) -> Vec<News> {
        let data = &ranking.snapshot.cases.data;
        let (mut news, mut losses) = (Vec::new(), Vec::new());
        match &self.ranking {
            None => {
                let place = if name == ALL { String::new() } else { format!(" in {name}") };
                let trend = ranking
                    .find(name)
                    .map_or(String::new(), |status| format!("; trend{place}: {}", status.trend().name()));
                news.push((
                    Kind::Report,
                    format!(
                        "Read {}, {} to {}{trend}",
                        counted(data.regions.len(), "region"),
                        data.span.0,
                        data.span.1
                    ),
                ));
            }
            Some(old) if Arc::ptr_eq(&old.snapshot.cases.data, data) => {}
            Some(old) => {
                let changes = compare(old, ranking, name);
                news.push((Kind::Report, changes.summary));
                losses = changes.losses;
            }
        }
        // A warning is new when its words are, since its figures change with every day.
        let wording = |text: &str| text.replace(|c: char| c.is_numeric() || c == ',', "");
        let was_told = |text: &str| {
            self.ranking.as_ref().map_or(!self.is_headless, |old| {
                old.snapshot.cases.data.notes().any(|told| wording(told) == wording(text))
            })
        };
        // Routine repairs go before the report, which then has the status line; rows that were skipped go after it.
        for note in data.notes.iter().filter(|note| note.warning && !was_told(&note.text)) {
            let place = if ranking.snapshot.cases.file.notes().contains(note) { news.len() } else { 0 };
            news.insert(place, (Kind::Warning, note.text.clone()));
        }
        news.extend(losses.into_iter().map(|loss| (Kind::Warning, loss)));
        let is_new = |complaint: &&String| self.ranking.as_ref().is_none_or(|old| !old.complaints.contains(complaint));
        news.extend(ranking.complaints.iter().filter(is_new).map(|complaint| (Kind::Warning, complaint.clone())));
        let has_learnt = |data: &Dataset| matches!(data.regions[0].lateness, Lateness::Learnt(..));
        if has_learnt(data) && self.ranking.as_ref().is_some_and(|old| !has_learnt(&old.snapshot.cases.data)) {
            news.extend(data.regions[0].lateness.describe().map(|text| (Kind::Info, text)));
        }
        news
    }

    /// Whether the case file has gone unchanged for longer than is set, or than its cadence leads one to expect.
    pub fn is_silent(&self, settings: &Settings) -> bool {
        let is_weekly =
            self.ranking.as_ref().is_some_and(|ranking| ranking.snapshot.cases.data.cadence == Cadence::Weekly);
        let limit = settings.alerts.silence.unwrap_or(Duration::from_hours(if is_weekly { 9 * 24 } else { 48 }));
        self.changed_at.and_then(|time| time.elapsed().ok()).is_some_and(|quiet| quiet > limit)
    }

    /// The alerts that the passing of time calls for.
    pub fn tick(&mut self, health: &[Health; 3], settings: &Settings) -> Vec<News> {
        let mut news = Vec::new();
        self.changed_at =
            self.changed_at.or(matches!(health[Role::Cases as usize], Health::Waiting(_)).then(SystemTime::now));
        if settings.alerts.silence.is_some()
            && self.is_silent(settings)
            && !std::mem::replace(&mut self.silence_announced, true)
        {
            let since = self
                .changed_at
                .map(chrono::DateTime::<chrono::Local>::from)
                .map(|time| time.format("%Y-%m-%d %H:%M").to_string());
            news.push(alert(Alert::general(
                Cause::Silent,
                format!("The feed is silent: no new case data since {}", since.unwrap_or_default()),
            )));
        }
        for (health, failing) in health.iter().zip(&mut self.failing) {
            match health {
                Health::Live => *failing = None,
                Health::Failing(cause) => {
                    let (since, announced) = failing.get_or_insert((Instant::now(), false));
                    if since.elapsed() >= FAILING_FOR && !std::mem::replace(announced, true) {
                        news.push(alert(Alert::general(Cause::Unreadable, format!("A file will not read: {cause}"))));
                    }
                }
                Health::Loading | Health::Waiting(_) => {}
            }
        }
        news
    }
}
