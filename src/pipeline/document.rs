//! A TOML file as JSON, with the line of every key.

use std::collections::BTreeMap;
use std::ops::Range;

use camino::Utf8PathBuf;
use serde_json::{Map, Value};
use toml::de::{DeTable, DeValue};

use crate::error::Faults;
use crate::{Error, Result};

/// How deeply tables and lists may be nested.
pub const MAX_DEPTH: usize = 32;

pub struct Document {
    pub file: Utf8PathBuf,
    pub table: Map<String, Value>,
    text: String,
    /// Where each key or list item starts and where its value lies, in bytes.
    offsets: BTreeMap<Vec<String>, (usize, Range<usize>)>,
}

impl Document {
    pub fn parse(file: Utf8PathBuf, text: &str) -> Result<Self> {
        let mut document = Self { file, table: Map::new(), text: text.to_owned(), offsets: BTreeMap::new() };
        let (table, mut errors) = DeTable::parse_recoverable(text);
        let mut faults = Faults::default();
        let start = |error: &toml::de::Error| error.span().map_or(0, |span| span.start);
        errors.sort_by_key(start);
        errors.dedup_by_key(|error| document.line_at(start(error)).0);
        for error in errors.iter().take(20) {
            let (number, line) = document.line_at(start(error));
            let fault = Error::new(format!("this is not valid TOML: {}", error.message())).at_line(number, line);
            faults.add(if line.contains('\\') {
                fault.help("write paths with `/`, or in 'single quotes'")
            } else {
                fault
            });
        }
        if errors.is_empty() {
            document.table = document.convert_table(table.get_ref(), &[], &mut faults);
        }
        faults.finish().map_err(|error| document.locate(error))?;
        Ok(document)
    }

    /// Points each fault that names no other file at the line of its key, or of the nearest key around it.
    pub fn locate(&self, error: Error) -> Error {
        let mut error = error.each(|fault| {
            if fault.file.is_some() {
                return fault.key.clear();
            }
            fault.file = Some(self.file.clone());
            if let Some(&(offset, _)) =
                (1..=fault.key.len()).rev().find_map(|length| self.offsets.get(&fault.key[..length]))
            {
                let (number, line) = self.line_at(offset);
                fault.line = Some((number, line.to_owned()));
            }
        });
        error.faults.sort_by_key(|fault| (fault.file.clone(), fault.line.as_ref().map(|line| line.0)));
        error
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where the value at `path` lies in the text, in bytes.
    pub fn span(&self, path: &[String]) -> Option<Range<usize>> {
        self.offsets.get(path).map(|(_, span)| span.clone())
    }

    pub fn line_of(&self, path: &[String]) -> Option<usize> {
        self.offsets.get(path).map(|&(offset, _)| self.line_at(offset).0)
    }

    fn line_at(&self, offset: usize) -> (usize, &str) {
        let before = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        (before + 1, self.text.lines().nth(before).unwrap_or_default())
    }

    fn convert_table(&mut self, table: &DeTable, path: &[String], faults: &mut Faults) -> Map<String, Value> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let convert = |(key, value): (&toml::Spanned<toml::de::DeString>, &toml::Spanned<DeValue>)| {
            let name = key.get_ref().to_string();
            (name.clone(), self.convert(value, [path, &[name]].concat(), key.span().start, faults))
        };
        entries.into_iter().map(convert).collect()
    }

    fn convert(
        &mut self,
        value: &toml::Spanned<DeValue>,
        mut path: Vec<String>,
        offset: usize,
        faults: &mut Faults,
    ) -> Value {
        self.offsets.insert(path.clone(), (offset, value.span()));
        let converted = match value.get_ref() {
            _ if path.len() > MAX_DEPTH => {
                path.truncate(3);
                Err("this is nested too deeply")
            }
            DeValue::String(text) => Ok(text.to_string().into()),
            DeValue::Boolean(truth) => Ok((*truth).into()),
            DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
                .map(Value::from)
                .map_err(|_| "this number is too large"),
            DeValue::Float(real) => match real.as_str().parse::<f64>() {
                Ok(real) if real.fract() == 0.0 && real.abs() < 1e15 => Ok((real as i64).into()),
                Ok(real) if real.is_finite() => Ok(real.into()),
                _ => Err("expected a finite number"),
            },
            DeValue::Datetime(_) => Err("no setting takes a date; put text in quotes"),
            DeValue::Table(table) => Ok(self.convert_table(table, &path, faults).into()),
            DeValue::Array(items) => {
                let convert = |(position, item): (usize, &toml::Spanned<DeValue>)| {
                    self.convert(item, [&path[..], &[position.to_string()]].concat(), item.span().start, faults)
                };
                Ok(items.iter().enumerate().map(convert).collect())
            }
        };
        faults.keep(converted.map_err(|message| Error::new(message).in_keys(path))).unwrap_or_default()
    }
}
