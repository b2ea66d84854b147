use super::*;
use ::shapefile::dbase::encoding::EncodingRs;
use ::shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use ::shapefile::{Polygon, PolygonRing, ShapeWriter, Writer};
use proptest::prelude::*;
use std::io::{Cursor, Write};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Two squares of one degree, side by side at 60 degrees north, where a degree east is half as long.
const GEOJSON: &str = r#"{"type":"FeatureCollection","features":[
 {"type":"Feature","id":7,"properties":{"name":"Väst"},"geometry":{"type":"Polygon","coordinates":[[[10,59.5],[11,59.5],[11,60.5],[10,60.5],[10,59.5]]]}},
 {"type":"Feature","properties":{"name":"Öst"},"geometry":{"type":"MultiPolygon","coordinates":[[[[11,59.5,3],[12,59.5,3],[12,60.5,3],[11,60.5,3],[11,59.5,3]]]]}},
 {"type":"Feature","properties":null,"geometry":{"type":"Point","coordinates":[11,60]}}]}"#;

/// The same, with their border as one arc.
const TOPOJSON: &str = r#"{"type":"Topology","transform":{"scale":[0.5,0.5],"translate":[10,59.5]},
 "arcs":[[[2,0],[0,2]],[[2,2],[-2,0],[0,-2],[2,0]],[[2,0],[2,0],[0,2],[-2,0]]],
 "objects":{"regions":{"type":"GeometryCollection","geometries":[
  {"type":"Polygon","arcs":[[0,1]],"properties":{"name":"Väst"}},
  {"type":"MultiPolygon","arcs":[[[2,-1]]],"properties":{"name":"Öst"}},
  {"type":null}]}}}"#;

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The `.shp` and `.dbf` of the same two in metres, with names in Windows-1252.
fn shapefile() -> (Vec<u8>, Vec<u8>) {
    let (mut shapes, mut table) = (Cursor::new(Vec::new()), Cursor::new(Vec::new()));
    let fields = TableWriterBuilder::with_encoding(EncodingRs::from(encoding_rs::WINDOWS_1252))
        .add_character_field("name".try_into().unwrap(), 20);
    let mut writer = Writer::new(
        ShapeWriter::new(&mut shapes),
        fields.build_with_dest(&mut table),
    );
    for (name, west) in [("Väst", 500e3), ("Öst", 555e3)] {
        let corners = [(0.0, 0.0), (0.0, 110e3), (55e3, 110e3), (55e3, 0.0)];
        let points =
            corners.map(|(east, north)| ::shapefile::Point::new(west + east, 6.6e6 + north));
        let mut row = Record::default();
        row.insert("name".into(), FieldValue::Character(Some(name.into())));
        let polygon = Polygon::new(PolygonRing::Outer(points.into()));
        writer.write_shape_and_record(&polygon, &row).unwrap();
    }
    drop(writer);
    (shapes.into_inner(), table.into_inner())
}

fn every_format() -> [Vec<u8>; 4] {
    let (shapes, table) = shapefile();
    [
        GEOJSON.into(),
        format!("\u{feff}{TOPOJSON}").into(),
        zipped(&[
            ("a/R.SHP", &shapes),
            ("a/R.DBF", &table),
            ("a/R.cpg", b"1252\n"),
            ("__MACOSX/._r.shp", b""),
        ]),
        zipped(&[("r.shp", &shapes), ("r.dbf", &table)]),
    ]
}

