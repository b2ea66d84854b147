//! The `backtest` command.

use super::session::{Session, print_rows};
use crate::analysis::backtest::{Contender, Plan};
use crate::analysis::panics::contained;
use crate::analysis::settings::Settings;
use crate::cli::args;
use crate::cli::messages::tell;
use crate::input::cases::Region;
use crate::model::outlook::score::Tally;
use crate::output::printout;
use anyhow::{Result, bail};
use foldhash::HashMap;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

/// The name of the rows that pool every region without others under it.
const POOLED: &str = "(pooled)";

/// For each contender, the scores for each week ahead.
type Scores = Vec<Vec<Tally>>;

fn add(mut total: Scores, more: &Scores) -> Scores {
    total.iter_mut().zip(more).for_each(|(weeks, more)| {
        weeks
            .iter_mut()
            .zip(more)
            .for_each(|(tally, more)| *tally += *more)
    });
    total
}

pub fn backtest(args: args::Backtest, mut settings: Settings) -> Result<()> {
    let plan = Plan {
        every: args.every.into(),
        weeks: args.weeks_ahead.into(),
        min_cases: args.min_cases.into(),
    };
    settings.set_size(7 * plan.weeks, args.sims)?;
    settings.what_if.projection = args.projection.into();
    let session = Session::open(args.plain.input, settings)?;
    session.interval();
    let regions: Vec<&Region> = session
        .regions()
        .into_iter()
        .map(|(_, region)| region)
        .filter(|region| region.series().is_some())
        .collect();
    let origins = plan.origins(&session.snapshot.cases.data);
    let progress = ProgressBar::new(origins.len() as u64);
    progress.set_style(
        ProgressStyle::with_template("backtest [{bar:40}] {pos}/{len} dates, {eta} left")?
            .progress_chars("=> "),
    );
    let none = || vec![vec![Tally::default(); plan.weeks]; Contender::ALL.len()];
    let mut scores: Vec<Scores> = vec![none(); regions.len()];
    for origin in progress.wrap_iter(origins.into_iter()) {
        let Some(then) = session.snapshot.on(origin) else {
            continue;
        };
        let family = then.family();
        let positions: HashMap<&str, usize> = then
            .cases
            .data
            .regions
            .iter()
            .map(Region::name)
            .zip(0..)
            .collect();
        scores
            .par_iter_mut()
            .zip(&regions)
            .for_each(|(total, region)| {
                let Some(position) = positions.get(region.name()) else {
                    return;
                };
                match contained(|| {
                    plan.score(
                        family,
                        *position,
                        region,
                        origin,
                        &Contender::ALL,
                        &session.settings,
                    )
                }) {
                    Ok(more) => *total = add(std::mem::take(total), &more),
                    Err(cause) => tell("warning", &format!("{}: {cause}.", region.name)),
                }
            });
    }
    progress.finish_and_clear();
    if scores.iter().all(|scores| scores[0][0].count == 0) {
        bail!(
            "there is nothing to score: a backtest needs two weeks with {} cases (--min-cases), and a week after them",
            plan.min_cases
        );
    }
    tell(
        "note",
        "score is the weighted interval score on log(1 + weekly cases), and lower is better; error is the median's \
         mean miss.",
    );
    let leaves: Vec<&Scores> = regions
        .iter()
        .zip(&scores)
        .filter(|(region, _)| !region.is_parent)
        .map(|(_, scores)| scores)
        .collect();
    let pooled = (leaves.len() > 1).then(|| leaves.into_iter().fold(none(), add));
    let named = regions
        .iter()
        .map(|region| region.name())
        .zip(&scores)
        .chain(pooled.iter().map(|scores| (POOLED, scores)));
    print_rows(args.plain.printing.format, printout::BACKTEST, |out| {
        for (name, scores) in named {
            Contender::ALL
                .into_iter()
                .zip(scores)
                .for_each(|(contender, weeks)| printout::backtest(out, name, contender, weeks));
        }
    })
}
