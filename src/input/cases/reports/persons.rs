//! The people of a line list, placed as the epidemic curve has them.

use super::entries::Entries;
use super::names::RegionNames;
use crate::input::Notes;
use crate::input::cases::calendar;
use crate::input::cases::mapping::Stamp;
use crate::input::line_list::{LineList, Placement, Reader};
use crate::input::table::TableOptions;
use crate::model::series::Cadence;

/// The people behind `entries`, if they are wanted. The counts stand even where those cannot be read.
pub fn read(
    entries: &Entries,
    names: &RegionNames,
    format: &TableOptions,
    notes: &mut Notes,
) -> Option<LineList> {
    let Entries {
        table,
        mapping,
        options,
        calendar,
        ..
    } = entries;
    let roles = mapping.persons.as_ref()?;
    let mut waiting = (0..entries.len()).peekable();
    let place = |offset: usize| {
        let i = waiting.next_if(|i| entries.offset(*i) == offset)?;
        let period = entries.placed(i).period();
        let known = entries.stamp(i, Stamp::Report);
        Some(Placement {
            region: names.position_of(entries, i) as u32,
            cases: entries.number(i)? as f32,
            date: period.map(|period| calendar.date(period)),
            known,
        })
    };
    let hints = calendar::hints(table, mapping, format, options);
    match (Reader {
        table,
        roles,
        named: &options.persons,
        hints,
    })
    .read_placed(place)
    {
        Ok(mut list) => {
            list.dated_by = (calendar.cadence == Cadence::Daily).then(|| mapping.dated_by());
            notes.info(roles.describe());
            Some(list)
        }
        Err(error) => {
            notes.warn(format!(
                "Only the counts are read, and nothing of each person: {error}."
            ));
            None
        }
    }
}
