//! Writes Lowestoft files. Numbers keep every digit, so that they read back equal.

use super::lines::Line;
use crate::formats::text::{number, tidy, tidy_with_tabs};
use crate::stock::{AgeTable, BiomassIndex, Fleet, Span, Timing, YearSeries};

/// The title must be one line, and must not pass for a comment or for the line after it.
fn title_line(title: &str) -> String {
    let title = tidy(title);
    format!("{}\n", if title.starts_with(char::is_alphabetic) { title } else { format!("Stock {title}") })
}

fn row(values: impl IntoIterator<Item = f64>, missing: &str) -> String {
    let word = |value: f64| match value {
        _ if !value.is_finite() => missing.to_owned(),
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
        row(self.ages.iter().map(|age| table.get(year, age).unwrap_or(f64::NAN)), "NA")
    }

    pub fn table(&self, table: &AgeTable) -> String {
        self.above(1, &self.years.iter().map(|year| self.ages_of(table, year)).collect::<String>())
    }

    /// The table's row for the last year.
    pub fn last_row(&self, table: &AgeTable) -> String {
        self.above(2, &self.ages_of(table, self.years.last))
    }

    pub fn column(&self, series: &YearSeries) -> String {
        let rows = self.years.iter().map(|year| row([series.get(year).unwrap_or(f64::NAN)], "NA"));
        self.above(5, &rows.collect::<String>())
    }
}

/// An index of the files in `places`.
pub fn index(title: &str, places: &[Option<&str>]) -> String {
    let names = places.iter().map(|name| format!("{}\n", name.unwrap_or("****")));
    format!("{}1\n{}", title_line(title), names.collect::<String>())
}

/// A tuning file, with −1 for a missing value.
pub fn tuning(title: &str, fleets: &[Fleet], indices: &[BiomassIndex]) -> String {
    let mut text = format!("{}{}\n", title_line(title), 100 + fleets.len() + indices.len());
    for fleet in fleets {
        let (years, ages) = (fleet.catch.years(), fleet.catch.ages());
        text += &fleet_header(&fleet.name, years, fleet.timing, ages);
        for year in years {
            let catches = ages.iter().map(|age| fleet.catch[(year, age)]);
            text += &row([fleet.effort.get(year).unwrap_or(f64::NAN)].into_iter().chain(catches), "-1");
        }
    }
    for index in indices {
        text += &fleet_header(&index.name, index.values.years(), index.timing, (-1).into());
        text.extend(index.values.iter().map(|(_, value)| row([1.0, value], "-1")));
    }
    text
}

fn fleet_header(name: &str, years: Span, timing: Timing, ages: Span) -> String {
    let name = tidy_with_tabs(name);
    let line = Line { number: 0, text: &name };
    let reads_back = line.name() == name && line.words().any(|word| !word.is_empty() && number(word).is_none());
    let name = if reads_back { name } else { format!("\"{name}\"") };
    format!("{name}\n{}1 1 {} {}\n{}", range(years), timing.start, timing.end, range(ages))
}
