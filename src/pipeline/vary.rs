//! `vary`: a step that runs once for each combination of some settings' values.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::name::tags;
use super::value::{set, show};
use crate::error::Faults;
use crate::{Error, Result};

/// The most runs that one `vary` may ask for.
pub const MAX_COMBINATIONS: usize = 1000;

/// One varied setting.
#[derive(Clone)]
pub struct Axis {
    /// The setting's path in the step.
    pub key: Vec<String>,
    /// The path in the file of its list of values.
    pub written: Vec<String>,
    values: Vec<Value>,
    tags: Vec<String>,
}

/// One value of each axis.
#[derive(Clone, Default)]
pub struct Combination {
    /// The end of the run's name: `@key=value` for each axis.
    pub tags: String,
    /// The end of the run's label: `, key = value` for each axis.
    pub label: String,
    /// The values, nested as in the step.
    pub settings: Vec<Value>,
}

/// The axes of the `vary` table of the step `step`, sorted by key.
pub fn axes(step: &str, vary: &Map<String, Value>) -> Result<Vec<Axis>> {
    let (mut axes, mut faults) = (Vec::new(), Faults::default());
    let place = ["steps", step, "vary"].map(str::to_owned);
    for (key, value) in vary {
        let path = key.split('.').map(str::to_owned).collect();
        faults.keep(gather(path, [&place[..], std::slice::from_ref(key)].concat(), value, &mut axes));
    }
    axes.sort_by(|a, b| a.key.cmp(&b.key));
    for pair in axes.windows(2).filter(|pair| pair[1].key.starts_with(&pair[0].key)) {
        faults.add(Error::new(format!("`{}` is varied already", pair[0].key.join("."))).in_keys(&pair[1].written));
    }
    let count = axes.iter().fold(1.0, |count, axis| count * axis.values.len() as f64);
    if count > MAX_COMBINATIONS as f64 {
        let message = format!("this asks for {count} combinations, and the limit is {MAX_COMBINATIONS}");
        faults.add(Error::new(message).in_keys(place).help("vary fewer settings at once, or give fewer values"));
    }
    faults.finish().map(|()| axes)
}

/// TOML reads an unquoted `a.b = [...]` as nested tables, so those name a setting too.
fn gather(key: Vec<String>, written: Vec<String>, value: &Value, axes: &mut Vec<Axis>) -> Result<()> {
    if let Value::Object(table) = value {
        return table.iter().try_for_each(|(inner, value)| {
            let deeper = |path: &[String]| [path, std::slice::from_ref(inner)].concat();
            gather(deeper(&key), deeper(&written), value, axes)
        });
    }
    let values = values_of(&key, value).map_err(|error| error.in_keys(&written))?;
    axes.push(Axis { tags: tags(&key.join("."), values), key, written, values: values.to_vec() });
    Ok(())
}

fn values_of<'a>(key: &[String], list: &'a Value) -> Result<&'a [Value]> {
    if ["kind", "like", "vary", "accept", "guessed"].contains(&&*key[0]) {
        return Err(Error::new(format!("`{}` cannot be varied", key[0])).help("write one step for each"));
    }
    if key.len() > super::document::MAX_DEPTH {
        return Err(Error::new("no setting is nested this deeply"));
    }
    let values = list.as_array().filter(|values| !values.is_empty());
    let values = values.ok_or_else(|| Error::new(format!("expected a list of values, found `{}`", show(list))))?;
    let mut seen = BTreeSet::new();
    match values.iter().find(|value| !seen.insert(sorted(value).to_string())) {
        Some(twice) => Err(Error::new(format!("`{}` is given twice", show(twice)))),
        None => Ok(values),
    }
}

/// The order of a table's keys plays no part in a run's name or cache key, so it may play none in its label.
fn sorted(value: &Value) -> Value {
    let mut value = value.clone();
    value.sort_all_objects();
    value
}

/// Every combination, with the values in the order written. Without axes there is one, which is empty.
pub fn combinations(axes: &[Axis]) -> Vec<Combination> {
    axes.iter().fold(vec![Combination::default()], |so_far, axis| {
        so_far.iter().flat_map(|start| (0..axis.values.len()).map(|position| start.with(axis, position))).collect()
    })
}

impl Combination {
    fn with(&self, axis: &Axis, position: usize) -> Self {
        let (value, mut setting) = (&axis.values[position], Value::Null);
        set(&mut setting, &axis.key, Some(value.clone()));
        let shown = value.as_str().map_or_else(|| show(&sorted(value)), str::to_owned);
        Self {
            tags: format!("{}{}", self.tags, axis.tags[position]),
            label: format!("{}, {} = {shown}", self.label, axis.key.join(".")),
            settings: [&self.settings[..], &[setting]].concat(),
        }
    }
}
