//! Rows that are counted although their status says that they are no cases.

use super::entries::Entries;
use crate::input::Notes;
use crate::input::cells::words::mentions;
use crate::input::choice::{Choice, typed};
use crate::input::columns::vocabulary;
use crate::text::{clean, listed, quoted};

/// A status, and how many of the rows that are counted have it.
struct StatusCount<'a> {
    text: &'a str,
    rows: usize,
}

impl StatusCount<'_> {
    fn is_a_case(&self) -> bool {
        !is_no_case(self.text)
    }
}

/// Whether a `status` says that its row is no case. One that is yet to be classified may be.
pub fn is_no_case(status: &str) -> bool {
    mentions(status, vocabulary::NO_CASE) && !mentions(status, vocabulary::UNDECIDED)
}

fn statuses<'a>(entries: &'a Entries) -> Vec<StatusCount<'a>> {
    let texts = entries.scan.status_texts.all().into_iter();
    let mut statuses: Vec<StatusCount> = texts.map(|text| StatusCount { text, rows: 0 }).collect();
    for i in 0..entries.len() {
        if entries.placed(i).period().is_some() {
            statuses[entries.scan.statuses[i] as usize].rows += 1;
        }
    }
    statuses.retain(|status| status.rows > 0);
    statuses
}

/// Tells which statuses the counted rows have, and warns if some are no cases.
pub fn point_out_statuses(entries: &Entries, notes: &mut Notes) {
    let Some(column) = &entries.mapping.clues.status else {
        return;
    };
    if entries.per_row() != 1 {
        return;
    }
    let statuses = statuses(entries);
    let describe = |status: &StatusCount| format!("{} {}", status.rows, quoted(status.text));
    let all = listed(statuses.iter().map(describe), 6);
    let name = quoted(&column.name);
    let told = format!("By {name}, the rows that are counted are {all}.");
    if statuses.iter().all(StatusCount::is_a_case) {
        if entries.scan.status_texts.len() > 1 {
            notes.info(told);
        }
        return;
    }
    let of_others = statuses.iter().filter(|status| !status.is_a_case());
    let drops: Vec<Choice> = of_others
        .map(|status| Choice::Drop(column.name.clone(), clean(status.text)))
        .collect();
    notes.warn(format!(
        "{told} Some are no cases. {} leaves those out.",
        typed(&drops)
    ));
}
