//! A table's values one by one, each with its year and age, whatever the layout.

use std::collections::BTreeSet;

use super::Request;
use super::grid::{Cell, CellGrid, Row, simplified};
use super::labels::{self, AgeLabel, is_among};
use super::orientation::{Axis, Orientation};
use super::plain::{PlainTable, is_summary};
use crate::error::{excerpt, list_some};
use crate::formats::limits;
use crate::formats::numbers::is_missing;
use crate::stock::{Age, Span, Year};
use crate::{Error, Result, Warning};

const CHOOSE: &str = "choose one with `column`, as in { file = \"stock.csv\", column = \"catch\" }";

pub struct Entry<'a> {
    pub row: &'a Row,
    pub year: Option<Year>,
    pub age: Option<AgeLabel>,
    /// NaN if it is missing.
    pub value: f64,
}

impl Entry<'_> {
    /// Whether its age is labelled as a plus group.
    pub fn is_plus(&self) -> bool {
        matches!(self.age, Some(AgeLabel::Plus(_) | AgeLabel::Above(_) | AgeLabel::PlusGroup))
    }
}

/// A table whose columns all have a known use.
pub struct Labelled {
    pub table: PlainTable,
    pub shape: Orientation,
    /// The columns with the values.
    pub values: Vec<usize>,
}

impl Labelled {
    /// `others` are the headings of columns that the caller reads itself.
    pub fn new(mut grid: CellGrid, request: &Request, others: &[&[&str]]) -> Result<Self> {
        let shape = Orientation::of(&grid).ok_or_else(|| {
            grid.lacks("a header that names the years and ages")
                .help("head the columns `year,1,2,3+`, or `age,2001,2002`, or `year,age,value` for one value to a row")
        })?;
        if shape.lacks_corner {
            let header = &mut grid.rows[shape.header];
            header.cells.insert(0, Cell::EMPTY);
            header.fields = header.fields.map(|fields| fields + 1);
        }
        let table = PlainTable::below(grid, shape.header, shape.key(), &request.options)?;
        let mut used: Vec<usize> = [shape.years, shape.ages].into_iter().filter_map(Axis::column).collect();
        for names in [labels::YEAR, labels::AGE].iter().chain(others) {
            used.extend(table.column(names)?);
        }
        let free: Vec<usize> = (0..table.header.cells.len()).filter(|column| !used.contains(column)).collect();
        let mut labelled = Self { table, shape, values: Vec::new() };
        let chose_rows = labelled.keep_rows_of_quantity(request)?;
        let column = request.column.as_deref().filter(|_| !chose_rows);
        match shape.years == Axis::Across || shape.ages == Axis::Across {
            true => labelled.take_labelled_columns(&free, column)?,
            false => labelled.take_one_column(&free, column, request.names)?,
        }
        Ok(labelled)
    }

    /// Where rows are of several quantities, keeps those of the one that is wanted, and says whether it had to.
    fn keep_rows_of_quantity(&mut self, request: &Request) -> Result<bool> {
        let table = &mut self.table;
        let rows_are_named = self.shape.key().is_none() && !table.rows[0].cells[0].is_number();
        let fleet = table.column(labels::FLEET)?;
        let Some(column) = table.column(labels::QUANTITY)?.or((rows_are_named && fleet.is_none()).then_some(0)) else {
            return Ok(false);
        };
        let mut found: Vec<String> = table.rows.iter().map(|row| row.text(column).into_owned()).collect();
        found.sort();
        found.dedup();
        if found.len() == 1 && request.column.is_none() {
            return Ok(false);
        }
        let names = request.column.as_deref().map_or(request.names.to_vec(), |name| vec![name]);
        let Some(wanted) = names.iter().find_map(|name| found.iter().find(|own| simplified(own) == simplified(name)))
        else {
            let message = format!("expected rows of `{}`, found {}", names[0], quoted(&found));
            return Err(table.rows[0].error(message).help(CHOOSE));
        };
        table.rows.retain(|row| row.text(column) == *wanted);
        Ok(true)
    }

