//! Lines of values, as Fortran's list-directed input reads them.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use crate::error::excerpt;
use crate::formats::text;
use crate::{Error, Result};

/// The lines of a file that are neither blank nor comments.
#[derive(Clone)]
pub struct Lines<'a> {
    rest: std::iter::Enumerate<std::str::Lines<'a>>,
    last: (usize, &'a str),
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text.lines().enumerate(), last: (1, "") }
    }

    /// The next line, which should hold `holds`.
    pub fn next(&mut self, holds: impl Into<String>) -> Result<Line<'a>> {
        let holds = holds.into();
        let Some((index, text)) = self.rest.find(|(_, text)| !text.trim().is_empty() && !text.trim().starts_with('#'))
        else {
            let error = Error::new(format!("the file ends here, but the next line should hold {holds}"));
            return Err(error.at_line(self.last.0, self.last.1));
        };
        self.last = (index + 1, text);
        let words = text.split('#').next().unwrap_or_default().split_whitespace();
        let words = words.map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty());
        Ok(Line { number: index + 1, text, holds, words: words.flat_map(text::repeated).collect() })
    }

    pub fn peek(&self) -> Option<Line<'a>> {
        self.clone().next("").ok()
    }
}

/// One line, whose values are taken in turn. Whatever follows them is a comment.
pub struct Line<'a> {
    number: usize,
    text: &'a str,
    holds: String,
    words: VecDeque<&'a str>,
}

impl<'a> Line<'a> {
    /// The line as it stands.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Its number in the file, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The words that are not yet taken.
    pub fn rest(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.words.iter().copied()
    }

    /// Places an error on this line.
    pub fn blame(&self, error: Error) -> Error {
        error.at_line(self.number, self.text)
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.blame(Error::new(format!("{}; this line should hold {}", message.into(), self.holds)))
    }

    /// Lets commas separate the values of a line that starts with a whole number, such as `1965,1.78,93.5`.
    /// Elsewhere a comma between digits may be a decimal comma, and is refused.
    pub fn allowing_commas(mut self) -> Self {
        if self.words.front().is_some_and(|word| word.contains(',')) {
            self.words = self.words.iter().flat_map(|word| word.split(',')).collect();
        }
        self
    }

    /// The quoted text that starts the line, or else all of the line before a `#`.
    pub fn title(&self) -> Result<String> {
        let text = self.text.trim();
        let Some(quote) = text.chars().next().filter(|first| ['"', '\''].contains(first)) else {
            return Ok(text.split('#').next().unwrap_or_default().trim().to_owned());
        };
        let (mut title, mut rest) = (String::new(), text[1..].chars().peekable());
        while let Some(letter) = rest.next() {
            if letter == quote && rest.next_if_eq(&quote).is_none() {
                return Ok(title.trim().to_owned());
            }
            title.push(letter);
        }
        Err(self.error(format!("the closing {quote} is missing")))
    }

    /// The quoted text that starts the line, or else its first word.
    pub fn name(&self) -> Result<String> {
        match self.words.front() {
            Some(word) if !word.starts_with(['"', '\'']) => Ok((*word).to_owned()),
            _ => self.title(),
        }
    }

    /// The next value if `read` makes something of it.
    pub fn take_if<T>(&mut self, read: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let value = read(self.words.front()?.trim_matches(['"', '\'']))?;
        self.words.pop_front();
        Some(value)
    }

    /// The next value, which is `what` and must be `kind`.
    pub fn take<T>(&mut self, what: &str, kind: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        self.take_if(read).ok_or_else(|| {
            let Some(word) = self.words.front() else { return self.error(format!("{what} is missing")) };
            let error = self.error(format!("{what} must be {kind}, but is `{}`", excerpt(word, 30)));
            let help = "put spaces between values, and write numbers with a decimal point and no commas";
            if word.contains(',') { error.help(help) } else { error }
        })
    }

    pub fn real(&mut self, what: &str) -> Result<f64> {
        self.take(what, "a number", text::number)
    }

    pub fn real_from_zero(&mut self, what: &str) -> Result<f64> {
        self.take(what, "a number, 0 or more", |word| text::number(word).filter(|&value| value >= 0.0))
    }

    pub fn positive(&mut self, what: &str) -> Result<f64> {
        self.take(what, "a number above 0", |word| text::number(word).filter(|&value| value > 0.0))
    }

    pub fn integer(&mut self, what: &str) -> Result<i64> {
        self.take(what, "a whole number", |word| word.parse().ok())
    }

    pub fn count(&mut self, what: &str, range: RangeInclusive<usize>) -> Result<usize> {
        let kind = format!("a whole number from {} to {}", range.start(), range.end());
        self.take(what, &kind, |word| word.parse().ok().filter(|count| range.contains(count)))
    }

    pub fn flag(&mut self, what: &str) -> Result<bool> {
        self.code(what, &[("0", false), ("1", true)])
    }

    /// The meaning of the next word, in any letter case.
    pub fn code<T: Copy>(&mut self, what: &str, codes: &[(&str, T)]) -> Result<T> {
        let words: Vec<&str> = codes.iter().map(|code| code.0).collect();
        let meaning = |word: &str| codes.iter().find(|code| code.0.eq_ignore_ascii_case(word)).map(|code| code.1);
        self.take(what, &words.join(" or "), meaning)
    }

    pub fn keyword(&mut self, what: &str, keyword: &str) -> Result<()> {
        self.code(what, &[(keyword, ())])
    }

    /// Takes the next word if it is `keyword`.
    pub fn has(&mut self, keyword: &str) -> bool {
        self.take_if(|word| word.eq_ignore_ascii_case(keyword).then_some(())).is_some()
    }

    /// Whether the next word is `keyword`, which is left in place.
    pub fn comes_to(&self, keyword: &str) -> bool {
        self.words.front().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    }

    pub fn has_number(&self) -> bool {
        self.words.front().is_some_and(|word| text::number(word).is_some())
    }

    /// Whether a whole number comes next and words after it, as in `2 vessels only`.
    pub fn has_numbered_comment(&self) -> bool {
        let mut words = self.rest();
        words.next().is_some_and(|word| word.parse::<i64>().is_ok())
            && words.next().is_some_and(|word| text::number(word).is_none())
    }

    pub fn is_spent(&self) -> bool {
        self.words.is_empty()
    }
}
