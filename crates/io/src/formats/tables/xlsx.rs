//! The sheets of an xlsx workbook. Cells are taken one by one, so a far corner costs nothing.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::grid::{Budget, Cell, CellGrid};
use super::sheet::{Merge, Sheet, unreadable};
use super::workbook::{Archive, Choice, cell};
use crate::Result;

pub fn read(bytes: &[u8], mut archive: Archive, choice: Choice) -> Result<Vec<CellGrid>> {
    // A script that cannot calculate may save 0 for each formula, and ask Excel to calculate them all on opening.
    let asks =
        |text: String| ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|flag| text.contains(flag));
    let zero_is_unknown = archive.text("xl/workbook.xml").is_some_and(asks);
    let (mut workbook, mut budget) = (Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?, Budget::default());
    let sheets = workbook.sheets_metadata().to_vec();
    choice.read(&sheets, |name| {
        let (mut sheet, mut reader) =
            (Sheet::new(&mut budget), workbook.worksheet_cells_reader(name).map_err(unreadable)?);
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
            let is_unknown = found.value == DataRef::Empty || (zero_is_unknown && found.value == DataRef::Float(0.0));
            let cell = if found.formula.is_some() && is_unknown { Cell::Uncalculated } else { cell(&found.value) };
            sheet.put(found.pos.0 as usize, found.pos.1 as usize, cell)?;
        }
        drop(reader);
        sheet.finish(name, workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?.into_iter().map(Merge::from))
    })
}
