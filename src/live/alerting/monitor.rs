//! Following the newest data whatever is on screen: what changed, and which alerts fire.

use super::memory::Announced;
use crate::analysis::alerts::{Alert, Cause};
use crate::analysis::changes::compare;
use crate::analysis::inputs::{Households, Snapshot};
use crate::analysis::journal::Kind;
use crate::analysis::ranking::Ranking;
use crate::analysis::settings::Settings;
use crate::input::cases::{ALL, Dataset, Lateness};
use crate::live::board::{Health, Role};
use crate::model::series::Cadence;
use crate::text::counted;
use chrono::{DateTime, Local};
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
    /// What must not be announced again.
    pub announced: Announced,
    /// Since when the file has ended earlier than it once did.
    fell_back: Option<Instant>,
    /// When the case file last changed.
    changed_at: Option<SystemTime>,
    /// Since when each file has failed.
    failing: [Option<Instant>; 3],
}

impl Monitor {
    /// A monitor that has seen nothing.
    pub fn new(is_headless: bool) -> Self {
        Self {
            is_headless,
            ..Self::default()
        }
    }

    /// Notes that the case file was saved at `time`.
    pub fn cases_changed(&mut self, time: Option<SystemTime>) {
        // A copy may keep an old timestamp, so only the first read goes by it.
        let changed_at = time
            .filter(|_| self.changed_at.is_none())
            .unwrap_or_else(SystemTime::now);
        self.changed_at = Some(changed_at);
        self.announced
            .silence
            .take_if(|announced| *announced < changed_at);
    }

    /// The news of a newly read survey.
    pub fn households_changed(&mut self, households: &Households) -> Option<News> {
        self.announced
            .watchman
            .review_households(&households.survey.whole)
            .map(alert)
    }

    /// Ranks a few more regions of the `newest` data. `None` if there was nothing to do.
    /// Changes are told for the region called `name`.
    pub fn advance(
        &mut self,
        newest: &Snapshot,
        name: &str,
        settings: &Settings,
    ) -> Option<Vec<News>> {
        if self.pending.is_none()
            && self
                .ranking
                .as_ref()
                .is_some_and(|ranking| ranking.snapshot.is(newest))
        {
            return None;
        }
        let mut ranking = self
            .pending
            .take()
            .unwrap_or_else(|| Ranking::start(newest.clone(), settings));
        ranking.advance_briefly(settings);
        if !ranking.is_complete() {
            self.pending = Some(ranking);
            return Some(Vec::new());
        }
        let mut news = self.describe(&ranking, name);
        let latest = ranking.snapshot.cases.data.span.1;
        self.announced.reached = self.announced.reached.max(Some(latest));
        self.fell_back = (Some(latest) < self.announced.reached)
            .then(|| self.fell_back.unwrap_or_else(Instant::now));
        if self.fell_back.is_none_or(|since| since.elapsed() > SETBACK) {
            self.announced.reached = Some(latest);
            self.fell_back = None;
            news.extend(
                self.announced
                    .watchman
                    .review(&ranking.by_worry(), &settings.alerts)
                    .into_iter()
                    .map(alert),
            );
        }
        self.ranking = Some(ranking);
        Some(news)
    }

    fn describe(&self, ranking: &Ranking, name: &str) -> Vec<News> {
        let data = &ranking.snapshot.cases.data;
        let (mut news, mut losses) = (Vec::new(), Vec::new());
        match &self.ranking {
            None => {
                let place = if name == ALL {
                    String::new()
                } else {
                    format!(" in {name}")
                };
                let trend = ranking.find(name).map_or(String::new(), |status| {
                    format!("; trend{place}: {}", status.trend().name())
                });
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
                old.snapshot
                    .cases
                    .data
                    .notes()
                    .any(|told| wording(told) == wording(text))
            })
        };
        // Routine repairs go before the report, which then has the status line; rows that were skipped go after it.
        for note in data
            .notes
            .iter()
            .filter(|note| note.warning && !was_told(&note.text))
        {
            let place = if ranking.snapshot.cases.file.notes().contains(note) {
                news.len()
            } else {
                0
            };
            news.insert(place, (Kind::Warning, note.text.clone()));
        }
        news.extend(losses.into_iter().map(|loss| (Kind::Warning, loss)));
        let is_new = |complaint: &&String| {
            self.ranking
                .as_ref()
                .is_none_or(|old| !old.complaints.contains(complaint))
        };
        news.extend(
            ranking
                .complaints
                .iter()
                .filter(is_new)
                .map(|complaint| (Kind::Warning, complaint.clone())),
        );
        let has_learnt = |data: &Dataset| matches!(data.regions[0].lateness, Lateness::Learnt(..));
        if has_learnt(data)
            && self
                .ranking
                .as_ref()
                .is_some_and(|old| !has_learnt(&old.snapshot.cases.data))
        {
            news.extend(
                data.regions[0]
                    .lateness
                    .describe()
                    .map(|text| (Kind::Info, text)),
            );
        }
        news
    }

    /// Whether the case file has gone unchanged for longer than is set, or than its cadence leads one to expect.
    pub fn is_silent(&self, settings: &Settings) -> bool {
        let is_weekly = self
            .ranking
            .as_ref()
            .is_some_and(|ranking| ranking.snapshot.cases.data.cadence == Cadence::Weekly);
        let limit = settings
            .alerts
            .silence
            .unwrap_or(Duration::from_hours(if is_weekly { 9 * 24 } else { 48 }));
        self.changed_at
            .and_then(|time| time.elapsed().ok())
            .is_some_and(|quiet| quiet > limit)
    }

    /// The alerts that the passing of time calls for.
    pub fn tick(&mut self, health: &[Health; 3], settings: &Settings) -> Vec<News> {
        if matches!(health[Role::Cases as usize], Health::Waiting(_)) {
            self.changed_at.get_or_insert_with(SystemTime::now);
        }
        let silence = self.silence(settings);
        let failures = Role::ALL.map(|role| self.failure(role, &health[role as usize]));
        silence
            .into_iter()
            .chain(failures.into_iter().flatten())
            .map(alert)
            .collect()
    }

    fn silence(&mut self, settings: &Settings) -> Option<Alert> {
        if settings.alerts.silence.is_none()
            || !self.is_silent(settings)
            || self.announced.silence.is_some()
        {
            return None;
        }
        self.announced.silence = Some(SystemTime::now());
        let since = DateTime::<Local>::from(self.changed_at?).format("%Y-%m-%d %H:%M");
        Some(Alert::general(
            Cause::Silent,
            format!("The feed is silent: no new case data since {since}"),
        ))
    }

    fn failure(&mut self, role: Role, health: &Health) -> Option<Alert> {
        let since = &mut self.failing[role as usize];
        let is_announced = &mut self.announced.unreadable[role as usize];
        if *health == Health::Live {
            *since = None;
            *is_announced = false;
        }
        let Health::Failing(cause) = health else {
            return None;
        };
        let has_lasted = since.get_or_insert_with(Instant::now).elapsed() >= FAILING_FOR;
        let is_new = has_lasted && !std::mem::replace(is_announced, true);
        is_new.then(|| Alert::general(Cause::Unreadable, format!("A file will not read: {cause}")))
    }
}
