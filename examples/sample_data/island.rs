//! The districts' boundaries: the Voronoi cells of their towns on an invented island, bent a little.

use serde_json::json;

type Point = [f64; 2];

/// The towns, in the order of the districts, and the corners of the coast, in kilometres.
#[rustfmt::skip]
const TOWNS: [Point; 12] = [
    [54.0, 50.0], [28.0, 60.0], [78.0, 66.0], [76.0, 36.0], [48.0, 20.0], [102.0, 48.0],
    [12.0, 38.0], [26.0, 84.0], [54.0, 78.0], [94.0, 16.0], [102.0, 80.0], [32.0, 36.0],
];
#[rustfmt::skip]
const COAST: [Point; 8] = [
    [0.0, 30.0], [30.0, 10.0], [70.0, 2.0], [106.0, 6.0], [118.0, 50.0], [114.0, 90.0], [22.0, 96.0], [4.0, 66.0],
];

/// The points along each side of a cell.
const STEPS: usize = 8;

/// GeoJSON in metres, with these `names`.
pub fn geojson(names: [&str; TOWNS.len()]) -> String {
    let feature = |(name, town): (&str, Point)| {
        let cut = |land: Vec<Point>, other: &Point| nearer_to(&land, town, *other);
        let corners = TOWNS.iter().fold(COAST.to_vec(), cut);
        let along =
            |(from, to)| (0..STEPS).map(move |step| between(from, to, step as f64 / STEPS as f64));
        let mut ring: Vec<[i64; 2]> = sides(&corners).flat_map(along).map(bent).collect();
        ring.push(ring[0]);
        let geometry = json!({"type": "Polygon", "coordinates": [ring]});
        json!({"type": "Feature", "properties": {"name": name, "state": "Simulated"}, "geometry": geometry}).to_string()
    };
    let features: Vec<String> = names.into_iter().zip(TOWNS).map(feature).collect();
    format!(
        "{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n",
        features.join(",\n")
    )
}

fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners
        .iter()
        .copied()
        .zip(corners.iter().copied().cycle().skip(1))
}

fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// The whole plane is bent alike, so neighbours keep their common border.
fn bent([x, y]: Point) -> [i64; 2] {
    let wave = |a: f64, b: f64| 2.5 * (a / 7.0 + b / 19.0).sin() + 0.8 * (a / 2.3 - b / 3.1).sin();
    [x + wave(y, x), y + wave(x, y)].map(|kilometres| 10 * (100.0 * kilometres).round() as i64)
}

/// The part of the convex `land` that is no further from `town` than from the `other`.
fn nearer_to(land: &[Point], town: Point, other: Point) -> Vec<Point> {
    let squared = |a: Point, b: Point| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2);
    let margin = |point: Point| squared(point, other) - squared(point, town);
    let mut kept = Vec::new();
    for (from, to) in sides(land) {
        if margin(from) >= 0.0 {
            kept.push(from);
        }
        if margin(from) * margin(to) < 0.0 {
            kept.push(between(
                from,
                to,
                margin(from) / (margin(from) - margin(to)),
            ));
        }
    }
    kept
}
