//! Flags into validated settings, one group at a time.

use super::args::{Everything, Input};
use super::flags::{
    AlertFlags, CapacityFlags, CaseFlags, FormatFlags, HouseholdFlags, LateFlags, PairFlags,
    ProjectionFlags, ScenarioFlags, SerialFlags, SimulationFlags,
};
use super::folders;
use super::messages::{tell, usage};
use super::values::{DatesOrFile, Residents};
use crate::analysis::capacity::CapacityPlan;
use crate::analysis::settings::AlertRules;
use crate::analysis::settings::{Settings, Source};
use crate::input::cases::{CaseOptions, Companion};
use crate::input::history::HistoryOptions;
use crate::input::households::HouseholdColumns;
use crate::input::pairs::PairColumns;
use crate::input::table::TableOptions;
use crate::input::{holidays, residents, source, weights};
use crate::model::outlook::Simulation;
use crate::model::outlook::projection::{Assumptions, RSource};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::DISEASES;
use crate::model::serial::uncertainty::variants_in_ranges;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The most cuts that can be shown side by side.
const MOST_CUTS: usize = 10;

/// The most days that are simulated in all, over every path of every scenario.
const MOST_SIMULATED: usize = 20_000_000;

impl From<FormatFlags> for TableOptions {
    fn from(flags: FormatFlags) -> Self {
        Self {
            sheet: flags.sheet,
            encoding: flags.encoding,
            date_order: flags.date_order,
            decimal: flags.decimal,
        }
    }
}

impl From<CaseFlags> for CaseOptions {
    fn from(flags: CaseFlags) -> Self {
        Self {
            date_column: flags.date_col,
            count_columns: flags.count_col,
            region_columns: flags.region_col,
            imported_column: flags.imported_col,
            filters: flags.r#where,
            counts: flags.counts,
            line_list: flags.line_list,
            duplicates: flags.duplicates,
            gaps: flags.gaps,
            excluded: flags.exclude,
            companions: [
                (Companion::Tests, flags.tests_col),
                (Companion::Residents, flags.residents_col),
            ]
            .into_iter()
            .filter_map(|(kind, column)| Some((kind, column?)))
            .collect(),
            weeks: flags.weeks,
            week_date: flags.week_date,
            day_one: flags.day_one,
            year: flags.year,
            skip_bad_rows: flags.skip_bad_rows,
            keep_far_dates: flags.keep_far_dates,
            as_of: flags.as_of,
            drop_last: flags.drop_last.into(),
            ..Self::default()
        }
    }
}

impl From<AlertFlags> for AlertRules {
    fn from(flags: AlertFlags) -> Self {
        Self {
            weekly_cases: flags.weekly_cases,
            silence: flags.silent_after,
            hook: flags.on_alert.map(|command| (command, flags.hook_timeout)),
        }
    }
}

impl From<ProjectionFlags> for Assumptions {
    fn from(flags: ProjectionFlags) -> Self {
        Self {
            source: flags
                .r
                .map(RSource::Given)
                .or(flags.r_from)
                .unwrap_or(RSource::DEFAULT),
            dispersion: flags.dispersion,
            cap: flags.cap,
        }
    }
}

fn sheet(name: Option<String>) -> TableOptions {
    TableOptions {
        sheet: name,
        ..TableOptions::default()
    }
}

impl Settings {
    /// Takes the case file, the pairs and the serial interval.
    pub(super) fn set_input(&mut self, mut input: Input) -> Result<()> {
        let path = input.cases.ok_or_else(|| {
            usage(
                "give a case file, as in `rtwatch cases.csv`. `rtwatch demo` needs none, and `rtwatch --help` lists \
                 the commands",
            )
        })?;
        self.region = input.case_flags.region.take();
        let holidays = std::mem::take(&mut input.case_flags.holidays);
        let residents = input.case_flags.residents.take();
        self.no_pooling = input.case_flags.no_pooling;
        self.cases = Source {
            path: Some(path),
            format: input.format_flags.into(),
            columns: input.case_flags.into(),
        };
        self.set_holidays(holidays)?;
        self.set_residents(residents)?;
        self.set_late(input.late)?;
        self.set_pairs(input.pairs, sheet(input.pairs_sheet), input.pair_flags);
        self.set_serial(input.serial)
    }

