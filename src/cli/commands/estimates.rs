//! The commands about the past and the present: `cases`, `status`, `rt` and `overall`.

use super::loaded::{LoadedDisease, LoadedFiles};
use super::printing::{PrintedRegion, Printer, print_diseases};
use crate::analysis::settings::{Settings, WINDOWS};
use crate::analysis::status::Status;
use crate::cli::messages::{tell, usage};
use crate::cli::syntax::value_parsers::Dating;
use crate::cli::{syntax, to_settings};
use crate::model::rt::Method;
use crate::model::rt::overall::{self, OverallPeriod};
use crate::output::printout;
use crate::text::counted;
use anyhow::Result;

pub fn cases(args: syntax::PlainArgs, settings: Settings) -> Result<()> {
    let files = LoadedFiles::open(args.input, settings)?;
    print_diseases(
        &files,
        args.printing.format,
        printout::CASES,
        |loaded, printer| {
            loaded.tell_odd_reports();
            printer.regions(loaded, |out, subject| {
                let lines = loaded.snapshot.fits.lines(subject.position);
                printout::cases(out, subject.region, &lines, subject.series.cadence());
                Ok(())
            })
        },
    )
}

pub fn status(args: syntax::StatusArgs, mut settings: Settings) -> Result<()> {
    to_settings::set_size(&mut settings, 7, args.sims)?;
    let files = LoadedFiles::open(args.plain.input, settings)?;
    print_diseases(
        &files,
        args.plain.printing.format,
        printout::STATUS,
        print_status,
    )
}

fn print_status(loaded: &LoadedDisease, printer: &mut Printer) -> Result<()> {
    let hierarchy = loaded.hierarchy();
    loaded.tell_odd_reports();
    let positions: Vec<usize> = loaded
        .regions()
        .iter()
        .map(|(position, _)| *position)
        .collect();
    let statuses = Status::ranked(hierarchy, &positions, loaded.settings.simulation);
    printer.rows(|out| {
        for status in &statuses {
            printout::status(out, status);
        }
    })
}

pub fn rt(args: syntax::RtArgs, settings: Settings) -> Result<()> {
    let method = match args.method {
        Some(method) => method,
        None if args.window.is_some() => Method::CORI,
        None => Method::ALL[0],
    };
    if args.dated == Dating::Infection {
        if method != Method::ADAPTIVE {
            return Err(usage(
                "--dated infection is for the adaptive method alone. Leave out --method and --window",
            ));
        }
        let files = LoadedFiles::open_outbreak(args.plain.input, settings)?;
        return print_diseases(
            &files,
            args.plain.printing.format,
            printout::RT,
            print_rt_by_infection,
        );
    }
    let window = args.window.map_or(WINDOWS[0], usize::from);
    let files = LoadedFiles::open(args.plain.input, settings)?;
    if method.window(window).is_none() && args.window.is_some() {
        let name = method.name();
        let note = format!("The {name} method has no window, so --window is ignored.");
        tell("note", &note);
    }
    print_diseases(
        &files,
        args.plain.printing.format,
        printout::RT,
        |loaded, printer| print_rt(loaded, printer, method, window),
    )
}

fn print_rt(
    loaded: &LoadedDisease,
    printer: &mut Printer,
    method: Method,
    window: usize,
) -> Result<()> {
    let interval = loaded.interval_for_r()?;
    if method.window(window).is_some() {
        loaded.tell_if_reconstructed();
    }
    let hierarchy = (method == Method::ADAPTIVE).then(|| loaded.snapshot.hierarchy());
    printer.regions(loaded, |out, subject| {
        let PrintedRegion {
            position,
            region,
            series,
        } = subject;
        let estimates = match hierarchy {
            Some(hierarchy) => hierarchy.estimates(hierarchy.fits.get(position)?, series.len()),
            None => method.estimate(series, interval, window),
        };
        if estimates.is_empty() {
            return Err(why_no_estimates(series.len(), window));
        }
        let cadence = series.cadence();
        printout::rt(out, &region.name, method, window, cadence, &estimates);
        Ok(())
    })
}

fn print_rt_by_infection(loaded: &LoadedDisease, printer: &mut Printer) -> Result<()> {
    let interval = loaded.interval_for_r()?;
    let delay = loaded.infection_delay()?;
    printer.regions(
        loaded,
        |out,
         PrintedRegion {
             position,
             region,
             series,
         }| {
            let (estimates, _) = delay
                .applied_to(loaded.snapshot.fits.get(position)?, interval)
                .estimates();
            printout::rt(
                out,
                &region.name,
                Method::ADAPTIVE,
                WINDOWS[0],
                series.cadence(),
                &estimates,
            );
            Ok(())
        },
    )
}

/// Why a series of so many `days` has no estimate over this `window`.
fn why_no_estimates(days: usize, window: usize) -> String {
    if days > window {
        return "no window holds any cases".into();
    }
    let length = counted(days, "day");
    let needed = window + 1;
    format!("the series has {length}, and a --window of {window} needs {needed}")
}

pub fn overall(args: syntax::OverallArgs, settings: Settings) -> Result<()> {
    if let (Some(from), Some(to)) = (args.from, args.to)
        && from > to
    {
        return Err(usage("--from must not be later than --to"));
    }
    let periods = if args.from.or(args.to).is_some() {
        vec![OverallPeriod::Chosen(args.from, args.to)]
    } else {
        OverallPeriod::USUAL.to_vec()
    };
    let files = LoadedFiles::open(args.plain.input, settings)?;
    print_diseases(
        &files,
        args.plain.printing.format,
        printout::OVERALL,
        |loaded, printer| print_overall(loaded, printer, &periods),
    )
}

fn print_overall(
    loaded: &LoadedDisease,
    printer: &mut Printer,
    periods: &[OverallPeriod],
) -> Result<()> {
    let interval = loaded.interval_for_r()?;
    loaded.tell_if_reconstructed();
    printer.regions(loaded, |out, subject| {
        let PrintedRegion { region, series, .. } = subject;
        for period in periods {
            let Some(found) = overall::overall(series, interval, *period) else {
                return Err(format!(
                    "--from and --to lie outside the series, which runs from {} to {}",
                    series.start(),
                    series.end()
                ));
            };
            printout::overall(out, &region.name, &found);
        }
        Ok(())
    })
}
