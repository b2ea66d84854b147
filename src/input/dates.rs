//! Dates as people write them. The order of day and month is settled once for a whole column.

use super::numbers::ascii_digit;
use super::text::{is_in, quoted, words};
use super::{InputError, Result};
use crate::model::series::shift;
use chrono::{Datelike, NaiveDate, Weekday};

/// The order of a date's parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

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
const FILLERS: &str = "mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday sat saturday sun \
                       sunday st nd rd th of de x 年 月 日 년 월 일";

/// What is known about a column before its dates are read.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hints {
    /// The order that the user gave.
    pub order: Option<DateOrder>,
    /// Whether the header speaks of weeks, so that `2020-05` and `5` are weeks.
    pub weeks: bool,
    /// Whether numbered weeks run from Sunday, as MMWR weeks do, and not from Monday.
    pub sunday_weeks: bool,
    /// The date of day number 1.
    pub day_one: Option<NaiveDate>,
    /// The year in which dates that have none begin.
    pub year: Option<u16>,
}

/// One cell, before the column's order is known.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Written {
    /// The date under each of [`ORDERS`].
    Day([Option<NaiveDate>; 3]),
    /// The last day of a week, under each of [`ORDERS`].
    WeekEnd([Option<NaiveDate>; 3]),
    /// A day or week number.
    Number(i64),
}

/// Whether `cell` is a date under some order. Bare day numbers are not.
pub fn is_date(cell: &str, weeks: bool) -> bool {
    let written = parse(cell, Hints { weeks, ..Hints::default() });
    matches!(written, Some(Written::Day(dates) | Written::WeekEnd(dates)) if dates != [None; 3])
}

/// Whether `cell` is a date but for its year, such as `01-Mar` or `Week 5`.
pub fn is_partial(cell: &str) -> bool {
    cell.contains(|c: char| !c.is_numeric())
        && !is_date(cell, false)
        && !super::numbers::is_number(cell)
        && is_date(&format!("{cell} 2000"), false)
}

fn parse(cell: &str, hints: Hints) -> Option<Written> {
    if cell.len() > 80 || !cell.contains(char::is_numeric) {
        return None;
    }
    let text: String = cell.chars().map(|c| ascii_digit(c).unwrap_or(c)).collect();
    let text = text.trim().trim_start_matches('\'');
    let span = [" - ", " to ", " – "].iter().find_map(|dash| text.split_once(dash));
    if let Some((from, to)) = span
        && is_date(from, false)
        && let Some(Written::Day(ends)) = parse(to, hints)
    {
        return Some(Written::WeekEnd(ends));
    }
    if let Ok(number) = text.parse::<f64>() {
        return from_number(number, hints);
    }
    let (mut numbers, mut month, mut week) = (Vec::new(), None, false);
    for word in words(&without_time(text)) {
        if let Ok(number) = word.parse::<u32>() {
            numbers.push((number, word.len()));
        } else if let Some(found) = MONTHS.iter().position(|names| is_in(&word, names)) {
            month = Some(found as u32 + 1);
        } else if is_in(&word, "w wk week kw ew s se") {
            week = true;
        } else if !is_in(&word, FILLERS) {
            return None;
        }
    }
    let same = |date: Option<NaiveDate>| Some(Written::Day([Some(date?); 3]));
    match (month, &numbers[..]) {
        (None, &[(year, 4), (number, _), (day @ 1..=7, 1)]) if week => {
            same(Some(shift(week_end(year, number, hints)?, i64::from(day) - 7)))
        }
        (None, &[(year, 4), (number, 1..=2)] | &[(number, 1..=2), (year, 4)]) if week || hints.weeks => {
            Some(Written::WeekEnd([Some(week_end(year, number, hints)?); 3]))
        }
        (None, &[(number, _)]) if week => Some(Written::Number(number.into())),
        (None, &[(compact, 8)]) => from_number(compact.into(), hints),
        _ if week => None,
        (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year]) => same(ymd(year, month, day)),
        (None, &[year @ (_, 4), (month, 1..=2), (day, 1..=2)]) => same(ymd(year, month, day)),
        (None, &[a @ (_, 1..=2), b @ (_, 1..=2), c]) => {
            Some(Written::Day([ymd(c, b.0, a.0), ymd(c, a.0, b.0), ymd(a, b.0, c.0).filter(|_| c.1 <= 2)]))
        }
        _ => None,
    }
}

