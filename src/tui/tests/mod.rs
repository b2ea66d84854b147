//! What the windows show: snapshots of each, and what must be true of them.

mod boards;
mod random_keys;
mod screens;

use super::state::{State, Tab};
use super::{Theme, update};
use crate::live::Board;
use boards::{
    ISLAND, LATE, NATION, ODD, STATE, WEEKLY, bulletin_board, daily_board, grid, line_list_board,
    mapped,
};
use ratatui::layout::Rect;
use ratatui::style::Color;
use screens::{characters, dark, look, picture, screen, typed};
use std::sync::Arc;
use termina::event::KeyCode;
use unicode_width::UnicodeWidthStr;

#[test]
fn every_window_at_the_smallest_size() {
    let windows = [
        ("overview", "1"),
        ("regions", "2"),
        ("rt", "3"),
        ("projection", "4j"),
        ("beds", "4vv"),
        ("serial", "5"),
        ("households", "6"),
        ("data", "7"),
        ("heat_map", "8jh"),
        ("help", "?"),
    ];
    for (name, keys) in windows {
        insta::assert_snapshot!(name, typed(&STATE, (80, 24), keys));
    }
}

#[test]
fn a_line_list_fills_its_windows_and_shows_no_id() {
    let board = line_list_board();
    let windows = [
        ("transmission", "9"),
        ("fatality", "9v"),
        ("affected", "9vv"),
        ("delay", "5vvvv"),
    ];
    for (name, keys) in windows {
        insta::assert_snapshot!(name, typed(&board, (80, 24), keys));
    }
    insta::assert_snapshot!("outbreak_large", typed(&board, (160, 45), "9"));
    for size in [(76, 20), (140, 36), (250, 70)] {
        for keys in [
            "1", "2", "3", "4", "5", "5v", "7", "8", "9", "9v", "9vv", "9vvv",
        ] {
            assert!(
                !characters(&dark(&board, size, keys)).contains("S0"),
                "{keys}"
            );
        }
    }
    assert!(characters(&dark(&board, (80, 24), "1")).contains("R_t speaks of infections on"));
    assert!(!characters(&dark(&STATE, (160, 45), "1")).contains("Outbreak"));
}

#[test]
fn larger_and_plainer_screens() {
    insta::assert_snapshot!("overview_large", typed(&STATE, (160, 45), "1"));
    insta::assert_snapshot!("rt_zoomed_with_cursor", typed(&STATE, (120, 40), "3t+hhh"));
    insta::assert_snapshot!("late_reports", typed(&LATE, (80, 24), "1"));
    insta::assert_snapshot!("late_reports_by_day", typed(&LATE, (80, 24), "7h"));
    insta::assert_snapshot!("weekly", typed(&WEEKLY, (80, 24), "1"));
    let young = daily_board(&[("New", &[1, 0, 2, 3, 2, 5, 8, 7, 12, 15])]);
    insta::assert_snapshot!(
        "young_outbreak_ascii",
        picture(&screen(&young, look(Theme::Plain, true), (80, 24), []))
    );
    insta::assert_snapshot!("young_outbreak_log_scale", typed(&young, (80, 24), "L"));
    insta::assert_snapshot!(
        "overview_light",
        picture(&screen(&LATE, look(Theme::Light, false), (120, 40), []))
    );
    insta::assert_snapshot!("unusable_region", typed(&ODD[3], (80, 24), "1"));
}

#[test]
fn regions_are_not_counted_before_they_are_ranked() {
    let unranked = Board {
        ranking: Arc::default(),
        progress: Some((1, 4)),
        ..STATE.clone()
    };
    for window in ["2", "8"] {
        let screen = characters(&dark(&unranked, (80, 24), window));
        assert!(screen.contains("Ranking the regions… 25%"), "{screen}");
        assert!(!screen.contains("0 going up"), "{screen}");
    }
}

#[test]
fn too_few_cases_to_tell_are_nowhere_called_stable() {
    let screen = |counts: &[u32], window: &str| {
        characters(&dark(&daily_board(&[("A", counts)]), (80, 24), window))
    };
    let few = [2, 0, 1, 3, 0, 1, 0].repeat(4);
    assert!(screen(&few, "1").contains("UNCLEAR"));
    let regions = screen(&few, "2");
    assert!(regions.contains("? unclear"), "{regions}");
    assert!(regions.contains("0 stable"), "{regions}");
    assert!(screen(&[500; 28], "2").contains("1 stable"));
}

#[test]
fn a_range_that_says_nothing_gives_way_to_the_last_day_that_can_be_spoken_for() {
    let young = daily_board(&[("New", &[3, 40, 9, 300, 100, 900])]);
    let screen = characters(&dark(&young, (160, 45), "1"));
    assert!(
        screen.contains("oo early to say") && !screen.contains("Averted"),
        "{screen}"
    );
    let steady = characters(&dark(&daily_board(&[("A", &[500; 60])]), (160, 45), "1"));
    assert!(
        !steady.contains("oo early") && steady.contains("Averted"),
        "{steady}"
    );
}

