//! The manual's commands run, and the manual and the source keep to what they say.

use crate::run::{BINARY, Done, Scratch, WITHOUT_THE_USERS_FILES, on, run};
use crate::terminal::Terminal;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path, extension)
            } else {
                vec![path]
            }
        })
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect()
}

/// The contents of the manual's code blocks of one `language`, each with the rest of its opening line.
fn blocks(language: &str) -> Vec<(String, String)> {
    let pages = files("docs".as_ref(), "md")
        .into_iter()
        .chain(["README.md".into()])
        .map(|path| fs::read_to_string(path).unwrap());
    let fenced = |page: String| {
        page.split("```")
            .skip(1)
            .step_by(2)
            .map(String::from)
            .collect::<Vec<_>>()
    };
    pages
        .flat_map(fenced)
        .filter_map(|block| {
            block
                .strip_prefix(language)?
                .split_once('\n')
                .map(|(info, body)| (info.into(), body.into()))
        })
        .collect()
}

fn commands() -> Vec<String> {
    let help = run("--help").out;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .map(String::from)
        .collect()
}

#[test]
fn every_documented_command_runs() {
    let scratch = Scratch::new();
    assert_eq!(
        run(&format!(
            "demo --save {}",
            scratch.path("sample-data").display()
        ))
        .code,
        0
    );
    [
        ("state", "cases"),
        ("pairs", "pairs"),
        ("households", "survey"),
    ]
    .iter()
    .for_each(|(from, to)| {
        _ = fs::copy(
            format!("sample-data/{from}.csv"),
            scratch.path(&format!("{to}.csv")),
        )
        .unwrap()
    });
    let examples: Vec<String> = commands()
        .iter()
        .map(|name| {
            run(&format!("{name} --help"))
                .out
                .split_once("\nExample")
                .unwrap()
                .1
                .to_owned()
        })
        .collect();
    let text = blocks("sh")
        .into_iter()
        .map(|block| block.1)
        .chain(examples)
        .collect::<String>()
        .replace("\\\n", "");
    let lines: Vec<&str> = text
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with("rtwatch "))
        .collect();
    assert!(lines.len() > 25);
    for line in lines {
        let script = format!(
            "cd {} && exec {BINARY} {}",
            scratch.path("").display(),
            &line["rtwatch ".len()..]
        );
        let first = line.split(' ').nth(1).unwrap();
        if first.ends_with(".csv")
            || first == "watch"
            || (first == "demo" && !line.contains("--save"))
        {
            Terminal::start(["sh", "-c", &script], (200, 50), &[]).wait_until(line, |screen| {
                screen.contains("data to") || screen.contains("\"report\"")
            });
        } else {
            let done = Done::of(
                Command::new("sh")
                    .args(["-c", &script])
                    .envs(WITHOUT_THE_USERS_FILES),
            );
            assert_eq!(done.code, 0, "{line}: {}", done.err);
        }
    }
}

#[test]
fn every_documented_file_reads() {
    let (tables, scratch) = (blocks("csv"), Scratch::new());
    assert!(tables.len() >= 8);
    for (info, table) in tables {
        let (name, flags) = info.trim().split_once(' ').unwrap_or((info.trim(), ""));
        assert!(!on(name, &table, flags).rows().is_empty(), "{table}");
    }
    for (_, config) in blocks("toml") {
        let done = run(&format!(
            "capacity sample-data/state.csv --sims 10 --config {}",
            scratch.file("config.toml", &config)
        ));
        assert_eq!(done.code, 0, "{}", done.err);
    }
}

#[test]
fn the_manual_has_every_key_and_every_command() {
    assert!(
        fs::read_to_string("docs/keys.md")
            .unwrap()
            .contains(&run("keys").out),
        "paste the output of `rtwatch keys` into docs/keys.md"
    );
    let page = fs::read_to_string("docs/commands.md").unwrap();
    assert!(
        commands()
            .iter()
            .all(|name| page.contains(&format!("`{name}")))
    );
}

#[test]
fn imports_flow_one_way() {
    let layers = [
        "stats", "model", "input", "analysis", "output", "live", "tui", "cli",
    ];
    for (i, layer) in layers.iter().enumerate() {
        for path in files(&Path::new("src").join(layer), "rs") {
            let source = fs::read_to_string(&path).unwrap();
            assert!(
                layers[i + 1..]
                    .iter()
                    .all(|later| !source.contains(&format!("crate::{later}"))),
                "{} imports from a later layer",
                path.display()
            );
        }
    }
}