    fn set_holidays(&mut self, given: Vec<DatesOrFile>) -> Result<()> {
        let days = &mut self.cases.columns.holidays;
        for entry in given {
            match entry {
                DatesOrFile::Dates(dates) => {
                    let span = holidays::span(*dates.start(), *dates.end());
                    days.extend(span.map_err(|error| usage(format!("--holidays {error}")))?);
                }
                DatesOrFile::File(path) => {
                    days.extend(
                        holidays::read(&source::read(&path)?)
                            .map_err(|error| error.in_file(&path))?,
                    );
                    self.other_inputs.push(path);
                }
            }
        }
        Ok(())
    }

    fn set_residents(&mut self, given: Option<Residents>) -> Result<()> {
        self.cases.columns.residents = match given {
            None => Vec::new(),
            Some(Residents::Count(people)) => {
                vec![(self.region.clone().unwrap_or_default(), people)]
            }
            Some(Residents::File(path)) => {
                let residents =
                    residents::read(&source::read(&path)?).map_err(|error| error.in_file(&path))?;
                self.other_inputs.push(path);
                residents
            }
        };
        Ok(())
    }

    /// Takes the beds, once the case file is known.
    pub(super) fn set_capacity(&mut self, flags: CapacityFlags) {
        let general = [
            flags.beds,
            flags.icu,
            flags.ventilators,
            flags.isolation,
            flags.tracers,
        ];
        self.capacity = CapacityPlan {
            general: general.map(|count| count.map(f64::from)),
            regional: flags.capacity,
            ..CapacityPlan::default()
        };
        for (resource, usage) in flags.usage {
            self.capacity.usage[resource as usize] = Some(usage);
        }
        for (resource, column) in BTreeMap::from_iter(flags.in_use) {
            self.capacity.counted.push(resource);
            self.cases
                .columns
                .companions
                .push((Companion::InUse(resource), column));
        }
    }

    fn set_late(&mut self, flags: LateFlags) -> Result<()> {
        if let Some(folder) = flags.editions.as_deref().filter(|folder| !folder.is_dir()) {
            let name = source::describe(folder);
            anyhow::bail!(
                "{name} is no folder. Give --editions the folder that holds earlier copies of the case file"
            );
        }
        let columns = &mut self.cases.columns;
        columns.report_column = flags.report_col;
        columns.edition_column = flags.edition_col;
        columns.report_delay = flags.report_delay;
        columns.no_nowcast = flags.no_nowcast;
        self.history = HistoryOptions {
            is_named: flags.history.is_some(),
            store: flags
                .history
                .or_else(folders::state)
                .filter(|_| !flags.no_history),
            copies: flags.editions,
        };
        Ok(())
    }

    pub(super) fn set_pairs(
        &mut self,
        path: Option<PathBuf>,
        format: TableOptions,
        flags: PairFlags,
    ) {
        self.pairs = Source {
            path,
            format,
            columns: PairColumns {
                infector: flags.infector_col,
                infectee: flags.infectee_col,
                infector_end: flags.infector_end_col,
                infectee_end: flags.infectee_end_col,
                traced_until: flags.traced_until,
                interval: flags.interval_col,
            },
        };
        (self.serial.censoring, self.serial.uncertain) = (flags.censoring, flags.si_uncertainty);
    }

