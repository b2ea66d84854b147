//! The commands about the days ahead: `project`, `forecast` and `capacity`.

use super::loaded::{LoadedDisease, LoadedFiles};
use super::printing::{PrintedRegion, Printer, print_diseases};
use crate::analysis::capacity::CapacityPlan;
use crate::analysis::hierarchy::Hierarchy;
use crate::analysis::scenarios::{ScenarioForecasts, ScenarioProjections};
use crate::analysis::settings::Settings;
use crate::cli::messages::{tell, usage};
use crate::cli::syntax::HubFlags;
use crate::cli::syntax::value_parsers::ForecastFormat;
use crate::cli::{syntax, to_settings};
use crate::model::forecasting::Simulation;
use crate::model::forecasting::capacity::Resource;
use crate::model::forecasting::forecast::can_forecast;
use crate::model::forecasting::projection::RSource;
use crate::model::series::shift;
use crate::output::printout::writer::Format;
use crate::output::{printout, words};
use crate::text::{counted, of_disease, quoted};
use anyhow::{Result, bail};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// A region whose data end more days than this before the file's has no hubverse output.
const FURTHEST_BEHIND: i64 = 28;

/// What the reader must be told of one region's projection.
struct Caution {
    region: String,
    text: String,
}

pub fn project(args: syntax::ProjectArgs, mut settings: Settings) -> Result<()> {
    to_settings::set_forecasts(&mut settings, args.simulation, args.scenarios)?;
    settings.what_if.projection = args.projection.into();
    let files = LoadedFiles::open(args.plain.input, settings)?;
    let what_if = &files.settings.what_if;
    let note = format!(
        "What if R stays put ({}); {}. This is no forecast: see `rtwatch forecast`.",
        what_if.projection.source.label(),
        what_if.describe_cuts()
    );
    tell("note", &note);
    print_diseases(
        &files,
        args.plain.printing.format,
        printout::PROJECT,
        print_projections,
    )
}

fn print_projections(loaded: &LoadedDisease, printer: &mut Printer) -> Result<()> {
    let settings = loaded.settings;
    let what_if = &settings.what_if;
    loaded.interval_for_r()?;
    if what_if.projection.source == RSource::Adaptive {
        loaded.snapshot.hierarchy();
    }
    loaded.tell_if_reconstructed();
    let cautions = Mutex::new(BTreeMap::new());
    printer.regions(loaded, |out, subject| {
        let projected = ScenarioProjections::new(
            &loaded.snapshot,
            subject.position,
            what_if,
            settings.simulation,
        )
        .ok_or("the series is too short or too quiet for an R; give --r")?;
        if let Some(text) = projected.caution() {
            let region = quoted(&of_disease(loaded.disease(), &subject.region.name));
            let mut cautions = cautions.lock().unwrap_or_else(PoisonError::into_inner);
            cautions.insert(subject.position, Caution { region, text });
        }
        printout::project(out, subject.region, &projected);
        Ok(())
    })?;
    tell_cautions(&cautions.lock().unwrap_or_else(PoisonError::into_inner));
    Ok(())
}

/// Counts the `cautions`, which are by the position of their region, and tells the first.
fn tell_cautions(cautions: &BTreeMap<usize, Caution>) {
    let Some(Caution { region, text }) = cautions.values().next() else {
        return;
    };
    let count = counted(cautions.len(), "projection");
    let warning = format!("Take care with {count} (see the flag column). In {region}, {text}.");
    tell("warning", &warning);
}

pub fn forecast(args: syntax::ForecastArgs, mut settings: Settings) -> Result<()> {
    settings.what_if.cuts.clear();
    to_settings::set_forecasts(&mut settings, args.simulation, args.scenarios)?;
    let is_hubverse = matches!(args.format, ForecastFormat::Hubverse);
    if is_hubverse && settings.simulation.days < 7 {
        return Err(usage(
            "--format hubverse gives whole weeks, so --days must be at least 7",
        ));
    }
    if is_hubverse && !settings.what_if.cuts.is_empty() {
        tell(
            "warning",
            "--reduce is not used, since hubverse output has no place for scenarios. Give --format \
             csv for them.",
        );
    }
    let files = LoadedFiles::open(args.input, settings)?;
    match args.format {
        ForecastFormat::Hubverse => hubverse(&files.only()?, &args.hub),
        ForecastFormat::Days(format) => print_diseases(&files, format, printout::FORECAST, by_day),
    }
}

