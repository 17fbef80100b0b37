//! A table, written once and shown as CSV, Markdown or HTML.

use serde::{Deserialize, Serialize};

use super::number::MISSING;
use super::{Format, escape};
use crate::stock::{Age, AgeTable};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cell {
    Text(String),
    /// A year, an age or a count, shown as it is.
    Whole(i64),
    /// Missing unless it is finite.
    Number(f64),
    /// A number with a format of its own, in a column of unlike quantities.
    Shown(f64, Format),
    /// A name in the CSV file, and the words that stand for it in reports.
    Named(String, String),
}

impl Cell {
    pub fn named(name: impl Into<String>, words: impl Into<String>) -> Self {
        Self::Named(name.into(), words.into())
    }

    /// As a CSV file has it.
    pub fn field(&self) -> String {
        match *self {
            Self::Text(ref text) | Self::Named(ref text, _) => escape::spreadsheet(text),
            Self::Whole(whole) => whole.to_string(),
            Self::Number(value) | Self::Shown(value, _) => every_digit(value),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(whole) => Some(whole as f64),
            Self::Number(value) | Self::Shown(value, _) => Some(value),
            Self::Text(_) | Self::Named(..) => None,
        }
    }
}

macro_rules! cell_from {
    ($($source:ty => |$value:ident| $cell:expr,)+) => {
        $(impl From<$source> for Cell {
            fn from($value: $source) -> Self {
                $cell
            }
        })+
    };
}

cell_from! {
    f64 => |value| Cell::Number(value),
    i32 => |value| Cell::Whole(value.into()),
    u32 => |value| Cell::Whole(value.into()),
    usize => |value| Cell::Whole(value as i64),
    bool => |value| Cell::Text(if value { "yes" } else { "no" }.to_owned()),
    String => |value| Cell::Text(value),
    &String => |value| Cell::Text(value.clone()),
    &str => |value| Cell::Text(value.to_owned()),
    (&str, &str) => |value| Cell::named(value.0, value.1),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::Number(f64::NAN), Into::into)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Column {
    /// In the CSV file.
    pub name: String,
    /// In reports.
    pub heading: String,
    /// `None` picks one that suits the cells.
    pub format: Option<Format>,
    pub cells: Vec<Cell>,
    pub in_reports: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    pub caption: String,
    pub columns: Vec<Column>,
}

/// A table being built column by column from its rows.
pub struct Rows<R> {
    rows: Vec<R>,
    table: Table,
}

impl<R> Rows<R> {
    pub fn column<C: Into<Cell>>(mut self, name: &str, heading: &str, cell: impl Fn(&R) -> C) -> Self {
        self.table.add_column(name, heading, self.rows.len(), &|position| cell(&self.rows[position]).into());
        self
    }

    /// Sets the format of the last column.
    pub fn shown_as(mut self, format: Format) -> Self {
        if let Some(column) = self.table.columns.last_mut() {
            column.format = Some(format);
        }
        self
    }

    /// Keeps the last column out of reports, if `hidden`.
    pub fn csv_only_if(self, hidden: bool) -> Self {
        if hidden { self.csv_only() } else { self }
    }

    /// Keeps the last column out of reports.
    pub fn csv_only(mut self) -> Self {
        if let Some(column) = self.table.columns.last_mut() {
            column.in_reports = false;
        }
        self
    }
}

impl<R> From<Rows<R>> for Table {
    fn from(rows: Rows<R>) -> Self {
        rows.table
    }
}

impl Table {
    pub fn of<R>(caption: impl Into<String>, rows: impl IntoIterator<Item = R>) -> Rows<R> {
        Rows { rows: rows.into_iter().collect(), table: Self { caption: caption.into(), columns: Vec::new() } }
    }

    /// It takes no type parameter, since there are hundreds of columns and each would be compiled apart.
    fn add_column(&mut self, name: &str, heading: &str, rows: usize, cell: &dyn Fn(usize) -> Cell) {
        let (name, heading, cells) = (name.to_owned(), heading.to_owned(), (0..rows).map(cell).collect());
        self.columns.push(Column { name, heading, format: None, cells, in_reports: true });
    }

