//! Finds a table's header, and where it keeps its years and its ages.

use super::grid::{Cell, CellGrid, Row};
use super::labels::{self, AgeLabel, is_among};
use super::plain::TITLE_ROWS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axis {
    /// Each row has one, in this column.
    Down(usize),
    /// They head the columns.
    Across,
    Absent,
}

impl Axis {
    pub fn column(self) -> Option<usize> {
        if let Self::Down(column) = self { Some(column) } else { None }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Orientation {
    /// The header's position among the grid's rows.
    pub header: usize,
    pub years: Axis,
    pub ages: Axis,
    /// Whether the header lacks a field above the rows' labels, as R's `write.table` leaves it.
    pub lacks_corner: bool,
    /// Whether the first row of data has a year or an age where the header calls for one.
    confirmed: bool,
}

impl Orientation {
    /// The first row that is a header, by its own cells and by those below it.
    pub fn of(grid: &CellGrid) -> Option<Self> {
        let at = |header| Self::at(grid, header);
        let candidates: Vec<Self> = (0..grid.rows.len().min(TITLE_ROWS)).filter_map(at).collect();
        // Rows such as `Age` above the ages, or `Years 2001 2002`, are titles to a fuller header.
        let is_title = |shape: &Self| {
            let mut later = candidates.iter().filter(|other| other.confirmed && other.header > shape.header);
            match shape.key() {
                Some(_) => {
                    !shape.is_complete() && later.any(|other| other.is_complete() && other.header <= shape.header + 3)
                }
                None => later.any(|other| other.key().is_some()),
            }
        };
        // A fault in the first row of data must not make that row the header.
        let heads_a_fault = |shape: &Self| {
            let label = shape.key().zip(grid.first_data_row(shape.header)).map(|(key, data)| data.text(key));
            let is_data =
                |text: &str| !text.is_empty() && !is_among(text, labels::YEAR) && !is_among(text, labels::AGE);
            shape.is_complete() && label.is_some_and(|label| is_data(&label))
        };
        let first = candidates.iter().find(|shape| (shape.confirmed && !is_title(shape)) || heads_a_fault(shape));
        first.map(|&shape| Self { confirmed: true, ..shape }).or_else(|| candidates.last().copied())
    }

    pub fn is_confirmed(self) -> bool {
        self.confirmed
    }

    fn is_complete(self) -> bool {
        self.years != Axis::Absent && self.ages != Axis::Absent
    }

    /// The column that labels the rows.
    pub fn key(self) -> Option<usize> {
        self.years.column().or(self.ages.column())
    }

    fn at(grid: &CellGrid, header: usize) -> Option<Self> {
        let (row, data) = (grid.rows.get(header)?, grid.first_data_row(header));
        let (ages, years) = (labelled(row, numbered_age), labelled(row, labels::year));
        let is_stray =
            |cell: &Cell| cell.is_number() && numbered_age(&cell.text()).or(labels::year(&cell.text())).is_none();
        if row.cells.iter().any(is_stray) {
            return None;
        }
        let is_age = |text: &str| !text.is_empty() && labels::age_or_other(text).is_some();
        let is_year = |text: &str| labels::year(text).is_some();
        let shape = Self { header, years: Axis::Across, ages: Axis::Across, lacks_corner: false, confirmed: true };
        match (ages.is_empty(), years.is_empty()) {
            (true, true) => Self::long(header, row, data),
            (false, true) => Wide { row, data, across: &ages, names: labels::YEAR }
                .down(|text| is_year(text) || named(row, labels::YEAR).is_some() && text.parse::<u16>().is_ok())
                .map(|(years, lacks_corner, confirmed)| Self { years, lacks_corner, confirmed, ..shape }),
            (true, false) => Wide { row, data, across: &years, names: labels::AGE }
                .down(is_age)
                .map(|(ages, lacks_corner, confirmed)| Self { ages, lacks_corner, confirmed, ..shape }),
            (false, false) => None,
        }
    }

    /// One value to a row.
    fn long(header: usize, row: &Row, data: Option<&Row>) -> Option<Self> {
        let (year, age) = (named(row, labels::YEAR), named(row, labels::AGE));
        let key = year.or(age).filter(|_| row.cells.len() > 1)?;
        let is_label = |text: &str| labels::year(text).is_some() || labels::age(text).is_some();
        let confirmed = data.is_some_and(|data| is_label(&data.text(key)));
        let axis = |column: Option<usize>| column.map_or(Axis::Absent, Axis::Down);
        Some(Self { header, years: axis(year), ages: axis(age), lacks_corner: false, confirmed })
    }
}

/// A header with years or ages across it.
struct Wide<'a> {
    row: &'a Row,
    data: Option<&'a Row>,
    /// Each one's column and value.
    across: &'a [(usize, i32)],
    /// The headings that the column of the other axis may have.
    names: &'a [&'a str],
}

impl Wide<'_> {
    /// The other axis, whether the corner is lacking, and whether the first row of data bears the axis out.
    fn down(&self, is_label: impl Fn(&str) -> bool) -> Option<(Axis, bool, bool)> {
        let holds_label = |column| self.data.is_some_and(|data| is_label(&data.text(column)));
        if let Some(column) = named(self.row, self.names) {
            return Some((Axis::Down(column), false, holds_label(column)));
        }
        let (data, values) = (self.data?, || self.across.iter().map(|&(_, value)| value));
        let (count, range) = (self.across.len(), (values().max()? - values().min()?) as usize + 1);
        if range < 2 || range > 2 * count {
            return None;
        }
        if self.across[0].0 == 0 && data.fields == self.row.fields.map(|fields| fields + 1) && holds_label(0) {
            return Some((Axis::Down(0), true, true));
        }
        let has_other_use = |column: usize| {
            let heading = self.row.text(column);
            labels::age(&heading).is_some()
                || labels::year(&heading).is_some()
                || [labels::FLEET, labels::EFFORT, labels::START, labels::END]
                    .iter()
                    .any(|names| is_among(&heading, names))
        };
        match (0..data.cells.len()).find(|&column| !has_other_use(column) && holds_label(column)) {
            Some(column) => Some((Axis::Down(column), false, true)),
            None => (range == count).then_some((Axis::Absent, false, true)),
        }
    }
}

fn named(row: &Row, names: &[&str]) -> Option<usize> {
    (0..row.cells.len()).find(|&column| is_among(&row.text(column), names))
}

fn numbered_age(text: &str) -> Option<i32> {
    match labels::age(text)? {
        AgeLabel::Exact(age) | AgeLabel::Plus(age) => Some(age),
        AgeLabel::Above(age) => Some(age + 1),
        _ => None,
    }
}

fn labelled(row: &Row, label: impl Fn(&str) -> Option<i32>) -> Vec<(usize, i32)> {
    (0..row.cells.len()).filter_map(|column| Some((column, label(&row.text(column))?))).collect()
}
