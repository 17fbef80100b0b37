//! Lines and words, as every Lowestoft file has them.

use crate::error::excerpt;
use crate::formats::numbers::is_number;
use crate::formats::{
    limits,
    text::{number, repeated},
};
use crate::stock::Span;
use crate::{Error, Result};

/// The lines after the title, without blank ones and `#` comments.
#[derive(Clone)]
pub struct Lines<'a> {
    lines: std::str::Lines<'a>,
    last_number: usize,
}

impl<'a> Lines<'a> {
    /// The title is the first line. It may be blank, or stand below blank lines and comments.
    pub fn after_title(text: &'a str) -> Self {
        let lines = Self { lines: text.lines(), last_number: 0 };
        let mut past_first = lines.clone();
        match past_first.next() {
            Some(first) if first.number > 1 && first.numbers().next().is_some_and(|code| code < 1000.0) => lines,
            _ => past_first,
        }
    }

    /// The next line, which should hold `what`.
    pub fn require(&mut self, what: &str) -> Result<Line<'a>> {
        self.next().ok_or_else(|| match self.last_number {
            0 => Error::new("the file is empty"),
            last => Error::new(format!("the file ends at line {last}, before {what}")),
        })
    }

    pub fn years(&mut self) -> Result<(Span, Line<'a>)> {
        let what = "the first and last year";
        let line = self.require(what)?;
        Ok((line.span(line.whole_numbers(what)?, "years", limits::YEARS)?, line))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        self.lines.find_map(|text| {
            self.last_number += 1;
            let line = Line { number: self.last_number, text };
            line.content().contains(|c| !is_separator(c)).then_some(line)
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
        unquoted(self.text.trim_matches(is_separator)).trim()
    }

    /// As `name`, for one that a spreadsheet may have spread over several cells. Tabs between them stay.
    pub fn name_across(self, has_semicolons: bool) -> String {
        let whole = self.text.trim_matches(is_separator);
        if whole.matches('"').count() == 2 && self.name() != whole {
            return self.name().to_owned();
        }
        if !has_semicolons {
            return whole.split('\t').map(unquoted).collect::<Vec<_>>().join("\t");
        }
        let cells = whole.split(';').map(|cell| unquoted(cell.trim()));
        cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// The words, where a comma parts them. Two commas or semicolons in a row give an empty word, so that a gap never
    /// shifts the values after it.
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        self.content().split([',', ';']).flat_map(|field| {
            let gap = field.trim().is_empty().then_some("");
            field.split_whitespace().map(unquoted).flat_map(repeated).chain(gap)
        })
    }

    /// The words, where a comma belongs to a number. So may a space between semicolons, or a no-break one between tabs.
    pub fn marked_words(self) -> impl Iterator<Item = &'a str> {
        let (delimiter, mut is_quoted) = (self.delimiter(), false);
        let ends_field = move |c: char| {
            is_quoted ^= c == '"';
            c == delimiter && !is_quoted
        };
        let fields = self.content().split(ends_field).map(|field| unquoted(field.trim()));
        fields.filter(move |field| delimiter != '\t' || !field.is_empty()).flat_map(move |field| {
            let is_one = field.is_empty() || ((delimiter == ';' || !field.contains(' ')) && is_number(field));
            let words = field.split_whitespace().filter(move |_| !is_one).map(unquoted);
            words.flat_map(repeated).chain(is_one.then_some(field))
        })
    }

    /// What parts the values if their commas do not. A comma does so between quoted ones.
    pub fn delimiter(self) -> char {
        match self.content() {
            content if content.contains(';') => ';',
            content if content.contains("\",") || content.contains(",\"") => ',',
            _ => '\t',
        }
    }

    /// Whether a row on it can hold more than plain numbers and blanks.
    pub fn has_marks(self) -> bool {
        self.content().contains(|c: char| matches!(c, ',' | ';' | '%') || !c.is_ascii())
    }

    pub fn has_commas(self) -> bool {
        self.content().contains(',')
    }

    /// The numbers with which it starts.
    pub fn numbers(self) -> impl Iterator<Item = f64> {
        self.words().map_while(number)
    }

    pub fn whole_numbers<const N: usize>(self, what: &str) -> Result<[i32; N]> {
        let (mut words, mut values) = (self.words(), [0; N]);
        for value in &mut values {
            let whole = words.next().and_then(number).filter(|value| value.fract() == 0.0 && value.abs() < 1e9);
            *value = whole.ok_or_else(|| {
                let form = if N == 1 { "a whole number".to_owned() } else { format!("{N} whole numbers") };
                self.error(format!("expected {what} as {form}, found `{}`", excerpt(self.content(), 30)))
            })? as i32;
        }
        Ok(values)
    }

    pub fn span(self, [first, last]: [i32; 2], what: &str, limit: usize) -> Result<Span> {
        let span = Span::new(first, last);
        if first < 0 || span.is_empty() {
            return Err(
                self.error(format!("expected the first and then the last of the {what}, found {first} and {last}"))
            );
        }
        limits::check_span(span, what, limit).map_err(|error| error.at_line(self.number, self.text))
    }
}

fn is_separator(c: char) -> bool {
    c == ',' || c == ';' || c.is_whitespace() || c.is_control()
}

fn unquoted(word: &str) -> &str {
    word.strip_prefix('"').and_then(|word| word.strip_suffix('"')).unwrap_or(word)
}
