//! The stock data files, 1 to 10 in the index.

use super::lines::{Line, Lines};
use super::rows::{Expected, Rows};
use crate::error::excerpt;
use crate::formats::{limits, text::number};
use crate::stock::{Age, AgeTable, Span, Year};
use crate::{Error, Result, Warning};

/// A file's body, by its data format identifier. `NA` and negative values are NaN.
#[derive(Clone, Debug)]
pub enum Layout {
    /// 1: a row of ages for each year.
    Table(Vec<Vec<f64>>),
    /// 2: one row of ages for all years.
    ByAge(Vec<f64>),
    /// 3: one value for everything.
    Scalar(f64),
    /// 4: stock weights that are the catch weights.
    SameAsCatchWeights,
    /// 5: one value a year.
    ByYear(Vec<f64>),
}

/// A line's number and its text. The number is 0 in a file that has no lines.
pub type Place = (usize, String);

/// One quantity of a stock, from a Lowestoft file or from a table.
#[derive(Clone, Debug)]
pub struct DataFile {
    pub years: Span,
    pub ages: Span,
    pub layout: Layout,
    /// Where the file gives its years.
    pub years_at: Place,
    /// Where the file gives its ages.
    pub ages_at: Place,
    /// What a Lowestoft file says that it holds. It is often wrong.
    pub index_number: Option<i32>,
    /// Whether a table labels its last age as a plus group.
    pub has_plus_label: bool,
    /// The first line of numbers past those that the header calls for.
    pub surplus_row: Option<usize>,
    /// For each year that lacks a value, the first such line.
    pub gaps: Vec<(Option<Year>, Place)>,
    pub warnings: Vec<Warning>,
}

impl DataFile {
    /// Whether the text starts as a stock data file does, even if one line of the header is wrong.
    pub fn recognises(text: &str) -> bool {
        let header: Vec<Vec<f64>> =
            Lines::after_title(text).take(4).map(|line| line.numbers().take(3).collect()).collect();
        let counts_up = header.windows(2).all(|pair| pair[0].first().map(|age| age + 1.0) == pair[1].first().copied());
        let identifier = Lines::after_title(text).nth(3);
        let is_alone = identifier.is_some_and(|line| line.words().skip(1).all(|word| number(word).is_none()));
        match header.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [[_, ..], _, _, [1.0..=5.0]] => !counts_up && is_alone,
            // The line with the sex code is absent.
            [[(1000.0..), (1000.0..)], [(..100.0), (..100.0)], [1.0..=5.0], ..] => true,
            [[0.0..=2.0, _], [(1000.0..), _], [] | [(..1000.0), ..], ..] | [[0.0..=2.0, _], [(1000.0..), _]] => true,
            _ => false,
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::after_title(text);
        let index_number = index_number(&mut lines)?;
        let (years, years_line) = lines.years()?;
        let what = "the first and last age";
        let ages_line = lines.require(what)?;
        let ages = ages_line.whole_numbers(what)?;
        // Without values by age the line has no use, and holds anything.
        let is_ageless = matches!(lines.clone().next().and_then(|line| line.numbers().next()), Some(3.0..=5.0));
        let ages = match ages_line.span(ages, "ages", limits::AGES) {
            Err(_) if is_ageless => 0.into(),
            ages => ages?,
        };
        let (layout, Rows { starts, warnings, .. }) = body(&mut lines, years, ages, years_line.has_commas())?;
        let layout = layout.without_negatives();

        let next = lines.next();
        let ignored = next.map(|line| {
            let start = excerpt(line.text, 30);
            format!("line {} (`{start}`) and what follows are ignored: the header does not call for them", line.number)
        });
        Ok(Self {
            years,
            ages,
            gaps: gaps(&layout, years, starts.into_iter()),
            layout,
            years_at: (years_line.number, years_line.text.to_owned()),
            ages_at: (ages_line.number, ages_line.text.to_owned()),
            index_number,
            has_plus_label: false,
            surplus_row: next.filter(|line| line.numbers().next().is_some()).map(|line| line.number),
            warnings: warnings.into_iter().chain(ignored.map(|text| Warning::note("ignored_values", text))).collect(),
        })
    }

    /// The value for a year and an age that the file covers.
    pub fn value(&self, year: Year, age: Age) -> f64 {
        match &self.layout {
            Layout::Table(rows) => rows[self.years.offset(year)][self.ages.offset(age)],
            Layout::ByAge(row) => row[self.ages.offset(age)],
            Layout::Scalar(value) => *value,
            Layout::SameAsCatchWeights => f64::NAN,
            Layout::ByYear(column) => column[self.years.offset(year)],
        }
    }

