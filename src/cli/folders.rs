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

/// rtwatch's folder under the one that `variable` names, or else under `in_home`. A relative path counts as none.
fn ours(variable: &str, in_home: &str) -> Option<PathBuf> {
    let set = |name: &str| {
        std::env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let base = set(variable).or_else(|| Some(set("HOME")?.join(in_home)))?;
    Some(base.join("rtwatch"))
}
