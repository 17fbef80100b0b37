//! The cells of a file, be it text or a workbook.

use super::grid::CellGrid;
use super::sheet::unreadable;
use super::workbook::{Archive, Choice};
use super::{ReadOptions, delimited, ods, xls, xlsx};
use crate::error::list_some;
use crate::formats::{binary, limits, text};
use crate::{Error, Result};

/// Whether the bytes are a spreadsheet's own file and not text.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(xls::START)
}

/// The names of a workbook's visible sheets that hold something.
pub fn sheet_names(bytes: &[u8]) -> Result<Vec<String>> {
    let sheets = sheets(bytes, Choice { asked: None, names: &[] })?;
    Ok(sheets.into_iter().filter(|grid| !grid.rows.is_empty()).filter_map(|grid| grid.sheet).collect())
}

impl CellGrid {
    /// The cells of a text file, or of one sheet: the one in `options`, or else one with a name among `names`, or
    /// else the only one that `suits`.
    pub fn read(bytes: &[u8], options: &ReadOptions, names: &[&str], suits: impl Fn(&Self) -> bool) -> Result<Self> {
        if !is_workbook(bytes) {
            binary::require_text(bytes)?;
            return match &options.sheet {
                Some(sheet) => Err(Error::new(format!("the sheet `{sheet}` is asked for, but this is no workbook"))),
                None => limits::check_lines(bytes).and_then(|()| delimited::read(&text::decode(bytes))),
            };
        }
        let mut sheets = sheets(bytes, Choice { asked: options.sheet.as_deref(), names })?;
        sheets.retain(|sheet| !sheet.rows.is_empty());
        if sheets.len() > 1 && sheets.iter().any(&suits) {
            sheets.retain(&suits);
            if sheets.len() > 1 {
                let names = list_some(sheets.iter().flat_map(|grid| &grid.sheet).map(|name| format!("`{name}`")));
                return Err(Error::new(format!("expected one sheet with a table, found {names}"))
                    .help("choose one with `sheet`, as in { file = \"stock.xlsx\", sheet = \"Catch\" }"));
            }
        }
        sheets.iter().try_for_each(Self::require_results)?;
        sheets.into_iter().next().ok_or_else(|| Error::new("expected a table, found only empty cells"))
    }
}

fn sheets(bytes: &[u8], choice: Choice) -> Result<Vec<CellGrid>> {
    if bytes.starts_with(xls::START) {
        return xls::read(bytes, choice);
    }
    let mut archive = Archive::open(bytes)?;
    if !archive.text("mimetype").is_some_and(|kind| kind.contains("opendocument.spreadsheet")) {
        return xlsx::read(bytes, archive, choice);
    }
    let content = archive.text("content.xml").ok_or_else(|| unreadable("it is damaged, or has a password"))?;
    ods::read(&content, choice)
}
