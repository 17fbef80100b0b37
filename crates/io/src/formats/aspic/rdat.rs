//! The `.rdat` file, which R reads with `dget`.

use super::columns::scientific;
use crate::stock::Span;

/// An R object. The names are the program's own, and only texts come from the user.
pub enum RValue {
    Number(f64),
    Text(String),
    Numbers(Vec<f64>),
    /// A vector with names. Its values are all numbers or all texts.
    Named(Vec<(String, RValue)>),
    List(Vec<(String, RValue)>),
    /// A data frame with a row for each year. A short column ends in `NA`.
    Frame(Span, Vec<(String, Vec<f64>)>),
}

impl RValue {
    pub fn list<const N: usize>(items: [(&str, Self); N]) -> Self {
        Self::List(items.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    pub fn numbers<S: Into<String>>(items: impl IntoIterator<Item = (S, f64)>) -> Self {
        Self::Named(items.into_iter().map(|(name, value)| (name.into(), Self::Number(value))).collect())
    }

    pub fn texts<'a, S: Into<String>>(items: impl IntoIterator<Item = (S, &'a str)>) -> Self {
        Self::Named(items.into_iter().map(|(name, text)| (name.into(), Self::Text(text.to_owned()))).collect())
    }

    pub fn to_text(&self) -> String {
        match self {
            Self::Number(value) => number(*value),
            Self::Text(text) => quoted(text),
            Self::Numbers(values) => vector(values.iter().copied()),
            Self::Named(items) => structure("c", items.iter().map(|(name, value)| (name, value.to_text())), ""),
            Self::List(items) => {
                structure("list", items.iter().map(|(name, value)| (name, format!("\n{name}={}", value.to_text()))), "")
            }
            Self::Frame(years, columns) => {
                let year = ("year".to_owned(), years.iter().map(f64::from).collect::<Vec<_>>());
                let columns = std::iter::once(&year).chain(columns).map(|(name, values)| {
                    let padded = values.iter().copied().chain(std::iter::repeat(f64::NAN)).take(years.len());
                    (name, format!("\n{name}={}", vector(padded)))
                });
                structure(
                    "list",
                    columns,
                    &format!(",\nrow.names={}:{}, class=\"data.frame\"", years.first, years.last),
                )
            }
        }
    }
}

fn structure<'a>(maker: &str, items: impl Iterator<Item = (&'a String, String)>, attributes: &str) -> String {
    let (names, values): (Vec<String>, Vec<String>) = items.map(|(name, value)| (quoted(name), value)).unzip();
    format!("structure({maker}({}),\n.Names=c({}){attributes})", values.join(","), names.join(","))
}

fn vector(values: impl Iterator<Item = f64>) -> String {
    let values: Vec<String> = values.map(number).collect();
    format!("c({})", values.chunks(9).map(|line| line.join(",")).collect::<Vec<_>>().join(",\n"))
}

fn number(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return format!("{value}");
    }
    let mut text = String::new();
    scientific(&mut text, value, if value.is_finite() { 14 } else { 0 }, 7);
    text
}

/// R evaluates the file, so nothing in a text may end it.
fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        ' '..='~' => letter.to_string(),
        _ if letter.is_control() => " ".to_owned(),
        _ => format!("\\U{:08x}", u32::from(letter)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
