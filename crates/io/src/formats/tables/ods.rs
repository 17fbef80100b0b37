//! The sheets of an OpenDocument workbook.
//!
//! calamine's reader of this format knows no merged cells, and fills memory with repeated ones before any limit can
//! apply. So the XML is read here, cell by cell.

use quick_xml::Reader;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use super::grid::{Budget, Cell, CellGrid};
use super::sheet::{Merge, ROWS, Sheet, unreadable};
use super::workbook::{Choice, DATE, number};
use crate::Result;
use crate::formats::limits;

type Xml<'a> = Reader<&'a [u8]>;

/// `content` is the archive's `content.xml`.
pub fn read(content: &str, choice: Choice) -> Result<Vec<CellGrid>> {
    let (mut xml, mut hidden_styles, mut style) = (Reader::from_str(content), Vec::new(), None);
    xml.config_mut().expand_empty_elements = true;
    let (mut sheets, mut starts) = (Vec::new(), Vec::new());
    loop {
        match xml.read_event().map_err(unreadable)? {
            Event::Start(tag) => match tag.name().as_ref() {
                "style:style" => style = attribute(&tag, "style:name"),
                "style:table-properties" if attribute(&tag, "table:display").as_deref() == Some("false") => {
                    hidden_styles.extend(style.take());
                }
                "table:table" if sheets.len() < limits::COLUMNS => {
                    let is_hidden = attribute(&tag, "table:style-name").is_some_and(|own| hidden_styles.contains(&own));
                    sheets.push((attribute(&tag, "table:name").unwrap_or_default(), !is_hidden));
                    starts.push(xml.clone());
                    xml.read_to_end(tag.name()).map_err(unreadable)?;
                }
                _ => {}
            },
            Event::Eof => break,
            _ => {}
        }
    }
    let (chosen, mut budget) = (choice.among(&sheets)?, Budget::default());
    let wanted = sheets.iter().zip(starts).filter(|((name, _), _)| chosen.contains(name));
    wanted
        .map(|((name, _), xml)| sheet(xml, name, &mut budget).map_err(|error| CellGrid::in_sheet(Some(name), error)))
        .collect()
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(unescape(&tag.try_get_attribute(name).ok()??.value).ok()?.into_owned())
}

/// How many rows or columns an attribute counts.
fn count(tag: &BytesStart, name: &str) -> usize {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1).clamp(1, ROWS)
}

/// Reads to the end of the table that `xml` has entered.
fn sheet(mut xml: Xml, name: &str, budget: &mut Budget) -> Result<CellGrid> {
    let (mut sheet, mut merges, mut cells) = (Sheet::new(budget), Vec::new(), Vec::new());
    let (mut row, mut repeats, mut column) = (0_usize, 1, 0_usize);
    loop {
        match xml.read_event().map_err(unreadable)? {
            Event::Start(tag) if tag.name().as_ref() == "table:table-row" => {
                (repeats, column) = (count(&tag, "table:number-rows-repeated"), 0);
            }
            Event::Start(tag) if ["table:table-cell", "table:covered-table-cell"].contains(&tag.name().as_ref()) => {
                let (cell, width) = (cell(&mut xml, &tag)?, count(&tag, "table:number-columns-repeated"));
                let [down, across] =
                    ["table:number-rows-spanned", "table:number-columns-spanned"].map(|name| count(&tag, name));
                if !cell.is_empty() && cells.len() <= limits::COLUMNS {
                    cells.extend(
                        (column..column + width).take(limits::COLUMNS + 1).map(|column| (column, cell.clone())),
                    );
                    merges.extend(
                        (down + across > 2)
                            .then(|| Merge { rows: row..=row + down - 1, columns: column..=column + across - 1 }),
                    );
                }
                column = (column + width).min(ROWS);
            }
            Event::End(tag) if tag.name().as_ref() == "table:table-row" => {
                for row in (row..row + repeats).take_while(|_| !cells.is_empty()) {
                    cells
                        .iter()
                        .try_for_each(|(column, cell): &(usize, Cell)| sheet.put(row, *column, cell.clone()))?;
                }
                cells.clear();
                row = (row + repeats).min(ROWS);
            }
            Event::End(tag) if tag.name().as_ref() == "table:table" => return sheet.finish(name, merges),
            Event::Eof => return Err(unreadable("a sheet has no end")),
            _ => {}
        }
    }
}

/// Reads to the end of the cell that `tag` starts.
fn cell(xml: &mut Xml, tag: &BytesStart) -> Result<Cell> {
    let mut text = None::<String>;
    loop {
        let piece = match xml.read_event().map_err(unreadable)? {
            Event::Start(inner) if inner.name().as_ref() == "office:annotation" => {
                xml.read_to_end(inner.name()).map_err(unreadable)?;
                continue;
            }
            Event::Start(inner)
                if ["text:p", "text:s", "text:tab", "text:line-break"].contains(&inner.name().as_ref()) =>
            {
                " ".into()
            }
            Event::Text(piece) => piece.xml10_content().into_owned(),
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(letter)) => letter.to_string(),
                _ => resolve_xml_entity(&entity.xml10_content()).unwrap_or_default().to_owned(),
            },
            Event::End(end) if end.name() == tag.name() => break,
            Event::Eof => return Err(unreadable("a cell has no end")),
            _ => continue,
        };
        text.get_or_insert_default().push_str(&piece);
    }
    let value = attribute(tag, "office:value").and_then(|value| value.parse().ok());
    let is_error = attribute(tag, "calcext:value-type").as_deref() == Some("error");
    Ok(match (attribute(tag, "office:value-type").as_deref(), value, text) {
        (Some("date" | "time"), ..) => Cell::from_text(DATE),
        (Some("float" | "percentage" | "currency"), Some(value), _) if !is_error => number(value),
        (_, _, Some(text)) => Cell::from_text(&text),
        (kind, ..) if kind != Some("string") && attribute(tag, "table:formula").is_some() => Cell::Uncalculated,
        _ => Cell::EMPTY,
    })
}
