//! The user's own folders, as the XDG Base Directory Specification finds them.

use std::path::PathBuf;

/// Where the config is.
pub fn config() -> Option<PathBuf> {
    ours("XDG_CONFIG_HOME", ".config")
}

/// Where the history is.
pub fn state() -> Option<PathBuf> {
    ours("XDG_STATE_HOME", ".local/state")
}

/// rtwatch's folder under the one that `variable` names, or else under `in_home`.
fn ours(variable: &str, in_home: &str) -> Option<PathBuf> {
    let base = match folder_in(variable) {
        Some(folder) => folder,
        None => folder_in("HOME")?.join(in_home),
    };
    Some(base.join("rtwatch"))
}

/// The folder that `variable` names. A relative path counts as none.
fn folder_in(variable: &str) -> Option<PathBuf> {
    let path = PathBuf::from(std::env::var_os(variable)?);
    path.is_absolute().then_some(path)
}