fn by_day(loaded: &LoadedDisease, printer: &mut Printer) -> Result<()> {
    let hierarchy = loaded.hierarchy();
    printer.regions(loaded, |out, subject| {
        let likely = likely(hierarchy, subject, loaded.settings)?;
        printout::forecast(out, &subject.region.name, &likely.outcomes);
        Ok(())
    })
}

/// The forecast of `subject` under each scenario, or why it has none.
fn likely(
    hierarchy: &Hierarchy,
    subject: PrintedRegion,
    settings: &Settings,
) -> Result<ScenarioForecasts, String> {
    let PrintedRegion {
        position, series, ..
    } = subject;
    can_forecast(series)?;
    let what_if = &settings.what_if;
    Ok(ScenarioForecasts::new(
        hierarchy,
        hierarchy.fits.get(position)?,
        what_if,
        settings,
    ))
}

/// Whole weeks that end on the same days in every region, however far behind each one's data are.
fn hubverse(loaded: &LoadedDisease, flags: &HubFlags) -> Result<()> {
    let hierarchy = loaded.hierarchy();
    let submission = loaded.submission(flags, 7);
    let (_, last) = loaded.snapshot.cases.data.span;
    let to_end_of_week = (submission.reference - last).num_days().rem_euclid(7);
    let start = shift(last, to_end_of_week);
    let size = loaded.settings.simulation;
    let days_in_whole_weeks = size.days / 7 * 7;
    let mut printer = Printer::new(Format::Csv, printout::HUBVERSE);
    printer.regions(loaded, |out, subject| {
        let PrintedRegion {
            position,
            region,
            series,
        } = subject;
        can_forecast(series)?;
        if (last - series.end()).num_days() > FURTHEST_BEHIND {
            return Err(format!("its data end on {}", series.end()));
        }
        let lead = (start - series.end()).num_days() as usize;
        let size = Simulation::new(lead + days_in_whole_weeks, size.paths, size.seed)
            .map_err(|error| error.to_string())?;
        let own = hierarchy.fits.get(position)?;
        let forecast = hierarchy.forecast(own, size);
        if start > last
            && let Some(quantile) = forecast.open_week(lead)
        {
            submission.week(out, region, start, quantile);
        }
        for (ahead, week) in (1..).zip(forecast.weeks_from(lead)) {
            submission.week(out, region, shift(start, 7 * ahead), |level| {
                week.quantile(level)
            });
        }
        Ok(())
    })?;
    printer.finish()
}

pub fn capacity(args: syntax::CapacityArgs, mut settings: Settings) -> Result<()> {
    to_settings::set_forecasts(&mut settings, args.simulation, args.scenarios)?;
    to_settings::set_input(&mut settings, args.plain.input)?;
    to_settings::set_capacity(&mut settings, args.capacity);
    let files = LoadedFiles::read(settings)?;
    let columns = if args.by_day {
        printout::CAPACITY_BY_DAY
    } else {
        printout::CAPACITY
    };
    tell_usage(&files.settings.capacity);
    print_diseases(
        &files,
        args.plain.printing.format,
        columns,
        |loaded, printer| print_capacity(loaded, printer, args.by_day),
    )
}

fn print_capacity(loaded: &LoadedDisease, printer: &mut Printer, is_by_day: bool) -> Result<()> {
    let hierarchy = loaded.hierarchy();
    let settings = loaded.settings;
    let data = &loaded.snapshot.cases.data;
    if data.unit().is_rate() {
        bail!(
            "beds are worked out from cases, and this file is read as a rate. Give a file of counts"
        );
    }
    let (available, complaints) = settings.capacity.resolve(data, settings.region.as_deref());
    if let Some(complaint) = complaints.first() {
        bail!("{complaint}");
    }
    printer.regions(loaded, |out, subject| {
        let region = subject.region;
        let available = available[subject.position];
        let likely = likely(hierarchy, subject, settings)?;
        let surge = likely.surge(
            hierarchy.fits.get(subject.position)?,
            &Resource::ALL,
            available,
            settings,
        );
        for (outcome, demands) in likely.outcomes.iter().zip(surge) {
            if is_by_day {
                printout::capacity_by_day(out, &region.name, outcome, &demands);
            } else {
                printout::capacity(out, region, outcome.scenario.percent, &demands);
            }
        }
        Ok(())
    })
}

/// Says how cases are taken to use each resource.
fn tell_usage(plan: &CapacityPlan) {
    for resource in Resource::ALL {
        let label = resource.label();
        let assumed = words::basis(resource, plan.assumed(resource));
        let counted = if plan.counted.contains(&resource) {
            "from the last count of patients; without a recent one, "
        } else {
            ""
        };
        tell("note", &format!("{label}: {counted}{assumed}."));
    }
}
