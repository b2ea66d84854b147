//! The distribution of each coming week's total, and the paths that are drawn from it.

use crate::model::forecasting::Simulation;
use crate::model::series::MAX_COUNT;
use crate::model::unit::Unit;
use crate::stats::{normal, random, student};

/// No path exceeds its median by more than this on the log scale (20 times): Student's tail has no
/// finite mean there.
const ERROR_CAP: f64 = 3.0;

/// How much wider errors are below the median than above it,
const SKEW: f64 = 0.09;
/// and how much thinner their tails are than Student's.
const THINNING: f64 = 0.04;

/// The distribution of log(1 + a week's total): a skewed Student's t.
#[derive(Debug, Clone, Copy, Default)]
pub struct WeekPredictive {
    pub median: f64,
    pub scale: f64,
}

impl WeekPredictive {
    /// Its value where Student's t with four degrees of freedom is `t`.
    pub fn at(self, t: f64) -> f64 {
        let skewing = 1.0 - SKEW * t.signum();
        let thinning = 1.0 + THINNING * t.abs();
        let mut error = self.scale * t * skewing / thinning;
        if error > 0.0 {
            error /= (1.0 + (error / ERROR_CAP).powi(2)).sqrt();
        }
        (self.median + error).max(0.0)
    }
}

/// The weeks ahead under one hypothesis about today.
#[derive(Debug, Clone)]
pub struct ForecastBranch {
    pub probability: f64,
    pub weeks: Vec<WeekPredictive>,
}

/// For each week of `branches`, the total on each path. Each branch has its share of the paths.
pub fn simulate(branches: &[ForecastBranch], size: Simulation, unit: &Unit) -> Vec<Vec<f64>> {
    let mut rng = random::stream(size.seed, "forecast weeks");
    let mut weeks = vec![Vec::with_capacity(size.paths); size.days.div_ceil(7)];
    let mut probability_so_far = 0.0;
    for branch in branches {
        probability_so_far += branch.probability;
        let end = (probability_so_far * size.paths as f64).round() as usize;
        let paths = end.min(size.paths) - weeks[0].len();
        for (all, own) in weeks.iter_mut().zip(branch.simulate(paths, &mut rng)) {
            all.extend(own.into_iter().map(|total| unit.rounded(total)));
        }
    }
    weeks
}

impl ForecastBranch {
    /// For each week, the total on each of so many `paths`.
    ///
    /// Every week's totals are its exact quantiles, so the figures hardly depend on the seed.
    /// Chance decides only which path gets which: each week's surprise also moves the later weeks,
    /// and by more, as a change in growth does.
    fn simulate(&self, paths: usize, rng: &mut random::Stream) -> Vec<Vec<f64>> {
        let levels = || (0..paths).map(|rank| (rank as f64 + 0.5) / paths as f64);
        let errors = student::strata(paths);
        let sorted_totals = |week: WeekPredictive| {
            errors
                .iter()
                .map(move |t| (week.at(*t).exp() - 1.0).min(MAX_COUNT))
        };
        let mut weeks = vec![sorted_totals(self.weeks[0]).collect::<Vec<f64>>()];
        let mut surprises = Vec::new();
        for week in &self.weeks[1..] {
            if surprises.is_empty() {
                surprises.push(levels().map(normal::quantile).collect());
            }
            surprises.push((0..paths).map(|_| random::normal(rng)).collect());
            let mut totals = vec![0.0; paths];
            for (path, total) in lowest_first(&surprises).zip(sorted_totals(*week)) {
                totals[path] = total;
            }
            weeks.push(totals);
        }
        weeks
    }
}

/// The paths in the order of their totals in the last of the weeks whose `surprises` are given.
fn lowest_first(surprises: &[Vec<f64>]) -> impl Iterator<Item = usize> {
    let height = |path: usize| -> f64 {
        let effect = |(week, by_path): (usize, &Vec<f64>)| {
            let weeks_at_work = surprises.len() - week;
            (weeks_at_work as f64).sqrt() * by_path[path]
        };
        surprises.iter().enumerate().map(effect).sum()
    };
    let paths = 0..surprises[0].len();
    let mut order: Vec<(f64, usize)> = paths.map(|path| (height(path), path)).collect();
    order.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
    order.into_iter().map(|(_, path)| path)
}

/// Slows each path of `weeks` as the people `left` are used up, as logistic growth does
/// exponential.
pub fn use_up(weeks: &mut [Vec<f64>], left: f64) {
    for path in 0..weeks[0].len() {
        let mut unchecked = 0.0;
        let mut so_far = 0.0;
        for week in weeks.iter_mut() {
            unchecked += week[path];
            let cases = (left * unchecked / (left + unchecked).max(1.0)).round();
            week[path] = cases - so_far;
            so_far = cases;
        }
    }
}
