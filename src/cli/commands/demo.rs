//! The `demo` command: the dashboard on simulated files, one of which gets a new edition every few seconds.

use super::watch::require_terminal;
use crate::analysis::settings::Settings;
use crate::cli::args;
use crate::cli::messages::tell;
use crate::input::source::describe;
use crate::model::outlook::capacity::Resource;
use crate::tui::{self, Display, Look};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

const EDITIONS: (&str, &str) = (
    "editions.csv",
    include_str!("../../../sample-data/editions.csv"),
);
const PAIRS: (&str, &str) = ("pairs.csv", include_str!("../../../sample-data/pairs.csv"));
const HOUSEHOLDS: (&str, &str) = (
    "households.csv",
    include_str!("../../../sample-data/households.csv"),
);

const FILES: [(&str, &str); 5] = [
    ("state.csv", include_str!("../../../sample-data/state.csv")),
    (
        "district.csv",
        include_str!("../../../sample-data/district.csv"),
    ),
    EDITIONS,
    PAIRS,
    HOUSEHOLDS,
];

/// The first edition that arrives while the user watches. The district below turns about a week later.
const FIRST_LIVE_EDITION: &str = "\n2024-05-20";
const DISTRICT: &str = "Hilltown";
const CAPACITIES: [(Resource, f64); 3] = [
    (Resource::Beds, 220.0),
    (Resource::Icu, 90.0),
    (Resource::Ventilators, 60.0),
];

pub fn demo(args: &args::Demo, mut settings: Settings, look: Look) -> Result<()> {
    if let Some(folder) = &args.save {
        return save(folder);
    }
    require_terminal("`rtwatch demo --save FOLDER`, and then `rtwatch status FOLDER/state.csv`")?;
    let folder = tempfile::Builder::new()
        .prefix("rtwatch-demo-")
        .tempdir()
        .context("the demo needs a temporary folder")?;
    let (name, editions) = EDITIONS;
    let (so_far, to_come) = editions.split_at(
        editions
            .find(FIRST_LIVE_EDITION)
            .map_or(editions.len(), |at| at + 1),
    );
    let write = |(name, text): (&str, &str)| {
        let path = folder.path().join(format!("simulated-{name}"));
        fs::write(&path, text).map(|()| path)
    };
    let cases = write((name, so_far))?;
    let (mut feed, pause) = (File::options().append(true).open(&cases)?, args.every);
    settings.cases.path = Some(cases);
    settings.pairs.path = Some(write(PAIRS)?);
    settings.households.path = Some(write(HOUSEHOLDS)?);
    settings.region = Some(DISTRICT.into());
    settings.capacity.regional = CAPACITIES
        .map(|(resource, count)| (DISTRICT.into(), resource, count))
        .to_vec();
    std::thread::spawn(move || {
        let rows: Vec<&str> = to_come.split_inclusive('\n').collect();
        rows.chunk_by(|a, b| a.get(..10) == b.get(..10))
            .try_for_each(|day| {
                std::thread::sleep(pause);
                feed.write_all(day.concat().as_bytes())
            })
    });
    tui::run(
        settings,
        false,
        Display {
            look,
            cycle: args.cycle,
        },
    )
}

fn save(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| describe(folder))?;
    for (name, text) in FILES
        .into_iter()
        .filter(|(name, text)| fs::read(folder.join(name)).ok().as_deref() != Some(text.as_bytes()))
    {
        let path = folder.join(name);
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.with_context(|| {
            format!(
                "{} was not written; choose an empty folder",
                describe(&path)
            )
        })?;
    }
    tell(
        "note",
        &format!(
            "Simulated data in {}: {}.",
            describe(folder),
            FILES.map(|(name, _)| name).join(", ")
        ),
    );
    Ok(())
}
