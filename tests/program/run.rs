//! Running the binary on files in a scratch folder, and reading what it prints.

use chrono::{Days, NaiveDate};
use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_rtwatch");

/// The environment that keeps a run away from the user's config and history, and from other tests'.
pub fn without_the_users_files() -> [(&'static str, PathBuf); 2] {
    thread_local! {
        static STATE: Scratch = Scratch::new();
    }
    [
        ("XDG_CONFIG_HOME", "/nonexistent".into()),
        ("XDG_STATE_HOME", STATE.with(|state| state.path(""))),
    ]
}

/// The binary with the space-separated `arguments`. `_~_` stands for a space within one.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command
        .args(
            arguments
                .split_whitespace()
                .map(|word| word.replace("_~_", " ")),
        )
        .envs(without_the_users_files())
        .stdin(Stdio::null());
    command
}

/// What a run gave.
pub struct Done {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Done {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            code: output.status.code().unwrap(),
            out,
            err,
        }
    }

    /// The rows of CSV output, from a run that succeeded.
    pub fn rows(&self) -> Vec<Row> {
        assert_eq!(self.code, 0, "{}", self.err);
        parse(&self.out)
    }

    /// Its rows if it succeeded, and else those of each command line that it offers, as typed.
    pub fn offered(&self) -> Vec<Vec<Row>> {
        if self.code == 0 {
            return vec![self.rows()];
        }
        let follow = |line: &str| {
            let mut shell = Command::new("sh");
            Done::of(shell.args(["-c", line]).envs(without_the_users_files())).rows()
        };
        self.err
            .lines()
            .filter_map(|line| line.strip_prefix("try: "))
            .map(follow)
            .collect()
    }

    /// Asserts that it failed with this `code`, and said all of `words`.
    #[track_caller]
    pub fn refused(&self, code: i32, words: &[&str]) {
        assert_eq!(self.code, code, "{}{}", self.err, self.out);
        self.said(words);
    }

    /// Asserts that standard error has all of `words`.
    #[track_caller]
    pub fn said(&self, words: &[&str]) -> &Self {
        assert!(
            words.iter().all(|word| self.err.contains(word)),
            "wanted {words:?} in: {}",
            self.err
        );
        self
    }
}

pub fn run(arguments: &str) -> Done {
    Done::of(&mut command(arguments))
}

/// The rows that a command prints as CSV.
pub fn rows(arguments: &str) -> Vec<Row> {
    run(&format!("{arguments} --format csv")).rows()
}

/// One row of CSV, by column.
#[derive(Debug, Clone, PartialEq)]
pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.text(column)
            .parse()
            .unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }

    /// Whether `value` lies from `lower` to `upper`.
    pub fn holds(&self, value: f64) -> bool {
        (self.number("lower")..=self.number("upper")).contains(&value)
    }

    /// Asserts that `column` is within `relative` of `want`, plus `slack`.
    #[track_caller]
    pub fn near(&self, column: &str, want: f64, relative: f64, slack: f64) {
        assert!(
            (self.number(column) - want).abs() <= relative * want.abs() + slack,
            "{column} should be {want} in {self:?}"
        );
    }
}

pub fn parse(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(|row| Row(row.unwrap()))
        .collect()
}

/// The values of `column` in the rows of `region`, with spaces between and `-` for none.
pub fn column(rows: &[Row], region: &str, column: &str) -> String {
    let cells = rows
        .iter()
        .filter(|row| row.text("region") == region)
        .map(|row| row.text(column));
    cells
        .map(|cell| if cell.is_empty() { "-" } else { cell })
        .collect::<Vec<_>>()
        .join(" ")
}

/// The sum of what `rows` of `cases` report for the region whose name ends in `region`.
pub fn total(rows: &[Row], region: &str) -> f64 {
    let own = rows
        .iter()
        .filter(|row| row.text("region").ends_with(region));
    own.filter_map(|row| row.text("reported").parse::<f64>().ok())
        .sum()
}

/// The date `offset` days after Monday 2024-01-01.
pub fn day(offset: usize) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 1, 1).unwrap() + Days::new(offset as u64)
}

/// A file of daily counts from 2024-01-01.
pub fn daily(counts: impl IntoIterator<Item = i64>) -> String {
    counts
        .into_iter()
        .enumerate()
        .fold("date,new_cases\n".into(), |text, (offset, count)| {
            format!("{text}{},{count}\n", day(offset))
        })
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and gives its path.
    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self.path(name).to_str().unwrap().into()
    }
}

/// Runs `command` with `flags` on a file of these `contents`, printing CSV.
pub fn on(command: &str, contents: impl AsRef<[u8]>, flags: &str) -> Done {
    let scratch = Scratch::new();
    run(&format!(
        "{command} {} {flags} --format csv",
        scratch.file("input.csv", contents)
    ))
}

/// Runs `command` with `flags` on the file called `name` in `tests/faults/`, printing CSV.
pub fn fault(command: &str, name: &str, flags: &str) -> Done {
    run(&format!(
        "{command} tests/faults/{name} {flags} --format csv"
    ))
}

/// Adds `text` to the end of the file at `path`.
pub fn append(path: &str, text: &str) {
    std::io::Write::write_all(
        &mut fs::File::options().append(true).open(path).unwrap(),
        text.as_bytes(),
    )
    .unwrap();
}
