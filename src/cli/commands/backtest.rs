//! The `backtest` command.

use super::loaded::{LoadedDisease, LoadedFiles};
use super::printing::{Printer, print_diseases};
use crate::analysis::backtest::{BacktestPlan, ScoredModel};
use crate::analysis::panics::catch_panic;
use crate::analysis::settings::Settings;
use crate::cli::messages::tell;
use crate::cli::progress::ProgressStage;
use crate::cli::{syntax, to_settings};
use crate::input::cases::Region;
use crate::model::forecasting::score::ScoreTotals;
use crate::output::printout;
use crate::output::printout::writer::RowBatch;
use anyhow::{Result, bail};
use chrono::NaiveDate;
use foldhash::HashMap;
use rayon::prelude::*;

/// The name of the rows that pool every region without others under it.
const POOLED: &str = "(pooled)";

/// For each contender, the scores for each week ahead.
type ScoresByModel = Vec<Vec<ScoreTotals>>;

fn no_scores(plan: &BacktestPlan) -> ScoresByModel {
    vec![vec![ScoreTotals::default(); plan.weeks]; ScoredModel::ALL.len()]
}

fn add(total: &mut ScoresByModel, more: &ScoresByModel) {
    for (weeks, more_weeks) in total.iter_mut().zip(more) {
        for (tally, more) in weeks.iter_mut().zip(more_weeks) {
            *tally += *more;
        }
    }
}

pub fn backtest(args: syntax::BacktestArgs, mut settings: Settings) -> Result<()> {
    let plan = BacktestPlan {
        every: args.every.into(),
        weeks: args.weeks_ahead.into(),
        min_cases: args.min_cases.into(),
    };
    to_settings::set_size(&mut settings, 7 * plan.weeks, args.sims)?;
    settings.what_if.projection = args.projection.into();
    let files = LoadedFiles::open(args.plain.input, settings)?;
    tell(
        "note",
        "score is the weighted interval score on log(1 + weekly cases), and lower is better; error \
         is the median's mean miss.",
    );
    print_diseases(
        &files,
        args.plain.printing.format,
        printout::BACKTEST,
        |loaded, printer| print_scores(loaded, printer, &plan),
    )
}

fn print_scores(loaded: &LoadedDisease, printer: &mut Printer, plan: &BacktestPlan) -> Result<()> {
    loaded.interval();
    let wanted = loaded.regions().into_iter().map(|(_, region)| region);
    let regions: Vec<&Region> = wanted.filter(|region| region.series().is_some()).collect();
    let scores = score_all(loaded, plan, &regions);
    if scores.iter().all(|scores| scores[0][0].count == 0) {
        bail!(
            "there is nothing to score: a backtest needs two weeks with {} cases (--min-cases), \
             and a week after them",
            plan.min_cases
        );
    }
    let pooled = pool(plan, &regions, &scores);
    printer.rows(|out| {
        for (region, scores) in regions.iter().zip(&scores) {
            push_scores(out, region.name(), scores);
        }
        if let Some(pooled) = &pooled {
            push_scores(out, POOLED, pooled);
        }
    })
}

/// The scores of each of `regions`, over every origin.
fn score_all(
    loaded: &LoadedDisease,
    plan: &BacktestPlan,
    regions: &[&Region],
) -> Vec<ScoresByModel> {
    let origins = plan.origins(&loaded.snapshot.cases.data);
    let progress = ProgressStage::start("Forecasting from past dates", Some(origins.len()));
    let mut scores = vec![no_scores(plan); regions.len()];
    for origin in origins {
        score_origin(loaded, plan, origin, regions, &mut scores);
        progress.advance(1);
    }

    scores
}

/// Adds the forecasts made on `origin` to the `scores` of each of `regions`.
fn score_origin(
    loaded: &LoadedDisease,
    plan: &BacktestPlan,
    origin: NaiveDate,
    regions: &[&Region],
    scores: &mut [ScoresByModel],
) {
    let Some(then) = loaded.snapshot.on(origin) else {
        return;
    };
    let settings = loaded.settings;
    let hierarchy = then.hierarchy();
    let names = then.cases.data.regions.iter().map(Region::name);
    let positions: HashMap<&str, usize> = names.zip(0..).collect();
    let totals = scores.par_iter_mut().zip(regions);
    totals.for_each(|(total, region)| {
        let Some(&position) = positions.get(region.name()) else {
            return;
        };
        let score = || {
            plan.score(
                hierarchy,
                position,
                region,
                origin,
                &ScoredModel::ALL,
                settings,
            )
        };
        match catch_panic(score) {
            Ok(more) => add(total, &more),
            Err(cause) => tell("warning", &format!("{}: {cause}.", region.name)),
        }
    });
}

/// The sum of the scores of the regions without others under them, if there are several.
fn pool(
    plan: &BacktestPlan,
    regions: &[&Region],
    scores: &[ScoresByModel],
) -> Option<ScoresByModel> {
    let mut pooled = no_scores(plan);
    let mut leaves = 0;
    for (region, scores) in regions.iter().zip(scores) {
        if !region.is_parent {
            add(&mut pooled, scores);
            leaves += 1;
        }
    }
    (leaves > 1).then_some(pooled)
}

fn push_scores(out: &mut RowBatch, name: &str, scores: &ScoresByModel) {
    for (contender, weeks) in ScoredModel::ALL.into_iter().zip(scores) {
        printout::backtest(out, name, contender, weeks);
    }
}
