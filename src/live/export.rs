//! Writing the report of what is shown, on a thread of its own, since a disk can hang.

use super::board::Board;
use super::request::Request;
use crate::analysis::event_log::LogKind;
use crate::analysis::panics::catch_panic;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::situation_report::SituationReport;
use crate::input::source::describe;
use crate::output::report;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread::JoinHandle;

/// Starts on the report of `board`, and tells the `engine` how it went.
pub fn spawn(board: Board, engine: Sender<Request>) -> JoinHandle<()> {
    std::thread::spawn(move || {
        let (kind, text) = export(&board);
        let _ = engine.send(Request::Log(kind, text));
    })
}

/// Writes the report, and gives the log's entry about it.
fn export(board: &Board) -> (LogKind, String) {
    let Some(detail) = board.detail.clone() else {
        return (LogKind::Warning, "There is nothing to export yet".into());
    };
    match write(detail, board) {
        Ok(path) => (
            LogKind::Info,
            format!("Report written to {}", describe(&path)),
        ),
        Err(cause) => (LogKind::Error, format!("Export failed: {cause}")),
    }
}

fn render(detail: Arc<RegionDetail>, board: &Board) -> String {
    let pairs = board.pairs.clone();
    let households = board.households.clone();
    let mut situation = SituationReport::gather(detail, pairs, households, &board.settings, || ());
    situation.atlas = board.atlas.clone().and_then(Result::ok);
    if let Some(bulletin) = &board.bulletin {
        situation.add_diseases(board.diseases.to_vec(), bulletin, &board.settings);
    }
    report::render(&situation, &board.settings)
}

fn write(detail: Arc<RegionDetail>, board: &Board) -> Result<PathBuf, String> {
    let settings = &board.settings;
    let name = report::file_name(&detail, settings);
    let path = settings.report_folder.join(name);
    let page = catch_panic(|| render(detail, board))?;
    // If the folder cannot be made, saving says so.
    let _ = std::fs::create_dir_all(&settings.report_folder);
    report::save(&page, &path, settings.inputs()).map_err(|error| error.to_string())?;
    Ok(path)
}
