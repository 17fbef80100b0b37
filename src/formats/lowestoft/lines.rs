//! Lines and words, as every Lowestoft file has them.

use crate::error::excerpt;
use crate::formats::{limits, text::number};
use crate::stock::Span;
use crate::{Error, Result};

/// The lines after the title, without blank ones and `#` comments.
#[derive(Clone)]
pub struct Lines<'a> {
    lines: std::str::Lines<'a>,
    last_number: usize,
}

impl<'a> Lines<'a> {
    pub fn after_title(text: &'a str) -> Self {
        let mut lines = text.lines();
        let last_number = usize::from(lines.next().is_some());
        Self { lines, last_number }
    }

    /// The next line, which should hold `what`.
    pub fn require(&mut self, what: &str) -> Result<Line<'a>> {
        self.next().ok_or_else(|| match self.last_number {
            0 => Error::new("the file is empty"),
            last => Error::new(format!("the file ends at line {last}, before {what}")),
        })
    }

    pub fn years(&mut self) -> Result<Span> {
        let what = "the first and last year";
        let line = self.require(what)?;
        line.span(line.whole_numbers(what)?, "years", limits::YEARS)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        self.lines.find_map(|text| {
            self.last_number += 1;
            let line = Line { number: self.last_number, text };
            line.words().any(|word| !word.is_empty()).then_some(line)
        })
    }
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn error(self, message: impl Into<String>) -> Error {
        Error::new(message).at_line(self.number, self.text)
    }

    fn content(self) -> &'a str {
        let content = self.text.split('#').next().unwrap_or_default();
        content.trim_start().trim_end_matches(is_separator)
    }

    /// The whole line as a name, without the separators and quotes that a spreadsheet adds.
    pub fn name(self) -> &'a str {
        let name = self.text.trim_matches(is_separator);
        name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name).trim()
    }

    /// Two commas in a row give an empty word, so that a gap never shifts the values after it.
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        self.content().split(',').flat_map(|field| {
            let gap = field.trim().is_empty().then_some("");
            field.split_whitespace().chain(gap)
        })
    }

    /// The first `count` values, with NaN for `NA`. Anything after them is ignored, as in §4.3.
    pub fn values(self, count: usize, what: &str) -> Result<Vec<f64>> {
        self.refuse_decimal_commas()?;
        let read = |(position, word): (usize, &str)| match word {
            "NA" => Ok(f64::NAN),
            "" => Err(self
                .error(format!("value {} of {what} is empty", position + 1))
                .help("write NA for a missing value")),
            _ => number(word).ok_or_else(|| {
                self.error(format!(
                    "expected a number as value {} of {what}, found `{}`",
                    position + 1,
                    excerpt(word, 30)
                ))
            }),
        };
        let values = self.words().take(count).enumerate().map(read).collect::<Result<Vec<f64>>>()?;
        if values.len() < count {
            return Err(self.error(format!("expected {count} values for {what}, found {}", values.len())));
        }
        Ok(values)
    }

    /// `0,2 0,3` would otherwise read as four values.
    fn refuse_decimal_commas(self) -> Result<()> {
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let ambiguous = |word: &&str| word.split_once(',').is_some_and(|(a, b)| is_digits(a) && is_digits(b));
        let mut words = self.content().split_whitespace();
        match words
            .clone()
            .filter(|word| word.starts_with(|c: char| c.is_ascii_digit()))
            .nth(1)
            .and(words.find(ambiguous))
        {
            Some(word) => Err(self
                .error(format!("the comma in `{}` could be a decimal mark or a separator", excerpt(word, 30)))
                .help("Lowestoft files take a decimal point and no thousands separators")),
            None => Ok(()),
        }
    }

    pub fn whole_numbers<const N: usize>(self, what: &str) -> Result<[i32; N]> {
        let values = self.values(N, what)?;
        match values.iter().find(|value| value.fract() != 0.0 || value.abs() > 1e9) {
            Some(_) => Err(self.error(format!("expected whole numbers for {what}"))),
            None => Ok(std::array::from_fn(|position| values[position] as i32)),
        }
    }

    pub fn span(self, [first, last]: [i32; 2], what: &str, limit: usize) -> Result<Span> {
        let span = Span::new(first, last);
        if first < 0 || span.is_empty() {
            return Err(
                self.error(format!("expected the first and then the last of the {what}, found {first} and {last}"))
            );
        }
        if span.len() > limit || last > 9999 {
            return Err(self.error(format!("the {what} {span} are past the limit of {limit} {what}, none above 9999")));
        }
        Ok(span)
    }
}

fn is_separator(c: char) -> bool {
    c == ',' || c.is_whitespace()
}

/// Reads one row of `count` values for each of `years`.
pub fn rows_by_year(lines: &mut Lines, years: Span, count: usize) -> Result<Vec<Vec<f64>>> {
    let found: Vec<Line> = lines.take(years.len()).collect();
    let rows = years.iter().zip(&found).map(|(year, line)| line.values(count, &format!("the row for {year}")));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    if rows.len() < years.len() {
        let error = Error::new(format!(
            "the header promises {} years, {years}, but the file ends after {} rows",
            years.len(),
            rows.len()
        ));
        let error = error.help("correct the years in the header, or add the missing rows");
        return Err(found.last().map_or(error.clone(), |line| error.at_line(line.number, line.text)));
    }
    // Where rows end in a year label, a short row would take its label as a value.
    let is_label = |line: &Line, position, year: i32| line.words().nth(position).and_then(number) == Some(year.into());
    let labelled = years.iter().zip(&found).filter(|(year, line)| is_label(line, count, *year)).count();
    let short = |(year, line): &(i32, &Line)| is_label(line, count - 1, *year) && line.words().count() == count;
    match years.iter().zip(&found).find(short) {
        Some((year, line)) if 2 * labelled >= found.len() => {
            Err(line.error(format!("expected {count} values before the label {year}, found {}", count - 1)))
        }
        _ => Ok(rows),
    }
}
