//! One small function a command.

// What the commands share.
mod loaded;
mod printing;

// The commands.
mod backtest;
mod demo;
mod estimates;
mod forecasts;
mod headless;
mod manual;
mod nowcast;
mod outbreak;
mod report;
mod surveys;
mod unusual;
mod watch;

#[cfg(feature = "maintenance")]
pub use loaded::LoadedFiles;

use super::messages::{print, tell};
use super::syntax::{Cli, Command};
use crate::analysis::settings::Settings;
use crate::input::source::describe;
use crate::tui::{self, Look};
use anyhow::Result;

/// Runs the command that `cli` names.
pub fn run(cli: Cli) -> Result<()> {
    let mut settings = Settings::default();
    settings.simulation.seed = cli.seed;
    let ignores_config = matches!(
        cli.command,
        Command::Demo(_) | Command::Config | Command::Keys
    );
    if let Some(config) = cli.config
        && !ignores_config
    {
        tell("note", &format!("Settings from {}.", describe(&config)));
        settings.other_inputs.push(config);
    }
    if let Some(doubt) = cli.doubt {
        tell("warning", &format!("{doubt}."));
        settings.doubts.push(doubt);
    }
    let look = Look::from_environment(cli.theme, cli.ascii);
    match cli.command {
        Command::Watch(args) => watch::watch(args, settings, look),
        Command::Demo(args) => demo::demo(&args, settings, look),
        Command::Cases(args) => estimates::cases(args, settings),
        Command::Status(args) => estimates::status(args, settings),
        Command::Unusual(args) => unusual::unusual(args, settings),
        Command::Nowcast(args) => nowcast::nowcast(args, settings),
        Command::Rt(args) => estimates::rt(args, settings),
        Command::Overall(args) => estimates::overall(args, settings),
        Command::Project(args) => forecasts::project(args, settings),
        Command::Forecast(args) => forecasts::forecast(args, settings),
        Command::Capacity(args) => forecasts::capacity(args, settings),
        Command::Backtest(args) => backtest::backtest(args, settings),
        Command::Fatality(args) => outbreak::fatality(args, settings),
        Command::Affected(args) => outbreak::affected(args, settings),
        Command::Events(args) => outbreak::events(args, settings),
        Command::Fit(args) => surveys::fit(args, settings),
        Command::Households(args) => surveys::households(args, settings),
        Command::Report(args) => report::report(args, settings),
        Command::Config => print(super::config::TEMPLATE.as_bytes()),
        Command::Keys => print(tui::key_reference().as_bytes()),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man { dir } => manual::man(dir.as_deref()),
    }
}
