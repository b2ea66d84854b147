//! Which columns of a line list tell what.

use super::attributes::{Age, Milestone, says_died};
use crate::input::Result;
use crate::input::columns::{Column, ColumnHeader, ColumnKind, Columns, Topic, vocabulary};
use crate::text::quoted;
use std::path::PathBuf;

/// Header words for deaths.
pub const DEATHS: &str = "death* dead died deceased fatalities todesfälle todesfall verstorben* fallecid* \
                          muert* defunc* deces décès deceduti morti obito* óbito* overleden *死亡* *死者* *사망*";
const OUTCOME: &str = "outcome* evolucao evolução evolución desenlace issue";
const EXPOSURE: &str = "exposure exposed infection infected exposición exposição";
const ADMISSION: &str = "admission admitted admit hospitali* hosp ingreso internação";
const CONFIRMATION: &str = "sample specimen swab test diagnos* lab";
const SEX: &str = "sex gender sexo sexe geschlecht *性別* *性别*";

/// Header words for an id, and those that may stand beside them.
const ID: &str = "id uid uuid caseid patientid visualid epid";
const PERSON: &str = "case patient person record no nr num number";
/// Header words for the infector, and for facts about someone that do not identify them.
const INFECTOR: &str = "infector* infectedby source index parent primary";
const ATTRIBUTE: &str = "age sex gender onset date type country place location";

/// What the user said of a line list's columns.
#[derive(Debug, Clone, Default)]
pub struct PersonColumns {
    pub id: Option<String>,
    pub infected_by: Option<String>,
    /// A table of who infected whom, in place of that column.
    pub links: Option<PathBuf>,
    pub exposure: Option<String>,
    pub onset: Option<String>,
    pub admission: Option<String>,
    pub deaths: Option<String>,
    pub age: Option<String>,
    pub sex: Option<String>,
}

impl PersonColumns {
    /// Whether they say how cases are linked.
    pub fn name_links(&self) -> bool {
        self.id.is_some() || self.infected_by.is_some() || self.links.is_some()
    }
}

/// The columns of a line list that tell of its people.
#[derive(Debug, Clone, Default)]
pub struct Roles {
    /// The columns that may hold ids, and those that may name infectors. The two that join best are used.
    pub(super) ids: Vec<ColumnHeader>,
    pub(super) infectors: Vec<ColumnHeader>,
    pub(super) dates: [Option<ColumnHeader>; Milestone::ALL.len()],
    /// A column of outcomes, and that of their dates, whatever they were.
    pub(super) outcome: Option<ColumnHeader>,
    pub(super) outcome_date: Option<ColumnHeader>,
    pub(super) age: Option<ColumnHeader>,
    pub(super) age_unit: Option<ColumnHeader>,
    pub(super) sex: Option<ColumnHeader>,
}

/// Whether `column` is called the infector's.
pub(super) fn is_of_infector(column: &ColumnHeader) -> bool {
    column.says(INFECTOR) || column.says("infected linked") && column.says("by to from")
}

/// Whether it may identify someone.
pub(super) fn may_identify(column: &Column) -> bool {
    !column.says(ATTRIBUTE) && !column.holds_dates()
}

/// Whether it is called an id.
pub(super) fn is_id(column: &Column) -> bool {
    let numbers_people = column.says_only(PERSON) && column.says("case patient person");
    (column.says(ID) || numbers_people) && may_identify(column)
}

/// Whether it holds dates, or is called so and is empty as far as it was sampled.
fn is_of_dates(column: &Column) -> bool {
    column.kind() == ColumnKind::Date || column.filled_count() == 0 && column.says(vocabulary::DATE)
}

