//! Figures in words, so that the dashboard, the tables and the report say the same thing the same way.

use crate::analysis::detail::Detail;
use crate::analysis::positivity::Positivity;
use crate::analysis::settings::Settings;
use crate::input::cases::{ALL, Flags};
use crate::input::source::{describe, is_stdin};
use crate::model::household::{Group, Severity};
use crate::model::outlook::Fan;
use crate::model::outlook::capacity::{Basis, Demand, Resource, Shortfall, Usage};
use crate::model::rt::{Doubts, Estimate};
use crate::stats::sample::{Interval, Spread};
use crate::text::{counted, grouped};
use chrono::NaiveDate;
use std::path::Path;

/// Each household index: its letter, its meaning, its decimals and its unit.
pub const INDICES: [(&str, &str, usize, &str); 5] = [
    ("T", "secondary cases per primary case", 2, ""),
    ("E", "secondary attack rate", 2, "%"),
    ("I", "household members who were cases", 2, "%"),
    ("J", "E as a share of I", 2, "%"),
    ("H", "E squared, a rule of thumb", 2, "%"),
];

/// A number of cases, with one decimal if it is small and no whole number.
pub fn count(value: f64) -> String {
    if value.abs() < 10.0 && value.fract() != 0.0 { format!("{value:.1}") } else { grouped(value) }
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

/// "3,600 (1,200-9,100)": the median and the 95% range.
pub fn spread(spread: &Spread) -> String {
    let bound =
        |value: f64| if (1e5..999_500.0).contains(&value) { format!("{:.0}k", value / 1e3) } else { brief(value) };
    format!("{} ({}-{})", brief(spread.median), bound(spread.lower), bound(spread.upper))
}

/// "5.2 (4.7-5.8)".
pub fn interval(interval: Interval, decimals: usize) -> String {
    let figure = |value: f64| if value.abs() < 1e4 { format!("{value:.decimals$}") } else { brief(value) };
    let dash = if interval.lower < 0.0 { " to " } else { "-" };
    format!("{} ({}{dash}{})", figure(interval.value), figure(interval.lower), figure(interval.upper))
}

/// "0.88 (0.66-1.16)": the mean and the 95% interval.
pub fn estimate(estimate: &Estimate) -> String {
    interval(Interval { value: estimate.mean, lower: estimate.lower, upper: estimate.upper }, 2)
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
pub fn averted(fan: &Fan, baseline: &Fan) -> String {
    match fan.averted(baseline) {
        (_, Some(percent)) if !std::ptr::eq(fan, baseline) => {
            // From the rounded totals, so that the figures shown add up.
            format!(
                "{} ({percent:.0}%)",
                brief((baseline.total().median.round() - fan.total().median.round()).max(0.0))
            )
        }
        _ => String::new(),
    }
}

/// The capacity, the chance of running out, and the likely date. Empty where unknown.
pub fn shortfall(demand: &Demand) -> [String; 3] {
    let cells = |found: Shortfall| {
        let when = if found.is_over { "now".into() } else { found.date.map(day).unwrap_or_default() };
        [brief(found.capacity), chance(found.chance), when]
    };
    demand.shortfall.map(cells).unwrap_or_default()
}

/// How cases use `resource`, in a few words.
pub fn basis(resource: Resource, basis: Basis) -> String {
    let (Usage { share, delay, stay }, remark) = match basis {
        Basis::Fitted(_) => return "from today's patients, as they have followed cases here".into(),
        Basis::Stated(usage) => (usage, ""),
        Basis::Illustrative(usage) => (usage, " (illustrative)"),
    };
    let who = match resource {
        Resource::Tracers => format!("{share} a case"),
        _ => format!("{}% of cases", (1e6 * share).round() / 1e4),
    };
    format!("{who}, after {delay} d, for {stay} d{remark}")
}

/// Each household index of `group` with its unit, and its 95% interval if it has one.
pub fn indices(group: &Group) -> [(String, String); 5] {
    std::array::from_fn(|i| {
        let (.., decimals, unit) = INDICES[i];
        let range = |found: Interval| format!("{:.decimals$}-{:.decimals$}", found.lower, found.upper);
        (
            format!("{:.decimals$}{unit}", group.totals.indices().values()[i]),
            group.bootstrap.as_ref().map(|bootstrap| range(bootstrap.intervals[i])).unwrap_or_default(),
        )
    })
}

/// What must be said beside the household class of `group`: gaps in the published table, and H applied to a population.
pub fn household_remarks(group: &Group, population: Option<f64>) -> Vec<String> {
    let indices = group.totals.indices();
    let gap = (!indices.fits_published_row())
        .then(|| "No row of the published class table fits these values; the class follows H.".to_owned());
    let applied = population.map(|people| {
        format!(
            "H times a population of {} is {}: the paper's rule of thumb, not a forecast.",
            grouped(people),
            grouped(people * indices.h_index / 100.0)
        )
    });
    gap.into_iter().chain(applied).collect()
}

/// "shape 2.20, scale 7.01".
pub fn parameters(named: &[(&str, f64)]) -> String {
    named.iter().map(|(name, value)| format!("{name} {value:.3}")).collect::<Vec<_>>().join(", ")
}

/// The sums behind a group's indices, in a sentence.
pub fn household_sums(group: &Group) -> String {
    let totals = group.totals;
    let [pc, tf, tp, sc] =
        [totals.primary, totals.members, totals.exposed(), totals.secondary].map(|sum| grouped(sum as f64));
    let households = group.households.map_or(String::new(), |count| format!("{}, ", counted(count, "household")));
    format!("{households}{tf} people (TF): {pc} primary cases (PC), {tp} exposed (TP), {sc} secondary cases (SC).")
}

/// "severe 97%, moderate 3%": the classes that resampling gives any chance.
pub fn class_chances(group: &Group) -> Option<String> {
    let classes =
        Severity::ALL.into_iter().zip(group.bootstrap.as_ref()?.classes).rev().filter(|(_, chance)| *chance >= 0.005);
    Some(classes.map(|(class, share)| format!("{} {}", class.name(), chance(share))).collect::<Vec<_>>().join(", "))
}

/// "4.1% of tests positive (was 4.6%)".
pub fn positivity(found: &Positivity) -> String {
    let before = found.percent_before.map_or(String::new(), |percent| format!(" (was {percent:.1}%)"));
    format!("{:.1}% of tests positive{before}", found.percent)
}

/// Why a region's figures call for care, a short sentence for each reason.
pub fn cautions(detail: &Detail) -> Vec<String> {
    let (data, mut cautions) = (&detail.snapshot.cases.data, Vec::new());
    if let Ok(figures) = &detail.status.figures {
        cautions.extend(
            detail.status.stale.then(|| {
                format!("Stale: no report since {}; the file runs to {}", day(figures.date), day(data.span.1))
            }),
        );
        if figures.positivity.is_some_and(|found| found.contradicts_trend) {
            cautions.push("Testing has changed, and the share positive does not bear this trend out".into());
        }
        if figures.is_turning {
            cautions.push("The last days, the week and the forecast do not all agree: a turn, or a burst".into());
        }
        cautions.extend(figures.holiday.map(|date| format!("The dip to {} is taken for a holiday", day(date))));
        let is_unfilled = figures.estimate.is_some_and(|estimate| estimate.doubts.contains(Doubts::UNFILLED));
        cautions.extend(match figures.doubt {
            _ if is_unfilled => Some("The last counts are unfinished, so R_t is carried on from before them".into()),
            doubt => doubt.map(|doubt| format!("R_t is doubtful: {doubt}")),
        });
    }
    if detail.region().series().is_some_and(|series| series.leans_on_imports()) {
        cautions.push("Many cases are imported; R_t and its trend are local spread only".into());
    }
    // Late reports have their place beside the last week's count, and holidays above.
    let flags = detail.region().recent_flags() - Flags::PROVISIONAL - Flags::HOLIDAY;
    if flags.names().count() > 2 {
        cautions.push(format!("Recent counts are flagged: {}", flags.names().collect::<Vec<_>>().join(", ")));
        return cautions;
    }
    for (flag, name, meaning) in Flags::WORDS.into_iter().filter(|(flag, ..)| flags.contains(*flag)) {
        let latest = detail.region().lines().rfind(|line| line.flags.contains(flag));
        cautions.extend(latest.map(|line| format!("{} {name}: {meaning}", day(line.date))));
    }
    cautions
}

/// What must be said of the papers' methods on a weekly file.
pub const RECONSTRUCTED: &str =
    "Cori, Wallinga-Teunis, overall R and projections run on a daily series reconstructed from the weekly totals.";

/// "ICU beds: 64% chance of running out, around 12 Aug", where that chance is worth a mention.
pub fn running_out(demand: &Demand) -> Option<String> {
    risk(demand.resource, demand.shortfall?)
}

/// The same from a `resource` and how it stands against its capacity.
pub fn risk(resource: Resource, shortfall: Shortfall) -> Option<String> {
    let date = shortfall.date.filter(|_| shortfall.chance >= 0.1)?;
    let what = if shortfall.is_over {
        "already over capacity".into()
    } else {
        format!("{} chance of running out, around {}", chance(shortfall.chance), day(date))
    };
    Some(format!("{}: {what}", resource.label()))
}

/// A region's name as a title. "All" tells one place from another no better than nothing, so the file's name is added.
pub fn title(name: &str, settings: &Settings) -> String {
    let file = settings.cases.path.as_deref().filter(|path| name == ALL && !is_stdin(path)).and_then(Path::file_name);
    file.map_or_else(|| name.into(), |file| format!("{ALL} in {}", describe(file.as_ref())))
}
