//! Shell completions and man pages, made from the definitions of the arguments.

use crate::cli::messages::print;
use crate::cli::syntax::Cli;
use crate::input::source::describe;
use anyhow::{Context, Result};
use clap::CommandFactory;
use std::path::Path;

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    // Into memory first: the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "rtwatch", &mut script);
    print(&script)
}

pub fn man(folder: Option<&Path>) -> Result<()> {
    if let Some(folder) = folder {
        return std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
            .with_context(|| describe(folder));
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(Cli::command()).render(&mut page)?;
    print(&page)
}
