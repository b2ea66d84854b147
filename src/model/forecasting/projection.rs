//! What if R stays put: the renewal process run forward, as in the R package projections.

use super::paths::{Paths, Simulation};
use super::scenario::{Scenario, ScenarioOutcome};
use crate::model::flags::Flags;
use crate::model::rt::overall::{OverallPeriod, overall};
use crate::model::rt::{Estimate, Method};
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::stats::normal::Z_95;
use crate::stats::random::{self, Stream};
use crate::stats::sample;

/// Unless a cap is given, it is this many times the highest day, and at least the second.
const CAP_OVER_PEAK: f64 = 100.0;
const LEAST_CAP: f64 = 1e6;

/// R as a source has it under one serial interval.
struct StartingR {
    mean: f64,
    sd: f64,
    doubts: Flags,
}

/// Where a projection takes its R from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RSource {
    /// A given value.
    Given(f64),
    /// Cori's latest estimate over this many days.
    Cori(usize),
    /// The overall R of a period.
    Overall(OverallPeriod),
    /// The latest adaptive estimate.
    Adaptive,
}

impl RSource {
    /// The source that the Jodhpur study recommends.
    pub const DEFAULT: Self = Self::Cori(14);

    /// The estimated sources, by the names that `--r-from` takes.
    pub const NAMED: [(&str, Self); 5] = [
        ("cori-14", Self::DEFAULT),
        ("cori-7", Self::Cori(7)),
        ("adaptive", Self::Adaptive),
        ("last-30", Self::Overall(OverallPeriod::Last30)),
        ("overall", Self::Overall(OverallPeriod::Whole)),
    ];

    /// The words for it.
    pub fn label(self) -> String {
        match self {
            Self::Given(_) => "given".into(),
            Self::Cori(days) => Method::CORI.label(days),
            Self::Overall(period) => period.name().into(),
            Self::Adaptive => Method::ADAPTIVE.label(0),
        }
    }

    /// R's mean and SD under one serial interval, and the doubts about it.
    fn read(
        self,
        series: &Series,
        interval: &SerialInterval,
        adaptive: impl Fn() -> Option<Estimate>,
    ) -> Option<StartingR> {
        let latest = match self {
            Self::Given(mean) => {
                return Some(StartingR {
                    mean,
                    sd: 0.0,
                    doubts: Flags::empty(),
                });
            }
            Self::Overall(period) => {
                let found = overall(series, interval, period)?;
                let r = found.r?;
                return Some(StartingR {
                    mean: r.value,
                    sd: (r.upper - r.lower) / (2.0 * Z_95),
                    doubts: found.doubts,
                });
            }
            Self::Cori(days) => {
                // A series shorter than the window still has an R over all the days it has.
                let window = days.min(series.len() - 1);
                Method::CORI.estimate(series, interval, window).pop()?
            }
            Self::Adaptive => adaptive()?,
        };
        Some(StartingR {
            mean: latest.mean,
            sd: latest.sd,
            doubts: latest.doubts,
        })
    }
}

/// What a projection assumes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Assumptions {
    /// Where R comes from.
    pub source: RSource,
    /// The size of negative-binomial counts; Poisson counts without it.
    pub dispersion: Option<f64>,
    /// The most cases a day may be expected to have; by default the larger of a million and 100
    /// times the highest day.
    pub cap: Option<f64>,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self {
            source: RSource::DEFAULT,
            dispersion: None,
            cap: None,
        }
    }
}

/// One serial interval, R under it, and the infectiousness that observed cases leave on the days
/// ahead.
struct Start<'a> {
    interval: &'a SerialInterval,
    r: StartingR,
    carried: Vec<f64>,
}

/// A projection that is ready to run under any scenario.
pub struct Projection<'a> {
    series: &'a Series,
    starts: Vec<Start<'a>>,
    size: Simulation,
    dispersion: Option<f64>,
    /// The mean of R before any cut.
    pub r: f64,
    /// Reasons not to rely on that R.
    pub doubts: Flags,
    /// The most cases a day is expected to have.
    pub cap: f64,
}

impl<'a> Projection<'a> {
    /// `None` if the source has no estimate for this series. `adaptive` gives the R_t of its
    /// status line, which may draw on other regions.
    pub fn new(
        series: &'a Series,
        interval: &'a SerialInterval,
        adaptive: impl Fn() -> Option<Estimate>,
        assumed: Assumptions,
        size: Simulation,
    ) -> Option<Self> {
        let mut starts = Vec::new();
        // Whatever its R, it starts from the plain counts.
        let mut doubts = Flags::PROVISIONAL.when(series.first_provisional() < series.len());
        for interval in interval.draws() {
            let r = assumed.source.read(series, interval, &adaptive)?;
            doubts |= r.doubts;
            let first_infector = series.len().saturating_sub(interval.weights().len());
            let infectors = &series.cases()[first_infector..];
            let carried = interval.infectiousness_after(infectors, size.days);
            starts.push(Start {
                interval,
                r,
                carried,
            });
        }
        let r = starts.iter().map(|start| start.r.mean).sum::<f64>() / starts.len() as f64;
        let usual_cap = || (CAP_OVER_PEAK * sample::peak(series.cases())).max(LEAST_CAP);
        let cap = assumed.cap.unwrap_or_else(usual_cap);
        Some(Self {
            series,
            starts,
            size,
            dispersion: assumed.dispersion,
            r,
            doubts,
            cap,
        })
    }

