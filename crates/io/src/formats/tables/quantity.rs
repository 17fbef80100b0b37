//! One quantity of a stock, from a table in any layout.

use std::collections::BTreeMap;

use super::Request;
use super::entries::{Entry, Labelled};
use super::grid::CellGrid;
use super::labels::AgeLabel;
use super::orientation::Axis;
use crate::error::{excerpt, list_some};
use crate::formats::lowestoft::{DataFile, Layout, Place};
use crate::stock::{Age, Span, Year};
use crate::{Error, Result};

pub fn read(mut grid: CellGrid, request: &Request) -> Result<DataFile> {
    grid.head_labels(true);
    let labelled = Labelled::new(grid, request, &[])?;
    let mut entries = labelled.entries()?;
    // FLR gives the age `all` to a quantity that has none.
    let is_ageless = entries.iter().all(|entry| entry.year.is_some() && entry.age == Some(AgeLabel::Biomass(None)));
    if is_ageless {
        entries.iter_mut().for_each(|entry| entry.age = None);
    }
    let cells = Cells::of(&labelled, &entries)?;
    cells.refuse_gaps(&labelled)?;
    let (shape, values) = (labelled.shape, cells.values());
    let layout = match (shape.years, shape.ages) {
        (Axis::Absent, _) => Layout::ByAge(values),
        (_, ages) if is_ageless || ages == Axis::Absent => Layout::ByYear(values),
        _ => Layout::Table(values.chunks(cells.ages.len()).map(<[f64]>::to_vec).collect()),
    };
    let place = |axis| -> Place {
        let row = labelled.labelling(axis, &entries[0]);
        (row.line, row.joined(" | "))
    };
    Ok(DataFile {
        years: cells.years,
        ages: cells.ages,
        layout: layout.without_negatives(),
        years_at: place(shape.years),
        ages_at: place(shape.ages),
        index_number: None,
        has_plus_label: entries.iter().any(Entry::is_plus),
        surplus_row: None,
        gaps: gaps(&entries),
        warnings: labelled.table.notes.clone(),
    })
}

fn gaps(entries: &[Entry]) -> Vec<(Option<Year>, Place)> {
    let mut gaps = BTreeMap::new();
    for entry in entries.iter().filter(|entry| entry.value.is_nan() || entry.value < 0.0) {
        gaps.entry(entry.year).or_insert_with(|| (entry.row.line, excerpt(&entry.row.joined(" | "), 200)));
    }
    gaps.into_iter().collect()
}

/// Entries by year and age. An axis that the table lacks has the one label 0.
pub struct Cells<'a> {
    pub years: Span,
    pub ages: Span,
    /// Year by year.
    cells: Vec<Option<&'a Entry<'a>>>,
}

impl<'a> Cells<'a> {
    /// Refuses two entries for one cell.
    pub fn of(labelled: &Labelled, entries: &'a [Entry<'a>]) -> Result<Self> {
        let (years, (ages, own_ages)) = (labelled.years(entries)?, labelled.ages(entries)?);
        let mut cells = vec![None; years.len() * ages.len()];
        for (entry, age) in entries.iter().zip(own_ages) {
            let cell = &mut cells[years.offset(entry.year.unwrap_or(0)) * ages.len() + ages.offset(age)];
            if let Some(earlier) = cell.replace(entry) {
                return Err(repeated(labelled, entry, earlier, age));
            }
        }
        Ok(Self { years, ages, cells })
    }

    fn entry(&self, year: Year, age: Age) -> Option<&'a Entry<'a>> {
        let is_inside = self.years.contains(year) && self.ages.contains(age);
        is_inside.then(|| self.cells[self.years.offset(year) * self.ages.len() + self.ages.offset(age)])?
    }

    /// NaN where the table has none.
    pub fn value(&self, year: Year, age: Age) -> f64 {
        self.entry(year, age).map_or(f64::NAN, |entry| entry.value)
    }

    fn values(&self) -> Vec<f64> {
        self.cells.iter().map(|cell| cell.map_or(f64::NAN, |entry| entry.value)).collect()
    }

    /// A row that was lost looks the same as one that was left out on purpose, so neither is filled in.
    fn refuse_gaps(&self, labelled: &Labelled) -> Result<()> {
        let Some(gap) = self.cells.iter().position(Option::is_none) else { return Ok(()) };
        let (years, ages) = (self.years, self.ages);
        let lacks = |year, age| self.entry(year, age).is_none();
        let lost_years: Vec<Year> = years.iter().filter(|&year| ages.iter().all(|age| lacks(year, age))).collect();
        let lost_ages: Vec<Age> = ages.iter().filter(|&age| years.iter().all(|year| lacks(year, age))).collect();
        let (axis, message) = if !lost_years.is_empty() {
            (
                labelled.shape.years,
                format!("expected every year from {years}, found none for {}", list_some(lost_years)),
            )
        } else if !lost_ages.is_empty() {
            (labelled.shape.ages, format!("expected every age from {ages}, found none for {}", list_some(lost_ages)))
        } else {
            let cells = years.iter().flat_map(|year| ages.iter().map(move |age| (year, age)));
            let lost = cells.filter(|&(year, age)| lacks(year, age)).map(|(year, age)| format!("{year} at age {age}"));
            (Axis::Absent, format!("expected a row for every year and age, found none for {}", list_some(lost)))
        };
        let near = self.cells[gap..].iter().chain(self.cells[..gap].iter().rev()).flatten().next();
        let row = near.map_or(&labelled.table.header, |entry| labelled.labelling(axis, entry));
        Err(row.error(message).help("add them, with NA for a value that is missing"))
    }
}

fn repeated(labelled: &Labelled, entry: &Entry, earlier: &Entry, age: Age) -> Error {
    let cell = match (entry.year, entry.age) {
        (Some(year), Some(_)) => format!("{year} at age {age}"),
        (Some(year), None) => year.to_string(),
        (None, _) => format!("age {age}"),
    };
    if entry.row.line == earlier.row.line {
        return labelled.table.header.error(format!("expected one column for {cell}, found two"));
    }
    let error = entry.row.error(format!("expected one value for {cell}, found another on line {}", earlier.row.line));
    match (entry.year, entry.age) {
        (None, _) => error.help("if the rows are years, give them a column `year`"),
        (_, None) => error.help("if the rows are ages, give them a column `age`"),
        _ => error.help("remove the repeat; seasons, areas and sexes must be added up first"),
    }
}
