//! What a sheet shows of earlier years, from the user's tables: the advice, and the assessments.

use std::collections::BTreeMap;

use super::timeline::{Timeline, Track};
use crate::formats::tables::{PlainTable, ReadOptions, Row};
use crate::pipeline::File;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};
use crate::stock::Year;
use crate::{Error, Result};

/// The columns that have a meaning, with their headings. Any other is shown as it is.
const COLUMNS: [(&str, &str); 6] = [
    ("advice", "Advice"),
    ("advised_catch", "Catch that corresponds to the advice (t)"),
    ("tac", "Agreed TAC (t)"),
    ("landings", "Landings (t)"),
    ("discards", "Discards (t)"),
    ("catch", "Catch (t)"),
];
/// The years before the oldest assessment that the overlay shows.
const LEAD: Year = 10;

/// The advice, TAC and catch of each year.
pub struct History {
    /// Each column's name and heading.
    columns: Vec<(String, String)>,
    rows: BTreeMap<Year, BTreeMap<String, Cell>>,
    pub warnings: Vec<String>,
}

fn read_table(file: &File) -> Result<PlainTable> {
    PlainTable::read(&file.bytes, &["year"], &ReadOptions::default())
}

/// A number, or words such as "No directed fishery" or "< 5000".
fn cell(table: &PlainTable, row: &Row, column: usize) -> Result<Option<Cell>> {
    let text = row.text(column);
    match table.number(row, column) {
        Err(_) if text.contains(|c: char| !c.is_ascii_digit() && !"., ".contains(c)) => Ok(Some(Cell::from(&*text))),
        number => Ok(number?.map(Cell::Number)),
    }
}

impl History {
    pub fn read(file: &File) -> Result<Self> {
        Self::parse(file).map_err(|error| error.in_file(&file.path))
    }

    fn parse(file: &File) -> Result<Self> {
        let table = read_table(file)?;
        let year_column = table.require_column(&["year"])?;
        let mut columns: BTreeMap<usize, _> =
            table.headings().into_iter().map(|name| (name.clone(), name)).enumerate().collect();
        for (name, heading) in COLUMNS {
            columns.extend(table.column(&[name])?.map(|at| (at, (name.to_owned(), heading.to_owned()))));
        }
        columns.retain(|&at, (name, _)| at != year_column && !name.is_empty());
        let mut rows = BTreeMap::new();
        for row in &table.rows {
            let (year, mut cells) = (table.whole(row, year_column)?, BTreeMap::new());
            for (&at, (name, _)) in &columns {
                cells.extend(cell(&table, row, at)?.map(|cell| (name.clone(), cell)));
            }
            if rows.insert(year, cells).is_some() {
                return Err(row.error(format!("the year {year} has a row already")));
            }
        }
        Ok(Self {
            columns: columns.into_values().collect(),
            rows,
            warnings: table.notes.into_iter().map(|note| note.text).collect(),
        })
    }

    fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.0 == name)
    }

    /// Sets one cell, and returns what it held. A missing column is added.
    fn set(&mut self, year: Year, name: &str, cell: Cell) -> Option<Cell> {
        let known = COLUMNS.into_iter().find(|column| column.0 == name).filter(|_| !self.has(name));
        self.columns.extend(known.map(|(name, heading)| (name.to_owned(), heading.to_owned())));
        self.rows.entry(year).or_default().insert(name.to_owned(), cell)
    }

    pub fn add_advice(&mut self, year: Year, basis: &str, catch: f64) {
        if self.has("advice") && self.rows.get(&year).is_none_or(|row| !row.contains_key("advice")) {
            self.set(year, "advice", basis.into());
        }
        let stated = self.set(year, "advised_catch", catch.into()).and_then(|cell| cell.number());
        if let Some(stated) = stated.filter(|stated| (stated - catch).abs() > 0.5) {
            let [stated, catch] = [stated, catch].map(|value| Format::Significant.show(value));
            self.warnings.push(format!(
                "it gives {stated} t as the advice for {year}, and the sheet shows this run's {catch} t"
            ));
        }
    }

    /// The assessment's catches, unless the table has its own.
    pub fn add_catches(&mut self, timeline: &Timeline) {
        if ["catch", "landings", "discards"].into_iter().any(|name| self.has(name)) {
            return;
        }
        for track in [&timeline.landings, &timeline.discards, &timeline.catch] {
            for (year, value) in track.iter() {
                if self.rows.contains_key(&year) {
                    self.set(year, track.name, value.into());
                }
            }
        }
    }

    pub fn table(&self) -> Table {
        let mut table =
            Table::of("The history of the advice, the TAC and the catch.", &self.rows)
                .column("year", "Year", |row| *row.0);
        for (name, heading) in &self.columns {
            table = table.column(name, heading, |row| row.1.get(name).cloned());
        }
        table.into()
    }
}

