//! What a reload changed, in words.

use super::ranking::Ranking;
use super::status::Status;
use crate::input::cases::{Dataset, PeriodRow, Region};
use crate::text::{counted, grouped, listed};
use foldhash::HashMap;

/// How many regions are named among those that turned, those that are gone, and those that have
/// lost days.
const MOST_TURNED: usize = 3;
const MOST_GONE: usize = 5;
const MOST_SHORTENED: usize = 3;

/// What changed between two rankings.
#[derive(Debug, Clone, PartialEq)]
pub struct Changes {
    /// New and revised days, R_t before and after, and the regions that turned, in one line.
    pub summary: String,
    /// Days or regions that the file no longer has.
    pub losses: Vec<String>,
}

/// Compares `old` with `new`, giving the counts and R_t of the region called `name`.
pub fn compare(old: &Ranking, new: &Ranking, name: &str) -> Changes {
    let before = &old.snapshot.cases.data;
    let after = &new.snapshot.cases.data;
    let has_others = after.regions.len() > 1;
    let mut parts = match (before.named(name), after.named(name)) {
        (Some(old), Some(new)) => counts(old, new, after.cadence.noun()),
        _ => Vec::new(),
    };
    if parts.is_empty() {
        let place = if has_others { " here" } else { "" };
        parts.push(format!("no new or revised counts{place}"));
    }
    parts.extend(change_in_r(old, new, name));
    parts.extend(changes_in_trend(old, new));
    let mut summary = parts.join("; ");
    if has_others {
        summary = format!("{name}: {summary}");
    }
    Changes {
        summary,
        losses: losses(before, after),
    }
}

fn change_in_r(old: &Ranking, new: &Ranking, name: &str) -> Option<String> {
    let r = |ranking: &Ranking| {
        let figures = ranking.find(name)?.figures.as_ref().ok()?;
        Some(format!("{:.2}", figures.estimate?.mean))
    };
    let from = r(old);
    let to = r(new);
    if from.is_none() && to.is_none() {
        return None;
    }
    let from = from.as_deref().unwrap_or("none");
    let to = to.as_deref().unwrap_or("none");
    Some(format!("R_t {from} to {to}"))
}

fn changes_in_trend(old: &Ranking, new: &Ranking) -> Option<String> {
    let turned = turned(old, new);
    match turned[..] {
        [] => None,
        [only] if new.snapshot.cases.data.regions.len() == 1 => {
            Some(format!("now {}", only.trend_in_words()))
        }
        _ => {
            let describe = |now: &&Status| format!("{} now {}", now.name, now.trend_in_words());
            let names = listed(turned.iter().map(describe), MOST_TURNED);
            let count = counted(turned.len(), "region");
            Some(format!("{count} changed trend: {names}"))
        }
    }
}

/// The regions whose trend in `new` is another than in `old`, most worrying first.
fn turned<'a>(old: &Ranking, new: &'a Ranking) -> Vec<&'a Status> {
    let earlier: HashMap<&str, _> = old
        .statuses
        .iter()
        .map(|status| (status.name.as_str(), status.trend()))
        .collect();
    let mut turned: Vec<&Status> = Vec::new();
    for now in &new.statuses {
        let was = earlier.get(now.name.as_str());
        if !now.is_echo && was.is_some_and(|was| *was != now.trend()) {
            turned.push(now);
        }
    }
    turned.sort_by(|a, b| a.by_worry(b));
    turned
}

/// " (+12)". A rate has no total.
fn signed_total(count: f64, region: &Region) -> String {
    if region.unit().is_rate() {
        return String::new();
    }
    format!(
        " ({}{})",
        if count < 0.0 { "" } else { "+" },
        grouped(count)
    )
}

