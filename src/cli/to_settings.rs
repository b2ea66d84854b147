//! Flags into validated settings, one group at a time.

use super::messages::usage;
use super::syntax::{AlertFlags, DashboardArgs, FormatFlags, InputArgs, OutbreakFlags};
use crate::analysis::capacity::CapacityPlan;
use crate::analysis::settings::{AlertRules, InputFile, MapSettings, OutbreakSettings, Settings};
use crate::cli::folders;
use crate::cli::messages::tell;
use crate::cli::syntax::value_parsers::{DatesOrFile, Residents};
use crate::cli::syntax::{
    CapacityFlags, CaseFlags, HouseholdFlags, LateFlags, PairFlags, PersonFlags, ProjectionFlags,
    ScenarioFlags, SerialFlags, SimulationFlags,
};
use crate::input::cases::{CaseOptions, Companion};
use crate::input::choice::{DatePart, Named};
use crate::input::history::HistoryOptions;
use crate::input::households::HouseholdColumns;
use crate::input::line_list::PersonColumns;
use crate::input::pairs::PairColumns;
use crate::input::table::TableOptions;
use crate::input::{holidays, residents, source, weights};
use crate::model::forecasting::Simulation;
use crate::model::forecasting::projection::{Assumptions, RSource};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::DISEASES;
use crate::model::serial::uncertainty::variants_in_ranges;
use crate::text::counted;
use anyhow::{Result, bail};
use chrono::NaiveDate;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

impl From<FormatFlags> for TableOptions {
    fn from(flags: FormatFlags) -> Self {
        Self {
            sheet: flags.sheet,
            header_row: flags.header_row.map(|row| row as usize),
            encoding: flags.encoding,
            date_order: flags.date_order,
            decimal: flags.decimal,
        }
    }
}

impl From<AlertFlags> for AlertRules {
    fn from(flags: AlertFlags) -> Self {
        Self {
            weekly_cases: flags.weekly_cases,
            silence: flags.silent_after,
            hook: flags.on_alert.map(|command| (command, flags.hook_timeout)),
        }
    }
}

impl From<OutbreakFlags> for OutbreakSettings {
    fn from(flags: OutbreakFlags) -> Self {
        let mut events = flags.event;
        events.sort();
        events.dedup();
        Self {
            infection_delay: flags.infection_delay,
            death_delay: flags.death_delay,
            events,
        }
    }
}

fn sheet(name: Option<String>) -> TableOptions {
    TableOptions {
        sheet: name,
        ..TableOptions::default()
    }
}

/// Takes all that the dashboard and the report need.
pub fn set_dashboard(settings: &mut Settings, all: DashboardArgs) -> Result<()> {
    set_forecasts(settings, all.simulation, all.scenarios)?;
    settings.what_if.projection = all.projection.into();
    let format = sheet(all.households_sheet);
    set_households(settings, all.households, format, all.household_flags);
    set_input(settings, all.input)?;
    set_capacity(settings, all.capacity);
    settings.map = MapSettings {
        boundaries: all.map.boundaries,
        aliases: all.map.alias,
    };
    settings.cases.columns.reads_outbreak = true;
    Ok(())
}

/// Takes the case file, the pairs and the serial interval.
pub fn set_input(settings: &mut Settings, input: InputArgs) -> Result<()> {
    let Some(path) = input.cases else {
        return Err(usage(
            "give a case file, as in `rtwatch cases.csv`. `rtwatch demo` needs none, and \
             `rtwatch --help` lists the commands",
        ));
    };
    set_cases(settings, path, input.format_flags.into(), input.case_flags)?;
    set_late(settings, input.late)?;
    set_pairs(
        settings,
        input.pairs,
        sheet(input.pairs_sheet),
        input.pair_flags,
    );
    set_persons(settings, input.persons);
    settings.outbreak = input.outbreak.into();
    set_serial(settings, input.serial)
}

