//! Telling the user what was unusual about a file's counts, and what was made of it.

use super::region::Region;
use crate::input::Notes;
use crate::model::flags::Flags;
use crate::model::series::Cadence;
use crate::text::{counted, listed, quoted};
use rayon::prelude::*;

/// What is told of the periods that have a flag.
struct Repair {
    flag: Flags,
    /// What is counted. `None` is a missing day or week.
    noun: Option<&'static str>,
    consequence: &'static str,
}

impl Repair {
    /// Whether it is told of a period with these `flags`. A gap that is lost is told as that alone.
    fn covers(&self, flags: Flags) -> bool {
        flags.contains(self.flag) && (self.flag != Flags::GAP || !flags.contains(Flags::LOST))
    }
}

const REPAIRS: [Repair; 7] = [
    Repair {
        flag: Flags::GAP,
        noun: None,
        consequence: "the next report is taken to hold their cases; give --gaps zero if they had \
                      none, or --gaps unknown if they are lost",
    },
    Repair {
        flag: Flags::LOST,
        noun: None,
        consequence: "their cases are in no report, so they are filled in from those around them \
                      (--gaps)",
    },
    Repair {
        flag: Flags::PAUSE,
        noun: None,
        consequence: "a pause in reporting, which is left empty (--gaps)",
    },
    Repair {
        flag: Flags::HIDDEN,
        noun: Some("hidden small count"),
        consequence: "each is taken as a range, and by the papers' methods as its middle",
    },
    Repair {
        flag: Flags::RESTART,
        noun: Some("running total"),
        consequence: "began again from zero, and is not taken for a correction",
    },
    Repair {
        flag: Flags::BACKLOG,
        noun: Some("opening total"),
        consequence: "a backlog of earlier cases, left out of the series",
    },
    Repair {
        flag: Flags::CORRECTION,
        noun: Some("negative count"),
        consequence: "taken from a matching spike, or from earlier counts in proportion",
    },
];

/// Counts the flags of the regions that have no others under them, so that none is counted twice.
pub fn tell(regions: &[Region], cadence: Cadence, notes: &mut Notes) {
    let leaves = || regions.iter().filter(|region| !region.is_parent);
    let missing = format!("missing {}", cadence.noun());
    let is_of_rate = regions.iter().any(|region| region.unit().is_rate());
    let any_repair: Flags = REPAIRS.iter().map(|repair| repair.flag).collect();
    let repaired_in = |region: &Region| {
        region
            .flags
            .iter()
            .copied()
            .filter(|flags| flags.intersects(any_repair))
            .collect()
    };
    let smallest = regions.par_iter().filter(|region| !region.is_parent);
    let repaired: Vec<Vec<Flags>> = smallest.map(repaired_in).collect();
    for repair in REPAIRS
        .iter()
        .filter(|repair| !(is_of_rate && repair.flag == Flags::GAP))
    {
        let is_covered = |flags: &&Flags| repair.covers(**flags);
        let flagged = |flags: &Vec<Flags>| flags.iter().filter(is_covered).count();
        let counts: Vec<usize> = repaired
            .iter()
            .map(flagged)
            .filter(|count| *count > 0)
            .collect();
        if counts.is_empty() {
            continue;
        }
        let what = counted(counts.iter().sum(), repair.noun.unwrap_or(&missing));
        let place = if regions.len() > 1 {
            format!(" in {}", counted(counts.len(), "region"))
        } else {
            String::new()
        };
        notes.warn(format!("{what}{place}: {}.", repair.consequence));
    }
    let stale: Vec<String> = leaves()
        .filter(|region| region.is_stale())
        .map(|region| quoted(&region.name))
        .collect();
    if !stale.is_empty() {
        notes.warn(format!(
            "{} stale, with no report for the latest date: {}. Sums that hold them are flagged \
             incomplete, and the adaptive R_t and the forecast allow for the missing share.",
            counted(stale.len(), "region"),
            listed(stale, 3)
        ));
    }
}
