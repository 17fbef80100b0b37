//! Tables as spreadsheets and scripts save them: delimited text, or a sheet of an xlsx, xls or ods workbook.
//!
//! Errors and warnings give the line, which in a sheet is the row; the caller adds the file.

mod content;
mod delimited;
mod entries;
mod fleets;
mod from_r;
mod grid;
mod labels;

mod ods;
mod open;
mod orientation;
mod plain;
mod quantity;
mod sheet;
#[cfg(test)]
mod tests;
mod workbook;
mod xls;
mod xlsx;

use super::lowestoft::FleetCount;
pub use super::numbers::DecimalMark;
pub use content::Content;
pub use grid::Row;
pub use labels::{YEAR, is_among};
pub use open::{is_workbook, sheet_names};
pub use plain::PlainTable;

/// What the user says of a table that its file leaves open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    pub decimal_mark: Option<DecimalMark>,
}

/// What is wanted from a file that may hold more.
#[derive(Clone, Debug, Default)]
pub struct Request<'a> {
    pub options: ReadOptions,
    /// The column of values, or the quantity whose rows are wanted.
    pub column: Option<String>,
    /// What a sheet or a column with this quantity may be called, its key first.
    pub names: &'a [&'a str],
    pub fleet_count: FleetCount,
}
