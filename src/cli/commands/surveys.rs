//! The commands about the two studies' own data: `fit` and `households`.

use super::printing::print_rows;
use crate::analysis::delays::{Cohort, FittedDelays};
use crate::analysis::pairs::{self, Pairs};
use crate::analysis::settings::Settings;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::cli::messages::{print, tell, tell_notes, usage};
use crate::cli::{syntax, to_settings};
use crate::input::InputError;
use crate::input::pairs::PairContents;
use crate::model::household::{HouseholdGroup, Survey};
use crate::output::printout::writer::Format;
use crate::output::{printout, words};
use anyhow::{Result, bail};
use std::sync::Arc;

pub fn fit(args: syntax::FitArgs, mut settings: Settings) -> Result<()> {
    to_settings::set_pairs(
        &mut settings,
        args.pairs,
        args.format_flags.into(),
        args.pair_flags,
    );
    to_settings::set_persons(&mut settings, args.persons);
    let (pairs, others) = match settings.pairs.load(&settings, read_and_fit)? {
        Some(FittedDelays {
            pairs,
            complaint,
            others,
        }) => {
            if let Some(complaint) = complaint {
                tell(
                    "warning",
                    &format!("There is no serial interval: {complaint}."),
                );
            }
            (pairs, others)
        }
        None => {
            return Err(usage(
                "give a file of pairs or a line list, as in `rtwatch fit pairs.csv`",
            ));
        }
    };
    let serial = pairs
        .iter()
        .map(|pairs| ("serial interval".to_owned(), &pairs.fits, &pairs.notes));
    let others = others
        .iter()
        .map(|other| (other.delay.label(), &other.fits, &other.notes));
    let tables: Vec<_> = serial.chain(others).collect();
    for (.., notes) in &tables {
        tell_notes(notes);
    }
    let format = args.printing.format;
    print_rows(
        format,
        format.with_group(printout::FIT, "delay").leak(),
        |out| {
            for (name, fits, _) in &tables {
                out.set_group(name);
                printout::fit(out, fits);
            }
        },
    )
}

/// All that a file of pairs or a line list has to fit, which is something.
fn read_and_fit(bytes: &[u8], settings: &Settings) -> Result<FittedDelays, InputError> {
    let list = match pairs::read(bytes, settings)? {
        PairContents::Pairs(traced) => {
            let pairs = Some(Arc::new(Pairs::fit(traced, settings)?));
            return Ok(FittedDelays {
                pairs,
                ..FittedDelays::default()
            });
        }
        PairContents::LineList(list, notes) => {
            tell_notes(&notes);
            list
        }
    };
    let delays = FittedDelays::fit(
        &Cohort::all(&list, pairs::last_traced(&list, settings)),
        settings,
    );
    if delays.pairs.is_none() && delays.others.is_empty() {
        let too_few =
            "too few cases have an infector, or two dates. Check --infected-by-col and --onset-col";
        return Err(InputError::new(
            delays.complaint.as_deref().unwrap_or(too_few),
        ));
    }
    Ok(delays)
}

pub fn households(args: syntax::HouseholdsArgs, mut settings: Settings) -> Result<()> {
    let file_format = args.format_flags.into();
    to_settings::set_households(
        &mut settings,
        args.households,
        file_format,
        args.household_flags,
    );
    let read = settings
        .households
        .load(&settings, HouseholdSurvey::parse)?;
    let survey = match (read, args.totals) {
        (Some(read), _) => {
            tell_notes(&read.notes);
            read.survey
        }
        (None, Some(totals)) => Survey::from_totals(totals),
        (None, None) => return Err(usage("give a survey file, or --totals PC,TF,SC")),
    };
    let format = args.printing.format;
    if args.ages {
        return print_ages(&survey, format);
    }
    if args.sweep {
        return print_sweep(&survey.whole, format);
    }
    tell(
        "note",
        "E is the household secondary attack rate. H is a published rule of thumb, not a forecast.",
    );
    for remark in words::household_remarks(&survey.whole, settings.population) {
        tell("note", &remark);
    }
    match format {
        Format::Table => print_briefly(&survey),
        _ => print_in_full(&survey, settings.population, format),
    }
}

fn print_ages(survey: &Survey, format: Format) -> Result<()> {
    if survey.ages.is_empty() {
        bail!(
            "the survey has no secondary cases by age. Give --secondary-col once for each age band"
        );
    }
    print_rows(format, printout::AGES, |out| {
        printout::ages(out, &survey.ages)
    })
}

fn print_sweep(whole: &HouseholdGroup, format: Format) -> Result<()> {
    print_rows(format, printout::HOUSEHOLDS_BRIEF, |out| {
        for (percent, totals) in whole.totals.sweep() {
            printout::households_brief(out, &format!("{percent}%"), whole.households, totals);
        }
    })
}

fn print_in_full(survey: &Survey, population: Option<f64>, format: Format) -> Result<()> {
    print_rows(format, printout::HOUSEHOLDS, |out| {
        printout::households(out, &survey.whole, population);
        // The population is that of the whole survey, not of each group.
        for group in &survey.groups {
            printout::households(out, group, None);
        }
    })
}

/// A table of the indices, with the uncertainty of the whole survey's below it.
fn print_briefly(survey: &Survey) -> Result<()> {
    let whole = &survey.whole;
    print_rows(Format::Table, printout::HOUSEHOLDS_BRIEF, |out| {
        for group in std::iter::once(whole).chain(&survey.groups) {
            printout::households_brief(out, &group.name, group.households, group.totals);
        }
    })?;
    let Some(chances) = words::class_chances(whole) else {
        return Ok(());
    };
    let mut intervals = Vec::new();
    for (index, (_, range)) in words::INDICES.iter().zip(words::indices(whole)) {
        intervals.push(format!("{} {range}", index.letter));
    }
    let intervals = intervals.join(", ");
    let text = format!("\n95% intervals: {intervals}\nChance of each class: {chances}\n");
    print(text.as_bytes())
}
