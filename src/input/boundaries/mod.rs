//! The regions' shapes, from GeoJSON, TopoJSON or a zipped shapefile.

mod geojson;
mod outline;
mod projection;
mod raw;
mod seas;
mod shapefile;
#[cfg(test)]
mod tests;
mod topojson;

pub use outline::{Bounds, Outline, Point, Viewport};

use super::table::{self, ZIP};
use super::{InputError, Notes, Result, limits, source};
use outline::Ring;
use projection::MapProjection;
use raw::{RawFeature, broken, check_size};
use seas::NarrowedSeas;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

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
    pub narrowed_seas: NarrowedSeas,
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
        let is_on_earth = |raw: &RawFeature| {
            let mut coordinates = raw.points().flatten();
            coordinates.all(|value| value.abs() < limits::COORDINATE)
        };
        if !layers.iter().flatten().all(is_on_earth) {
            return Err(broken("a coordinate is no place on Earth"));
        }
        let projection = MapProjection::suiting(layers.iter().flatten());
        let features = layers.iter_mut().flatten();
        let mut rings: Vec<&mut Ring> = features.flat_map(|raw| &mut raw.rings).collect();
        for point in rings.iter_mut().flat_map(|ring| ring.iter_mut()) {
            *point = projection.apply(*point);
        }
        let narrowed_seas = NarrowedSeas::between(&mut rings);
        let feature = |raw: RawFeature| {
            Some(Feature {
                outline: Outline::new(raw.rings)?,
                properties: raw.properties,
            })
        };
        let layers: Vec<Vec<Feature>> = layers
            .drain(..)
            .map(|layer| layer.into_iter().filter_map(feature).collect())
            .filter(|layer: &Vec<Feature>| !layer.is_empty())
            .collect();
        if layers.is_empty() {
            return Err(InputError::new(
                "the file has no polygons. Export the regions as areas, not as points or lines",
            ));
        }
        Ok(Self {
            layers,
            narrowed_seas,
        })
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
