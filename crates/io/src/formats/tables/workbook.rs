//! The sheets of an xlsx workbook. Cells are taken one by one, so a far corner costs nothing.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::grid::simplified;
use super::grid::{Budget, Cell, CellGrid, Row};
use crate::formats::limits;
use crate::formats::numbers::DecimalMark;
use crate::{Error, Result};

/// The start of an xls file, and of an xlsx file that has a password.
pub const OLD_FORMAT: &[u8] = b"\xd0\xcf\x11\xe0";
/// The rows that a sheet can have.
const ROWS: usize = 1 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read it as an xlsx workbook: {cause}")).help("save it again as xlsx or as CSV")
}

/// The sheet `asked` for; or else the first with a name among `names`; or else every visible sheet.
pub fn read(bytes: &[u8], asked: Option<&str>, names: &[&str]) -> Result<Vec<CellGrid>> {
    if bytes.starts_with(OLD_FORMAT) {
        return Err(unreadable("it is in the older xls format, or has a password"));
    }
    refuse_huge(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (sheets, mut budget) = (chosen(&workbook, asked, names)?, Budget::default());
    let read_sheet = |name: String| {
        let rows = rows(&mut workbook, &name, &mut budget).map_err(|error| CellGrid::in_sheet(Some(&name), error))?;
        Ok(CellGrid { sheet: Some(name), rows, usual_mark: DecimalMark::Point })
    };
    sheets.into_iter().map(read_sheet).collect()
}

fn chosen(workbook: &Workbook, asked: Option<&str>, names: &[&str]) -> Result<Vec<String>> {
    let sheets = || workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let all = || sheets().map(|sheet| sheet.name.clone());
    if let Some(asked) = asked {
        let found = all().find(|name| name.trim().to_lowercase() == asked.trim().to_lowercase());
        let error = || Error::new(format!("the workbook has no sheet `{asked}`")).suggest(asked, all());
        return Ok(vec![found.ok_or_else(error)?]);
    }
    let visible = || sheets().filter(|sheet| sheet.visible == SheetVisible::Visible).map(|sheet| sheet.name.clone());
    let named = names.iter().find_map(|name| visible().find(|sheet| simplified(sheet) == simplified(name)));
    Ok(named.map_or_else(|| visible().collect(), |name| vec![name]))
}

/// Unpacks every part into nothing, since the sizes that an archive declares need not be true.
fn refuse_huge(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = limits::UNPACKED_BYTES;
    for position in 0..archive.len() {
        let part = archive.by_index(position).map_err(unreadable)?;
        let size = match part.size() {
            declared if declared > left => declared,
            _ => io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?,
        };
        left = left.checked_sub(size).ok_or_else(|| {
            Error::new(format!("the workbook unpacks to more than the limit of {} MB", limits::UNPACKED_BYTES >> 20))
        })?;
    }
    Ok(())
}

fn rows(workbook: &mut Workbook, sheet: &str, budget: &mut Budget) -> Result<Vec<Row>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let mut rows: Vec<Row> = Vec::new();
    while let Some(found) = reader.next_cell().map_err(unreadable)? {
        let ((row, column), cell) = (found.get_position(), cell(found.get_value()));
        let (line, last_line) = (row as usize + 1, rows.last().map_or(0, |row| row.line));
        if cell.is_empty() {
            continue;
        }
        if line < last_line || line > ROWS {
            return Err(unreadable(format!("row {line} is out of place")));
        }
        let mut row = rows.pop_if(|row| row.line == line).unwrap_or(Row { line, cells: Vec::new(), fields: None });
        budget.place(&mut row, column as usize, cell)?;
        rows.push(row);
    }
    Ok(rows)
}

fn cell(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::EMPTY,
        DataRef::Int(value) => Cell::Number(*value as f64),
        DataRef::Float(value) if value.is_finite() => Cell::Number(*value),
        DataRef::Float(value) => Cell::from_text(&value.to_string()),
        DataRef::String(text) => Cell::from_text(text),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::Bool(value) => Cell::from_text(if *value { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => Cell::from_text(&error.to_string()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Cell::from_text("a date or time"),
    }
}
