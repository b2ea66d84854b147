//! The choices that settle how a file is read. Each is a flag, a config key and a setting of the
//! dashboard.

use super::cells::dates::{DateOrder, WeekCalendar};
use super::cells::numbers::DecimalMark;

/// The value of `--sheet` that reads each sheet as a region.
pub const EVERY_SHEET: &str = "*";

/// The value of `--region-col` that reads a file as one region.
pub const NO_REGIONS: &str = "none";

/// The values of `--disease-col` that read a file as one disease, and each column of counts as one.
pub const NO_DISEASES: &str = "none";
pub const EVERY_COUNT_COLUMN: &str = "*";

/// One of a few alternatives, each with the word by which users give it.
pub trait Named: Copy + PartialEq + 'static {
    /// Every alternative.
    const ALL: &'static [(&'static str, Self)];

    /// The one that goes by this `word`.
    fn named(word: &str) -> Option<Self> {
        let found = Self::ALL.iter().find(|(name, _)| *name == word);
        found.map(|(_, value)| *value)
    }

    /// Its word.
    fn name(self) -> &'static str {
        let found = Self::ALL.iter().find(|(_, value)| *value == self);
        found.map_or("", |(name, _)| name)
    }
}

/// What a count means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    /// New cases since the report before.
    Daily,
    /// All cases so far.
    Cumulative,
    /// No count, but a percentage, a rate or a concentration.
    Rate,
}

/// What to do with rows that share a date and region.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Duplicates {
    /// Add them up.
    Sum,
    /// Keep the one furthest down the file.
    Last,
    /// Take their mean, as of several samples.
    Mean,
}

/// What a day without a row means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    /// The next report covers it.
    Spread,
    /// It had no cases.
    Zero,
    /// Its cases are lost.
    Unknown,
}

/// Which day of its week a weekly row's date is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WeekDate {
    /// The first.
    Start,
    /// The last.
    End,
}

impl Named for Counts {
    const ALL: &[(&str, Self)] = &[
        ("daily", Self::Daily),
        ("cumulative", Self::Cumulative),
        ("rate", Self::Rate),
    ];
}

impl Named for Duplicates {
    const ALL: &[(&str, Self)] = &[
        ("sum", Self::Sum),
        ("last", Self::Last),
        ("mean", Self::Mean),
    ];
}

impl Named for Gaps {
    const ALL: &[(&str, Self)] = &[
        ("spread", Self::Spread),
        ("zero", Self::Zero),
        ("unknown", Self::Unknown),
    ];
}

impl Named for WeekDate {
    const ALL: &[(&str, Self)] = &[("start", Self::Start), ("end", Self::End)];
}

impl Named for WeekCalendar {
    const ALL: &[(&str, Self)] = &[("iso", Self::Iso), ("mmwr", Self::Mmwr)];
}

impl Named for DateOrder {
    const ALL: &[(&str, Self)] = &[("dmy", Self::Dmy), ("mdy", Self::Mdy), ("ymd", Self::Ymd)];
}

impl Named for DecimalMark {
    const ALL: &[(&str, Self)] = &[("point", Self::Point), ("comma", Self::Comma)];
}

/// A part of a date that has a column of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DatePart {
    Year,
    Month,
    Day,
    /// A week's number, with or without its year.
    Week,
}

/// Each by the flag that names its column.
impl Named for DatePart {
    const ALL: &[(&str, Self)] = &[
        ("year-col", Self::Year),
        ("month-col", Self::Month),
        ("day-col", Self::Day),
        ("week-col", Self::Week),
    ];
}

/// One thing settled about a case file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Choice {
    Sheet(String),
    HeaderRow(usize),
    DateColumn(String),
    DatePart(DatePart, String),
    ImportedColumn(String),
    DiseaseColumn(String),
    CountColumn(String),
    RegionColumn(String),
    /// A column, and a value that rows may have in it.
    Keep(String, String),
    /// A column, and a value that they may not.
    Drop(String, String),
    LineList,
    Counts(Counts),
    Duplicates(Duplicates),
    Gaps(Gaps),
    Weeks(WeekCalendar),
    WeekDate(WeekDate),
    Year(u16),
    DateOrder(DateOrder),
    Decimal(DecimalMark),
    SkipBadRows,
    KeepFarDates,
}

impl Choice {
    /// Its flag without the dashes, and the flag's value if it takes one.
    pub fn flag(&self) -> (&'static str, Option<String>) {
        let (name, value) = match self {
            Self::LineList => return ("line-list", None),
            Self::SkipBadRows => return ("skip-bad-rows", None),
            Self::KeepFarDates => return ("keep-far-dates", None),
            Self::Sheet(name) => ("sheet", name.clone()),
            Self::DateColumn(name) => ("date-col", name.clone()),
            Self::HeaderRow(row) => ("header-row", row.to_string()),
            Self::DatePart(part, name) => (part.name(), name.clone()),
            Self::ImportedColumn(name) => ("imported-col", name.clone()),
            Self::DiseaseColumn(name) => ("disease-col", name.clone()),
            Self::Drop(column, value) => ("where", format!("{column}!={value}")),
            Self::CountColumn(name) => ("count-col", name.clone()),
            Self::RegionColumn(name) => ("region-col", name.clone()),
            Self::Keep(column, value) => ("where", format!("{column}={value}")),
            Self::Counts(counts) => ("counts", counts.name().into()),
            Self::Duplicates(duplicates) => ("duplicates", duplicates.name().into()),
            Self::Gaps(gaps) => ("gaps", gaps.name().into()),
            Self::Weeks(calendar) => ("weeks", calendar.name().into()),
            Self::WeekDate(day) => ("week-date", day.name().into()),
            Self::Year(year) => ("year", year.to_string()),
            Self::DateOrder(order) => ("date-order", order.name().into()),
            Self::Decimal(mark) => ("decimal", mark.name().into()),
        };
        (name, Some(value))
    }

