//! The commands, and the arguments that belong to each alone.

use super::shared_flags::{
    AlertFlags, CapacityFlags, CaseFlags, FormatFlags, HouseholdFlags, HubFlags, LateFlags,
    MapFlags, OutbreakFlags, PairFlags, PersonFlags, ProjectionFlags, ScenarioFlags, SerialFlags,
    SimulationFlags,
};
use super::value_parsers;
use crate::model::household::HouseholdTotals;
use crate::model::rt::Method;
use crate::output::printout::writer::Format;
use crate::stats::random::DEFAULT_SEED;
use crate::tui::Theme;
use chrono::NaiveDate;
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

/// A terminal dashboard for outbreak control rooms.
///
/// It watches a file of case counts and shows whether the epidemic is growing (R_t), what is
/// coming, which serial interval fits, and how severe spread within households is. `rtwatch CASES`
/// is short for `rtwatch watch CASES`.
#[derive(Parser)]
#[command(
    name = "rtwatch",
    version,
    max_term_width = 110,
    args_override_self = true,
    override_usage = "rtwatch CASES [OPTIONS]\n       rtwatch <COMMAND> [OPTIONS]"
)]
#[command(after_help = "Examples:\n  \
                        rtwatch demo\n  \
                        rtwatch cases.csv --pairs pairs.csv --households survey.csv\n  \
                        rtwatch status cases.csv")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Read settings from this TOML file [default: $XDG_CONFIG_HOME/rtwatch/config.toml]
    #[arg(long, global = true, value_name = "FILE", help_heading = "General")]
    pub config: Option<PathBuf>,
    /// Why no config is in force, where there may be one.
    #[arg(skip)]
    pub doubt: Option<String>,
    /// Read no config file
    #[arg(
        long,
        global = true,
        conflicts_with = "config",
        help_heading = "General"
    )]
    pub no_config: bool,
    /// Draw with ASCII characters only
    #[arg(long, global = true, help_heading = "General")]
    pub ascii: bool,
    /// The dashboard's colours; auto follows the terminal's background, and plain keeps to its own
    /// 16
    #[arg(
        long,
        global = true,
        default_value = "auto",
        value_parser = value_parsers::choice(Theme::NAMED),
        help_heading = "General"
    )]
    pub theme: Theme,
    /// The seed of every simulation
    #[arg(
        long,
        global = true,
        value_name = "N",
        default_value_t = DEFAULT_SEED,
        help_heading = "General"
    )]
    pub seed: u64,
}

