//! The file as `$name` lines, each followed by its values.

use indexmap::IndexMap;

use crate::error::excerpt;
use crate::formats::text::number;
use crate::{Error, Result};

/// One key with its values.
pub struct Entry<'a> {
    pub name: &'a str,
    line: (usize, &'a str),
    pub values: Vec<Value<'a>>,
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    name: &'a str,
    line: (usize, &'a str),
    /// Without its quotes.
    word: &'a str,
}

pub fn entries(text: &str) -> Result<IndexMap<&str, Entry<'_>>> {
    let mut entries: IndexMap<&str, Entry> = IndexMap::new();
    for line in (1..).zip(text.lines()) {
        let mut words = line.1.split('#').next().unwrap_or_default().split_whitespace().peekable();
        if let Some(name) = words.next_if(|word| word.starts_with('$')).map(|word| &word[1..])
            && let Some(earlier) = entries.insert(name, Entry { name, line, values: Vec::new() })
        {
            let message = format!("`${}` is also on line {}", excerpt(name, 40), earlier.line.0);
            return Err(Error::new(message).at_line(line.0, line.1));
        }
        for word in words {
            let Some((name, entry)) = entries.last_mut() else {
                return Err(Error::new("expected a key such as `$minAge` before any value")
                    .at_line(line.0, line.1)
                    .help(
                        "a file of bare numbers is from an older SAM; write the settings as keys of the step instead",
                    ));
            };
            entry.values.push(Value { name, line, word: word.trim_matches('"') });
        }
    }
    if entries.is_empty() {
        return Err(Error::new("expected keys such as `$minAge`, and the file has none"));
    }
    Ok(entries)
}

impl<'a> Entry<'a> {
    pub fn error(&self, message: impl AsRef<str>) -> Error {
        Error::new(format!("`${}` {}", excerpt(self.name, 40), message.as_ref())).at_line(self.line.0, self.line.1)
    }

    /// Its values, of which there must be `count`: `what` says why.
    pub fn exactly(&self, count: usize, what: &str) -> Result<&[Value<'a>]> {
        if self.values.len() == count {
            return Ok(&self.values);
        }
        Err(self.error(format!("has {} values, and needs {count}: {what}", self.values.len())))
    }

    /// Its values as the numbers of parameters, `None` for −1 or NA. A gap in the numbers would leave one undetermined.
    pub fn keys(&self, values: impl IntoIterator<Item = Value<'a>>) -> Result<Vec<Option<usize>>> {
        let keys: Vec<Option<usize>> = values.into_iter().map(Value::key).collect::<Result<_>>()?;
        let highest = keys.iter().flatten().copied().max().unwrap_or(0);
        match (0..highest).find(|&key| !keys.contains(&Some(key))) {
            Some(gap) => Err(self
                .error(format!("goes up to {highest} but has no {gap}"))
                .help("number the parameters from 0, without a gap")),
            None => Ok(keys),
        }
    }
}

impl Value<'_> {
    pub fn error(self, message: impl AsRef<str>) -> Error {
        let message = format!("`${}` has `{}`, {}", excerpt(self.name, 40), excerpt(self.word, 40), message.as_ref());
        Error::new(message).at_line(self.line.0, self.line.1)
    }

    /// Whether it is this word, or this number however it is written.
    pub fn is(self, code: &str) -> bool {
        self.word == code || number(code).is_some_and(|code| number(self.word) == Some(code))
    }

    pub fn whole(self) -> Result<i32> {
        let whole = number(self.word).filter(|value| value.fract() == 0.0 && (-1.0..=9999.0).contains(value));
        whole.map(|value| value as i32).ok_or_else(|| self.error("where a whole number from −1 to 9999 is expected"))
    }

    fn key(self) -> Result<Option<usize>> {
        if self.is("NA") { Ok(None) } else { Ok(usize::try_from(self.whole()?).ok()) }
    }

    pub fn choice<T: Copy>(self, codes: &[(&str, T)]) -> Result<T> {
        codes.iter().find(|(code, _)| self.is(code)).map(|(_, choice)| *choice).ok_or_else(|| {
            let known: Vec<&str> = codes.iter().map(|(code, _)| *code).collect();
            self.error("which otolith does not have").help(format!("the choices are {}", known.join(", ")))
        })
    }
}
