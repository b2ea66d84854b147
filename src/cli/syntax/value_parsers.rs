//! Reading the values of flags.

use crate::analysis::settings::{Alias, Event, FitChoice};
use crate::input::choice::Named;
use crate::input::pairs::TracedUntil;
use crate::model::delay::StatedDelay;
use crate::model::forecasting::capacity::{Resource, Usage};
use crate::model::household::HouseholdTotals;
use crate::model::rt::Method;
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::{DISEASES, Disease};
use crate::model::serial::family::DistributionFamily;
use crate::model::serial::pairs::Censoring;
use crate::model::series::MAX_COUNT;
use crate::output::printout::writer::Format;
use crate::text::clean;
use chrono::{Datelike, NaiveDate};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

type Parsed<T> = Result<T, String>;

/// The longest delay, and the longest stay, that `--usage` takes, in days.
const LONGEST_USAGE: f64 = 120.0;

/// The units of a time, each with its seconds.
const TIME_UNITS: [(char, f64); 4] = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86_400.0)];

/// One of some named values. The names appear in the help and in completions.
pub fn choice<T: Copy + Send + Sync + 'static>(
    named: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let named: Vec<_> = named.into_iter().collect();
    let names = PossibleValuesParser::new(named.iter().map(|(name, _)| *name));
    names.try_map(
        move |given| match named.iter().find(|(name, _)| *name == given) {
            Some((_, value)) => Ok(*value),
            None => Err("it is none of the possible values"),
        },
    )
}

/// One of the alternatives of a choice about reading.
pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    choice(T::ALL.iter().copied())
}

const FORMATS: [(&str, Format); 3] = [
    ("table", Format::Table),
    ("csv", Format::Csv),
    ("json", Format::Json),
];

pub fn format() -> impl TypedValueParser<Value = Format> {
    choice(FORMATS)
}

/// How a forecast or a nowcast is printed.
#[derive(Debug, Clone, Copy)]
pub enum ForecastFormat {
    /// Day by day.
    Days(Format),
    /// As the forecast hubs take it.
    Hubverse,
}

pub fn forecast_format() -> impl TypedValueParser<Value = ForecastFormat> {
    let by_day = FORMATS.map(|(name, format)| (name, ForecastFormat::Days(format)));
    let hubverse = ("hubverse", ForecastFormat::Hubverse);
    choice(by_day.into_iter().chain([hubverse]))
}

/// What the dates of R_t are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dating {
    /// The file's own.
    Report,
    Infection,
}

pub fn dating() -> impl TypedValueParser<Value = Dating> {
    choice([("report", Dating::Report), ("infection", Dating::Infection)])
}

pub fn event(text: &str) -> Parsed<Event> {
    let (day, label) = text
        .split_once('=')
        .ok_or("write it as DATE=LABEL, such as '2024-03-17=Schools closed'")?;
    Ok(Event {
        date: date(day.trim())?,
        label: clean(label),
    })
}

pub fn alias(text: &str) -> Parsed<Alias> {
    let (region, shape) = text
        .split_once('=')
        .ok_or("write it as REGION=SHAPE, such as 'Mumbai=Mumbai City'")?;
    Ok(Alias {
        region: clean(region),
        shape: clean(shape),
    })
}

pub fn method() -> impl TypedValueParser<Value = Method> {
    choice(Method::ALL.iter().map(|method| (method.name(), *method)))
}

pub fn disease() -> impl TypedValueParser<Value = Disease> {
    choice(DISEASES.map(|disease| (disease.name, disease)))
}

pub fn disease_interval(text: &str) -> Result<(String, SerialInterval), String> {
    let parts = || {
        let (name, moments) = text.rsplit_once('=')?;
        let (mean, sd) = moments.split_once(',')?;
        Some((name, mean.trim().parse().ok()?, sd.trim().parse().ok()?))
    };
    let (name, mean, sd) =
        parts().ok_or("expected a name, a mean and an SD, as in Typhoid=14,5")?;
    let interval = SerialInterval::from_mean_sd(mean, sd).map_err(|error| error.to_string())?;
    Ok((name.into(), interval))
}

