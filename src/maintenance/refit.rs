//! Fitting the forecast's prior coefficients to past epidemics.

use crate::cli;
use crate::model::forecasting::forecast::{
    Coefficients, Forecaster, HORIZONS, PanelMember, Shrinkage, TrainingExample,
};
use anyhow::Result;

/// Next to no shrinkage, where each file's examples have a weight of 1 in all.
const SHRINKAGE: Shrinkage = Shrinkage {
    of_median: 1e-2,
    of_scale: 1e-2,
};
const ROUNDS: usize = 100;

/// What the fit starts from.
const START: Coefficients = Coefficients {
    of_median: [0.0; _],
    of_scale: [0.1; _],
};

/// A file's regions teach this much as they stand alone, beside 1 as they stand together.
const WEIGHT_ALONE: f64 = 0.3;

/// `examples` with a weight of `total` in all.
fn weighing(total: f64, mut examples: Vec<TrainingExample>) -> Vec<TrainingExample> {
    let sum: f64 = examples.iter().map(|example| example.weight).sum();
    for example in &mut examples {
        example.weight *= total / sum;
    }
    examples
}

/// Fits the coefficients to some `files`, each given as the arguments of `rtwatch status`, and
/// gives them as Rust source.
///
/// # Errors
/// If a file cannot be read with its arguments.
pub fn refit(files: &[Vec<String>]) -> Result<String> {
    let mut by_horizon: [Vec<TrainingExample>; HORIZONS] = Default::default();
    for arguments in files {
        let snapshot = cli::load(arguments)?;
        let hierarchy = snapshot.hierarchy();
        let together = hierarchy.members(&hierarchy.distinct);
        let alone: Vec<PanelMember> = together
            .iter()
            .map(|member| PanelMember {
                parent: None,
                ..*member
            })
            .collect();
        for (members, weight) in [(together, 1.0), (alone, WEIGHT_ALONE)] {
            let forecaster = Forecaster::untrained(&members);
            for (ahead, examples) in (1..).zip(&mut by_horizon) {
                examples.extend(weighing(weight, forecaster.examples(&members, ahead)));
            }
        }
    }
    let source = |examples: &Vec<TrainingExample>| {
        let Coefficients {
            of_median,
            of_scale,
        } = START.fit(examples, SHRINKAGE, ROUNDS);
        format!(
            "    Coefficients {{\n        of_median: {of_median:.2?},\n        of_scale: {of_scale:.3?},\n    }},\n"
        )
    };
    Ok(by_horizon.iter().map(source).collect())
}
