//! The scan of a watched file's start, so that a save which only adds rows costs only those.

use super::scanned::Scan;
use crate::input::cases::mapping::ColumnMapping;
use crate::input::table::Table;
use std::hash::BuildHasher;
use std::ops::Range;

/// The scan of a file's first parts. A table is cut into the same parts however it goes on, so
/// carrying on from here gives exactly what a fresh scan does.
#[derive(Default)]
pub struct ScanCache(Option<Prefix>);

struct Prefix {
    parts: usize,
    fingerprint: u64,
    scan: Scan,
    /// A copy of that, if one has been made for the next save to use up.
    spare: Option<Scan>,
}

/// Of all that the scan of these `parts` of `table` depends on.
fn fingerprint(table: &Table, mapping: &ColumnMapping, parts: &[Range<usize>]) -> u64 {
    let end = parts.last().map_or(0, |part| part.end);
    let inputs = (table.identity_up_to(end), parts, format!("{mapping:?}"));
    foldhash::quality::FixedState::default().hash_one(inputs)
}

impl ScanCache {
    /// The scan of the first of `parts`, and how many those are, if it has them.
    pub(super) fn recall(
        &mut self,
        table: &Table,
        mapping: &ColumnMapping,
        parts: &[Range<usize>],
    ) -> Option<(Scan, usize)> {
        let prefix = self
            .0
            .as_mut()
            .filter(|prefix| prefix.parts <= parts.len())?;
        if fingerprint(table, mapping, &parts[..prefix.parts]) != prefix.fingerprint {
            return None;
        }
        let copy = || prefix.scan.copy_with_room();
        Some((prefix.spare.take().unwrap_or_else(copy), prefix.parts))
    }

    /// Makes the copy that the next save will need, while nobody waits for it.
    pub fn prepare(&mut self) {
        if let Some(Prefix { scan, spare, .. }) = &mut self.0 {
            spare.get_or_insert_with(|| scan.copy_with_room());
        }
    }

    /// Keeps the `scan` of these `parts`.
    pub(super) fn keep(
        &mut self,
        table: &Table,
        mapping: &ColumnMapping,
        parts: &[Range<usize>],
        scan: &Scan,
    ) {
        self.0 = Some(Prefix {
            parts: parts.len(),
            fingerprint: fingerprint(table, mapping, parts),
            scan: scan.copy_with_room(),
            spare: None,
        });
    }
}
