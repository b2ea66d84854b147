//! The people of a line list, joined to their infectors and then kept without their ids.

use super::attributes::{Age, CaseOutcome, Milestone, Sex};
use super::roles::{is_id, is_of_infector, may_identify};
use crate::input::cells::words::{is_missing, mentions};
use crate::input::columns::{Column, ColumnHeader, Columns};
use crate::input::table::{TableOptions, parse_table};
use crate::input::{InputError, Notes, Result, source};
use crate::stats::random::stable_hash;
use crate::text::quoted;
use chrono::NaiveDate;
use foldhash::HashMap;
use std::path::Path;

/// Who infected a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Infector {
    /// The file names nobody.
    #[default]
    Unnamed,
    /// The person at this position.
    Person(u32),
    /// An id that no case has, or that several have.
    UnknownId,
    RepeatedId,
    Several,
    /// The person themselves.
    Own,
    /// Someone who names this person in turn.
    Mutual,
}

/// One row of a line list.
#[derive(Debug, Clone, Copy, Default)]
pub struct Person {
    /// The position of their region among those that the file names.
    pub region: u32,
    /// How many cases the row stands for.
    pub cases: f32,
    /// The day on which the epidemic curve has them.
    pub date: Option<NaiveDate>,
    /// The day from which the file has them.
    pub known: NaiveDate,
    pub(super) milestones: [Option<NaiveDate>; Milestone::ALL.len()],
    pub outcome: CaseOutcome,
    pub age: Option<Age>,
    pub sex: Option<Sex>,
    pub infector: Infector,
}

impl Person {
    /// The date of `milestone`, if the file has it.
    pub fn on(&self, milestone: Milestone) -> Option<NaiveDate> {
        self.milestones[milestone as usize]
    }

    /// How many of its cases died.
    pub fn deaths(&self) -> f64 {
        match self.outcome {
            CaseOutcome::Died(deaths) => deaths.into(),
            CaseOutcome::Unknown | CaseOutcome::Alive => 0.0,
        }
    }
}

/// The people of a line list.
#[derive(Debug, Default)]
pub struct LineList {
    pub persons: Vec<Person>,
    /// What their dates on the epidemic curve are, unless those are whole weeks.
    pub dated_by: Option<Milestone>,
    /// The last day on which the file could have recorded anything.
    pub last_day: NaiveDate,
    /// Whether it tells of anyone's outcome; of anyone's age or sex; of the date of anyone's exposure.
    pub has_outcomes: bool,
    pub has_traits: bool,
    pub has_exposures: bool,
    /// Whether it names infectors, and the links to infectees who are not in it.
    pub has_links: bool,
    pub stray_links: usize,
    /// How its links were joined.
    pub link_notes: Notes,
}

impl LineList {
    /// The people whom it had by `today`.
    pub fn known_by(&self, today: NaiveDate) -> impl Iterator<Item = &Person> {
        self.persons
            .iter()
            .filter(move |person| person.known <= today)
    }
}

/// What may stand between the ids of several infectors.
const SEPARATORS: [char; 6] = [',', ';', '|', '/', '&', ' '];
/// Header words for the two ends of a link.
const SOURCE: &str = "from";
const TARGET: &str = "target infectee* to contact child secondary";

/// An id, without what its spellings differ in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id(u64);

impl Id {
    pub fn parse(cell: &str) -> Option<Self> {
        let cell = cell.trim();
        // A column of numbers with blanks is often saved with decimals.
        let plain = cell.strip_suffix(".0").unwrap_or(cell).to_lowercase();
        (!is_missing(cell)).then(|| Self(stable_hash(&plain)))
    }
}

/// A column that may hold the people's ids, with the position of the one who has each; `None` where several do.
pub struct IdColumn<'a> {
    heading: &'a ColumnHeader,
    owners: HashMap<Id, Option<u32>>,
}

impl<'a> IdColumn<'a> {
    pub fn new(heading: &'a ColumnHeader) -> Self {
        Self {
            heading,
            owners: HashMap::default(),
        }
    }

    /// Notes that the person at `position` has this `cell`.
    pub fn add(&mut self, cell: &str, position: u32) {
        if let Some(id) = Id::parse(cell) {
            self.owners
                .entry(id)
                .and_modify(|owner| *owner = None)
                .or_insert(Some(position));
        }
    }

    /// Whom `cell` names.
    fn find(&self, cell: &str) -> Infector {
        let Some(id) = Id::parse(cell) else {
            return Infector::Unnamed;
        };
        let is_known = |part: &str| Id::parse(part).is_some_and(|id| self.owners.contains_key(&id));
        match self.owners.get(&id) {
            Some(Some(position)) => Infector::Person(*position),
            Some(None) => Infector::RepeatedId,
            None if cell.split(SEPARATORS).any(is_known) => Infector::Several,
            None => Infector::UnknownId,
        }
    }

    /// How many of `cells` name one person.
    fn matches<'c>(&self, cells: impl Iterator<Item = &'c str>) -> usize {
        cells
            .filter(|cell| matches!(self.find(cell), Infector::Person(_)))
            .count()
    }
}

