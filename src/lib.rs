//! The engine of rtwatch.

mod stats;
mod model;
mod input;
mod analysis;
mod output;
mod live;
mod tui;
