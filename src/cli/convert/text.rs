//! Reading the file to convert, and writing TOML.

use camino::Utf8Path;
use serde::Serialize;
use serde_json::Value;

use crate::pipeline::{Disk, Files, without_nulls};
use crate::{Error, Result};

pub fn parse<T>(path: &Utf8Path, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let file =
        Files::new(Disk(".".into())).find(path)?.ok_or_else(|| Error::new(format!("there is no file `{path}`")))?;
    read(&file.text()).map_err(|error| error.in_file(path))
}

/// A TOML table, with each of the keys on one line.
pub fn section(name: &str, opening: &str, keys: &impl Serialize) -> String {
    let Value::Object(keys) = without_nulls(keys) else { return String::new() };
    let lines =
        keys.iter().filter_map(|(key, value)| Some(format!("{key} = {}\n", toml::Value::try_from(value).ok()?)));
    format!("\n[{name}]\n{opening}{}", lines.collect::<String>())
}
