//! The `backtest` command.

use super::session::{Session, print_rows};
use crate::analysis::backtest::{Contender, Plan};
use crate::analysis::settings::Settings;
use crate::analysis::status::contained;
use crate::cli::{args, tell};
use crate::input::cases::Region;
use crate::model::outlook::score::Tally;
use crate::output::rows;
use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

/// The name of the rows that pool every region without others under it.
const POOLED: &str = "(pooled)";

/// For each contender, the scores for each week ahead.
type Scores = Vec<Vec<Tally>>;

fn add(mut total: Scores, more: &Scores) -> Scores {
    total
        .iter_mut()
        .zip(more)
        .for_each(|(weeks, more)| weeks.iter_mut().zip(more).for_each(|(tally, more)| *tally += *more));
    total
}

pub fn backtest(args: args::Backtest, mut settings: Settings) -> Result<()> {
    let plan = Plan { every: args.every.into(), weeks: args.weeks_ahead.into(), min_cases: args.min_cases.into() };
    settings.set_size(7 * plan.weeks, args.sims)?;
    settings.what_if.projection = args.projection.into();
    let session = Session::open(args.plain.input, settings)?;
    session.interval();
    let work: Vec<_> = session
        .regions()
        .into_iter()
        .filter_map(|(_, region)| Some((region, plan.origins(region.series()?))))
        .collect();
    let progress = ProgressBar::new(work.iter().map(|(_, origins)| origins.len() as u64).sum());
    progress.set_style(
        ProgressStyle::with_template("backtest [{bar:40}] {pos}/{len} forecasts, {eta} left")?.progress_chars("=> "),
    );
    let none = || vec![vec![Tally::default(); plan.weeks]; Contender::ALL.len()];
    let score = |region: &Region, origin| {
        progress.inc(1);
        contained(|| plan.score(&session.snapshot, region, origin, &Contender::ALL, &session.settings))
    };
    // Added up in order, so that the sums do not depend on the number of threads.
    let score_region = |(region, origins): &(&Region, Vec<_>)| {
        let all: Result<Vec<Scores>, String> = origins.par_iter().map(|origin| score(region, *origin)).collect();
        all.inspect_err(|cause| tell("warning", &format!("{}: {cause}.", region.name)))
            .unwrap_or_default()
            .iter()
            .fold(none(), add)
    };
    let scores: Vec<Scores> = work.par_iter().map(score_region).collect();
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
    let leaves: Vec<&Scores> =
        work.iter().zip(&scores).filter(|((region, _), _)| !region.is_parent).map(|(_, scores)| scores).collect();
    let pooled = (leaves.len() > 1).then(|| leaves.into_iter().fold(none(), add));
    let named =
        work.iter().map(|(region, _)| region.name()).zip(&scores).chain(pooled.iter().map(|scores| (POOLED, scores)));
    print_rows(args.plain.printing.format, rows::BACKTEST, |out| {
        for (name, scores) in named {
            Contender::ALL
                .into_iter()
                .zip(scores)
                .for_each(|(contender, weeks)| rows::backtest(out, name, contender, weeks));
        }
    })
}
