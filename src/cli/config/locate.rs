//! Finding the config file.

use crate::cli::folders;
use crate::input::source::describe;
use clap::ArgMatches;
use std::io::ErrorKind;
use std::path::PathBuf;

/// The commands that take no settings.
const WITHOUT_SETTINGS: [&str; 5] = ["demo", "config", "keys", "completions", "man"];

/// The config file in force for the arguments `given`, if there is one.
///
/// # Errors
/// With a sentence for the user, if the usual place cannot be looked in.
pub fn locate(given: &ArgMatches) -> Result<Option<PathBuf>, String> {
    let Some((name, given)) = given.subcommand() else {
        return Ok(None);
    };
    if WITHOUT_SETTINGS.contains(&name) || given.get_flag("no_config") {
        return Ok(None);
    }
    if let Some(named) = given.get_one::<PathBuf>("config") {
        return Ok(Some(named.clone()));
    }
    let Some(path) = folders::config().map(|folder| folder.join("config.toml")) else {
        return Ok(None);
    };
    match path.symlink_metadata() {
        Ok(_) => Ok(Some(path)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(format!(
            "No config is used, since {} cannot be looked for ({error}). Mend the folder's \
             permissions, or give --config or --no-config",
            describe(&path)
        )),
    }
}
