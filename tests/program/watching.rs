//! The dashboard in a pseudo-terminal, with its files changing under it.

use crate::run::{BINARY, Scratch, append, daily, day};
use crate::saves;
use crate::terminal::{Terminal, eventually};
use std::fs;
use std::time::Duration;

/// The dashboard on `arguments`, at 80x24.
pub fn watch(arguments: &str) -> Terminal {
    Terminal::start(
        std::iter::once(BINARY).chain(arguments.split_whitespace()),
        (80, 24),
        &[],
    )
}

fn wait_for_days(terminal: &Terminal, days: usize) -> String {
    terminal.wait_for(&format!("data to {}", day(days - 1)))
}

fn flat(days: usize) -> String {
    daily(vec![100; days])
}

#[test]
fn every_way_of_saving_is_seen_with_events_and_without() {
    for flags in ["", "--poll"] {
        let scratch = Scratch::new();
        let path = scratch.path("feed/cases.csv");
        let terminal = watch(&format!("{} {flags}", path.display()));
        terminal.wait_for("does not exist");
        let write = |days| scratch.file("feed/cases.csv", flat(days));
        let saves: [&dyn Fn(usize); 7] = [
            &|days| _ = write(days),
            &|days| append(path.to_str().unwrap(), &format!("{},100\n", day(days - 1))),
            &|days| fs::rename(scratch.file("feed/new.tmp", flat(days)), &path).unwrap(),
            &|days| fs::remove_file(&path).map(|()| _ = write(days)).unwrap(),
            &|days| {
                fs::remove_dir_all(scratch.path("feed"))
                    .map(|()| _ = write(days))
                    .unwrap()
            },
            &|days| {
                fs::remove_file(&path)
                    .and_then(|()| {
                        std::os::unix::fs::symlink(
                            scratch.file("elsewhere/real.csv", flat(days)),
                            &path,
                        )
                    })
                    .unwrap()
            },
            &|days| _ = scratch.file("elsewhere/real.csv", flat(days)),
        ];
        for (days, save) in (30..).zip(saves) {
            save(days);
            wait_for_days(&terminal, days);
        }
    }
}

#[test]
fn pairs_and_households_are_watched_too() {
    let scratch = Scratch::new();
    let (pairs, homes) = (
        scratch.file("pairs.csv", "si\n3\n4\n5\n6\n7\n"),
        scratch.file("homes.csv", "size,secondary\n5,0\n4,0\n"),
    );
    let terminal = watch(&format!(
        "sample-data/district.csv --pairs {pairs} --households {homes}"
    ));
    terminal.wait_until("the first results", |screen| {
        screen.contains("Serial interval 5.0 d") && screen.contains("NONE")
    });
    append(&pairs, "11\n");
    append(&homes, "6,5\n");
    terminal.wait_until("the new results", |screen| {
        screen.contains("Serial interval 6.0 d")
            && screen.contains("SEVERE")
            && screen.contains("rose from none to severe")
    });
}

#[test]
fn a_bad_file_leaves_the_last_results_under_its_cause() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", flat(30));
    let terminal = watch(&path);
    wait_for_days(&terminal, 30);
    let cut_off = flat(30)[..flat(20).len() - 2].to_owned();
    for (contents, cause) in [
        (String::new(), "is empty"),
        ("<html>503</html>\n".into(), "web page"),
        (flat(30) + "2024-01-31,lots\n", "line 32"),
        (cut_off, "line 21"),
    ] {
        fs::write(&path, contents).unwrap();
        let screen = terminal.wait_until(cause, |screen| {
            screen.contains(cause)
                && screen.contains("FAILING")
                && screen.contains("Last 7 days 700")
        });
        assert!(screen.contains("data to 2024-01-30"));
    }
    fs::remove_file(&path)
        .and_then(|()| fs::create_dir(&path))
        .unwrap();
    terminal.wait_for("is a folder");
    fs::remove_dir(&path)
        .and_then(|()| fs::write(&path, flat(31)))
        .unwrap();
    terminal.wait_until("recovery", |screen| {
        screen.contains("data to 2024-01-31") && !screen.contains("FAILING")
    });
}

