//! Snapshots of every window, and random keys at random sizes.

use super::state::{State, Tab};
use super::{Look, Theme, chrome, update};
use crate::analysis::atlas::Atlas;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::cases::Cases;
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::fixtures::case_file;
use crate::analysis::pairs::Pairs;
use crate::analysis::ranking::Ranking;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::Event;
use crate::analysis::settings::Settings;
use crate::analysis::situation_report::SituationReport;
use crate::analysis::snapshot::{HouseholdSurvey, Snapshot};
use crate::input::boundaries::Boundaries;
use crate::input::cases::Companion;
use crate::input::choice::Counts;
use crate::live::{Board, Health};
use crate::model::fixtures::{date, seeded};
use proptest::prelude::*;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Color;
use std::sync::{Arc, LazyLock};
use termina::event::{KeyCode, KeyEvent};
use unicode_width::UnicodeWidthStr;

fn look(theme: Theme, ascii: bool) -> Look {
    Look::from_variables(theme, ascii, |name| {
        (name == "LANG").then(|| "C.UTF-8".into())
    })
}

/// The board that the engine would end on for these `cases`.
fn board(cases: &str, mut settings: Settings, with_surveys: bool) -> Board {
    settings.cases.path = Some("cases.csv".into());
    settings.pairs.path = with_surveys.then(|| "pairs.csv".into());
    settings.households.path = with_surveys.then(|| "households.csv".into());
    let pairs = with_surveys.then(|| {
        Arc::new(Pairs::parse(include_bytes!("../../sample-data/pairs.csv"), &settings).unwrap())
    });
    let households = with_surveys.then(|| {
        Arc::new(
            HouseholdSurvey::parse(
                include_bytes!("../../sample-data/households.csv"),
                &settings,
            )
            .unwrap(),
        )
    });
    let serial = Arc::new(SerialChoice::choose(&settings.serial, pairs.as_deref(), None).unwrap());
    let snapshot = Snapshot::new(
        Cases::parse(cases.as_bytes(), &settings).unwrap(),
        serial.clone(),
        &settings,
    );
    let index = settings
        .region
        .as_ref()
        .map_or(0, |name| snapshot.cases.data.find(name).unwrap());
    let detail = Arc::new(RegionDetail::new(
        &snapshot,
        index,
        &settings.what_if,
        &settings,
        None,
    ));
    let SituationReport {
        detail,
        surge,
        track_record,
        outbreak,
        ranking,
        pairs,
        households,
        ..
    } = SituationReport::gather(detail, pairs, households, &settings, || ());
    let (detail, latest, track_record) =
        (Some(detail), Some(snapshot.cases.data), Some(track_record));
    let (health, empty) = (
        [Health::Live, Health::Live, Health::Live],
        Board::empty(Arc::new(settings)).unwrap(),
    );
    Board {
        serial,
        pairs,
        households,
        latest,
        detail,
        surge: surge.into(),
        outbreak,
        track_record,
        ranking: ranking.into(),
        health,
        ..empty
    }
}

fn daily_board(regions: &[(&str, &[u32])]) -> Board {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    board(&case_file(regions), settings, false)
}

/// The board of the sample bulletin, on a disease without a serial interval.
fn bulletin_board() -> Board {
    let settings = Arc::new(Settings::default());
    let empty = Board::empty(settings.clone()).unwrap();
    let bytes = include_bytes!("../../sample-data/bulletin.csv");
    let bulletin = Bulletin::read(bytes, &settings, &mut Default::default(), None).unwrap();
    let snapshot = Snapshot::new(
        bulletin.named("Malaria").unwrap(),
        empty.serial.clone(),
        &settings,
    );
    let detail = RegionDetail::new(&snapshot, 0, &settings.what_if, &settings, None);
    Board {
        diseases: DiseaseLine::all(&bulletin, &empty.serial, &settings).into(),
        bulletin: Some(bulletin),
        detail: Some(Arc::new(detail)),
        serial: snapshot.serial.clone(),
        latest: Some(snapshot.cases.data.clone()),
        ranking: Ranking::complete(snapshot, &settings).by_burden().into(),
        ..empty
    }
}

