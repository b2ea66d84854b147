//! What the readers of the three formats share: a shape as its file has it, and their refusals.

use super::outline::{Point, Ring};
use crate::input::{InputError, Result, limits};
use crate::text::{clean, grouped};
use serde_json::Value;
use std::collections::BTreeMap;

const REMEDY: &str = "Export the regions again, as GeoJSON, TopoJSON or a zipped shapefile";

/// A shape in its file's own coordinates.
pub struct RawFeature {
    pub properties: BTreeMap<String, String>,
    pub rings: Vec<Ring>,
}

impl RawFeature {
    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.rings.iter().flatten().copied()
    }
}

/// The text of a JSON feature's `properties`, with its `id` among them.
pub fn json_properties(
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

pub fn check_size(bytes: u64) -> Result<()> {
    if bytes > limits::BOUNDARY_BYTES as u64 {
        return Err(too_large(&format!("{} MB", limits::BOUNDARY_BYTES >> 20)));
    }
    Ok(())
}

pub fn too_many_points() -> InputError {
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
pub fn broken(cause: impl std::fmt::Display) -> InputError {
    let cause: String = cause.to_string().chars().take(160).collect();
    InputError::new(format!(
        "the boundaries cannot be read ({}). {REMEDY}",
        clean(&cause)
    ))
}
