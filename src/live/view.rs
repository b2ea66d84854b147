//! Working out what the user is looking at, the most urgent part first, and none of it twice.

use super::alerting::monitor::Monitor;
use super::board::{Board, Focus};
use super::scorer::Scorer;
use crate::analysis::detail::Detail;
use crate::analysis::inputs::{Cases, Households, Snapshot};
use crate::analysis::pairs::Pairs;
use crate::analysis::ranking::Ranking;
use crate::analysis::serial::Serial;
use crate::analysis::settings::FitChoice;
use crate::analysis::settings::Settings;
use chrono::NaiveDate;
use std::sync::Arc;

/// The three files as last read, and the serial interval that follows from them.
#[derive(Clone)]
pub struct Inputs {
    pub pairs: Option<Arc<Pairs>>,
    pub households: Option<Arc<Households>>,
    pub serial: Arc<Serial>,
    /// Why the pairs give no serial interval.
    pub complaint: Option<String>,
    /// The cases with that interval, once there are any.
    pub snapshot: Option<Snapshot>,
}

impl Inputs {
    /// Chooses the serial interval again. If the pairs give none, the last good one stays.
    pub fn choose_serial(&mut self, settings: &Settings, fit: Option<FitChoice>) {
        match Serial::choose(&settings.serial, self.pairs.as_deref(), fit) {
            Ok(serial)
                if serial.interval == self.serial.interval
                    && serial.origin == self.serial.origin =>
            {
                self.complaint = None
            }
            Ok(serial) => {
                self.serial = Arc::new(serial);
                self.complaint = None;
                if let Some(snapshot) = self.snapshot.take() {
                    self.set_cases(snapshot.cases, settings);
                }
            }
            Err(error) => self.complaint = Some(format!("The pairs are not used: {error}")),
        }
    }

    /// Takes newly read `cases`.
    pub fn set_cases(&mut self, cases: Cases, settings: &Settings) {
        self.snapshot = Some(Snapshot::new(cases, self.serial.clone(), settings));
    }
}

/// The work behind the screen.
#[derive(Default)]
pub struct View {
    /// The cases as of an earlier date, kept until the date or the file changes.
    earlier: Option<(NaiveDate, Snapshot)>,
    /// The ranking of a frozen or earlier snapshot. The newest one's is the monitor's.
    own_ranking: Option<Ranking>,
    /// What the board's ranking rests on.
    ranked: Option<Snapshot>,
    needs_surge: bool,
    needs_track_record: bool,
    scorer: Scorer,
}

impl View {
    fn snapshot(&mut self, inputs: &Inputs, as_of: Option<NaiveDate>) -> Option<Snapshot> {
        let latest = inputs.snapshot.as_ref()?;
        let still_holds = |(date, earlier): &(NaiveDate, Snapshot)| {
            Some(*date) == as_of
                && Arc::ptr_eq(&earlier.cases.file, &latest.cases.file)
                && Arc::ptr_eq(&earlier.serial, &latest.serial)
        };
        let date = as_of.filter(|date| *date < latest.cases.data.span.1);
        self.earlier = self
            .earlier
            .take()
            .filter(still_holds)
            .or_else(|| Some((date?, latest.on(date?)?)));
        Some(
            self.earlier
                .as_ref()
                .map_or(latest, |(_, earlier)| earlier)
                .clone(),
        )
    }

