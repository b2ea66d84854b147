use super::counts::CountPredictive;
use super::*;
use crate::stats::{normal, random};
use std::f64::consts::TAU;

/// The mean of the week so many `back` in a series that peaks at `e` times its `level` today.
fn seasonal(level: f64, back: usize) -> f64 {
    level * (TAU * back as f64 / 52.18).cos().exp()
}

fn judged(counts: &[f64]) -> Option<Excess> {
    let count = |back: usize| counts.get(back).copied().unwrap_or(f64::NAN);
    Excess::new(&Baseline::fit(count)?, count)
}

/// Five years of negative-binomial counts with twice Poisson's variance, the newest first.
fn simulated(seed: u64, level: f64) -> Vec<f64> {
    drawn(seed, |back| seasonal(level, back))
}

fn drawn(seed: u64, mean: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut rng = random::stream(seed, "usual");
    let mut draw = |mean: f64| {
        let rate = random::gamma(&mut rng, mean, mean.sqrt());
        random::poisson(&mut rng, rate)
    };
    (0..260).map(|back| draw(mean(back))).collect()
}

#[test]
fn tails_are_near_those_of_the_poisson_and_geometric_distributions() {
    // P(Poisson(10) >= 19) is 0.00719 in the tables, and P(Geometric >= 21) is 0.8^21.
    for (mean, variance, count, tail) in [(10.0, 10.0, 19.0, 0.00719), (4.0, 20.0, 21.0, 0.00922)] {
        let predictive = CountPredictive { mean, variance };
        let score = predictive.score(count);
        assert!((normal::cdf(-score) / tail - 1.0).abs() < 0.06, "{score}");
        assert!((predictive.count(score) - count).abs() < 1e-3);
    }
}

#[test]
fn the_usual_is_the_seasons_and_past_outbreaks_are_discounted() {
    let mut counts = simulated(1, 20.0);
    for outbreak in [52, 104, 105] {
        counts[outbreak] += 300.0;
    }
    let found = judged(&counts).unwrap();
    assert_eq!(found.basis, BaselineBasis::Seasons);
    assert!(
        (found.usual / seasonal(20.0, 0) - 1.0).abs() < 0.12,
        "{found:?}"
    );
    assert!(found.threshold < 100.0, "{found:?}");
}

#[test]
fn under_one_ordinary_week_in_a_hundred_is_unusual_with_a_long_past_or_a_short_one() {
    for weeks in [260, 12] {
        // Recent weeks know nothing of seasons.
        let mean = |back| seasonal(8.0, if weeks > 104 { back } else { 0 });
        let mut unusual = 0;
        for seed in 0..1500 {
            let found = judged(&drawn(seed, mean)[..weeks]).unwrap();
            assert_eq!(
                found.is_unusual(),
                found.cases > found.threshold,
                "{found:?}"
            );
            unusual += usize::from(found.is_unusual());
        }
        assert!(unusual < 15, "{unusual} with {weeks} weeks");
    }
}

#[test]
fn mildly_high_weeks_add_up_and_an_outbreak_that_has_ended_is_over() {
    let level = |last: [f64; 3]| {
        let mut counts: Vec<f64> = (0..260).map(|_| 100.0).collect();
        counts[..3].copy_from_slice(&last);
        judged(&counts).unwrap().level()
    };
    assert_eq!(level([121.0, 100.0, 100.0]), Level::High);
    assert_eq!(level([121.0, 121.0, 121.0]), Level::Unusual);
    assert_eq!(level([100.0, 300.0, 300.0]), Level::Usual);
}

#[test]
fn a_lone_case_is_not_unusual_and_a_cluster_is() {
    let mut counts = vec![0.0; 260];
    for (cases, is_unusual) in [(1.0, false), (4.0, true)] {
        counts[0] = cases;
        assert_eq!(judged(&counts).unwrap().is_unusual(), is_unusual);
    }
}

#[test]
fn a_short_series_is_judged_by_seven_weeks_before_the_last_three() {
    let counts = [
        90.0, 500.0, 500.0, 8.0, 12.0, 9.0, 11.0, 10.0, 7.0, 13.0, 500.0,
    ];
    let found = judged(&counts).unwrap();
    assert_eq!(found.basis, BaselineBasis::RecentWeeks);
    assert!(
        (found.usual - 10.0).abs() < 0.1 && found.is_unusual(),
        "{found:?}"
    );
    assert_eq!(judged(&counts[..7]), None);
}

#[test]
fn small_regions_with_one_season_learn_it_from_each_other() {
    let fit = |seed| {
        let counts = simulated(seed, 0.3);
        Baseline::fit(|back| counts.get(back).copied().unwrap_or(f64::NAN)).unwrap()
    };
    let alone: Vec<Baseline> = (0..60).map(fit).collect();
    let estimates: Vec<_> = alone.iter().map(Baseline::estimates).collect();
    let prior = Prior::among(&estimates).unwrap();
    let error = |one: &Baseline| (one.total(0.0, 1).mean / seasonal(0.3, 0)).ln().powi(2);
    let pooled: f64 = alone.iter().map(|one| error(&one.under(prior))).sum();
    assert!(pooled < 0.5 * alone.iter().map(error).sum::<f64>());
}

#[test]
fn each_level_has_the_evidence_that_the_manual_gives() {
    let at = |evidence| {
        let excess = Excess {
            basis: BaselineBasis::Seasons,
            cases: 50.0,
            usual: 20.0,
            threshold: 30.0,
            evidence,
        };
        excess.level().name()
    };
    let names = [1.64, 1.65, 2.44, 2.46, 3.49, 3.51].map(at);
    assert_eq!(
        names,
        [
            "usual",
            "high",
            "high",
            "unusual",
            "unusual",
            "very unusual"
        ]
    );
}
