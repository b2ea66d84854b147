//! Giving each region its residents.

use super::dataset::Dataset;
use crate::input::cases::options::Companion;
use crate::input::cells::words::folded;
use crate::text::{counted, listed, quoted};
use foldhash::HashMap;

impl Dataset {
    /// Each region's position by its folded name, and by that of its last level. `None` where several share that.
    fn positions_by_name(&self) -> HashMap<String, Option<usize>> {
        let mut by_name = HashMap::default();
        for (position, region) in self.regions.iter().enumerate() {
            let last_level = region.name.rsplit(" / ").next().unwrap_or_default();
            by_name
                .entry(folded(last_level))
                .and_modify(|only| *only = None)
                .or_insert(Some(position));
        }
        for (position, region) in self.regions.iter().enumerate() {
            by_name.insert(folded(&region.name), Some(position));
        }
        by_name
    }

    /// Takes each region's residents from its column, or from those `stated` by name. An empty name is the whole file's.
    /// A parent without any has those of its regions, if all of them have some.
    pub(super) fn settle_residents(&mut self, stated: &[(String, f64)]) {
        let in_column = |values: &[f64]| values.iter().copied().rfind(|people| *people >= 1.0);
        let mut residents: Vec<Option<f64>> = self
            .regions
            .iter()
            .map(|region| region.companion(Companion::Residents).and_then(in_column))
            .collect();
        let by_name = if stated.is_empty() {
            HashMap::default()
        } else {
            self.positions_by_name()
        };
        let mut strangers = Vec::new();
        for (name, people) in stated {
            match by_name
                .get(&folded(name))
                .copied()
                .flatten()
                .or(name.is_empty().then_some(0))
            {
                Some(position) => residents[position] = Some(*people),
                None => strangers.push(quoted(name)),
            }
        }
        if !strangers.is_empty() {
            let names = counted(strangers.len(), "name");
            self.notes.warn(format!(
                "--residents has {names} that no one region has: {}.",
                listed(strangers, 4)
            ));
        }
        if residents.iter().all(Option::is_none) {
            return;
        }
        let mut in_parts = vec![Some(0.0); residents.len()];
        for (position, parent) in self.parents().into_iter().enumerate().rev() {
            let region = &self.regions[position];
            residents[position] =
                residents[position].or(in_parts[position].filter(|people| *people > 0.0));
            if let Some(parent) = parent.filter(|_| !region.is_subtotal) {
                in_parts[parent] = in_parts[parent]
                    .zip(residents[position])
                    .map(|(sum, people)| sum + people);
            }
        }
        // A region that only repeats its parent has the same people.
        for (position, parent) in self.parents().into_iter().enumerate() {
            let inherited = parent
                .filter(|parent| self.regions[*parent].is_echo)
                .and_then(|parent| residents[parent]);
            residents[position] = residents[position].or(inherited);
        }
        let mut overrun = Vec::new();
        for (region, people) in self.regions.iter_mut().zip(residents) {
            let (Ok(series), Some(people)) = (&mut region.series, people) else {
                continue;
            };
            series.set_residents(people);
            overrun.extend(series.people_left().is_none().then(|| quoted(&region.name)));
        }
        if !overrun.is_empty() {
            self.notes.warn(format!(
                "The last year has more cases than residents in {}, so they set no limit there. Check --residents.",
                listed(overrun, 4)
            ));
        }
    }
}
