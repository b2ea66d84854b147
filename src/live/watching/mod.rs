//! Watching the files: noticing a save, deciding whether to believe it, and storing it.

mod feed;
mod history_keeper;
mod system_events;
mod unfinished_saves;
pub mod watcher;
