//! The sizes past which input is refused before anything is allocated for it.

use crate::error::excerpt;
use crate::stock::Span;
use crate::{Error, Result};

pub const FILE_BYTES: u64 = 64 * 1024 * 1024;
pub const YEARS: usize = 500;
pub const AGES: usize = 100;
pub const FLEETS: usize = 100;
/// The places in an index file.
pub const INDEX_PLACES: usize = 100;
/// The columns of a table, up to the last that holds something.
pub const COLUMNS: usize = 1000;
/// The cells of a table or of a whole workbook, with the empty ones to the left of a value.
pub const CELLS: usize = 1_000_000;
/// The rows that hold something, in a text file or in a whole workbook.
pub const ROWS: usize = 200_000;
/// A line of a text file.
pub const LINE_BYTES: usize = 1024 * 1024;
/// A workbook's parts together, or a file from R, once unpacked.
pub const UNPACKED_BYTES: u64 = 2 * FILE_BYTES;
/// The objects in a file from R, where each text counts as one.
pub const R_OBJECTS: usize = 2_000_000;
/// How deep those objects lie within one another.
pub const R_DEPTH: usize = 250;
/// The size of a value in a stock's data. Sums and products of such values stay finite.
pub const VALUE: f64 = 1e30;

/// Refuses more than `limit` years or ages, which `what` names.
pub fn check_span(span: Span, what: &str, limit: usize) -> Result<Span> {
    if span.len() > limit || span.last > 9999 {
        return Err(Error::new(format!("the {what} {span} are past the limit of {limit} {what}, none above 9999")));
    }
    Ok(span)
}

/// Refuses a file with too many lines, or too long a line, before it is decoded. Counting bytes serves every encoding.
pub fn check_lines(bytes: &[u8]) -> Result<()> {
    let (mut number, mut rows, mut is_after_return) = (0, 0, false);
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        number += usize::from(!(is_after_return && matches!(line, b"\n" | b"\0\n")));
        is_after_return = line.ends_with(b"\r");
        // A spreadsheet may pad a table with a million rows of delimiters.
        rows += usize::from(line.iter().any(|&byte| byte > b' ' && !b",;\"".contains(&byte)));
        let message = match line.len() {
            length if length > LINE_BYTES => format!("the line is past the limit of {} MB", LINE_BYTES >> 20),
            _ if rows > ROWS => format!("the file is past the limit of {ROWS} rows"),
            _ => continue,
        };
        let start = String::from_utf8_lossy(&line[..line.len().min(400)]).replace('\0', "");
        return Err(Error::new(message).at_line(number, &excerpt(&start, 100)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_many_rows_or_too_long_a_line_is_refused_at_its_line() {
        let refusal = |text: String| check_lines(text.as_bytes()).unwrap_err().to_string();
        assert!(refusal("1\r\n".repeat(ROWS + 1)).contains("line 200001: the file is past the limit of 200000 rows"));
        let long = format!("title\r\n\r\n{}", "1".repeat(LINE_BYTES + 1));
        assert!(refusal(long).contains("line 3: the line is past the limit of 1 MB"));
        assert!(check_lines(",,\n".repeat(ROWS + 1).as_bytes()).is_ok());
    }
}
