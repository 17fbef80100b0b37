//! The one error type: what is wrong, where, and the likely fix.

use std::fmt;

use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};

/// The result of anything that wrong settings or wrong data can stop.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One or more faults in the user's settings or data. It prints as a message for that user.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Error {
    #[doc(hidden)]
    pub faults: Vec<Fault>,
}

/// One thing that is wrong, with its place and the likely fix.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub message: String,
    /// The file at fault. In a pipeline, its path is relative to the pipeline's folder.
    pub file: Option<Utf8PathBuf>,
    /// The line's number, from 1, and its text.
    pub line: Option<(usize, String)>,
    /// The path of the setting at fault, outermost key first.
    pub key: Vec<String>,
    /// What to try.
    pub help: Option<String>,
}

/// Each `in_*`, `at_*` or `help` call fills in only what the faults do not say yet, so the innermost
/// code, which knows most, wins.
impl Error {
    /// The faults, of which there is at least one.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// A fault with only its message.
    pub fn new(message: impl Into<String>) -> Self {
        Fault { message: message.into(), ..Fault::default() }.into()
    }

    /// A fault in a setting. `key` is dotted, as in `f_shrinkage.se`; the pipeline finds its line.
    pub fn setting(key: &str, message: impl Into<String>) -> Self {
        Self::new(message).in_keys(key.split('.'))
    }

    /// Nests the faults' keys under `outer`, whose parts may themselves hold dots.
    #[doc(hidden)]
    pub fn in_keys<S: AsRef<str>>(self, outer: impl IntoIterator<Item = S>) -> Self {
        let outer: Vec<String> = outer.into_iter().map(|key| key.as_ref().to_owned()).collect();
        self.each(|fault| drop(fault.key.splice(0..0, outer.iter().cloned())))
    }

    #[doc(hidden)]
    pub fn in_file(self, file: impl Into<Utf8PathBuf>) -> Self {
        let file = file.into();
        self.each(|fault| _ = fault.file.get_or_insert_with(|| file.clone()))
    }

    #[doc(hidden)]
    pub fn at_line(self, number: usize, text: &str) -> Self {
        self.each(|fault| _ = fault.line.get_or_insert_with(|| (number, text.to_owned())))
    }

    /// Says what to try.
    pub fn help(self, help: impl Into<String>) -> Self {
        let help = help.into();
        self.each(|fault| _ = fault.help.get_or_insert_with(|| help.clone()))
    }

    /// Suggests the likeliest of `choices` for the mistyped `word`, or lists them.
    #[doc(hidden)]
    pub fn suggest<S: AsRef<str>>(self, word: &str, choices: impl IntoIterator<Item = S>) -> Self {
        let choices: Vec<String> = choices.into_iter().map(|c| c.as_ref().to_owned()).collect();
        let error = self.suggest_close(word, &choices);
        if choices.is_empty() {
            error
        } else {
            error.help(format!("the choices are `{}`", as_typed(&choices.join("`, `"))))
        }
    }

    /// Suggests the likeliest of `choices` for the mistyped `word`, if one is close.
    #[doc(hidden)]
    pub fn suggest_close<S: AsRef<str>>(self, word: &str, choices: impl IntoIterator<Item = S>) -> Self {
        let word = excerpt(word, 200).to_lowercase();
        let scored =
            choices.into_iter().map(|choice| (strsim::jaro_winkler(&word, &choice.as_ref().to_lowercase()), choice));
        match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((likeness, best)) if likeness > 0.82 => {
                self.help(format!("did you mean `{}`?", as_typed(best.as_ref())))
            }
            _ => self,
        }
    }

    #[doc(hidden)]
    pub fn each(mut self, change: impl FnMut(&mut Fault)) -> Self {
        self.faults.iter_mut().for_each(change);
        self
    }

    /// The faults on one line, for a warning or a table cell.
    #[doc(hidden)]
    pub fn brief(&self) -> String {
        self.faults.iter().map(Fault::headline).collect::<Vec<_>>().join("; ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.faults.iter().map(Fault::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self { faults: vec![fault] }
    }
}

impl Fault {
    fn headline(&self) -> String {
        let place = match (&self.file, &self.line) {
            (Some(file), Some((line, _))) => format!("{file}, line {line}: "),
            (Some(file), None) => format!("{file}: "),
            (None, Some((line, _))) => format!("line {line}: "),
            (None, None) => String::new(),
        };
        let key = if self.key.is_empty() { String::new() } else { format!("{}: ", self.key.join(".")) };
        format!("{place}{key}{}", self.message)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.headline())?;
        if let Some((number, text)) = &self.line {
            write!(f, "\n  {number:>4} | {}", excerpt(text, 110))?;
        }
        if let Some(help) = &self.help {
            write!(f, "\n  help: {help}")?;
        }
        Ok(())
    }
}

/// A name as it is written in TOML, where a tab would otherwise look like a space.
fn as_typed(name: &str) -> String {
    name.replace('\t', "\\t")
}

/// The start of a user's text, short enough to quote and free of control characters.
#[doc(hidden)]
pub fn excerpt(text: &str, length: usize) -> String {
    let text = text.trim();
    let shown = text.chars().take(length).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(length).map(|_| '…')).collect()
}

/// Gathers faults, so that the user hears of them all at once.
#[derive(Default)]
#[doc(hidden)]
pub struct Faults(Vec<Fault>);

impl Faults {
    pub fn add(&mut self, error: Error) {
        for fault in error.faults {
            // A schema reports some faults once for each rule that they break.
            if !self.0.iter().rev().take(100).any(|known| *known == fault) {
                self.0.push(fault);
            }
        }
    }

    /// The value, if there is one; otherwise its faults are kept.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    pub fn finish(self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(Error { faults: self.0 }) }
    }
}

/// Names the first few of many things in a message: "a, b, c and 4 more".
#[doc(hidden)]
pub fn list_some<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 8;
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
