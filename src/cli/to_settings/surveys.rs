//! The settings of the traced pairs, of a line list's people, and of the household survey.

use crate::analysis::settings::{InputFile, Settings};
use crate::cli::syntax::{HouseholdFlags, PairFlags, PersonFlags};
use crate::input::households::HouseholdColumns;
use crate::input::line_list::PersonColumns;
use crate::input::pairs::PairColumns;
use crate::input::table::TableOptions;
use std::path::PathBuf;

impl Settings {
    pub(in crate::cli) fn set_pairs(
        &mut self,
        path: Option<PathBuf>,
        format: TableOptions,
        flags: PairFlags,
    ) {
        self.pairs = InputFile {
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
        self.serial.censoring = flags.censoring;
        self.serial.uncertain = flags.si_uncertainty;
    }

    pub(in crate::cli) fn set_persons(&mut self, flags: PersonFlags) {
        self.other_inputs.extend(flags.links.clone());
        self.cases.columns.persons = PersonColumns {
            id: flags.id_col,
            infected_by: flags.infected_by_col,
            links: flags.links,
            exposure: flags.exposure_col,
            onset: flags.onset_col,
            admission: flags.admission_col,
            deaths: flags.deaths_col,
            age: flags.age_col,
            sex: flags.sex_col,
        };
    }

    pub(in crate::cli) fn set_households(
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
        self.households = InputFile {
            path,
            format,
            columns,
        };
        self.population = flags.population;
    }
}
