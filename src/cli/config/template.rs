//! The template of the config file, which is also the list of its keys.

/// Every key, commented out, under its section.
pub const TEMPLATE: &str = include_str!("../template.toml");

/// Each section and key of the template, apart from the tables within a section.
pub fn known_keys() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut section = "";
    TEMPLATE.lines().filter_map(move |line| {
        if let Some(heading) = line.strip_prefix('[') {
            section = heading.trim_end_matches(']');
        }
        if section.contains('.') {
            return None;
        }
        let (key, _) = line.strip_prefix("# ")?.split_once(" = ")?;
        Some((section, key))
    })
}

/// Whether the template has `key` under `section`.
pub fn is_known(section: &str, key: &str) -> bool {
    known_keys().any(|known| known == (section, key))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::syntax::Cli;
    use clap::CommandFactory;

    #[test]
    fn the_template_has_a_key_for_every_setting_of_the_dashboard() {
        let mut program = Cli::command();
        program.build();
        let not_settings = [
            "help",
            "config",
            "no_config",
            "headless",
            "as_of",
            "capacity",
            "usage",
        ];
        let arguments = program
            .find_subcommand("watch")
            .unwrap()
            .get_arguments()
            .map(|arg| arg.get_id().as_str());
        let mut flags: Vec<&str> = arguments.filter(|id| !not_settings.contains(id)).collect();
        let mut keys: Vec<&str> = known_keys().map(|(_, key)| key).collect();
        flags.sort_unstable();
        keys.sort_unstable();
        assert_eq!(keys, flags);
    }
}