    /// Brings the shown region up to date with `inputs` and `focus`.
    pub fn refresh(&mut self, board: &mut Board, inputs: &Inputs, focus: &Focus) {
        (board.serial, board.pairs, board.households) = (
            inputs.serial.clone(),
            inputs.pairs.clone(),
            inputs.households.clone(),
        );
        board.complaints = board
            .settings
            .doubts
            .iter()
            .chain(&inputs.complaint)
            .cloned()
            .collect();
        board.latest = inputs
            .snapshot
            .as_ref()
            .map(|latest| latest.cases.data.clone());
        let Some(snapshot) = self.snapshot(inputs, focus.as_of) else {
            return;
        };
        let found = focus
            .region
            .as_deref()
            .map_or(Ok(0), |name| snapshot.cases.data.find(name));
        board.complaints.extend(found.as_ref().err().map(|error| {
            format!(
                "Showing {} because {error}",
                snapshot.cases.data.regions[0].name
            )
        }));
        let (index, earlier) = (found.unwrap_or(0), board.detail.as_deref());
        let is_same_past =
            earlier.is_some_and(|detail| detail.snapshot.is(&snapshot) && detail.index == index);
        if is_same_past && earlier.is_some_and(|detail| detail.what_if == focus.what_if) {
            return;
        }
        let detail = Detail::of(&snapshot, index, &focus.what_if, &board.settings, earlier);
        // Another region's figures must never show, even for a moment; this region's last ones spare a flicker.
        if earlier.is_none_or(|earlier| earlier.status.name != detail.status.name) {
            (board.surge, board.track_record) = (Arc::default(), None);
        }
        if !is_same_past {
            self.scorer.stop();
            self.needs_track_record = true;
        }
        (board.detail, self.needs_surge) = (Some(Arc::new(detail)), true);
    }

    /// Works out the demand for beds, if that is due.
    pub fn advance_surge(&mut self, board: &mut Board) -> bool {
        let Some(detail) = board
            .detail
            .as_ref()
            .filter(|_| std::mem::take(&mut self.needs_surge))
        else {
            return false;
        };
        board.surge = Arc::new(detail.surge(&board.settings));
        true
    }

    /// Puts the right ranking on the board, working at it if it is not the `newest` data's. Says whether anything
    /// changed.
    pub fn advance_ranking(
        &mut self,
        board: &mut Board,
        newest: Option<&Snapshot>,
        monitor: &Monitor,
    ) -> bool {
        let Some(shown) = board.detail.as_ref().map(|detail| detail.snapshot.clone()) else {
            return false;
        };
        let before = board.progress;
        let finished = if newest.is_some_and(|newest| newest.is(&shown)) {
            self.own_ranking = None;
            board.progress = monitor.pending.as_ref().map(Ranking::progress);
            monitor.ranking.as_ref()
        } else if self.ranked.as_ref().is_some_and(|ranked| ranked.is(&shown)) {
            board.progress = None;
            None
        } else {
            let kept = self
                .own_ranking
                .take()
                .filter(|ranking| ranking.snapshot.is(&shown));
            let ranking = self
                .own_ranking
                .insert(kept.unwrap_or_else(|| Ranking::start(shown, &board.settings)));
            ranking.advance_briefly(&board.settings);
            board.progress = (!ranking.is_complete()).then(|| ranking.progress());
            if board.progress.is_some() {
                return true;
            }
            Some(&*ranking)
        };
        let fresh = finished.filter(|ranking| {
            self.ranked
                .as_ref()
                .is_none_or(|ranked| !ranked.is(&ranking.snapshot))
        });
        if let Some(ranking) = fresh {
            board.ranking = Arc::new(ranking.by_worry());
            self.ranked = Some(ranking.snapshot.clone());
        }
        fresh.is_some() || board.progress != before
    }

    /// Starts on the track record if that is due, and says whether a finished one is now on the board.
    pub fn advance_track_record(&mut self, board: &mut Board) -> bool {
        if let Some(detail) = board
            .detail
            .as_ref()
            .filter(|_| std::mem::take(&mut self.needs_track_record))
        {
            self.scorer.start(detail.clone(), board.settings.clone());
        }
        let Some(record) = self.scorer.take() else {
            return false;
        };
        board.track_record = Some(record);
        true
    }

    /// Whether a track record is on its way.
    pub fn is_scoring(&self) -> bool {
        self.scorer.is_working()
    }
}
