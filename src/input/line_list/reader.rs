//! Going through the rows of a line list.

use super::attributes::{self, Age, CaseOutcome, Milestone, Sex};
use super::people::{IdColumn, InfectorColumn, LineList, Person};
use super::roles::{DEATHS, PersonColumns, Roles};
use crate::input::Result;
use crate::input::cells::dates::{self, DateHints};
use crate::input::cells::words::is_missing;
use crate::input::cells::{numbers, unwrap_cell};
use crate::input::columns::ColumnHeader;
use crate::input::interner::Interner;
use crate::input::table::Table;
use crate::model::series::shift;
use chrono::NaiveDate;

/// A date this many days after all the others is a typo.
const STRAY_DAYS: i64 = 180;
/// Follow-up went on after the last case as far as this many dates show. Fewer may be typos.
const DATES_OF_FOLLOW_UP: usize = 3;
/// A shorter number than this, in digits, is no date.
const SHORTEST_SERIAL: usize = 5;

/// Where the epidemic curve has a row.
#[derive(Debug, Clone, Copy)]
pub struct Placement {
    pub region: u32,
    pub cases: f32,
    pub date: Option<NaiveDate>,
    /// The day on which it became known, if the file says.
    pub known: Option<NaiveDate>,
}

/// What is needed to read the people of a table.
pub struct Reader<'a> {
    pub table: &'a Table<'a>,
    pub roles: &'a Roles,
    pub named: &'a PersonColumns,
    pub hints: DateHints,
}

/// One column's cells, as numbers for its different texts.
struct InternedCells<'a> {
    heading: Option<&'a ColumnHeader>,
    texts: Interner,
    by_row: Vec<u32>,
}

impl<'a> InternedCells<'a> {
    fn new(heading: &'a Option<ColumnHeader>) -> Self {
        Self {
            heading: heading.as_ref(),
            texts: Interner::default(),
            by_row: Vec::new(),
        }
    }

    fn push(&mut self, cell: &str) {
        if self.heading.is_some() {
            self.by_row.push(self.texts.number(cell));
        }
    }

    /// What `row` has, given the `meanings` of its texts.
    fn get<T: Copy>(&self, row: usize, meanings: &[Option<T>]) -> Option<T> {
        meanings[*self.by_row.get(row)? as usize]
    }

    /// What its cell in `row` says became of so many `cases`.
    fn outcome(&self, row: usize, cases: f32) -> CaseOutcome {
        let Some(heading) = self.heading else {
            return CaseOutcome::Unknown;
        };
        attributes::outcome(
            self.texts.text(self.by_row[row]).unwrap_or_default(),
            cases,
            heading.says(DEATHS),
        )
    }
}

