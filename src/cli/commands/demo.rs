//! The `demo` command: the dashboard on simulated files, one of which gets a new edition every few
//! seconds.

use super::watch::require_terminal;
use crate::analysis::settings::{Event, Settings};
use crate::cli::messages::tell;
use crate::cli::syntax;
use crate::input::cases::ALL;
use crate::input::source::describe;
use crate::model::forecasting::capacity::Resource;
use crate::model::serial::diseases::DISEASES;
use crate::model::series::shift;
use crate::tui::{self, Display, Look};
use anyhow::{Context, Result};
use chrono::NaiveDate;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A simulated file that is built into the program.
#[derive(Clone, Copy)]
struct SampleFile {
    name: &'static str,
    text: &'static str,
}

const STATE: SampleFile = SampleFile {
    name: "state.csv",
    text: include_str!("../../../sample-data/state.csv"),
};
const ONE_DISTRICT: SampleFile = SampleFile {
    name: "district.csv",
    text: include_str!("../../../sample-data/district.csv"),
};
const EDITIONS: SampleFile = SampleFile {
    name: "editions.csv",
    text: include_str!("../../../sample-data/editions.csv"),
};
const PAIRS: SampleFile = SampleFile {
    name: "pairs.csv",
    text: include_str!("../../../sample-data/pairs.csv"),
};
const HOUSEHOLDS: SampleFile = SampleFile {
    name: "households.csv",
    text: include_str!("../../../sample-data/households.csv"),
};

const LINE_LIST: SampleFile = SampleFile {
    name: "linelist.csv",
    text: include_str!("../../../sample-data/linelist.csv"),
};

const BULLETIN: SampleFile = SampleFile {
    name: "bulletin.csv",
    text: include_str!("../../../sample-data/bulletin.csv"),
};

const BOUNDARIES: SampleFile = SampleFile {
    name: "boundaries.geojson",
    text: include_str!("../../../sample-data/boundaries.geojson"),
};
const FILES: [SampleFile; 8] = [
    BOUNDARIES,
    BULLETIN,
    STATE,
    ONE_DISTRICT,
    EDITIONS,
    LINE_LIST,
    PAIRS,
    HOUSEHOLDS,
];

/// Each row of the editions and of the bulletin opens with the date on which it arrives, of this many bytes.
const DATE_LENGTH: usize = "YYYY-MM-DD".len();

/// The first edition that arrives while the user watches. The district below turns about a week
/// later.
const FIRST_LIVE_EDITION: &str = "\n2024-05-20";

/// The same of the bulletin's weeks. Cholera breaks out three weeks later.
const FIRST_LIVE_WEEK: &str = "\n2024-05-11";

/// The days of the line list on which the demo begins and ends, its events, and the position of its report dates.
const FIRST_LIVE_DAY: i64 = 50;
const LAST_DAY: i64 = 79;
const EVENTS: [(i64, &str); 2] = [(39, "Gatherings banned"), (71, "Ban lifted")];
const REPORT_COLUMN: usize = 3;
const DISTRICT: &str = "Hilltown";
const CAPACITIES: [(Resource, f64); 3] = [
    (Resource::Beds, 220.0),
    (Resource::Icu, 90.0),
    (Resource::Ventilators, 60.0),
];

pub fn demo(args: &syntax::DemoArgs, mut settings: Settings, look: Look) -> Result<()> {
    if let Some(folder) = &args.save {
        return save(folder);
    }
    require_terminal("`rtwatch demo --save FOLDER`, and then `rtwatch status FOLDER/state.csv`")?;
    let folder = tempfile::Builder::new()
        .prefix("rtwatch-demo-")
        .tempdir()
        .context("the demo needs a temporary folder")?;
    let write = |name: &str, text: &str| -> io::Result<PathBuf> {
        let path = folder.path().join(format!("simulated-{name}"));
        fs::write(&path, text)?;
        Ok(path)
    };
    let pause = args.every;
    if args.line_list {
        let path = write(LINE_LIST.name, &line_list_on(FIRST_LIVE_DAY))?;
        set_line_list(&mut settings, path.clone());
        std::thread::spawn(move || resave_line_list(&path, pause));
    } else {
        let (sample, first_live) = if args.bulletin {
            (BULLETIN, FIRST_LIVE_WEEK)
        } else {
            (EDITIONS, FIRST_LIVE_EDITION)
        };
        let (so_far, to_come) = split(sample, first_live);
        let cases = write(sample.name, so_far)?;
        let feed = File::options().append(true).open(&cases)?;
        settings.cases.path = Some(cases);
        settings.map.boundaries = Some(write(BOUNDARIES.name, BOUNDARIES.text)?);
        std::thread::spawn(move || append_editions(feed, to_come, pause));
    }
    if !args.bulletin && !args.line_list {
        settings.pairs.path = Some(write(PAIRS.name, PAIRS.text)?);
        settings.households.path = Some(write(HOUSEHOLDS.name, HOUSEHOLDS.text)?);
        settings.region = Some(DISTRICT.into());
        settings.capacity.regional = CAPACITIES
            .map(|(resource, count)| (DISTRICT.into(), resource, count))
            .to_vec();
    }
    let display = Display {
        look,
        cycle: args.cycle,
    };
    tui::run(settings, false, display)
}

