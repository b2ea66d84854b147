//! The regions that a file's rows name, however their spelling varies.

use super::entries::Entries;
use crate::input::Notes;
use crate::input::cases::scan::LEVEL_SEPARATOR;
use crate::input::cells::words::{bare, folded, is_missing};
use crate::input::columns::ColumnHeader;
use crate::text::{clean, counted, listed, quoted};
use foldhash::HashMap;
use std::collections::BTreeMap;

/// A region that has the code of another is the same one if it takes over within this many periods.
const LONGEST_BREAK: u32 = 14;

/// One region's name.
#[derive(Debug, Clone)]
pub struct RegionName {
    /// Its levels, outermost first. A level may be blank.
    pub path: Vec<String>,
    /// Whether the file marks it as a total of other regions.
    pub is_subtotal: bool,
    /// What a column of codes has for it.
    pub code: Option<String>,
}

/// A file's regions.
pub struct RegionNames {
    pub regions: Vec<RegionName>,
    /// How many entries each has.
    pub sizes: Vec<usize>,
    /// The position among them of each scanned text.
    positions: Vec<usize>,
}

/// One way of writing a region's name, apart from case and spacing.
struct Spelling {
    path: Vec<String>,
    /// How many entries have it.
    size: usize,
    /// Its first entry and its last.
    entries: Option<[usize; 2]>,
    /// Its first period and its last.
    periods: Option<[u32; 2]>,
}

impl Spelling {
    /// What both its first row and its last say in `column`.
    fn clue(&self, entries: &Entries, column: Option<&ColumnHeader>) -> Option<String> {
        let index = column?.index;
        let [first, last] = self.entries?.map(|i| entries.row(i).into_iter().nth(index));
        first.filter(|cell| !is_missing(cell) && last.as_ref() == Some(cell))
    }

    /// Whether `next` starts after it ends, within `longest_break` periods.
    fn is_followed_by(&self, next: &Self, longest_break: u32) -> bool {
        let (Some([_, last]), Some([first, _])) = (self.periods, next.periods) else {
            return false;
        };
        last < first && first - last <= longest_break
    }
}

/// What several spellings may have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SpellingKey {
    /// The letters of each level.
    Letters(Vec<String>),
    /// The letters of the outer levels, and then a code.
    Code(Vec<String>),
}

impl RegionNames {
    /// The regions of `entries`.
    pub fn new(entries: &Entries, notes: &mut Notes) -> Self {
        let (spellings, spelling_of) = spellings(entries);
        let successor = successors(entries, &spellings);
        let last_of = |mut spelling: usize| {
            while successor[spelling] != spelling {
                spelling = successor[spelling];
            }
            spelling
        };
        let respelled = (0..spellings.len()).filter(|spelling| successor[*spelling] != *spelling);
        let with_last = |old: usize| [&spellings[old], &spellings[last_of(old)]];
        tell(respelled.map(with_last).collect(), notes);
        let subtotal = entries.mapping.clues.subtotal.as_ref();
        let name = |spelling: &Spelling| RegionName {
            path: spelling.path.clone(),
            is_subtotal: spelling.clue(entries, subtotal).is_some(),
            code: spelling.clue(entries, entries.mapping.clues.code.as_ref()),
        };
        let mut sizes = vec![0; spellings.len()];
        for (position, spelling) in spellings.iter().enumerate() {
            sizes[last_of(position)] += spelling.size;
        }
        Self {
            regions: spellings.iter().map(name).collect(),
            sizes,
            positions: spelling_of.into_iter().map(last_of).collect(),
        }
    }

    /// The position of the region of entry `i`.
    pub fn position_of(&self, entries: &Entries, i: usize) -> usize {
        self.positions[entries.scan.entries[i].region as usize]
    }
}

/// The positions of the spellings that have the same code, or the same letters.
fn kindred(entries: &Entries, spellings: &[Spelling]) -> BTreeMap<SpellingKey, Vec<usize>> {
    let mut kindred: BTreeMap<SpellingKey, Vec<usize>> = BTreeMap::new();
    let mut add = |kinship, position| kindred.entry(kinship).or_default().push(position);
    for (position, spelling) in spellings.iter().enumerate() {
        let letters: Vec<String> = spelling.path.iter().map(|level| bare(level)).collect();
        if let Some(code) = spelling.clue(entries, entries.mapping.clues.code.as_ref()) {
            let mut levels = letters.clone();
            levels.pop();
            levels.push(code);
            add(SpellingKey::Code(levels), position);
        }
        add(SpellingKey::Letters(letters), position);
    }
    kindred
}

/// For each spelling, the position of the one that takes over from it, or else its own.
fn successors(entries: &Entries, spellings: &[Spelling]) -> Vec<usize> {
    let mut successor: Vec<usize> = (0..spellings.len()).collect();
    for (kinship, mut kin) in kindred(entries, spellings) {
        kin.sort_by_key(|spelling| spellings[*spelling].periods);
        // Small regions may share a larger one's code, and report by turns, but seldom without a
        // break.
        let longest_break = match kinship {
            SpellingKey::Code(_) => LONGEST_BREAK,
            SpellingKey::Letters(_) => u32::MAX,
        };
        let follows_on =
            |pair: &[usize]| spellings[pair[0]].is_followed_by(&spellings[pair[1]], longest_break);
        if entries.mapping.is_line_list || kin.windows(2).all(follows_on) {
            for pair in kin.windows(2) {
                successor[pair[0]] = pair[1];
            }
        }
    }
    successor
}

/// The spellings in `entries`, and the position among them of each scanned text.
fn spellings(entries: &Entries) -> (Vec<Spelling>, Vec<usize>) {
    let mut spellings: Vec<Spelling> = Vec::new();
    let mut known = HashMap::default();
    let mut spelling_of = Vec::new();
    for text in entries.scan.regions.all() {
        let path: Vec<String> = text.split_terminator(LEVEL_SEPARATOR).map(clean).collect();
        let key: Vec<String> = path.iter().map(|level| folded(level)).collect();
        let position = *known.entry(key).or_insert(spellings.len());
        if position == spellings.len() {
            spellings.push(Spelling {
                path,
                size: 0,
                entries: None,
                periods: None,
            });
        }
        spelling_of.push(position);
    }
    for (i, entry) in entries.scan.entries.iter().enumerate() {
        let spelling = &mut spellings[spelling_of[entry.region as usize]];
        spelling.size += 1;
        spelling.entries.get_or_insert([i; 2])[1] = i;
        if let Some(period) = entries.placed(i).period()
            && entries.counts.number(i).is_some()
        {
            let [first, last] = spelling.periods.get_or_insert([period; 2]);
            *first = period.min(*first);
            *last = period.max(*last);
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
