//! The commands about an outbreak's people and measures: `fatality`, `affected` and `events`.

use super::loaded::{LoadedDisease, LoadedFiles};
use super::printing::{Printer, print_diseases};
use crate::analysis::outbreak::{Deaths, Demographics};
use crate::analysis::settings::Settings;
use crate::cli::messages::{tell, usage};
use crate::cli::{syntax, to_settings};
use crate::model::forecasting::Scenario;
use crate::model::forecasting::forecast::can_forecast;
use crate::output::{printout, words};
use crate::text::of_disease;
use anyhow::{Context, Result};

/// The deaths of `loaded`, once the user has been told their delay.
fn deaths<'a>(loaded: &'a LoadedDisease) -> Option<Deaths<'a>> {
    let deaths = Deaths::find(&loaded.snapshot.cases, loaded.settings)?;
    tell("note", &of_disease(loaded.disease(), &deaths.sentence()));
    Some(deaths)
}

pub fn fatality(args: syntax::FatalityArgs, mut settings: Settings) -> Result<()> {
    to_settings::set_size(
        &mut settings,
        args.simulation.days.max(7),
        args.simulation.sims,
    )?;
    let files = LoadedFiles::open_outbreak(args.plain.input, settings)?;
    let columns = if args.ahead {
        printout::DEATHS_AHEAD
    } else {
        printout::FATALITY
    };
    print_diseases(
        &files,
        args.plain.printing.format,
        columns,
        |loaded, printer| {
            let deaths = deaths(loaded).context("no column of deaths or outcomes was found beside counts of cases. Give --deaths-col")?;
            if args.ahead {
                print_deaths_ahead(loaded, printer, &deaths)
            } else {
                print_ratios(loaded, printer, &deaths, args.by_day)
            }
        },
    )
}

const NO_DEATHS: &str = "the deaths of it or of one of its parts are blank";

fn print_ratios(
    loaded: &LoadedDisease,
    printer: &mut Printer,
    deaths: &Deaths,
    by_day: bool,
) -> Result<()> {
    printer.regions(loaded, |out, subject| {
        let fatality = deaths.of_region(subject.region).ok_or(NO_DEATHS)?;
        let period = subject.series.cadence().days();
        let earlier = fatality.by_day.iter().rev().step_by(period).skip(1).rev();
        for ratio in earlier.filter(|_| by_day).chain([&fatality.today]) {
            printout::fatality(out, &subject.region.name, ratio);
        }
        Ok(())
    })
}

fn print_deaths_ahead(
    loaded: &LoadedDisease,
    printer: &mut Printer,
    deaths: &Deaths,
) -> Result<()> {
    let hierarchy = loaded.hierarchy();
    let size = loaded.settings.simulation;
    printer.regions(loaded, |out, subject| {
        can_forecast(subject.series)?;
        let own = hierarchy.fits.get(subject.position)?;
        let mut fatality = deaths.of_region(subject.region).ok_or(NO_DEATHS)?;
        fatality.look_ahead(
            own,
            &hierarchy.forecast(own, size).run(Scenario::AS_NOW).paths,
            size.seed,
        );
        if fatality.ahead.is_empty() {
            return Err(fatality
                .today
                .flags
                .reason()
                .unwrap_or("its deaths end on another day than its cases")
                .into());
        }
        printout::deaths_ahead(out, &subject.region.name, &fatality);
        Ok(())
    })
}

pub fn affected(args: syntax::PlainArgs, settings: Settings) -> Result<()> {
    let files = LoadedFiles::open_outbreak(args.input, settings)?;
    print_diseases(
        &files,
        args.printing.format,
        printout::AFFECTED,
        |loaded, printer| {
            let deaths = deaths(loaded);
            printer.regions(loaded, |out, subject| {
                let demographics =
                    Demographics::new(&loaded.snapshot.cases, subject.region, deaths.as_ref());
                let demographics = demographics.ok_or(
                    "no case has an age or a sex. Give --line-list, with --age-col or --sex-col",
                )?;
                printout::affected(out, &subject.region.name, &demographics);
                Ok(())
            })
        },
    )
}

pub fn events(args: syntax::PlainArgs, settings: Settings) -> Result<()> {
    if args.input.outbreak.event.is_empty() {
        return Err(usage(
            "give an --event, such as --event '2024-03-17=Schools closed'",
        ));
    }
    let files = LoadedFiles::open_outbreak(args.input, settings)?;
    print_diseases(
        &files,
        args.printing.format,
        printout::EVENTS,
        |loaded, printer| {
            let interval = loaded.interval_for_r()?;
            let delay = loaded.infection_delay()?;
            tell("note", words::NO_CAUSE);
            printer.regions(loaded, |out, subject| {
                let own = loaded.snapshot.fits.get(subject.position)?;
                for (event, found) in delay.compare(own, interval, &loaded.settings.outbreak.events)
                {
                    printout::event(out, &subject.region.name, &event, &found);
                }
                Ok(())
            })
        },
    )
}