/// `text` up to its time of day, keeping a year that follows the time. The zone is ignored: the date stands as written.
fn without_time(text: &str) -> String {
    let Some(colon) = text.find(':') else { return text.into() };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(['T', 't']);
    let year =
        text[colon..].rsplit(' ').next().filter(|last| last.len() == 4 && last.bytes().all(|b| b.is_ascii_digit()));
    format!("{date} {}", year.unwrap_or(""))
}

fn ymd((year, digits): (u32, usize), month: u32, day: u32) -> Option<NaiveDate> {
    let year = match digits {
        2 => year + if year < 69 { 2000 } else { 1900 },
        4 => year,
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year as i32, month, day)
}

fn week_end(year: u32, week: u32, hints: Hints) -> Option<NaiveDate> {
    if !hints.sunday_weeks {
        return NaiveDate::from_isoywd_opt(year as i32, week, Weekday::Sun);
    }
    // Week 1 is the one that holds 4 January, here as in the ISO calendar.
    let fourth = NaiveDate::from_ymd_opt(year as i32, 1, 4)?;
    let end = shift(fourth, 7 * i64::from(week) - 1 - i64::from(fourth.weekday().num_days_from_sunday()));
    (shift(end, -3).year() == year as i32).then_some(end)
}

/// A bare number, by its size: a day number, an Excel serial, YYYYWW, YYYYMMDD, or Unix seconds or milliseconds.
fn from_number(number: f64, hints: Hints) -> Option<Written> {
    let whole = number.floor() as i64;
    let unix = |days: i64| Some(shift(NaiveDate::default(), days));
    let date = match whole {
        -9999..=9999 if number.fract() == 0.0 => return Some(Written::Number(whole)),
        20_000..=70_000 => unix(whole - 25_569),
        190_001..=210_053 if hints.weeks => {
            return Some(Written::WeekEnd([Some(week_end(whole as u32 / 100, whole as u32 % 100, hints)?); 3]));
        }
        18_000_101..=26_001_231 => {
            NaiveDate::from_ymd_opt(whole as i32 / 10_000, whole as u32 / 100 % 100, whole as u32 % 100)
        }
        900_000_000..=4_000_000_000 => unix(whole / 86_400),
        900_000_000_000..=4_000_000_000_000 => unix(whole / 86_400_000),
        _ => None,
    };
    Some(Written::Day([Some(date?); 3]))
}

/// A column's dates.
#[derive(Debug)]
pub struct Dates {
    /// The date of each cell; `None` where it has none.
    pub dates: Vec<Option<NaiveDate>>,
    /// Whether the cells name whole weeks, each given here by its last day.
    pub whole_weeks: bool,
    /// What had to be settled, for the notes.
    pub remark: Option<String>,
}

