//! What the rows of a series hold beyond their values, and values that may be misread.

use super::lines::Line;
use crate::error::list_some;
use crate::formats::numbers::{DecimalMark, NumberStyle, thousands_doubt};

/// The rows of every series, as they are read.
#[derive(Default)]
pub struct Remarks<'a> {
    /// The lines with numbers that nothing uses.
    surplus: Vec<usize>,
    values: Vec<(usize, &'a str)>,
}

impl<'a> Remarks<'a> {
    /// Notes the `count` values that `line` comes to.
    pub fn note_values(&mut self, line: &Line<'a>, count: usize) {
        self.values.extend(line.rest().take(count).map(|word| (line.number(), word)));
    }

    pub fn note_surplus(&mut self, line: &Line) {
        self.surplus.push(line.number());
    }

    pub fn warnings(mut self) -> Vec<String> {
        self.surplus.sort_unstable();
        self.surplus.dedup();
        let surplus = (!self.surplus.is_empty()).then(|| {
            format!(
                "numbers past those that the row calls for are ignored on line{} {}; write a number without spaces, \
                 and start a comment with #",
                if self.surplus.len() > 1 { "s" } else { "" },
                list_some(&self.surplus)
            )
        });
        let style = NumberStyle::of(std::iter::empty(), DecimalMark::Point);
        surplus.into_iter().chain(thousands_doubt(self.values.into_iter(), style).map(|doubt| doubt.text)).collect()
    }
}

/// Whether the rest of a row starts with a value and not with a comment. Three digits may be the end of `1 212`,
/// whatever follows them.
pub fn comes_to_value(line: &Line) -> bool {
    line.has_number() && (!line.has_numbered_comment() || line.rest().next().is_some_and(|word| word.len() == 3))
}
