//! The thread that reads the boundaries, so that a large file holds nothing else up.

use super::disk::DiskFile;
use crate::analysis::panics::catch_panic;
use crate::input::boundaries::Boundaries;
use crate::live::request::Request;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};
use std::time::Duration;

const POLL: Duration = Duration::from_secs(1);

/// Sends the boundaries at `path` to `engine`, now and whenever they change, while the `lease` lasts.
pub fn spawn(path: PathBuf, engine: Sender<Request>, lease: Weak<()>) {
    std::thread::spawn(move || {
        let mut file = DiskFile::new(path);
        let mut is_first = true;
        while lease.strong_count() > 0 {
            if file.look().has_changed | std::mem::take(&mut is_first) {
                let load = || Boundaries::load(&file.path).map_err(|error| error.to_string());
                let _ = engine.send(Request::Boundaries(
                    catch_panic(load).flatten().map(Arc::new),
                ));
            }
            std::thread::sleep(POLL);
        }
    });
}