/// Reads all of a column's `cells` in one order: the one that reads the most, or else gives a run of consecutive days.
pub fn resolve(cells: &[&str], hints: Hints) -> Result<Dates> {
    let lacks_year = |cell: &&&str| parse(cell, hints).is_none() && is_partial(cell);
    if let Some(example) = cells.iter().take(50).find(lacks_year)
        && 2 * cells.iter().filter(lacks_year).count() > cells.len()
    {
        let ask = || {
            InputError::new(format!(
                "dates such as {} have no year. Give --year, the year of the earliest",
                quoted(example)
            ))
        };
        return in_year(cells, hints.year.ok_or_else(ask)?, hints);
    }
    let written: Vec<Option<Written>> = cells.iter().map(|cell| parse(cell, hints)).collect();
    let count = |wanted: fn(&Written) -> bool| written.iter().flatten().filter(|cell| wanted(cell)).count();
    let most = |some: usize| 2 * some > count(|_| true);
    if most(count(|cell| matches!(cell, Written::Number(_)))) {
        return Ok(numbered(&written, hints));
    }
    let under = |order: DateOrder| -> Vec<Option<NaiveDate>> {
        let pick = |cell: &Option<Written>| match cell {
            Some(Written::Day(dates) | Written::WeekEnd(dates)) => dates[order as usize],
            _ => None,
        };
        written.iter().map(pick).collect()
    };
    let readings = ORDERS.map(under);
    let whole_weeks = most(count(|cell| matches!(cell, Written::WeekEnd(_))));
    let Some(differs) = (0..cells.len()).find(|i| readings.iter().any(|reading| reading[*i] != readings[0][*i])) else {
        return Ok(Dates { dates: under(DateOrder::Dmy), whole_weeks, remark: None });
    };
    let order = hints.order.or_else(|| evident_order(&readings)).ok_or_else(|| {
        let example = (0..cells.len()).find(|i| readings[0][*i] != readings[1][*i]).unwrap_or(differs);
        InputError::new(format!(
            "the date {} may have its day or its month first. Give --date-order dmy or --date-order mdy",
            quoted(cells[example])
        ))
    })?;
    let remark =
        format!("Dates are read as {}.", ["day/month/year", "month/day/year", "year/month/day"][order as usize]);
    Ok(Dates { dates: under(order), whole_weeks, remark: Some(remark) })
}

/// For a column of days or weeks that runs through New Year in either direction: how many years after the earliest each
/// is.
fn years_passed(positions: &[Option<i64>], half_year: i64) -> Vec<i64> {
    let (mut previous, mut year) = (None, 0);
    let mut follow = |position: &Option<i64>| {
        let step = position.zip(previous).map_or(0, |(now, before): (i64, i64)| now - before);
        previous = position.or(previous);
        year += i64::from(step < -half_year) - i64::from(step > half_year);
        year
    };
    let years: Vec<i64> = positions.iter().map(&mut follow).collect();
    let earliest = years.iter().copied().min().unwrap_or(0);
    years.into_iter().map(|year| year - earliest).collect()
}

/// Dates without a year, of which the earliest is in `year`.
fn in_year(cells: &[&str], year: u16, hints: Hints) -> Result<Dates> {
    // A leap year stands in until each date's own is known.
    let completed: Vec<String> = cells.iter().map(|cell| format!("{cell} 2000")).collect();
    let found = resolve(&completed.iter().map(String::as_str).collect::<Vec<_>>(), hints)?;
    let passed =
        years_passed(&found.dates.iter().map(|date| date.map(|date| date.ordinal().into())).collect::<Vec<_>>(), 183);
    let dates = found
        .dates
        .iter()
        .zip(passed)
        .map(|(date, passed)| (*date)?.with_year(i32::from(year) + passed as i32))
        .collect();
    Ok(Dates {
        dates,
        remark: Some(format!("The dates have no year, and are taken to begin in {year} (--year).")),
        ..found
    })
}

fn evident_order(readings: &[Vec<Option<NaiveDate>>; 3]) -> Option<DateOrder> {
    let read = |order: &DateOrder| readings[*order as usize].iter().flatten().count();
    let most = ORDERS.iter().map(read).max()?;
    let mut valid: Vec<DateOrder> = ORDERS.into_iter().filter(|order| read(order) == most).collect();
    // The steps of a day or a week between sorted dates, and the number of steps.
    let regularity = |order: &DateOrder| {
        let mut dates: Vec<NaiveDate> = readings[*order as usize].iter().flatten().copied().collect();
        dates.sort_unstable();
        dates.dedup();
        let steps = |days: i64| dates.windows(2).filter(|pair| (pair[1] - pair[0]).num_days() == days).count();
        (steps(1).max(steps(7)), dates.len().saturating_sub(1))
    };
    valid.sort_by_key(|order| std::cmp::Reverse(regularity(order).0));
    let (run, steps) = regularity(&valid[0]);
    if valid.len() > 1 && (2 * run < steps || run == regularity(&valid[1]).0) {
        // Nobody puts a two-digit year first unless the dates bear it out.
        valid.retain(|order| *order != DateOrder::Ymd);
        return valid.iter().all(|order| readings[*order as usize] == readings[valid[0] as usize]).then_some(valid[0]);
    }
    Some(valid[0])
}

