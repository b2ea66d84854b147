//! The commands about the past and the present: `cases`, `status`, `rt` and `overall`.

use super::session::{Session, print_rows};
use crate::analysis::family::Family;
use crate::analysis::settings::{Settings, WINDOWS};
use crate::analysis::status::Status;
use crate::cli::args;
use crate::cli::messages::{tell, usage};
use crate::model::rt::overall::{self, Period};
use crate::model::rt::{Estimate, Method};
use crate::output::printout;
use crate::text::counted;
use anyhow::Result;
use rayon::prelude::*;
use std::collections::BTreeMap;

pub fn cases(args: args::Plain, settings: Settings) -> Result<()> {
    let session = Session::open(args.input, settings)?;
    session.print(
        args.printing.format,
        printout::CASES,
        |out, _, region, series| {
            printout::cases(out, region, series.cadence());
            Ok(())
        },
    )
}

pub fn status(args: args::Status, mut settings: Settings) -> Result<()> {
    settings.set_size(7, args.sims)?;
    let session = Session::open(args.plain.input, settings)?;
    let family = session.family();
    let mut statuses: Vec<Status> = session
        .regions()
        .par_iter()
        .map(|(position, _)| Status::of(family, *position, session.settings.simulation))
        .collect();
    statuses.sort_by(Status::by_worry);
    print_rows(args.plain.printing.format, printout::STATUS, |out| {
        statuses
            .iter()
            .for_each(|status| printout::status(out, status))
    })
}

/// The adaptive R_t of each region that those to be printed draw on, by its position.
fn parents_histories(session: &Session, family: &Family) -> BTreeMap<usize, Vec<Estimate>> {
    let with_parent = |(position, _)| Some((family.parent_of(position)?, position));
    let one_child_each: BTreeMap<usize, usize> = session
        .regions()
        .into_iter()
        .filter_map(with_parent)
        .collect();
    one_child_each
        .into_par_iter()
        .map(|(parent, child)| (parent, family.parents_history(child)))
        .collect()
}

pub fn rt(args: args::Rt, settings: Settings) -> Result<()> {
    let method = args.method.unwrap_or(if args.window.is_some() {
        Method::CORI
    } else {
        Method::ALL[0]
    });
    let window = args.window.map_or(WINDOWS[0], usize::from);
    let session = Session::open(args.plain.input, settings)?;
    let interval = session.interval();
    match method.window(window) {
        Some(_) => session.tell_if_reconstructed(),
        None if args.window.is_some() => tell(
            "note",
            &format!(
                "The {} method has no window, so --window is ignored.",
                method.name()
            ),
        ),
        None => {}
    }
    let family = (method == Method::ADAPTIVE).then(|| session.snapshot.family());
    let parents = family.map_or_else(BTreeMap::new, |family| parents_histories(&session, family));
    session.print(
        args.plain.printing.format,
        printout::RT,
        |out, position, region, series| {
            let mut estimates = method.estimate(series, interval, window);
            if let Some((family, parent)) =
                family.and_then(|family| Some((family, family.parent_of(position)?)))
            {
                family.pool(position, &mut estimates, &parents[&parent]);
            }
            printout::rt(
                out,
                &region.name,
                method,
                window,
                series.cadence(),
                &estimates,
            );
            match estimates.is_empty() {
                true if series.len() <= window => Err(format!(
                    "the series has {}, and a --window of {window} needs {}",
                    counted(series.len(), "day"),
                    window + 1
                )),
                true => Err("no window holds any cases".into()),
                false => Ok(()),
            }
        },
    )
}

pub fn overall(args: args::Overall, settings: Settings) -> Result<()> {
    if args.from.zip(args.to).is_some_and(|(from, to)| from > to) {
        return Err(usage("--from must not be later than --to"));
    }
    let periods = if args.from.or(args.to).is_some() {
        vec![Period::Chosen(args.from, args.to)]
    } else {
        Period::USUAL.to_vec()
    };
    let session = Session::open(args.plain.input, settings)?;
    let interval = session.interval();
    session.tell_if_reconstructed();
    session.print(
        args.plain.printing.format,
        printout::OVERALL,
        |out, _, region, series| {
            let outside = || {
                format!(
                    "--from and --to lie outside the series, which runs from {} to {}",
                    series.start(),
                    series.end()
                )
            };
            periods.iter().try_for_each(|period| {
                overall::overall(series, interval, *period)
                    .map(|found| printout::overall(out, &region.name, &found))
                    .ok_or_else(outside)
            })
        },
    )
}