impl From<CaseFlags> for CaseOptions {
    fn from(flags: CaseFlags) -> Self {
        let tests = flags.tests_col.map(|name| (Companion::Tests, name));
        let residents = flags.residents_col.map(|name| (Companion::Residents, name));
        let companions = tests.into_iter().chain(residents).collect();
        let parts = DatePart::ALL.iter().zip([
            flags.year_col,
            flags.month_col,
            flags.day_col,
            flags.week_col,
        ]);
        let date_parts = parts
            .filter_map(|((_, part), name)| Some((*part, name?)))
            .collect();
        let (mut exclusions, filters): (Vec<_>, Vec<_>) = flags
            .r#where
            .into_iter()
            .partition(|(column, _)| column.ends_with('!'));
        for (column, _) in &mut exclusions {
            column.pop();
        }
        Self {
            date_parts,
            exclusions,
            date_column: flags.date_col,
            count_columns: flags.count_col,
            region_columns: flags.region_col,
            imported_column: flags.imported_col,
            disease_column: flags.disease_col,
            filters,
            counts: flags.counts,
            line_list: flags.line_list,
            duplicates: flags.duplicates,
            gaps: flags.gaps,
            excluded: flags.exclude,
            steps: flags.step,
            companions,
            weeks: flags.weeks,
            week_date: flags.week_date,
            day_one: flags.day_one,
            year: flags.year,
            skip_bad_rows: flags.skip_bad_rows,
            keep_far_dates: flags.keep_far_dates,
            as_of: flags.as_of,
            drop_last: flags.drop_last.into(),
            ..Self::default()
        }
    }
}

/// The settings of the case file: its columns, holidays, residents and late reports.
fn set_cases(
    settings: &mut Settings,
    path: PathBuf,
    format: TableOptions,
    mut flags: CaseFlags,
) -> Result<()> {
    settings.region = flags.region.take();
    settings.no_pooling = flags.no_pooling;
    let holidays = std::mem::take(&mut flags.holidays);
    let residents = flags.residents.take();
    settings.cases = InputFile {
        path: Some(path),
        format,
        columns: flags.into(),
    };
    set_holidays(settings, holidays)?;
    set_residents(settings, residents)
}

fn set_holidays(settings: &mut Settings, given: Vec<DatesOrFile>) -> Result<()> {
    let days = &mut settings.cases.columns.holidays;
    for entry in given {
        match entry {
            DatesOrFile::Dates(dates) => {
                let span = holidays::span(*dates.start(), *dates.end());
                days.extend(span.map_err(|error| usage(format!("--holidays {error}")))?);
            }
            DatesOrFile::File(path) => {
                let bytes = source::read(&path)?;
                let listed = holidays::read(&bytes).map_err(|error| error.in_file(&path))?;
                tell("note", &holidays_read(&listed, &path));
                days.extend(listed);
                settings.other_inputs.push(path);
            }
        }
    }
    Ok(())
}

fn set_residents(settings: &mut Settings, given: Option<Residents>) -> Result<()> {
    settings.cases.columns.residents = match given {
        None => Vec::new(),
        Some(Residents::Count(people)) => {
            vec![(settings.region.clone().unwrap_or_default(), people)]
        }
        Some(Residents::File(path)) => {
            let bytes = source::read(&path)?;
            let residents = residents::read(&bytes).map_err(|error| error.in_file(&path))?;
            settings.other_inputs.push(path);
            residents
        }
    };
    Ok(())
}

fn set_late(settings: &mut Settings, flags: LateFlags) -> Result<()> {
    if let Some(folder) = &flags.editions
        && !folder.is_dir()
    {
        let name = source::describe(folder);
        bail!(
            "{name} is no folder. Give --editions the folder that holds earlier copies of the \
             case file"
        );
    }
    let columns = &mut settings.cases.columns;
    columns.report_column = flags.report_col;
    columns.edition_column = flags.edition_col;
    columns.report_delay = flags.report_delay;
    columns.no_nowcast = flags.no_nowcast;
    let is_named = flags.history.is_some();
    let store = if flags.no_history {
        None
    } else {
        flags.history.or_else(folders::state)
    };
    settings.history = HistoryOptions {
        is_named,
        lacks_home: store.is_none() && !flags.no_history,
        store,
        copies: flags.editions,
    };
    Ok(())
}

/// What the file at `path` has given, so that a misread calendar shows.
fn holidays_read(days: &BTreeSet<NaiveDate>, path: &Path) -> String {
    let count = counted(days.len(), "holiday");
    let [first, last] = [days.first(), days.last()].map(|day| day.copied().unwrap_or_default());
    format!(
        "Read {count} from {}, {first} to {last}.",
        source::describe(path)
    )
}