static STATE: LazyLock<Board> = LazyLock::new(|| {
    let mut settings = Settings {
        region: Some("Hilltown".into()),
        ..Settings::default()
    };
    (settings.cases.columns.as_of, settings.capacity.general[0]) =
        (Some(date("2024-06-02")), Some(220.0));
    board(include_str!("../../sample-data/state.csv"), settings, true)
});

/// `board` with the shapes in this `geojson`.
fn mapped(board: &Board, geojson: &str) -> Board {
    let mut settings = Settings::clone(&board.settings);
    settings.map.boundaries = Some("shapes.geojson".into());
    let boundaries = Boundaries::parse(geojson.as_bytes()).unwrap().into();
    let atlas = Atlas::new(boundaries, board.latest.as_ref().unwrap(), &[]);
    Board {
        settings: settings.into(),
        atlas: Some(Ok(atlas.into())),
        ..board.clone()
    }
}

const ISLAND: &str = include_str!("../../sample-data/boundaries.geojson");

static LATE: LazyLock<Board> = LazyLock::new(|| {
    let mut settings = Settings {
        region: Some("Hilltown".into()),
        ..Settings::default()
    };
    settings.cases.columns.as_of = Some(date("2024-06-02"));
    board(
        include_str!("../../sample-data/editions.csv"),
        settings,
        true,
    )
});

static WEEKLY: LazyLock<Board> = LazyLock::new(|| {
    let totals = [40, 65, 120, 210, 380, 560, 690, 640, 520, 390, 300, 210];
    board(
        &(1..)
            .zip(totals)
            .fold("week,new_cases\n".to_owned(), |file, (week, total)| {
                format!("{file}2024-W{week:02},{total}\n")
            }),
        Settings::default(),
        false,
    )
});

static ODD: LazyLock<Vec<Board>> = LazyLock::new(|| {
    let huge = [[3; 20].as_slice(), &[4_000_000_000]].concat();
    let unusable =
        case_file(&[("A", &[1, 5, 2]), ("B", &[4, 1, 3]), ("C", &[2, 9, 1])]) + "2024-01-01,B,7\n";
    vec![
        daily_board(&[("One row", &[7])]),
        daily_board(&[("Zeros", &[0; 40])]),
        daily_board(&[
            (
                "東京都 Pune\u{301} with a very long name that goes on and on and on",
                &huge,
            ),
            ("b", &[0, 1]),
        ]),
        board(
            &unusable,
            Settings {
                region: Some("B".into()),
                ..Settings::default()
            },
            false,
        ),
        Board::empty(Arc::default()).unwrap(),
        STATE.clone(),
        WEEKLY.clone(),
        LATE.clone(),
        bulletin_board(),
        mapped(&STATE, ISLAND),
        mapped(&NATION, &grid()),
        mapped(&WEEKLY, ISLAND),
    ]
});

/// The screen after `keys`, drawn after each as the real loop does.
fn screen(
    board: &Board,
    look: Look,
    (width, height): (u16, u16),
    keys: impl IntoIterator<Item = KeyCode>,
) -> Buffer {
    let mut state = State::new(&board.settings, look);
    update::on_board(&mut state, board);
    state.show(Tab::Overview);
    let draw = |state: &mut State| {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        state.extent = chrome::draw(&mut buffer, state, board);
        buffer
    };
    for key in keys {
        draw(&mut state);
        update::on_key(&mut state, board, KeyEvent::from(key));
    }
    draw(&mut state)
}