pub fn fit() -> impl TypedValueParser<Value = FitChoice> {
    let families = DistributionFamily::ALL.map(|family| (family.name(), FitChoice::Family(family)));
    choice([("best", FitChoice::Best)].into_iter().chain(families))
}

pub fn censoring() -> impl TypedValueParser<Value = Censoring> {
    choice([("none", Censoring::None), ("daily", Censoring::Daily)])
}

pub fn date(text: &str) -> Parsed<NaiveDate> {
    match NaiveDate::from_str(text) {
        Ok(date) if (1000..=9999).contains(&date.year()) => Ok(date),
        _ => Err("write it as YYYY-MM-DD, such as 2024-03-21".into()),
    }
}

/// A date, or the number of a day.
pub fn traced_until(text: &str) -> Parsed<TracedUntil> {
    match text.parse::<f64>() {
        Ok(day) if day.is_finite() => Ok(TracedUntil::Day(day)),
        _ => date(text).map(TracedUntil::Date),
    }
}

/// A date, or two with `..` between.
pub fn dates(text: &str) -> Parsed<RangeInclusive<NaiveDate>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let days = date(first)?..=date(last)?;
    if days.is_empty() {
        Err("give the earlier date first".into())
    } else {
        Ok(days)
    }
}

/// Some days, or the file that lists them.
#[derive(Debug, Clone)]
pub enum DatesOrFile {
    Dates(RangeInclusive<NaiveDate>),
    File(PathBuf),
}

/// Whether `text` is meant as dates, and not as a file's name.
pub fn looks_like_dates(text: &str) -> bool {
    text.chars()
        .all(|c| c.is_ascii_digit() || "-./".contains(c))
}

pub fn dates_or_file(text: &str) -> Parsed<DatesOrFile> {
    if looks_like_dates(text) {
        dates(text).map(DatesOrFile::Dates)
    } else {
        Ok(DatesOrFile::File(text.into()))
    }
}

fn within(text: &str, range: RangeInclusive<f64>) -> Parsed<f64> {
    let (least, most) = range.into_inner();
    match text.trim().parse() {
        Ok(value) if (least..=most).contains(&value) => Ok(value),
        _ => Err(format!("give a number from {least} to {most}")),
    }
}

pub fn positive(text: &str) -> Parsed<f64> {
    within(text, 0.001..=MAX_COUNT)
}

pub fn percent(text: &str) -> Parsed<f64> {
    within(text.trim_end_matches('%'), 0.0..=100.0)
}

pub fn reproduction_number(text: &str) -> Parsed<f64> {
    within(text, 0.0..=1000.0)
}

/// Exactly `N` values between commas.
fn several<T: FromStr, const N: usize>(text: &str, example: &str) -> Parsed<[T; N]> {
    let advice = || format!("give {N} numbers between commas, such as {example}");
    let mut values: Vec<T> = Vec::new();
    for part in text.split(',') {
        values.push(part.trim().parse().map_err(|_| advice())?);
    }
    values.try_into().map_err(|_| advice())
}

pub fn range(text: &str) -> Parsed<[f64; 2]> {
    several(text, "5,7.5")
}

pub fn delay(text: &str) -> Parsed<StatedDelay> {
    let [mean, sd] = several(text, "5,3")?;
    StatedDelay::new(mean, sd).map_err(|error| error.0)
}

pub fn totals(text: &str) -> Parsed<HouseholdTotals> {
    let [primary, members, secondary] = several::<u32, 3>(text, "539,2498,413")?.map(u64::from);
    HouseholdTotals::new(primary, members, secondary).map_err(|error| error.0)
}