    /// The inverse of [`Self::flag`], where a flag without a value has an empty one.
    pub fn from_flag(name: &str, value: &str) -> Option<Self> {
        Some(match (name, value) {
            ("line-list", "") => Self::LineList,
            ("skip-bad-rows", "") => Self::SkipBadRows,
            ("keep-far-dates", "") => Self::KeepFarDates,
            ("sheet", _) => Self::Sheet(value.into()),
            ("date-col", _) => Self::DateColumn(value.into()),
            ("header-row", _) => Self::HeaderRow(value.parse().ok().filter(|row| *row > 0)?),
            ("imported-col", _) => Self::ImportedColumn(value.into()),
            ("disease-col", _) => Self::DiseaseColumn(value.into()),
            ("count-col", _) => Self::CountColumn(value.into()),
            ("region-col", _) => Self::RegionColumn(value.into()),
            ("where", _) => {
                let (column, value) = value.split_once('=')?;
                match column.strip_suffix('!') {
                    Some(column) => Self::Drop(column.into(), value.into()),
                    None => Self::Keep(column.into(), value.into()),
                }
            }
            ("counts", _) => Self::Counts(Named::named(value)?),
            ("duplicates", _) => Self::Duplicates(Named::named(value)?),
            ("gaps", _) => Self::Gaps(Named::named(value)?),
            ("weeks", _) => Self::Weeks(Named::named(value)?),
            ("week-date", _) => Self::WeekDate(Named::named(value)?),
            ("year", _) => Self::Year(value.parse().ok()?),
            ("date-order", _) => Self::DateOrder(Named::named(value)?),
            ("decimal", _) => Self::Decimal(Named::named(value)?),
            _ => Self::DatePart(Named::named(name)?, value.into()),
        })
    }

    /// The name of the column that it is about, if it is about one.
    pub fn column(&self) -> Option<&String> {
        match self {
            Self::DateColumn(name)
            | Self::CountColumn(name)
            | Self::RegionColumn(name)
            | Self::DatePart(_, name)
            | Self::ImportedColumn(name)
            | Self::DiseaseColumn(name)
            | Self::Drop(name, _)
            | Self::Keep(name, _) => Some(name),
            _ => None,
        }
    }

    /// Whether it settles what `other` would.
    pub fn rules_out(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Keep(column, _), Self::Keep(other, _)) => column == other,
            (Self::RegionColumn(column), Self::RegionColumn(other)) => column == other,
            (Self::DatePart(part, _), Self::DatePart(other, _)) => part == other,
            (Self::DatePart(..), Self::DateColumn(_))
            | (Self::DateColumn(_), Self::DatePart(..)) => true,
            (Self::Drop(..), Self::Drop(..)) => self == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// Whether its flag may be given more than once.
    pub fn is_repeatable(&self) -> bool {
        matches!(
            self,
            Self::CountColumn(_) | Self::RegionColumn(_) | Self::Keep(..) | Self::Drop(..)
        )
    }
}

/// How unlikely an answer or a reading is: ten times the logarithm of the odds against it, roughly.
pub type Penalty = u32;

/// What has this penalty is never taken unasked.
pub const MUST_ASK: Penalty = 20;

/// One way to settle what a file leaves open.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Answer {
    pub choices: Vec<Choice>,
    pub penalty: Penalty,
}

impl Answer {
    pub fn new(penalty: Penalty, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self {
            choices: choices.into_iter().collect(),
            penalty,
        }
    }

    /// An answer for each of `choices`, the likeliest first, none of which is taken unasked.
    pub fn guesses(choices: impl IntoIterator<Item = Choice>) -> Vec<Self> {
        let penalties = (MUST_ASK..).step_by(3);
        penalties
            .zip(choices)
            .map(|(penalty, choice)| Self::new(penalty, [choice]))
            .collect()
    }
}

/// A whole reading that a refusal offers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Offer {
    pub choices: Vec<Choice>,
    /// Its total, its span and its regions, in words.
    pub summary: String,
}

/// As it is typed in a shell.
impl std::fmt::Display for Choice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.flag() {
            (name, None) => write!(f, "--{name}"),
            (name, Some(value)) if value.starts_with('-') => {
                write!(f, "--{name}={}", for_shell(&value))
            }
            (name, Some(value)) => write!(f, "--{name} {}", for_shell(&value)),
        }
    }
}

/// `word` quoted so that a shell passes it on unchanged.
pub fn for_shell(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./=:,+@".contains(c);
    if !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Some choices as they are typed.
pub fn typed(choices: &[Choice]) -> String {
    let flags: Vec<String> = choices.iter().map(Choice::to_string).collect();
    flags.join(" ")
}
