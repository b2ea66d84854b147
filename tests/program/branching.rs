//! Simulated outbreaks from a branching process with a known R, which shares no code with the model.
//!
//! Every draw is made from uniform numbers, so a seed's outbreak does not change with the algorithms
//! of `rand_distr`.

use crate::run::{Row, day, on};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// A triangular serial interval on days 1 to 9, in 25ths. Its mean is 5, and its SD 2.
const SERIAL_INTERVAL: [f64; 9] = [1.0, 2.0, 3.0, 4.0, 5.0, 4.0, 3.0, 2.0, 1.0];

/// The flags that state that serial interval.
pub const INTERVAL_FLAGS: &str = "--si-mean 5 --si-sd 2";

/// The day-of-week effect, from Monday.
const DAY_OF_WEEK: [f64; 7] = [1.15, 1.1, 1.1, 1.05, 1.05, 0.8, 0.75];

/// The negative-binomial size of a day's reporting noise.
const REPORTING_SIZE: u32 = 30;

pub struct Simulator(Pcg64Mcg);

impl Simulator {
    pub fn new(seed: u128) -> Self {
        Self(Pcg64Mcg::new(2 * seed + 1))
    }

    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// A gamma draw with mean 1, as the mean of `shape` exponentials.
    pub fn gamma(&mut self, shape: u32) -> f64 {
        let sum: f64 = (0..shape)
            .map(|_| -(1.0 - self.uniform(0.0, 1.0)).ln())
            .sum();
        sum / f64::from(shape)
    }

    /// The arrivals of a unit Poisson process before the time `mean`.
    pub fn poisson(&mut self, mean: f64) -> i64 {
        let mut count = 0;
        let mut time = self.gamma(1);
        while time < mean {
            count += 1;
            time += self.gamma(1);
        }
        count
    }

    /// Noisy daily reports of an outbreak that starts at `level` a day, and has each R of `course`
    /// for a day.
    pub fn outbreak(&mut self, level: f64, course: &[f64]) -> Vec<i64> {
        let mut cases = vec![level; SERIAL_INTERVAL.len()];
        let mut reports = Vec::new();
        for (r, weekday) in course.iter().zip(DAY_OF_WEEK.iter().cycle()) {
            let infectiousness: f64 = cases
                .iter()
                .rev()
                .zip(SERIAL_INTERVAL)
                .map(|(count, weight)| count * weight / 25.0)
                .sum();
            let count = self.poisson(r * infectiousness) as f64;
            cases.push(count);
            let noise = self.gamma(REPORTING_SIZE);
            reports.push(self.poisson(count * weekday * noise));
        }
        reports
    }
}

/// A file with a region for each of `series`, whose names sort in the same order.
pub fn regional(series: &[Vec<i64>]) -> String {
    let mut text = String::from("date,region,new_cases\n");
    for (region, counts) in series.iter().enumerate() {
        for (offset, count) in counts.iter().enumerate() {
            text += &format!("{},R{region:03},{count}\n", day(offset));
        }
    }
    text
}

/// What `command` prints for each of `series`, in their order, with no pooling between them.
pub fn each_alone(command: &str, series: &[Vec<i64>], flags: &str) -> Vec<Row> {
    let flags = format!("{INTERVAL_FLAGS} --counts daily --no-pooling {flags}");
    let mut rows = on(command, regional(series), &flags).rows();
    rows.retain(|row| row.text("region") != "All");
    rows.sort_by(|a, b| a.text("region").cmp(b.text("region")));
    rows
}
