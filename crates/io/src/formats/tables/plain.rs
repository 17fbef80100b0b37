//! A header and the rows of data below it.

use super::ReadOptions;
use super::grid::{Cell, CellGrid, Row, simplified};
use super::labels::{self, is_among};
use crate::error::{excerpt, list_some};
use crate::formats::numbers::{NumberStyle, Unreadable, is_missing, thousands_doubt};
use crate::stock::Year;
use crate::{Error, Result, Warning};

/// How far down a header is looked for, in rows that hold something.
pub(super) const TITLE_ROWS: usize = 50;

#[derive(Clone, Debug)]
pub struct PlainTable {
    pub header: Row,
    pub rows: Vec<Row>,
    /// What was left out below the header, and what may be misread.
    pub notes: Vec<Warning>,

    style: NumberStyle,
}

/// Whether a label heads a sum or a mean of other cells, as under VPA 3.1's tables too, or a note.
pub(super) fn is_summary(label: &str) -> bool {
    let label = simplified(label);
    [
        "total",
        "grandtotal",
        "sum",
        "mean",
        "average",
        "tonsland",
        "sopcof",
        "source",
        "note",
        "всего",
        "итого",
        "сумма",
        "средн",
        "источник",
        "примечани",
    ]
    .iter()
    .any(|word| label.starts_with(word))
        && !label.starts_with("summer")
}

fn columns_named<'a>(header: &'a Row, name: &str) -> impl Iterator<Item = usize> + use<'a> {
    let name = simplified(name);
    (0..header.cells.len()).filter(move |&column| simplified(&header.text(column)) == name)
}

impl PlainTable {
    /// Reads the table whose header has a column with one of the names in `key`. That column holds numbers.
    pub fn read(bytes: &[u8], key: &[&str], options: &ReadOptions) -> Result<Self> {
        let header_of = |grid: &CellGrid| {
            let rows = grid.rows.iter().take(TITLE_ROWS).enumerate();
            let named =
                rows.filter_map(|(at, row)| Some((at, key.iter().find_map(|name| columns_named(row, name).next())?)));
            let heads_numbers = |&(at, column): &(usize, usize)| {
                !named.clone().any(|(other, _)| other == at + 1)
                    && grid.first_data_row(at).is_some_and(|row| row.cells.get(column).is_some_and(Cell::is_number))
            };
            named.clone().find(heads_numbers).or_else(|| named.clone().next())
        };
        let grid = CellGrid::read(bytes, options, &[], |grid| header_of(grid).is_some())?;
        let expected = format!("a header with the column `{}`", key.join("` or `"));
        let (header, key_column) = header_of(&grid).ok_or_else(|| grid.lacks(&expected))?;
        Self::below(grid, header, Some(key_column), options)
    }

    /// The table under the grid's row at `header`. Its column `key`, if any, labels the rows with years or ages.
    pub(super) fn below(mut grid: CellGrid, header: usize, key: Option<usize>, options: &ReadOptions) -> Result<Self> {
        let body = grid.rows.split_off(header + 1);
        let header = grid.rows.swap_remove(header);
        let (mut rows, mut notes) = (Vec::with_capacity(body.len()), Vec::new());
        let mut left_out = Vec::new();
        let last_numbers = body.iter().rposition(Row::has_number);
        for (position, row) in body.into_iter().enumerate() {
            // Units stand above the data and notes below them. Words amid the data are a fault.
            let is_aside = !row.has_number() && (rows.is_empty() || Some(position) > last_numbers);
            let is_key = |text: &str| text.parse::<u16>().is_ok_and(|key| key < 3000);
            if is_aside || (is_summary(&row.label()) && key.is_some_and(|key| !is_key(&row.text(key)))) {
                left_out.push(format!("line {} (`{}`)", row.line, excerpt(&row.label(), 30)));
            } else {
                refuse_other_width(&row, &header)?;
                rows.push(row);
            }
        }
        if rows.is_empty() {
            return Err(header.error("expected rows of data below the header, found none"));
        }
        if !left_out.is_empty() {
            notes.push(Warning::note(
                "left_out_rows",
                format!("left out as units, totals or notes: {}", list_some(left_out)),
            ));
        }
        let texts = rows.iter().flat_map(|row| &row.cells).filter_map(|cell| match cell {
            Cell::Text(text) => Some(text.as_str()),
            _ => None,
        });
        let style = options.decimal_mark.map_or_else(|| NumberStyle::of(texts, grid.usual_mark), NumberStyle::stated);
        notes.extend(thousands_doubt(value_texts(&header, &rows, key), style));
        Ok(Self { header, rows, notes, style })
    }