    fn set_serial(&mut self, flags: SerialFlags) -> Result<()> {
        let from_moments = |mean, sd, origin: String| {
            SerialInterval::from_mean_sd(mean, sd)
                .map(|interval| Some((interval, origin)))
                .map_err(|error| usage(format!("{error} (--si-mean, --si-sd)")))
        };
        let has_ranges = flags.si_mean_range.is_some() || flags.si_sd_range.is_some();
        let middle = |range: Option<[f64; 2]>, otherwise: f64| {
            range.map_or(otherwise, |[low, high]| (low + high) / 2.0)
        };
        self.serial.stated = match (
            flags.si_mean.zip(flags.si_sd),
            flags.si_weights,
            flags.disease,
        ) {
            (Some((mean, sd)), ..) => from_moments(mean, sd, "given".into())?,
            (_, Some(path), _) => {
                let (interval, notes) =
                    weights::read(&source::read(&path)?, &TableOptions::default())
                        .map_err(|error| error.in_file(&path))?;
                notes.iter().for_each(|note| tell("note", &note.text));
                self.other_inputs.push(path);
                Some((interval, "given weights".into()))
            }
            (_, _, Some(disease)) => from_moments(
                disease.mean,
                disease.sd,
                format!("{}; {}", disease.name, disease.source),
            )?,
            _ if has_ranges => from_moments(
                middle(flags.si_mean_range, DISEASES[0].mean),
                middle(flags.si_sd_range, DISEASES[0].sd),
                "given ranges".into(),
            )?,
            _ => None,
        };
        if flags.si_fit.is_some() && self.pairs.path.is_none() {
            return Err(usage("--si-fit needs --pairs FILE to fit to"));
        }
        self.serial.fit = flags.si_fit.filter(|_| flags.si_mean.is_none());
        match &self.serial.stated {
            Some((interval, _)) if has_ranges => {
                let [means, sds] = [
                    (flags.si_mean_range, interval.mean()),
                    (flags.si_sd_range, interval.sd()),
                ]
                .map(|(range, fixed)| range.unwrap_or([fixed; 2]));
                self.serial.variants = variants_in_ranges(means, sds).map_err(usage)?;
            }
            stated
                if self.serial.uncertain
                    && (self.pairs.path.is_none()
                        || (stated.is_some() && self.serial.fit.is_none())) =>
            {
                return Err(usage(
                    "--si-uncertainty needs the serial interval to come from --pairs, or else --si-mean-range \
                     LOW,HIGH and --si-sd-range LOW,HIGH",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn set_households(
        &mut self,
        path: Option<PathBuf>,
        format: TableOptions,
        flags: HouseholdFlags,
    ) {
        let columns = HouseholdColumns {
            size: flags.size_col,
            primary: flags.primary_col,
            secondary: flags.secondary_col,
            group: flags.group_col,
        };
        (self.households, self.population) = (
            Source {
                path,
                format,
                columns,
            },
            flags.population,
        );
    }

    pub(super) fn set_size(&mut self, days: usize, paths: usize) -> Result<()> {
        self.simulation = Simulation::new(days, paths, self.simulation.seed).map_err(usage)?;
        Ok(())
    }

    /// Takes the size of the simulation, and the scenarios, whose limit depends on it.
    pub(super) fn set_outlook(
        &mut self,
        size: SimulationFlags,
        flags: ScenarioFlags,
    ) -> Result<()> {
        self.set_size(size.days, size.sims)?;
        let what_if = &mut self.what_if;
        if let Some(cuts) = flags.reduce {
            what_if.cuts.clear();
            for cut in cuts {
                if cut > 0.0 && !what_if.cuts.contains(&cut) {
                    what_if.cuts.push(cut);
                }
            }
        }
        what_if.excess_only = flags.reduce_excess;
        what_if.start_day = flags.start_day.into();
        if what_if.start_day > self.simulation.days {
            return Err(usage(format!(
                "--start-day {} is after the last of the {} --days, so the cuts would change nothing. Give an earlier \
                 day, or more days",
                what_if.start_day, self.simulation.days
            )));
        }
        let size = (what_if.cuts.len() + 1) * self.simulation.days * self.simulation.paths;
        if what_if.cuts.len() > MOST_CUTS || size > MOST_SIMULATED {
            return Err(usage(format!(
                "--reduce has too many cuts: the limit is {MOST_CUTS}, and fewer with a large --sims or --days"
            )));
        }
        Ok(())
    }

    /// Takes all that the dashboard and the report need.
    pub(super) fn set_everything(&mut self, all: Everything) -> Result<()> {
        self.set_outlook(all.simulation, all.scenarios)?;
        self.what_if.projection = all.projection.into();
        self.set_households(
            all.households,
            sheet(all.households_sheet),
            all.household_flags,
        );
        self.set_input(all.input)?;
        self.set_capacity(all.capacity);
        Ok(())
    }
}