/// Reads the line list at `path` as the manual's walk does.
fn set_line_list(settings: &mut Settings, path: PathBuf) {
    settings.cases.path = Some(path);
    settings.region = Some(ALL.into());
    let columns = &mut settings.cases.columns;
    columns.line_list = true;
    columns.reads_outbreak = true;
    columns.filters.push(("Status".into(), "Confirmed".into()));
    settings.serial.choose_disease(DISEASES[0]);
    settings.outbreak.events = EVENTS
        .map(|(day, label)| Event {
            date: line_list_date(day),
            label: label.into(),
        })
        .into();
}

fn line_list_date(day: i64) -> NaiveDate {
    shift(NaiveDate::from_ymd_opt(2024, 2, 1).unwrap_or_default(), day)
}

/// The line list as it stood on one of its days: without later reports, admissions and deaths.
fn line_list_on(day: i64) -> String {
    let is_later = |cell: &str| {
        NaiveDate::parse_from_str(cell, "%d/%m/%Y").is_ok_and(|date| date > line_list_date(day))
    };
    let known = LINE_LIST
        .text
        .lines()
        .filter(|row| !row.split(',').nth(REPORT_COLUMN).is_some_and(is_later));
    let as_known = |row: &str| {
        let cells: Vec<&str> = row
            .split(',')
            .map(|cell| if is_later(cell) { "" } else { cell })
            .collect();
        cells.join(",") + "\n"
    };
    known.map(as_known).collect()
}

/// Saves the line list at `path` as of the next day, after each `pause`.
fn resave_line_list(path: &Path, pause: Duration) -> io::Result<()> {
    let draft = path.with_extension("draft");
    for day in FIRST_LIVE_DAY + 1..=LAST_DAY {
        std::thread::sleep(pause);
        fs::write(&draft, line_list_on(day))?;
        fs::rename(&draft, path)?;
    }
    Ok(())
}

/// The rows that are there at the start, and those that arrive while the user watches.
fn split(sample: SampleFile, first_live: &str) -> (&'static str, &'static str) {
    match sample.text.find(first_live) {
        Some(line_end) => sample.text.split_at(line_end + 1),
        None => (sample.text, ""),
    }
}

/// Adds the rows `to_come` to `feed`, one edition after each `pause`.
fn append_editions(mut feed: File, to_come: &str, pause: Duration) -> io::Result<()> {
    let rows: Vec<&str> = to_come.split_inclusive('\n').collect();
    for edition in rows.chunk_by(|a, b| a.get(..DATE_LENGTH) == b.get(..DATE_LENGTH)) {
        std::thread::sleep(pause);
        feed.write_all(edition.concat().as_bytes())?;
    }
    Ok(())
}

fn save(folder: &Path) -> Result<()> {
    let place = describe(folder);
    fs::create_dir_all(folder).with_context(|| place.clone())?;
    for SampleFile { name, text } in FILES {
        let path = folder.join(name);
        let is_there = fs::read(&path).is_ok_and(|found| found == text.as_bytes());
        if is_there {
            continue;
        }
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        let shown = describe(&path);
        written.with_context(|| format!("{shown} was not written; choose an empty folder"))?;
    }
    let names = FILES.map(|file| file.name).join(", ");
    tell("note", &format!("Simulated data in {place}: {names}."));
    Ok(())
}
