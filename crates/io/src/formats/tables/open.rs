//! The cells of a file, be it text or a workbook.

use super::grid::CellGrid;
use super::{ReadOptions, delimited, workbook};
use crate::error::list_some;
use crate::formats::{limits, text};
use crate::{Error, Result};

impl CellGrid {
    /// Whether the bytes are a spreadsheet's own file and not text.
    pub fn is_workbook(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(workbook::OLD_FORMAT)
    }

    /// The cells of a text file, or of one sheet: the one in `options`, or else one with a name among `names`, or
    /// else the only one that `suits`.
    pub fn read(bytes: &[u8], options: &ReadOptions, names: &[&str], suits: impl Fn(&Self) -> bool) -> Result<Self> {
        if !Self::is_workbook(bytes) {
            return match &options.sheet {
                Some(sheet) => Err(Error::new(format!("the sheet `{sheet}` is asked for, but this is no workbook"))),
                None => limits::check_lines(bytes).and_then(|()| delimited::read(&text::decode(bytes))),
            };
        }
        let mut sheets = workbook::read(bytes, options.sheet.as_deref(), names)?;
        sheets.retain(|sheet| !sheet.rows.is_empty());
        if sheets.len() > 1 && sheets.iter().any(&suits) {
            sheets.retain(&suits);
            if sheets.len() > 1 {
                let names = list_some(sheets.iter().flat_map(|grid| &grid.sheet).map(|name| format!("`{name}`")));
                return Err(Error::new(format!("expected one sheet with a table, found {names}"))
                    .help("choose one with `sheet`, as in { file = \"stock.xlsx\", sheet = \"Catch\" }"));
            }
        }
        sheets.into_iter().next().ok_or_else(|| Error::new("expected a table, found only empty cells"))
    }
}
