//! The regions that a file's rows name, however their spelling varies.

use super::entries::Entries;
use crate::input::Notes;
use crate::input::cases::scan::LEVEL_SEPARATOR;
use crate::input::cells::words::{bare, folded, is_missing};
use crate::input::columns::Heading;
use crate::text::{clean, counted, listed, quoted};
use foldhash::HashMap;
use std::collections::BTreeMap;

/// A region that has the code of another is the same one if it takes over within this many periods.
const LONGEST_BREAK: u32 = 14;

/// One region's name.
#[derive(Debug, Clone)]
pub struct Name {
    /// Its levels, outermost first. A level may be blank.
    pub path: Vec<String>,
    /// Whether the file marks it as a total of other regions.
    pub is_subtotal: bool,
}

/// A file's regions.
pub struct Names {
    pub regions: Vec<Name>,
    /// The position among them of each scanned text.
    positions: Vec<usize>,
}

/// One way of writing a region's name, apart from case and spacing.
struct Spelling {
    path: Vec<String>,
    /// Its first entry and its last.
    entries: Option<[usize; 2]>,
    /// Its first period and its last.
    periods: Option<[u32; 2]>,
}

impl Names {
    /// The regions of `entries`.
    pub fn of(entries: &Entries, notes: &mut Notes) -> Self {
        let (spellings, spelling_of) = spellings(entries);
        let clues = &entries.reading.clues;
        // What both its first row and its last say.
        let clue = |spelling: &Spelling, column: &Option<Heading>| {
            let index = column.as_ref()?.index;
            let [first, last] = spelling
                .entries?
                .map(|i| entries.row(i).into_iter().nth(index));
            first.filter(|cell| !is_missing(cell) && last.as_ref() == Some(cell))
        };
        // The spellings that have the same code, or the same letters.
        let mut kindred: BTreeMap<(bool, Vec<String>), Vec<usize>> = BTreeMap::new();
        for (position, spelling) in spellings.iter().enumerate() {
            let letters: Vec<String> = spelling.path.iter().map(|level| bare(level)).collect();
            let outer = letters[..letters.len().saturating_sub(1)].iter().cloned();
            if let Some(code) = clue(spelling, &clues.code) {
                kindred
                    .entry((true, outer.chain([code]).collect()))
                    .or_default()
                    .push(position);
            }
            kindred.entry((false, letters)).or_default().push(position);
        }
        let mut successor: Vec<usize> = (0..spellings.len()).collect();
        for ((is_by_code, _), mut kin) in kindred {
            kin.sort_by_key(|spelling| spellings[*spelling].periods);
            let follows_on = |pair: &[usize]| {
                let periods = spellings[pair[0]].periods.zip(spellings[pair[1]].periods);
                // Small regions may share a larger one's code, and report by turns, but seldom without a break.
                let longest_break = if is_by_code { LONGEST_BREAK } else { u32::MAX };
                periods.is_some_and(|([_, last], [first, _])| {
                    last < first && first - last <= longest_break
                })
            };
            if entries.reading.is_line_list || kin.windows(2).all(follows_on) {
                for pair in kin.windows(2) {
                    successor[pair[0]] = pair[1];
                }
            }
        }
        let last_of = |mut spelling: usize| {
            while successor[spelling] != spelling {
                spelling = successor[spelling];
            }
            spelling
        };
        let respelled = (0..spellings.len()).filter(|spelling| successor[*spelling] != *spelling);
        tell(
            respelled
                .map(|old| [old, last_of(old)].map(|spelling| &spellings[spelling]))
                .collect(),
            notes,
        );
        let name = |spelling: &Spelling| Name {
            path: spelling.path.clone(),
            is_subtotal: clue(spelling, &clues.subtotal).is_some(),
        };
        Self {
            regions: spellings.iter().map(name).collect(),
            positions: spelling_of.into_iter().map(last_of).collect(),
        }
    }

    /// The position of the region of entry `i`.
    pub fn position_of(&self, entries: &Entries, i: usize) -> usize {
        self.positions[entries.scan.entries[i].region as usize]
    }
}

/// The spellings in `entries`, and the position among them of each scanned text.
fn spellings(entries: &Entries) -> (Vec<Spelling>, Vec<usize>) {
    let mut spellings: Vec<Spelling> = Vec::new();
    let mut known = HashMap::default();
    let mut spelling_of = Vec::new();
    for text in &entries.scan.regions.texts {
        let path: Vec<String> = text.split_terminator(LEVEL_SEPARATOR).map(clean).collect();
        let key: Vec<String> = path.iter().map(|level| folded(level)).collect();
        spelling_of.push(*known.entry(key).or_insert_with(|| {
            spellings.push(Spelling {
                path,
                entries: None,
                periods: None,
            });
            spellings.len() - 1
        }));
    }
    for (i, entry) in entries.scan.entries.iter().enumerate() {
        let spelling = &mut spellings[spelling_of[entry.region as usize]];
        spelling.entries.get_or_insert([i; 2])[1] = i;
        if let Some(period) = entries
            .placed(i)
            .period()
            .filter(|_| entries.counts.number(i).is_some())
        {
            let [first, last] = spelling.periods.unwrap_or([period; 2]);
            spelling.periods = Some([first.min(period), last.max(period)]);
        }
    }
    (spellings, spelling_of)
}

fn tell(respelled: Vec<[&Spelling; 2]>, notes: &mut Notes) {
    let describe = |names: &[&Spelling; 2]| {
        let [old, new] = names.map(|spelling| quoted(&spelling.path.join(" / ")));
        format!("{old} as {new}")
    };
    if !respelled.is_empty() {
        let count = counted(respelled.len(), "name");
        notes.warn(format!(
            "Took {count} as respelled: {}.",
            listed(respelled.iter().map(describe), 4)
        ));
    }
}
