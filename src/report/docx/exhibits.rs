//! Tables and figures with their captions. Each number is a field in a bookmark, so Word can renumber and refer to it.

use super::runs::{KEEP_WITH_NEXT, Look, field, paragraph, plain};
use super::table::{self, GridCell, GridColumn};
use crate::report::escape;
use crate::report::exhibit::{Content, Placement};
use crate::report::picture::Raster;
use crate::report::shown_table::{Shown, ShownTable};

/// The most room that a picture may take, in English metric units: 17 cm by 21 cm.
const ROOM: [f64; 2] = [6_120_000.0, 7_560_000.0];
const UNITS_TO_THE_INCH: f64 = 914_400.0;

fn bookmark(position: usize) -> String {
    format!("_Ref{}", 100_000_000 + position)
}

/// The label of the exhibit at `position`, as a cross-reference.
pub fn reference(position: usize, label: &str) -> String {
    field(&format!(r"REF {} \h", bookmark(position)), label)
}

fn numbered(position: usize, placement: &Placement) -> String {
    let label = &placement.label;
    let (words, number) = label.split_at(label.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    format!(
        r#"<w:bookmarkStart w:id="{position}" w:name="{}"/>{}{}<w:bookmarkEnd w:id="{position}"/>"#,
        bookmark(position),
        plain(words),
        field(&format!(r"SEQ {} \* ARABIC", placement.exhibit.sort()), number),
    )
}

/// Adds the pictures that it shows to `media`.
pub fn write<'a>(position: usize, placement: &'a Placement, media: &mut Vec<&'a Raster>) -> String {
    let words = placement.exhibit.caption();
    let caption = |label: String, properties| {
        paragraph("Caption", properties, &(label + &Look::default().run(&format!(". {words}"))))
    };
    match &placement.exhibit.content {
        Content::Table(table) => {
            let columns: Vec<GridColumn> = ShownTable::of(table).columns.iter().map(column).collect();
            caption(numbered(position, placement), KEEP_WITH_NEXT) + &table::write(&columns)
        }
        Content::OwnTable { .. } => caption(numbered(position, placement), KEEP_WITH_NEXT),
        Content::Figure(_) | Content::Picture { .. } => {
            let mut xml = String::new();
            for (page, raster) in placement.rendered.rasters.iter().enumerate() {
                media.push(raster);
                let label = match page {
                    0 => numbered(position, placement),
                    _ => reference(position, &placement.label) + &plain(", continued"),
                };
                xml.extend([paragraph("Figure", "", &picture(raster, media.len(), words)), caption(label, "")]);
            }
            xml
        }
    }
}

fn column(shown: &Shown) -> GridColumn {
    let texts = [shown.heading].into_iter().chain(shown.cells.iter().map(String::as_str));
    let runs = |text: &str| if shown.is_text { Look::default().run(text) } else { plain(text) };
    let cells = texts.map(|text| GridCell { text: text.to_owned(), runs: runs(text) });
    GridColumn { cells: cells.collect(), is_text: shown.is_text }
}

/// `number` is its place among the document's media, from 1.
fn picture(raster: &Raster, number: usize, description: &str) -> String {
    let natural = raster.pixels.map(|pixels| f64::from(pixels.max(1)) * UNITS_TO_THE_INCH / raster.dots_to_the_inch);
    let scale = (ROOM[0] / natural[0]).min(ROOM[1] / natural[1]).min(1.0);
    let [width, height] = natural.map(|length| (scale * length).round());
    let description = escape::xml(description);
    format!(
        "<w:r><w:drawing><wp:inline><wp:extent cx=\"{width}\" cy=\"{height}\"/>\
         <wp:docPr id=\"{number}\" name=\"Picture {number}\" descr=\"{description}\"/>\
         <a:graphic><a:graphicData uri=\"http://schemas.openxmlformats.org/drawingml/2006/picture\"><pic:pic>\
         <pic:nvPicPr><pic:cNvPr id=\"{number}\" name=\"Picture {number}\"/><pic:cNvPicPr/></pic:nvPicPr>\
         <pic:blipFill><a:blip r:embed=\"picture{number}\"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>\
         <pic:spPr><a:xfrm><a:off x=\"0\" y=\"0\"/><a:ext cx=\"{width}\" cy=\"{height}\"/></a:xfrm>\
         <a:prstGeom prst=\"rect\"><a:avLst/></a:prstGeom></pic:spPr>\
         </pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )
}
