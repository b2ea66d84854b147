//! The commands about the days ahead: `project`, `forecast` and `capacity`.

use super::session::Session;
use crate::analysis::ahead::{Likely, Projected};
use crate::analysis::family::Family;
use crate::analysis::settings::Settings;
use crate::cli::args;
use crate::cli::flags::HubFlags;
use crate::cli::messages::{tell, usage};
use crate::cli::values::ForecastFormat;
use crate::model::outlook::Simulation;
use crate::model::outlook::capacity::Resource;
use crate::model::outlook::forecast::can_forecast;
use crate::model::series::shift;
use crate::output::printout::writer::Format;
use crate::output::{printout, words};
use crate::text::{counted, quoted};
use anyhow::{Result, bail};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

pub fn project(args: args::Project, mut settings: Settings) -> Result<()> {
    settings.set_outlook(args.simulation, args.scenarios)?;
    settings.what_if.projection = args.projection.into();
    let session = Session::open(args.plain.input, settings)?;
    let (interval, what_if) = (session.interval(), &session.settings.what_if);
    session.tell_if_reconstructed();
    tell(
        "note",
        &format!(
            "What if R stays put ({}); {}. This is no forecast: see `rtwatch forecast`.",
            what_if.projection.source.label(),
            what_if.describe_cuts()
        ),
    );
    let cautions = Mutex::new(BTreeMap::new());
    session.print(
        args.plain.printing.format,
        printout::PROJECT,
        |out, index, region, series| {
            let projected = Projected::of(series, interval, what_if, &session.settings)
                .ok_or("the series is too short or too quiet for an R; give --r")?;
            cautions
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .extend(
                    projected
                        .caution()
                        .map(|caution| (index, (quoted(&region.name), caution))),
                );
            printout::project(out, region, &projected);
            Ok(())
        },
    )?;
    let cautions = cautions
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    if let Some((name, caution)) = cautions.values().next() {
        tell(
            "warning",
            &format!(
                "Take care with {} (see the flag column). In {name}, {caution}.",
                counted(cautions.len(), "projection")
            ),
        );
    }
    Ok(())
}

pub fn forecast(args: args::Forecast, mut settings: Settings) -> Result<()> {
    settings.what_if.cuts.clear();
    settings.set_outlook(args.simulation, args.scenarios)?;
    if matches!(args.format, ForecastFormat::Hubverse) && settings.simulation.days < 7 {
        return Err(usage(
            "--format hubverse gives whole weeks, so --days must be at least 7",
        ));
    }
    if matches!(args.format, ForecastFormat::Hubverse) && !settings.what_if.cuts.is_empty() {
        tell(
            "warning",
            "--reduce is not used, since hubverse output has no place for scenarios. Give --format csv for them.",
        );
    }
    let session = Session::open(args.input, settings)?;
    let (family, settings) = (session.family(), &session.settings);
    match args.format {
        ForecastFormat::Hubverse => hubverse(&session, &args.hub, family),
        ForecastFormat::Days(format) => session.print(
            format,
            printout::FORECAST,
            |out, position, region, series| {
                can_forecast(series)?;
                printout::forecast(
                    out,
                    &region.name,
                    &Likely::of(family, position, series, &settings.what_if, settings).outcomes,
                );
                Ok(())
            },
        ),
    }
}

/// Whole weeks that end on the same days in every region, however far behind each one's data are.
fn hubverse(session: &Session, flags: &HubFlags, family: &Family) -> Result<()> {
    const FURTHEST_BEHIND: i64 = 28;
    let submission = session.submission(flags);
    let last = session.snapshot.cases.data.span.1;
    let start = shift(last, (submission.reference - last).num_days().rem_euclid(7));
    let size = session.settings.simulation;
    session.print(
        Format::Csv,
        printout::HUBVERSE,
        |out, position, region, series| {
            can_forecast(series)?;
            if (last - series.end()).num_days() > FURTHEST_BEHIND {
                return Err(format!("its data end on {}", series.end()));
            }
            let lead = (start - series.end()).num_days() as usize;
            let size = Simulation::new(lead + size.days / 7 * 7, size.paths, size.seed)
                .map_err(|error| error.to_string())?;
            let weeks = family
                .forecast(position, series, &family.present(position, series), size)
                .weeks_from(lead);
            printout::hubverse(out, &submission, &region.name, shift(start, 7), &weeks);
            Ok(())
        },
    )
}

pub fn capacity(args: args::Capacity, mut settings: Settings) -> Result<()> {
    settings.set_outlook(args.simulation, args.scenarios)?;
    settings.set_input(args.plain.input)?;
    settings.set_capacity(args.capacity);
    let session = Session::load(settings)?;
    let (family, settings) = (session.family(), &session.settings);
    let (available, complaints) = settings
        .capacity
        .resolve(&session.snapshot.cases.data, settings.region.as_deref());
    if let Some(complaint) = complaints.first() {
        bail!("{complaint}");
    }
    let plan = &settings.capacity;
    for resource in Resource::ALL {
        let assumed = words::basis(resource, plan.assumed(resource));
        let counted = if plan.counted.contains(&resource) {
            "from the last count of patients; without a recent one, "
        } else {
            ""
        };
        tell(
            "note",
            &format!("{}: {counted}{assumed}.", resource.label()),
        );
    }
    let columns = if args.by_day {
        printout::CAPACITY_BY_DAY
    } else {
        printout::CAPACITY
    };
    session.print(
        args.plain.printing.format,
        columns,
        |out, position, region, series| {
            can_forecast(series)?;
            let likely = Likely::of(family, position, series, &settings.what_if, settings);
            for (outcome, demands) in likely.outcomes.iter().zip(likely.surge(
                region,
                &Resource::ALL,
                available[position],
                settings,
            )) {
                match args.by_day {
                    true => printout::capacity_by_day(out, &region.name, outcome, &demands),
                    false => printout::capacity(out, region, outcome.scenario.percent, &demands),
                }
            }
            Ok(())
        },
    )
}
