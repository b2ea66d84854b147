//! Telling the user what was unusual about a file's counts, and what was made of it.

use super::dataset::Region;
use super::ledger::Flags;
use crate::input::Notes;
use crate::model::series::Cadence;
use crate::text::{counted, listed, quoted};

/// Counts the flags of the regions that have no others under them, so that none is counted twice.
pub fn tell(regions: &[Region], cadence: Cadence, notes: &mut Notes) {
    let leaves = || regions.iter().filter(|region| !region.is_parent);
    let missing = format!("missing {}", cadence.noun());
    let remarks = [
        (
            Flags::GAP,
            missing.as_str(),
            "the next report is taken to hold their cases; give --gaps zero if they had none, or --gaps unknown if they are lost",
        ),
        (
            Flags::LOST,
            missing.as_str(),
            "their cases are in no report, so they are filled in from those around them (--gaps)",
        ),
        (
            Flags::HIDDEN,
            "hidden small count",
            "each is taken as a range, and by the papers' methods as its middle",
        ),
        (
            Flags::RESTART,
            "running total",
            "began again from zero, and is not taken for a correction",
        ),
        (
            Flags::BACKLOG,
            "opening total",
            "a backlog of earlier cases, left out of the series",
        ),
        (
            Flags::CORRECTION,
            "negative count",
            "taken from a matching spike, or from earlier counts in proportion",
        ),
        (
            Flags::LOW,
            "last count",
            "far below usual and probably incomplete; the adaptive R_t, the forecast and beds pass over them, and \
             --drop-last sets them aside for every method",
        ),
        (
            Flags::SPIKE,
            "lone spike",
            "kept and flagged; the adaptive R_t, the forecast and beds look past spikes",
        ),
    ];
    for (flag, noun, consequence) in remarks {
        let is_it = |flags: &&Flags| {
            flags.contains(flag) && (flag != Flags::GAP || !flags.contains(Flags::LOST))
        };
        let flagged = |region: &Region| region.flags.iter().filter(is_it).count();
        let counts: Vec<usize> = leaves().map(flagged).filter(|count| *count > 0).collect();
        let place = if regions.len() > 1 {
            format!(" in {}", counted(counts.len(), "region"))
        } else {
            String::new()
        };
        if !counts.is_empty() {
            notes.warn(format!(
                "{}{place}: {consequence}.",
                counted(counts.iter().sum(), noun)
            ));
        }
    }
    let stale: Vec<String> = leaves()
        .filter(|region| region.is_stale())
        .map(|region| quoted(&region.name))
        .collect();
    if !stale.is_empty() {
        notes.warn(format!(
            "{} stale, with no report for the latest date: {}. Sums that hold them are flagged incomplete, and the \
             adaptive R_t and the forecast allow for the missing share.",
            counted(stale.len(), "region"),
            listed(stale, 3)
        ));
    }
}
