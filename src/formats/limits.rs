//! The sizes past which input is refused before anything is allocated for it.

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
pub const CELLS: usize = 4_000_000;
/// A workbook's parts together, once unpacked.
pub const UNPACKED_BYTES: u64 = 2 * FILE_BYTES;
/// The size of a value in a stock's data. Sums and products of such values stay finite.
pub const VALUE: f64 = 1e30;

/// Refuses more than `limit` years or ages, which `what` names.
pub fn check_span(span: Span, what: &str, limit: usize) -> Result<Span> {
    if span.len() > limit || span.last > 9999 {
        return Err(Error::new(format!("the {what} {span} are past the limit of {limit} {what}, none above 9999")));
    }
    Ok(span)
}
