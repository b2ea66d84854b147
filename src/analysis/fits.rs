//! Each region's state-space model, fitted once, when it is first asked for.

use super::panics::catch_panic;
use crate::input::Notes;
use crate::input::cases::{Dataset, PeriodRow, Region};
use crate::model::flags::Flags;
use crate::model::series::Series;
use crate::model::state_space::{StateSpaceFit, fit_series};
use crate::model::weeks::Weeks;
use crate::text::counted;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// A region's model, and its weeks.
#[derive(Debug)]
struct Model {
    fit: StateSpaceFit,
    weeks: Weeks,
}

/// A usable region, with its model.
#[derive(Debug, Clone, Copy)]
pub struct Fitted<'a> {
    /// Its position in the file.
    pub position: usize,
    pub region: &'a Region,
    pub series: &'a Series,
    pub fit: &'a StateSpaceFit,
    pub weeks: &'a Weeks,
}

/// The models of a file's regions. Its copies share them.
#[derive(Debug, Clone)]
pub struct Fits {
    pub data: Arc<Dataset>,
    /// The mean serial interval, in days.
    generation_time: f64,
    models: Arc<[OnceLock<Result<Model, String>>]>,
}

impl Fits {
    /// Those of `data`, for a disease with this mean serial interval.
    pub fn new(data: Arc<Dataset>, generation_time: f64) -> Self {
        Self {
            models: data.regions.iter().map(|_| OnceLock::new()).collect(),
            data,
            generation_time,
        }
    }

    /// The region at `position` with its model, or why it has none.
    pub fn get(&self, position: usize) -> Result<Fitted<'_>, String> {
        let region = &self.data.regions[position];
        let series = region.series.as_ref().map_err(Clone::clone)?;
        let model = self.models[position].get_or_init(|| {
            let fit = catch_panic(|| fit_series(series, self.generation_time))?;
            let weeks = Weeks::new(&fit, region.days_behind);
            Ok(Model { fit, weeks })
        });
        let Model { fit, weeks } = model.as_ref().map_err(Clone::clone)?;
        Ok(Fitted {
            position,
            region,
            series,
            fit,
            weeks,
        })
    }

    /// Fits the regions at `positions` in parallel, unless that is done. No lock may be held meanwhile,
    /// since this thread may take on other work that waits for it.
    pub fn prepare(&self, positions: impl IntoIterator<Item = usize>) {
        let waiting: Vec<usize> = positions
            .into_iter()
            .filter(|position| self.models[*position].get().is_none())
            .collect();
        waiting
            .into_par_iter()
            .with_max_len(1)
            .for_each(|position| _ = self.get(position));
    }

    /// Each period of the region at `position`, with the model's flags beside the file's.
    pub fn lines(&self, position: usize) -> Vec<PeriodRow> {
        let mut lines: Vec<PeriodRow> = self.data.regions[position].lines().collect();
        if let Ok(fitted) = self.get(position) {
            let modelled = lines
                .iter_mut()
                .rev()
                .skip_while(|line| line.date > fitted.series.end());
            for (line, flags) in modelled.zip(fitted.flags().into_iter().rev()) {
                line.flags = flags;
            }
        }
        lines
    }

    /// What the models make of the odd reports of the regions at `positions`. Those with others
    /// under them are left out, so that nothing is counted twice.
    pub fn odd_reports(&self, positions: &[usize]) -> Notes {
        let is_wanted =
            |position: &&usize| positions.len() == 1 || !self.data.regions[**position].is_parent;
        let fit = |position: &usize| Some(self.get(*position).ok()?.fit);
        let fits: Vec<&StateSpaceFit> = positions
            .par_iter()
            .filter(is_wanted)
            .filter_map(fit)
            .collect();
        let mut notes = Notes::default();
        let ends_low = |fit: &&&StateSpaceFit| fit.last_flags().contains(Flags::LOW);
        let low = fits.iter().filter(ends_low).count();
        if low > 0 {
            notes.warn(format!(
                "{}: far below usual and probably incomplete; the adaptive R_t, the forecast and \
                 beds allow for that, and --drop-last sets them aside for every method.",
                counted(low, "last count")
            ));
        }
        let flagged = fits.iter().flat_map(|fit| &fit.flags);
        let spikes = flagged
            .filter(|(_, flags)| flags.contains(Flags::SPIKE))
            .count();
        if spikes > 0 {
            notes.warn(format!(
                "{}: kept and flagged; the adaptive R_t, the forecast and beds take them for \
                 probable backlogs.",
                counted(spikes, "lone spike")
            ));
        }
        notes
    }
}

impl Fitted<'_> {
    /// The flags of each period of its series: the file's, and the model's.
    pub fn flags(&self) -> Vec<Flags> {
        let mut flags = self.region.flags_by_period().to_vec();
        for (period, found) in &self.fit.flags {
            flags[*period] |= *found;
        }
        let length = self.fit.period_days;
        for days in self.series.provisional_days() {
            for flags in &mut flags[days.start / length..days.end / length] {
                // A region that has not reported has a flag of its own.
                *flags |= Flags::PROVISIONAL.when(!flags.contains(Flags::INCOMPLETE));
            }
        }
        flags
    }

    /// The last day and the flags of each period that has any.
    pub fn flagged(&self) -> impl DoubleEndedIterator<Item = (NaiveDate, Flags)> {
        let length = self.fit.period_days;
        let flagged = self
            .flags()
            .into_iter()
            .enumerate()
            .filter(|(_, flags)| !flags.is_empty());
        flagged.map(move |(period, flags)| (self.series.date((period + 1) * length - 1), flags))
    }

    /// The flags of its last two weeks that bear on today's estimates.
    pub fn recent_flags(&self) -> Flags {
        let fortnight = self
            .flags()
            .into_iter()
            .rev()
            .take(14 / self.fit.period_days);
        let unsampled = Flags::GAP.when(self.series.unit().is_rate());
        fortnight.collect::<Flags>() - Flags::SPREAD - Flags::REDUCED - unsampled
    }
}
