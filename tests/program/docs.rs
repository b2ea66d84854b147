//! The manual's commands run, and its links lead somewhere.

use crate::run::{BINARY, Done, Scratch, on, run, without_the_users_files};
use crate::terminal::Terminal;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Every file with this `extension` under `folder`.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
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

/// The contents of the manual's code blocks of one `language`, each with the rest of its opening
/// line.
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
        ("linelist", "linelist"),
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
                screen.contains("data to")
                    || screen.contains("weeks to")
                    || screen.contains("\"report\"")
            });
        } else {
            let done = Done::of(
                Command::new("sh")
                    .args(["-c", &script])
                    .envs(without_the_users_files()),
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
    for (_, config) in blocks("toml")
        .into_iter()
        .filter(|(info, _)| info.is_empty())
    {
        let done = run(&format!(
            "capacity sample-data/state.csv --sims 10 --config {}",
            scratch.file("config.toml", &config)
        ));
        assert_eq!(done.code, 0, "{}", done.err);
    }
}

#[test]
fn the_config_of_the_walk_shows_the_growth_and_the_beds() {
    let (_, config) = blocks("toml walk").remove(0);
    let here = std::path::absolute("sample-data").unwrap();
    let scratch = Scratch::new();
    let config = scratch.file(
        "config.toml",
        config.replace("/srv/outbreak", here.to_str().unwrap()),
    );
    let status = run(&format!(
        "status --config {config} --region Hilltown --as-of 2024-03-11 --format csv"
    ));
    assert_eq!(
        status.said(&["Late reports are allowed for"]).rows()[0].text("trend"),
        "growing"
    );
    let report = run(&format!(
        "report --config {config} --region Hilltown --output -"
    ));
    assert!(report.out.contains("Hospital beds"));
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

/// The anchors of the headings in the page at `path`.
fn anchors(path: &Path) -> Vec<String> {
    let page = fs::read_to_string(path).unwrap();
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in files("docs".as_ref(), "md")
        .into_iter()
        .chain(["README.md".into()])
    {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(target.exists(), "{page:?} links to {link}");
            assert!(
                anchor.is_empty() || anchors(&target).contains(&anchor.into()),
                "{page:?} links to {link}"
            );
        }
    }
}
