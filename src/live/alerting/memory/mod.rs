//! What a watch remembers across a restart, so that it misses no alert and repeats none.

mod format;
mod recorder;
mod remembered;
mod store;

pub use recorder::MemoryWriter;
pub use remembered::{Announced, WatchMemory};
pub use store::MemoryStore;
