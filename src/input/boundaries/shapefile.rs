//! Zipped ESRI shapefiles: the shapes of each `.shp`, with the rows of its `.dbf`.

use super::outline::Ring;
use super::raw::{RawFeature, broken, check_size};
use crate::input::{InputError, Result, limits};
use crate::text::{clean, quoted};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{FieldValue, ReaderBuilder, Record};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// How a `.shp` file begins.
pub const FILE_CODE: &[u8] = &9994_u32.to_be_bytes();

/// Where a `.dbf` file has the length of its header.
const HEADER_LENGTH_AT: usize = 8;

/// A zip file, with the position of each of its files by lower-case name.
struct ShapefileZip<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    positions: BTreeMap<String, usize>,
    unpacked_bytes: u64,
}

/// A layer for each shapefile in the archive.
pub fn read(bytes: &[u8]) -> Result<Vec<Vec<RawFeature>>> {
    let mut archive = ShapefileZip::open(bytes)?;
    let is_hidden = |stem: &&str| {
        stem.rsplit('/')
            .next()
            .is_some_and(|name| name.starts_with('.'))
    };
    let stems = archive
        .positions
        .keys()
        .filter_map(|name| name.strip_suffix(".shp"));
    let stems: Vec<String> = stems
        .filter(|stem| !is_hidden(stem))
        .map(String::from)
        .collect();
    if stems.is_empty() {
        return Err(broken("the archive holds no .shp file"));
    }
    stems.iter().map(|stem| archive.layer(stem)).collect()
}

impl<'a> ShapefileZip<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        let mut positions = BTreeMap::new();
        for position in 0..zip.len() {
            let file = zip.by_index_raw(position).map_err(broken)?;
            let name = String::from_utf8_lossy(file.name_raw()).to_lowercase();
            positions.insert(name, position);
        }
        Ok(Self {
            zip,
            positions,
            unpacked_bytes: 0,
        })
    }

    /// The size that an archive declares may be false, so the limit is kept while reading too.
    fn unpack(&mut self, stem: &str, ending: &str) -> Result<Option<Vec<u8>>> {
        let Some(&position) = self.positions.get(&format!("{stem}.{ending}")) else {
            return Ok(None);
        };
        let file = self.zip.by_index(position).map_err(broken)?;
        check_size(self.unpacked_bytes.saturating_add(file.size()))?;
        let mut bytes = Vec::new();
        let mut limited = file.take(limits::BOUNDARY_BYTES as u64 + 1);
        self.unpacked_bytes += limited.read_to_end(&mut bytes).map_err(broken)? as u64;
        check_size(self.unpacked_bytes)?;
        Ok(Some(bytes))
    }

    fn layer(&mut self, stem: &str) -> Result<Vec<RawFeature>> {
        let Some(table) = self.unpack(stem, "dbf")? else {
            return Err(InputError::new(format!(
                "the archive lacks {}, which has the names. Zip all of the shapefile's files",
                quoted(&format!("{stem}.dbf"))
            )));
        };
        let stated = self
            .unpack(stem, "cpg")?
            .and_then(|label| code_page(&label));
        let encoding = stated.unwrap_or_else(|| detect_encoding(&table));
        let builder = ReaderBuilder::new().with_encoding(EncodingRs::from(encoding));
        let mut table = builder.build(Cursor::new(table)).map_err(broken)?;
        // The header's count of rows may be false, so no room is made for them beforehand.
        let rows = table.iter_records().map(|row| row.map_err(broken));
        let rows = rows.collect::<Result<Vec<_>>>()?;

        let shapes = Cursor::new(self.unpack(stem, "shp")?.unwrap_or_default());
        let shapes = ShapeReader::new(shapes)
            .and_then(ShapeReader::read)
            .map_err(broken)?;
        if shapes.len() != rows.len() {
            return Err(broken("the .shp and .dbf files differ in length"));
        }
        let feature = |(shape, row)| RawFeature {
            properties: properties_of(row),
            rings: rings_of(&shape),
        };
        Ok(shapes.into_iter().zip(rows).map(feature).collect())
    }
}

/// The encoding that a `.cpg` file names. A bare number is a Windows code page.
fn code_page(label: &[u8]) -> Option<&'static Encoding> {
    let windows = [b"windows-", label.trim_ascii()].concat();
    Encoding::for_label(label).or_else(|| Encoding::for_label(&windows))
}

fn detect_encoding(table: &[u8]) -> &'static Encoding {
    let length = table.get(HEADER_LENGTH_AT..).and_then(<[u8]>::first_chunk);
    let length = length.map_or(0, |length| u16::from_le_bytes(*length));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let rows = table.get(length.into()..).unwrap_or_default();
    for word in rows
        .split(|byte| *byte <= b' ')
        .filter(|word| !word.is_ascii())
    {
        detector.feed(word, false);
        detector.feed(b" ", false);
    }
    detector.guess(None, Utf8Detection::Allow)
}

fn properties_of(row: Record) -> BTreeMap<String, String> {
    let as_text = |(key, value): (String, FieldValue)| {
        let text = match value {
            FieldValue::Character(text) => clean(&text?),
            FieldValue::Numeric(number) => number?.to_string(),
            FieldValue::Float(number) => number?.to_string(),
            FieldValue::Double(number) => number.to_string(),
            FieldValue::Integer(number) => number.to_string(),
            _ => return None,
        };
        Some((clean(&key), text))
    };
    row.into_iter().filter_map(as_text).collect()
}

fn rings_of(shape: &Shape) -> Vec<Ring> {
    fn flattened<P: HasXY>(rings: &[PolygonRing<P>]) -> Vec<Ring> {
        let ring = |ring: &PolygonRing<P>| {
            ring.points()
                .iter()
                .map(|point| [point.x(), point.y()])
                .collect()
        };
        rings.iter().map(ring).collect()
    }
    match shape {
        Shape::Polygon(polygon) => flattened(polygon.rings()),
        Shape::PolygonM(polygon) => flattened(polygon.rings()),
        Shape::PolygonZ(polygon) => flattened(polygon.rings()),
        _ => Vec::new(),
    }
}
