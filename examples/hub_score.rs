//! Scores the forecast beside the European forecast hub's baseline and ensemble.
//!
//! `cargo run --release --features maintenance --example hub_score FOLDER`

fn main() -> anyhow::Result<()> {
    let folder = std::env::args_os()
        .nth(1)
        .ok_or_else(|| anyhow::anyhow!("give the folder that holds asof.csv and targets.csv"))?;
    print!("{}", rtwatch::maintenance::hub::score(folder.as_ref())?);
    Ok(())
}