/// The settings of the serial interval: which of its sources wins, and how uncertain it is.
/// Takes the serial interval, once the pairs are known.
fn set_serial(settings: &mut Settings, flags: SerialFlags) -> Result<()> {
    settings.serial.stated = stated_interval(settings, &flags)?;
    settings.serial.disease = flags.disease;
    settings
        .serial
        .by_disease
        .clone_from(&flags.disease_interval);
    let fits_own_links = flags.si_fit.is_some() && settings.pairs.path.is_none();
    if fits_own_links && !settings.cases.columns.line_list {
        return Err(usage(
            "--si-fit needs --pairs FILE to fit to, or a --line-list that names infectors",
        ));
    }
    settings.cases.columns.reads_outbreak |= fits_own_links;
    settings.serial.fit = flags.si_fit.filter(|_| flags.si_mean.is_none());
    set_uncertainty(settings, &flags)
}

/// The interval that `flags` give outright, if any, with its origin.
fn stated_interval(
    settings: &mut Settings,
    flags: &SerialFlags,
) -> Result<Option<(SerialInterval, String)>> {
    if let (Some(mean), Some(sd)) = (flags.si_mean, flags.si_sd) {
        return Ok(Some((from_moments(mean, sd)?, "given".into())));
    }
    if let Some(path) = &flags.si_weights {
        let interval = from_weights(path)?;
        settings.other_inputs.push(path.clone());
        return Ok(Some((interval, "given weights".into())));
    }
    if let Some(disease) = flags.disease {
        let origin = disease.origin();
        return Ok(Some((from_moments(disease.mean, disease.sd)?, origin)));
    }
    if has_ranges(flags) {
        let assumed = DISEASES[0];
        let mean = flags.si_mean_range.map_or(assumed.mean, middle);
        let sd = flags.si_sd_range.map_or(assumed.sd, middle);
        return Ok(Some((from_moments(mean, sd)?, "given ranges".into())));
    }
    Ok(None)
}

fn set_uncertainty(settings: &mut Settings, flags: &SerialFlags) -> Result<()> {
    let serial = &mut settings.serial;
    if let Some((interval, _)) = &serial.stated
        && has_ranges(flags)
    {
        let means = flags.si_mean_range.unwrap_or([interval.mean(); 2]);
        let sds = flags.si_sd_range.unwrap_or([interval.sd(); 2]);
        serial.variants = variants_in_ranges(means, sds).map_err(usage)?;
        return Ok(());
    }
    let stated_wins = serial.stated.is_some() && serial.fit.is_none();
    let is_from_pairs = (settings.pairs.path.is_some() || serial.fit.is_some()) && !stated_wins;
    if serial.uncertain && !is_from_pairs {
        return Err(usage(
            "--si-uncertainty needs the serial interval to come from --pairs, or else \
             --si-mean-range LOW,HIGH and --si-sd-range LOW,HIGH",
        ));
    }
    Ok(())
}

fn has_ranges(flags: &SerialFlags) -> bool {
    flags.si_mean_range.is_some() || flags.si_sd_range.is_some()
}

fn middle([low, high]: [f64; 2]) -> f64 {
    (low + high) / 2.0
}

fn from_moments(mean: f64, sd: f64) -> Result<SerialInterval> {
    SerialInterval::from_mean_sd(mean, sd)
        .map_err(|error| usage(format!("{error} (--si-mean, --si-sd)")))
}

fn from_weights(path: &Path) -> Result<SerialInterval> {
    let bytes = source::read(path)?;
    let read = weights::read(&bytes, &TableOptions::default());
    let (interval, notes) = read.map_err(|error| error.in_file(path))?;
    for note in notes.iter() {
        tell("note", &note.text);
    }
    Ok(interval)
}

/// The settings of the traced pairs, of a line list's people, and of the household survey.
pub fn set_pairs(
    settings: &mut Settings,
    path: Option<PathBuf>,
    format: TableOptions,
    flags: PairFlags,
) {
    settings.pairs = InputFile {
        path,
        format,
        columns: PairColumns {
            infector: flags.infector_col,
            infectee: flags.infectee_col,
            infector_end: flags.infector_end_col,
            infectee_end: flags.infectee_end_col,
            traced_until: flags.traced_until,
            interval: flags.interval_col,
        },
    };
    settings.serial.censoring = flags.censoring;
    settings.serial.uncertain = flags.si_uncertainty;
}

