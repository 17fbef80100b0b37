//! Tables, laid out so that no number is broken across lines.

use super::TEXT_WIDTH;
use super::runs::{KEEP_WITH_NEXT, paragraph};
use crate::report::plot::ems_of;

/// The paragraph styles of cells, with their sizes in points. A table takes the first in which it fits.
const SIZES: [(&str, f64); 3] = [("TableText", 8.5), ("TableTextSmall", 7.5), ("TableTextTiny", 6.5)];
/// A cell's two margins, in twentieths of a point, as the table style has them.
const MARGINS: f64 = 130.0;
/// What sets words off from the numbers before them.
const INDENT: f64 = 100.0;
/// How much wider a bold heading is.
const BOLD: f64 = 1.08;
/// Words wrap in a column of no fewer ems than this, and a longer word than `LONGEST_WORD` is broken.
const NARROWEST_TEXT: f64 = 11.0;
const LONGEST_WORD: f64 = 22.0;
/// A table of up to so many rows stays on one page.
const SHORT: usize = 22;

#[derive(Default)]
pub struct GridCell {
    /// Its words, for measuring.
    pub text: String,
    pub runs: String,
}

pub struct GridColumn {
    /// The heading comes first.
    pub cells: Vec<GridCell>,
    pub is_text: bool,
}

impl GridColumn {
    /// The least width that will do, and the width at which no cell wraps, in ems.
    fn ems(&self) -> [f64; 2] {
        let longest_word = |cell: &GridCell| cell.text.split(' ').map(ems_of).fold(0.0, f64::max).min(LONGEST_WORD);
        let heading = self.cells.first().map_or(0.0, |cell| BOLD * longest_word(cell));
        let widest =
            |measure: &dyn Fn(&GridCell) -> f64| self.cells.iter().skip(1).map(measure).fold(heading, f64::max);
        let whole = widest(&|cell| ems_of(&cell.text));
        [if self.is_text { widest(&longest_word).max(whole.min(NARROWEST_TEXT)) } else { whole }, whole]
    }

    fn widths(&self, points: f64) -> [f64; 2] {
        self.ems().map(|ems| 20.0 * points * ems + MARGINS + if self.is_text { INDENT } else { 0.0 })
    }
}

/// One that is too wide even in the smallest type is set in parts, each with the first column.
pub fn write(columns: &[GridColumn]) -> String {
    let Some((names, rest)) = columns.split_first() else { return String::new() };
    let fits = |size: &(&str, f64)| columns.iter().map(|column| column.widths(size.1)[0]).sum::<f64>() <= TEXT_WIDTH;
    let size = SIZES.into_iter().find(fits).unwrap_or(SIZES[1]);
    let least = |column: &GridColumn| column.widths(size.1)[0];
    let (mut parts, mut used) = (vec![vec![names]], least(names));
    for column in rest {
        used += least(column);
        match parts.last_mut() {
            Some(part) if used <= TEXT_WIDTH || part.len() == 1 => part.push(column),
            _ => {
                parts.push(vec![names, column]);
                used = least(names) + least(column);
            }
        }
    }
    parts.iter().map(|part| write_part(part, size)).collect()
}

/// Spare room goes first to the columns that wrap. Then a narrow table spreads a little.
fn share_out(columns: &[&GridColumn], points: f64) -> Vec<f64> {
    let widths: Vec<[f64; 2]> = columns.iter().map(|column| column.widths(points)).collect();
    let [least, whole] = [0, 1].map(|which| widths.iter().map(|width| width[which]).sum::<f64>());
    let share = ((TEXT_WIDTH - least) / (whole - least).max(1.0)).clamp(0.0, 1.0);
    let spread = (TEXT_WIDTH / (least + share * (whole - least))).min(1.5);
    widths.iter().map(|[least, whole]| ((least + share * (whole - least)) * spread).floor()).collect()
}

