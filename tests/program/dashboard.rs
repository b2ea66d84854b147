//! The dashboard's keys, and how it treats the terminal.

use crate::run::{BINARY, Scratch, rows};
use crate::terminal::{Terminal, eventually};
use crate::watching::watch;
use std::time::Duration;

const DISTRICT: &str = "sample-data/district.csv";

fn is_restored(terminal: &Terminal) -> bool {
    !terminal.screen().alternate_screen()
        && !terminal.screen().hide_cursor()
        && !terminal.screen().bracketed_paste()
        && terminal.echoes()
}

#[test]
fn the_terminal_is_restored_on_every_way_out() {
    for way in ["q", "\x03", "TERM", "INT", "HUP"] {
        let mut terminal = watch(DISTRICT);
        terminal.wait_for("data to");
        assert!(!is_restored(&terminal));
        if way.len() == 1 {
            terminal.press(way)
        } else {
            terminal.signal(way)
        }
        assert_eq!(terminal.exit_code(), 0, "{way}");
        eventually(
            || is_restored(&terminal).then_some(()),
            || format!("not restored after {way:?}"),
        );
    }
}

#[test]
fn ctrl_z_gives_the_shell_back_even_from_under_a_wrapper() {
    let direct = format!("{BINARY} {DISTRICT}");
    for job in [format!("sh -c '{direct}; echo after'"), direct] {
        let mut terminal = Terminal::start(["sh", "-i"], (80, 24), &[("ENV", "/dev/null")]);
        terminal.press(&format!("{job}\n"));
        terminal.wait_for("data to");
        terminal.press("\x1a");
        terminal.wait_for("Stopped");
        assert!(!terminal.screen().alternate_screen() && !terminal.screen().hide_cursor());
        terminal.press("fg\n");
        terminal.wait_for("data to");
        terminal.press("7");
        terminal.wait_for("How the files were read");
        terminal.press("q");
        eventually(
            || (!terminal.screen().alternate_screen()).then_some(()),
            || "it did not quit".into(),
        );
    }
}

#[test]
fn ctrl_z_carries_on_where_no_shell_could_resume_it() {
    let wrapped = format!("{BINARY} {DISTRICT}; echo after");
    for mut terminal in [
        watch(DISTRICT),
        Terminal::start(["sh", "-c", &wrapped], (80, 24), &[]),
    ] {
        terminal.wait_for("data to");
        terminal.press("\x1a");
        let has_come_back = || {
            (String::from_utf8_lossy(&terminal.bytes())
                .matches("?1049h")
                .count()
                > 1)
            .then_some(())
        };
        eventually(has_come_back, || "it stopped for good".into());
        terminal.press("7");
        terminal.wait_for("How the files were read");
    }
}

#[test]
fn pasted_text_goes_only_to_the_filter_where_ctrl_h_erases() {
    let scratch = Scratch::new();
    let reports = scratch.path("reports");
    let mut terminal = watch(&format!(
        "sample-data/state.csv --weekly-cases 10 --report-dir {}",
        reports.display()
    ));
    terminal.wait_for("1 alert");
    assert!(terminal.screen().bracketed_paste());
    terminal
        .press("\x1b[200~Lakeside, Mosquito Bay\x1b[201~/\x1b[200~Lakesidexx\r\x1b[201~\x08\x7f");
    terminal.wait_for("filter: Lakeside_");
    let screen = terminal.settle(Duration::from_millis(300));
    assert!(
        screen.contains("1 alert") && screen.contains("1 region,") && !reports.exists(),
        "{screen}"
    );
}

#[test]
fn it_survives_any_size() {
    let mut terminal = watch(DISTRICT);
    terminal.wait_for("data to");
    terminal.resize((40, 10));
    terminal.wait_for("too small");
    terminal.resize((200, 60));
    terminal.press("7");
    terminal.wait_for("Counts, newest first");
}

#[test]
fn it_ends_when_the_terminal_closes_even_with_hang_ups_ignored() {
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut shell = CommandBuilder::new("sh");
    shell.args([
        "-c",
        &format!(
            "trap '' HUP; exec {BINARY} {}/{DISTRICT} --no-config",
            env!("CARGO_MANIFEST_DIR")
        ),
    ]);
    let mut child = pty.slave.spawn_command(shell).unwrap();
    std::io::Read::read_exact(&mut pty.master.try_clone_reader().unwrap(), &mut [0; 200]).unwrap();
    drop(pty);
    let status = eventually(|| child.try_wait().unwrap(), || "still running".into());
    assert!(
        status.exit_code() <= 1 && status.signal().is_none(),
        "{status}"
    );
}