    /// Simulates the paths under `scenario`, and says whether any met the cap.
    pub fn paths(&self, scenario: Scenario) -> (Paths, bool) {
        // R has a stream of its own, so that every scenario cuts the same draws.
        let mut r_stream = random::stream(self.size.seed, "projection R");
        let mut rng = random::stream(self.size.seed, "projection counts");
        let mut capped = false;
        let at_first = self.series.people_left();
        let paths = Paths::generate(self.series, self.size, |number, path| {
            let start = &self.starts[number % self.starts.len()];
            let r = random::gamma(&mut r_stream, start.r.mean, start.r.sd);
            // Each day's slot holds its infectiousness until the day is drawn.
            path.copy_from_slice(&start.carried);
            let mut left = at_first.unwrap_or(f64::INFINITY);
            for day in 0..path.len() {
                let still_open = at_first.map_or(1.0, |at_first| left / at_first.max(1.0));
                let expected = scenario.r_on(day, r) * still_open * path[day];
                capped |= expected > self.cap;
                let count = self.draw_count(expected.min(self.cap), &mut rng).min(left);
                if at_first.is_some() {
                    left -= count;
                }
                path[day] = count;
                start.interval.add_infectiousness(count, &mut path[day..]);
            }
        });
        (paths, capped)
    }

    /// A day's count where so many are `expected`.
    fn draw_count(&self, expected: f64, rng: &mut Stream) -> f64 {
        let mean = match self.dispersion {
            Some(size) => random::gamma(rng, expected, expected / size.sqrt()),
            None => expected,
        };
        random::poisson(rng, mean)
    }

    /// The paths under `scenario`, with their summary.
    pub fn run(&self, scenario: Scenario) -> ScenarioOutcome {
        let (paths, capped) = self.paths(scenario);
        ScenarioOutcome::new(scenario, paths, capped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::{covid, seeded, series};
    use proptest::prelude::*;

    fn project(cases: &[f64], assumed: Assumptions, scenario: Scenario) -> ScenarioOutcome {
        let size = Simulation::new(20, 3000, 1).unwrap();
        Projection::new(&series(cases), &covid(), || None, assumed, size)
            .unwrap()
            .run(scenario)
    }

    fn given(r: f64) -> Assumptions {
        Assumptions {
            source: RSource::Given(r),
            ..Assumptions::default()
        }
    }

    proptest! {
        #![proptest_config(seeded(12))]
        #[test]
        fn simulated_means_follow_the_renewal_equation(
            counts in prop::collection::vec(20..400, 5..40),
            r in 0.5..2.0,
            percent in 0.0..60.0,
            start_day in 1..10_usize,
        ) {
            let mut cases: Vec<f64> = counts.into_iter().map(f64::from).collect();
            let scenario = Scenario { percent, excess_only: false, start_day };
            let outcome = project(&cases, given(r), scenario);
            let interval = covid();
            for (day, simulated) in (1..).zip(&outcome.fan.daily) {
                let by_lag = cases.iter().rev().zip(&interval.weights()[1..]);
                let infectiousness: f64 = by_lag.map(|(count, weight)| count * weight).sum();
                let r = if day >= start_day { r * (1.0 - percent / 100.0) } else { r };
                let expected = infectiousness * r;
                let error = (simulated.mean - expected).abs();
                prop_assert!(error < 0.02 * expected + 0.15, "day {day}");
                cases.push(expected);
            }
        }
    }

    #[test]
    fn negative_binomial_counts_have_the_stated_variance() {
        let outcome = project(
            &[400.0; 70],
            Assumptions {
                dispersion: Some(10.0),
                ..given(1.0)
            },
            Scenario::AS_NOW,
        );
        let first_days: Vec<f64> = outcome.paths.iter().map(|path| path[0]).collect();
        assert!(
            (sample::sd(&first_days) / f64::sqrt(400.0 + 400.0 * 400.0 / 10.0) - 1.0).abs() < 0.05
        );
    }

    #[test]
    fn runaway_growth_stops_at_the_cap() {
        let outcome = project(
            &[400.0; 30],
            Assumptions {
                cap: Some(1e4),
                ..given(50.0)
            },
            Scenario::AS_NOW,
        );
        assert!(outcome.capped && outcome.fan.daily[19].upper < 1.05e4);
    }
}
