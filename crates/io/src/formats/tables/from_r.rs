//! Gives the usual headings to tables that R wrote without them.

use super::grid::{Cell, CellGrid, Row};
use super::labels::{self, AgeLabel, is_among};
use super::plain::{TITLE_ROWS, is_summary};

/// What tidyr, reshape2 and `as.data.frame` call a column of labels.
const LABELS: &[&str] = &["name", "key", "variable", "var1", "var2", "qname"];

fn position(header: &Row, names: &[&str]) -> Option<usize> {
    (0..header.cells.len()).find(|&column| is_among(&header.text(column), names))
}

fn is_year(text: &str) -> bool {
    labels::year(text).is_some()
}

fn is_age(text: &str) -> bool {
    labels::age_or_other(text).is_some()
}

impl CellGrid {
    /// `write.table` puts a name before each row, and no heading above the names.
    pub(super) fn head_row_names(&mut self) {
        let [header, rows @ ..] = &mut self.rows[..] else { return };
        let width = header.cells.len();
        let is_wider = |row: &Row| row.cells.len() == width + 1 && row.fields == Some(width + 1);
        if rows.is_empty() || header.fields != Some(width) || !rows.iter().all(is_wider) {
            return;
        }
        let holds = |column, is_label: fn(&str) -> bool| rows.iter().all(|row| is_label(&row.text(column)));
        // Rows with a value too many are as wide, but have no year or age one column to the right of its heading.
        let heading = match (position(header, labels::YEAR), position(header, labels::AGE)) {
            (Some(year), _) if holds(year + 1, is_year) && are_row_names(rows, year + 1) => "",
            (None, Some(age)) if holds(age + 1, is_age) && are_row_names(rows, age + 1) => "",
            (None, None) if holds(0, is_year) && !header.cells.iter().any(|cell| is_year(&cell.text())) => "year",
            _ => return,
        };
        header.cells.insert(0, Cell::from_text(heading));
        header.fields = Some(width + 1);
    }

    /// In a long table, heads a column such as tidyr's `name` by what it holds: years, ages or, if `has_quantities`,
    /// the names of quantities.
    pub(super) fn head_labels(&mut self, has_quantities: bool) {
        let values = [labels::VALUE, &["freq"]].concat();
        let is_header = |row: &Row| position(row, &values).is_some() && position(row, LABELS).is_some();
        let Some(at) = self.rows.iter().take(TITLE_ROWS).position(is_header) else { return };
        let [header, below @ ..] = &mut self.rows[at..] else { return };
        let rows: Vec<&Row> = below.iter().filter(|row| row.has_number() && !is_summary(&row.label())).collect();
        if rows.is_empty() {
            return;
        }
        for column in 0..header.cells.len() {
            if !is_among(&header.text(column), LABELS) {
                continue;
            }
            let (lacks, texts) =
                (|names| position(header, names).is_none(), || rows.iter().map(|row| row.text(column)));
            let has_true_age = texts().any(|text| matches!(labels::age(&text), Some(AgeLabel::Exact(_))));
            let heading = if lacks(labels::YEAR) && texts().all(|text| is_year(&text)) {
                "year"
            } else if lacks(labels::AGE) && has_true_age && texts().all(|text| is_age(&text)) {
                "age"
            } else if has_quantities && lacks(labels::QUANTITY) && texts().any(|text| text != rows[0].text(column)) {
                "quantity"
            } else {
                continue;
            };
            header.cells[column] = Cell::from_text(heading);
        }
    }
}

/// Whether the rows' first cells number them, or repeat the column `key`. Numbers from 1 could be ages too, and then
/// a catch would have to pass for one.
fn are_row_names(rows: &[Row], key: usize) -> bool {
    let mut numbers: Vec<_> = rows.iter().map(|row| row.text(0)).filter(|name| !is_year(name)).collect();
    numbers.sort();
    numbers.dedup();
    numbers.len() == rows.len() || rows.iter().all(|row| row.text(0) == row.text(key))
}