/// Stock size, fishing pressure and recruitment by year.
type Estimates = [BTreeMap<Year, f64>; 3];

/// Each assessment's estimates, by the year in which it was made.
pub struct PastAssessments {
    assessments: BTreeMap<Year, Estimates>,
    pub warnings: Vec<String>,
}

impl PastAssessments {
    pub fn read(file: &File) -> Result<Self> {
        Self::parse(file).map_err(|error| error.in_file(&file.path))
    }

    fn parse(file: &File) -> Result<Self> {
        let table = read_table(file)?;
        let (made, year) = (table.require_column(&["assessment_year"])?, table.require_column(&["year"])?);
        let columns = [
            table.column(&["ssb", "stock_size", "b_bmsy"])?,
            table.column(&["fbar", "fishing_pressure", "f", "f_fmsy"])?,
            table.column(&["recruitment"])?,
        ];
        if columns == [None; 3] {
            return Err(Error::new("expected a column `ssb`, `fbar` or `recruitment`, found none of them"));
        }
        let mut assessments: BTreeMap<Year, Estimates> = BTreeMap::new();
        for row in &table.rows {
            let (made, year) = (table.whole(row, made)?, table.whole(row, year)?);
            for (values, column) in assessments.entry(made).or_default().iter_mut().zip(columns) {
                let value = column.map(|column| table.number(row, column)).transpose()?.flatten();
                if value.is_some_and(|value| values.insert(year, value).is_some()) {
                    return Err(row.error(format!("the assessment of {made} has a row for {year} already")));
                }
            }
        }
        Ok(Self { assessments, warnings: table.notes.into_iter().map(|note| note.text).collect() })
    }

    pub fn figure(&self, timeline: &Timeline) -> Figure {
        let first = self.assessments.keys().next().map_or(Year::MIN, |oldest| oldest - LEAD);
        let marks = |values: &BTreeMap<Year, f64>, colour, label: String| {
            let points = values.range(first..).map(|(&year, &value)| (year, value));
            [Mark::line(points.clone()).colour(colour).label(label), Mark::points(points.rev().take(1)).colour(colour)]
        };
        let panel = |(at, track): (usize, &Track)| {
            let past = self.assessments.iter().enumerate();
            let past = past.flat_map(|(place, (made, all))| marks(&all[at], Colour::Series(place), made.to_string()));
            let is_known = !track.is_empty() && self.assessments.values().any(|all| !all[at].is_empty());
            let panel = Panel::new(&track.label, Axis::years(), Axis::from_zero(&track.heading)).with_all(past);
            is_known.then(|| panel.with_all(marks(&track.values, Colour::Black, "This assessment".to_owned())))
        };
        let tracks = [&timeline.stock_size, &timeline.fishing_pressure, &timeline.recruitment];
        let caption = "This assessment and the earlier ones, by the year of each. A dot marks its last estimate.";
        Figure::new(caption, tracks.into_iter().enumerate().filter_map(panel))
    }
}
