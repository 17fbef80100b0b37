//! The stock data files, 1 to 10 in the index.

use super::lines::{Lines, rows_by_year};
use crate::Result;
use crate::formats::limits;
use crate::stock::{Age, Span, Year};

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

#[derive(Clone, Debug)]
pub struct DataFile {
    pub years: Span,
    pub ages: Span,
    pub layout: Layout,
    pub warnings: Vec<String>,
}

impl DataFile {
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::after_title(text);
        // Real files often carry the wrong index number, so only the line's presence is checked.
        let what = "the sex code and index number";
        lines.require(what)?.whole_numbers::<1>(what)?;
        let years = lines.years()?;
        let what = "the first and last age";
        let line = lines.require(what)?;
        let ages = line.span(line.whole_numbers(what)?, "ages", limits::AGES)?;

        let what = "the data format identifier";
        let line = lines.require(what)?;
        let mut row = |count, what| lines.require(what)?.values(count, what).map(without_negatives);
        let layout = match line.whole_numbers(what)? {
            [1] => {
                Layout::Table(rows_by_year(&mut lines, years, ages.len())?.into_iter().map(without_negatives).collect())
            }
            [2] => Layout::ByAge(row(ages.len(), "the row of ages")?),
            [3] => Layout::Scalar(row(1, "the single value")?[0]),
            [4] => Layout::SameAsCatchWeights,
            [5] => Layout::ByYear(without_negatives(rows_by_year(&mut lines, years, 1)?.concat())),
            [other] => return Err(line.error(format!("expected a data format identifier from 1 to 5, found {other}"))),
        };
        let surplus = lines.next().map(|line| {
            format!("line {} and what follows are ignored, because the header does not call for them", line.number)
        });
        Ok(Self { years, ages, layout, warnings: surplus.into_iter().collect() })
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

    pub fn varies_by_year(&self) -> bool {
        matches!(self.layout, Layout::Table(_) | Layout::ByYear(_))
    }

    pub fn varies_by_age(&self) -> bool {
        matches!(self.layout, Layout::Table(_) | Layout::ByAge(_))
    }
}

fn without_negatives(values: Vec<f64>) -> Vec<f64> {
    values.into_iter().map(|value| if value < 0.0 { f64::NAN } else { value.abs() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(body: &str) -> Result<DataFile> {
        DataFile::parse(&format!("title\n1 2\n2001 2002\n1 3\n{body}"))
    }

    #[test]
    fn reads_every_layout() {
        for (body, expected) in
            [("1\n1 2 3\n4,5,6,2002", 5.0), ("2\n1\t.10\t3", 0.1), ("3\n7", 7.0), ("5\n8\n\n9 # a", 9.0)]
        {
            assert_eq!(parse(body).unwrap().value(2002, 2), expected, "{body}");
        }
        assert!(matches!(parse("4").unwrap().layout, Layout::SameAsCatchWeights));
    }

    #[test]
    fn na_and_negative_values_are_missing() {
        let file = parse("2\nNA -1 0").unwrap();
        assert!(file.value(2001, 1).is_nan() && file.value(2001, 2).is_nan());
        assert_eq!(file.value(2001, 3), 0.0);
    }

    #[test]
    fn names_the_line_and_the_cause() {
        for (body, expected) in [
            ("1\n1 2 3\n4 1O5 6", "line 7: expected a number as value 2 of the row for 2002, found `1O5`"),
            ("1\n1 2\n4 5 6", "line 6: expected 3 values for the row for 2001, found 2"),
            ("1\n1 2 3", "promises 2 years, 2001 to 2002, but the file ends after 1 rows"),
            ("1\n1,,3,4\n4,5,6", "line 6: value 2 of the row for 2001 is empty"),
            ("1\n1 2 3 2001\n4 5 2002", "line 7: expected 3 values before the label 2002, found 2"),
            ("2\n0,2 0,3 0,4", "the comma in `0,2`"),
            ("6", "identifier from 1 to 5, found 6"),
        ] {
            let message = parse(body).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
