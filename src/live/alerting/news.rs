//! What the log is told of a newly ranked case file, apart from alerts.

use crate::analysis::changes::compare;
use crate::analysis::event_log::LogKind;
use crate::analysis::ranking::Ranking;
use crate::input::cases::{ALL, Lateness};
use crate::text::counted;
use std::sync::Arc;

/// Something for the log.
pub type News = (LogKind, String);

/// What `new` has that `old` did not, with the changes of the region called `name`.
///
/// A watch that `is_headless` has no Data window, so even its first read's warnings are told.
pub fn describe(old: Option<&Ranking>, new: &Ranking, name: &str, is_headless: bool) -> Vec<News> {
    let mut news = Vec::new();
    let mut losses = Vec::new();
    match old {
        None => news.push((LogKind::Report, first_report(new, name))),
        Some(old) if Arc::ptr_eq(&old.snapshot.cases.data, &new.snapshot.cases.data) => {}
        Some(old) => {
            let changes = compare(old, new, name);
            news.push((LogKind::Report, changes.summary));
            losses = changes.losses;
        }
    }
    if old.is_some() || is_headless {
        add_warnings(&mut news, old, new);
    }
    for loss in losses {
        news.push((LogKind::Warning, loss));
    }
    for complaint in &new.complaints {
        if old.is_none_or(|old| !old.complaints.contains(complaint)) {
            news.push((LogKind::Warning, complaint.clone()));
        }
    }
    if let Some(old) = old
        && let Some(text) = newly_learnt_delays(old, new)
    {
        news.push((LogKind::Info, text));
    }
    news
}

fn first_report(ranking: &Ranking, name: &str) -> String {
    let data = &ranking.snapshot.cases.data;
    let regions = counted(data.regions.len(), "region");
    let (first, last) = data.span;
    let read = format!("Read {regions}, {first} to {last}");
    let Some(status) = ranking.find(name) else {
        return read;
    };
    let trend = status.trend_in_words();
    if name == ALL {
        format!("{read}; trend: {trend}")
    } else {
        format!("{read}; trend in {name}: {trend}")
    }
}

/// Sets the warnings about the data of `new` that `old` did not have around the report in `news`.
fn add_warnings(news: &mut Vec<News>, old: Option<&Ranking>, new: &Ranking) {
    let cases = &new.snapshot.cases;
    for note in cases.data.notes.iter() {
        if !note.warning || old.is_some_and(|old| has_told(old, &note.text)) {
            continue;
        }
        // Routine repairs go before the report, which then has the status line; rows that were
        // skipped go after it.
        let warning = (LogKind::Warning, note.text.clone());
        if cases.file.notes().contains(note) {
            news.push(warning);
        } else {
            news.insert(0, warning);
        }
    }
}

/// A warning is new when its words are, since its figures change with every day.
fn has_told(old: &Ranking, warning: &str) -> bool {
    let wording = |text: &str| text.replace(|c: char| c.is_numeric() || c == ',', "");
    let mut told = old.snapshot.cases.data.notes();
    told.any(|told| wording(told) == wording(warning))
}

/// How late reports come, if `new` is the first to have learnt that.
fn newly_learnt_delays(old: &Ranking, new: &Ranking) -> Option<String> {
    let [before, now] = [old, new].map(|ranking| ranking.snapshot.cases.data.regions[0].lateness);
    let is_learnt = |lateness| matches!(lateness, Lateness::Learnt(..));
    if is_learnt(before) || !is_learnt(now) {
        return None;
    }
    now.describe()
}
