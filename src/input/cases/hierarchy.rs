//! Nesting regions, without counting twice the totals that a file gives itself.

use super::gather::Rows;
use super::reports::Reports;
use super::vocabulary;
use crate::input::text::{counted, folded, is_in, listed, quoted, words};
use crate::input::{Notes, Result};
use crate::stats::sample;
use std::collections::BTreeMap;

/// The name of the sum of everything, and of a file without regions.
pub const ALL: &str = "All";

/// The name of rows that leave a level blank where others fill it.
const UNNAMED: &str = "(unnamed)";

/// A region, and where its counts come from.
#[derive(Debug)]
pub struct Node {
    /// Its levels, joined by ` / `.
    pub name: String,
    /// The regions directly under it, all of which come later in the list.
    pub children: Vec<usize>,
    /// Its own rows. Without any, it is the sum of its children.
    pub own: Option<Result<Reports>>,
}

#[derive(Default)]
struct Branch {
    name: String,
    own: Option<Result<Reports>>,
    /// By folded name.
    children: BTreeMap<String, Branch>,
}

/// The regions, each before those under it, and whether the first is the total of all the others.
pub fn nest(mut rows: Vec<Rows>, mixes_levels: bool, notes: &mut Notes) -> (Vec<Node>, bool) {
    let mut root = Branch { name: ALL.into(), ..Branch::default() };
    // A lone row called "Total" under a long table adds up its days, not its regions.
    let length = |rows: &Rows| rows.reports.as_ref().map_or(0, |reports| reports.latest.len());
    let (before, longest) = (rows.len(), rows.iter().map(length).max().unwrap_or(0));
    rows.retain(|rows| !(longest > 2 && length(rows) == 1 && rows.path.iter().any(|level| is_total_name(level))));
    if rows.len() < before {
        notes.info(format!("Skipped {} of grand totals.", counted(before - rows.len(), "row")));
    }
    let is_single = rows.len() == 1;
    for Rows { mut path, reports } in rows {
        while path.pop_if(|level| level.is_empty()).is_some() {}
        if is_single {
            let name = if path.is_empty() { ALL.into() } else { path.join(" / ") };
            return (vec![Node { name, children: Vec::new(), own: Some(reports) }], true);
        }
        let branch = path.into_iter().fold(&mut root, |branch, level| {
            let name = if level.is_empty() { UNNAMED.into() } else { level };
            branch.children.entry(folded(&name)).or_insert_with(|| Branch { name, ..Branch::default() })
        });
        branch.own = Some(reports);
    }
    let mut found = Findings::default();
    root.children.values_mut().for_each(|branch| branch.settle(&mut found));
    let total = root.settle_here(&mut found);
    let has_continents = root.children.keys().filter(|name| vocabulary::CONTINENTS.contains(&name.as_str())).count()
        > 1
        && root.children.len() > 10;
    let has_total = root.own.is_some() || !(mixes_levels || has_continents);
    if !found.totals.is_empty() {
        notes.info(format!(
            "Taken as the file's own totals, and not added to the regions under them: {}.",
            listed(found.totals, 5)
        ));
    }
    if !found.parts.is_empty() {
        notes.warn(format!(
            "Rows with a blank region under {} do not match the sum of the named ones, so they are added to them as \
             \"{UNNAMED}\".",
            listed(found.parts, 5)
        ));
    }
    let mut nodes = Vec::new();
    if has_total {
        root.name = total.unwrap_or(root.name);
        root.flatten(None, &mut nodes);
    } else {
        notes.warn(
            "The file mixes kinds of region, so there is no total: adding them would count cases twice. --where keeps \
             one kind.",
        );
        root.children.into_values().for_each(|branch| _ = branch.flatten(Some(""), &mut nodes));
    }
    (nodes, has_total)
}

#[derive(Default)]
struct Findings {
    totals: Vec<String>,
    parts: Vec<String>,
}

impl Branch {
    fn settle(&mut self, found: &mut Findings) {
        self.children.values_mut().for_each(|branch| branch.settle(found));
        self.settle_here(found);
    }

    /// Decides which rows, if any, are this region's total. Gives the name they had, if they stood among the children.
    fn settle_here(&mut self, found: &mut Findings) -> Option<String> {
        if self.children.is_empty() {
            return None;
        }
        if self.own.is_some() {
            if misfit(&self.values(), &sum(self.children.values()), 1.0) < 0.1 {
                found.totals.push(quoted(&self.name));
                return None;
            }
            found.parts.push(quoted(&self.name));
            let own = self.own.take();
            self.children
                .entry(UNNAMED.into())
                .or_insert_with(|| Self { name: UNNAMED.into(), ..Self::default() })
                .own = own;
        }
        let key = self.total_child()?;
        let mut total = self.children.remove(&key)?;
        // "India / Total" has been folded into "India" by now; "Total / Total" leaves a lone child.
        self.own = total.own.take().or_else(|| total.children.pop_first()?.1.own);
        found.totals.push(quoted(&total.name));
        Some(total.name)
    }

