//! Building every region's series from a file's reports, as they stood on some date.

use super::build_region::DatasetBuilder;
use super::dataset::Dataset;
use super::region::Region;
use super::repair_notes;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Moment, TimelineSource};
use crate::input::choice::Counts;
use crate::input::{InputError, Notes, Result, limits};
use crate::model::series::{Series, shift};
use crate::text::counted;
use chrono::NaiveDate;
use rayon::prelude::*;

impl CaseFile {
    /// Every region as it was known on `date`, or at the end of the file. Later rows are ignored
    /// before any cleaning.
    pub fn dataset(&self, date: Option<NaiveDate>) -> Result<Dataset> {
        let moment = self.moment_on(date).ok_or_else(|| self.nothing_left())?;
        if self.is_too_far(moment.last) {
            return Err(InputError::new(
                "--as-of lies too far beyond the last report. Give an earlier date",
            ));
        }
        let Some(last) = moment.last.checked_sub(self.dropped_periods()) else {
            return Err(self.nothing_left());
        };
        self.dataset_at(Moment { last, ..moment })
    }

    /// The position of the first of `files` that has a dataset on `date`, with that. If none has, the
    /// first one's refusal.
    pub fn first_usable(files: &[Self], date: Option<NaiveDate>) -> Result<(usize, Dataset)> {
        let mut refusal = None;
        for (position, file) in files.iter().enumerate() {
            match file.dataset(date) {
                Ok(data) => return Ok((position, data)),
                Err(error) => _ = refusal.get_or_insert(error),
            }
        }
        Err(refusal.unwrap_or_else(|| InputError::new("no counts are left")))
    }

    /// The refusal of a date before the first counts.
    fn nothing_left(&self) -> InputError {
        let start = match &self.timeline {
            Some(timeline) if timeline.source != TimelineSource::Copies => timeline.first(),
            _ => self.calendar.date(0),
        };
        InputError::new(format!(
            "no counts are left: the data start on {start}. Check --as-of and --drop-last"
        ))
    }

    /// Whether series up to the period `last` would be past twice the limits of a file.
    fn is_too_far(&self, last: u32) -> bool {
        let counts = last as usize * self.calendar.cadence.days() * self.nodes.len();
        let furthest = shift(self.calendar.date(0), 2 * limits::DAYS as i64);
        counts > 2 * limits::COUNTS || self.calendar.date(last) > furthest
    }

    /// Every region as it stood when `date` was the last that the file showed.
    pub fn dataset_to(&self, date: NaiveDate) -> Result<Dataset> {
        let Some(moment) = self.moment_ending(date) else {
            return Err(InputError::new("no counts are left"));
        };
        self.dataset_at(moment)
    }

    fn dataset_at(&self, moment: Moment) -> Result<Dataset> {
        let data = self.dataset_in(self.setting(moment))?;
        if self.counts != Counts::Rate {
            return Ok(data);
        }
        // A rate's parents are means, whose weights are known once their parts are built.
        let mut setting = self.setting(moment);
        setting.residents = self.residents_by_node(&data);
        if setting.residents.iter().all(Option::is_none) {
            return Ok(data);
        }
        self.dataset_in(setting)
    }

    /// The residents of each node: those that it has in `data`, or else those of all its parts.
    fn residents_by_node(&self, data: &Dataset) -> Vec<Option<f64>> {
        let mut residents = vec![None; self.nodes.len()];
        for region in &data.regions {
            residents[region.node] = region.series().and_then(Series::residents);
        }
        for node in (0..self.nodes.len()).rev() {
            if residents[node].is_none() && !self.nodes[node].children.is_empty() {
                residents[node] = self.parts_of(node).map(|part| residents[part]).sum();
            }
        }
        residents
    }

    fn dataset_in(&self, setting: DatasetBuilder) -> Result<Dataset> {
        let cadence = self.calendar.cadence;
        let roots = self.roots.par_iter();
        let built: Vec<_> = roots
            .map(|root| self.build(*root, &setting, true))
            .collect::<Result<_>>()?;
        let regions: Vec<Region> = built.into_iter().flat_map(|root| root.regions).collect();
        check_any_series(&regions)?;
        let mut notes = self.notes.clone();
        if setting.rules.gaps != self.stated_gaps {
            notes.info("The file lists only the days with cases, so the others had none (--gaps).");
        }
        if self.drop_last > 0 {
            let dropped = counted(self.dropped_periods() as usize, cadence.noun());
            notes.info(format!("Set aside the last {dropped} (--drop-last)."));
        }
        setting.delays.tell(cadence, &mut notes);
        let is_of_rate = self.counts == Counts::Rate;
        let has_total = self.has_total && regions[0].node == 0;
        if is_of_rate && self.has_total && !has_total {
            notes.info("There is no total of the regions. With --residents, it is their mean.");
        }
        repair_notes::tell(&regions, cadence, &mut notes);
        let span = (
            self.calendar.date(0),
            self.calendar.date(setting.rules.last),
        );
        let mut data = Dataset {
            disease: self.disease.clone(),
            regions,
            span,
            cadence,
            has_total,
            delays: setting.delays,
            notes,
        };
        data.settle_residents(&self.residents);
        Ok(data)
    }

    /// The one region called `name` alone, as it stood when `date` was the last that the file
    /// showed.
    pub fn region_on(&self, name: &str, date: NaiveDate) -> Option<Dataset> {
        let node = self.nodes.iter().position(|node| node.name == name)?;
        let moment = self.moment_ending(date)?;
        if self.counts == Counts::Rate && self.nodes[node].own.is_none() {
            let mut data = self.dataset_at(moment).ok()?;
            data.regions.retain(|region| region.node == node);
            data.regions.first_mut()?.depth = 0;
            return Some(data);
        }
        let setting = self.setting(moment);
        let built = self.build(node, &setting, false).ok()?;
        Some(Dataset {
            disease: self.disease.clone(),
            regions: vec![self.finish(node, built.counts, &setting)?],
            span: (self.calendar.date(0), self.calendar.date(moment.last)),
            cadence: self.calendar.cadence,
            has_total: false,
            delays: setting.delays,
            notes: Notes::default(),
        })
    }
}

/// Fails, with the first region's cause, unless one of `regions` has a series.
fn check_any_series(regions: &[Region]) -> Result<()> {
    if regions.iter().any(|region| region.series.is_ok()) {
        return Ok(());
    }
    let cause = regions
        .first()
        .and_then(|region| region.series.as_ref().err());
    let cause = cause.map_or("no counts are left", String::as_str);
    let message = format!("{cause}. Check --counts, --as-of and --drop-last");
    Err(InputError::new(message))
}
