//! Going round a file's diseases in small steps, so that their board fills in as results come.

use crate::analysis::bulletin::Bulletin;
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::event_log::LogKind;
use crate::analysis::ranking::Ranking;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::Settings;
use crate::analysis::snapshot::Snapshot;
use crate::text::{counted, listed, of_disease};
use std::sync::Arc;

/// How many unusual diseases the log names.
const MOST_NAMED: usize = 5;

/// What one step came to.
pub enum RankerStep {
    Working,
    /// One disease is done.
    Ranked(Box<Ranking>),
    /// There is something for the log.
    Told(LogKind, String),
}

/// The round under way, and the lines so far.
#[derive(Default)]
pub struct DiseaseRanker {
    /// The save that is being gone round, and how many of its diseases have been started. It is
    /// finished before a newer one starts, or a busy file's last diseases would never be reached.
    current: Option<(Bulletin, usize)>,
    newer: Option<Bulletin>,
    pending: Option<Ranking>,
    /// The newest line of each disease, most worrying first.
    pub lines: Vec<Arc<DiseaseLine>>,
}

impl DiseaseRanker {
    /// Takes a newly read `bulletin`.
    pub fn offer(&mut self, bulletin: &Bulletin) {
        if bulletin.has_several() {
            self.newer = Some(bulletin.clone());
        } else {
            *self = Self::default();
        }
    }

    /// How many diseases are done and how many there are, while a round is under way.
    pub fn progress(&self) -> Option<(usize, usize)> {
        let (bulletin, started) = self.current.as_ref()?;
        Some((
            started - usize::from(self.pending.is_some()),
            bulletin.files.len(),
        ))
    }

    /// Does a little. `None` if there is nothing to do.
    pub fn advance(
        &mut self,
        serial: &Arc<SerialChoice>,
        settings: &Settings,
    ) -> Option<RankerStep> {
        if let Some(mut ranking) = self.pending.take() {
            ranking.advance_briefly(settings);
            if !ranking.is_complete() {
                self.pending = Some(ranking);
                return Some(RankerStep::Working);
            }
            let name = ranking.snapshot.cases.data.disease.as_deref();
            self.replace(name, DiseaseLine::new(&ranking, settings));
            return Some(RankerStep::Ranked(Box::new(ranking)));
        }
        let (bulletin, started) = match self.current.take() {
            Some(current) => current,
            None => (self.newer.take()?, 0),
        };
        let Some(file) = bulletin.files.get(started).cloned() else {
            let has = |line: &DiseaseLine| {
                bulletin
                    .files
                    .iter()
                    .any(|file| file.disease.as_ref() == Some(&line.name))
            };
            self.lines.retain(|line| has(line));
            return Some(RankerStep::Told(LogKind::Report, self.summary()));
        };
        let (bulletin, _) = self.current.insert((bulletin, started + 1));
        match bulletin.cases(&file) {
            Ok(cases) => {
                let snapshot = Snapshot::new(cases, serial.clone(), settings);
                self.pending = Some(Ranking::start(snapshot, settings));
                Some(RankerStep::Working)
            }
            Err(error) => {
                let name = file.disease.as_deref();
                self.replace(name, None);
                Some(RankerStep::Told(
                    LogKind::Warning,
                    of_disease(name, &error.to_string()),
                ))
            }
        }
    }

    fn replace(&mut self, name: Option<&str>, line: Option<DiseaseLine>) {
        self.lines.retain(|old| Some(&*old.name) != name);
        self.lines.extend(line.map(Arc::new));
        self.lines.sort_by(|a, b| a.by_worry(b));
    }

    fn summary(&self) -> String {
        let all = counted(self.lines.len(), "disease");
        let unusual = self.lines.iter().filter(|line| line.is_unusual());
        match listed(unusual.map(|line| &line.name), MOST_NAMED) {
            names if names.is_empty() => format!("Read {all}; none is unusual"),
            names => format!("Read {all}; unusual: {names}"),
        }
    }
}
