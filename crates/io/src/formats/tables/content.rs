//! Tells a Lowestoft file from a table by what it holds, and reads either.

use super::grid::{Cell, CellGrid};
use super::labels::{self, is_among};
use super::orientation::Orientation;
use super::{Request, delimited, fleets, is_workbook, quantity};
use crate::formats::lowestoft::{DataFile, Tuning};
use crate::formats::numbers::is_number;
use crate::formats::{binary, limits, text};
use crate::{Error, Result};

enum Form {
    Lowestoft(String),
    Table(CellGrid),
}

pub struct Content {
    form: Form,
    pub sheet: Option<String>,
}

fn is_lowestoft(text: &str) -> bool {
    DataFile::recognises(text) || Tuning::starts_with_fleet(text)
}

impl Content {
    /// The file's extension only decides whose messages describe a file that is of neither form.
    pub fn open(bytes: &[u8], extension: Option<&str>, request: &Request) -> Result<Self> {
        if is_workbook(bytes) || request.options.sheet.is_some() {
            let suits = |grid: &CellGrid| {
                Orientation::of(grid).is_some_and(Orientation::is_confirmed) || is_lowestoft(&grid.to_text(6))
            };
            let grid = CellGrid::read(bytes, &request.options, request.names, suits)?;
            let sheet = grid.sheet.clone();
            let form = if is_lowestoft(&grid.to_text(6)) {
                Form::Lowestoft(grid.to_text(usize::MAX))
            } else {
                Form::Table(grid)
            };
            return Ok(Self { form, sheet });
        }
        binary::require_text(bytes)?;
        limits::check_lines(bytes)?;
        let text = text::decode(bytes);
        let is_named_table = extension.is_some_and(|own| is_among(own, &["csv", "tsv", "tab", "xlsx", "xls", "ods"]));
        // Rows in the body of a damaged Lowestoft file can pass for a header.
        let has_header = |grid: &CellGrid| {
            let grid = &mut grid.clone();
            grid.head_labels(false);
            let is_first = |shape: Orientation| !grid.rows[..shape.header].iter().any(|row| is_number(&row.label()));
            Orientation::of(grid).is_some_and(|shape| shape.is_confirmed() && shape.key().is_some() && is_first(shape))
        };
        let form = match (!is_lowestoft(&text)).then(|| delimited::read(&text)) {
            Some(grid) if is_named_table => Form::Table(grid?),
            Some(Ok(grid)) if has_header(&grid) => Form::Table(grid),
            _ => Form::Lowestoft(text),
        };
        Ok(Self { form, sheet: None })
    }

    pub fn is_table(&self) -> bool {
        matches!(self.form, Form::Table(_))
    }

    /// Whether it is surely tuning data.
    pub fn has_fleets(&self) -> bool {
        match &self.form {
            Form::Lowestoft(text) => Tuning::recognises(text),
            Form::Table(grid) => Orientation::of(grid).is_some_and(|shape| {
                grid.rows[shape.header].cells.iter().any(|cell| is_among(&cell.text(), labels::FLEET))
            }),
        }
    }

    /// Whether it is a whole FLStock as a data frame, which has the slots for its rows or for its columns.
    pub fn has_slots(&self) -> bool {
        let Form::Table(grid) = &self.form else { return false };
        let is_slot = |cell: &Cell| is_among(&cell.text(), &["slot", "catch.n", "landings.n"]);
        Orientation::of(grid).is_some_and(|shape| grid.rows[shape.header].cells.iter().any(is_slot))
    }

    pub fn data(self, request: &Request) -> Result<DataFile> {
        let data = match self.form {
            Form::Lowestoft(text) => refuse_choices(request).and_then(|()| DataFile::parse(&text)),
            Form::Table(grid) => quantity::read(grid, request),
        };
        data.map_err(|error| CellGrid::in_sheet(self.sheet.as_deref(), error))
    }

    /// A table without a column of fleets holds one, which takes `name`.
    pub fn tuning(self, request: &Request, name: &str) -> Result<Tuning> {
        let tuning = match self.form {
            Form::Lowestoft(text) => refuse_choices(request).and_then(|()| Tuning::parse(&text, request.fleet_count)),
            Form::Table(grid) => fleets::read(grid, request, name),
        };
        tuning.map_err(|error| CellGrid::in_sheet(self.sheet.as_deref(), error))
    }
}

fn refuse_choices(request: &Request) -> Result<()> {
    if request.column.is_some() || request.options.decimal_mark.is_some() {
        return Err(Error::new(
            "`column` and `decimal_mark` are for a table with a header, and this is a Lowestoft file",
        ));
    }
    Ok(())
}
