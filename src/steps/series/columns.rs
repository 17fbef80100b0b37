//! Yearly columns, from a table or from lists in the pipeline.

use std::cell::RefCell;

use super::settings::{Column, YearlySeries};
use crate::error::{Faults, list_some};
use crate::formats::limits::YEARS;
use crate::formats::tables::{PlainTable, ReadOptions, Row, YEAR};
use crate::pipeline::File;
use crate::stock::{Span, Year, YearSeries};
use crate::{Error, Result, Warning, formats};

/// Reads a table that has a column of years, and gives that column's position.
pub fn yearly_table(bytes: &[u8], options: &ReadOptions) -> Result<(PlainTable, usize)> {
    let table = PlainTable::read(bytes, YEAR, options)?;
    table.require_column(YEAR).map(|column| (table, column))
}

/// The rows in order of their years: those within `wanted`, if it holds any. A year may have one row at most.
pub fn rows_by_year(table: &PlainTable, column: usize, wanted: Option<Span>) -> Result<Vec<(Year, &Row)>> {
    let mut rows: Vec<_> = table.rows.iter().map(|row| Ok((table.year(row, column)?, row))).collect::<Result<_>>()?;
    if let Some(wanted) = wanted.filter(|wanted| rows.iter().any(|row| wanted.contains(row.0))) {
        rows.retain(|row| wanted.contains(row.0));
    }
    rows.sort_by_key(|row| row.0);
    if let Some([_, (year, row)]) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(row.error(format!("{year} has a second row; expected one row a year")));
    }
    match (rows.first(), rows.last()) {
        (Some(first), Some(last)) if Span::new(first.0, last.0).len() > YEARS => {
            Err(last.1.error(format!("expected from 1 to {YEARS} years, found {}", Span::new(first.0, last.0).len())))
        }
        _ => Ok(rows),
    }
}

/// Where a step's columns come from.
pub struct Columns<'a> {
    keys: &'a YearlySeries,
    table: Option<(&'a File, PlainTable, usize)>,
    /// The positions of the table's columns that have been read.
    read: RefCell<Vec<usize>>,
    notes: RefCell<Vec<Warning>>,
}

impl<'a> Columns<'a> {
    pub fn new(keys: &'a YearlySeries, file: Option<&'a File>) -> Result<Self> {
        let options = ReadOptions { sheet: keys.sheet.clone(), decimal_mark: keys.decimal_mark };
        let open = |file: &'a File| {
            let (table, year) = yearly_table(&file.bytes, &options).map_err(|error| error.in_file(&file.path))?;
            Ok::<_, Error>((file, table, year))
        };
        let table = file.map(open).transpose()?;
        let notes = table.iter().flat_map(|(file, table, _)| formats::about(file.path.as_str(), &table.notes));
        let (read, notes) = (table.iter().map(|table| table.2).collect(), notes.collect());
        Ok(Self { keys, table, read: RefCell::new(read), notes: RefCell::new(notes) })
    }

    /// The first of `names` that heads a column, as it is written there.
    pub fn heading(&self, names: &[&str]) -> Result<Option<String>> {
        let Some((file, table, _)) = &self.table else { return Ok(None) };
        let column = table.column(names).map_err(|error| error.in_file(&file.path))?;
        Ok(column.map(|column| table.headings().swap_remove(column)))
    }

    /// The headings of the columns that have not been read.
    pub fn unread(&self) -> Vec<String> {
        let headings = self.table.iter().flat_map(|table| table.1.headings()).enumerate();
        headings
            .filter(|(at, heading)| !heading.is_empty() && !self.read.borrow().contains(at))
            .map(|own| own.1)
            .collect()
    }

    /// The column that the key at `path` names, or else the first of the `usual` ones that the table has.
    pub fn optional(&self, path: &[&str], given: Option<&Column>, usual: &[&str]) -> Result<Option<YearSeries>> {
        let column = given
            .map_or_else(|| Ok::<_, Error>(self.heading(usual)?.map(Column::Named)), |given| Ok(Some(given.clone())))?;
        column.map(|column| self.get(path, &column)).transpose()
    }

    pub fn get(&self, path: &[&str], column: &Column) -> Result<YearSeries> {
        let refuse = |message: String| Error::new(message).in_keys(path);
        let (values, what) = match (column, &self.table, self.keys.first_year) {
            (Column::Named(name), Some((file, table, year)), _) => {
                (self.of_table(table, *year, name).map_err(|error| error.in_file(&file.path))?, name.clone())
            }
            (Column::Named(name), None, _) => {
                return Err(
                    refuse(format!("there is no table with a column `{name}`")).help("set `data`, or give a list")
                );
            }
            (Column::Listed(values), _, Some(first)) if (1..=YEARS).contains(&values.len()) => {
                let years = Span::new(first, first + values.len() as i32 - 1);
                (YearSeries::from_fn(years, |year| values[years.offset(year)]), path.join("."))
            }
            (Column::Listed(values), _, Some(_)) => {
                return Err(refuse(format!("expected from 1 to {YEARS} values, found {}", values.len())));
            }
            (Column::Listed(_), _, None) => return Err(refuse("a list needs `first_year`".to_owned())),
        };
        let odd = list_some(values.iter().filter(|&(_, value)| value < 0.0 && value != -1.0).map(|point| point.0));
        if !odd.is_empty() {
            self.note("negative_values", format!("`{what}` is negative in {odd}, and is taken as missing there"));
        }
        Ok(YearSeries::from_fn(values.years(), |year| {
            values.get(year).filter(|&value| value >= 0.0).unwrap_or(f64::NAN)
        }))
    }

    fn of_table(&self, table: &PlainTable, year: usize, name: &str) -> Result<YearSeries> {
        let (column, rows) = (table.require_column(&[name])?, rows_by_year(table, year, self.keys.years)?);
        self.read.borrow_mut().push(column);
        let mut values = YearSeries::from_fn(Span::new(rows[0].0, rows[rows.len() - 1].0), |_| f64::NAN);
        let mut faults = Faults::default();
        for (year, row) in rows {
            values[year] = faults.keep(table.number(row, column)).flatten().unwrap_or(f64::NAN);
        }
        faults.finish().map(|()| values)
    }

    pub fn note(&self, name: &str, text: String) {
        self.notes.borrow_mut().push(Warning::note(name, text));
    }

    pub fn into_notes(self) -> Vec<Warning> {
        self.notes.into_inner()
    }
}