#[test]
fn plain_terminals_get_plain_output() {
    for (environment, flag) in [
        ([("NO_COLOR", "1"), ("LC_ALL", "C.UTF-8")], "--ascii"),
        (
            [("NO_COLOR", "1"), ("LC_ALL", "en_IN.ISO-8859-1")],
            "--poll",
        ),
    ] {
        let arguments = [
            BINARY,
            "sample-data/state.csv",
            "--pairs",
            "sample-data/pairs.csv",
            "--households",
            "sample-data/households.csv",
            flag,
        ];
        let mut terminal = Terminal::start(arguments, (160, 50), &environment);
        terminal.wait_for("Hilltown");
        for (key, title) in [
            ("1", "Is it growing?"),
            ("3", "Methods"),
            ("4", "LIKELY (f"),
            ("5", "Fits to"),
            ("6", "Spread within"),
            ("7", "log, newest"),
            ("8", "Each week"),
            ("?", "Help"),
        ] {
            terminal.press(key);
            terminal.wait_for(title);
        }
        let bytes = terminal.bytes();
        assert!(
            bytes.is_ascii() && !String::from_utf8_lossy(&bytes).contains("8;5;"),
            "{flag}"
        );
    }
}

#[test]
fn many_regions_start_on_their_list_which_filters_and_opens() {
    let mut terminal = watch("sample-data/state.csv");
    terminal.wait_for("14 regions, most worrying first");
    terminal.press("/glen\r");
    terminal.wait_for("1 region,");
    terminal.press("\r");
    terminal.wait_until("the stale region", |screen| {
        screen.contains("Simulated / Glenrock")
            && screen.contains("STALE")
            && screen.contains("Is it growing?")
    });
}

#[test]
fn going_back_a_day_shows_what_as_of_prints() {
    let then = &rows(&format!("status {DISTRICT} --as-of 2024-05-27"))[0];
    let mut terminal = watch(DISTRICT);
    terminal.wait_for("data to 2024-05-30");
    terminal.press("[[[");
    let figures = format!(
        "R_t {:.2} ({:.2}-{:.2})",
        then.number("r"),
        then.number("lower"),
        then.number("upper")
    );
    terminal.wait_until(&figures, |screen| {
        ["data to 2024-05-27", "REPLAY", &figures]
            .iter()
            .all(|words| screen.contains(words))
    });
    terminal.press("l");
    terminal.wait_for("; came ");
    terminal.press("]]]");
    terminal.wait_for("data to 2024-05-30");
}

#[test]
fn keys_change_the_fit_and_the_scenarios() {
    let mut terminal = watch(&format!("{DISTRICT} --pairs sample-data/pairs.csv"));
    terminal.wait_for("data to");
    terminal.press("5j\r");
    terminal.wait_for("Gamma fit to 103 pairs");
    terminal.press("4occdx");
    terminal.wait_until("the new scenario", |screen| {
        [
            "WHAT IF",
            "(Cori 7-day)",
            "R cut by 35%",
            "R above 1 from day 2",
        ]
        .iter()
        .all(|part| screen.contains(part))
    });
}

#[test]
fn the_report_is_exported_and_a_failed_export_is_told() {
    let scratch = Scratch::new();
    let mut terminal = watch(&format!(
        "{DISTRICT} --report-dir {}",
        scratch.file("reports", "a file is in the way")
    ));
    terminal.wait_for("Read 1 region");
    terminal.press("e");
    terminal.wait_for("Export failed");
    std::fs::remove_file(scratch.path("reports")).unwrap();
    terminal.settle(Duration::from_millis(100));
    terminal.press("e");
    terminal.wait_for("Report written");
    assert!(
        std::fs::read_to_string(
            scratch.path("reports/rtwatch-all-in-district-csv-2024-05-30.html")
        )
        .unwrap()
        .ends_with("</html>")
    );
}

#[test]
fn in_the_demo_a_district_turns_the_bell_rings_and_beds_come_under_threat() {
    let mut terminal = Terminal::start([BINARY, "demo", "--every", "0.25s"], (160, 50), &[]);
    terminal.wait_for("so far");
    terminal.press("7");
    terminal.wait_until("both alerts", |screen| {
        screen.contains("Hilltown: turned to growing")
            && screen.contains("Hilltown: hospital beds likely to run out")
    });
    assert!(terminal.bytes().contains(&7));
    // Any day still to come, or still being worked out, may raise another alert.
    terminal.wait_for("data to 2024-06-29");
    terminal.settle(Duration::from_millis(1500));
    terminal.press("a");
    terminal.wait_until("no alert", |screen| !screen.contains("a acknowledges"));
}

