//! The `report` command.

use super::session::{Session, tell_notes};
use crate::analysis::detail::Detail;
use crate::analysis::inputs::Households;
use crate::analysis::settings::Settings;
use crate::analysis::situation::Situation;
use crate::cli::args;
use crate::cli::messages::{print, tell};
use crate::input::source::{describe, is_stdin};
use crate::output::report;
use anyhow::Result;
use std::sync::Arc;

pub fn report(args: args::Report, mut settings: Settings) -> Result<()> {
    settings.set_everything(args.everything)?;
    let session = Session::load(settings)?;
    session.interval();
    let Session {
        settings,
        snapshot,
        pairs,
        chosen,
    } = session;
    let households = settings
        .households
        .load(&settings, Households::parse)?
        .inspect(|read| tell_notes(&read.notes));
    settings
        .capacity
        .resolve(&snapshot.cases.data, settings.region.as_deref())
        .1
        .iter()
        .for_each(|complaint| tell("warning", complaint));
    let detail = Detail::of(
        &snapshot,
        chosen.unwrap_or(0),
        &settings.what_if,
        &settings,
        None,
    );
    let page = report::render(
        &Situation::gather(Arc::new(detail), pairs, households.map(Arc::new), &settings),
        &settings,
    );
    if is_stdin(&args.output) {
        return print(page.as_bytes());
    }
    report::save(&page, &args.output, settings.inputs())?;
    tell(
        "note",
        &format!("Report written to {}.", describe(&args.output)),
    );
    Ok(())
}
