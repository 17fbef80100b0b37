//! What a template leaves in its Markdown for each format to fill in its own way.
//!
//! A mark lies between two of Unicode's noncharacters, which mean nothing in text and nothing to Markdown.

use std::fmt;

const OPEN: char = '\u{fdd0}';
const CLOSE: char = '\u{fdd1}';

#[derive(Clone, Copy, PartialEq)]
pub enum Mark<'a> {
    /// The place of the exhibit at this position.
    Exhibit(usize),
    /// Its name in a sentence, as in "Table 3".
    Reference(usize),
    /// The start of a part that HTML sets off, with its CSS classes.
    Begin(&'a str),
    End,
}

impl fmt::Display for Mark<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exhibit(position) => write!(f, "\n\n{OPEN}e{position}{CLOSE}\n\n"),
            Self::Reference(position) => write!(f, "{OPEN}r{position}{CLOSE}"),
            Self::Begin(classes) => write!(f, "\n\n{OPEN}b{classes}{CLOSE}\n\n"),
            Self::End => write!(f, "\n\n{OPEN}z{CLOSE}\n\n"),
        }
    }
}

impl<'a> Mark<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        match text.split_at_checked(1)? {
            ("e", position) => position.parse().ok().map(Self::Exhibit),
            ("r", position) => position.parse().ok().map(Self::Reference),
            ("b", classes) => Some(Self::Begin(classes)),
            ("z", "") => Some(Self::End),
            _ => None,
        }
    }
}

/// The text in pieces, each with the mark that comes before it.
pub fn pieces(text: &str) -> impl Iterator<Item = (Option<Mark<'_>>, &str)> {
    text.split(OPEN)
        .map(|piece| piece.split_once(CLOSE).map_or((None, piece), |(mark, rest)| (Mark::parse(mark), rest)))
}

pub fn marks_in(text: &str) -> impl Iterator<Item = Mark<'_>> {
    pieces(text).filter_map(|piece| piece.0)
}

/// Replaces each mark with what `show` gives. In HTML, a block takes the place of the paragraph around it.
pub fn fill(text: &str, mut show: impl FnMut(Mark) -> String) -> String {
    let mut filled = String::with_capacity(text.len());
    for (mark, mut rest) in pieces(text) {
        if let Some(mark) = mark {
            if !matches!(mark, Mark::Reference(_)) && filled.ends_with("<p>") && rest.starts_with("</p>") {
                filled.truncate(filled.len() - "<p>".len());
                rest = &rest["</p>".len()..];
            }
            filled += &show(mark);
        }
        filled += rest;
    }
    filled
}
