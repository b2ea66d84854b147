//! Numbers and dates as people read them.

use crate::analysis::positivity::Positivity;
use crate::analysis::status::StatusFigures;
use crate::model::forecasting::{Fan, is_vague};
use crate::model::rt::Estimate;
use crate::model::unit::Unit;
use crate::stats::sample::{Interval, Spread};
use crate::text::{grouped, significant};
use chrono::NaiveDate;

/// A number of cases, with one decimal if it is small and no whole number.
pub fn count(value: f64) -> String {
    if value.abs() < 10.0 && value.fract() != 0.0 {
        format!("{value:.1}")
    } else {
        grouped(value)
    }
}

/// A number of cases in at most seven characters.
pub fn brief(value: f64) -> String {
    match value.abs() {
        size if size >= 1e13 => format!("{value:.0e}"),
        size if size >= 1e9 => format!("{:.1}G", value / 1e9),
        size if size >= 1e8 => format!("{:.0}M", value / 1e6),
        size if size >= 999_999.5 => format!("{:.2}M", value / 1e6),
        _ => grouped(value),
    }
}

/// An amount in this `unit`, in at most seven characters.
pub fn amount(unit: &Unit, value: f64) -> String {
    if unit.is_rate() && value < 100.0 {
        significant(value)
    } else {
        brief(value)
    }
}

/// The same as the file has it.
pub fn as_filed(unit: &Unit, value: f64) -> String {
    if unit.is_rate() {
        significant(value)
    } else {
        count(value)
    }
}

/// "1,200-9,100": the 95% range.
pub fn range(unit: &Unit, spread: &Spread) -> String {
    let bound = |value: f64| {
        if (1e5..999_500.0).contains(&value) {
            format!("{:.0}k", value / 1e3)
        } else {
            amount(unit, value)
        }
    };
    format!("{}-{}", bound(spread.lower), bound(spread.upper))
}

/// "3,600 (1,200-9,100)": the median and the 95% range.
pub fn spread(unit: &Unit, spread: &Spread) -> String {
    format!("{} ({})", amount(unit, spread.median), range(unit, spread))
}

/// What stands in place of a range that says nothing.
pub const TOO_EARLY: &str = "too early to say";

/// The forecast of a `week`, unless its range says nothing.
pub fn forecast(unit: &Unit, week: &Spread) -> String {
    if is_vague(unit, week) {
        TOO_EARLY.into()
    } else {
        spread(unit, week)
    }
}

/// The change in `figures` on the week before, marked where it is not that of the counts as they stand.
pub fn weekly_change(figures: &StatusFigures, mark: &str) -> Option<String> {
    let mark = figures.adjusted_weeks.map_or("", |_| mark);
    Some(format!("{}{mark}", change(figures.change?)))
}

/// "the change is from 109 to 240, with gaps, backlogs and late reports allowed for", where it is.
pub fn adjustment(figures: &StatusFigures) -> Option<String> {
    let [week, before] = figures
        .adjusted_weeks?
        .map(|week| amount(&figures.unit, week));
    Some(format!(
        "the change is from {before} to {week}, with odd and late reports allowed for"
    ))
}

/// How to read R_t.
pub const R_LEGEND: &str = "over 1 means growth";

/// "5.2 (4.7-5.8)".
pub fn interval(interval: Interval, decimals: usize) -> String {
    let figure = |value: f64| {
        if value.abs() < 1e4 {
            format!("{value:.decimals$}")
        } else {
            brief(value)
        }
    };
    let dash = if interval.lower < 0.0 { " to " } else { "-" };
    format!(
        "{} ({}{dash}{})",
        figure(interval.value),
        figure(interval.lower),
        figure(interval.upper)
    )
}

/// "0.88 (0.66-1.16)": the mean and the 95% interval.
pub fn estimate(estimate: &Estimate) -> String {
    interval(
        Interval {
            value: estimate.mean,
            lower: estimate.lower,
            upper: estimate.upper,
        },
        2,
    )
}

/// A probability as a percentage that never claims certainty.
pub fn chance(probability: f64) -> String {
    match probability {
        p if p >= 0.995 => ">99%".into(),
        p if p < 0.005 => "<1%".into(),
        p => format!("{:.0}%", 100.0 * p),
    }
}

/// "+12%".
pub fn change(percent: f64) -> String {
    if percent >= 999.5 {
        format!("x{}", brief(1.0 + percent / 100.0))
    } else {
        format!("{:+.0}%", percent.round() + 0.0)
    }
}

/// "6 Aug".
pub fn day(date: NaiveDate) -> String {
    date.format("%-d %b").to_string()
}

/// "doubling in 12 days".
pub fn doubling(days: f64) -> String {
    format!(
        "{} in {:.*} days",
        if days > 0.0 { "doubling" } else { "halving" },
        usize::from(days.abs() < 3.0),
        days.abs()
    )
}

/// "1,250 (59%)": the cases that `fan` has fewer than `baseline`.
pub fn averted(unit: &Unit, fan: &Fan, baseline: &Fan) -> String {
    match fan.averted(baseline) {
        (_, Some(percent)) if !std::ptr::eq(fan, baseline) => {
            // From the rounded totals, so that the figures shown add up.
            let [without, with] = [baseline, fan].map(|fan| unit.rounded(fan.total().median));
            format!(
                "{} ({percent:.0}%)",
                amount(unit, (without - with).max(0.0))
            )
        }
        _ => String::new(),
    }
}

/// "shape 2.20, scale 7.01".
pub fn parameters(named: &[(&str, f64)]) -> String {
    named
        .iter()
        .map(|(name, value)| format!("{name} {value:.3}"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// "4.1% of tests positive (was 4.6%)".
pub fn positivity(found: &Positivity) -> String {
    let before = found
        .percent_before
        .map_or(String::new(), |percent| format!(" (was {percent:.1}%)"));
    format!("{:.1}% of tests positive{before}", found.percent)
}

/// Cases per 100,000, with a decimal where they are few.
pub fn rate(rate: f64) -> String {
    if rate < 99.95 {
        format!("{rate:.1}")
    } else {
        brief(rate)
    }
}
