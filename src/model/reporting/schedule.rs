//! Telling zeros that mean "no report" from zeros that mean "no cases".
//!
//! Joining true zeros to the next report loses only a little timing, while taking a silence for
//! zeros invents a collapse and a surge. So doubt is settled in favour of joining.

use crate::model::observation::{Count, Observation, daily_rates};
use std::ops::Range;

/// The weeks before or after a day in which its weekday's habit is looked for.
const HABIT_WEEKS: usize = 4;

/// A weekday is a day off once this many cases would have been expected on it, and none came.
const MISSED_BY_HABIT: f64 = 4.0;

/// Other zeros are a silence where reports usually have this many cases,
const BUSY_REPORT: f64 = 5.0;
/// and this many were expected in all.
const MISSED_AT_ONCE: f64 = 10.0;

/// Zeros for longer than this many days are believed: at the end of the series, and within it.
const LONGEST_WAIT: usize = 7;
const LONGEST_SILENCE: usize = 21;

/// Joins each silence to the report that ends it. One that has not ended says nothing.
pub fn join_silences(observations: Vec<Observation>) -> Vec<Observation> {
    if !observations.iter().any(is_zero) {
        return observations;
    }
    let rates = daily_rates(&observations);
    let silent = silent_reports(&observations, &rates);
    let mut joined = Vec::with_capacity(observations.len());
    let mut first_silent_day = None;
    for (mut seen, is_silent) in observations.into_iter().zip(silent) {
        if is_silent {
            first_silent_day.get_or_insert(seen.days.start);
        } else {
            let first_day = first_silent_day.take().unwrap_or(seen.days.start);
            seen.unsure_days += seen.days.start - first_day;
            seen.days.start = first_day;
            joined.push(seen);
        }
    }
    if let Some(first) = first_silent_day {
        joined.push(Observation::of(first..rates.len(), Count::Unknown));
    }
    joined
}

/// Whether `observations` end in zeros that neither their level nor their weekly habit explains.
pub fn has_fallen_silent(observations: &[Observation]) -> bool {
    const LEAST_DAYS: usize = 4;
    let rates = daily_rates(observations);
    let last_zeros = observations.iter().rev().take_while(|seen| is_zero(seen));
    let Some(first) = last_zeros.last() else {
        return false;
    };
    let run = first.days.start..rates.len();
    run.len() >= LEAST_DAYS
        && usual_rate(&rates, &run) >= BUSY_REPORT
        && !run.clone().all(|day| is_day_off(&rates, day))
}

fn is_zero(seen: &Observation) -> bool {
    seen.settled_count() == Some(0.0)
}

/// For each of `observations`, whether it stands for no report.
fn silent_reports(observations: &[Observation], rates: &[f64]) -> Vec<bool> {
    let mut silent = Vec::with_capacity(observations.len());
    for run in observations.chunk_by(|a, b| is_zero(a) == is_zero(b)) {
        if !is_zero(&run[0]) {
            silent.resize(silent.len() + run.len(), false);
            continue;
        }
        let days = run[0].days.start..run[run.len() - 1].days.end;
        let is_off =
            |seen: &Observation| seen.days.len() == 1 && is_day_off(rates, seen.days.start);
        let off: Vec<bool> = run.iter().map(is_off).collect();
        let reports_due = off.iter().filter(|is_off| !**is_off).count();
        let missed = usual_rate(rates, &days) * days.len() as f64;
        let longest = if days.end == rates.len() {
            LONGEST_WAIT
        } else {
            LONGEST_SILENCE
        };
        let is_implausible = missed >= MISSED_AT_ONCE.max(BUSY_REPORT * reports_due as f64);
        let is_silence = is_implausible && days.len() <= longest;
        silent.extend(off.into_iter().map(|is_off| is_off || is_silence));
    }
    silent
}

/// The mean of the known `rates`, or zero.
fn known_mean(rates: &[f64]) -> f64 {
    let known = || rates.iter().filter(|rate| !rate.is_nan());
    known().sum::<f64>() / known().count().max(1) as f64
}

/// The daily cases in the quieter of the weeks on either side of `run`. Zero before the first case.
fn usual_rate(rates: &[f64], run: &Range<usize>) -> f64 {
    let before = known_mean(&rates[run.start.saturating_sub(7)..run.start]);
    let after = &rates[run.end..(run.end + 7).min(rates.len())];
    if after.is_empty() {
        before
    } else {
        before.min(known_mean(after))
    }
}

/// Whether the weekday of `day` goes without cases, week after week, while the days around it have
/// them.
fn is_day_off(rates: &[f64], day: usize) -> bool {
    if is_habit(rates, day, Looking::Back) {
        return true;
    }
    let is_under_way = || day < 6 || Looking::Back.weekly_mean(rates, day) > 0.0;
    is_habit(rates, day, Looking::Ahead) && is_under_way()
}

/// The side of a day on which its weekday's habit is looked for.
#[derive(Clone, Copy)]
enum Looking {
    Back,
    Ahead,
}

impl Looking {
    /// The same weekday, so many `weeks` this way from `day`.
    fn weeks_from(self, day: usize, weeks: usize) -> Option<usize> {
        match self {
            Self::Back => day.checked_sub(7 * weeks),
            Self::Ahead => Some(day + 7 * weeks),
        }
    }

    /// The cases that `day` would have had: the mean of the week that ends on it, or that it
    /// starts.
    fn weekly_mean(self, rates: &[f64], day: usize) -> f64 {
        match self {
            Self::Back => known_mean(&rates[day.saturating_sub(6)..=day]),
            Self::Ahead => known_mean(&rates[day..(day + 7).min(rates.len())]),
        }
    }
}

/// Whether the weekday of `day` goes without cases for weeks on one side of it.
fn is_habit(rates: &[f64], day: usize, looking: Looking) -> bool {
    const LEAST_WEEKS: usize = 3;
    let mut weeks = 0;
    let mut all_missed = 0.0;
    while weeks < HABIT_WEEKS
        && let Some(other) = looking.weeks_from(day, weeks)
        && rates.get(other) == Some(&0.0)
    {
        let missed = looking.weekly_mean(rates, other);
        // Weeks with no cases at all show no habit,
        if missed <= 0.0 {
            break;
        }
        weeks += 1;
        // and a busy week must not vouch for the quiet ones.
        all_missed += missed.min(MISSED_BY_HABIT / 2.0);
    }
    weeks >= LEAST_WEEKS && all_missed >= MISSED_BY_HABIT
}
