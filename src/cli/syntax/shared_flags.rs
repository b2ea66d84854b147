//! The groups of flags that commands share, each of which is also a key of the config file.

use super::value_parsers;
use crate::analysis::settings::{Alias, Event, FitChoice};
use crate::input::cells::dates::DateOrder;
use crate::input::cells::dates::WeekCalendar;
use crate::input::cells::numbers::DecimalMark;
use crate::input::choice::{Counts, Duplicates, Gaps, WeekDate};
use crate::input::pairs::TracedUntil;
use crate::model::delay::StatedDelay;
use crate::model::forecasting::capacity::{Resource, Usage};
use crate::model::forecasting::projection::RSource;
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::Disease;
use crate::model::serial::pairs::Censoring;
use chrono::NaiveDate;
use clap::Args;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
#[command(next_help_heading = "Reading cases")]
pub struct CaseFlags {
    /// Only this region; in the dashboard and the report, start on it
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub region: Option<String>,
    /// Ignore all later rows; with report dates or editions, all that became known later
    #[arg(long, value_name = "DATE", value_parser = value_parsers::date)]
    pub as_of: Option<NaiveDate>,
    /// Set aside this many days at the end, as incomplete
    #[arg(long, value_name = "DAYS", default_value_t = 0)]
    pub drop_last: u16,
    /// The column of dates
    #[arg(long, value_name = "COLUMN")]
    pub date_col: Option<String>,
    /// The column of years, where a date is in parts
    #[arg(long, value_name = "COLUMN")]
    pub year_col: Option<String>,
    /// The column of months
    #[arg(long, value_name = "COLUMN")]
    pub month_col: Option<String>,
    /// The column of the days of those months
    #[arg(long, value_name = "COLUMN")]
    pub day_col: Option<String>,
    /// The column of numbered weeks, which may hold the year too: 202009, 2020-09 or 2020.09
    #[arg(long, value_name = "COLUMN")]
    pub week_col: Option<String>,
    /// The column of counts. Repeat it, or use *, where each region has a column
    #[arg(long, value_name = "COLUMN")]
    pub count_col: Vec<String>,
    /// A column of regions. Repeat it for nested regions, outermost first; none reads one region
    #[arg(long, value_name = "COLUMN")]
    pub region_col: Vec<String>,
    /// The column of diseases, each of which gets series of its own; * where each has a column of
    /// counts; none reads one disease
    #[arg(long, value_name = "COLUMN")]
    pub disease_col: Option<String>,
    /// The column of imported cases
    #[arg(long, value_name = "COLUMN")]
    pub imported_col: Option<String>,
    /// Keep only rows with this value, or with != those without it. Repeat it for more columns, or more values
    #[arg(long, value_name = "COL=VALUE", value_parser = value_parsers::filter)]
    pub r#where: Vec<(String, String)>,
    /// Whether the values are new cases, running totals, or a rate such as a percentage
    #[arg(long, value_parser = value_parsers::named::<Counts>())]
    pub counts: Option<Counts>,
    /// Each row is a case; a --count-col then weights the rows
    #[arg(long)]
    pub line_list: bool,
    /// What to do with differing rows for one date and region
    #[arg(long, value_parser = value_parsers::named::<Duplicates>())]
    pub duplicates: Option<Duplicates>,
    /// Whether the next report covers a missing day, it had no cases, or they are lost [default:
    /// the reports around it decide]
    #[arg(long, value_parser = value_parsers::named::<Gaps>())]
    pub gaps: Option<Gaps>,
    /// Days whose counts say nothing. Repeat it for more
    #[arg(long, value_name = "DATE[..DATE]", value_parser = value_parsers::dates)]
    pub exclude: Vec<RangeInclusive<NaiveDate>>,
    /// Days on which reporting is low, or a file of them: a date a line, or iCalendar. Repeat it
    /// for more
    #[arg(long, value_name = "DATE[..DATE]|FILE", value_parser = value_parsers::dates_or_file)]
    pub holidays: Vec<value_parsers::DatesOrFile>,
    /// A day from which cases are counted differently, so that their level may jump without a
    /// change in R. Repeat it for more
    #[arg(long, value_name = "DATE", value_parser = value_parsers::date)]
    pub step: Vec<NaiveDate>,
    /// The column of tests done, whose share of positives checks the trend
    #[arg(long, value_name = "COLUMN")]
    pub tests_col: Option<String>,
    /// Estimate each region from its own counts alone
    #[arg(long)]
    pub no_pooling: bool,
    /// The people who live in --region, or else in the whole file; or a table of each region's
    #[arg(long, value_name = "N|FILE", value_parser = value_parsers::residents)]
    pub residents: Option<value_parsers::Residents>,
    /// The column of the people who live in each region
    #[arg(long, value_name = "COLUMN")]
    pub residents_col: Option<String>,
    /// The calendar of numbered weeks: from Monday, or from Sunday [default: as a week 53 shows, or
    /// else iso]
    #[arg(long, value_parser = value_parsers::named::<WeekCalendar>())]
    pub weeks: Option<WeekCalendar>,
    /// Which day of its week a weekly row's date is
    #[arg(long, value_parser = value_parsers::named::<WeekDate>())]
    pub week_date: Option<WeekDate>,
    /// The date of day 1, in a file of day numbers [default: 2000-01-01]
    #[arg(long, value_name = "DATE", value_parser = value_parsers::date)]
    pub day_one: Option<NaiveDate>,
    /// The year of the earliest date, in a file whose dates have none
    #[arg(long, value_parser = clap::value_parser!(u16).range(1000..=9000))]
    pub year: Option<u16>,
    /// Read on past rows whose date or count is unreadable
    #[arg(long)]
    pub skip_bad_rows: bool,
    /// Keep dates that are in the future or far from all the others
    #[arg(long)]
    pub keep_far_dates: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Late reports")]
pub struct LateFlags {
    /// The column of the days on which rows' cases became known. Rows add to their date, and may be
    /// negative
    #[arg(long, value_name = "COLUMN")]
    pub report_col: Option<String>,
    /// The column of the editions that rows belong to. A count holds until a later edition replaces
    /// it
    #[arg(long, value_name = "COLUMN", conflicts_with = "report_col")]
    pub edition_col: Option<String>,
    /// A folder of earlier copies of the case file, which is only read
    #[arg(long, value_name = "FOLDER")]
    pub editions: Option<PathBuf>,
    /// Where watched editions are kept [default: $XDG_STATE_HOME/rtwatch]
    #[arg(long, value_name = "FOLDER")]
    pub history: Option<PathBuf>,
    /// Neither read nor keep watched editions
    #[arg(long, conflicts_with = "history")]
    pub no_history: bool,
    /// The days from a case's date to its report, where nothing else tells
    #[arg(long, value_name = "MEAN,SD", value_parser = value_parsers::delay)]
    pub report_delay: Option<StatedDelay>,
    /// Take counts at face value, however late reports come
    #[arg(long)]
    pub no_nowcast: bool,
}

#[derive(Args)]
#[command(next_help_heading = "File format")]
pub struct FormatFlags {
    /// The workbook's sheet, by name or number, or * for a region in each; an archive's table
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The line or row that holds the headers, from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub header_row: Option<u32>,
    /// The text encoding, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = value_parsers::encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// The order of day, month and year
    #[arg(long, value_parser = value_parsers::named::<DateOrder>())]
    pub date_order: Option<DateOrder>,
    /// The decimal mark
    #[arg(long, value_parser = value_parsers::named::<DecimalMark>())]
    pub decimal: Option<DecimalMark>,
}

#[derive(Args)]
#[command(next_help_heading = "Serial interval")]
pub struct SerialFlags {
    /// The serial interval's mean. It wins over --pairs
    #[arg(
        long,
        value_name = "DAYS",
        requires = "si_sd",
        allow_negative_numbers = true
    )]
    pub si_mean: Option<f64>,
    /// The serial interval's standard deviation
    #[arg(
        long,
        value_name = "DAYS",
        requires = "si_mean",
        allow_negative_numbers = true
    )]
    pub si_sd: Option<f64>,
    /// A published serial interval [default: covid-19, stated as an assumption]
    #[arg(long, value_name = "NAME", value_parser = value_parsers::disease())]
    pub disease: Option<Disease>,
    /// The mean and SD for one of a file's several diseases. Repeat it for more
    #[arg(long, value_name = "NAME=MEAN,SD", value_parser = value_parsers::disease_interval)]
    pub disease_interval: Vec<(String, SerialInterval)>,
    /// A file of daily weights
    #[arg(long, value_name = "FILE", conflicts_with = "disease")]
    pub si_weights: Option<PathBuf>,
    /// Use a distribution fitted to --pairs, or to the links of the case file itself
    #[arg(long, value_name = "FAMILY", value_parser = value_parsers::fit())]
    pub si_fit: Option<FitChoice>,
    /// The range in which the mean may lie; implies --si-uncertainty
    #[arg(long, value_name = "LOW,HIGH", value_parser = value_parsers::range)]
    pub si_mean_range: Option<[f64; 2]>,
    /// The range in which the SD may lie; implies --si-uncertainty
    #[arg(long, value_name = "LOW,HIGH", value_parser = value_parsers::range)]
    pub si_sd_range: Option<[f64; 2]>,
}