fn characters(buffer: &Buffer) -> String {
    let row = |cells: &[Cell]| {
        // A wide character's second cell holds a blank that the terminal never shows.
        let shown = cells
            .iter()
            .enumerate()
            .filter(|(i, _)| *i == 0 || cells[i - 1].symbol().width() < 2);
        shown
            .map(|(_, cell)| cell.symbol())
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    buffer
        .content
        .chunks(buffer.area.width.into())
        .map(row)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The characters, then a letter for each cell's style, and then what each letter stands for.
fn picture(buffer: &Buffer) -> String {
    let letters: Vec<char> = ['.']
        .into_iter()
        .chain('a'..='z')
        .chain('A'..='Z')
        .chain('0'..='9')
        .chain('α'..='ω')
        .collect();
    let mut styles = Vec::new();
    let mut map = String::new();
    for (position, cell) in buffer.content.iter().enumerate() {
        let style = (cell.fg, cell.bg, cell.modifier);
        if !styles.contains(&style) {
            styles.push(style);
        }
        map.push(letters[styles.iter().position(|known| *known == style).unwrap()]);
        map.extend(((position + 1) % usize::from(buffer.area.width) == 0).then_some('\n'));
    }
    let key = letters
        .iter()
        .zip(styles)
        .map(|(letter, (fg, bg, more))| format!("{letter} {fg} on {bg}, {more:?}\n"));
    format!(
        "{}\n\n{map}\n{}",
        characters(buffer),
        key.collect::<String>()
    )
}

fn dark(board: &Board, size: (u16, u16), keys: &str) -> Buffer {
    screen(
        board,
        look(Theme::Dark, false),
        size,
        keys.chars().map(KeyCode::Char),
    )
}

fn typed(board: &Board, size: (u16, u16), keys: &str) -> String {
    picture(&dark(board, size, keys))
}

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

/// The sample line list, with two events.
fn line_list_board() -> Board {
    let mut settings = Settings::default();
    let columns = &mut settings.cases.columns;
    columns.line_list = true;
    columns.reads_outbreak = true;
    let event = |(day, label): (&str, &str)| Event {
        date: crate::model::fixtures::date(day),
        label: label.into(),
    };
    settings.outbreak.events = [("2024-03-11", "Gatherings banned"), ("2024-04-12", "解除")]
        .map(event)
        .into();
    board(
        include_str!("../../sample-data/linelist.csv"),
        settings,
        false,
    )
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

/// Two states of twenty districts, of which those of the second have a tenth of the residents.
static NATION: LazyLock<Board> = LazyLock::new(|| {
    let mut file = "date,state,district,new_cases,population\n".to_owned();
    for (day, district) in (1..=28).flat_map(|day| (0..40).map(move |district| (day, district))) {
        let (state, cases, residents) = if district < 20 {
            ("East", 40, 1_000_000)
        } else {
            ("West", 20, 100_000)
        };
        file += &format!(
            "2024-02-{day:02},{state},D{district},{},{residents}\n",
            cases + day % 3
        );
    }
    let mut settings = Settings::default();
    settings
        .cases
        .columns
        .companions
        .push((Companion::Residents, "population".into()));
    board(&file, settings, false)
});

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

/// The nation's districts in rows of four, east of one another and from the north. D39 is a speck.
fn grid() -> String {
    let square = |district: i32| {
        let side = if district == 39 { 1 } else { 1000 };
        let [west, north] = [
            1000 * (district % 4 + if district < 20 { 4 } else { 0 }),
            -1000 * (district % 20 / 4),
        ];
        let ring = [
            [west, north],
            [west + side, north],
            [west + side, north - side],
            [west, north - side],
        ];
        let geometry = serde_json::json!({"type": "Polygon", "coordinates": [ring]});
        serde_json::json!({"type": "Feature", "properties": {"n": format!("D{district}")}, "geometry": geometry})
    };
    serde_json::json!({"type": "FeatureCollection", "features": (0..40).map(square).collect::<Vec<_>>()}).to_string()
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

fn key() -> impl Strategy<Value = KeyCode> {
    let named = [
        KeyCode::Tab,
        KeyCode::BackTab,
        KeyCode::Enter,
        KeyCode::Escape,
        KeyCode::PageUp,
        KeyCode::PageDown,
        KeyCode::Backspace,
        KeyCode::Left,
        KeyCode::Down,
    ];
    prop::sample::select(
        "12345678894444MMMu zLTwmhjklgGnp/sS+-=[]tvvvocCdDxf?東"
            .chars()
            .map(KeyCode::Char)
            .chain(named)
            .collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(seeded(250))]
    #[test]
    fn random_keys_at_random_sizes_over_odd_data(
        board in 0..12_usize, keys in prop::collection::vec(key(), 0..30),
        size in prop_oneof![1 => (1..90_u16, 1..26_u16), 4 => (76..260_u16, 20..72_u16)],
    ) {
        screen(&ODD[board], look(Theme::Dark, false), size, keys.clone());
        let screen = characters(&screen(&ODD[board], look(Theme::Plain, true), size, keys));
        prop_assert!(!screen.contains("NaN")
            && screen.chars().all(|c| c.is_ascii() || "東京都\u{301}".contains(c)), "{screen}");
    }
}
