//! Refits the forecast's prior to case files, and prints it for
//! `src/model/forecasting/forecast/prior.rs`. Each argument is a file with its flags.
//!
//! `cargo run --release --features maintenance --example refit 'CASES FLAGS'...`

use anyhow::{Result, ensure};

fn main() -> Result<()> {
    let words = |file: String| file.split_whitespace().map(String::from).collect();
    let files: Vec<Vec<String>> = std::env::args().skip(1).map(words).collect();
    ensure!(!files.is_empty(), "give one or more case files");
    print!("{}", rtwatch::maintenance::refit::refit(&files)?);
    Ok(())
}
