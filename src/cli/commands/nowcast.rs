//! The `nowcast` command.

use super::loaded::{LoadedDisease, LoadedFiles};
use super::printing::{PrintedRegion, Printer, print_diseases};
use crate::analysis::nowcast::{NowcastPeriod, last_periods};
use crate::analysis::settings::Settings;
use crate::cli::messages::tell;
use crate::cli::syntax;
use crate::cli::syntax::value_parsers::ForecastFormat;
use crate::output::printout;
use crate::output::printout::writer::Format;
use crate::text::of_disease;
use anyhow::{Result, bail};

const NOTHING_KNOWN: &str = "tells how late this file's reports come. Give --report-col, \
                             --edition-col, --editions or --report-delay, or watch the file for \
                             a few days";

pub fn nowcast(args: syntax::NowcastArgs, settings: Settings) -> Result<()> {
    let files = LoadedFiles::open(args.input, settings)?;
    let days = args.days.into();
    match args.format {
        ForecastFormat::Hubverse => hubverse(&files.only()?, &args.hub, days),
        ForecastFormat::Days(format) => {
            print_diseases(&files, format, printout::NOWCAST, |loaded, printer| {
                by_day(loaded, printer, days)
            })
        }
    }
}

fn by_day(loaded: &LoadedDisease, printer: &mut Printer, days: usize) -> Result<()> {
    let has_estimates = loaded.snapshot.cases.has_nowcast();
    if !has_estimates {
        tell(
            "warning",
            &of_disease(loaded.disease(), &format!("Nothing {NOTHING_KNOWN}.")),
        );
    }
    printer.regions(loaded, |out, subject| {
        let PrintedRegion { region, series, .. } = subject;
        let periods = periods_of(loaded, subject, days)?;
        printout::nowcast(out, region, series.cadence(), &periods, has_estimates);
        Ok(())
    })
}

fn hubverse(loaded: &LoadedDisease, flags: &syntax::HubFlags, days: usize) -> Result<()> {
    if !loaded.snapshot.cases.has_nowcast() {
        bail!("nothing {NOTHING_KNOWN}");
    }
    let submission = loaded.submission(flags, loaded.snapshot.cases.data.cadence.days());
    let mut printer = Printer::new(Format::Csv, printout::HUBVERSE);
    printer.regions(loaded, |out, subject| {
        for period in periods_of(loaded, subject, days)? {
            submission.week(out, subject.region, period.date, |level| {
                period.week.quantile(level)
            });
        }
        Ok(())
    })?;
    printer.finish()
}

/// The periods of `subject` that end in its last `days` days, or why it has no model.
fn periods_of(
    loaded: &LoadedDisease,
    subject: PrintedRegion,
    days: usize,
) -> Result<Vec<NowcastPeriod>, String> {
    let own = loaded.snapshot.fits.get(subject.position)?;
    Ok(last_periods(own.series, own.fit, days))
}
