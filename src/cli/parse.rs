//! The typed arguments and the config file, read as one command line.

use super::syntax::Cli;
use super::{config, shorthand};
use anyhow::Result;
use clap::{CommandFactory, FromArgMatches};
use std::ffi::OsString;

/// Where the config's flags go: after the program's name and the command, and before those typed.
const AFTER_COMMAND: usize = 2;

/// The command that `arguments` name, with the config's values for the flags that they lack.
pub fn parse(mut arguments: Vec<OsString>) -> Result<Cli> {
    let mut program = Cli::command();
    shorthand::put_command_first(&program, &mut arguments);
    shorthand::tell_weeks_apart(&mut arguments);
    let given = program.try_get_matches_from_mut(&arguments)?;
    let path = match config::locate(&given) {
        Ok(Some(path)) => path,
        Ok(None) => return Ok(Cli::from_arg_matches(&given)?),
        Err(doubt) => {
            let mut cli = Cli::from_arg_matches(&given)?;
            cli.doubt = Some(doubt);
            return Ok(cli);
        }
    };
    let defaults = config::defaults(&program, &given, &path)?;
    arguments.splice(AFTER_COMMAND..AFTER_COMMAND, defaults);
    let all = program
        .try_get_matches_from_mut(&arguments)
        .map_err(|error| config::blame(&path, &error))?;
    let mut cli = Cli::from_arg_matches(&all)?;
    cli.config = Some(path);
    Ok(cli)
}
