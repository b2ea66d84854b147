//! TopoJSON (Bostock and Metcalf, format specification 1.0).
//!
//! The one crate for it is tied to a version of `geojson` that is several releases old, so the
//! format's few types are declared here.

use super::outline::{Point, Ring};
use super::raw::{RawFeature, broken, json_properties, too_many_points};
use crate::input::{Result, limits};
use geojson::Position;
use serde::Deserialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

#[derive(Deserialize)]
struct Topology {
    transform: Option<Transform>,
    arcs: Vec<Vec<Position>>,
    objects: BTreeMap<String, Geometry>,
}

/// With one, each position of an arc is a quantised step from the one before.
#[derive(Deserialize, Clone, Copy)]
struct Transform {
    scale: Point,
    translate: Point,
}

#[derive(Deserialize)]
struct Geometry {
    r#type: Option<String>,
    id: Option<Value>,
    properties: Option<Map<String, Value>>,
    #[serde(default)]
    arcs: Value,
    #[serde(default)]
    geometries: Vec<Geometry>,
}

/// The decoded arcs. Rings can use one any number of times, so the points given out are counted.
struct Arcs {
    arcs: Vec<Ring>,
    points_given: usize,
}

/// A layer for each collection, and one for the objects that stand alone.
pub fn read(text: &str) -> Result<Vec<Vec<RawFeature>>> {
    let topology: Topology = serde_json::from_str(text).map_err(broken)?;
    let decode = |arc: &Vec<Position>| decode(arc, topology.transform);
    let mut arcs = Arcs {
        arcs: topology.arcs.iter().map(decode).collect::<Result<_>>()?,
        points_given: 0,
    };
    let (alone, collections): (Vec<_>, Vec<_>) = topology
        .objects
        .into_values()
        .partition(|object| object.geometries.is_empty());
    let layers = collections.into_iter().map(|object| object.geometries);
    layers
        .chain([alone])
        .map(|layer| {
            layer
                .into_iter()
                .map(|object| arcs.feature(object))
                .collect()
        })
        .collect()
}

fn decode(arc: &[Position], transform: Option<Transform>) -> Result<Ring> {
    let mut sum = [0.0; 2];
    let point = |position: &Position| {
        let stored: Point = *position.as_slice().first_chunk()?;
        let Some(Transform { scale, translate }) = transform else {
            return Some(stored);
        };
        sum = [sum[0] + stored[0], sum[1] + stored[1]];
        Some([0, 1].map(|axis| sum[axis] * scale[axis] + translate[axis]))
    };
    let points: Option<Ring> = arc.iter().map(point).collect();
    points.ok_or_else(|| broken("a point lacks a coordinate"))
}

impl Arcs {
    fn feature(&mut self, object: Geometry) -> Result<RawFeature> {
        Ok(RawFeature {
            rings: self.rings(&object)?,
            properties: json_properties(object.properties, object.id),
        })
    }

    fn rings(&mut self, object: &Geometry) -> Result<Vec<Ring>> {
        let polygons: Vec<Vec<Vec<i64>>> = match object.r#type.as_deref() {
            Some("Polygon") => vec![Vec::deserialize(&object.arcs).map_err(broken)?],
            Some("MultiPolygon") => Vec::deserialize(&object.arcs).map_err(broken)?,
            _ => Vec::new(),
        };
        let own = polygons.iter().flatten().map(|ring| self.ring(ring));
        let mut rings = own.collect::<Result<Vec<_>>>()?;
        for part in &object.geometries {
            rings.extend(self.rings(part)?);
        }
        Ok(rings)
    }

    /// A negative index is the ones' complement of an arc that is walked backwards.
    fn ring(&mut self, indices: &[i64]) -> Result<Ring> {
        let mut ring = Ring::new();
        for &index in indices {
            let arc = self.arcs.get(index.max(!index) as usize);
            let arc = arc.ok_or_else(|| broken(format!("there is no arc {index}")))?;
            self.points_given += arc.len();
            if self.points_given > limits::BOUNDARY_POINTS {
                return Err(too_many_points());
            }
            let start = ring.len();
            ring.extend(arc);
            if index < 0 {
                ring[start..].reverse();
            }
        }
        Ok(ring)
    }
}
