//! The `unusual` command.

use super::loaded::{LoadedDisease, LoadedFiles};
use super::printing::{PrintedRegion, Printer, print_diseases};
use crate::analysis::settings::Settings;
use crate::cli::messages::tell;
use crate::cli::syntax;
use crate::model::aberration::{BaselineBasis, Excess};
use crate::model::series::shift;
use crate::output::printout;
use crate::text::of_disease;
use anyhow::Result;
use foldhash::HashMap;
use rayon::prelude::*;

/// The weeks of each region that can be judged, by its position.
type Judged = HashMap<usize, Excess>;

pub fn unusual(args: syntax::UnusualArgs, settings: Settings) -> Result<()> {
    let files = LoadedFiles::open(args.plain.input, settings)?;
    print_diseases(
        &files,
        args.plain.printing.format,
        printout::UNUSUAL,
        |loaded, printer| print_weeks(loaded, printer, args.weeks_back.into()),
    )
}

fn print_weeks(loaded: &LoadedDisease, printer: &mut Printer, weeks: usize) -> Result<()> {
    let (first, last) = loaded.snapshot.cases.data.span;
    let weeks = weeks.min((last - first).num_days() as usize / 7 + 1);
    let by_week: Vec<Judged> = (0..weeks).map(|back| judge(loaded, back)).collect();
    let mut all = by_week.iter().flat_map(HashMap::values);
    if all.any(|excess| excess.basis == BaselineBasis::RecentWeeks) {
        let note = "With under two years of counts, a week is set against recent weeks, and not against \
             its season (see the flag column).";
        tell("note", &of_disease(loaded.disease(), note));
    }
    printer.regions(loaded, |out, subject| {
        let PrintedRegion {
            position,
            region,
            series,
        } = subject;
        for (back, judged) in by_week.iter().enumerate().rev() {
            let date = shift(last, -7 * back as i64);
            let excess = judged.get(&position).copied();
            printout::unusual(out, region, date, series.week_ending(date), excess);
        }
        Ok(())
    })
}

/// How the regions to print stood in the week so many weeks `back`.
fn judge(loaded: &LoadedDisease, back: usize) -> Judged {
    let baselines = loaded.snapshot.hierarchy().baselines().earlier(back);
    let excess = |&(position, _): &(usize, _)| {
        let own = loaded.snapshot.fits.get(position).ok()?;
        Some((position, baselines.excess(own)?))
    };
    loaded.regions().par_iter().filter_map(excess).collect()
}