#[test]
fn a_half_written_row_is_held_back_until_it_is_finished() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", flat(30));
    let terminal = watch(&path);
    wait_for_days(&terminal, 30);
    append(&path, "2024-01-31,15");
    assert!(
        terminal
            .wait_for("half-written")
            .contains("data to 2024-01-30")
    );
    append(&path, "2\n");
    terminal.wait_for("1 new day to 31 Jan (+152)");
    // A finished file may lack its last line ending.
    append(&path, "2024-02-01,99");
    wait_for_days(&terminal, 32);
}

#[test]
fn a_routine_repair_is_logged_without_crowding_out_what_changed() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", flat(30));
    let mut terminal = watch(&path);
    terminal.wait_for("Read 1 region");
    append(&path, "2024-02-01,200\n");
    assert!(
        !terminal
            .wait_for("2 new days to 1 Feb (+200)")
            .contains("missing day")
    );
    terminal.press("7");
    terminal.wait_for("WARNING 1 missing day");
}

#[test]
fn freezing_keeps_the_screen_and_thawing_catches_up() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", flat(30));
    let mut terminal = watch(&path);
    wait_for_days(&terminal, 30);
    terminal.press("f");
    terminal.wait_for("FROZEN");
    terminal.settle(Duration::from_millis(200));
    append(&path, "2024-01-31,100\n");
    assert!(
        terminal
            .wait_for("1 new day")
            .contains("data to 2024-01-30")
    );
    terminal.press("f");
    wait_for_days(&terminal, 31);
}

#[test]
fn after_many_saves_the_screen_equals_a_fresh_start() {
    let scratch = Scratch::new();
    let path = scratch.path("cases.csv");
    saves::write(&path, &saves::first_rows());
    let mut terminal = watch(path.to_str().unwrap());
    terminal.wait_for("Read 1 region");
    let descriptors = |terminal: &Terminal| terminal.footprint().map(|(_, count)| count);
    let at_the_start = descriptors(&terminal);
    let mut seen = std::collections::BTreeSet::new();
    saves::hammer(&path, 300, |_| {
        seen.extend(saves::last_week(&terminal.settle(Duration::from_millis(1))))
    });
    assert!(
        seen.len() > 3 && seen.iter().all(|total| total % saves::UNIT == 0),
        "{seen:?}"
    );
    // The saves have shown that counts are final, which a fresh start has to be told.
    let fresh = watch(&format!("{} --no-nowcast", path.display()));
    fresh.wait_for("Read 1 region");
    let fresh = fresh.settle(Duration::from_millis(500));
    terminal.settle(Duration::from_millis(500));
    terminal.press("a");
    terminal.wait_until("the same figures", |screen| {
        saves::figures(screen) == saves::figures(&fresh)
    });
    // A file of the history may be open at any one moment.
    let has_no_more = || (descriptors(&terminal) <= at_the_start).then_some(());
    eventually(has_no_more, || "descriptors have leaked".into());
}

#[test]
fn unfinished_saves_are_held_back_in_gzip_members_and_with_lone_carriage_returns() {
    fn members(text: &str) -> Vec<u8> {
        let pack = |line: &str| {
            let mut member = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            std::io::Write::write_all(&mut member, line.as_bytes()).unwrap();
            member.finish().unwrap()
        };
        text.split_inclusive('\n').flat_map(pack).collect()
    }
    let ways: [fn(&str) -> Vec<u8>; 2] = [members, |text| text.replace('\n', "\r").into()];
    for saved in ways {
        let scratch = Scratch::new();
        let path = scratch.file("cases.csv", saved(&flat(30)));
        let terminal = watch(&path);
        wait_for_days(&terminal, 30);
        let half_written = flat(30) + &format!("{},10", day(30));
        for (text, cause) in [
            (flat(20), "shorter by 10 lines"),
            (half_written, "no line ending"),
        ] {
            fs::write(&path, saved(&text)).unwrap();
            assert!(
                terminal
                    .wait_for(cause)
                    .contains(&format!("data to {}", day(29)))
            );
        }
        fs::write(&path, saved(&flat(31))).unwrap();
        wait_for_days(&terminal, 31);
    }
}
