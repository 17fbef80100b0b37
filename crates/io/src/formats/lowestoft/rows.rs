//! The rows of values below a header.

use super::lines::{Line, Lines};
use crate::error::{excerpt, list_some};
use crate::formats::numbers::{DecimalMark, NumberStyle, Unreadable, is_number, thousands_doubt};
use crate::formats::{limits, text::number};
use crate::stock::{Span, Year};
use crate::{Error, Result, Warning};

/// What a header says of the rows below it.
#[derive(Clone, Copy)]
pub struct Expected {
    /// The values on each row. Any after them are ignored, as in §4.3.
    pub count: usize,
    /// Whether the header parts its own numbers with commas.
    pub commas: bool,
}

/// Values, with NaN for `NA`.
#[derive(Default)]
pub struct Rows<'a> {
    pub values: Vec<Vec<f64>>,
    /// The line on which each row starts.
    pub starts: Vec<Line<'a>>,
    pub warnings: Vec<Warning>,
}

struct Row<'a> {
    line: Line<'a>,
    year: Option<Year>,
    words: Vec<&'a str>,
}

impl Expected {
    /// Reads one line that belongs to no year, and holds `what`.
    pub fn line<'a>(self, line: Line<'a>, what: &str) -> Result<Rows<'a>> {
        let (rows, style) = self.split(&[(line, None)]);
        Ok(self.finish(&rows, vec![self.values(&rows[0], style, what)?], style))
    }

    /// Reads one row that belongs to no year, and holds `what`.
    pub fn row<'a>(self, lines: &mut Lines<'a>, what: &str) -> Result<Rows<'a>> {
        match self.wrapped(lines, &[None]) {
            Some(rows) => Ok(rows),
            None => self.line(lines.require(what)?, what),
        }
    }

    /// Reads one row for each of `years`.
    pub fn rows_by_year<'a>(self, lines: &mut Lines<'a>, years: Span) -> Result<Rows<'a>> {
        let mut start = lines.clone();
        self.lines_by_year(lines, years).or_else(|error| {
            let rows = self.wrapped(&mut start, &years.iter().map(Some).collect::<Vec<_>>()).ok_or(error)?;
            *lines = start;
            Ok(rows)
        })
    }

    /// Rows that go on in the next lines, as Fortran reads them. Each must end where a line does, so that a row which
    /// is merely short never takes values from the next. `lines` moves on only if they are read.
    fn wrapped<'a>(self, lines: &mut Lines<'a>, years: &[Option<Year>]) -> Option<Rows<'a>> {
        let is_marked = lines.clone().take(years.len() + 1).any(|line| self.is_marked(line, None));
        let (mut rest, mut rows, mut wraps) = (lines.clone(), Vec::new(), false);
        for &year in years {
            let line = rest.next()?;
            let mut row = Row { line, year, words: self.words(line, is_marked) };
            while row.words.len() < self.count {
                row.words.extend(self.words(rest.next()?, is_marked));
                wraps = true;
            }
            if row.words.get(self.count).is_some_and(|word| is_number(word)) && !row.has_label_at(self.count) {
                return None;
            }
            rows.push(row);
        }
        let style = is_marked.then(|| self.style(&rows));
        let values =
            rows.iter().map(|row| self.values(row, style, "").ok()).collect::<Option<_>>().filter(|_| wraps)?;
        self.refuse_labels_as_values(&rows).ok()?;
        *lines = rest;
        Some(self.finish(&rows, values, style))
    }

    fn lines_by_year<'a>(self, lines: &mut Lines<'a>, years: Span) -> Result<Rows<'a>> {
        let found: Vec<_> = years.iter().zip(lines).map(|(year, line)| (line, Some(year))).collect();
        let (rows, style) = self.split(&found);
        let read = |(row, year): (&Row, Year)| self.values(row, style, &format!("the row for {year}"));
        let values = rows.iter().zip(years).map(read).collect::<Result<Vec<_>>>()?;
        if rows.len() < years.len() {
            let (promised, held) = (years.len(), rows.len());
            let message = format!("the header promises {promised} years, {years}, but the file ends after {held} rows");
            let error = rows.last().map_or_else(|| Error::new(&message), |row| row.line.error(&message));
            return Err(error.help("correct the years in the header, or add the missing rows"));
        }
        self.refuse_labels_as_values(&rows)?;
        Ok(self.finish(&rows, values, style))
    }

    /// The words of each row, and the style of their numbers unless they are plain.
    fn split<'a>(self, lines: &[(Line<'a>, Option<Year>)]) -> (Vec<Row<'a>>, Option<NumberStyle>) {
        let is_marked = lines.iter().any(|&(line, year)| self.is_marked(line, year));
        let row = |&(line, year): &(Line<'a>, Option<Year>)| Row { line, year, words: self.words(line, is_marked) };
        let rows: Vec<Row> = lines.iter().map(row).collect();
        let style = is_marked.then(|| self.style(&rows));
        (rows, style)
    }

    fn words<'a>(self, line: Line<'a>, is_marked: bool) -> Vec<&'a str> {
        match is_marked {
            true => line.marked_words().take(self.count + 2).collect(),
            false => line.words().take(self.count + 2).collect(),
        }
    }

    fn style(self, rows: &[Row]) -> NumberStyle {
        let has_semicolons = rows.iter().any(|row| row.line.text.contains(';'));
        let usual = if has_semicolons { DecimalMark::Comma } else { DecimalMark::Point };
        NumberStyle::of(rows.iter().flat_map(|row| row.words.iter().take(self.count).copied()), usual)
    }

    /// Whether a row has numbers such as `0,2`, whose comma cannot be a separator because something else is.
    fn is_marked(self, line: Line, year: Option<Year>) -> bool {
        if !line.has_marks() {
            return false;
        }
        let label = year.map(|year| year.to_string());
        let words: Vec<&str> =
            line.marked_words().take(self.count.max(2)).filter(|&word| Some(word) != label.as_deref()).collect();
        let is_parted = match words[..] {
            [only] => self.count == 1 && !self.commas && only.rsplit(',').next() != label.as_deref(),
            [_, second, ..] => self.count == 1 || is_number(second) || second == "NA",
            [] => false,
        };
        // A comma at the edge of a word parts two values, as in `0, 0, 0.5`. So do those of `1 100,200,300` if the row
        // would otherwise be short.
        let is_list = |word: &&str| {
            word.starts_with(',')
                || word.ends_with(',')
                || (words.len() < self.count && word.matches(',').count() > usize::from(!self.commas))
        };
        is_parted
            && (line.delimiter() != '\t' || !words.iter().any(is_list))
            && words.iter().take(self.count).any(|word| number(word).is_none() && is_number(word))
    }

    fn values(self, row: &Row, style: Option<NumberStyle>, what: &str) -> Result<Vec<f64>> {
        let read = |(position, &word): (usize, &&str)| {
            let value = style.map_or_else(|| number(word).ok_or(Unreadable::NotANumber), |style| style.read(word));
            let expected = |kind: &str| {
                let found = excerpt(word, 30);
                row.line.error(format!("expected {kind} as value {} of {what}, found `{found}`", position + 1))
            };
            match value {
                Ok(value) if value.abs() <= limits::VALUE => Ok(value),
                Ok(_) => Err(expected(&format!("a number within the limit of {:e}", limits::VALUE))),
                Err(_) if word == "NA" => Ok(f64::NAN),
                Err(_) if word.is_empty() => Err(row
                    .line
                    .error(format!("value {} of {what} is empty", position + 1))
                    .help("write NA for a missing value")),
                Err(Unreadable::NotANumber) => Err(expected("a number")),
                Err(Unreadable::Ambiguous) => Err(row
                    .line
                    .error(format!("the mark in `{word}` could be a decimal mark, mark thousands or part two values"))
                    .help("write numbers with a decimal point and no thousands marks")),
            }
        };
        let values = row.words.iter().take(self.count).enumerate().map(read).collect::<Result<Vec<f64>>>()?;
        if values.len() < self.count {
            let values_wanted = if self.count == 1 { "1 value".to_owned() } else { format!("{} values", self.count) };
            return Err(row.line.error(format!("expected {values_wanted} for {what}, found {}", values.len())));
        }
        Ok(values)
    }

    /// A year before each row, or after a short one, would be taken for a value.
    fn refuse_labels_as_values(self, rows: &[Row]) -> Result<()> {
        let count = self.count;
        let is_labelled = |row: &Row| row.has_label_at(0) && row.year > Some(999);
        if rows.iter().all(is_labelled) && (rows.len() > 1 || rows[0].words.len() > count) {
            let error = rows[0].line.error("expected a value at the start of each row, found the row's year");
            return Err(error.help("move the years to the ends of the rows, or remove them"));
        }
        let labelled = rows.iter().filter(|row| row.has_label_at(count)).count();
        match rows.iter().find(|row| row.has_label_at(count - 1) && row.words.len() == count) {
            Some(row) if 2 * labelled >= rows.len() => {
                let label = row.words[count - 1];
                Err(row.line.error(format!("expected {count} values before the label {label}, found {}", count - 1)))
            }
            _ => Ok(()),
        }
    }

    fn finish<'a>(self, rows: &[Row<'a>], values: Vec<Vec<f64>>, style: Option<NumberStyle>) -> Rows<'a> {
        let texts = rows.iter().flat_map(|row| row.words.iter().take(self.count).map(|&word| (row.line.number, word)));
        let style = style.unwrap_or_else(|| NumberStyle::of(std::iter::empty(), DecimalMark::Point));
        let surplus = self.surplus(rows).map(|text| Warning::note("ignored_values", text));
        let warnings = surplus.into_iter().chain(thousands_doubt(texts, style)).collect();
        Rows { values, starts: rows.iter().map(|row| row.line).collect(), warnings }
    }

    fn surplus(self, rows: &[Row]) -> Option<String> {
        let has_more = |row: &&Row| row.words.get(self.count).is_some_and(|word| is_number(word));
        let long: Vec<&Row> = rows.iter().filter(has_more).filter(|row| !row.has_label_at(self.count)).collect();
        let first = long.first()?;
        let is_near_year = |row: &Row| {
            let label = row.words.get(self.count).and_then(|word| word.parse::<u16>().ok());
            label.zip(row.year).is_some_and(|(label, year)| label > 999 && (i32::from(label) - year).abs() < 50)
        };
        Some(match first.year {
            Some(year) if rows.iter().all(is_near_year) => format!(
                "line {} is labelled {}, but by the header it is the row for {year}, and is read as that",
                first.line.number, first.words[self.count]
            ),
            _ => format!(
                "values past the {} that the header calls for are ignored on line{} {}",
                self.count,
                if long.len() > 1 { "s" } else { "" },
                match long.len() {
                    all if all == rows.len() && all > 2 =>
                        format!("{} to {}", first.line.number, long[all - 1].line.number),
                    _ => list_some(long.iter().map(|row| row.line.number)),
                }
            ),
        })
    }
}

impl Row<'_> {
    fn has_label_at(&self, position: usize) -> bool {
        self.year.is_some() && self.words.get(position).and_then(|word| number(word)) == self.year.map(f64::from)
    }
}