#[derive(Subcommand)]
pub enum Command {
    /// Watch a case file in the dashboard
    #[command(after_help = "Examples:\n  \
                            rtwatch watch cases.csv --region Hilltown --beds 200\n  \
                            rtwatch watch cases.csv --headless --on-alert 'cat >> alerts.jsonl'")]
    Watch(WatchArgs),
    /// Run the dashboard on simulated data, with a new day every few seconds
    #[command(
        after_help = "Examples:\n  rtwatch demo --every 1\n  rtwatch demo --bulletin\n  rtwatch demo --line-list"
    )]
    Demo(DemoArgs),
    /// Print the series as read, and as the models get it
    #[command(after_help = "Example:\n  rtwatch cases cases.csv --region Hilltown")]
    Cases(PlainArgs),
    /// Print today's line for each region, most worrying first
    #[command(after_help = "Example:\n  rtwatch status cases.csv --disease covid-19")]
    Status(StatusArgs),
    /// Print how each of the last weeks stands against what is usual for the time of year
    #[command(after_help = "Example:\n  rtwatch unusual cases.csv --weeks-back 8")]
    Unusual(UnusualArgs),
    /// Print what the last days' counts will be once their reports are in
    #[command(
        after_help = "Example:\n  rtwatch nowcast cases.csv --region Hilltown --report-delay 4,3"
    )]
    Nowcast(NowcastArgs),
    /// Print R_t for every day
    #[command(
        after_help = "Example:\n  rtwatch rt cases.csv --method cori --window 14 --format csv"
    )]
    Rt(RtArgs),
    /// Print one R for a period
    #[command(
        after_help = "Example:\n  rtwatch overall cases.csv --from 2024-03-01 --to 2024-03-30"
    )]
    Overall(OverallArgs),
    /// Print what would happen if R stayed put
    #[command(after_help = "Example:\n  \
                      rtwatch project cases.csv --region Hilltown --r 1.12 --reduce 25,50")]
    Project(ProjectArgs),
    /// Print what is likely to happen
    #[command(after_help = "Example:\n  rtwatch forecast cases.csv --days 14 --format hubverse")]
    Forecast(ForecastArgs),
    /// Print the beds, ventilators and tracers that the forecast calls for
    #[command(after_help = "Example:\n  \
                            rtwatch capacity cases.csv --region Hilltown --beds 200 \
                            --usage beds=0.08,2,7")]
    Capacity(CapacityArgs),
    /// Print how past forecasts on this file would have scored
    #[command(after_help = "Example:\n  rtwatch backtest cases.csv --region Hilltown --weeks 2")]
    Backtest(BacktestArgs),
    /// Print the fatality ratio, adjusted for the delay to death
    #[command(
        after_help = "Examples:\n  rtwatch fatality linelist.csv --line-list\n  \
        rtwatch fatality linelist.csv --line-list --ahead --days 14"
    )]
    Fatality(FatalityArgs),
    /// Print a line list's cases and deaths by age and sex
    #[command(after_help = "Example:\n  rtwatch affected linelist.csv --line-list")]
    Affected(PlainArgs),
    /// Print R before and after each event, by date of infection
    #[command(after_help = "Example:\n  \
        rtwatch events cases.csv --infection-delay 10,5 --event '2024-03-17=Schools closed'")]
    Events(PlainArgs),
    /// Fit distributions to traced pairs, or to the links and delays of a line list
    #[command(
        after_help = "Examples:\n  rtwatch fit pairs.csv --censoring daily\n  rtwatch fit linelist.csv"
    )]
    Fit(FitArgs),
    /// Print the indices of spread within households
    #[command(after_help = "Examples:\n  \
                            rtwatch households survey.csv --population 4600000\n  \
                            rtwatch households --totals 539,2498,413 --sweep")]
    Households(HouseholdsArgs),
    /// Write a situation report as one HTML page
    #[command(
        after_help = "Example:\n  rtwatch report cases.csv --region Hilltown --output report.html"
    )]
    Report(ReportArgs),
    /// Print a commented template of the config file
    #[command(after_help = "Example:\n  rtwatch config > rtwatch.toml")]
    Config,
    /// Print the dashboard's keys
    #[command(after_help = "Example:\n  rtwatch keys")]
    Keys,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  rtwatch completions bash > rtwatch.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write a page for every command
    #[command(after_help = "Examples:\n  rtwatch man > rtwatch.1\n  rtwatch man --dir man1")]
    Man {
        /// Write every page into this folder
        #[arg(long, value_name = "FOLDER")]
        dir: Option<PathBuf>,
    },
}

/// What every command that reads cases takes.
#[derive(Args)]
pub struct InputArgs {
    /// The case file, or a folder or pattern of downloads; - reads standard input
    pub cases: Option<PathBuf>,
    /// Traced pairs or a line list with infectors, whose mean and SD give the serial interval
    #[arg(long, value_name = "FILE", help_heading = "Serial interval")]
    pub pairs: Option<PathBuf>,
    /// The sheet of the pairs' workbook
    #[arg(long, value_name = "NAME", help_heading = "Pairs")]
    pub pairs_sheet: Option<String>,
    #[command(flatten)]
    pub case_flags: CaseFlags,
    #[command(flatten)]
    pub late: LateFlags,
    #[command(flatten)]
    pub format_flags: FormatFlags,
    #[command(flatten)]
    pub serial: SerialFlags,
    #[command(flatten)]
    pub pair_flags: PairFlags,
    #[command(flatten)]
    pub persons: PersonFlags,
    #[command(flatten)]
    pub outbreak: OutbreakFlags,
}

#[derive(Args)]
pub struct PrintArgs {
    /// How to print the results
    #[arg(
        long,
        default_value = "table",
        value_parser = value_parsers::format(),
        help_heading = "General"
    )]
    pub format: Format,
}

