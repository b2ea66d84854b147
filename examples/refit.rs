//! Refits the forecast's constants to case files, and prints them for
//! `src/model/outlook/forecast/weekly.rs`.
//!
//! `cargo run --release --features maintenance --example refit CASES...`

use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        return Err("give one or more case files".into());
    }
    println!(
        "{}",
        rtwatch::maintenance::refit::refit(
            &paths.iter().map(PathBuf::as_path).collect::<Vec<&Path>>()
        )?
    );
    Ok(())
}