#[test]
fn a_file_with_several_readings_is_settled_by_key_and_saved() {
    let scratch = Scratch::new();
    let row = |i: usize| {
        format!(
            "{0},Pox,{1}\n{0},Cough,{2}\n",
            crate::run::day(i),
            10 + i % 2,
            500 + i % 2
        )
    };
    scratch.file(
        "mixed.csv",
        "date,disease,new_cases\n".to_owned() + &(0..28).map(row).collect::<String>(),
    );
    let start = format!(
        "cd {} && exec {BINARY} mixed.csv",
        scratch.path("").display()
    );
    let mut terminal = Terminal::start(["sh", "-c", &start], (80, 24), &[]);
    let first = terminal.wait_for("(14,014 cases)");
    assert!(first.contains("? = Cough") && first.contains("3 294 cases in 1 region"));
    assert!(first.contains("--disease-col disease"));
    terminal.press("3");
    assert!(terminal.wait_for("(294 cases)").contains("= Pox"));
    terminal.press("1  ");
    assert!(terminal.wait_for("(14,014 cases)").contains("= Cough"));
    terminal.press(" s");
    terminal.wait_for("rtwatch --config rtwatch-mixed.toml");
    terminal.press("\r");
    assert!(terminal.wait_for("3,504").contains("influenza"));
    let saved = crate::run::run(&format!(
        "--config {} status --format csv",
        scratch.path("rtwatch-mixed.toml").display()
    ));
    assert_eq!(
        saved.said(&["influenza"]).rows()[0].text("cases_7d"),
        "3504"
    );

    terminal.press("7i");
    terminal.wait_for("= Cough");
    terminal.press("lF");
    terminal.wait_for("(294 cases)");
    terminal.press("\r");
    terminal.wait_until("the other disease", |text| {
        text.contains("data to") && text.contains(" 74")
    });
}

#[test]
fn the_track_record_arrives_without_a_key_being_pressed() {
    let mut terminal = watch(DISTRICT);
    terminal.wait_for("data to");
    terminal.press("4");
    terminal.wait_for("next week fell in its range");
}

/// The colour of the screen's ground.
fn ground(terminal: &Terminal) -> vt100::Color {
    terminal.screen().cell(0, 0).unwrap().bgcolor()
}

const DARK_GROUND: vt100::Color = vt100::Color::Idx(233);
const LIGHT_GROUND: vt100::Color = vt100::Color::Idx(231);

#[test]
fn the_background_is_asked_for_and_a_late_answer_never_runs_as_keys() {
    // Run as keys, these would go to window 1, freeze the screen and export a report.
    let answers: [&[&str]; 3] = [
        &["\x1b]11;rgb:fefe/eeee/dddd\x1b\\"],
        &["\x1b]11;rgb:fe/ee/dd\x07"],
        &["\x1b]11;rg", "b:fefe/ee", "ee/dddd\x1b", "\\"],
    ];
    for pieces in answers {
        let scratch = Scratch::new();
        let mut terminal = watch(&format!(
            "{DISTRICT} --report-dir {}",
            scratch.path("reports").display()
        ));
        terminal.wait_for("data to");
        assert!(String::from_utf8_lossy(&terminal.bytes()).contains("\x1b]11;?"));
        assert_eq!(ground(&terminal), DARK_GROUND);
        terminal.press("3");
        for piece in pieces {
            terminal.settle(Duration::from_millis(50));
            terminal.press(piece);
        }
        eventually(
            || (ground(&terminal) == LIGHT_GROUND).then_some(()),
            || format!("still dark after {pieces:?}"),
        );
        let screen = terminal.settle(Duration::from_millis(200));
        assert!(
            screen.contains("Methods")
                && !screen.contains("FROZEN")
                && !scratch.path("reports").exists(),
            "{screen}"
        );
    }
}

#[test]
fn an_answer_that_ends_in_a_bare_escape_never_runs_as_keys() {
    let scratch = Scratch::new();
    let reports = scratch.path("reports");
    let mut terminal = watch(&format!("{DISTRICT} --report-dir {}", reports.display()));
    terminal.wait_for("data to");
    terminal.press("3");
    terminal.wait_for("Methods");
    terminal.press("\x1b]11;rgb:fefe/eeee/dddd\x1b");
    terminal.settle(Duration::from_millis(1500));
    terminal.press("7");
    let screen = terminal.wait_for("Read 1 region");
    assert!(!screen.contains("FROZEN") && !reports.exists(), "{screen}");
}

