//! One cell's date, before the rest of its column is known.

use crate::input::cells::numbers::{ascii_digit, is_number};
use crate::input::cells::words::{is_in, words};
use crate::model::series::shift;
use chrono::NaiveDate;

/// Month names in English, German, French, Spanish, Portuguese and Italian.
const MONTHS: [&str; 12] = [
    "jan january januar janv janvier ene enero janeiro gen gennaio",
    "feb february februar févr février febrero fev fevereiro febbraio",
    "mar march mär märz mrz mars marzo março",
    "apr april avr avril abr abril aprile",
    "may mai mayo maio mag maggio",
    "jun june juni juin junio junho giu giugno",
    "jul july juli juil juillet julio julho lug luglio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre set setembro settembre",
    "oct october okt oktober octobre octubre out outubro ott ottobre",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dezembro dicembre",
];

/// Words that may stand in a date and say nothing about it.
const FILLERS: &str = "mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri \
                       friday sat saturday sun sunday st nd rd th of de x 年 月 日 년 월 일";

/// Words for a numbered week.
const WEEK_WORDS: &str = "w wk week kw ew s se sem semana semaine settimana woche epiweek 週 周 주";

/// Words that may stand beside one.
const WEEK_FILLERS: &str = "epi epidemiol* épidémiol* mmwr iso no 第";

/// What parts the two ends of a range of dates.
const DASHES: [&str; 9] = [" - ", " to ", "–", "..", "~", "～", "/", " a ", " bis "];

/// The day that Excel's serial numbers give 1 January 1970.
const EXCEL_UNIX_EPOCH: i64 = 25_569;

/// A cell of more bytes than this is no date.
const LONGEST_CELL: usize = 80;

/// Years of two digits from this one on are of the 1900s.
const FIRST_OF_1900S: u32 = 69;

/// A date under each order of its parts: day first, month first, year first.
pub type ByOrder = [Option<NaiveDate>; 3];

/// What a cell says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Written {
    Day(ByOrder),
    /// From the first day to the second.
    Span(ByOrder, ByOrder),
    /// A numbered week of a year, or a day of it from 1 to 7.
    Week {
        year: u32,
        week: u32,
        day: Option<u32>,
    },
    /// A numbered week of no year.
    WeekNumber(u32),
    /// A spreadsheet's serial number, as the date that it is in most workbooks.
    Serial(NaiveDate),
    /// Seconds since 1970.
    Unix(i64),
    /// A whole month.
    Month,
    /// The number of a day, a week or a year.
    Number(i64),
}

/// Whether `cell` is a date under some order. Bare day numbers are not. With `weeks`, `2020-05` is
/// a week.
pub fn is_date(cell: &str, weeks: bool) -> bool {
    match parse(cell, weeks) {
        Some(Written::Day(dates) | Written::Span(_, dates)) => dates != [None; 3],
        Some(Written::Week { week, .. }) => (1..=53).contains(&week),
        Some(Written::Serial(_) | Written::Unix(_)) => true,
        Some(Written::WeekNumber(_) | Written::Month | Written::Number(_)) | None => false,
    }
}

/// Whether `cell` is a month with its year, such as `2020-05`.
pub fn is_month(cell: &str) -> bool {
    parse(cell, false) == Some(Written::Month)
}

/// Whether `cell` is a date but for its year, such as `01-Mar` or `Week 5`.
pub fn is_partial(cell: &str) -> bool {
    cell.contains(|c: char| !c.is_numeric())
        && !is_date(cell, false)
        && !is_number(cell)
        && is_date(&format!("{cell} 2000"), false)
}

/// The number of the week that `cell` names without a year. With `weeks`, a bare number is one.
pub fn week_number(cell: &str, weeks: bool) -> Option<u32> {
    match parse(cell, weeks)? {
        Written::WeekNumber(number) => Some(number),
        Written::Number(number) if weeks => u32::try_from(number).ok(),
        _ => None,
    }
}

/// What `cell` says, if it is anything like a date.
pub fn parse(cell: &str, weeks: bool) -> Option<Written> {
    if cell.len() > LONGEST_CELL || !cell.contains(char::is_numeric) {
        return None;
    }
    let text: String = cell.chars().map(|c| ascii_digit(c).unwrap_or(c)).collect();
    let text = text.trim().trim_start_matches('\'');
    span(text).or_else(|| single(text, weeks))
}

fn span(text: &str) -> Option<Written> {
    const SHORTEST: usize = "1/1/24-2/1/24".len();
    if text.len() < SHORTEST {
        return None;
    }
    let day = |end: &str| match single(end.trim(), false)? {
        Written::Day(dates) if dates != [None; 3] => Some(dates),
        Written::Serial(date) => Some([Some(date); 3]),
        _ => None,
    };
    let mut halves = DASHES.iter().filter_map(|dash| text.split_once(dash));
    halves.find_map(|(from, to)| Some(Written::Span(day(from)?, day(to)?)))
}

/// A number, with how many digits it is written in.
type Digits = (u32, usize);

/// The parts of a date that is no bare number.
#[derive(Default)]
struct Parts {
    numbers: Vec<Digits>,
    /// The month, if it is named.
    month: Option<u32>,
    says_week: bool,
}

