//! A report as a Word document (ECMA-376), written from the same Markdown as the web page.

mod body;
mod exhibits;
mod package;
mod runs;
mod table;

use indexmap::IndexMap;

use super::exhibit::Placement;
use crate::Result;

/// The width of the text on an A4 page with margins of 2 cm, in twentieths of a point.
const TEXT_WIDTH: f64 = 9638.0;

/// `text` has marks, and headings without numbers: Word numbers them itself, within `section`.
pub fn write(title: &str, text: &str, section: Option<&str>, placed: &IndexMap<usize, Placement>) -> Result<Vec<u8>> {
    package::pack(title, section, &body::write(text, placed))
}
