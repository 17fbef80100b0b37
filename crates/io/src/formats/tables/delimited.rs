//! Text with commas, semicolons, tabs or spaces between its fields.

use std::borrow::Cow;

use super::grid::{Budget, Cell, CellGrid, Row};
use crate::error::excerpt;
use crate::formats::limits;
use crate::formats::numbers::DecimalMark;
use crate::{Error, Result};

pub fn read(text: &str) -> Result<CellGrid> {
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let delimiter = delimiter(text);
    let usual_mark = if delimiter == b';' { DecimalMark::Comma } else { DecimalMark::Point };
    let mut grid = CellGrid { sheet: None, rows: rows(text, delimiter)?, usual_mark };
    grid.head_row_names();
    Ok(grid)
}

/// The delimiter that parts the first lines into the most numbers.
fn delimiter(text: &str) -> u8 {
    let end = text.match_indices('\n').nth(60).map_or(text.len(), |(end, _)| end).min(1 << 18);
    let sample = &text[..(0..=end).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)];
    let score = |delimiter: u8| {
        if !sample.as_bytes().contains(&delimiter) {
            return (0, 0);
        }
        // A delimiter that gives more columns than the limit is the right one, and reading will say so.
        let Ok(rows) = rows(sample, delimiter) else { return (usize::MAX, 0) };
        let cells = rows.iter().filter(|row| row.fields > Some(1)).flat_map(|row| &row.cells);
        (cells.clone().filter(|cell| cell.is_number()).count(), cells.count())
    };
    // The last of equals wins.
    let (best, found) =
        [b'|', b',', b';', b'\t'].map(|d| (d, score(d))).into_iter().max_by_key(|d| d.1).unwrap_or_default();
    let spaces_may_part = best == b',' || found.0 == 0;
    if spaces_may_part && score(b' ').0 > found.0.saturating_mul(2) && (found.0 > 0 || found.1 < 4) {
        b' '
    } else {
        best
    }
}

fn rows(text: &str, delimiter: u8) -> Result<Vec<Row>> {
    refuse_wide(text, delimiter)?;
    // A space before an opening quote would leave the field unquoted.
    let mark = char::from(delimiter);
    let spaced = format!("{mark} \"");
    let text =
        if text.contains(&spaced) { text.replace(&spaced, &format!("{mark}\"")).into() } else { Cow::from(text) };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut rows, mut budget, mut record) = (Vec::new(), Budget::default(), csv::StringRecord::new());
    while reader.read_record(&mut record).map_err(|error| Error::new(format!("cannot read the table: {error}")))? {
        let (byte, line) = record.position().map_or((0, 1), |start| (start.byte() as usize, start.line() as usize));
        // A record's position is that of the empty lines before it.
        let line = line + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let mut row = Row { fields: Some(0), ..Row::new(line) };
        for (column, field) in record.iter().filter(|field| delimiter != b' ' || !field.is_empty()).enumerate() {
            budget.place(&mut row, column, Cell::from_text(field))?;
            row.fields = Some(column + 1);
        }
        if !row.cells.is_empty() && !is_comment(&row) {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The reader holds a whole record at once, so a line of millions of fields is stopped before it.
fn refuse_wide(text: &str, delimiter: u8) -> Result<()> {
    // A spreadsheet may pad a line with empty fields, out to its 16,384 columns.
    const FIELDS: usize = 1 << 15;
    let is_wide =
        |line: &str| line.len() > FIELDS && line.bytes().filter(|&byte| byte == delimiter).nth(FIELDS).is_some();
    match text.lines().zip(1..).find(|(line, _)| is_wide(line)) {
        Some((line, number)) => {
            let error = Error::new(format!("the line is past the limit of {} columns", limits::COLUMNS));
            Err(error.at_line(number, &excerpt(line, 200)))
        }
        None => Ok(()),
    }
}

/// A row that starts with `#N/A`, or with a name such as `#1`, is data.
fn is_comment(row: &Row) -> bool {
    let first = row.text(0);
    first.starts_with("# ") || first == "#" || (first.starts_with('#') && row.fields == Some(1))
}