/// What the dashboard and the report both take.
#[derive(Args)]
pub struct DashboardArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// A household survey
    #[arg(long, value_name = "FILE", help_heading = "Households")]
    pub households: Option<PathBuf>,
    /// The sheet of the survey's workbook
    #[arg(long, value_name = "NAME", help_heading = "Households")]
    pub households_sheet: Option<String>,
    #[command(flatten)]
    pub household_flags: HouseholdFlags,
    #[command(flatten)]
    pub simulation: SimulationFlags,
    #[command(flatten)]
    pub projection: ProjectionFlags,
    #[command(flatten)]
    pub scenarios: ScenarioFlags,
    #[command(flatten)]
    pub capacity: CapacityFlags,
    #[command(flatten)]
    pub map: MapFlags,
}

#[derive(Args)]
pub struct WatchArgs {
    /// Print changes and alerts as JSON lines, with no terminal
    #[arg(long)]
    pub headless: bool,
    /// Only poll the files, without asking the system for events
    #[arg(long)]
    pub poll: bool,
    /// Tour the most worrying regions, staying this long at each, such as 20s, until a key is
    /// pressed
    #[arg(long, value_name = "TIME", value_parser = value_parsers::duration)]
    pub cycle: Option<std::time::Duration>,
    /// Where the e key writes reports [default: the current folder]
    #[arg(long, value_name = "FOLDER")]
    pub report_dir: Option<PathBuf>,
    #[command(flatten)]
    pub everything: DashboardArgs,
    #[command(flatten)]
    pub alerts: AlertFlags,
}

#[derive(Args)]
pub struct DemoArgs {
    /// Show a weekly bulletin of eight diseases, in place of one outbreak
    #[arg(long)]
    pub bulletin: bool,
    /// Show one outbreak's line list, with its links, delays, deaths and measures
    #[arg(long, conflicts_with = "bulletin")]
    pub line_list: bool,
    /// The time between days, such as 3s
    #[arg(long, value_name = "TIME", default_value = "3s", value_parser = value_parsers::duration)]
    pub every: std::time::Duration,
    /// Tour the most worrying regions, staying this long at each, such as 20s, until a key is
    /// pressed
    #[arg(long, value_name = "TIME", value_parser = value_parsers::duration)]
    pub cycle: Option<std::time::Duration>,
    /// Write the simulated sample files into this folder, and end
    #[arg(long, value_name = "FOLDER")]
    pub save: Option<PathBuf>,
}

#[derive(Args)]
pub struct PlainArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub printing: PrintArgs,
}

#[derive(Args)]
pub struct StatusArgs {
    #[command(flatten)]
    pub plain: PlainArgs,
    /// How many paths to simulate
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub sims: usize,
}

#[derive(Args)]
pub struct UnusualArgs {
    #[command(flatten)]
    pub plain: PlainArgs,
    /// How many of the last weeks to judge, each from the weeks before it
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=520))]
    pub weeks_back: u16,
}

#[derive(Args)]
pub struct NowcastArgs {
    /// How to print the results; hubverse gives the quantiles of 7-day totals
    #[arg(long, default_value = "table", value_parser = value_parsers::forecast_format())]
    pub format: value_parsers::ForecastFormat,
    /// How many of the last days to print
    #[arg(
        id = "days_back",
        long = "days",
        value_name = "N",
        default_value_t = 28
    )]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=365))]
    pub days: u16,
    #[command(flatten)]
    pub hub: HubFlags,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct RtArgs {
    /// The method [default: adaptive; cori if --window is given]
    #[arg(long, value_parser = value_parsers::method())]
    pub method: Option<Method>,
    /// The days in the sliding window [default: 7]
    #[arg(long, value_name = "DAYS", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub window: Option<u16>,
    /// Whether R_t is dated as the file's cases are, or by their infection
    #[arg(long, default_value = "report", value_parser = value_parsers::dating())]
    pub dated: value_parsers::Dating,
    #[command(flatten)]
    pub plain: PlainArgs,
}

#[derive(Args)]
pub struct OverallArgs {
    /// The first day. With no dates: the whole outbreak, and its first and last 30 days
    #[arg(long, value_name = "DATE", value_parser = value_parsers::date)]
    pub from: Option<NaiveDate>,
    /// The last day
    #[arg(long, value_name = "DATE", value_parser = value_parsers::date)]
    pub to: Option<NaiveDate>,
    #[command(flatten)]
    pub plain: PlainArgs,
}