#[derive(Args)]
#[command(next_help_heading = "Pairs")]
pub struct PairFlags {
    /// The column of the infector's onset
    #[arg(long, value_name = "COLUMN")]
    pub infector_col: Option<String>,
    /// The column of the infectee's onset
    #[arg(long, value_name = "COLUMN")]
    pub infectee_col: Option<String>,
    /// The column where the infector's window of onset ends. --infector-col is then its start
    #[arg(long, value_name = "COLUMN")]
    pub infector_end_col: Option<String>,
    /// The same for the infectee
    #[arg(long, value_name = "COLUMN")]
    pub infectee_end_col: Option<String>,
    /// The last day on which an infectee's onset could have been seen. Longer intervals are allowed
    /// for
    #[arg(long, value_name = "DATE", value_parser = value_parsers::traced_until)]
    pub traced_until: Option<TracedUntil>,
    /// The column of intervals in days
    #[arg(long, value_name = "COLUMN")]
    pub interval_col: Option<String>,
    /// Whether intervals are exact, or both onsets are known only to the day
    #[arg(long, default_value = "none", value_parser = value_parsers::censoring())]
    pub censoring: Censoring,
    /// Carry the serial interval's uncertainty, sampled from the pairs or from stated ranges, into
    /// the estimates
    #[arg(long)]
    pub si_uncertainty: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Line lists")]
pub struct PersonFlags {
    /// The column of the cases' ids
    #[arg(long, value_name = "COLUMN")]
    pub id_col: Option<String>,
    /// The column that has the id of each case's infector
    #[arg(long, value_name = "COLUMN")]
    pub infected_by_col: Option<String>,
    /// A table of who infected whom, such as Go.Data's relationships, in place of that column
    #[arg(long, value_name = "FILE")]
    pub links: Option<PathBuf>,
    /// The column of the dates of exposure
    #[arg(long, value_name = "COLUMN")]
    pub exposure_col: Option<String>,
    /// The column of the dates of onset
    #[arg(long, value_name = "COLUMN")]
    pub onset_col: Option<String>,
    /// The column of the dates of admission
    #[arg(long, value_name = "COLUMN")]
    pub admission_col: Option<String>,
    /// The column of deaths: a line list's dates of death or outcomes, or counts beside the cases
    #[arg(long, value_name = "COLUMN")]
    pub deaths_col: Option<String>,
    /// The column of ages
    #[arg(long, value_name = "COLUMN")]
    pub age_col: Option<String>,
    /// The column of sexes
    #[arg(long, value_name = "COLUMN")]
    pub sex_col: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Infections, deaths and events")]
pub struct OutbreakFlags {
    /// The days from infection to the file's date [default: the incubation period, and a line list's
    /// own delay to report]
    #[arg(long, value_name = "MEAN,SD", value_parser = value_parsers::delay)]
    pub infection_delay: Option<StatedDelay>,
    /// The days from a case's date to death, where the file does not tell
    #[arg(long, value_name = "MEAN,SD", value_parser = value_parsers::delay)]
    pub death_delay: Option<StatedDelay>,
    /// A measure or an event, to mark on the charts and compare R around. Repeat it for more
    #[arg(long, value_name = "DATE=LABEL", value_parser = value_parsers::event)]
    pub event: Vec<Event>,
}

#[derive(Args)]
#[command(next_help_heading = "Map")]
pub struct MapFlags {
    /// The regions' shapes: GeoJSON, TopoJSON or a zipped shapefile
    #[arg(long, value_name = "FILE")]
    pub boundaries: Option<PathBuf>,
    /// The name of a region's shape, where it is not the region's own. Repeat it for more
    #[arg(long, value_name = "REGION=SHAPE", value_parser = value_parsers::alias)]
    pub alias: Vec<Alias>,
}

#[derive(Args)]
#[command(next_help_heading = "Households")]
pub struct HouseholdFlags {
    /// The column of household size, primary cases included
    #[arg(long, value_name = "COLUMN")]
    pub size_col: Option<String>,
    /// The column of primary cases: a number, or yes or no
    #[arg(long, value_name = "COLUMN")]
    pub primary_col: Option<String>,
    /// The column of secondary cases. Repeat it, or use *, for age bands
    #[arg(long, value_name = "COLUMN")]
    pub secondary_col: Vec<String>,
    /// The column of regions or groups
    #[arg(long, value_name = "COLUMN")]
    pub group_col: Option<String>,
    /// The population to apply the H index to
    #[arg(long, value_name = "N", value_parser = value_parsers::positive)]
    pub population: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub struct SimulationFlags {
    /// How many days to look ahead
    #[arg(long, value_name = "N", default_value_t = 30)]
    pub days: usize,
    /// How many paths to simulate
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub sims: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Projection")]
pub struct ProjectionFlags {
    /// Project with this R
    #[arg(long, value_name = "VALUE", value_parser = value_parsers::reproduction_number)]
    #[arg(allow_negative_numbers = true, conflicts_with = "r_from")]
    pub r: Option<f64>,
    /// Draw each path's R from this estimate [default: cori-14]
    #[arg(long, value_name = "SOURCE", value_parser = value_parsers::choice(RSource::NAMED))]
    pub r_from: Option<RSource>,
    /// Draw negative-binomial counts of this size, in place of Poisson counts; smaller is noisier
    #[arg(long, value_name = "K", value_parser = value_parsers::positive)]
    pub dispersion: Option<f64>,
    /// The most cases a projected day may be expected to have [default: a million, or 100 times the
    /// highest day]
    #[arg(long, value_name = "N", value_parser = value_parsers::positive)]
    pub cap: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Scenarios")]
pub struct ScenarioFlags {
    /// Cuts in R to show, in percent [default: 25,50; none for forecast]
    #[arg(
        long,
        value_name = "PERCENTS",
        value_delimiter = ',',
        value_parser = value_parsers::percent
    )]
    #[arg(allow_negative_numbers = true)]
    pub reduce: Option<Vec<f64>>,
    /// Cut only the part of R above 1
    #[arg(long)]
    pub reduce_excess: bool,
    /// The first day of the cuts; 1 is the day after the data
    #[arg(
        long,
        value_name = "DAY",
        default_value_t = 1,
        value_parser = clap::value_parser!(u16).range(1..=365)
    )]
    pub start_day: u16,
}

#[derive(Args)]
#[command(next_help_heading = "Capacity")]
pub struct CapacityFlags {
    /// Hospital beds in --region; without --region, in each of the smallest regions
    #[arg(long, value_name = "N")]
    pub beds: Option<u32>,
    /// Intensive-care beds, likewise
    #[arg(long, value_name = "N")]
    pub icu: Option<u32>,
    /// Ventilators, likewise
    #[arg(long, value_name = "N")]
    pub ventilators: Option<u32>,
    /// Isolation places, likewise
    #[arg(long, value_name = "N")]
    pub isolation: Option<u32>,
    /// Contact tracers, likewise
    #[arg(long, value_name = "N")]
    pub tracers: Option<u32>,
    /// One region's capacity, such as Hilltown:beds=200. Repeat it for more
    #[arg(long, value_name = "REGION:RESOURCE=N", value_parser = value_parsers::regional_capacity)]
    pub capacity: Vec<(String, Resource, f64)>,
    /// The column of each day's patients in beds, icu, ventilators or isolation. Repeat it for more
    #[arg(long, value_name = "RESOURCE=COLUMN", value_parser = value_parsers::in_use)]
    pub in_use: Vec<(Resource, String)>,
    /// The share of cases that need a resource, after how many days, and for how many, such as
    /// beds=0.1,2,8 [default: illustrative]
    #[arg(long, value_name = "RESOURCE=SHARE,DELAY,STAY", value_parser = value_parsers::usage)]
    pub usage: Vec<(Resource, Usage)>,
}

#[derive(Args)]
#[command(next_help_heading = "Alerts")]
pub struct AlertFlags {
    /// Alert when a region's last 7 days have more cases, or a higher mean rate, than this
    #[arg(long, value_name = "N", value_parser = value_parsers::positive)]
    pub weekly_cases: Option<f64>,
    /// Alert when the case file stays unchanged this long, such as 36h
    #[arg(long, value_name = "TIME", value_parser = value_parsers::duration)]
    pub silent_after: Option<Duration>,
    /// A shell command to run on each alert, which it gets as JSON on standard input
    #[arg(long, value_name = "COMMAND")]
    pub on_alert: Option<String>,
    /// How long that command may run
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = value_parsers::duration)]
    pub hook_timeout: Duration,
}

#[derive(Args)]
#[command(next_help_heading = "Hubverse output")]
pub struct HubFlags {
    /// The target's name, such as "wk inc flu hosp"
    #[arg(long, value_name = "NAME", default_value = "wk inc case")]
    pub target: String,
    /// The day on which the week of horizon 0 ends [default: the last day of data]
    #[arg(long, value_name = "DATE", value_parser = value_parsers::date)]
    pub reference_date: Option<NaiveDate>,
}
