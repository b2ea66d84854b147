//! Seeing through how cases are reported: weekday patterns, days without a report, and backlogs.

use super::series::{Basis, Cadence, Series};
use crate::stats::sample;
use std::ops::Range;

/// Days with less than this share of an average day's reports say too little to stand alone.
const QUIET_WEEKDAY: f64 = 0.35;

/// Up to this many zeros at the end may be reports that have yet to come.
const LONGEST_WAIT: usize = 7;

/// The weekday pattern is learnt from at most this many days.
const PATTERN_DAYS: usize = 84;

/// The days of each report that towers over the seven days on either side, as a released backlog does.
pub fn spikes<'a>(counts: &'a [f64], basis: &'a [Basis]) -> impl Iterator<Item = Range<usize>> + 'a {
    let ends = (0..counts.len()).filter(|day| counts[*day] >= 20.0 && basis[*day] != Basis::Pooled);
    let reports =
        ends.map(|end| end - basis[..end].iter().rev().take_while(|day| **day == Basis::Pooled).count()..end + 1);
    // A backlog may take up to three days to clear, but only its end tells that from a real surge.
    let has_ended = |days: &Range<usize>| counts.get(days.end).is_some_and(|next| 2.5 * next <= counts[days.end - 1]);
    reports.filter_map(move |days| {
        let longer =
            (1..3).filter(|_| has_ended(&days)).filter_map(|more| Some(days.start.checked_sub(more)?..days.end));
        std::iter::once(days.clone()).chain(longer).find(|days| is_spike(counts, days))
    })
}

fn is_spike(counts: &[f64], days: &Range<usize>) -> bool {
    let count = counts[days.clone()].iter().copied().fold(f64::INFINITY, f64::min);
    let before = &counts[days.start.saturating_sub(7)..days.start];
    let after = &counts[days.end..(days.end + 7).min(counts.len())];
    // Over a longer span, growth alone can lift a report that far.
    if days.len() > 4 || before.len() + after.len() < 7 || before.iter().chain(after).any(|other| 2.5 * other > count) {
        return false;
    }
    let usual = before.iter().chain(after).sum::<f64>() / (before.len() + after.len()) as f64;
    // A report after silent days covers them too.
    let silent = if usual < 1.0 { 0 } else { before.iter().rev().take_while(|count| **count == 0.0).count() };
    let covered = 1.0 + silent as f64;
    count > (3.0 + covered) * usual && count - covered * usual > 15.0 + 6.0 * usual.sqrt()
}

/// How many of the last few days are so far below their weekday's usual count that they are probably still filling up.
pub fn low_tail(counts: &[f64]) -> usize {
    const LONGEST: usize = 4;
    let Some(recent) = counts.len().checked_sub(LONGEST + 14).map(|from| &counts[from..]) else { return 0 };
    // A true decline had already begun in the week before these days.
    let pace = (recent[7..14].iter().sum::<f64>() / recent[..7].iter().sum::<f64>()).min(1.0);
    let is_low = |day: &usize| {
        let usual = pace * recent[day - 7].min(recent[day - 14]);
        usual >= 30.0 && recent[*day] < 0.25 * usual
    };
    let days = (14..recent.len()).rev().take_while(|day| is_low(day) || recent[*day] == 0.0).count();
    // Zeros on weekdays that never report are habit, and no cause for doubt.
    if (recent.len() - days..recent.len()).any(|day| is_low(&day)) { days } else { 0 }
}

/// One report, and the days it covers.
#[derive(Debug, Clone)]
pub struct Report {
    /// The days it covers.
    pub days: Range<usize>,
    /// Its cases, imported ones left out.
    pub local: f64,
}

/// A stretch of a series with its reporting habits taken out. Days count from the start of the stretch.
#[derive(Debug, Clone)]
pub struct Regular {
    /// Each day's cases had they been reported evenly, with backlogs and hidden days filled from their neighbours.
    pub level: Vec<f64>,
    /// The reports that carry information, in order.
    pub reports: Vec<Report>,
    /// What a day reports relative to an average one, indexed by day modulo 7.
    pub weekday: [f64; 7],
}

