//! The cells of a file or a sheet, before anything is known of their meaning.

use std::borrow::Cow;

use crate::formats::numbers::{DecimalMark, is_number};

use crate::error::excerpt;
use crate::formats::{limits, text};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// Trimmed, and on one line.
    Text(String),
    /// As a workbook stores it.
    Number(f64),
    /// A formula whose result was not saved.
    Uncalculated,
}

impl Cell {
    pub const EMPTY: Self = Self::Text(String::new());

    pub fn from_text(text: &str) -> Self {
        const LONGEST: usize = 200;
        Self::Text(text::tidy(&if text.len() > LONGEST { excerpt(text, LONGEST).into() } else { Cow::from(text) }))
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(value) => value.to_string().into(),
            Self::Uncalculated => "=?".into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    pub fn is_number(&self) -> bool {
        match self {
            Self::Text(text) => is_number(text),
            Self::Number(_) => true,
            Self::Uncalculated => false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    /// Counted from 1.
    pub line: usize,
    /// Up to the last that holds something.
    pub(super) cells: Vec<Cell>,
    /// How many fields its line has, empty ones included. A sheet's rows have no end.
    pub(super) fields: Option<usize>,
    /// The columns whose cells are merged with one above or to the left, and hold a copy of it.
    pub(super) merged: Vec<usize>,
}

impl Row {
    pub(super) fn new(line: usize) -> Self {
        Self { line, cells: Vec::new(), fields: None, merged: Vec::new() }
    }

    pub fn text(&self, column: usize) -> Cow<'_, str> {
        self.cells.get(column).map(Cell::text).unwrap_or_default()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.locate(Error::new(message))
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        error.at_line(self.line, &self.joined(" | "))
    }

    pub(super) fn joined(&self, separator: &str) -> String {
        self.cells.iter().map(Cell::text).collect::<Vec<_>>().join(separator)
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(Cell::is_number)
    }

    /// The text of the first cell that holds something.
    pub(super) fn label(&self) -> Cow<'_, str> {
        self.cells.iter().find(|cell| !cell.is_empty()).map(Cell::text).unwrap_or_default()
    }
}

#[derive(Clone, Debug)]
pub struct CellGrid {
    /// The name of its sheet, in a workbook.
    pub sheet: Option<String>,
    /// Those that hold something.
    pub(super) rows: Vec<Row>,
    /// The decimal mark that goes with the file's delimiter.
    pub(super) usual_mark: DecimalMark,
}

impl CellGrid {
    /// Adds the sheet's name to an error in its cells.
    pub fn in_sheet(sheet: Option<&str>, error: Error) -> Error {
        let Some(sheet) = sheet else { return error };
        error.each(|fault| fault.message.insert_str(0, &format!("in sheet `{sheet}`, ")))
    }

    /// The first `count` rows, with semicolons between the cells, each on the line of its number.
    pub fn to_text(&self, count: usize) -> String {
        let margin = self.rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min();
        let (mut text, mut line) = (String::new(), 1);
        for row in self.rows.iter().take(count) {
            text.extend(std::iter::repeat_n('\n', row.line.saturating_sub(line)));
            // A Lowestoft file does not say which values a merged cell may stand for, so it fills none.
            let own = |column| if row.merged.contains(&column) { "".into() } else { row.text(column) };
            text.push_str(&(margin.unwrap_or(0)..row.cells.len()).map(own).collect::<Vec<_>>().join(";"));
            text.push(';');
            line = row.line;
        }
        text
    }
}

/// Counts rows and cells before they are stored.
#[derive(Default)]
pub struct Budget {
    rows: usize,
    cells: usize,
}

impl Budget {
    /// Puts a cell in its column, or refuses if that passes a limit.
    pub fn place(&mut self, row: &mut Row, column: usize, cell: Cell) -> Result<()> {
        if cell.is_empty() {
            return Ok(());
        }
        self.rows += usize::from(row.cells.is_empty());
        self.cells += column.saturating_add(1).saturating_sub(row.cells.len()).min(limits::COLUMNS);
        let past = |what: String| Err(Error::new(what).at_line(row.line, &cell.text()));
        if column >= limits::COLUMNS {
            return past(format!("column {} is past the limit of {} columns", column + 1, limits::COLUMNS));
        }
        if self.rows > limits::ROWS {
            return past(format!("the table is past the limit of {} rows", limits::ROWS));
        }
        if self.cells > limits::CELLS {
            return past(format!("the table is past the limit of {} cells", limits::CELLS));
        }
        if row.cells.len() <= column {
            row.cells.resize(column + 1, Cell::EMPTY);
        }
        row.cells[column] = cell;
        Ok(())
    }
}

/// A name without its letter case, spaces, punctuation and bracketed unit.
pub(super) fn simplified(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