    fn take_labelled_columns(&mut self, free: &[usize], asked: Option<&str>) -> Result<()> {
        let header = &self.table.header;
        if let Some(asked) = asked {
            return Err(header.error(format!("the column `{asked}` is asked for, but each year or age has its own")));
        }
        let ages_across = self.shape.ages == Axis::Across;
        let is_label =
            |text: &str| if ages_across { labels::age(text).is_some() } else { labels::year(text).is_some() };
        self.values = free.iter().copied().filter(|&column| is_label(&header.text(column))).collect();
        for &column in free.iter().filter(|&&column| !self.values.contains(&column) && self.has_numbers(column)) {
            let heading = header.text(column);
            let length = heading.chars().count();
            // A year or an age that was lost from the edge of the table would leave no gap to show it.
            let is_mistyped = length == 1
                || (length < 8 && heading.contains(char::is_numeric))
                || heading.starts_with(|c: char| c.is_numeric() || c == '+')
                || (heading.ends_with('+') && !is_summary(&heading));
            // The first column may number the rows.
            if (is_mistyped || is_missing(&heading)) && !(column == 0 && length < 2) {
                let (kind, place) = (if ages_across { "an age" } else { "a year" }, column + 1);
                let found = if heading.is_empty() { "nothing".to_owned() } else { format!("`{heading}`") };
                return Err(header.error(format!("expected {kind} at the head of column {place}, found {found}")));
            }
        }
        self.warn_of_unused(free);
        Ok(())
    }

    fn take_one_column(&mut self, free: &[usize], asked: Option<&str>, names: &[&str]) -> Result<()> {
        let table = &self.table;
        if let Some(column) =
            asked.map_or_else(|| table.column(names), |name| table.require_column(&[name]).map(Some))?
        {
            self.values = vec![column];
            return Ok(());
        }
        let is_blank = |column| table.rows.iter().all(|row| is_missing(&row.text(column)));
        let mut named: Vec<usize> = free.iter().copied().filter(|&column| self.is_named_value(column)).collect();
        if named.len() > 1 {
            named.retain(|&column| self.has_numbers(column) || is_blank(column));
        }
        self.values = table.column(labels::VALUE)?.map_or(named, |column| vec![column]);
        if self.values.len() != 1 {
            let found = quoted(self.values.iter().map(|&column| table.header.text(column)));
            return Err(match self.values.len() {
                0 => table.header.error("expected a column of values, with a heading such as `value`, found none"),
                _ => table.header.error(format!("expected one column of values, found {found}")).help(CHOOSE),
            });
        }
        self.warn_of_unused(free);
        Ok(())
    }

    fn has_numbers(&self, column: usize) -> bool {
        self.table.rows.iter().any(|row| row.cells.get(column).is_some_and(Cell::is_number))
    }

    fn is_named_value(&self, column: usize) -> bool {
        let heading = self.table.header.text(column);
        !heading.is_empty() && !is_among(&heading, labels::DESCRIPTIVE)
    }

    fn warn_of_unused(&mut self, free: &[usize]) {
        let is_unused = |&&column: &&usize| {
            !self.values.contains(&column) && self.is_named_value(column) && self.has_numbers(column)
        };
        let unused = quoted(free.iter().filter(is_unused).map(|&column| self.table.header.text(column)));
        if !unused.is_empty() {
            self.table.notes.push(Warning::note("unused_columns", format!("the numbers under {unused} are not used")));
        }
    }