#[test]
fn a_change_that_is_not_that_of_the_counts_shown_says_so() {
    let mut counts = [100; 42];
    let screen = |counts: &[u32]| characters(&dark(&daily_board(&[("A", counts)]), (160, 45), "1"));
    assert!(screen(&counts).contains("700, +0%") && !screen(&counts).contains("adjusted"));
    counts[31] = 2000;
    assert!(
        screen(&counts).contains("700, +0% adjusted"),
        "{}",
        screen(&counts)
    );
}

#[test]
fn a_disease_without_an_interval_is_offered_no_cut_in_r() {
    let with_r = characters(&dark(&STATE, (160, 45), "4"));
    let without = characters(&dark(&bulletin_board(), (160, 45), "4"));
    for words in ["cuts apply", "source of R"] {
        assert!(with_r.contains(words), "{with_r}");
        assert!(!without.contains(words), "{without}");
    }
    assert!(without.contains("no R to hold or to cut"), "{without}");
}

#[test]
fn a_fault_in_the_projection_is_not_shown_as_a_missing_r() {
    let mut board = STATE.clone();
    let detail = Arc::make_mut(board.detail.as_mut().unwrap());
    let results = detail.results.as_mut().unwrap();
    results.fail_projection("it overflowed");
    let screen = characters(&dark(&board, (160, 45), "4"));
    assert!(screen.contains("it overflowed"), "{screen}");
    assert!(!screen.contains("has no R"), "{screen}");
}

#[test]
fn the_curve_does_not_hide_low_bars() {
    let counts: Vec<u32> = (0..60)
        .map(|day| (20.0 * 1.08_f64.powi(day)) as u32)
        .collect();
    let screen = characters(&dark(&daily_board(&[("A", &counts)]), (80, 24), "1"));
    let lowest_row = screen
        .lines()
        .find(|line| line.starts_with("│     0"))
        .unwrap();
    assert!(
        lowest_row
            .chars()
            .skip(8)
            .take(24)
            .all(|symbol| ('▁'..='█').contains(&symbol)),
        "{screen}"
    );
}

#[test]
fn the_heat_map_fills_its_width() {
    let screen = dark(&STATE, (160, 45), "8");
    let last_column = (5..15).map(|row| &screen[(157, row)]);
    assert!(
        last_column
            .filter(|cell| cell.bg != screen[(0, 0)].bg)
            .count()
            > 3
    );
}

#[test]
fn wide_and_combining_names_line_up() {
    let screen = characters(&dark(&ODD[2], (100, 24), "2"));
    assert!(screen.contains("Pune\u{301}") || screen.contains("on and on"));
    assert!(
        screen
            .lines()
            .filter(|line| line.starts_with('│'))
            .all(|line| line.width() == 100),
        "{screen}"
    );
}

#[test]
fn the_overview_keeps_its_four_results_in_view_at_every_size() {
    for size in [
        (76, 20),
        (80, 24),
        (109, 50),
        (110, 34),
        (120, 40),
        (160, 24),
        (160, 45),
        (250, 70),
    ] {
        let screen = characters(&dark(&LATE, size, "1"));
        for wanted in ["Cori's R_t", "AIC", "Log-normal", "498.2", "SEVERE", "▂"] {
            assert!(
                screen.contains(wanted),
                "no {wanted} at {size:?}:\n{screen}"
            );
        }
    }
}

#[test]
fn red_is_kept_for_what_must_be_acted_on() {
    let red = |board: &Board, keys: &str| {
        dark(board, (160, 45), keys)
            .content
            .iter()
            .any(|cell| [cell.fg, cell.bg].contains(&Color::Indexed(203)))
    };
    // Hilltown is growing, and its beds are at some risk but not likely to run out.
    assert!(
        ["1", "2", "3", "4", "6", "8"]
            .iter()
            .all(|window| !red(&STATE, window))
    );
    assert!(red(&ODD[3], "1"));
}

#[test]
fn a_thousand_regions_going_up_are_counted_in_full() {
    let counts: Vec<u32> = (0..21).map(|day| 20 + day * day).collect();
    let names: Vec<String> = (0..1000).map(|nth| format!("D{nth}")).collect();
    let regions: Vec<_> = names.iter().map(|name| (&name[..], &counts[..])).collect();
    let screen = characters(&dark(&daily_board(&regions), (160, 45), "2 "));
    assert!(screen.contains("1000/1000"), "{screen}");
}