    /// A row for each year and a column for each age.
    pub fn by_age(caption: impl Into<String>, values: &AgeTable, label: impl Fn(Age) -> String) -> Self {
        let format = Format::suiting(values.cells().map(|(.., value)| value));
        let years = Self::of(caption, values.years()).column("year", "Year", |&year| year);
        let add =
            |rows: Rows<_>, age| rows.column(&label(age), &label(age), |&year| values[(year, age)]).shown_as(format);
        values.ages().iter().fold(years, add).into()
    }

    /// The columns `quantity` and `value`, from each quantity's name and value.
    pub fn quantities<'a>(caption: impl Into<String>, rows: impl IntoIterator<Item = (&'a str, f64)>) -> Self {
        let rows = Self::of(caption, rows).column("quantity", "Quantity", |row| row.0);
        rows.column("value", "Value", |row| row.1).shown_as(Format::Significant).into()
    }

    pub fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    pub fn to_csv(&self) -> Vec<u8> {
        // Writing records of one length to memory cannot fail.
        let mut writer = csv::Writer::from_writer(Vec::new());
        _ = writer.write_record(self.columns.iter().map(|column| escape::spreadsheet(&column.name)));
        for row in 0..self.row_count() {
            _ = writer.write_record(self.columns.iter().map(|column| column.cells[row].field()));
        }
        writer.into_inner().unwrap_or_default()
    }

    /// The CSV file of a report. Its numbers stand without their captions, so a column that a reader sees with a per
    /// cent sign says whether it holds shares or percentages.
    pub(super) fn to_download(&self) -> Vec<u8> {
        let mut table = self.clone();
        for column in &mut table.columns {
            let own = |cell: &Cell| if let Cell::Shown(_, format) = cell { Some(*format) } else { None };
            let units = || column.cells.iter().filter_map(own).chain(column.format).map(Format::stored_as);
            if let Some(unit) = units().next().flatten().filter(|&unit| units().all(|other| other == Some(unit))) {
                column.name = format!("{} ({unit})", column.name);
            }
        }
        table.to_csv()
    }

    /// The cells as a reader sees them, row by row.
    pub fn shown(&self) -> Vec<Vec<String>> {
        let columns: Vec<Vec<String>> = self.columns.iter().map(Column::shown).collect();
        (0..self.row_count()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect()
    }
}

impl Column {
    /// Whether it holds words, which go to the left, and not numbers, which go to the right.
    pub fn is_text(&self) -> bool {
        let is_numeric = |text: &str| text == MISSING || text.chars().all(|c| "0123456789.,+-%".contains(c));
        self.cells.iter().any(|cell| matches!(cell, Cell::Text(text) | Cell::Named(_, text) if !is_numeric(text)))
    }

    pub(super) fn shown(&self) -> Vec<String> {
        let numbers =
            self.cells.iter().filter_map(|cell| if let Cell::Number(value) = cell { Some(*value) } else { None });
        let format = self.format.unwrap_or_else(|| Format::suiting(numbers));
        let show = |cell: &Cell| match cell {
            Cell::Text(text) | Cell::Named(_, text) => text.clone(),
            Cell::Whole(whole) => whole.to_string(),
            Cell::Number(value) => format.show(*value),
            Cell::Shown(value, format) => format.show(*value),
        };
        self.cells.iter().map(show).collect()
    }
}

fn every_digit(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        _ if (1e-6..1e16).contains(&value.abs()) => value.to_string(),
        _ if value.is_finite() => format!("{value:e}"),
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn csv_keeps_every_digit_and_reports_round() {
        let rows = Table::of("", [("=a,b", 0.1 + 0.2), ("c|d", f64::NAN)]);
        let rows = rows.column("name", "Name", |row| row.0).column("f", "F", |row| row.1);
        let table = Table::from(rows.column("note", "Note", |_| ""));
        assert_eq!(table.to_csv(), b"name,f,note\n\"'=a,b\",0.30000000000000004,\nc|d,,\n");
        assert_eq!(table.to_markdown(), "| Name | F |\n| :----- | ------: |\n| =a,b | 0.300 |\n| c\\|d | – |\n");
    }
}
