//! Working out a track record out of the way.
//!
//! It rebuilds the whole file for each past week, which takes seconds on a national one, and
//! neither a key nor a save should wait for that.

use crate::analysis::detail::Detail;
use crate::analysis::settings::Settings;
use crate::analysis::track_record::TrackRecord;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Arc, OnceLock};

/// Works on one track record at a time, on one thread.
pub struct Scorer {
    /// `None` if the system would give no thread.
    pool: Option<ThreadPool>,
    /// Where the wanted record will appear. Work on a record stops once nothing holds its place.
    wanted: Option<Arc<OnceLock<TrackRecord>>>,
}

impl Default for Scorer {
    fn default() -> Self {
        Self {
            pool: ThreadPoolBuilder::new().num_threads(1).build().ok(),
            wanted: None,
        }
    }
}

impl Scorer {
    /// Starts on the record of the region of `detail`, in place of any other.
    pub fn start(&mut self, detail: Arc<Detail>, settings: Arc<Settings>) {
        let place = Arc::downgrade(self.wanted.insert(Arc::default()));
        let work = move || {
            let snapshot = &detail.snapshot;
            let region = detail.region();
            let is_wanted = || place.strong_count() > 0;
            let mut record = TrackRecord::start(&snapshot.fits, detail.index);
            while is_wanted() && record.advance(snapshot, region, &settings) {}
            if let Some(place) = place.upgrade() {
                place.get_or_init(|| record);
            }
        };
        match &self.pool {
            Some(pool) => pool.spawn(work),
            None => work(),
        }
    }

    /// Gives up the record that is being worked out.
    pub fn stop(&mut self) {
        self.wanted = None;
    }

    /// Whether a record is still to be taken.
    pub fn is_working(&self) -> bool {
        self.wanted.is_some()
    }

    /// The record, once, when it is finished.
    pub fn take(&mut self) -> Option<TrackRecord> {
        let finished = self.wanted.take_if(|place| place.get().is_some())?;
        finished.get().cloned()
    }
}
