//! Boards to draw, as the engine would end on them.

use crate::analysis::atlas::Atlas;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::cases::Cases;
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::fixtures::case_file;
use crate::analysis::pairs::Pairs;
use crate::analysis::ranking::Ranking;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::{Event, Settings};
use crate::analysis::situation_report::SituationReport;
use crate::analysis::snapshot::{HouseholdSurvey, Snapshot};
use crate::input::boundaries::Boundaries;
use crate::input::cases::Companion;
use crate::input::choice::Counts;
use crate::live::{Board, Health};
use crate::model::fixtures::date;
use std::sync::{Arc, LazyLock};

/// The board that the engine would end on for these `cases`.
pub fn board(cases: &str, mut settings: Settings, with_surveys: bool) -> Board {
    settings.cases.path = Some("cases.csv".into());
    settings.pairs.path = with_surveys.then(|| "pairs.csv".into());
    settings.households.path = with_surveys.then(|| "households.csv".into());
    let pairs = with_surveys.then(|| {
        Arc::new(Pairs::parse(include_bytes!("../../../sample-data/pairs.csv"), &settings).unwrap())
    });
    let households = with_surveys.then(|| {
        Arc::new(
            HouseholdSurvey::parse(
                include_bytes!("../../../sample-data/households.csv"),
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

pub fn daily_board(regions: &[(&str, &[u32])]) -> Board {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    board(&case_file(regions), settings, false)
}

/// The board of the sample bulletin, on a disease without a serial interval.
pub fn bulletin_board() -> Board {
    let settings = Arc::new(Settings::default());
    let empty = Board::empty(settings.clone()).unwrap();
    let bytes = include_bytes!("../../../sample-data/bulletin.csv");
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

pub static STATE: LazyLock<Board> = LazyLock::new(|| {
    let mut settings = Settings {
        region: Some("Hilltown".into()),
        ..Settings::default()
    };
    (settings.cases.columns.as_of, settings.capacity.general[0]) =
        (Some(date("2024-06-02")), Some(220.0));
    board(
        include_str!("../../../sample-data/state.csv"),
        settings,
        true,
    )
});

/// `board` with the shapes in this `geojson`.
pub fn mapped(board: &Board, geojson: &str) -> Board {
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

pub const ISLAND: &str = include_str!("../../../sample-data/boundaries.geojson");

pub static LATE: LazyLock<Board> = LazyLock::new(|| {
    let mut settings = Settings {
        region: Some("Hilltown".into()),
        ..Settings::default()
    };
    settings.cases.columns.as_of = Some(date("2024-06-02"));
    board(
        include_str!("../../../sample-data/editions.csv"),
        settings,
        true,
    )
});

pub static WEEKLY: LazyLock<Board> = LazyLock::new(|| {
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

/// Two states of twenty districts, of which those of the second have a tenth of the residents.
pub static NATION: LazyLock<Board> = LazyLock::new(|| {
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

/// The nation's districts in rows of four, east of one another and from the north. D39 is a speck.
pub fn grid() -> String {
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

/// The sample line list, with two events.
pub fn line_list_board() -> Board {
    let mut settings = Settings::default();
    let columns = &mut settings.cases.columns;
    columns.line_list = true;
    columns.reads_outbreak = true;
    let event = |(day, label): (&str, &str)| Event {
        date: date(day),
        label: label.into(),
    };
    settings.outbreak.events = [("2024-03-11", "Gatherings banned"), ("2024-04-12", "解除")]
        .map(event)
        .into();
    board(
        include_str!("../../../sample-data/linelist.csv"),
        settings,
        false,
    )
}

pub static ODD: LazyLock<Vec<Board>> = LazyLock::new(|| {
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
