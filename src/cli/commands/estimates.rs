//! The commands about the past and the present: `cases`, `status`, `rt` and `overall`.

use super::session::{Session, print_rows};
use crate::analysis::settings::{Settings, WINDOWS};
use crate::analysis::status::Status;
use crate::cli::{args, tell, usage};
use crate::model::rt::Method;
use crate::model::rt::overall::{self, Period};
use crate::output::rows;
use crate::text::counted;
use anyhow::Result;
use rayon::prelude::*;

pub fn cases(args: args::Plain, settings: Settings) -> Result<()> {
    let session = Session::open(args.input, settings)?;
    session.print(args.printing.format, rows::CASES, |out, _, region, series| {
        rows::cases(out, region, series.cadence());
        Ok(())
    })
}

pub fn status(args: args::Status, mut settings: Settings) -> Result<()> {
    settings.set_size(7, args.sims)?;
    let session = Session::open(args.plain.input, settings)?;
    let interval = session.interval();
    let mut statuses: Vec<Status> = session
        .regions()
        .par_iter()
        .map(|(_, region)| Status::of(region, interval, session.settings.simulation))
        .collect();
    statuses.sort_by(Status::by_worry);
    print_rows(args.plain.printing.format, rows::STATUS, |out| {
        statuses.iter().for_each(|status| rows::status(out, status))
    })
}

pub fn rt(args: args::Rt, settings: Settings) -> Result<()> {
    let method = args.method.unwrap_or(if args.window.is_some() { Method::CORI } else { Method::ALL[0] });
    let window = args.window.map_or(WINDOWS[0], usize::from);
    let session = Session::open(args.plain.input, settings)?;
    let interval = session.interval();
    match method.window(window) {
        Some(_) => session.tell_if_reconstructed(),
        None if args.window.is_some() => {
            tell("note", &format!("The {} method has no window, so --window is ignored.", method.name()))
        }
        None => {}
    }
    session.print(args.plain.printing.format, rows::RT, |out, _, region, series| {
        let estimates = method.estimate(series, interval, window);
        rows::rt(out, &region.name, method, window, series.cadence(), &estimates);
        match estimates.is_empty() {
            true if series.len() <= window => Err(format!(
                "the series has {}, and a --window of {window} needs {}",
                counted(series.len(), "day"),
                window + 1
            )),
            true => Err("no window holds any cases".into()),
            false => Ok(()),
        }
    })
}

pub fn overall(args: args::Overall, settings: Settings) -> Result<()> {
    if args.from.zip(args.to).is_some_and(|(from, to)| from > to) {
        return Err(usage("--from must not be later than --to"));
    }
    let periods =
        if args.from.or(args.to).is_some() { vec![Period::Chosen(args.from, args.to)] } else { Period::USUAL.to_vec() };
    let session = Session::open(args.plain.input, settings)?;
    let interval = session.interval();
    session.tell_if_reconstructed();
    session.print(args.plain.printing.format, rows::OVERALL, |out, _, region, series| {
        let outside = || {
            format!("--from and --to lie outside the series, which runs from {} to {}", series.start(), series.end())
        };
        periods.iter().try_for_each(|period| {
            overall::overall(series, interval, *period)
                .map(|found| rows::overall(out, &region.name, &found))
                .ok_or_else(outside)
        })
    })
}
