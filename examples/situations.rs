//! Measures today's R_t against the truth on simulated epidemics that are reported in awkward ways.
//!
//! `cargo run --release --example situations`

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/support/situations.rs"]
mod situations;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use situations::{SITUATIONS, Trial};
use std::error::Error;
use std::process::{Command, ExitCode};

const TRIALS: usize = 300;

/// The columns of `rtwatch status` that are judged.
#[derive(serde::Deserialize)]
struct Status {
    r: Option<f64>,
    lower: Option<f64>,
    upper: Option<f64>,
    trend: String,
}

#[derive(Default)]
struct Score {
    estimated: f64,
    error: f64,
    covered: f64,
    right_way: f64,
    wrong_way: f64,
}

impl Score {
    fn add(&mut self, status: &Status, truth: f64) {
        let (Some(r), Some(lower), Some(upper)) = (status.r, status.lower, status.upper) else {
            return;
        };
        let (right, wrong) = if truth < 1.0 {
            ("declining", "growing")
        } else {
            ("growing", "declining")
        };
        self.estimated += 1.0;
        self.error += (r / truth).ln().abs();
        self.covered += f64::from((lower..=upper).contains(&truth));
        self.right_way += f64::from(status.trend.contains(right));
        self.wrong_way += f64::from(status.trend.contains(wrong));
    }
}

fn status(trial: &Trial) -> Result<Status, Box<dyn Error>> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, &trial.text)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["--no-config", "status", "--no-history", "--format", "csv"]);
    let output = command
        .arg(file.path())
        .args(trial.flags.split(' '))
        .output()?;
    let first = csv::Reader::from_reader(output.stdout.as_slice())
        .deserialize()
        .next();
    Ok(first.ok_or_else(|| String::from_utf8_lossy(&output.stderr).into_owned())??)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    // With arguments, this program stands in for rtwatch itself.
    if std::env::args().len() > 1 {
        return Ok(rtwatch::run(std::env::args_os()));
    }
    println!(
        "| Situation | True R | Error in log R | 95% interval holds | Trend right | Trend reversed |"
    );
    for (name, simulate) in SITUATIONS {
        let mut rng = Pcg64Mcg::seed_from_u64(1);
        let mut score = Score::default();
        let mut truth = 0.0;
        for _ in 0..TRIALS {
            let trial = simulate(&mut rng);
            truth = trial.r;
            score.add(&status(&trial)?, truth);
        }
        let error = score.error / score.estimated;
        let [covered, right, wrong] =
            [score.covered, score.right_way, score.wrong_way].map(|n| 100.0 * n / score.estimated);
        let estimated = score.estimated;
        println!(
            "| {name} | {truth} | {error:.3} | {covered:.0}% | {right:.0}% | {wrong:.0}% | {estimated} estimated"
        );
    }
    Ok(ExitCode::SUCCESS)
}
