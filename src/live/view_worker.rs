//! Working out what the user is looking at, the most urgent part first, and none of it twice.

use super::alerting::monitor::Monitor;
use super::background::Background;
use super::board::{Board, Focus};
use super::inputs::Inputs;
use crate::analysis::atlas::Atlas;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::outbreak::Outbreak;
use crate::analysis::ranking::Ranking;
use crate::analysis::region_detail::{RegionDetail, RegionResults};
use crate::analysis::snapshot::Snapshot;
use crate::analysis::track_record::{PastForecasts, TrackRecord};
use crate::input::boundaries::Boundaries;
use crate::input::cases::Dataset;
use chrono::NaiveDate;
use std::sync::{Arc, Weak};

/// The work behind the screen.
#[derive(Default)]
pub struct ViewWorker {
    /// The cases as of an earlier date, kept until the date or the file changes.
    earlier: Option<(NaiveDate, Snapshot)>,
    /// The ranking of a frozen or earlier snapshot. The newest one's is the monitor's.
    own_ranking: Option<Ranking>,
    /// What the board's ranking rests on.
    ranked: Option<Snapshot>,
    needs_surge: bool,
    needs_track_record: bool,
    needs_outbreak: bool,
    track_record: Background<TrackRecord>,
    past_forecasts: Arc<PastForecasts>,
    outbreak: Background<Arc<Outbreak>>,
    boundaries: Option<Arc<Boundaries>>,
    /// The cases whose regions the board's atlas has.
    mapped: Weak<Dataset>,
}

impl ViewWorker {
    fn snapshot(&mut self, inputs: &Inputs, as_of: Option<NaiveDate>) -> Option<Snapshot> {
        let latest = inputs.snapshot.as_ref()?;
        let still_holds = |(date, earlier): &(NaiveDate, Snapshot)| {
            Some(*date) == as_of
                && Arc::ptr_eq(&earlier.cases.file, &latest.cases.file)
                && Arc::ptr_eq(&earlier.serial, &latest.serial)
        };
        self.earlier = self.earlier.take().filter(still_holds);
        let (_, last) = latest.cases.data.span;
        if self.earlier.is_none()
            && let Some(date) = as_of
            && date < last
        {
            self.earlier = latest.on(date).map(|earlier| (date, earlier));
        }
        match &self.earlier {
            Some((_, earlier)) => Some(earlier.clone()),
            None => Some(latest.clone()),
        }
    }

    /// Brings the shown region up to date with `inputs` and `focus`.
    pub fn refresh(&mut self, board: &mut Board, inputs: &Inputs, focus: &Focus) {
        show_inputs(board, inputs);
        let Some(snapshot) = self.snapshot(inputs, focus.as_of) else {
            return;
        };
        let index = find_shown(&snapshot.cases.data, focus, &mut board.complaints);
        let earlier = board.detail.as_deref();
        let is_same_past =
            earlier.is_some_and(|detail| detail.snapshot.is(&snapshot) && detail.index == index);
        if is_same_past && earlier.is_some_and(|detail| detail.what_if == focus.what_if) {
            return;
        }
        let detail = RegionDetail::new(&snapshot, index, &focus.what_if, &board.settings, earlier);
        // Another region's figures must never show, even for a moment; this region's last ones
        // spare a flicker.
        if earlier.is_some_and(|earlier| earlier.status.disease != detail.status.disease) {
            board.ranking = Arc::default();
            board.outbreak = None;
            self.ranked = None;
        }
        if earlier.is_none_or(|earlier| earlier.status.full_name() != detail.status.full_name()) {
            board.surge = Arc::default();
            board.track_record = None;
        }
        let detail = Arc::new(detail);
        if !is_same_past {
            self.track_record.stop();
            self.needs_track_record = true;
            self.outbreak.stop();
            self.needs_outbreak = true;
        }
        board.detail = Some(detail);
        self.needs_surge = true;
    }

    /// Starts on the region's outbreak if that is due, and says whether the board's has just changed.
    pub fn advance_outbreak(&mut self, board: &mut Board) -> bool {
        if let Some(detail) = board.detail.clone()
            && std::mem::take(&mut self.needs_outbreak)
        {
            let settings = board.settings.clone();
            if !Outbreak::has_work(&detail.snapshot, &settings) {
                return board.outbreak.take().is_some();
            }
            self.outbreak
                .start(move |_| Arc::new(Outbreak::new(&detail, &settings)));
        }
        let Some(outbreak) = self.outbreak.take() else {
            return false;
        };
        board.outbreak = Some(outbreak);
        true
    }

    /// Takes the boundaries as they were last `read`.
    pub fn set_boundaries(&mut self, board: &mut Board, read: Result<Arc<Boundaries>, String>) {
        self.mapped = Weak::new();
        self.boundaries = read.map_err(|cause| board.atlas = Some(Err(cause))).ok();
    }

