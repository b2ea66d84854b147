//! The `nowcast` command.

use super::session::Session;
use crate::analysis::nowcast::last_periods;
use crate::analysis::settings::Settings;
use crate::cli::args;
use crate::cli::messages::tell;
use crate::cli::values::ForecastFormat;
use crate::input::cases::Lateness;
use crate::output::printout;
use crate::output::printout::writer::Format;
use anyhow::{Result, bail};

const NOTHING_KNOWN: &str = "tells how late this file's reports come. Give --report-col, --edition-col, --editions or \
                             --report-delay, or watch the file for a few days";

pub fn nowcast(args: args::Nowcast, settings: Settings) -> Result<()> {
    let session = Session::open(args.input, settings)?;
    let days = args.days.into();
    let lateness = session.snapshot.cases.data.regions[0].lateness;
    let has_estimates = lateness.is_known() || lateness == Lateness::Ignored;
    match args.format {
        ForecastFormat::Hubverse if !has_estimates => bail!("nothing {NOTHING_KNOWN}"),
        ForecastFormat::Hubverse => {
            let submission = session.submission(&args.hub);
            session.print(Format::Csv, printout::HUBVERSE, |out, _, region, series| {
                printout::nowcast_hubverse(
                    out,
                    &submission,
                    &region.name,
                    series.cadence(),
                    &last_periods(series, days),
                );
                Ok(())
            })
        }
        ForecastFormat::Days(format) => {
            if !has_estimates {
                tell("warning", &format!("Nothing {NOTHING_KNOWN}."));
            }
            session.print(format, printout::NOWCAST, |out, _, region, series| {
                printout::nowcast(
                    out,
                    region,
                    series.cadence(),
                    &last_periods(series, days),
                    has_estimates,
                );
                Ok(())
            })
        }
    }
}