pub fn filter(text: &str) -> Parsed<(String, String)> {
    let (column, value) = text.split_once('=').ok_or("write it as COLUMN=VALUE")?;
    Ok((column.into(), value.into()))
}

pub fn encoding(text: &str) -> Parsed<&'static encoding_rs::Encoding> {
    encoding_rs::Encoding::for_label_no_replacement(text.as_bytes())
        .ok_or("give an encoding's name, such as windows-1252, shift_jis or utf-16".into())
}

/// A number with the unit s, m, h or d; seconds without one.
pub fn duration(text: &str) -> Parsed<Duration> {
    let split = |(letter, seconds): (char, f64)| Some((text.strip_suffix(letter)?, seconds));
    let with_unit = TIME_UNITS.into_iter().find_map(split);
    let (number, unit) = with_unit.unwrap_or((text, 1.0));
    let Ok(number) = within(number, 0.001..=1e6) else {
        return Err("give a time such as 30s, 15m, 36h or 2d".into());
    };
    Ok(Duration::from_secs_f64(number * unit))
}

fn resource_named(name: &str) -> Option<Resource> {
    Resource::ALL
        .into_iter()
        .find(|resource| resource.name() == name)
}

/// `RESOURCE=rest`.
fn resource_and(text: &str) -> Parsed<(Resource, &str)> {
    let (name, rest) = text.split_once('=').unwrap_or((text, ""));
    let Some(resource) = resource_named(name.trim()) else {
        let names = Resource::ALL.map(Resource::name).join(", ");
        return Err(format!("the resource must be one of {names}"));
    };
    Ok((resource, rest))
}

pub fn regional_capacity(text: &str) -> Parsed<(String, Resource, f64)> {
    let (region, rest) = text
        .rsplit_once(':')
        .ok_or("write it as REGION:RESOURCE=N, such as Hilltown:beds=200")?;
    let (resource, count) = resource_and(rest)?;
    Ok((region.into(), resource, within(count, 0.0..=MAX_COUNT)?))
}

pub fn usage(text: &str) -> Parsed<(Resource, Usage)> {
    let (resource, rest) = resource_and(text)?;
    let [share, delay, stay] = several::<f64, 3>(rest, "0.1,2,8")?;
    let most = if resource == Resource::Tracers {
        100.0
    } else {
        1.0
    };
    let is_share = (0.0..=most).contains(&share);
    let is_days =
        |days: f64, least: f64| days.fract() == 0.0 && (least..=LONGEST_USAGE).contains(&days);
    if !(is_share && is_days(delay, 0.0) && is_days(stay, 1.0)) {
        return Err(format!(
            "the share must be from 0 to {most}, the delay 0 to {LONGEST_USAGE} whole days, and \
             the stay 1 to {LONGEST_USAGE}"
        ));
    }
    let usage = Usage {
        share,
        delay: delay as usize,
        stay: stay as usize,
    };
    Ok((resource, usage))
}

/// A number of people, or the file that lists each region's.
#[derive(Debug, Clone)]
pub enum Residents {
    Count(f64),
    File(PathBuf),
}

/// Whether `text` is meant as a number, and not as a file's name.
pub fn looks_like_number(text: &str) -> bool {
    text.replace([',', '_'], "").parse::<f64>().is_ok()
}

pub fn residents(text: &str) -> Parsed<Residents> {
    if !looks_like_number(text) {
        return Ok(Residents::File(text.into()));
    }
    let digits = text.replace([',', '_'], "");
    within(&digits, 1.0..=MAX_COUNT).map(Residents::Count)
}

pub fn in_use(text: &str) -> Parsed<(Resource, String)> {
    let (name, column) = text
        .split_once('=')
        .ok_or("write it as RESOURCE=COLUMN, such as beds=in_hospital")?;
    match resource_named(name) {
        None | Some(Resource::Tracers) => {
            Err("the resource must be beds, icu, ventilators or isolation".into())
        }
        Some(resource) => Ok((resource, column.into())),
    }
}
