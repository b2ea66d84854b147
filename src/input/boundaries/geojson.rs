//! GeoJSON (RFC 7946).

use super::outline::Ring;
use super::raw::{RawFeature, broken, json_properties};
use crate::input::Result;
use geojson::{Feature, FeatureCollection, Geometry, GeometryValue, Position};

/// The features of a collection.
pub fn read(text: &str) -> Result<Vec<RawFeature>> {
    let collection: FeatureCollection = serde_json::from_str(text).map_err(broken)?;
    collection.features.into_iter().map(convert).collect()
}

/// A file that is one feature.
pub fn read_one(text: &str) -> Result<Vec<RawFeature>> {
    Ok(vec![convert(serde_json::from_str(text).map_err(broken)?)?])
}

fn convert(feature: Feature) -> Result<RawFeature> {
    let id = feature.id.and_then(|id| serde_json::to_value(id).ok());
    let rings = feature.geometry.into_iter().flat_map(rings_of);
    Ok(RawFeature {
        properties: json_properties(feature.properties, id),
        rings: rings.map(ring).collect::<Result<_>>()?,
    })
}

/// Points and lines have none.
fn rings_of(geometry: Geometry) -> Vec<Vec<Position>> {
    match geometry.value {
        GeometryValue::Polygon { coordinates } => coordinates,
        GeometryValue::MultiPolygon { coordinates } => coordinates.into_iter().flatten().collect(),
        GeometryValue::GeometryCollection { geometries } => {
            geometries.into_iter().flat_map(rings_of).collect()
        }
        _ => Vec::new(),
    }
}

fn ring(positions: Vec<Position>) -> Result<Ring> {
    let point = |position: &Position| position.as_slice().first_chunk().copied();
    let points: Option<Ring> = positions.iter().map(point).collect();
    points.ok_or_else(|| broken("a point lacks a coordinate"))
}
