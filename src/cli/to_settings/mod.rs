//! Flags into validated settings, one group at a time.

mod cases;
mod outlook;
mod serial;
mod surveys;

use super::messages::usage;
use super::syntax::{AlertFlags, DashboardArgs, FormatFlags, InputArgs, OutbreakFlags};
use crate::analysis::settings::{AlertRules, MapSettings, OutbreakSettings, Settings};
use crate::input::table::TableOptions;
use anyhow::Result;

impl From<FormatFlags> for TableOptions {
    fn from(flags: FormatFlags) -> Self {
        Self {
            sheet: flags.sheet,
            header_row: flags.header_row.map(|row| row as usize),
            encoding: flags.encoding,
            date_order: flags.date_order,
            decimal: flags.decimal,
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

impl From<OutbreakFlags> for OutbreakSettings {
    fn from(flags: OutbreakFlags) -> Self {
        let mut events = flags.event;
        events.sort();
        events.dedup();
        Self {
            infection_delay: flags.infection_delay,
            death_delay: flags.death_delay,
            events,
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
    /// Takes all that the dashboard and the report need.
    pub(in crate::cli) fn set_everything(&mut self, all: DashboardArgs) -> Result<()> {
        self.set_outlook(all.simulation, all.scenarios)?;
        self.what_if.projection = all.projection.into();
        let format = sheet(all.households_sheet);
        self.set_households(all.households, format, all.household_flags);
        self.set_input(all.input)?;
        self.set_capacity(all.capacity);
        self.map = MapSettings {
            boundaries: all.map.boundaries,
            aliases: all.map.alias,
        };
        self.cases.columns.reads_outbreak = true;
        Ok(())
    }

    /// Takes the case file, the pairs and the serial interval.
    pub(in crate::cli) fn set_input(&mut self, input: InputArgs) -> Result<()> {
        let Some(path) = input.cases else {
            return Err(usage(
                "give a case file, as in `rtwatch cases.csv`. `rtwatch demo` needs none, and \
                 `rtwatch --help` lists the commands",
            ));
        };
        self.set_cases(path, input.format_flags.into(), input.case_flags)?;
        self.set_late(input.late)?;
        self.set_pairs(input.pairs, sheet(input.pairs_sheet), input.pair_flags);
        self.set_persons(input.persons);
        self.outbreak = input.outbreak.into();
        self.set_serial(input.serial)
    }
}
