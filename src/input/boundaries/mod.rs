//! The regions' shapes, from GeoJSON, TopoJSON or a zipped shapefile.

mod geojson;
mod outline;
mod shapefile;
#[cfg(test)]
mod tests;
mod topojson;

pub use outline::{Bounds, Outline, Point, Viewport};

use super::table::{self, ZIP};
use super::{InputError, Notes, Result, limits, source};
use crate::text::{clean, grouped};
use outline::{Projection, Ring};
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

const REMEDY: &str = "Export the regions again, as GeoJSON, TopoJSON or a zipped shapefile";

/// One shape, and what its file says of it.
#[derive(Debug)]
pub struct Feature {
    pub properties: BTreeMap<String, String>,
    pub outline: Outline,
}

/// A file's shapes, in one plane in which they keep their proportions.
#[derive(Debug)]
pub struct Boundaries {
    /// A TopoJSON file's objects, or an archive's shapefiles. None is empty.
    pub layers: Vec<Vec<Feature>>,
}

/// A shape in its file's own coordinates.
struct RawFeature {
    properties: BTreeMap<String, String>,
    rings: Vec<Ring>,
}

impl Boundaries {
    /// Reads the file at `path`. One that is too large is refused unread.
    pub fn load(path: &Path) -> Result<Self> {
        let size = std::fs::metadata(path).map_or(0, |found| found.len());
        let bytes = check_size(size).and_then(|()| source::read(path));
        bytes
            .and_then(|bytes| Self::parse(&table::unpacked(bytes)))
            .map_err(|error| error.in_file(path))
    }

    /// Reads `bytes`, whose format is told by their contents.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        check_size(bytes.len() as u64)?;
        let mut layers = if bytes.starts_with(ZIP) {
            shapefile::read(bytes)?
        } else if bytes.starts_with(shapefile::FILE_CODE) {
            return Err(InputError::new(
                "a .shp file has no names in it. Zip it together with its .dbf, and give the zip file",
            ));
        } else {
            read_json(bytes)?
        };
        let points = || layers.iter().flatten().flat_map(|raw| &raw.rings).flatten();
        if !points()
            .flatten()
            .all(|value| value.abs() < limits::COORDINATE)
        {
            return Err(broken("a coordinate is no place on Earth"));
        }
        let projection = Projection::suiting(points());
        let project = |raw: RawFeature| {
            Some(Feature {
                outline: Outline::new(raw.rings, projection)?,
                properties: raw.properties,
            })
        };
        let layers: Vec<Vec<Feature>> = layers
            .drain(..)
            .map(|layer| layer.into_iter().filter_map(project).collect())
            .filter(|layer: &Vec<Feature>| !layer.is_empty())
            .collect();
        if layers.is_empty() {
            return Err(InputError::new(
                "the file has no polygons. Export the regions as areas, not as points or lines",
            ));
        }
        Ok(Self { layers })
    }
}

fn read_json(bytes: &[u8]) -> Result<Vec<Vec<RawFeature>>> {
    #[derive(Deserialize)]
    struct Tagged {
        r#type: String,
    }
    let text = table::to_text(bytes.into(), None, &mut Notes::default())
        .map_err(|_| broken("it is neither text nor a zip file"))?;
    let text = text.trim_start_matches('\u{feff}');
    let tagged: Tagged = serde_json::from_str(text).map_err(broken)?;
    match tagged.r#type.as_str() {
        "Topology" => topojson::read(text),
        "Feature" => Ok(vec![geojson::read_one(text)?]),
        _ => Ok(vec![geojson::read(text)?]),
    }
}

/// The text of a JSON feature's `properties`, with its `id` among them.
fn json_properties(
    properties: Option<serde_json::Map<String, Value>>,
    id: Option<Value>,
) -> BTreeMap<String, String> {
    let id = id.map(|id| ("feature id".to_owned(), id));
    let as_text = |(key, value): (String, Value)| match value {
        Value::String(text) => Some((clean(&key), clean(&text))),
        Value::Number(number) => Some((clean(&key), number.as_f64()?.to_string())),
        _ => None,
    };
    let all = properties.into_iter().flatten().chain(id);
    all.filter_map(as_text).collect()
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes > limits::BOUNDARY_BYTES as u64 {
        return Err(too_large(&format!("{} MB", limits::BOUNDARY_BYTES >> 20)));
    }
    Ok(())
}

fn too_many_points() -> InputError {
    too_large(&format!(
        "{} points",
        grouped(limits::BOUNDARY_POINTS as f64)
    ))
}

fn too_large(limit: &str) -> InputError {
    InputError::new(format!(
        "the boundaries are too detailed: past the limit of {limit}. Simplify them in QGIS or mapshaper"
    ))
}

/// The error for a file that is not what it should be. A parser's `cause` may quote the file.
fn broken(cause: impl std::fmt::Display) -> InputError {
    let cause: String = cause.to_string().chars().take(160).collect();
    InputError::new(format!(
        "the boundaries cannot be read ({}). {REMEDY}",
        clean(&cause)
    ))
}
