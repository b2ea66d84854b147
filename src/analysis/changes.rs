//! What a reload changed, in words.

use super::ranking::Ranking;
use super::status::Status;
use crate::input::cases::{Dataset, Line, Region};
use crate::text::{counted, grouped, listed};
use foldhash::HashMap;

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
    let [before, after] = [old, new].map(|ranking| &*ranking.snapshot.cases.data);
    let region = |data| Dataset::named(data, name);
    let mut parts = region(before)
        .zip(region(after))
        .map_or_else(Vec::new, |(old, new)| {
            counts(old, new, after.cadence.noun())
        });
    if parts.is_empty() {
        parts.push(format!(
            "no new or revised counts{}",
            if after.regions.len() > 1 { " here" } else { "" }
        ));
    }
    let r = |ranking: &Ranking| Some(ranking.find(name)?.figures.as_ref().ok()?.estimate?.mean);
    parts.extend(match (r(old), r(new)) {
        (None, None) => None,
        (from, to) => Some([from, to].map(|r| r.map_or("none".into(), |r| format!("{r:.2}"))))
            .map(|[from, to]| format!("R_t {from} to {to}")),
    });
    let earlier: HashMap<&str, &Status> = old
        .statuses
        .iter()
        .map(|status| (status.name.as_str(), &**status))
        .collect();
    let mut turned: Vec<&Status> = new
        .statuses
        .iter()
        .map(AsRef::as_ref)
        .filter(|now| {
            !now.is_echo
                && earlier
                    .get(now.name.as_str())
                    .is_some_and(|was| was.trend() != now.trend())
        })
        .collect();
    turned.sort_by(|a, b| a.by_worry(b));
    match turned[..] {
        [] => {}
        [only] if after.regions.len() == 1 => parts.push(format!("now {}", only.trend().name())),
        _ => parts.push(format!(
            "{} changed trend: {}",
            counted(turned.len(), "region"),
            listed(
                turned
                    .iter()
                    .map(|now| format!("{} now {}", now.name, now.trend().name())),
                3
            )
        )),
    }
    let prefix = if after.regions.len() > 1 {
        format!("{name}: ")
    } else {
        String::new()
    };
    Changes {
        summary: prefix + &parts.join("; "),
        losses: losses(before, after),
    }
}

fn signed(count: f64) -> String {
    format!("{}{}", if count < 0.0 { "" } else { "+" }, grouped(count))
}

fn counts(old: &Region, new: &Region, noun: &str) -> Vec<String> {
    let earlier: HashMap<_, _> = old
        .lines()
        .map(|line| (line.date, line.reported.unwrap_or(0.0)))
        .collect();
    let old_end = old.lines().next_back().map(|line| line.date);
    let (added, known): (Vec<Line>, Vec<Line>) =
        new.lines().partition(|line| Some(line.date) > old_end);
    let mut parts = Vec::new();
    if let Some(last) = added.last() {
        let total = signed(added.iter().filter_map(|line| line.reported).sum());
        parts.push(format!(
            "{} to {} ({total})",
            counted(added.len(), &format!("new {noun}")),
            last.date.format("%-d %b")
        ));
    }
    let difference =
        |line: &Line| line.reported.unwrap_or(0.0) - earlier.get(&line.date).unwrap_or(&0.0);
    let revisions: Vec<f64> = known
        .iter()
        .map(difference)
        .filter(|difference| *difference != 0.0)
        .collect();
    if !revisions.is_empty() {
        parts.push(format!(
            "{} revised ({})",
            counted(revisions.len(), noun),
            signed(revisions.iter().sum())
        ));
    }
    parts
}

fn losses(before: &Dataset, after: &Dataset) -> Vec<String> {
    let now: HashMap<&str, &Region> = after
        .regions
        .iter()
        .map(|region| (region.name.as_str(), region))
        .collect();
    let leaves = || before.regions.iter().filter(|region| !region.is_parent);
    let gone: Vec<&str> = leaves()
        .map(Region::name)
        .filter(|name| !now.contains_key(name))
        .collect();
    let shorter = |old: &Region| {
        let reported: foldhash::HashSet<_> = now.get(old.name())?.reported_dates().collect();
        Some((
            old.name().to_owned(),
            old.reported_dates()
                .filter(|date| !reported.contains(date))
                .count(),
        ))
        .filter(|(_, lost)| *lost > 0)
    };
    let shortened: Vec<(String, usize)> = leaves()
        .filter(|old| {
            now.get(old.name())
                .is_some_and(|new| !new.reports_all_dates_of(old))
        })
        .filter_map(shorter)
        .collect();
    let mut losses = Vec::new();
    if !gone.is_empty() {
        losses.push(format!(
            "The file has lost {}: {}",
            counted(gone.len(), "region"),
            listed(gone, 5)
        ));
    }
    if let Some(most) = shortened.iter().map(|(_, lost)| *lost).max() {
        let place = if after.regions.len() > 1 {
            format!(" in {}", listed(shortened.iter().map(|(name, _)| name), 3))
        } else {
            String::new()
        };
        losses.push(format!(
            "The file has lost {}{place}; it now runs from {} to {}",
            counted(most, after.cadence.noun()),
            after.span.0,
            after.span.1
        ));
    }
    losses
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::settings::Settings;
    use crate::analysis::testing::snapshot;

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
