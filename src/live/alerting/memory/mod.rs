//! What a watch remembers across a restart, so that it misses no alert and repeats none.

mod contents;
mod format;
mod store;
mod writer;

pub use contents::{Announced, WatchMemory};
pub use store::MemoryStore;
pub use writer::MemoryWriter;
