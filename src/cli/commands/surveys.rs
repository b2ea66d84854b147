//! The commands about the two studies' own data: `fit` and `households`.

use super::session::{print_rows, tell_notes};
use crate::analysis::inputs::Households;
use crate::analysis::pairs::Pairs;
use crate::analysis::settings::Settings;
use crate::cli::args;
use crate::cli::messages::{print, tell, usage};
use crate::model::household::Survey;
use crate::output::printout::writer::Format;
use crate::output::{printout, words};
use anyhow::{Result, bail};

pub fn fit(args: args::Fit, mut settings: Settings) -> Result<()> {
    settings.set_pairs(args.pairs, args.format_flags.into(), args.pair_flags);
    let pairs = settings
        .pairs
        .load(&settings, Pairs::parse)?
        .ok_or_else(|| usage("give a file of pairs, as in `rtwatch fit pairs.csv`"))?;
    tell_notes(&pairs.notes);
    print_rows(args.printing.format, printout::FIT, |out| {
        printout::fit(out, &pairs.fits)
    })
}

pub fn households(args: args::Households, mut settings: Settings) -> Result<()> {
    settings.set_households(
        args.households,
        args.format_flags.into(),
        args.household_flags,
    );
    let read = settings
        .households
        .load(&settings, Households::parse)?
        .inspect(|read| tell_notes(&read.notes));
    let survey = read
        .map(|read| read.survey)
        .or(args.totals.map(Survey::from_totals))
        .ok_or_else(|| usage("give a survey file, or --totals PC,TF,SC"))?;
    let (whole, format) = (&survey.whole, args.printing.format);
    if args.ages {
        if survey.ages.is_empty() {
            bail!(
                "the survey has no secondary cases by age. Give --secondary-col once for each age band"
            );
        }
        return print_rows(format, printout::AGES, |out| {
            printout::ages(out, &survey.ages)
        });
    }
    if args.sweep {
        let sweep = whole.totals.sweep();
        return print_rows(format, printout::HOUSEHOLDS_BRIEF, |out| {
            sweep.into_iter().for_each(|(percent, totals)| {
                printout::households_brief(out, &format!("{percent}%"), whole.households, totals)
            })
        });
    }
    tell(
        "note",
        "E is the household secondary attack rate. H is a published rule of thumb, not a forecast.",
    );
    words::household_remarks(whole, settings.population)
        .iter()
        .for_each(|remark| tell("note", remark));
    let groups = || std::iter::once(whole).chain(&survey.groups);
    if format != Format::Table {
        // The population is that of the whole survey, not of each group.
        return print_rows(format, printout::HOUSEHOLDS, |out| {
            groups().enumerate().for_each(|(i, group)| {
                printout::households(out, group, settings.population.filter(|_| i == 0))
            })
        });
    }
    print_rows(format, printout::HOUSEHOLDS_BRIEF, |out| {
        groups().for_each(|group| {
            printout::households_brief(out, &group.name, group.households, group.totals)
        })
    })?;
    let Some(chances) = words::class_chances(whole) else {
        return Ok(());
    };
    let intervals = words::INDICES
        .iter()
        .zip(words::indices(whole))
        .map(|(index, (_, range))| format!("{} {range}", index.letter));
    print(
        format!(
            "\n95% intervals: {}\nChance of each class: {chances}\n",
            intervals.collect::<Vec<_>>().join(", ")
        )
        .as_bytes(),
    )
}
