//! Writes Lowestoft files. Numbers keep every digit, so that they read back equal.

use super::lines::Line;
use crate::formats::text::{number, tidy, tidy_with_tabs};
use crate::stock::{AgeTable, BiomassIndex, Fleet, Span, Survey, Timing, YearSeries};

/// The title must be one line, and must not pass for a comment or for the line after it.
fn title_line(title: &str) -> String {
    let title = tidy(title);
    format!("{}\n", if title.starts_with(char::is_alphabetic) { title } else { format!("Stock {title}") })
}

fn row(values: impl IntoIterator<Item = f64>) -> String {
    let word = |value: f64| match value {
        _ if !value.is_finite() => "NA".to_owned(),
        _ if value == 0.0 || (1e-6..1e16).contains(&value.abs()) => value.to_string(),
        _ => format!("{value:e}"),
    };
    values.into_iter().map(word).collect::<Vec<_>>().join("\t") + "\n"
}

fn range(span: Span) -> String {
    format!("{} {}\n", span.first, span.last)
}

/// The five lines above the values of a stock data file.
pub struct Header<'a> {
    pub title: &'a str,
    pub index_number: usize,
    pub years: Span,
    pub ages: Span,
}

impl Header<'_> {
    fn above(&self, identifier: u8, body: &str) -> String {
        let (title, years, ages) = (title_line(self.title), range(self.years), range(self.ages));
        format!("{title}1 {}\n{years}{ages}{identifier}\n{body}", self.index_number)
    }

    fn ages_of(&self, table: &AgeTable, year: i32) -> String {
        row(self.ages.iter().map(|age| table.get(year, age).unwrap_or(f64::NAN)))
    }

    pub fn table(&self, table: &AgeTable) -> String {
        self.above(1, &self.years.iter().map(|year| self.ages_of(table, year)).collect::<String>())
    }

    /// The table's row for the last year.
    pub fn last_row(&self, table: &AgeTable) -> String {
        self.above(2, &self.ages_of(table, self.years.last))
    }

    pub fn column(&self, series: &YearSeries) -> String {
        let rows = self.years.iter().map(|year| row([series.get(year).unwrap_or(f64::NAN)]));
        self.above(5, &rows.collect::<String>())
    }
}

/// An index of the files in `places`.
pub fn index(title: &str, places: &[Option<&str>]) -> String {
    let names = places.iter().map(|name| format!("{}\n", name.unwrap_or("****")));
    format!("{}1\n{}", title_line(title), names.collect::<String>())
}

/// A tuning file. A missing value is `NA`, and a year without effort has an effort of 1: FLR keeps −1 as data, and both
/// it and SAM divide −1 by −1.
pub fn tuning(title: &str, surveys: &[Survey]) -> String {
    let block = |survey: &Survey| match *survey {
        Survey::ByAge(fleet) => fleet_block(fleet),
        Survey::Biomass(index) => index_block(index),
    };
    format!("{}{}\n{}", title_line(title), 100 + surveys.len(), surveys.iter().map(block).collect::<String>())
}

fn fleet_block(fleet: &Fleet) -> String {
    let (years, ages, mut catch) = (fleet.catch.years(), fleet.catch.ages(), fleet.catch.clone());
    for &(year, age) in &fleet.zeros {
        if years.contains(year) && ages.contains(age) && catch.get(year, age).is_none() {
            catch[(year, age)] = 0.0;
        }
    }
    let rows = years.iter().map(|year| match fleet.effort.get(year) {
        Some(effort) => row([effort].into_iter().chain(ages.iter().map(|age| catch[(year, age)]))),
        None => row([1.0].into_iter().chain(ages.iter().map(|_| f64::NAN))),
    });
    fleet_header(&fleet.name, years, fleet.timing, ages) + &rows.collect::<String>()
}

fn index_block(index: &BiomassIndex) -> String {
    let with_zeros = |year, value: f64| if value.is_nan() && index.zeros.contains(&year) { 0.0 } else { value };
    let rows = index.values.iter().map(|(year, value)| row([1.0, with_zeros(year, value)]));
    fleet_header(&index.name, index.values.years(), index.timing, (-1).into()) + &rows.collect::<String>()
}

fn fleet_header(name: &str, years: Span, timing: Timing, ages: Span) -> String {
    let name = tidy_with_tabs(name);
    let line = Line { number: 0, text: &name };
    let reads_back = line.name() == name && line.words().any(|word| !word.is_empty() && number(word).is_none());
    let name = if reads_back { name } else { format!("\"{name}\"") };
    format!("{name}\n{}1 1 {} {}\n{}", range(years), timing.start, timing.end, range(ages))
}