impl Roles {
    /// Those that the user has `named` among `columns`, and the others by their headers and cells.
    pub fn find(columns: &Columns, named: &PersonColumns) -> Result<Self> {
        let own = columns.those(|column| !is_of_infector(column) || column.says("infected"));
        let first =
            |test: &dyn Fn(&Column) -> bool| own.iter().copied().find(|column| test(column));
        let dated = |words: &str| first(&|column| is_of_dates(column) && column.says(words));
        let given_or = |name: &Option<String>, flag: &str, found| {
            let column = columns.given_or(name.as_deref(), flag, || found)?;
            Result::Ok(column.map(|column| column.heading.clone()))
        };
        let heading = |column: &Column| column.heading.clone();
        let all = |name: &Option<String>, flag: &str, test: &dyn Fn(&Column) -> bool| match name {
            Some(name) => Result::Ok(vec![heading(columns.named(name, flag)?)]),
            None => Ok(columns.those(test).into_iter().map(heading).collect()),
        };

        let report = dated("confirm*")
            .or(dated(vocabulary::REPORT_DATE))
            .or(dated(CONFIRMATION));
        let death = dated(DEATHS).or(first(&|column| {
            column.says(DEATHS) && !column.says("cause place location")
        }));
        let is_outcome = |column: &Column| {
            let is_called_so =
                column.says(OUTCOME) || column.kind() == ColumnKind::Category(Topic::Outcome);
            (is_called_so || column.says("status state condition"))
                && column.filled().any(says_died)
                || column.kind() == ColumnKind::Category(Topic::Outcome)
        };
        let is_age = |column: &Column| {
            column.says(vocabulary::AGE) && column.mostly(|cell| Age::parse(cell).is_some())
        };
        let age = first(&|column| is_age(column) && column.says("year*"))
            .or(first(&|column| is_age(column) && !column.says("month*")));
        let age = given_or(&named.age, "--age-col", age)?;
        let is_in_years = age.as_ref().is_some_and(|age| age.says("year*"));
        let is_unit =
            |column: &Column| !is_in_years && column.says(vocabulary::AGE) && column.says("unit*");
        let is_own_id = |column: &Column| {
            is_id(column)
                && !is_of_infector(column)
                && 10 * column.distinct() >= 9 * column.filled_count()
        };
        let mut roles = Self {
            ids: all(&named.id, "--id-col", &is_own_id)?,
            infectors: Vec::new(),
            dates: [
                given_or(&named.exposure, "--exposure-col", dated(EXPOSURE))?,
                given_or(&named.onset, "--onset-col", dated(vocabulary::ONSET))?,
                report.map(heading),
                given_or(&named.admission, "--admission-col", dated(ADMISSION))?,
                given_or(&named.deaths, "--deaths-col", death)?,
            ],
            outcome: first(&is_outcome).map(heading),
            outcome_date: dated(OUTCOME).map(heading),
            age,
            age_unit: first(&is_unit).map(heading),
            sex: given_or(&named.sex, "--sex-col", first(&|column| column.says(SEX)))?,
        };
        if named.links.is_none() {
            let names_infectors = |column: &Column| is_of_infector(column) && may_identify(column);
            roles.infectors = all(&named.infected_by, "--infected-by-col", &names_infectors)?;
        }
        if named.name_links() && roles.ids.is_empty() {
            return Err(columns.refuse(
                "it is not clear which column holds the ids",
                "Give --id-col",
            ));
        }
        if named.name_links() && named.links.is_none() && roles.infectors.is_empty() {
            let remedy = "Give --infected-by-col, or a table of --links";
            return Err(columns.refuse("it is not clear which column names the infectors", remedy));
        }
        Ok(roles)
    }

    /// Takes the dates of `milestone` from `column`.
    pub fn set_dates(&mut self, milestone: Milestone, column: &ColumnHeader) {
        self.dates[milestone as usize] = Some(column.clone());
    }

    /// The column of the dates of `milestone`.
    pub fn dates_of(&self, milestone: Milestone) -> Option<&ColumnHeader> {
        self.dates[milestone as usize].as_ref()
    }

    /// Whether it has ids, and a column that may name infectors among them.
    pub fn may_link(&self) -> bool {
        !self.ids.is_empty() && !self.infectors.is_empty()
    }

    /// What each column but those of the links is used for.
    pub fn uses(&self) -> Vec<(String, &ColumnHeader)> {
        let dated = Milestone::ALL
            .into_iter()
            .map(|milestone| (milestone.name(), self.dates_of(milestone)));
        let others = [
            ("outcome", &self.outcome),
            ("its date", &self.outcome_date),
            ("age", &self.age),
            ("sex", &self.sex),
        ];
        let all = dated.chain(others.map(|(name, column)| (name, column.as_ref())));
        all.filter_map(|(name, column)| Some((name.to_owned(), column?)))
            .collect()
    }

    /// Whether the column at `index` is among them.
    pub fn has(&self, index: usize) -> bool {
        let linking = self
            .ids
            .iter()
            .chain(&self.infectors)
            .filter(|_| self.may_link());
        let mut all = self
            .uses()
            .into_iter()
            .map(|(_, column)| column)
            .chain(linking);
        all.any(|column| column.index == index)
    }

    /// Those uses in a sentence.
    pub fn describe(&self) -> String {
        let from = |(what, column): (String, &ColumnHeader)| {
            format!("{what} from {}", quoted(&column.name))
        };
        let uses: Vec<String> = self.uses().into_iter().map(from).collect();
        format!("Of each person: {}.", uses.join("; "))
    }
}
