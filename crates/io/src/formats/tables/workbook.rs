//! The sheets of a workbook, be it xlsx, xls or ods.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, SheetType, SheetVisible};

use super::grid::{Cell, CellGrid, simplified};
use super::sheet::unreadable;
use crate::formats::limits;
use crate::{Error, Result};

/// Which sheets are wanted.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub asked: Option<&'a str>,
    pub names: &'a [&'a str],
}

impl Choice<'_> {
    /// Of `sheets`, each with whether it is visible: the one asked for; or else the first with one of the names; or
    /// else every visible one.
    pub fn among(self, sheets: &[(String, bool)]) -> Result<Vec<String>> {
        let all = || sheets.iter().map(|(name, _)| name.clone());
        if let Some(asked) = self.asked {
            let found = all().find(|name| name.trim().to_lowercase() == asked.trim().to_lowercase());
            let error = || Error::new(format!("the workbook has no sheet `{asked}`")).suggest(asked, all());
            return Ok(vec![found.ok_or_else(error)?]);
        }
        let visible = || sheets.iter().filter(|(_, is_visible)| *is_visible).map(|(name, _)| name.clone());
        let named = self.names.iter().find_map(|name| visible().find(|sheet| simplified(sheet) == simplified(name)));
        Ok(named.map_or_else(|| visible().collect(), |name| vec![name]))
    }

    /// Reads the chosen worksheets of an Excel workbook.
    pub fn read(
        self,
        sheets: &[calamine::Sheet],
        mut read: impl FnMut(&str) -> Result<CellGrid>,
    ) -> Result<Vec<CellGrid>> {
        let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let sheets: Vec<_> =
            worksheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect();
        self.among(&sheets)?
            .iter()
            .map(|name| read(name).map_err(|error| CellGrid::in_sheet(Some(name), error)))
            .collect()
    }
}

/// The zip archive of an xlsx or ods workbook.
pub struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    /// Unpacks every part into nothing, since the sizes that an archive declares need not be true.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut left = limits::UNPACKED_BYTES;
        for position in 0..archive.len() {
            let part = archive.by_index(position).map_err(unreadable)?;
            let size = match part.size() {
                declared if declared > left => declared,
                _ => io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?,
            };
            left = left.checked_sub(size).ok_or_else(|| {
                Error::new(format!(
                    "the workbook unpacks to more than the limit of {} MB",
                    limits::UNPACKED_BYTES >> 20
                ))
            })?;
        }
        Ok(Self(archive))
    }

    /// The text of a part, if it has one of that name.
    pub fn text(&mut self, part: &str) -> Option<String> {
        io::read_to_string(self.0.by_name(part).ok()?).ok()
    }
}

pub fn cell(value: &DataRef) -> Cell {
    match value {
        DataRef::Empty => Cell::EMPTY,
        DataRef::Int(value) => Cell::Number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) => Cell::from_text(text),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::Bool(value) => Cell::from_text(if *value { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => Cell::from_text(&error.to_string()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Cell::from_text(DATE),
    }
}

/// What a cell with a date reads as. It is never a number.
pub const DATE: &str = "a date or time";

pub fn number(value: f64) -> Cell {
    if value.is_finite() { Cell::Number(value) } else { Cell::from_text(&value.to_string()) }
}
