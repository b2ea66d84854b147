//! Work that neither a key nor a save should wait for.

use crate::analysis::panics::catch_panic;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Arc, OnceLock};

/// Works on one result at a time, on one thread.
pub struct Background<T> {
    /// `None` if the system would give no thread.
    pool: Option<ThreadPool>,
    /// Where the wanted result will appear, or `None` after a panic. Work stops once nothing holds its place.
    wanted: Option<Arc<OnceLock<Option<T>>>>,
}

impl<T> Default for Background<T> {
    fn default() -> Self {
        Self {
            pool: ThreadPoolBuilder::new().num_threads(1).build().ok(),
            wanted: None,
        }
    }
}

impl<T: Clone + Send + Sync + 'static> Background<T> {
    /// Starts on `work`, in place of any other. It can ask whether it is still wanted.
    pub fn start(&mut self, work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> T + Send + 'static) {
        let place = Arc::downgrade(self.wanted.insert(Arc::default()));
        let work = move || {
            let is_wanted = || place.strong_count() > 0;
            let result = is_wanted().then(|| catch_panic(|| work(&is_wanted)).ok());
            if let Some(place) = place.upgrade() {
                place.get_or_init(|| result.flatten());
            }
        };
        match &self.pool {
            Some(pool) => pool.spawn(work),
            None => work(),
        }
    }

    /// Gives up the result that is being worked out.
    pub fn stop(&mut self) {
        self.wanted = None;
    }

    /// Whether a result is still to be taken.
    pub fn is_working(&self) -> bool {
        self.wanted.is_some()
    }

    /// The result, once, when it is finished.
    pub fn take(&mut self) -> Option<T> {
        let finished = self.wanted.take_if(|place| place.get().is_some())?;
        finished.get().cloned()?
    }
}
