//! The sheets of a workbook of Excel 2003 or earlier.

use std::io::Cursor;

use calamine::{Data, Reader, Xls};

use super::grid::{Budget, Cell, CellGrid};
use super::sheet::{Merge, Sheet, unreadable};
use super::workbook::{Choice, DATE, number};
use crate::Result;

/// The start of an xls file, and of an xlsx file that has a password.
pub const START: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn read(bytes: &[u8], choice: Choice) -> Result<Vec<CellGrid>> {
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|_| unreadable("it is damaged, or has a password"))?;
    let (sheets, mut budget) = (workbook.sheets_metadata().to_vec(), Budget::default());
    choice.read(&sheets, |name| {
        let (mut sheet, range) = (Sheet::new(&mut budget), workbook.worksheet_range(name).map_err(unreadable)?);
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            sheet.put(top as usize + row, left as usize + column, cell(value))?;
        }
        sheet.finish(name, workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?.into_iter().map(Merge::from))
    })
}

fn cell(value: &Data) -> Cell {
    match value {
        Data::Int(value) => Cell::Number(*value as f64),
        Data::Float(value) => number(*value),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => Cell::from_text(DATE),
        other => Cell::from_text(&other.to_string()),
    }
}
