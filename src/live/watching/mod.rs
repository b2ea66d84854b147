//! Watching the files: noticing a save, deciding whether to believe it, and storing it.

mod boundaries;
mod disk;
mod feed;
mod file_events;
mod history_writer;
mod system_events;
mod unfinished_saves;
pub mod watcher;