    /// A quantity that comes from no lines of text.
    pub fn of(years: Span, ages: Span, layout: Layout) -> Self {
        Self {
            years,
            ages,
            layout: layout.without_negatives(),
            years_at: Place::default(),
            ages_at: Place::default(),
            index_number: None,
            has_plus_label: false,
            surplus_row: None,
            gaps: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Its values over its own years and ages.
    pub fn table(&self) -> AgeTable {
        AgeTable::from_fn(self.years, self.ages, |year, age| self.value(year, age))
    }

    pub fn varies_by_year(&self) -> bool {
        matches!(self.layout, Layout::Table(_) | Layout::ByYear(_))
    }

    pub fn varies_by_age(&self) -> bool {
        matches!(self.layout, Layout::Table(_) | Layout::ByAge(_))
    }
}

/// Reads the line with the sex code and the index number, which may be absent.
fn index_number(lines: &mut Lines) -> Result<Option<i32>> {
    if lines.clone().next().and_then(|line| line.numbers().next()).is_some_and(|year| year >= 1000.0) {
        return Ok(None);
    }
    let what = "the sex code and index number";
    let line = lines.require(what)?;
    match line.whole_numbers("the sex code")? {
        [(101..)] => Err(line.error(format!("expected {what}, found a count of fleets, as in a tuning file"))),
        _ => Ok(line.whole_numbers(what).ok().map(|[_, number]| number)),
    }
}

/// The data format identifier and the rows that it calls for.
fn body<'a>(lines: &mut Lines<'a>, years: Span, ages: Span, commas: bool) -> Result<(Layout, Rows<'a>)> {
    let what = "the data format identifier";
    let line = lines.require(what)?;
    let (by_age, single) = (Expected { count: ages.len(), commas }, Expected { count: 1, commas });
    match line.whole_numbers(what)? {
        [1] => match transposed(lines.clone(), years, ages) {
            Some(error) => Err(error),
            None => by_age.rows_by_year(lines, years).map(|rows| (Layout::Table(rows.values.clone()), rows)),
        },
        [2] => by_age.row(lines, "the row of ages").map(|row| (Layout::ByAge(row.values.concat()), row)),
        [3] => single.row(lines, "the single value").map(|row| (Layout::Scalar(row.values[0][0]), row)),
        [4] => Ok((Layout::SameAsCatchWeights, Rows::default())),
        [5] => single.rows_by_year(lines, years).map(|rows| (Layout::ByYear(rows.values.concat()), rows)),
        [other] => Err(line.error(format!("expected a data format identifier from 1 to 5, found {other}"))),
    }
}

fn gaps<'a>(layout: &Layout, years: Span, rows: impl Iterator<Item = Line<'a>>) -> Vec<(Option<Year>, Place)> {
    let has_gap = |values: &[f64]| values.iter().any(|value| value.is_nan());
    let by_row: Vec<(Option<Year>, bool)> = match layout {
        Layout::Table(rows) => years.iter().map(Some).zip(rows.iter().map(|row| has_gap(row))).collect(),
        Layout::ByYear(column) => years.iter().map(Some).zip(column.iter().map(|value| value.is_nan())).collect(),
        Layout::ByAge(row) => vec![(None, has_gap(row))],
        Layout::Scalar(value) => vec![(None, value.is_nan())],
        Layout::SameAsCatchWeights => Vec::new(),
    };
    let with_gaps = by_row.into_iter().zip(rows).filter(|((_, has_gap), _)| *has_gap);
    with_gaps.map(|((year, _), line)| (year, (line.number, excerpt(line.text, 200)))).collect()
}

/// Says so if the body has a row for each age and a value for each year.
fn transposed(body: Lines, years: Span, ages: Span) -> Option<Error> {
    let rows: Vec<Line> = body.take(ages.len() + 1).collect();
    let holds_years = |row: &Line| [row.words().count(), row.marked_words().count()].contains(&years.len());
    (rows.len() == ages.len() && years.len() != ages.len() && rows.iter().all(holds_years)).then(|| {
        let (years, ages) = (years.len(), ages.len());
        let message = format!(
            "the body is transposed: expected {years} rows of {ages} values, one row to a year, found {ages} rows of {years}"
        );
        rows[0].error(message).help("put the years down and the ages across, or give a CSV table with a header")
    })
}

impl Layout {
    /// The rows of `table`.
    pub fn rows_of(table: &AgeTable) -> Self {
        let row = |year| table.ages().iter().map(|age| table[(year, age)]).collect();
        Self::Table(table.years().iter().map(row).collect())
    }

    /// With NaN for each negative value.
    pub fn without_negatives(mut self) -> Self {
        let blank = |value: &mut f64| *value = if *value < 0.0 { f64::NAN } else { value.abs() };
        match &mut self {
            Self::Table(rows) => rows.iter_mut().flatten().for_each(blank),
            Self::ByAge(values) | Self::ByYear(values) => values.iter_mut().for_each(blank),
            Self::Scalar(value) => blank(value),
            Self::SameAsCatchWeights => {}
        }
        self
    }
}

#[cfg(test)]
mod tests;