    /// The name of each column, as it is written.
    pub fn headings(&self) -> Vec<String> {
        self.header.cells.iter().map(|cell| cell.text().into_owned()).collect()
    }

    /// The column with the first of `names` that the header has.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>> {
        for name in names {
            match columns_named(&self.header, name).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => return Ok(Some(only)),
                [first, second, ..] => return Err(self.repeated(first, second)),
            }
        }
        Ok(None)
    }

    pub fn require_column(&self, names: &[&str]) -> Result<usize> {
        self.column(names)?.ok_or_else(|| {
            let found =
                list_some(self.headings().iter().filter(|name| !name.is_empty()).map(|name| format!("`{name}`")));
            self.header.error(format!("expected a column `{}`, found {found}", names.join("` or `")))
        })
    }

    pub(super) fn repeated(&self, first: usize, second: usize) -> Error {
        let (one, other) = (self.header.text(first), self.header.text(second));
        self.header.error(format!(
            "columns {} (`{one}`) and {} (`{other}`) mean the same; expected only one of them",
            first + 1,
            second + 1
        ))
    }

    /// The number in a cell, or `None` if it is empty or says that the value is missing.
    pub fn number(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        self.refuse_merged(row, column)?;
        let text = match row.cells.get(column) {
            Some(Cell::Number(value)) => return Ok(Some(*value)),
            Some(Cell::Text(text)) if !is_missing(text) => text,
            _ => return Ok(None),
        };
        self.style.read(text).map(Some).map_err(|fault| match fault {
            Unreadable::NotANumber => self.unexpected(row, column, "a number"),
            Unreadable::Ambiguous => row
                .error(format!("the mark in `{text}` could be a decimal mark or could mark thousands"))
                .help("save the table without thousands marks, or set `decimal_mark` if this file has that key"),
        })
    }

    /// A merged effort, timing or label holds for each of its cells. Any other number may as well be their sum.
    fn refuse_merged(&self, row: &Row, column: usize) -> Result<()> {
        let may_be_merged = || {
            let (heading, label) = (simplified(&self.header.text(column)), simplified(&row.label()));
            let shared = [labels::YEAR, labels::AGE, labels::START, labels::END];
            let is_effort = |text: &str| {
                labels::EFFORT
                    .iter()
                    .any(|word| text.starts_with(word) || text.ends_with(word) && !text.contains("per"))
            };
            let is_effort_row = row.cells.iter().any(|cell| is_among(&cell.text(), labels::EFFORT));
            is_effort(&heading)
                || is_effort(&label)
                || is_effort_row
                || shared.iter().any(|names| is_among(&heading, names))
        };
        if row.merged.contains(&column) && !may_be_merged() {
            let message = format!("the cell under `{}` is merged with another", self.header.text(column));
            return Err(row.error(message).help("unmerge the cells, and give each its own value or NA"));
        }
        Ok(())
    }

    /// The year in a cell, which may have a note such as `2003 (prelim.)`.
    pub fn year(&self, row: &Row, column: usize) -> Result<Year> {
        let plain = || self.whole(row, column).ok().filter(|year| (0..=9999).contains(year));
        labels::year(&row.text(column)).or_else(plain).ok_or_else(|| self.unexpected(row, column, "a year"))
    }

    pub fn whole(&self, row: &Row, column: usize) -> Result<i32> {
        let whole = self.number(row, column)?.filter(|value| value.fract() == 0.0 && value.abs() < 1e9);
        whole.map(|value| value as i32).ok_or_else(|| self.unexpected(row, column, "a whole number"))
    }

    pub(super) fn unexpected(&self, row: &Row, column: usize, expected: &str) -> Error {
        let heading = self.header.text(column);
        let place = if heading.is_empty() { format!("in column {}", column + 1) } else { format!("under `{heading}`") };
        let found = match row.text(column) {
            text if text.is_empty() => "an empty cell".to_owned(),
            text => format!("`{}`", excerpt(&text, 30)),
        };
        row.error(format!("expected {expected} {place}, found {found}"))
    }
}

