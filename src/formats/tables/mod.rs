//! Tables as spreadsheets and scripts save them: delimited text, or a sheet of an xlsx workbook.
//!
//! Errors and warnings give the line, which in a sheet is the row; the caller adds the file.

mod content;
mod delimited;
mod entries;
mod fleets;
mod grid;
mod labels;
mod numbers;
mod plain;
mod quantity;
mod shape;
#[cfg(test)]
mod tests;
mod workbook;

pub use content::{Content, Request};
pub use grid::Row;
pub use numbers::{DecimalMark, NumberStyle, Unreadable, is_number};
pub use plain::PlainTable;

/// What the user says of a table that its file leaves open.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    pub decimal_mark: Option<DecimalMark>,
}