fn write_part(columns: &[&GridColumn], (style, points): (&str, f64)) -> String {
    let (widths, rows) = (share_out(columns, points), columns[0].cells.len());
    let mut xml = start("Results", &widths);
    for row in 0..rows {
        xml += if row == 0 { "<w:tr><w:trPr><w:cantSplit/><w:tblHeader/>" } else { "<w:tr><w:trPr><w:cantSplit/>" };
        xml += "</w:trPr>";
        // A long table leaves at least four rows on each side of a break.
        let keeps = row + 1 < rows && (rows <= SHORT || row < 4 || row + 4 >= rows);
        for (place, (column, width)) in columns.iter().zip(&widths).enumerate() {
            let side = match column.is_text {
                true if place > 0 => &format!(r#"<w:ind w:left="{INDENT}"/>"#),
                true => "",
                false => r#"<w:jc w:val="right"/>"#,
            };
            let properties = [if keeps { KEEP_WITH_NEXT } else { "" }, side].concat();
            let look = if row == 0 { r#"<w:vAlign w:val="bottom"/>"# } else { "" };
            let runs = column.cells.get(row).map_or("", |cell| &cell.runs);
            xml += &cell(*width, look, &paragraph(style, &properties, runs));
        }
        xml += "</w:tr>";
    }
    xml + &end()
}

/// The cards of a summary side by side, from the CSS classes and the paragraphs of each.
pub fn cards(cards: &[(String, String)]) -> String {
    let width = (TEXT_WIDTH / cards.len() as f64).floor();
    let card = |(classes, paragraphs): &(String, String)| {
        let (edge, fill) = match classes.rsplit(' ').next() {
            Some("advice") => ("00629B", "E6F1F8"),
            Some("good") => ("009E73", "F3F6F8"),
            Some("caution") => ("E69F00", "F3F6F8"),
            Some("bad") => ("D55E00", "FCEFE6"),
            _ => ("8A949C", "F3F6F8"),
        };
        let look = format!(
            "<w:tcBorders><w:left w:val=\"single\" w:sz=\"24\" w:space=\"0\" w:color=\"{edge}\"/></w:tcBorders>\
             <w:shd w:val=\"clear\" w:color=\"auto\" w:fill=\"{fill}\"/>"
        );
        // A cell must end with a paragraph.
        cell(width, &look, if paragraphs.is_empty() { "<w:p/>" } else { paragraphs })
    };
    let cells: String = cards.iter().map(card).collect();
    format!("{}<w:tr><w:trPr><w:cantSplit/></w:trPr>{cells}</w:tr>{}", start("Cards", &vec![width; cards.len()]), end())
}

fn start(style: &str, widths: &[f64]) -> String {
    let grid: String = widths.iter().map(|width| format!(r#"<w:gridCol w:w="{width}"/>"#)).collect();
    format!(
        "<w:tbl><w:tblPr><w:tblStyle w:val=\"{style}\"/><w:tblW w:w=\"{}\" w:type=\"dxa\"/>\
         <w:tblLayout w:type=\"fixed\"/><w:tblLook w:val=\"0620\"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>",
        widths.iter().sum::<f64>()
    )
}

fn cell(width: f64, look: &str, paragraphs: &str) -> String {
    format!(r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{look}</w:tcPr>{paragraphs}</w:tc>"#)
}

/// A table has no space of its own below it, and Word would join two that touch.
fn end() -> String {
    format!("</w:tbl>{}", paragraph("AfterTable", "", ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(text: &str) -> GridColumn {
        let cell = |text: &str| GridCell { text: text.to_owned(), runs: text.to_owned() };
        GridColumn { cells: vec![cell("Age"), cell(text)], is_text: false }
    }

    #[test]
    fn a_table_too_wide_for_the_page_is_set_in_parts_that_repeat_the_first_column() {
        let columns: Vec<_> = ["1999"].into_iter().chain(["12,345,678"; 25]).map(numbers).collect();
        let xml = write(&columns);
        assert_eq!([xml.matches("<w:tbl>").count(), xml.matches(">1999<").count()], [3, 3]);
        assert_eq!(xml.matches("12,345,678").count(), 25);
        // In Arial a digit is 0.556 em wide, and a comma 0.278.
        let needed = 20.0 * 7.5 * (8.0 * 0.556 + 2.0 * 0.278) + MARGINS;
        let widths = share_out(&columns.iter().take(11).collect::<Vec<_>>(), 7.5);
        assert!(widths[1] >= needed && widths.iter().sum::<f64>() <= TEXT_WIDTH);
    }
}
