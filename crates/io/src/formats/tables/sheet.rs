//! One sheet of a workbook of any format, put together cell by cell.

use std::ops::RangeInclusive;

use super::grid::{Budget, Cell, CellGrid, Row};
use super::labels;
use super::plain::is_summary;
use crate::formats::limits;
use crate::formats::numbers::DecimalMark;
use crate::{Error, Result};

/// The rows that a sheet can have.
pub const ROWS: usize = 1 << 20;

pub fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read it as a workbook: {cause}")).help("save it again as xlsx or as CSV")
}

/// Merged cells. Rows and columns count from 0.
pub struct Merge {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

impl From<calamine::Dimensions> for Merge {
    fn from(calamine::Dimensions { start, end }: calamine::Dimensions) -> Self {
        Self { rows: start.0 as usize..=end.0 as usize, columns: start.1 as usize..=end.1 as usize }
    }
}

pub struct Sheet<'a> {
    rows: Vec<Row>,
    budget: &'a mut Budget,
}

impl<'a> Sheet<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        Self { rows: Vec::new(), budget }
    }

    /// Cells come row by row. Rows and columns count from 0.
    pub fn put(&mut self, row: usize, column: usize, cell: Cell) -> Result<()> {
        let (line, last_line) = (row.saturating_add(1), self.rows.last().map_or(0, |row| row.line));
        if cell.is_empty() {
            return Ok(());
        }
        if line < last_line || line > ROWS {
            return Err(unreadable(format!("row {line} is out of place")));
        }
        let mut row = self.rows.pop_if(|row| row.line == line).unwrap_or_else(|| Row::new(line));
        self.budget.place(&mut row, column, cell)?;
        self.rows.push(row);
        Ok(())
    }

    /// The sheet, with each merged number in all of its cells, and each merged year or age in all of its rows.
    pub fn finish(mut self, name: &str, merges: impl IntoIterator<Item = Merge>) -> Result<CellGrid> {
        let mut filled = 0;
        for Merge { rows, columns } in merges {
            let [from, to] =
                [*rows.start(), rows.end().saturating_add(1)].map(|at| self.rows.partition_point(|row| row.line <= at));
            let (top, left) = (self.rows.get(from).filter(|row| row.line - 1 == *rows.start()), *columns.start());
            let Some(cell) = top.and_then(|row| row.cells.get(left)).cloned() else { continue };
            let is_label = labels::year(&cell.text()).is_some() || labels::age(&cell.text()).is_some();
            if !(cell.is_number() || is_label && left == *columns.end()) {
                continue;
            }
            for (at, column) in (from..to).flat_map(|at| columns.clone().map(move |column| (at, column))).skip(1) {
                filled += 1;
                if filled > limits::CELLS {
                    return Err(Error::new(format!("the merged cells are past the limit of {} cells", limits::CELLS)));
                }
                self.budget.place(&mut self.rows[at], column, cell.clone())?;
                self.rows[at].merged.push(column);
            }
        }
        Ok(CellGrid { sheet: Some(name.to_owned()), rows: self.rows, usual_mark: DecimalMark::Point })
    }
}

impl CellGrid {
    /// Refuses a formula without a result, unless it is in a row or a column of totals, which is left out anyway.
    pub(super) fn require_results(&self) -> Result<()> {
        let mut totals = Vec::new();
        for row in &self.rows {
            let is_unknown = |column: &usize| row.cells[*column] == Cell::Uncalculated && !totals.contains(column);
            if let Some(column) = (0..row.cells.len()).find(is_unknown).filter(|_| !is_summary(&row.label())) {
                let error = row.error(format!("the formula in {}{} has no saved result", letters(column), row.line));
                let help = "open the workbook in a spreadsheet program, recalculate it and save it";
                return Err(Self::in_sheet(self.sheet.as_deref(), error.help(help)));
            }
            let first = row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
            let heads_totals = |column: &usize| is_summary(&row.text(*column)) && !totals.contains(column);
            let more: Vec<usize> = (first + 1..row.cells.len()).filter(heads_totals).collect();
            totals.extend(more);
        }
        Ok(())
    }
}

/// A column as a spreadsheet names it: A, B, …, AA.
fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
