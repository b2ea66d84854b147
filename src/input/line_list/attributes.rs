//! A person's attributes: the milestones of their illness, and reading a cell of age, sex or outcome.

use crate::input::cells::numbers;
use crate::input::cells::words::{is_missing, mentions, words};

/// Nobody is older than this many years.
const OLDEST: f64 = 120.0;

/// The words for units of age, with how many make a year.
const AGE_UNITS: [(&str, f64); 3] = [
    ("month* mo mos mth* mes meses mois monat*", 12.0),
    ("week* wk wks semana* semaine* woche*", 52.2),
    ("day days d día días dia dias jour* tag tage", 365.25),
];

const FEMALE: &str =
    "f female* woman women girl w weiblich femenino feminino féminin mujer femme 女*";
const MALE: &str = "m male* man men boy h männlich masculino masculin hombre homme 男*";

const DIED: &str = "death dead died die deceased fatal expired fallecido* muerto* óbito obito décédé* \
                    decede* verstorben *死亡*";
const YES: &str = "yes y true si sí sim oui ja";
const NO: &str = "not no non";
const UNDECIDED: &str = "unknown pending lost ltfu";

/// The years of age that a person may have, from the first to the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Age {
    pub from: u8,
    pub to: u8,
}

impl Age {
    /// The last year of an age that has no upper bound.
    pub const OPEN: u8 = u8::MAX;

    /// From such as `34`, `6 months`, `50s`, `60-64`, `<5` and `70+`.
    pub fn parse(cell: &str) -> Option<Self> {
        let unit = AGE_UNITS.iter().find(|(names, _)| mentions(cell, names));
        let in_a_year = unit.map_or(1.0, |(_, count)| *count);
        let parts = cell.split(|c: char| !c.is_ascii_digit() && !".,".contains(c));
        let amounts = parts.filter_map(|part| part.replace(',', ".").parse::<f64>().ok());
        let years: Vec<f64> = amounts.map(|amount| amount / in_a_year).collect();
        if cell.starts_with('-') || years.iter().any(|years| *years > OLDEST) {
            return None;
        }
        let is_below = cell.contains('<') || mentions(cell, "under below less");
        let is_above =
            cell.contains(['+', '>', '≥']) || mentions(cell, "over above older plus *以上*");
        let (from, to) = match years[..] {
            [bound] if is_below => (0, (bound.ceil() as u8).saturating_sub(1)),
            [bound] if is_above => (bound as u8, Self::OPEN),
            [decade] if words(cell).last().is_some_and(|word| word == "s") => {
                (decade as u8, decade as u8 + 9)
            }
            [years] => (years as u8, years as u8),
            [from, to] if from <= to => (from as u8, to as u8),
            _ => return None,
        };
        Some(Self { from, to })
    }

    /// Whether all its years are among those of `band`.
    pub fn lies_within(self, band: Self) -> bool {
        band.from <= self.from && self.to <= band.to
    }
}

impl std::fmt::Display for Age {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self {
                from,
                to: Self::OPEN,
            } => write!(f, "{from}+"),
            Self { from, to } if from == to => write!(f, "{from}"),
            Self { from, to } => write!(f, "{from}-{to}"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sex {
    Female,
    Male,
}

impl Sex {
    pub const ALL: [Self; 2] = [Self::Female, Self::Male];

    /// What each of a column's different `cells` says. Beside H and with no F, M is Spanish for a woman.
    pub fn parse_all(cells: &[&str]) -> Vec<Option<Self>> {
        let has = |letter: &str| cells.iter().any(|cell| cell.eq_ignore_ascii_case(letter));
        let is_spanish = has("h") && !has("f");
        let parse = |cell: &&str| match (mentions(cell, FEMALE), mentions(cell, MALE)) {
            _ if is_spanish && cell.eq_ignore_ascii_case("m") => Some(Self::Female),
            (true, false) => Some(Self::Female),
            (false, true) => Some(Self::Male),
            _ => None,
        };
        cells.iter().map(parse).collect()
    }

    /// Its word, for people and in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Female => "female",
            Self::Male => "male",
        }
    }
}

/// What became of a row's cases. A later one overrules an earlier.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Default)]
pub enum CaseOutcome {
    /// The file does not say.
    #[default]
    Unknown,
    Alive,
    /// So many of them died.
    Died(f32),
}

/// What a `cell` that is no date says of a row of so many `cases`. Only under a header that
/// `asks_of_death` is a yes or a number an answer.
pub fn outcome(cell: &str, cases: f32, asks_of_death: bool) -> CaseOutcome {
    if is_missing(cell) || mentions(cell, UNDECIDED) {
        return CaseOutcome::Unknown;
    }
    let has_died = mentions(cell, DIED) || asks_of_death && mentions(cell, YES);
    match numbers::value(cell) {
        // Any more than its cases is a code, such as 9 for unknown.
        Some(deaths) if !asks_of_death || deaths > cases.into() => CaseOutcome::Unknown,
        Some(deaths) if deaths > 0.0 => CaseOutcome::Died(deaths as f32),
        None if has_died && !mentions(cell, NO) => CaseOutcome::Died(cases),
        _ => CaseOutcome::Alive,
    }
}

/// Whether `cell` is a word for death.
pub fn says_died(cell: &str) -> bool {
    mentions(cell, DIED)
}

/// A dated step in the course of a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Milestone {
    Exposure,
    Onset,
    Report,
    Admission,
    Death,
}

impl Milestone {
    pub const ALL: [Self; 5] = [
        Self::Exposure,
        Self::Onset,
        Self::Report,
        Self::Admission,
        Self::Death,
    ];

    /// Its word, for people and in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exposure => "exposure",
            Self::Onset => "onset",
            Self::Report => "report",
            Self::Admission => "admission",
            Self::Death => "death",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ages_are_read_as_people_write_them() {
        let written = [
            ("34", "34"),
            ("0,5", "0"),
            ("18 months", "1"),
            ("50s", "50-59"),
            ("60-64", "60-64"),
            ("A05-A14", "5-14"),
            ("<5", "0-4"),
            ("70+", "70+"),
            ("45 years", "45"),
        ];
        for (cell, age) in written {
            assert_eq!(Age::parse(cell).unwrap().to_string(), age, "{cell}");
        }
        for cell in ["", "adult", "999", "-1", "1980-02-03"] {
            assert_eq!(Age::parse(cell), None, "{cell}");
        }
    }

    #[test]
    fn an_m_is_a_woman_only_beside_an_h() {
        let [female, male] = Sex::ALL.map(Some);
        assert_eq!(Sex::parse_all(&["M", "F", "?"]), [male, female, None]);
        assert_eq!(Sex::parse_all(&["M", "H"]), [female, male]);
    }

    #[test]
    fn a_yes_is_a_death_only_where_death_is_asked_about() {
        assert_eq!(outcome("Yes", 1.0, true), CaseOutcome::Died(1.0));
        assert_eq!(outcome("Yes", 1.0, false), CaseOutcome::Alive);
        assert_eq!(outcome("Deceased", 2.0, false), CaseOutcome::Died(2.0));
        assert_eq!(outcome("not dead", 1.0, false), CaseOutcome::Alive);
        assert_eq!(outcome("9", 1.0, true), CaseOutcome::Unknown);
        assert_eq!(outcome("0", 1.0, true), CaseOutcome::Alive);
    }
}
