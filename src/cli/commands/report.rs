//! The `report` command.

use super::loaded::LoadedFiles;
use crate::analysis::atlas::Atlas;
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::settings::Settings;
use crate::analysis::situation_report::SituationReport;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::analysis::track_record::TrackRecord;
use crate::cli::messages::{print, tell, tell_notes};
use crate::cli::progress::ProgressStage;
use crate::cli::{syntax, to_settings};
use crate::input::boundaries::Boundaries;
use crate::input::source::{describe, is_stdin};
use crate::output::{choropleth, report};
use crate::text::listed;
use anyhow::Result;
use std::sync::Arc;

pub fn report(args: syntax::ReportArgs, mut settings: Settings) -> Result<()> {
    to_settings::set_dashboard(&mut settings, args.everything)?;
    let files = LoadedFiles::read(settings)?;
    let settings = &files.settings;
    let page = report::render(&gather(&files)?, settings);
    if is_stdin(&args.output) {
        return print(page.as_bytes());
    }
    report::save(&page, &args.output, settings.inputs())?;
    let path = describe(&args.output);
    tell("note", &format!("Report written to {path}."));
    Ok(())
}

/// Reads the survey, and works out all that the report tells.
fn gather(files: &LoadedFiles) -> Result<SituationReport> {
    let bulletin = &files.bulletin;
    let map = &files.settings.map;
    let boundaries = map
        .boundaries
        .as_deref()
        .map(Boundaries::load)
        .transpose()?;
    let mut lines = Vec::new();
    if bulletin.has_several() {
        let _progress = ProgressStage::start("Ranking the diseases", None);
        lines = DiseaseLine::all(bulletin, &files.serial, &files.settings);
    }
    let worst = lines.first().and_then(|line| bulletin.file_of(&line.name));
    let loaded = files.load(files.snapshot(worst.unwrap_or(&bulletin.first.file))?)?;
    loaded.interval();
    let settings = loaded.settings;
    let snapshot = &loaded.snapshot;
    let households = settings.households.load(settings, HouseholdSurvey::parse)?;
    if let Some(households) = &households {
        tell_notes(&households.notes);
    }
    let data = &snapshot.cases.data;
    let (_, complaints) = settings.capacity.resolve(data, settings.region.as_deref());
    for complaint in &complaints {
        tell("warning", complaint);
    }
    let atlas = boundaries.map(|found| Arc::new(Atlas::new(found.into(), data, &map.aliases)));
    for (kind, names) in atlas.iter().flat_map(|atlas| choropleth::unmatched(atlas)) {
        tell(
            "warning",
            &format!("The map has {kind}: {}.", listed(names, 4)),
        );
    }
    loaded.fit_all();
    let position = loaded.chosen.unwrap_or(0);
    let detail = RegionDetail::new(snapshot, position, &settings.what_if, settings, None);
    let detail = Arc::new(detail);
    let pairs = files.pairs.clone();
    let households = households.map(Arc::new);
    let progress = ProgressStage::start(
        "Testing the forecast on past weeks",
        Some(TrackRecord::origins(&detail).len()),
    );
    let mut situation =
        SituationReport::gather(detail, pairs, households, settings, || progress.advance(1));
    situation.atlas = atlas;
    situation.add_diseases(lines, bulletin, settings);
    Ok(situation)
}