impl Reader<'_> {
    /// The people of all its rows, dated by onset or else by report.
    pub fn read_all(&self) -> Result<LineList> {
        let unplaced = Placement {
            region: 0,
            cases: 1.0,
            date: None,
            known: None,
        };
        self.read(false, |_| Some(unplaced))
    }

    /// The people of the rows for whose offsets `place` has a place on the epidemic curve.
    pub fn read_placed(&self, place: impl FnMut(usize) -> Option<Placement>) -> Result<LineList> {
        self.read(true, place)
    }

    fn read(
        &self,
        is_placed: bool,
        mut place: impl FnMut(usize) -> Option<Placement>,
    ) -> Result<LineList> {
        let roles = self.roles;
        let mut dated: Vec<InternedCells> = roles
            .dates
            .iter()
            .chain([&roles.outcome_date])
            .map(InternedCells::new)
            .collect();
        let [mut outcomes, mut ages, mut sexes] =
            [&roles.outcome, &roles.age, &roles.sex].map(InternedCells::new);
        let linked = roles
            .ids
            .iter()
            .filter(|_| roles.may_link() || self.named.links.is_some());
        let mut ids: Vec<_> = linked
            .map(|heading| (heading.index, IdColumn::new(heading)))
            .collect();
        let mut infectors: Vec<_> = roles
            .infectors
            .iter()
            .map(|heading| InfectorColumn {
                heading,
                cells: Vec::new(),
            })
            .collect();
        let mut placements = Vec::new();
        for part in self.table.parts(true) {
            self.table.for_each_row(part, |record, span| {
                let Some(placement) = place(span.start) else {
                    return Ok(());
                };
                let at = |index: usize| unwrap_cell(record.get(index).unwrap_or(""));
                let cell = |heading: Option<&ColumnHeader>| {
                    heading.map_or("", |heading| at(heading.index))
                };
                for column in dated.iter_mut().chain([&mut outcomes, &mut sexes]) {
                    column.push(cell(column.heading));
                }
                match cell(roles.age_unit.as_ref()) {
                    "" => ages.push(cell(ages.heading)),
                    unit => ages.push(&format!("{} {unit}", cell(ages.heading))),
                }
                let position = placements.len() as u32;
                for (index, column) in &mut ids {
                    column.add(at(*index), position);
                }
                for column in &mut infectors {
                    let named = at(column.heading.index);
                    column
                        .cells
                        .extend((!is_missing(named)).then(|| (position, named.into())));
                }
                placements.push(placement);
                Ok(())
            })?;
        }

        let dates = self.resolve(&dated)?;
        let age_of: Vec<Option<Age>> = ages.texts.all().into_iter().map(Age::parse).collect();
        let sex_of = Sex::parse_all(&sexes.texts.all());
        let person = |(row, placement): (usize, Placement)| {
            let date_in = |column: usize| dated[column].get(row, &dates[column]);
            let mut milestones = std::array::from_fn(date_in);
            let [_, onset, report, _, death] = milestones;
            let cases = placement.cases;
            let stated = [&dated[Milestone::Death as usize], &outcomes]
                .map(|column| column.outcome(row, cases));
            let outcome = match stated {
                _ if death.is_some() => CaseOutcome::Died(cases),
                [first, second] if first < second => second,
                [first, _] => first,
            };
            if let CaseOutcome::Died(_) = outcome {
                milestones[Milestone::Death as usize] = death.or(date_in(Milestone::ALL.len()));
            }
            let (date, known) = if is_placed {
                (placement.date, placement.known)
            } else {
                (onset.or(report), report)
            };
            Person {
                region: placement.region,
                cases,
                date,
                known: known.max(date).unwrap_or(NaiveDate::MAX),
                milestones,
                outcome,
                age: ages.get(row, &age_of),
                sex: sexes.get(row, &sex_of),
                ..Person::default()
            }
        };
        let persons: Vec<Person> = placements.into_iter().enumerate().map(person).collect();
        let mut list = LineList {
            has_outcomes: self.named.deaths.is_some()
                || persons
                    .iter()
                    .any(|person| person.outcome != CaseOutcome::Unknown),
            has_traits: persons
                .iter()
                .any(|person| person.age.is_some() || person.sex.is_some()),
            has_exposures: persons
                .iter()
                .any(|person| person.on(Milestone::Exposure).is_some()),
            persons,
            ..LineList::default()
        };
        settle_last_day(&mut list);
        let ids: Vec<IdColumn> = ids.into_iter().map(|(_, column)| column).collect();
        self.join(&mut list, &ids, &infectors);
        Ok(list)
    }

    /// Links that cannot be read leave the rest of the list as it is.
    fn join(&self, list: &mut LineList, ids: &[IdColumn], infectors: &[InfectorColumn]) {
        let Some(path) = &self.named.links else {
            return list.join(ids, infectors, self.named.name_links());
        };
        if let Err(error) = list.join_table(ids, path, self.named.infected_by.as_deref()) {
            list.link_notes
                .warn(format!("The links are not used: {}.", error.in_file(path)));
        }
    }

    /// The date of each text of each of `columns`. They settle the order of day and month together.
    fn resolve(&self, columns: &[InternedCells]) -> Result<Vec<Vec<Option<NaiveDate>>>> {
        let is_date = |text: &&str| {
            dates::is_date(text, false)
                && (!numbers::is_number(text) || text.len() >= SHORTEST_SERIAL)
        };
        let texts = columns.iter().flat_map(|column| column.texts.all());
        let mut resolved = dates::resolve(&texts.filter(is_date).collect::<Vec<_>>(), self.hints)?
            .dates
            .into_iter();
        let mut next = |text: &str| {
            if is_date(&text) {
                resolved.next().flatten()
            } else {
                None
            }
        };
        Ok(columns
            .iter()
            .map(|column| column.texts.all().into_iter().map(&mut next).collect())
            .collect())
    }
}

/// Finds the last day of `list`, and drops the dates after it.
fn settle_last_day(list: &mut LineList) {
    let mut known: Vec<NaiveDate> = list.persons.iter().map(|person| person.known).collect();
    known.retain(|day| *day < NaiveDate::MAX);
    known.sort_unstable();
    let mut last_case = known.get(known.len() / 2).copied().unwrap_or_default();
    for day in known {
        if day <= shift(last_case, STRAY_DAYS) {
            last_case = last_case.max(day);
        }
    }
    let dates = list
        .persons
        .iter()
        .flat_map(|person| person.milestones)
        .flatten();
    let mut later: Vec<NaiveDate> = dates
        .filter(|day| *day > last_case && *day <= shift(last_case, STRAY_DAYS))
        .collect();
    later.sort_unstable();
    let last_day = later
        .into_iter()
        .nth_back(DATES_OF_FOLLOW_UP - 1)
        .unwrap_or(last_case);
    for date in list
        .persons
        .iter_mut()
        .flat_map(|person| &mut person.milestones)
    {
        *date = date.filter(|date| *date <= last_day);
    }
    list.last_day = last_day;
}