impl Regular {
    /// Reads the days `stretch` of `series`, and nothing after them.
    pub fn new(series: &Series, stretch: Range<usize>) -> Self {
        let counts = &series.cases()[stretch.clone()];
        let mut basis = series.basis()[stretch.clone()].to_vec();
        let mut weekday = [1.0; 7];
        if series.cadence() == Cadence::Daily {
            spikes(counts, &series.basis()[stretch.clone()]).for_each(|days| basis[days].fill(Basis::Unknown));
            basis[counts.len() - low_tail(counts)..].fill(Basis::Unknown);
            weekday = weekday_pattern(counts, &basis);
            for run in zero_runs(counts).filter(|run| is_silence(counts, run)) {
                basis[run].iter_mut().filter(|day| **day == Basis::Report).for_each(|day| *day = Basis::Pooled);
            }
        }
        let mut level = vec![f64::NAN; counts.len()];
        let (mut reports, mut from) = (Vec::with_capacity(counts.len()), 0);
        for (day, basis) in basis.into_iter().enumerate() {
            if basis == Basis::Unknown {
                from = day + 1;
            } else if basis == Basis::Report {
                let days = from..day + 1;
                let share: f64 = days.clone().map(|d| weekday[d % 7]).sum();
                if share < QUIET_WEEKDAY {
                    continue;
                }
                match series.cadence() {
                    Cadence::Daily => level[days.clone()].fill(counts[days.clone()].iter().sum::<f64>() / share),
                    Cadence::Weekly => level[days.clone()].copy_from_slice(&counts[days.clone()]),
                }
                reports.push(Report { local: days.clone().map(|d| series.local(stretch.start + d)).sum(), days });
                from = day + 1;
            }
        }
        fill_unknown(&mut level, sample::mean(counts));
        Self { level, reports, weekday }
    }
}

/// Whether the series ends in a run of zeros that neither its level nor its weekly habit explains.
pub fn has_fallen_silent(series: &Series) -> bool {
    let counts = &series.cases()[series.len().saturating_sub(42)..];
    zero_runs(counts).last().is_some_and(|run| {
        let before = mean_around(counts, &run);
        run.end == counts.len() && run.len() >= 4 && before >= 5.0 && !is_habit(counts, &run)
    })
}

fn zero_runs(counts: &[f64]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    counts.chunk_by(|a, b| (*a == 0.0) == (*b == 0.0)).filter_map(move |run| {
        end += run.len();
        (run[0] == 0.0).then_some(end - run.len()..end)
    })
}

/// The mean daily count in the quieter of the weeks on either side of `run`. Zero before the first case.
fn mean_around(counts: &[f64], run: &Range<usize>) -> f64 {
    let before = sample::mean(&counts[run.start.saturating_sub(7)..run.start]);
    let after = &counts[run.end..(run.end + 7).min(counts.len())];
    if after.is_empty() { before } else { before.min(sample::mean(after)) }
}

/// Whether the same weekdays had no cases in each of the two weeks before.
fn is_habit(counts: &[f64], run: &Range<usize>) -> bool {
    run.start >= 14 && run.len() < 7 && run.clone().all(|day| counts[day - 7] == 0.0 && counts[day - 14] == 0.0)
}

/// Whether a run of zeros means "no report" and not "no cases".
fn is_silence(counts: &[f64], run: &Range<usize>) -> bool {
    let usual = mean_around(counts, run);
    let longest = if run.end == counts.len() { LONGEST_WAIT } else { 2 * LONGEST_WAIT };
    run.len() <= longest && (usual >= 5.0 && usual * run.len() as f64 >= 10.0 || usual >= 2.0 && is_habit(counts, run))
}

