//! Saving a file over and over, in every way that programs do, with junk between.

#![allow(clippy::unwrap_used, reason = "a failure here should stop the test")]

use chrono::{Days, NaiveDate};
use rand::{RngExt, SeedableRng};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

/// Every whole count is a multiple of this, and no count cut short is, so a half-written row shows
/// in any total.
pub const UNIT: u64 = 1000;

fn row(day: usize, count: u64) -> String {
    format!(
        "{},{}\n",
        NaiveDate::from_ymd_opt(1980, 1, 1).unwrap() + Days::new(day as u64),
        count * UNIT
    )
}

/// A file of these `rows`.
pub fn text(rows: &[String]) -> String {
    format!("date,new_cases\n{}", rows.concat())
}

/// A row for this `day`. Its count ends in 1 to 9 units, so that cutting off zeros cannot leave another multiple.
pub fn new_row(day: usize, rng: &mut rand_pcg::Pcg64Mcg) -> String {
    row(day, 10 * rng.random_range(3..8) + rng.random_range(1..10))
}

/// The file before the first save.
pub fn first_rows() -> Vec<String> {
    (0..30).map(|day| row(day, 50)).collect()
}

/// Writes `rows` as the whole file.
pub fn write(path: &Path, rows: &[String]) {
    fs::write(path, text(rows)).unwrap();
}

/// Saves `count` times, each with one more day, calling `after` with each save's number.
pub fn hammer(path: &Path, count: usize, mut after: impl FnMut(usize)) {
    let (mut rng, mut rows) = (rand_pcg::Pcg64Mcg::seed_from_u64(7), first_rows());
    let slowly = |mut file: File, text: &str, cut: usize| {
        file.write_all(&text.as_bytes()[..cut]).unwrap();
        sleep(Duration::from_millis(60));
        file.write_all(&text.as_bytes()[cut..]).unwrap();
    };
    for save in 0..count {
        let new = new_row(30 + save, &mut rng);
        rows.push(new.clone());
        let append = || File::options().append(true).open(path).unwrap();
        match rng.random_range(0..20) {
            0..=7 => append().write_all(new.as_bytes()).unwrap(),
            8 => slowly(append(), &new, rng.random_range(1..new.len())),
            9 => slowly(
                File::create(path).unwrap(),
                &text(&rows),
                text(&rows).len() - rng.random_range(1..60),
            ),
            10..=13 => {
                write(&path.with_extension("tmp"), &rows);
                fs::rename(path.with_extension("tmp"), path).unwrap();
            }
            14..=16 => write(path, &rows),
            way => {
                match way {
                    17 => fs::remove_file(path).unwrap(),
                    18 => fs::write(path, "<html>503</html>\n").unwrap(),
                    _ => fs::write(path, (0..300).map(|_| rng.random()).collect::<Vec<u8>>())
                        .unwrap(),
                }
                sleep(Duration::from_millis(10));
                write(path, &rows);
            }
        }
        if save % 500 == 150 {
            // Cut back, so that the file does not grow, and left for long enough to be believed.
            rows.drain(..rows.len() - 100);
            write(path, &rows);
            sleep(Duration::from_millis(2600));
        }
        sleep(Duration::from_millis(2));
        after(save);
    }
}

/// The total that the overview gives for the last seven days, if it shows one.
pub fn last_week(screen: &str) -> Option<u64> {
    let figure = screen.split_once("Last 7 days ")?.1.split(' ').next()?;
    figure
        .ends_with(',')
        .then(|| figure.replace(',', "").parse().ok())?
}

/// The overview's panels without the lines that tell the time or the history.
pub fn figures(screen: &str) -> Vec<&str> {
    screen
        .lines()
        .filter(|line| line.starts_with(['│', '╭', '╰']))
        .collect()
}