impl Parts {
    /// `None` if `text` has a word that no date does.
    fn new(text: &str) -> Option<Self> {
        let mut parts = Self::default();
        for word in words(&without_time(text)) {
            if let Ok(number) = word.parse::<u32>() {
                parts.numbers.push((number, word.len()));
            } else if let Some(found) = MONTHS.iter().position(|names| is_in(&word, names)) {
                parts.month = Some(found as u32 + 1);
            } else if is_in(word.trim_start_matches(['年', '第']), WEEK_WORDS) {
                parts.says_week = true;
            } else if !is_in(&word, FILLERS) && !is_in(&word, WEEK_FILLERS) && word != "年第" {
                return None;
            }
        }
        Some(parts)
    }
}

fn single(text: &str, weeks: bool) -> Option<Written> {
    if weeks && let Some(week) = decimal_week(text) {
        return Some(week);
    }
    if let Ok(number) = text.parse::<f64>() {
        return from_number(number, weeks);
    }
    let Parts {
        numbers,
        month,
        says_week,
    } = Parts::new(text)?;
    let week_of = |year, week, day| Some(Written::Week { year, week, day });
    match (month, &numbers[..]) {
        (None, &[(year, 4), (week, _), (day @ 1..=7, 1)]) if says_week => {
            week_of(year, week, Some(day))
        }
        (None, &[(year, 4), (week, 1..=2)] | &[(week, 1..=2), (year, 4)]) if says_week || weeks => {
            week_of(year, week, None)
        }
        (None, &[(_, 4), (1..=12, _)] | &[(1..=12, _), (_, 4)]) => Some(Written::Month),
        (Some(_), &[(_, 4)]) => Some(Written::Month),
        (None, &[(compact, 6)]) if says_week => from_number(compact.into(), true),
        (None, &[(number, _)]) if says_week => Some(Written::WeekNumber(number)),
        (None, &[(compact, 8)]) => from_number(compact.into(), weeks),
        _ if says_week => None,
        (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year]) => {
            plain_day(year, month, day)
        }
        (None, &[year @ (_, 4), (month, 1..=2), (day, 1..=2)]) => plain_day(year, month, day),
        (None, &[first @ (_, 1..=2), (second, 1..=2), third]) => {
            Some(Written::Day(by_order(first, second, third)))
        }
        _ => None,
    }
}

/// A week that is written as a fraction of its year, such as `2024.05`. As a number, week 10 is
/// `2024.1`.
fn decimal_week(text: &str) -> Option<Written> {
    let (year, decimals) = text.split_once('.').filter(|(year, _)| year.len() == 4)?;
    let hundredths = 100.0 * format!("0.{decimals}").parse::<f64>().ok()?;
    let week = hundredths.round();
    ((hundredths - week).abs() < 1e-6 && week >= 1.0).then_some(Written::Week {
        year: year.parse().ok()?,
        week: week as u32,
        day: None,
    })
}

/// A day that is the same under every order.
fn plain_day(year: Digits, month: u32, day: u32) -> Option<Written> {
    let date = ymd(year, month, day)?;
    Some(Written::Day([Some(date); 3]))
}

/// The date that three numbers are under each order.
fn by_order(first: Digits, second: u32, third: Digits) -> ByOrder {
    let (first_number, _) = first;
    let (third_number, third_digits) = third;
    let day_first = ymd(third, second, first_number);
    let month_first = ymd(third, first_number, second);
    let year_first = ymd(first, second, third_number).filter(|_| third_digits <= 2);
    [day_first, month_first, year_first]
}

/// `text` up to its time of day, keeping a year that follows the time. The zone is ignored: the
/// date stands as written.
fn without_time(text: &str) -> String {
    // ISO's basic form has no colons: 20240301T090000Z.
    if let Some((date, _)) = text.split_once('T')
        && date.len() == 8
        && date.parse::<u32>().is_ok()
    {
        return date.into();
    }
    let Some(colon) = text.find(':') else {
        return text.into();
    };
    let date = text[..colon]
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .trim_end_matches(['T', 't']);
    let last = text[colon..].rsplit(' ').next().unwrap_or("");
    let is_year = last.len() == 4 && last.bytes().all(|byte| byte.is_ascii_digit());
    let year = if is_year { last } else { "" };
    format!("{date} {year}")
}

fn ymd((year, digits): Digits, month: u32, day: u32) -> Option<NaiveDate> {
    let year = match digits {
        2 => year + if year < FIRST_OF_1900S { 2000 } else { 1900 },
        4 => year,
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year as i32, month, day)
}

/// A bare number, by its size: a day number, an Excel serial, YYYYWW, YYYYMMDD, or Unix seconds,
/// milliseconds or nanoseconds.
fn from_number(number: f64, weeks: bool) -> Option<Written> {
    let whole = number.floor() as i64;
    let digits = whole as u32;
    Some(match whole {
        -9999..=9999 if number.fract() == 0.0 => Written::Number(whole),
        20_000..=70_000 => Written::Serial(shift(NaiveDate::default(), whole - EXCEL_UNIX_EPOCH)),
        190_001..=210_053 if weeks => Written::Week {
            year: digits / 100,
            week: digits % 100,
            day: None,
        },
        18_000_101..=26_001_231 => {
            let year = (digits / 10_000, 4);
            plain_day(year, digits / 100 % 100, digits % 100)?
        }
        900_000_000..=4_000_000_000 => Written::Unix(whole),
        900_000_000_000..=4_000_000_000_000 => Written::Unix(whole / 1000),
        900_000_000_000_000_000..=4_000_000_000_000_000_000 => Written::Unix(whole / 1_000_000_000),
        _ => return None,
    })
}