/// Each weekday's ratio to the centred weekly mean, shrunk toward 1 as far as noise alone would explain it.
fn weekday_pattern(counts: &[f64], basis: &[Basis]) -> [f64; 7] {
    let mut ratios: Vec<(usize, f64, f64)> = Vec::new();
    for day in counts.len().saturating_sub(PATTERN_DAYS).max(3)..counts.len().saturating_sub(3) {
        let week = sample::mean(&counts[day - 3..day + 4]);
        if week > 0.0 && !basis[day - 3..day + 4].contains(&Basis::Unknown) {
            // Habits change, so the weight halves every four weeks; weeks with few cases say little.
            let weight = 0.5_f64.powf((counts.len() - day) as f64 / 28.0) * week / (week + 10.0);
            ratios.push((day % 7, counts[day] / week, weight));
        }
    }
    let (mut sums, mut weights, mut squares) = ([0.0; 7], [0.0; 7], [0.0; 7]);
    for (weekday, ratio, weight) in &ratios {
        sums[*weekday] += weight * ratio;
        weights[*weekday] += weight;
        squares[*weekday] += weight * weight;
    }
    // How many equally weighted weeks the ratios are worth.
    let weeks = (0..7).map(|d| weights[d] * weights[d] / squares[d]).sum::<f64>() / 7.0;
    if weights.contains(&0.0) || weeks < 1.5 {
        return [1.0; 7];
    }
    let raw: [f64; 7] = std::array::from_fn(|d| sums[d] / weights[d]);
    let scatter = ratios.iter().map(|(d, ratio, weight)| weight * (ratio - raw[*d]).powi(2)).sum::<f64>();
    let noise = scatter / weights.iter().sum::<f64>() / (weeks - 1.0);
    let signal = sample::sd(&raw).powi(2);
    if signal < 1e-12 {
        return [1.0; 7];
    }
    let (kept, centre) = ((1.0 - 1.3 * noise / signal).max(0.0), sample::mean(&raw));
    raw.map(|ratio| 1.0 + kept * (ratio / centre - 1.0))
}

/// Replaces each run of NaN by the mean of up to three days on each side, or by `fallback` if there are none.
fn fill_unknown(level: &mut [f64], fallback: f64) {
    let mut day = 0;
    while day < level.len() {
        let end = (day..level.len()).find(|d| !level[*d].is_nan()).unwrap_or(level.len());
        if end > day {
            let around = &level[day.saturating_sub(3)..(end + 3).min(level.len())];
            let known: Vec<f64> = around.iter().copied().filter(|value| !value.is_nan()).collect();
            level[day..end].fill(if known.is_empty() { fallback } else { sample::mean(&known) });
        }
        day = end + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::testing::series;

    fn regular(cases: &[f64]) -> Regular {
        Regular::new(&series(cases), 0..cases.len())
    }

    #[test]
    fn a_weekend_reported_on_monday_is_levelled() {
        let cases = [100.0, 100.0, 100.0, 100.0, 0.0, 0.0, 300.0].repeat(6);
        for end in 35..=42 {
            assert!(regular(&cases[..end]).level.iter().all(|level| (level - 100.0).abs() < 1e-6), "{end} days");
        }
    }

    #[test]
    fn a_backlog_is_replaced_by_its_neighbours() {
        let mut cases = [50.0; 30];
        cases[20] = 900.0;
        assert!(is_spike(&cases, &(20..21)) && (regular(&cases).level[20] - 50.0).abs() < 1e-9);
    }

    #[test]
    fn a_backlog_over_two_days_is_a_spike_once_it_has_ended() {
        let cases = [[100.0; 20].as_slice(), &[1000.0, 900.0, 100.0]].concat();
        let found = |days: usize| spikes(&cases[..days], &[Basis::Report; 23]).next();
        assert_eq!((found(22), found(23)), (None, Some(20..22)));
    }

    #[test]
    fn a_backlog_spread_over_a_gap_is_still_a_spike() {
        let (mut cases, mut basis) = ([50.0; 30], [Basis::Report; 30]);
        (cases[28], cases[29], basis[28]) = (9000.0, 9000.0, Basis::Pooled);
        assert_eq!(spikes(&cases, &basis).next(), Some(28..30));
    }

    #[test]
    fn a_last_day_that_is_still_filling_up_is_passed_over_but_a_steep_decline_is_not() {
        let cases = [[400.0; 30].as_slice(), &[60.0, 22.0]].concat();
        assert!(low_tail(&cases) == 2 && (regular(&cases).level[31] - 400.0).abs() < 1e-9);
        assert_eq!(low_tail(&(0..30).map(|day| 1e7 * 0.75_f64.powi(day)).collect::<Vec<_>>()), 0);
    }

    #[test]
    fn a_weekly_batch_is_no_spike_and_no_silence() {
        let cases = [700.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0].repeat(5);
        assert!((0..cases.len()).all(|day| !is_spike(&cases, &(day..day + 1))));
        assert!(!has_fallen_silent(&series(&cases)));
        assert!(has_fallen_silent(&series(&[[80.0; 20].as_slice(), &[0.0; 5]].concat())));
    }
}