#[test]
fn states_fold_and_unfold_and_sort_by_rate() {
    let list = |keys: &str| characters(&dark(&NATION, (100, 40), keys));
    let folded = list("2");
    assert!(
        folded.contains("▸ East") && folded.contains("▸ West") && !folded.contains("D7"),
        "{folded}"
    );
    assert!(list("2jl").contains("▾ East") && list("2jl").contains("D7"));
    assert!(!list("2jljjh").contains("D7"));
    assert!(list("2z").contains("D7") && !list("2zjjz").contains("D7"));
    let place = |screen: &str, name: &str| screen.find(name).unwrap();
    let (by_cases, by_rate) = (list("2ss"), list("2sss"));
    assert!(place(&by_cases, "▸ East") < place(&by_cases, "▸ West"));
    // West has 147 cases a week in each district of 100,000.
    assert!(
        place(&by_rate, "▸ West") < place(&by_rate, "▸ East") && by_rate.contains("147.0"),
        "{by_rate}"
    );
}

#[test]
fn the_map_in_colour_and_in_ascii() {
    let board = mapped(&STATE, ISLAND);
    insta::assert_snapshot!("map", typed(&board, (80, 24), "M"));
    let plain = screen(
        &board,
        look(Theme::Plain, true),
        (80, 24),
        [KeyCode::Char('M')],
    );
    insta::assert_snapshot!("map_ascii", characters(&plain));
}

#[test]
fn arrows_move_between_neighbours_and_enter_zooms_in() {
    use KeyCode::{Down, Enter, Escape, Left, Right};
    let board = mapped(&NATION, &grid());
    let mut state = State::new(&board.settings, look(Theme::Dark, false));
    state.show(Tab::Map);
    state.choose("East / D5");
    let steps = [
        (Down, "East / D9"),
        (Right, "East / D10"),
        (Escape, "East"),
        (Right, "East"),
        (Left, "West"),
        (Enter, "West / D"),
    ];
    for (key, region) in steps {
        update::on_key(&mut state, &board, key.into());
        let chosen = state.focus.region.as_deref().unwrap();
        assert_eq!(if key == Enter { &chosen[..8] } else { chosen }, region);
    }
    update::on_key(&mut state, &board, Enter.into());
    assert_eq!(state.tab, Tab::Overview);
}

#[test]
fn a_map_says_when_its_distances_are_not_true() {
    let mut shapes: serde_json::Value = serde_json::from_str(&grid()).unwrap();
    let says_so = |shapes: &serde_json::Value| {
        let board = mapped(&NATION, &shapes.to_string());
        characters(&dark(&board, (80, 24), "M")).contains("drawn closer")
    };
    assert!(!says_so(&shapes));
    shapes["features"][0]["geometry"]["coordinates"] =
        serde_json::json!([[[90_000, 0], [91_000, 0], [91_000, 1000]]]);
    assert!(says_so(&shapes));
}

#[test]
fn a_region_smaller_than_a_pixel_still_shows() {
    let mut board = mapped(&NATION, &grid());
    let mut ranking = board.ranking.to_vec();
    let speck = ranking
        .iter_mut()
        .find(|status| status.name == "West / D39")
        .unwrap();
    Arc::make_mut(speck).has_dropped_out = true;
    board.ranking = ranking.into();
    let screen = dark(&board, (80, 24), "Mt");
    let on_the_map = Rect::new(0, 3, 50, 18)
        .positions()
        .map(|place| &screen[place]);
    let unknown = on_the_map.filter(|cell| [cell.fg, cell.bg].contains(&Color::Indexed(238)));
    assert_eq!(unknown.count(), 1);
}

#[test]
fn the_heat_map_reads_out_the_week_under_its_cursor() {
    // The week from 15 to 21 February has 7 days of 20 cases, and 6 more.
    let screen = characters(&dark(&NATION, (100, 40), "8/D25"));
    assert!(
        screen.contains("week to 2024-02-28: 147 cases, 147 per 100,000"),
        "{screen}"
    );
    let keys = "8/D25"
        .chars()
        .map(KeyCode::Char)
        .chain([KeyCode::Enter, KeyCode::Left]);
    let earlier = characters(&self::screen(
        &NATION,
        look(Theme::Dark, false),
        (100, 40),
        keys,
    ));
    assert!(
        earlier.contains("week to 2024-02-21: 146 cases"),
        "{earlier}"
    );
}

#[test]
fn a_week_that_is_filling_up_is_listed_and_mapped_as_what_it_will_come_to() {
    let figures = LATE
        .detail
        .as_ref()
        .unwrap()
        .status
        .figures
        .as_ref()
        .unwrap();
    let likely = figures.nowcast.unwrap().median;
    assert!(likely > figures.week);
    assert!(characters(&dark(&LATE, (100, 30), "2")).contains(&format!("~{likely}")));
    assert!(characters(&dark(&LATE, (100, 30), "8")).contains(&format!("likely {likely} cases")));
    assert!(characters(&dark(&LATE, (250, 70), "1")).contains("still filling up"));
}
