//! Whether a report that follows a gap holds the gap's cases, or they were lost.

use super::curve::Curve;
use super::weekdays::Weekdays;
use crate::model::likelihood::{Belief, Likelihood};
use crate::model::observation::{Count, Observation, Remark, Share};
use std::ops::Range;

/// A schedule is looked for in the reports of the same weekday, this many weeks to either side.
const SCHEDULE_WEEKS: isize = 3;

/// The chance beforehand that a gap's cases are in the next report: where gaps are rare, and where
/// they are the rule.
const RARE_GAP_CARRIED: f64 = 0.5;
const USUAL_GAP_CARRIED: f64 = 0.97;

/// Takes it as certain that a report covers as many days as those of its weekday usually do.
pub fn recognise_schedule(observations: &mut [Observation]) {
    for position in 0..observations.len() {
        let seen = &observations[position];
        if seen.unsure_days == 0 {
            continue;
        }
        let beyond_usual = seen
            .days
            .len()
            .saturating_sub(usual_span(observations, seen));
        observations[position].unsure_days = seen.unsure_days.min(beyond_usual);
    }
    widen_first_report(observations);
}

/// The median days covered by the nearby reports that end on the weekday of `seen`, or zero.
fn usual_span(observations: &[Observation], seen: &Observation) -> usize {
    let span_weeks_away = |weeks: isize| {
        let end = seen.days.end.checked_add_signed(7 * weeks)?;
        let found = observations.binary_search_by_key(&end, |other| other.days.end);
        Some(observations[found.ok()?].days.len())
    };
    let others = (-SCHEDULE_WEEKS..=SCHEDULE_WEEKS).filter(|weeks| *weeks != 0);
    let mut spans: Vec<usize> = others.filter_map(span_weeks_away).collect();
    spans.sort_unstable();
    spans.get(spans.len() / 2).copied().unwrap_or(0)
}

/// The first report is cut short by the start of the data, and covers what the one a week later
/// does.
fn widen_first_report(observations: &mut [Observation]) {
    let [first, later @ ..] = observations else {
        return;
    };
    let a_week_later = first.days.end + 7;
    let Some(next) = later.iter().find(|other| other.days.end == a_week_later) else {
        return;
    };
    let surely_covers_more = next.unsure_days == 0 && next.days.len() > first.days.len();
    if surely_covers_more && first.share.expected == 1.0 {
        first.share.expected = next.span() / first.span();
    }
}

/// The days that `seen` surely covers.
fn sure_days(seen: &Observation) -> Range<usize> {
    seen.days.start + seen.unsure_days..seen.days.end
}

/// The share that stands for `likelier` or, with this `chance`, for `other`.
fn either(likelier: f64, other: f64, chance: f64) -> Share {
    let distance = (other / likelier).ln();
    let expected = likelier * (chance * distance).exp();
    let error = (chance * (1.0 - chance)).sqrt() * distance.abs();
    Share::about(expected, error)
}

/// Settles each gap by the reports around it. Where they cannot tell, the report's share is that
/// much less sure.
pub fn decide(observations: Vec<Observation>, weekdays: &Weekdays) -> Vec<Observation> {
    let is_unsure = |seen: &Observation| seen.unsure_days > 0 && seen.count.typical().is_some();
    let unsure = observations.iter().filter(|seen| is_unsure(seen)).count();
    if unsure == 0 {
        return observations;
    }
    let how_usual = (2.0 * unsure as f64 / observations.len() as f64).min(1.0);
    let prior = RARE_GAP_CARRIED + how_usual * (USUAL_GAP_CARRIED - RARE_GAP_CARRIED);
    let undecided = |seen: &Observation| {
        let sure_part = weekdays.weight_of(&sure_days(seen)) / weekdays.weight_of(&seen.days);
        let doubt = either(1.0, sure_part, 1.0 - prior);
        // Twice as unsure as it is, so that the curve is that of the other reports.
        let doubled = Share::about(doubt.expected, 2.0 * doubt.own_error);
        Observation {
            share: seen.share.and(doubled),
            ..seen.clone()
        }
    };
    let undecided: Vec<Observation> = observations.iter().map(undecided).collect();
    let curve = Curve::fit(&undecided, weekdays);
    let mut decided = Vec::with_capacity(observations.len() + unsure);
    for seen in observations {
        if is_unsure(&seen) {
            decide_one(&seen, &curve, weekdays, prior, &mut decided);
        } else {
            decided.push(seen);
        }
    }
    decided
}

/// Adds `seen` to `decided`, either with its gap or after it. `prior` is the chance beforehand that
/// it holds the gap's cases.
fn decide_one(
    seen: &Observation,
    curve: &Curve,
    weekdays: &Weekdays,
    prior: f64,
    decided: &mut Vec<Observation>,
) {
    let own_days = sure_days(seen);
    let with_gap = curve.expected(&seen.days, weekdays);
    let without = curve.expected(&own_days, weekdays);
    let evidence = |days: &Range<usize>, expected: f64| {
        let noise = curve.noise / weekdays.weight_of(days) + seen.share.variance();
        let around_the_curve = Belief {
            mean: 0.0,
            variance: curve.variance[days.end - 1],
        };
        let likelihood = Likelihood::new(seen.count, seen.share.expected * expected, noise);
        likelihood.update(around_the_curve).evidence
    };
    let evidence_lost = evidence(&own_days, without) - evidence(&seen.days, with_gap);
    let prior_odds_lost = (1.0 - prior) / prior;
    let ln_odds_lost = evidence_lost + prior_odds_lost.ln();
    let chance_lost = (1.0 + (-ln_odds_lost).exp()).recip();
    let report = |days: Range<usize>, doubt: Share| Observation {
        days,
        unsure_days: 0,
        share: seen.share.and(doubt),
        ..seen.clone()
    };
    if chance_lost <= 0.5 {
        let doubt = either(1.0, without / with_gap, chance_lost);
        decided.push(report(seen.days.clone(), doubt));
    } else {
        let mut gap = Observation::of(seen.days.start..own_days.start, Count::Unknown);
        gap.remark = Some(Remark::Lost);
        decided.push(gap);
        let doubt = either(1.0, with_gap / without, 1.0 - chance_lost);
        decided.push(report(own_days, doubt));
    }
}
