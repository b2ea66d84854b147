//! The `demo` command: the dashboard on simulated files, one of which grows by a day every few seconds.

use super::watch::require_terminal;
use crate::analysis::settings::Settings;
use crate::cli::{args, tell};
use crate::input::source::describe;
use crate::model::outlook::capacity::Resource;
use crate::tui::{self, Look};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

const STATE: &str = include_str!("../../../sample-data/state.csv");

const FILES: [(&str, &str); 4] = [
    ("state.csv", STATE),
    ("district.csv", include_str!("../../../sample-data/district.csv")),
    ("pairs.csv", include_str!("../../../sample-data/pairs.csv")),
    ("households.csv", include_str!("../../../sample-data/households.csv")),
];

/// The first day that arrives while the user watches. The district below turns about a week later.
const FIRST_LIVE_DAY: &str = "2024-05-20";
const DISTRICT: &str = "Hilltown";
const CAPACITIES: [(Resource, f64); 3] =
    [(Resource::Beds, 220.0), (Resource::Icu, 90.0), (Resource::Ventilators, 60.0)];

pub fn demo(args: &args::Demo, mut settings: Settings, look: Look) -> Result<()> {
    if let Some(folder) = &args.save {
        return save(folder);
    }
    require_terminal("`rtwatch demo --save FOLDER`, and then `rtwatch status FOLDER/state.csv`")?;
    let folder =
        tempfile::Builder::new().prefix("rtwatch-demo-").tempdir().context("the demo needs a temporary folder")?;
    let (so_far, to_come) = STATE.split_at(STATE.find(FIRST_LIVE_DAY).unwrap_or(STATE.len()));
    let write = |name: &str, text: &str| {
        let path = folder.path().join(format!("simulated-{name}"));
        fs::write(&path, text).map(|()| path)
    };
    let cases = write(FILES[0].0, so_far)?;
    let (mut feed, pause) = (File::options().append(true).open(&cases)?, args.every);
    settings.cases.path = Some(cases);
    settings.pairs.path = Some(write(FILES[2].0, FILES[2].1)?);
    settings.households.path = Some(write(FILES[3].0, FILES[3].1)?);
    settings.region = Some(DISTRICT.into());
    settings.capacity.regional = CAPACITIES.map(|(resource, count)| (DISTRICT.into(), resource, count)).to_vec();
    std::thread::spawn(move || {
        let rows: Vec<&str> = to_come.split_inclusive('\n').collect();
        rows.chunk_by(|a, b| a.get(..10) == b.get(..10)).try_for_each(|day| {
            std::thread::sleep(pause);
            feed.write_all(day.concat().as_bytes())
        })
    });
    tui::run(settings, false, look)
}

fn save(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| describe(folder))?;
    for (name, text) in
        FILES.into_iter().filter(|(name, text)| fs::read(folder.join(name)).ok().as_deref() != Some(text.as_bytes()))
    {
        let path = folder.join(name);
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.with_context(|| format!("{} was not written; choose an empty folder", describe(&path)))?;
    }
    tell("note", &format!("Simulated data in {}: {}.", describe(folder), FILES.map(|(name, _)| name).join(", ")));
    Ok(())
}