#[derive(Args)]
pub struct ProjectArgs {
    #[command(flatten)]
    pub projection: ProjectionFlags,
    #[command(flatten)]
    pub scenarios: ScenarioFlags,
    #[command(flatten)]
    pub simulation: SimulationFlags,
    #[command(flatten)]
    pub plain: PlainArgs,
}

#[derive(Args)]
pub struct ForecastArgs {
    /// How to print the results; hubverse gives the quantiles of weekly totals
    #[arg(long, default_value = "table", value_parser = value_parsers::forecast_format())]
    pub format: value_parsers::ForecastFormat,
    #[command(flatten)]
    pub hub: HubFlags,
    #[command(flatten)]
    pub simulation: SimulationFlags,
    #[command(flatten)]
    pub scenarios: ScenarioFlags,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct CapacityArgs {
    /// Print each day's demand, and not its peak
    #[arg(long)]
    pub by_day: bool,
    #[command(flatten)]
    pub capacity: CapacityFlags,
    #[command(flatten)]
    pub scenarios: ScenarioFlags,
    #[command(flatten)]
    pub simulation: SimulationFlags,
    #[command(flatten)]
    pub plain: PlainArgs,
}

#[derive(Args)]
pub struct BacktestArgs {
    /// The days between forecasts
    #[arg(
        long,
        value_name = "DAYS",
        default_value_t = 7,
        value_parser = clap::value_parser!(u16).range(1..)
    )]
    pub every: u16,
    /// How many weeks ahead to score; --weeks N does the same
    #[arg(
        long,
        value_name = "N",
        default_value_t = 4,
        value_parser = clap::value_parser!(u16).range(1..=12)
    )]
    pub weeks_ahead: u16,
    /// Forecast only after a fortnight with this many cases
    #[arg(long, value_name = "N", default_value_t = 12)]
    pub min_cases: u32,
    /// How many paths to simulate
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub sims: usize,
    #[command(flatten)]
    pub projection: ProjectionFlags,
    #[command(flatten)]
    pub plain: PlainArgs,
}

#[derive(Args)]
pub struct FatalityArgs {
    /// Print the ratio as it stood on each day
    #[arg(long)]
    pub by_day: bool,
    /// Print the deaths that are likely in each week to come
    #[arg(long, conflicts_with = "by_day")]
    pub ahead: bool,
    #[command(flatten)]
    pub plain: PlainArgs,
    #[command(flatten)]
    pub simulation: SimulationFlags,
}

#[derive(Args)]
pub struct FitArgs {
    /// The file of pairs, or a line list; - reads standard input
    pub pairs: Option<PathBuf>,
    #[command(flatten)]
    pub pair_flags: PairFlags,
    #[command(flatten)]
    pub persons: PersonFlags,
    #[command(flatten)]
    pub format_flags: FormatFlags,
    #[command(flatten)]
    pub printing: PrintArgs,
}

#[derive(Args)]
pub struct HouseholdsArgs {
    /// The survey; - reads standard input
    #[arg(value_name = "FILE")]
    pub households: Option<PathBuf>,
    /// Primary cases, household members and secondary cases, in place of a file
    #[arg(
        long,
        value_name = "PC,TF,SC",
        value_parser = value_parsers::totals,
        conflicts_with = "households"
    )]
    pub totals: Option<HouseholdTotals>,
    /// Print the indices were 1% to 100% of the exposed infected
    #[arg(long)]
    pub sweep: bool,
    /// Print secondary cases by age
    #[arg(long, conflicts_with_all = ["sweep", "totals"])]
    pub ages: bool,
    #[command(flatten)]
    pub household_flags: HouseholdFlags,
    #[command(flatten)]
    pub format_flags: FormatFlags,
    #[command(flatten)]
    pub printing: PrintArgs,
}

#[derive(Args)]
pub struct ReportArgs {
    /// The page to write; - writes to standard output
    #[arg(long, short, value_name = "FILE.html")]
    pub output: PathBuf,
    #[command(flatten)]
    pub everything: DashboardArgs,
}