pub fn set_persons(settings: &mut Settings, flags: PersonFlags) {
    settings.other_inputs.extend(flags.links.clone());
    settings.cases.columns.persons = PersonColumns {
        id: flags.id_col,
        infected_by: flags.infected_by_col,
        links: flags.links,
        exposure: flags.exposure_col,
        onset: flags.onset_col,
        admission: flags.admission_col,
        deaths: flags.deaths_col,
        age: flags.age_col,
        sex: flags.sex_col,
    };
}

pub fn set_households(
    settings: &mut Settings,
    path: Option<PathBuf>,
    format: TableOptions,
    flags: HouseholdFlags,
) {
    let columns = HouseholdColumns {
        size: flags.size_col,
        primary: flags.primary_col,
        secondary: flags.secondary_col,
        group: flags.group_col,
    };
    settings.households = InputFile {
        path,
        format,
        columns,
    };
    settings.population = flags.population;
}

/// The most cuts that can be shown side by side.
const MOST_CUTS: usize = 10;

/// The most days that are simulated in all, over every path of every scenario.
const MOST_SIMULATED: usize = 20_000_000;

impl From<ProjectionFlags> for Assumptions {
    fn from(flags: ProjectionFlags) -> Self {
        let source = match flags.r {
            Some(r) => RSource::Given(r),
            None => flags.r_from.unwrap_or(RSource::DEFAULT),
        };
        Self {
            source,
            dispersion: flags.dispersion,
            cap: flags.cap,
        }
    }
}

/// The settings of the days ahead: the simulation, the scenarios and the beds.
pub fn set_size(settings: &mut Settings, days: usize, paths: usize) -> Result<()> {
    settings.simulation = Simulation::new(days, paths, settings.simulation.seed).map_err(usage)?;
    Ok(())
}

/// Takes the size of the simulation, and the scenarios, whose limit depends on it.
pub fn set_forecasts(
    settings: &mut Settings,
    size: SimulationFlags,
    flags: ScenarioFlags,
) -> Result<()> {
    set_size(settings, size.days, size.sims)?;
    let what_if = &mut settings.what_if;
    if let Some(cuts) = flags.reduce {
        what_if.cuts = distinct_cuts(cuts);
    }
    what_if.excess_only = flags.reduce_excess;
    what_if.start_day = flags.start_day.into();
    if what_if.start_day > settings.simulation.days {
        return Err(usage(format!(
            "--start-day {} is after the last of the {} --days, so the cuts would change \
             nothing. Give an earlier day, or more days",
            what_if.start_day, settings.simulation.days
        )));
    }
    let scenarios = what_if.cuts.len() + 1;
    let simulated = scenarios * settings.simulation.days * settings.simulation.paths;
    if what_if.cuts.len() > MOST_CUTS || simulated > MOST_SIMULATED {
        return Err(usage(format!(
            "--reduce has too many cuts: the limit is {MOST_CUTS}, and fewer with a large \
             --sims or --days"
        )));
    }
    Ok(())
}

/// Takes the beds, once the case file is known.
pub fn set_capacity(settings: &mut Settings, flags: CapacityFlags) {
    let general = [
        flags.beds,
        flags.icu,
        flags.ventilators,
        flags.isolation,
        flags.tracers,
    ];
    settings.capacity = CapacityPlan {
        general: general.map(|count| count.map(f64::from)),
        regional: flags.capacity,
        ..CapacityPlan::default()
    };
    for (resource, usage) in flags.usage {
        settings.capacity.usage[resource as usize] = Some(usage);
    }
    for (resource, column) in BTreeMap::from_iter(flags.in_use) {
        settings.capacity.counted.push(resource);
        let companions = &mut settings.cases.columns.companions;
        companions.push((Companion::InUse(resource), column));
    }
}

/// The `cuts` that cut anything, each once, in the order given.
fn distinct_cuts(cuts: Vec<f64>) -> Vec<f64> {
    let mut distinct = Vec::new();
    for cut in cuts {
        if cut > 0.0 && !distinct.contains(&cut) {
            distinct.push(cut);
        }
    }
    distinct
}