fn numbered(written: &[Option<Written>], hints: Hints) -> Dates {
    let numbers: Vec<Option<i64>> = written
        .iter()
        .map(|cell| if let Some(Written::Number(number)) = cell { Some(*number) } else { None })
        .collect();
    let first_week =
        hints.year.and_then(|year| Some(shift(week_end(year.into(), 1, hints)?, -6))).filter(|_| hints.weeks);
    let day_one = hints
        .day_one
        .or(first_week)
        .or(NaiveDate::from_ymd_opt(hints.year.map_or(2000, i32::from), 1, 1))
        .unwrap_or_default();
    let (step, noun) = if hints.weeks { (7, "week") } else { (1, "day") };
    // Weeks of the calendar start again after the 52nd or 53rd.
    let year_length = numbers
        .iter()
        .flatten()
        .copied()
        .max()
        .filter(|last| hints.weeks && *last <= 53)
        .map_or(0, |last| last.max(52));
    let date =
        |(number, years): (&Option<i64>, i64)| Some(shift(day_one, step * ((*number)? + years * year_length) - 1));
    let dates = numbers.iter().zip(years_passed(&numbers, 40)).map(date).collect();
    let remark = format!(
        "Dates are {noun} numbers, shown with {noun} 1 starting on {day_one}; --day-one or --year sets that date."
    );
    Dates { dates, whole_weeks: hints.weeks, remark: Some(remark) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::testing::date;

    fn first(cells: &[&str], hints: Hints) -> Option<NaiveDate> {
        resolve(cells, hints).unwrap().dates[0]
    }

    #[test]
    fn one_date_in_many_spellings() {
        for cell in [
            "2020-03-21",
            "2020-03-21T23:30:00-05:00",
            "2020/3/21 0:00",
            "21.03.2020",
            "3/21/20",
            "21-Mar-20",
            "21MAR2020",
            "Saturday, March 21st, 2020",
            "Sat Mar 21 00:00:00 IST 2020",
            "21 de marzo de 2020",
            "2020年3月21日",
            "20200321",
            "43911",
            "43911.75",
            "1584748800",
            "2020-W12-6",
            "X3.21.20",
            "3/21/2020 11:59 PM",
        ] {
            assert_eq!(first(&[cell], Hints::default()), Some(date("2020-03-21")), "{cell}");
        }
    }

    #[test]
    fn a_week_is_given_by_its_last_day() {
        let weeks = Hints { weeks: true, ..Hints::default() };
        for cell in ["2020-W53", "2020-53", "202053", "Week 53 2020", "2020-12-28 - 2021-01-03"] {
            assert_eq!(first(&[cell], weeks), Some(date("2021-01-03")), "{cell}");
        }
        // The CDC's calendar ends week 1 of 2021 on 9 January.
        assert_eq!(first(&["2021-01"], Hints { sunday_weeks: true, ..weeks }), Some(date("2021-01-09")));
    }

    #[test]
    fn a_run_of_days_settles_the_order_and_otherwise_it_is_asked_for() {
        assert_eq!(first(&["01/03/2020", "02/03/2020", "03/03/2020"], Hints::default()), Some(date("2020-03-01")));
        assert_eq!(first(&["03/01/2020", "03/02/2020", "03/03/2020"], Hints::default()), Some(date("2020-03-01")));
        assert_eq!(first(&["20/03/01", "20/03/02", "20/03/03"], Hints::default()), Some(date("2020-03-01")));
        let error = resolve(&["01/03/2020", "05/07/2020"], Hints::default()).unwrap_err();
        assert!(error.to_string().contains("--date-order"));
    }

    #[test]
    fn what_is_no_date_is_not_read_as_one() {
        for cell in ["2020-02-30", "2020-08-0", "2020-03", "Total 1 2 2020", "01-Mar", "12", "2021-W53", "00-04"] {
            assert!(!is_date(cell, false), "{cell}");
        }
    }
}
