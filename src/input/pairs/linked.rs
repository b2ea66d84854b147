//! Pairs from the links of a line list.

use super::onsets::Traced;
use super::screening::without_typos;
use crate::input::line_list::{Infector, LineList, Milestone, Person};
use crate::model::serial::pairs::Pair;
use crate::text::{counted, grouped};
use chrono::NaiveDate;
use std::collections::BTreeMap;

const UNKNOWN_ID: &str = "to an id that no case has";

/// The pair of `infectee` as `list` had it `today`, or why there is none.
fn pair(
    list: &LineList,
    infectee: &Person,
    today: NaiveDate,
) -> Option<Result<Pair, &'static str>> {
    let infector = match infectee.infector {
        Infector::Unnamed => return None,
        Infector::Person(position) => &list.persons[position as usize],
        Infector::UnknownId => return Some(Err(UNKNOWN_ID)),
        Infector::RepeatedId => return Some(Err("to an id that several rows have")),
        Infector::Several => return Some(Err("to several infectors")),
        Infector::Own => return Some(Err("to the case itself")),
        Infector::Mutual => return Some(Err("between cases who name each other")),
    };
    let [Some(first), Some(second)] =
        [infector, infectee].map(|person| person.on(Milestone::Onset))
    else {
        return Some(Err("without both onsets"));
    };
    if infector.known > today {
        return Some(Err(UNKNOWN_ID));
    }
    // With its own delay to report, it could have begun as much later as it was known before today.
    let days = (second - first).num_days() as f64;
    let spare_days = (today - infectee.known.max(second)).num_days().max(0) as f64;
    Some(Ok(Pair {
        days,
        widths: [0.0; 2],
        longest: Some(days + spare_days + 0.5),
    }))
}

/// The pairs that `list` had `today` of the infectees who are `wanted`, with an account of the links that give none.
pub fn from_links(list: &LineList, today: NaiveDate, wanted: impl Fn(&Person) -> bool) -> Traced {
    let mut left_out = BTreeMap::from([(UNKNOWN_ID, list.stray_links)]);
    let mut read = Vec::new();
    for pair in list
        .known_by(today)
        .filter(|person| wanted(person))
        .filter_map(|person| pair(list, person, today))
    {
        match pair {
            Ok(pair) => read.push(Ok(pair)),
            Err(cause) => *left_out.entry(cause).or_default() += 1,
        }
    }
    let read = without_typos(read);
    let pairs: Vec<Pair> = read.iter().flatten().copied().collect();
    left_out.insert(
        "with an interval that is probably a typo",
        read.len() - pairs.len(),
    );
    left_out.retain(|_, count| *count > 0);

    let mut notes = list.link_notes.clone();
    if !left_out.is_empty() {
        let links = counted(pairs.len() + left_out.values().sum::<usize>(), "link");
        let causes: Vec<String> = left_out
            .iter()
            .map(|(cause, count)| format!("{} {cause}", grouped(*count as f64)))
            .collect();
        notes.warn(format!(
            "Of {links}, {} can be used. Left out: {}.",
            grouped(pairs.len() as f64),
            causes.join("; ")
        ));
    }
    Traced {
        pairs,
        is_truncated: true,
        last_onset: None,
        has_windows_of_dates: false,
        notes,
    }
}