/// The cells of text that can be values, with their lines. Years, ages, timings and row numbers are no guide to them.
fn value_texts<'a>(
    header: &Row,
    rows: &'a [Row],
    key: Option<usize>,
) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
    let is_value = |&column: &usize| {
        let (heading, others) = (header.text(column), [labels::YEAR, labels::AGE, labels::START, labels::END]);
        Some(column) != key && !heading.is_empty() && !others.iter().any(|names| is_among(&heading, names))
    };
    let columns: Vec<usize> = (0..header.cells.len()).filter(is_value).collect();
    let cells = rows.iter().flat_map(move |row| columns.clone().into_iter().map(move |column| (row, column)));
    cells.filter_map(|(row, column)| match row.cells.get(column)? {
        Cell::Text(text) => Some((row.line, text.as_str())),
        _ => None,
    })
}

/// A field too few or too many would put the values after it under the wrong headings.
fn refuse_other_width(row: &Row, header: &Row) -> Result<()> {
    let (named, used) = (header.cells.len(), row.cells.len());
    let spills = used > named && row.cells[named..].iter().any(Cell::is_number);
    let found = match row.fields {
        Some(fields) if fields < named => fields,
        Some(_) if spills || used > header.fields.unwrap_or(named) => used,
        None if spills => used,
        _ => return Ok(()),
    };
    let help = match found < named {
        true => "write NA, or an empty field, for a missing value",
        false => "give every column a heading, and quote a value that holds the delimiter",
    };
    Err(row
        .error(format!("expected {named} fields, as in the header on line {}, found {found}", header.line))
        .help(help))
}

impl CellGrid {
    /// The first row with a number below the row at `header`, past any units.
    pub(super) fn first_data_row(&self, header: usize) -> Option<&Row> {
        self.rows.iter().skip(header + 1).take(3).find(|row| row.has_number())
    }

    /// The error for a grid without the `expected` header.
    pub(super) fn lacks(&self, expected: &str) -> Error {
        let message = format!("expected {expected}, found none");
        let above_numbers = self.rows.iter().position(Row::has_number).unwrap_or(0);
        let likeliest = self.rows[above_numbers.saturating_sub(1)..].iter().find(|row| row.cells.len() > 1);
        likeliest.or(self.rows.first()).map_or_else(|| Error::new(&message), |row| row.error(&message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn catches(text: &str) -> Result<Vec<(usize, i32, Option<f64>)>> {
        let table = PlainTable::read(text.as_bytes(), &["year"], &ReadOptions::default())?;
        let (year, catch) = (table.require_column(&["year"])?, table.require_column(&["yield", "catch"])?);
        table.rows.iter().map(|row| Ok((row.line, table.whole(row, year)?, table.number(row, catch)?))).collect()
    }

    #[test]
    fn every_delimiter_gives_the_same_rows_on_their_own_lines() {
        for text in [
            "Hake; south\nYear,Catch (t)\n2001,1.5\n\n2002,\n",
            "Hake, south, in tonnes\r\nYEAR;catch;\r\n2001;1,5;\r\n;;\r\n2002;NA;\r\nTotal;1,5;\r\n",
            "Year\t2018\ncatch\tyear\n1.5\t2001\n# closed\n#N/A\t2002\nSource: logbooks",
            "\nyear  catch\n2001  1.5\n \n2002   NA",
            "sep=,\n\"year\", \"catch\"\n\"2001.0\", \"1,5\"\n\n\"2002\", \"\"",
        ] {
            assert_eq!(catches(text).unwrap(), [(3, 2001, Some(1.5)), (5, 2002, None)], "{text}");
        }
    }

    #[test]
    fn names_the_line_and_the_cause() {
        for (text, expected) in [
            ("year,catch\n2001,1O5", "line 2: expected a number under `catch`, found `1O5`"),
            ("year,catch\n2001,1,5", "line 2: expected 2 fields, as in the header on line 1, found 3"),
            ("year,catch,cpue\n2001,1,5\n2002,1", "line 3: expected 3 fields"),
            ("year,catch\n2001,\"1,500\"", "line 2: the mark in `1,500` could be"),
            ("year,catch,Catch\n2001,1,2", "line 1: columns 2 (`catch`) and 3 (`Catch`) mean the same"),
            ("year,effort\n2001,1", "expected a column `yield` or `catch`, found `year`, `effort`"),
            ("2001,1\n2002,2", "line 1: expected a header with the column `year`"),
            ("year,catch\n", "expected rows of data"),
            ("", "the file is empty"),
        ] {
            let message = catches(text).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