#[test]
fn every_format_gives_the_same_names_and_proportions() {
    for bytes in every_format() {
        let layers = Boundaries::parse(&bytes).unwrap().layers;
        let [west, east] = &layers[0][..] else {
            panic!("{layers:?}")
        };
        assert_eq!(
            [&west.properties["name"], &east.properties["name"]],
            ["Väst", "Öst"]
        );
        assert_eq!(west.outline.bounds.max[0], east.outline.bounds.min[0]);
        for Feature { outline, .. } in [west, east] {
            let [width, height] = outline.bounds.size();
            assert!((height / width - 2.0).abs() < 1e-9);
            assert!((outline.area / (width * height) - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn islands_across_the_antimeridian_stay_together() {
    let fiji = GEOJSON
        .replace("[10,", "[178,")
        .replace("[11,", "[179,")
        .replace("[12,", "[-179,");
    let layers = Boundaries::parse(fiji.as_bytes()).unwrap().layers;
    let [width, height] = layers[0][1].outline.bounds.size();
    assert!((width / height - 1.0).abs() < 1e-9);
}

/// The same two squares, and a third of that size whose south-west corner is at `east` and `north`.
fn with_island(east: f64, north: f64) -> Boundaries {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let ring = corners.map(|[across, up]| [east + across, north + up]);
    let island = format!(r#"{{"type":"Polygon","coordinates":[{ring:?}]}}"#);
    let text = GEOJSON.replace(r#"{"type":"Point","coordinates":[11,60]}"#, &island);
    Boundaries::parse(text.as_bytes()).unwrap()
}

#[test]
fn an_overseas_region_does_not_stretch_the_others() {
    let [width, height] = with_island(55.0, -21.0).layers[0][0].outline.bounds.size();
    assert!((height / width - 2.0).abs() < 1e-9);
}

#[test]
fn a_far_region_is_drawn_closer_in_its_own_direction_and_a_near_one_stays() {
    let bounds =
        |boundaries: &Boundaries| [0, 1, 2].map(|at| boundaries.layers[0][at].outline.bounds);
    let is_close = |found: f64, want: f64| (found - want).abs() < 1e-9;

    let far = with_island(55.0, -21.0);
    let [west, east, island] = bounds(&far);
    // The longest stretch of land is one degree of latitude.
    assert!(is_close(island.min[0] - east.max[0], 0.05));
    assert!(is_close(east.min[1] - island.max[1], 0.05));
    assert!(is_close(island.size()[0], 0.5) && is_close(island.size()[1], 1.0));
    assert_eq!(west.max[0], east.min[0]);
    assert!(far.narrowed_seas.cross(west.union(island)));
    assert!(!far.narrowed_seas.cross(west.union(east)));

    let near = with_island(12.5, 59.5);
    let [west, east, island] = bounds(&near);
    assert!(is_close(island.min[0] - east.max[0], 0.25));
    assert!(!near.narrowed_seas.cross(west.union(island)));
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let (shapes, _) = shapefile();
    let long_arc = format!("[{}[0,0]]", "[0,0],".repeat(9999));
    let reused = format!(
        r#"{{"type":"Topology","arcs":[{long_arc}],"objects":{{"a":{{"type":"Polygon","arcs":[[{}0]]}}}}}}"#,
        "0,".repeat(9999)
    );
    let cases: [(Vec<u8>, &str); 8] = [
        (GEOJSON[..200].into(), "EOF while parsing"),
        (b"date,cases\n".into(), "Export the regions again"),
        (
            GEOJSON.replace("[12,", "[1e300,").into(),
            "no place on Earth",
        ),
        (
            br#"{"type":"FeatureCollection","features":[]}"#.into(),
            "no polygons",
        ),
        (TOPOJSON.replace("[2,-1]", "[2,-9]").into(), "no arc -9"),
        (reused.into(), "too detailed"),
        (zipped(&[("r.shp", &shapes)]), "lacks \"r.dbf\""),
        (shapes, "Zip it together"),
    ];
    for (bytes, cause) in cases {
        let error = Boundaries::parse(&bytes).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 40).unwrap();
    let error = Boundaries::load(file.path()).unwrap_err().to_string();
    assert!(error.contains("Simplify them"), "{error}");
}

proptest! {
    #![proptest_config(crate::model::fixtures::seeded(400))]
    #[test]
    fn a_damaged_shapefile_is_refused_or_gives_shapes(
        is_in_table: bool,
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let (mut shapes, mut table) = shapefile();
        let damaged = if is_in_table { &mut table } else { &mut shapes };
        for (place, byte) in damage {
            *place.get_mut(damaged) = byte;
        }
        if let Ok(found) = Boundaries::parse(&zipped(&[("r.shp", &shapes), ("r.dbf", &table)])) {
            prop_assert!((1..=2).contains(&found.layers[0].len()));
        }
    }
}