/// A column that may name infectors, with its filled cells and the position of the person of each.
pub struct InfectorColumn<'a> {
    pub heading: &'a ColumnHeader,
    pub cells: Vec<(u32, Box<str>)>,
}

/// Joining infectors to ids, in the line list itself or through a table of links.
impl LineList {
    /// Joins those of the `infectors` and `ids` that match best. Columns that never match are no
    /// links, unless the user has `named` them.
    pub(super) fn join(&mut self, ids: &[IdColumn], infectors: &[InfectorColumn], named: bool) {
        let pairings = ids
            .iter()
            .flat_map(|ids| infectors.iter().map(move |column| (ids, column)));
        let matches = |(ids, column): &(&IdColumn, &InfectorColumn)| {
            ids.matches(column.cells.iter().map(|(_, cell)| &**cell))
        };
        let Some((ids, column)) = pairings
            .rev()
            .max_by_key(matches)
            .filter(|best| named || matches(best) > 0)
        else {
            return;
        };
        for (infectee, cell) in &column.cells {
            self.link(*infectee, ids.find(cell));
        }
        let [infectors, ids] = [column.heading, ids.heading].map(|column| quoted(&column.name));
        self.finish_links(format!("Infectors from {infectors}, joined to {ids}."));
    }

    /// The same through the table of links at `path`, whose column of `infectors` may be named.
    pub(super) fn join_table(
        &mut self,
        ids: &[IdColumn],
        path: &Path,
        infectors: Option<&str>,
    ) -> Result<()> {
        let bytes = source::read(path)?;
        let table = parse_table(&bytes, &TableOptions::default())?;
        let columns = Columns::new(&table);
        let mut rows = table.rows()?;
        if let Some(deleted) = columns.iter().find(|column| column.says_only("deleted")) {
            rows.retain(|row| !mentions(row.cell(deleted.index), "true yes 1"));
        }
        let is_source = |column: &Column| is_of_infector(column) || column.says(SOURCE);
        let sources = match infectors {
            Some(name) => vec![columns.named(name, "--infected-by-col")?],
            None => columns.those(|column| is_source(column) && may_identify(column)),
        };
        let is_target = |column: &Column| {
            let is_free =
                !is_source(column) && sources.iter().all(|source| source.index != column.index);
            is_free && (column.says(TARGET) && may_identify(column) || is_id(column))
        };
        let mut targets = columns.those(is_target);
        // The links' own numbers may match the people's by chance.
        if targets.iter().any(|column| column.says(TARGET)) {
            targets.retain(|column| column.says(TARGET));
        }
        if sources.is_empty() || targets.is_empty() {
            let cause = "it is not clear which columns hold the two ends of each link";
            return Err(columns.refuse(cause, "Call them source and target"));
        }
        let matches = |ids: &IdColumn, column: &Column| {
            ids.matches(rows.iter().map(|row| row.cell(column.index)))
        };
        let ends = |ids| {
            let best = |among: &[&'_ Column]| {
                among
                    .iter()
                    .map(|column| (matches(ids, column), column.heading.clone()))
                    .max_by_key(|(count, _)| *count)
            };
            let ((infectors, source), (infectees, target)) = best(&sources).zip(best(&targets))?;
            Some((infectors.min(infectees), ids, source, target))
        };
        let Some((1.., ids, source, target)) =
            ids.iter().filter_map(ends).max_by_key(|(count, ..)| *count)
        else {
            return Err(InputError::new(
                "no link joins two ids of the line list. Check --id-col",
            ));
        };
        for row in &rows {
            match ids.find(row.cell(target.index)) {
                Infector::Person(infectee) => self.link(infectee, ids.find(row.cell(source.index))),
                _ => self.stray_links += 1,
            }
        }
        let [source, target, ids] =
            [&source, &target, ids.heading].map(|column| quoted(&column.name));
        self.finish_links(format!("Links from {source} to {target}, joined to {ids}."));
        Ok(())
    }

    /// Adds that `infector` is said to have infected the person at `infectee`.
    fn link(&mut self, infectee: u32, infector: Infector) {
        let known = &mut self.persons[infectee as usize].infector;
        *known = match (*known, infector) {
            (known, Infector::Unnamed) => known,
            (Infector::Unnamed, Infector::Person(other)) if other == infectee => Infector::Own,
            (Infector::Unnamed, infector) => infector,
            (known, infector) if known == infector => known,
            _ => Infector::Several,
        };
    }

    /// Sets aside those who name each other, and notes `how` the links were joined.
    fn finish_links(&mut self, how: String) {
        for position in 0..self.persons.len() {
            if let Infector::Person(other) = self.persons[position].infector
                && self.persons[other as usize].infector == Infector::Person(position as u32)
            {
                self.persons[position].infector = Infector::Mutual;
                self.persons[other as usize].infector = Infector::Mutual;
            }
        }
        self.has_links = true;
        self.link_notes.info(how);
    }
}
