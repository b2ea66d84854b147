//! Tests of the shares that are learnt from editions, or follow from a stated delay.

use super::*;
use crate::model::series::Cadence;

/// Steady counts of 1,000 a day, of which `share_in` gives the share by edition and age.
fn steady(
    seen: Vec<bool>,
    oldest: usize,
    share_in: impl Fn(usize, usize) -> f64,
) -> ReportingTriangle {
    let mut triangle = ReportingTriangle::empty(Cadence::Daily, seen.clone(), oldest);
    for edition in (0..seen.len()).filter(|edition| seen[*edition]) {
        for (age, count) in triangle.row_mut(edition).iter_mut().enumerate() {
            *count = 1000.0 * share_in(edition, age);
        }
    }
    triangle
}

fn geometric(age: usize) -> f64 {
    1.0 - 0.6_f64.powi(age as i32 + 1)
}

#[track_caller]
fn assert_shares(ladder: &ChainLadder, want: impl Fn(usize) -> f64, within: f64) {
    for (age, share) in ladder.shares().iter().enumerate() {
        assert!(
            (share.expected - want(age)).abs() < within,
            "age {age}: {share:?}, not {}",
            want(age)
        );
    }
}

#[test]
fn a_steady_delay_is_learnt() {
    assert_shares(
        &ChainLadder::learn(steady(vec![true; 40], 30, |_, age| geometric(age)), None),
        geometric,
        0.01,
    );
}

#[test]
fn editions_that_were_missed_do_not_slow_the_delay() {
    let seen = (0..61)
        .map(|edition| [0, 3, 4, 9, 14].contains(&(edition % 20)))
        .collect();
    assert_shares(
        &ChainLadder::learn(steady(seen, 30, |_, age| geometric(age)), None),
        geometric,
        0.03,
    );
}

#[test]
fn a_weekday_without_reports_is_learnt() {
    // Every seventh edition repeats the one before it.
    let share_in = |edition: usize, age: usize| match (edition % 7, age) {
        (6, 0) => 0.0,
        (6, _) => geometric(age - 1),
        _ => geometric(age),
    };
    for editions in [70, 71] {
        let ladder = ChainLadder::learn(steady(vec![true; editions], 30, share_in), None);
        assert_shares(&ladder, |age| share_in(editions - 1, age), 0.03);
    }
}

#[test]
fn counts_that_are_revised_downward_have_a_share_above_one() {
    let share_in = |age: usize| [1.25, 1.1].get(age).copied().unwrap_or(1.0);
    assert_shares(
        &ChainLadder::learn(steady(vec![true; 30], 10, |_, age| share_in(age)), None),
        share_in,
        0.01,
    );
}

#[test]
fn a_change_of_speed_is_followed_and_widens_the_errors() {
    let slower = |age: usize| 1.0 - 0.75_f64.powi(age as i32 + 1);
    let share_in = |edition: usize, age: usize| {
        if edition < 40 + age {
            geometric(age)
        } else {
            slower(age)
        }
    };
    let changed = ChainLadder::learn(steady(vec![true; 75], 30, share_in), None);
    let unchanged = ChainLadder::learn(steady(vec![true; 75], 30, |_, age| slower(age)), None);
    assert_shares(&changed, slower, 0.05);
    assert!(changed.shares()[2].variance() > 2.0 * unchanged.shares()[2].variance());
}

#[test]
fn a_region_with_few_cases_takes_the_delay_of_the_whole() {
    let whole = ChainLadder::learn(steady(vec![true; 40], 30, |_, age| geometric(age)), None);
    let one_case = |edition: usize, age: usize| if edition == 20 + age { 0.001 } else { 0.0 };
    assert_shares(
        &ChainLadder::learn(steady(vec![true; 40], 30, one_case), Some(&whole)),
        geometric,
        0.1,
    );
}

#[test]
fn a_stated_exponential_delay_has_its_closed_form() {
    let shares = StatedDelay::new(4.0, 4.0).unwrap().shares(Cadence::Daily);
    for age in [0, 3, 10] {
        assert!((shares[age].expected - (1.0 - (-(age as f64 + 0.5) / 4.0).exp())).abs() < 1e-9);
    }
    assert!(StatedDelay::new(0.0, 1.0).is_err() && StatedDelay::new(5.0, f64::NAN).is_err());
}

#[test]
fn a_restatement_teaches_no_delay() {
    // From one edition on, every count is three times what it was.
    let share_in =
        |edition: usize, age: usize| geometric(age) * if edition >= 35 { 3.0 } else { 1.0 };
    let ladder = ChainLadder::learn(steady(vec![true; 40], 30, share_in), None);
    assert_shares(&ladder, geometric, 0.02);
}

#[test]
fn cases_reported_before_the_first_edition_are_imputed() {
    // Of each period before the first edition, the file has only what came after that.
    let share_in = |edition: usize, age: usize| {
        geometric(age) - age.checked_sub(edition + 1).map_or(0.0, geometric)
    };
    let mut triangle = steady(vec![true; 10], 30, share_in);
    left_truncation::impute(&mut triangle);
    for (age, count) in triangle.row(9).iter().enumerate() {
        assert!(
            (count / 1000.0 - geometric(age)).abs() < 0.1,
            "age {age}: {count}"
        );
    }
}
