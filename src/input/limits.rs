//! The largest input that is read. Each is well above a national county file.

/// Bytes in a file, after unpacking.
pub const FILE_BYTES: usize = 512 << 20;
/// Bytes in a line.
pub const LINE_BYTES: usize = 1 << 20;
/// Bytes in a cell.
pub const CELL_BYTES: usize = 32 << 10;
/// Columns in a table.
pub const COLUMNS: usize = 20_000;
/// Regions in a file.
pub const REGIONS: usize = 50_000;
/// Diseases in a file.
pub const DISEASES: usize = 500;
/// Days from a file's first date to its last.
pub const DAYS: usize = 20_000;
/// Counts in a file; also its regions times their periods, and one disease's regions times their days.
pub const COUNTS: usize = 20_000_000;
/// Rows in a file of pairs, households or weights.
pub const SURVEY_ROWS: usize = 200_000;

/// Bytes in a file of boundaries, after unpacking.
pub const BOUNDARY_BYTES: usize = 100 << 20;

/// Points that a TopoJSON file's arcs may come to; about what a shapefile of that size holds.
pub const BOUNDARY_POINTS: usize = 6_000_000;

/// The size of a coordinate. The equator is 1.3e8 feet long.
pub const COORDINATE: f64 = 1e10;
