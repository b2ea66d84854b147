//! Watching the files: noticing a save, deciding whether to believe it, and storing it.

mod boundaries;
mod disk;
mod feed;
mod hints;
mod history_keeper;
mod system_events;
mod trouble;
mod unfinished_saves;
pub mod watcher;
