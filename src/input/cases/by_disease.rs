//! Parting a file's regions by their disease, which is the outermost level of their names.

use super::mapping::ColumnMapping;
use super::reports::RegionRows;
use crate::input::cells::words::folded;
use crate::input::{InputError, Result, limits};
use std::sync::Arc;

/// What the disease of rows without one is called.
const UNNAMED: &str = "(unnamed)";

/// The regions of one disease, or of a file that names none.
pub struct DiseaseRows {
    pub name: Option<Arc<str>>,
    pub rows: Vec<RegionRows>,
}

/// The `rows` of each disease, in the order in which the file first has them.
pub fn split(rows: Vec<RegionRows>, mapping: &ColumnMapping) -> Result<Vec<DiseaseRows>> {
    if mapping.diseases.is_none() || rows.is_empty() {
        return Ok(vec![DiseaseRows { name: None, rows }]);
    }
    let mut diseases: Vec<DiseaseRows> = Vec::new();
    let mut positions = foldhash::HashMap::default();
    for mut region in rows {
        let name = region.path.remove(0);
        let position = *positions.entry(folded(&name)).or_insert(diseases.len());
        if position == diseases.len() {
            diseases.push(DiseaseRows {
                name: Some(if name.is_empty() { UNNAMED } else { &name }.into()),
                rows: Vec::new(),
            });
        }
        diseases[position].rows.push(region);
    }
    if diseases.len() > limits::DISEASES {
        let remedy = "Check --disease-col, or keep fewer with --where";
        return Err(InputError::past_limit(
            "the number of diseases",
            limits::DISEASES,
            remedy,
        ));
    }
    Ok(diseases)
}