    /// The child that is the total of the others: by its name, or because it matches their sum period by period.
    fn total_child(&self) -> Option<String> {
        let is_lone = |branch: &Self| {
            branch.children.is_empty()
                || (branch.own.is_none()
                    && branch.children.len() == 1
                    && branch.children.values().all(|child| child.children.is_empty()))
        };
        let candidates = self
            .children
            .iter()
            .filter(|(_, branch)| is_lone(branch) && self.children.len() > 1)
            .map(|(key, branch)| (is_total_name(key), branch.size(), key));
        let (named, _, key) = candidates.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        if named {
            return Some(key.clone());
        }
        let others = || self.children.iter().filter(|(other, _)| *other != key).map(|(_, branch)| branch);
        let (values, rest) = (self.children[key].values(), sum(others()));
        if others().count() >= 2 && just_covers(&values, &rest) {
            return Some(key.clone());
        }
        let is_total = match others().count() {
            // Two regions add up to a third by chance only when all three are multiples of one curve.
            2 => {
                let part = others().next()?.values();
                misfit(&values, &rest, 1.0) < 0.002
                    && misfit(&values, &part, part.iter().sum::<f64>() / values.iter().sum::<f64>()) > 0.02
            }
            // A file with two levels under the total holds every case twice more.
            3.. => misfit(&values, &rest, 1.0) < 0.06 || misfit(&values, &rest, 2.0) < 0.02,
            _ => false,
        };
        let varies = values.windows(2).any(|pair| pair[0] != pair[1]);
        (is_total && varies).then(|| key.clone())
    }

    /// The sum of the counts as written.
    fn size(&self) -> f64 {
        let own = |own: &Result<Reports>| {
            let reports = own.iter().flat_map(|reports| &reports.latest);
            reports.map(|report| report.count).filter(|count| !count.is_nan()).sum()
        };
        self.own.as_ref().map_or_else(|| self.children.values().map(Self::size).sum(), own)
    }

    /// The counts as written, by period.
    fn values(&self) -> Vec<f64> {
        let Some(own) = &self.own else { return sum(self.children.values()) };
        let reports = own.as_ref().map_or(&[][..], |reports| &reports.latest);
        let mut values = vec![0.0; reports.last().map_or(0, |last| last.period as usize + 1)];
        reports
            .iter()
            .filter(|report| !report.count.is_nan())
            .for_each(|report| values[report.period as usize] = report.count);
        values
    }

    /// Appends this region and those under it, and gives its position. The total's name is no part of theirs.
    fn flatten(self, prefix: Option<&str>, nodes: &mut Vec<Node>) -> usize {
        let (name, position) = (format!("{}{}", prefix.unwrap_or(""), self.name), nodes.len());
        let prefix = prefix.map_or(String::new(), |_| format!("{name} / "));
        nodes.push(Node { name, children: Vec::new(), own: self.own });
        nodes[position].children =
            self.children.into_values().map(|branch| branch.flatten(Some(&prefix), nodes)).collect();
        position
    }
}

fn is_total_name(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| is_in(word, vocabulary::TOTAL_NAMES))
        && words.iter().all(|word| is_in(word, vocabulary::TOTAL_NAMES) || is_in(word, vocabulary::BESIDE_TOTAL))
}

fn sum<'a>(branches: impl Iterator<Item = &'a Branch>) -> Vec<f64> {
    branches.map(Branch::values).fold(Vec::new(), |mut total, values| {
        total.resize(total.len().max(values.len()), 0.0);
        total.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        total
    })
}

/// Whether `total` has the new cases of `parts` and a few more, in nearly every one of many periods, as a total with
/// unassigned cases does. A region that merely has half the cases falls below the others about every other day.
fn just_covers(total: &[f64], parts: &[f64]) -> bool {
    let is_running = total.windows(2).filter(|pair| pair[1] < pair[0]).count() * 10 < total.len();
    let new = |values: &[f64], i: usize| {
        values.get(i).unwrap_or(&0.0) - if is_running { *values.get(i - 1).unwrap_or(&0.0) } else { 0.0 }
    };
    let pairs: Vec<(f64, f64)> = (1..total.len())
        .map(|i| (new(total, i), new(parts, i)))
        .filter(|pair| pair.0 != 0.0 || pair.1 != 0.0)
        .collect();
    let extra: Vec<f64> = pairs.iter().map(|(total, parts)| total - parts).collect();
    let (own, is_steady) = (pairs.iter().map(|pair| pair.0).sum::<f64>(), pairs.windows(2).all(|two| two[0] == two[1]));
    pairs.len() >= 14
        && !is_steady
        && 20 * extra.iter().filter(|extra| **extra < 0.0).count() < pairs.len()
        && (0.001..0.2).contains(&(extra.iter().sum::<f64>() / own))
        && sample::sd(&extra) > 0.2 * sample::mean(&extra)
}

/// How far `parts` lie from `times` the `total`, period by period, as a share of that. NaN where the total is zero.
fn misfit(total: &[f64], parts: &[f64], times: f64) -> f64 {
    let distance: f64 =
        total.iter().enumerate().map(|(i, value)| (times * value - parts.get(i).unwrap_or(&0.0)).abs()).sum();
    distance / (times * total.iter().sum::<f64>()).abs()
}