    /// Row by row.
    pub fn entries(&self) -> Result<Vec<Entry<'_>>> {
        let (table, mut entries) = (&self.table, Vec::new());
        let heading = |&column: &usize| {
            let text = table.header.text(column);
            (column, labels::year(&text), labels::age(&text))
        };
        let columns: Vec<_> = self.values.iter().map(heading).collect();
        for row in &table.rows {
            let year = self.shape.years.column().map(|column| table.year(row, column)).transpose()?;
            let age =
                |column| labels::age_or_other(&row.text(column)).ok_or_else(|| table.unexpected(row, column, "an age"));
            let age = self.shape.ages.column().map(age).transpose()?;
            for &(column, own_year, own_age) in &columns {
                let year = year.or(own_year.filter(|_| self.shape.years == Axis::Across));
                let age = age.or(own_age.filter(|_| self.shape.ages == Axis::Across));
                entries.push(Entry { row, year, age, value: self.value(row, column)? });
            }
        }
        count_summers(&mut entries);
        Ok(entries)
    }

    /// NaN if it is missing.
    pub fn value(&self, row: &Row, column: usize) -> Result<f64> {
        match self.table.number(row, column)?.unwrap_or(f64::NAN) {
            value if value.abs() > limits::VALUE => {
                Err(self.table.unexpected(row, column, &format!("a number within the limit of {:e}", limits::VALUE)))
            }
            value => Ok(value),
        }
    }

    /// The row that labels an entry's year or age: the header, or its own.
    pub fn labelling<'a>(&'a self, axis: Axis, entry: &Entry<'a>) -> &'a Row {
        if axis == Axis::Across { &self.table.header } else { entry.row }
    }

    /// The years of `entries`, of which there is at least one.
    pub fn years(&self, entries: &[Entry]) -> Result<Span> {
        self.span(
            self.shape.years,
            entries.iter().map(|entry| (entry, entry.year.unwrap_or(0))),
            "years",
            limits::YEARS,
        )
    }

    /// The range of the ages of `entries`, and the age of each.
    pub fn ages(&self, entries: &[Entry]) -> Result<(Span, Vec<Age>)> {
        let exact = |entry: &Entry| if let Some(AgeLabel::Exact(age)) = entry.age { Some(age) } else { None };
        let oldest_exact = entries.iter().filter_map(exact).max();
        let numbered = |entry: &Entry| match entry.age {
            Some(AgeLabel::Exact(age) | AgeLabel::Plus(age)) => Some(age),
            Some(AgeLabel::Above(age)) => Some(if oldest_exact == Some(age - 1) { age } else { age + 1 }),
            _ => None,
        };
        let above_numbered = entries.iter().filter_map(numbered).max().map(|oldest| oldest + 1);
        let resolve = |entry: &Entry| match (entry.age, above_numbered) {
            (None, _) => Ok(0),
            (Some(AgeLabel::PlusGroup), Some(age)) => Ok(age),
            _ => numbered(entry)
                .ok_or_else(|| self.table.unexpected(entry.row, self.shape.ages.column().unwrap_or(0), "an age")),
        };
        let ages = entries.iter().map(resolve).collect::<Result<Vec<Age>>>()?;
        let span = self.span(self.shape.ages, entries.iter().zip(ages.iter().copied()), "ages", limits::AGES)?;
        let is_early_plus = |entry: &&Entry| entry.is_plus() && numbered(entry).is_some_and(|age| age < span.last);
        if let Some((entry, Some(age))) = entries.iter().find(is_early_plus).map(|entry| (entry, numbered(entry))) {
            let message = format!("expected the plus group {age}+ to be the oldest age, found age {} too", span.last);
            return Err(self.labelling(self.shape.ages, entry).error(message));
        }
        Ok((span, ages))
    }

    fn span<'a>(
        &'a self,
        axis: Axis,
        labels: impl Iterator<Item = (&'a Entry<'a>, i32)>,
        what: &str,
        limit: usize,
    ) -> Result<Span> {
        let mut span: Option<Span> = None;
        for (entry, label) in labels {
            let wider = span.map_or(label.into(), |span| Span::new(span.first.min(label), span.last.max(label)));
            let at_label = |error: Error| self.labelling(axis, entry).locate(error);
            span = Some(limits::check_span(wider, what, limit).map_err(at_label)?);
        }
        span.ok_or_else(|| self.table.header.error(format!("expected {what}, found none")))
    }
}

/// Russian tables write every age as `1+`, `2+` and so on, for a fish that has grown since its last ring. The sign then
/// marks no group.
fn count_summers(entries: &mut [Entry]) {
    let plus = |entry: &Entry| if let Some(AgeLabel::Plus(age)) = entry.age { Some(age) } else { None };
    let ages: BTreeSet<Age> = entries.iter().filter_map(plus).collect();
    if ages.len() > 2 && !entries.iter().any(|entry| matches!(entry.age, Some(AgeLabel::Exact(_)))) {
        entries.iter_mut().for_each(|entry| entry.age = plus(entry).map(AgeLabel::Exact).or(entry.age));
    }
}

fn quoted<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    list_some(names.into_iter().map(|name| format!("`{}`", excerpt(name.as_ref(), 30))))
}