fn counts(old: &Region, new: &Region, noun: &str) -> Vec<String> {
    let earlier: HashMap<_, _> = old
        .lines()
        .map(|line| (line.date, line.reported.unwrap_or(0.0)))
        .collect();
    let old_end = old.lines().next_back().map(|line| line.date);
    let (added, known): (Vec<PeriodRow>, Vec<PeriodRow>) =
        new.lines().partition(|line| Some(line.date) > old_end);
    let mut parts = Vec::new();
    if let Some(last) = added.last() {
        let total = signed_total(added.iter().filter_map(|line| line.reported).sum(), new);
        let periods = counted(added.len(), &format!("new {noun}"));
        let date = last.date.format("%-d %b");
        parts.push(format!("{periods} to {date}{total}"));
    }
    let difference =
        |line: &PeriodRow| line.reported.unwrap_or(0.0) - earlier.get(&line.date).unwrap_or(&0.0);
    let revisions: Vec<f64> = known
        .iter()
        .map(difference)
        .filter(|difference| *difference != 0.0)
        .collect();
    if !revisions.is_empty() {
        let periods = counted(revisions.len(), noun);
        let total = signed_total(revisions.iter().sum(), new);
        parts.push(format!("{periods} revised{total}"));
    }
    parts
}

fn losses(before: &Dataset, after: &Dataset) -> Vec<String> {
    let now: HashMap<&str, &Region> = after
        .regions
        .iter()
        .map(|region| (region.name.as_str(), region))
        .collect();
    let mut gone = Vec::new();
    let mut shortened = Vec::new();
    let mut most_lost = 0;
    for old in before.regions.iter().filter(|region| !region.is_parent) {
        let Some(new) = now.get(old.name()) else {
            gone.push(old.name());
            continue;
        };
        let lost = lost_periods(old, new);
        if lost > 0 {
            shortened.push(old.name());
            most_lost = most_lost.max(lost);
        }
    }
    let mut losses = Vec::new();
    if !gone.is_empty() {
        let count = counted(gone.len(), "region");
        let names = listed(gone, MOST_GONE);
        losses.push(format!("The file has lost {count}: {names}"));
    }
    if !shortened.is_empty() {
        let periods = counted(most_lost, after.cadence.noun());
        let place = if after.regions.len() > 1 {
            format!(" in {}", listed(shortened, MOST_SHORTENED))
        } else {
            String::new()
        };
        let (first, last) = after.span;
        losses.push(format!(
            "The file has lost {periods}{place}; it now runs from {first} to {last}"
        ));
    }
    losses
}

/// How many of the dates that `old` reported are not in `new`.
fn lost_periods(old: &Region, new: &Region) -> usize {
    if new.reports_all_dates_of(old) {
        return 0;
    }
    let reported: foldhash::HashSet<_> = new.reported_dates().collect();
    let lost = old.reported_dates().filter(|date| !reported.contains(date));
    lost.count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixtures::snapshot;
    use crate::analysis::settings::Settings;

    fn changes(old: &[(&str, &[u32])], new: &[(&str, &[u32])]) -> Changes {
        let [old, new] =
            [old, new].map(|regions| Ranking::complete(snapshot(regions), &Settings::default()));
        compare(&old, &new, "A")
    }

    #[test]
    fn new_and_revised_days_are_counted() {
        let found = changes(&[("A", &[1, 2, 1])], &[("A", &[1, 3, 3, 0, 2])]);
        assert_eq!(
            found,
            Changes {
                summary: "2 new days to 5 Jan (+2); 2 days revised (+3)".into(),
                losses: vec![]
            }
        );
    }

    #[test]
    fn lost_days_and_regions_are_warned_of() {
        let losses = changes(
            &[("A", &[1, 2, 1]), ("B", &[4, 4, 1]), ("C", &[0, 1, 0])],
            &[("A", &[1]), ("B", &[4, 4, 1])],
        )
        .losses;
        assert_eq!(
            losses,
            [
                "The file has lost 1 region: C",
                "The file has lost 2 days in A; it now runs from 2024-01-01 to 2024-01-03"
            ]
        );
    }
}