    /// Joins the regions to their shapes, if either have changed.
    pub fn advance_atlas(&mut self, board: &mut Board) -> bool {
        let (Some(boundaries), Some(data)) = (&self.boundaries, &board.latest) else {
            return false;
        };
        let is_due = self.mapped.as_ptr() != Arc::as_ptr(data);
        if is_due {
            self.mapped = Arc::downgrade(data);
            let atlas = Atlas::new(boundaries.clone(), data, &board.settings.map.aliases);
            board.atlas = Some(Ok(Arc::new(atlas)));
        }
        is_due
    }

    /// Works out the demand for beds, if that is due.
    pub fn advance_surge(&mut self, board: &mut Board) -> bool {
        let Some(detail) = &board.detail else {
            return false;
        };
        let is_due = std::mem::take(&mut self.needs_surge);
        if is_due {
            board.surge = Arc::new(detail.surge(&board.settings));
            // So that the drawing need not wait for it.
            let _ = detail.results.as_ref().map(RegionResults::projected);
        }
        is_due
    }

    /// Puts the right ranking on the board, working at it if it is not the `newest` data's. Says
    /// whether anything changed.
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
            let disease = &shown.cases.data.disease;
            monitor
                .ranking
                .as_ref()
                .filter(|ranking| ranking.snapshot.cases.data.disease == *disease)
        } else if self.has_ranked(&shown) {
            board.progress = None;
            None
        } else {
            // One of another date is finished first, or a held key would never show a ranking.
            self.own_ranking.take_if(|ranking| {
                let is_same_file = Arc::ptr_eq(&ranking.snapshot.cases.file, &shown.cases.file);
                !ranking.snapshot.is(&shown) && (ranking.is_complete() || !is_same_file)
            });
            let start = || Ranking::start(shown, &board.settings);
            let ranking = self.own_ranking.get_or_insert_with(start);
            ranking.advance_briefly(&board.settings);
            if !ranking.is_complete() {
                board.progress = Some(ranking.progress());
                return true;
            }
            board.progress = None;
            self.own_ranking.as_ref()
        };
        if let Some(ranking) = finished
            && !self.has_ranked(&ranking.snapshot)
        {
            board.ranking = Arc::new(ranking.by_burden());
            self.ranked = Some(ranking.snapshot.clone());
            return true;
        }
        board.progress != before
    }

    /// Whether the board's ranking rests on `snapshot`.
    fn has_ranked(&self, snapshot: &Snapshot) -> bool {
        self.ranked
            .as_ref()
            .is_some_and(|ranked| ranked.is(snapshot))
    }

    /// Starts on the track record if that is due, and says whether a finished one is now on the
    /// board.
    pub fn advance_track_record(&mut self, board: &mut Board) -> bool {
        if let Some(detail) = &board.detail
            && std::mem::take(&mut self.needs_track_record)
        {
            let (detail, settings) = (detail.clone(), board.settings.clone());
            let known = self.past_forecasts.clone();
            self.track_record
                .start(move |is_wanted| TrackRecord::new(&detail, &settings, &known, is_wanted));
        }
        let Some(record) = self.track_record.take() else {
            return false;
        };
        board.track_record = Some(record);
        true
    }

    /// Whether anything is on its way from the background.
    pub fn is_waiting(&self) -> bool {
        self.track_record.is_working() || self.outbreak.is_working()
    }
}

/// Puts on the `board` all that `inputs` give without any work.
fn show_inputs(board: &mut Board, inputs: &Inputs) {
    board.bulletin = inputs.bulletin.clone().filter(Bulletin::has_several);
    board.pairs = inputs.pairs.clone();
    board.households = inputs.households.clone();
    board.complaints = board.settings.doubts.clone();
    board.complaints.extend(inputs.complaint.clone());
    let latest = inputs.snapshot.as_ref();
    board.serial = latest
        .map_or(&inputs.serial, |latest| &latest.serial)
        .clone();
    board.latest = latest.map(|latest| latest.cases.data.clone());
}

/// The position of the region in `focus`. If `data` lack it, the first is shown, with a complaint.
fn find_shown(data: &Dataset, focus: &Focus, complaints: &mut Vec<String>) -> usize {
    if let Some(name) = focus
        .disease
        .as_ref()
        .filter(|_| focus.disease != data.disease)
    {
        complaints.push(format!("The file has no usable counts of {name}"));
    }
    let Some(name) = &focus.region else {
        return 0;
    };
    data.find(name).unwrap_or_else(|error| {
        let first = &data.regions[0].name;
        complaints.push(format!("Showing {first} because {error}"));
        0
    })
}