#[test]
fn a_named_theme_or_a_plain_terminal_is_not_asked() {
    for (term, theme, wanted) in [
        ("xterm-256color", "light", LIGHT_GROUND),
        ("vt220", "auto", vt100::Color::Default),
    ] {
        let terminal = Terminal::start(
            [BINARY, "--theme", theme, DISTRICT],
            (80, 24),
            &[("TERM", term)],
        );
        let screen = terminal.wait_for("middle half");
        assert_eq!(ground(&terminal), wanted);
        assert_eq!(screen.contains('░'), theme == "auto");
        assert!(!String::from_utf8_lossy(&terminal.bytes()).contains("]11;"));
    }
}

#[test]
fn the_tour_visits_the_worst_regions_until_a_key_is_pressed() {
    let mut growing = rows("status sample-data/state.csv --as-of 2024-06-02");
    growing
        .retain(|row| row.text("region").contains(" / ") && row.text("trend").ends_with("growing"));
    growing.sort_by(|a, b| b.number("forecast_7d").total_cmp(&a.number("forecast_7d")));
    let worst: Vec<&str> = growing.iter().map(|row| row.text("region")).collect();
    let mut terminal = watch("sample-data/state.csv --as-of 2024-06-02 --cycle 0.4s");
    for (stop, name) in [(2, worst[1]), (1, worst[0])] {
        let is_there = |top: &str| top.contains(&format!("tour {stop}/")) && top.contains(name);
        terminal.wait_until(name, |screen| screen.lines().next().is_some_and(is_there));
    }
    terminal.press("x");
    terminal.wait_until("the end of the tour", |screen| {
        !screen.contains("tour 1/") && !screen.contains("tour 2/")
    });
    let stopped = terminal.settle(Duration::from_millis(900));
    assert!(
        !stopped.lines().next().unwrap().contains("tour"),
        "{stopped}"
    );
}

#[test]
fn no_frame_is_sent_until_the_terminal_has_drawn_the_last() {
    const CURSOR: &str = "\x1b[1;1R";
    let mut terminal = watch(DISTRICT);
    terminal.wait_for("Next 7 days");
    terminal.settle(Duration::from_millis(300));
    // From its first answer on, the terminal is waited for.
    terminal.press(CURSOR);
    terminal.press("3");
    terminal.wait_for("Methods");
    terminal.settle(Duration::from_millis(300));
    assert!(terminal.bytes().ends_with(b"\x1b[6n"));
    assert_eq!(terminal.bytes_for("4[[[[1"), 0);
    terminal.press(CURSOR);
    terminal.wait_for("Is it growing?");
    assert!(!String::from_utf8_lossy(&terminal.bytes()).contains("LIKELY (forecast)"));
}

#[test]
fn an_error_at_the_start_stays_in_a_tmux_pane_until_enter() {
    let mut terminal = Terminal::start(
        [BINARY, "--no-such-flag"],
        (80, 24),
        &[("TMUX", "/none,1,0")],
    );
    assert!(terminal.wait_for("Press Enter").contains("--no-such-flag"));
    terminal.press("\r");
    assert_eq!(terminal.exit_code(), 2);
}

#[test]
fn broken_boundaries_leave_the_other_windows_working_until_they_are_mended() {
    let scratch = Scratch::new();
    let shapes = scratch.path("shapes.geojson");
    std::fs::write(&shapes, "{\"type\":\"FeatureCollection\",\"features\":[").unwrap();
    let mut terminal = watch(&format!(
        "sample-data/state.csv --boundaries {} --alias Lakeside=Nowhere",
        shapes.display()
    ));
    terminal.wait_for("going up");
    terminal.press("M");
    terminal.wait_for("The other windows");
    std::fs::copy("sample-data/boundaries.geojson", &shapes).unwrap();
    terminal.wait_for("u lists 2 unmatched");
    terminal.press("u");
    terminal.wait_for("1 shape without a region");
}

#[test]
fn the_tour_shows_each_stop_on_the_map_and_then_in_full() {
    let terminal =
        watch("sample-data/state.csv --boundaries sample-data/boundaries.geojson --cycle 0.4s");
    for window in ["how many regions", "Is it growing?"] {
        terminal.wait_until(window, |screen| {
            screen.contains("tour 2/") && screen.contains(window)
        });
    }
}
