//! Following the newest data whatever is on screen: what changed, and which alerts fire.

use super::memory::Announced;
use super::news::{self, News};
use crate::analysis::alerts::{Alert, Cause};
use crate::analysis::event_log::LogKind;
use crate::analysis::ranking::Ranking;
use crate::analysis::settings::Settings;
use crate::analysis::snapshot::{HouseholdSurvey, Snapshot};
use crate::live::board::{FileRole, Health};
use crate::model::series::Cadence;
use crate::text::of_disease;
use chrono::{DateTime, Local, NaiveDate};
use std::time::{Duration, Instant, SystemTime};

/// A file must fail for this long before it raises an alert.
const FAILING_FOR: Duration = Duration::from_millis(1500);

/// For this long, a file that ends earlier than it did may be a slow copy, whose old days must
/// raise no alerts.
const SETBACK: Duration = Duration::from_mins(10);

/// How long a daily and a weekly file may stay unchanged, unless the user says.
const DAILY_SILENCE: Duration = Duration::from_hours(48);
const WEEKLY_SILENCE: Duration = Duration::from_hours(9 * 24);

fn alert(alert: Alert) -> News {
    let message = alert.message.clone();
    (LogKind::Alert(alert), message)
}

/// The memory that changes and alerts need.
#[derive(Default)]
pub struct Monitor {
    /// The last ranking that was finished.
    pub ranking: Option<Ranking>,
    /// The ranking under way. It is finished before a newer one starts, or a busy file would never
    /// be ranked.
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
        let changed_at = match time {
            Some(time) if self.changed_at.is_none() => time,
            _ => SystemTime::now(),
        };
        self.changed_at = Some(changed_at);
        self.announced
            .silence
            .take_if(|announced| *announced < changed_at);
    }

    /// The news of a newly read survey.
    pub fn households_changed(&mut self, households: &HouseholdSurvey) -> Option<News> {
        let whole = &households.survey.whole;
        self.announced
            .alert_state
            .review_households(whole)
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
        let last = self.ranking.as_ref();
        let mut ranking = match self.pending.take() {
            Some(pending) => pending,
            None if last.is_some_and(|last| last.snapshot.is(newest)) => return None,
            None => Ranking::start(newest.clone(), settings),
        };
        ranking.advance_briefly(settings);
        if !ranking.is_complete() {
            self.pending = Some(ranking);
            return Some(Vec::new());
        }
        let disease = &ranking.snapshot.cases.data.disease;
        // Turning to another disease is no change in the file.
        let mut news = Vec::new();
        if last.is_none_or(|last| last.snapshot.cases.data.disease == *disease) {
            news = news::describe(last, &ranking, name, self.is_headless);
        }
        for (_, text) in &mut news {
            *text = of_disease(disease.as_deref(), text);
        }
        self.ranking = Some(ranking);
        news.extend(self.review(settings).into_iter().map(alert));
        Some(news)
    }

    /// The alerts that the last ranking newly calls for. Several diseases are each reviewed in their
    /// turn instead, whichever is shown.
    fn review(&mut self, settings: &Settings) -> Vec<Alert> {
        let ranking = self.ranking.take();
        let alone = ranking
            .as_ref()
            .filter(|ranking| ranking.snapshot.cases.file.diseases == 1);
        let alerts = alone.map(|ranking| self.alerts_of(ranking, settings));
        self.ranking = ranking;
        alerts.unwrap_or_default()
    }

    /// The news of the complete `ranking` of one of several diseases.
    pub fn disease_ranked(&mut self, ranking: &Ranking, settings: &Settings) -> Vec<News> {
        self.alerts_of(ranking, settings)
            .into_iter()
            .map(alert)
            .collect()
    }

    fn alerts_of(&mut self, ranking: &Ranking, settings: &Settings) -> Vec<Alert> {
        let cases = &ranking.snapshot.cases;
        if !self.reach(cases.data.span.1) {
            return Vec::new();
        }
        let alert_state = &mut self.announced.alert_state;
        alert_state.review(&ranking.by_worry(), cases.file.diseases, &settings.alerts)
    }

    /// Notes that the file ends on `latest`, and says whether it may raise alerts.
    fn reach(&mut self, latest: NaiveDate) -> bool {
        if Some(latest) < self.announced.reached {
            let since = self.fell_back.get_or_insert_with(Instant::now);
            if since.elapsed() <= SETBACK {
                return false;
            }
        }
        self.announced.reached = Some(latest);
        self.fell_back = None;
        true
    }

    /// Whether the case file has gone unchanged for longer than is set, or than its cadence leads
    /// one to expect.
    pub fn is_silent(&self, settings: &Settings) -> bool {
        let is_weekly = self
            .ranking
            .as_ref()
            .is_some_and(|ranking| ranking.snapshot.cases.data.cadence == Cadence::Weekly);
        let usual = if is_weekly {
            WEEKLY_SILENCE
        } else {
            DAILY_SILENCE
        };
        let limit = settings.alerts.silence.unwrap_or(usual);
        let quiet = self.changed_at.and_then(|time| time.elapsed().ok());
        quiet.is_some_and(|quiet| quiet > limit)
    }

    /// The alerts that the passing of time calls for.
    pub fn tick(&mut self, health: &[Health; 3], settings: &Settings) -> Vec<News> {
        if matches!(health[FileRole::Cases as usize], Health::Waiting(_)) {
            self.changed_at.get_or_insert_with(SystemTime::now);
        }
        let mut alerts = Vec::from_iter(self.silence(settings));
        if self.fell_back.is_some() {
            alerts.extend(self.review(settings));
        }
        for role in FileRole::ALL {
            alerts.extend(self.failure(role, &health[role as usize]));
        }
        alerts.into_iter().map(alert).collect()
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
        let message = format!("The feed is silent: no new case data since {since}");
        Some(Alert::general(Cause::Silent, message))
    }

    fn failure(&mut self, role: FileRole, health: &Health) -> Option<Alert> {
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
        if !has_lasted || *is_announced {
            return None;
        }
        *is_announced = true;
        let message = format!("A file will not read: {cause}");
        Some(Alert::general(Cause::Unreadable, message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixtures::snapshot;

    #[test]
    fn a_file_that_stays_shorter_raises_its_alerts_without_another_save() {
        let mut settings = Settings::default();
        settings.alerts.weekly_cases = Some(1000.0);
        let mut monitor = Monitor::new(true);
        for counts in [&[10; 30][..], &[500; 20]] {
            let newest = snapshot(&[("A", counts)]);
            while let Some(news) = monitor.advance(&newest, "A", &settings) {
                assert!(news.iter().all(|(kind, _)| kind.name() != "alert"));
            }
        }
        let health = [Health::Live, Health::Live, Health::Live];
        assert!(monitor.tick(&health, &settings).is_empty());
        monitor.fell_back = Instant::now().checked_sub(SETBACK + Duration::from_secs(1));
        let news = monitor.tick(&health, &settings);
        assert!(news[0].1.contains("3,500 cases in the last 7 days"));
    }
}
