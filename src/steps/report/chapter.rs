//! One step, as templates see it.

use serde::Serialize;
use serde_json::{Map, Value};

use super::warnings::own_warnings;
use crate::Verdict;
use crate::pipeline::{Finished, Output};
use crate::report::{Cell, Exhibits, Table};
use crate::steps::summary::is_a_fit;
use crate::stock::Age;

#[derive(Serialize)]
struct Doubt<'a> {
    name: &'a str,
    text: &'a str,
    reason: Option<&'a str>,
}

#[derive(Serialize)]
pub struct Chapter<'a> {
    name: &'a str,
    /// As the pipeline file has it, without the values of a varied run.
    base_name: &'a str,
    label: &'a str,
    kind: &'a str,
    /// Whether its heading needs its name: it is a fit, to which other steps refer, or one of several of its kind.
    needs_name: bool,
    inputs: Vec<&'a str>,
    settings: &'a Value,
    results: &'a Map<String, Value>,
    warnings: Vec<&'a str>,
    /// With that of the steps that it rests on.
    verdict: Verdict,
    /// That of its own checks, if it has any.
    own_verdict: Option<Verdict>,
    /// What its own checks found, whether the pipeline accepts that or not.
    doubts: Vec<Doubt<'a>>,
    headlines: &'a [String],
    tables: Vec<&'a String>,
    figures: Vec<&'a String>,
}

impl<'a> Chapter<'a> {
    pub fn of(step: &'a Finished, exhibits: &'a Exhibits, all: &[&Finished]) -> Self {
        Self {
            needs_name: is_a_fit(step) || all.iter().filter(|other| other.kind.name == step.kind.name).count() > 1,
            base_name: step.base_name(),
            label: &step.label,
            inputs: step.inputs.iter().map(|input| &*input.name).collect(),
            ..Self::new(&step.name, step.kind.name, &step.output, exhibits)
        }
    }

    pub fn new(name: &'a str, kind: &'a str, output: &'a Output, exhibits: &'a Exhibits) -> Self {
        let own = own_warnings(output).filter(|(warning, _)| warning.verdict != Verdict::Sound);
        Self {
            verdict: output.verdict(),
            own_verdict: output.own_verdict,
            doubts: own.map(|(warning, reason)| Doubt { name: &warning.name, text: &warning.text, reason }).collect(),
            name,
            base_name: name,
            label: name,
            kind,
            needs_name: false,
            inputs: Vec::new(),
            settings: &output.settings,
            results: &output.results,
            warnings: output.warnings.iter().map(|warning| &*warning.text).collect(),
            headlines: &output.headlines,
            tables: exhibits.tables.keys().collect(),
            figures: exhibits.figures.keys().collect(),
        }
    }
}

/// The step's own tables and figures, and the table of its settings. `plus_group` is that of its stock.
pub fn exhibits_of(step: &Finished, plus_group: Option<Age>) -> crate::Result<Exhibits> {
    let mut exhibits: Exhibits = if step.has::<Exhibits>() { step.get()? } else { Exhibits::default() };
    exhibits.tables.entry("settings".to_owned()).or_insert_with(|| settings_table(step));
    if let Some(age) = plus_group {
        exhibits.figures.values_mut().for_each(|figure| figure.mark_plus_group(age));
    }
    Ok(exhibits)
}

fn settings_table(step: &Finished) -> Table {
    let mut rows = Vec::new();
    flatten("", &step.output.settings, &mut rows);
    let table = Table::of(format!("Settings of {}, with the defaults filled in.", step.label), rows);
    table.column("key", "Key", |row| row.0.clone()).column("value", "Value", |row| row.1.clone()).into()
}

fn flatten(key: &str, value: &Value, rows: &mut Vec<(String, Cell)>) {
    let nested = |inner: &str| if key.is_empty() { inner.to_owned() } else { format!("{key}.{inner}") };
    match value {
        Value::Object(table) => table.iter().for_each(|(inner, value)| flatten(&nested(inner), value, rows)),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            (1..).zip(items).for_each(|(count, item)| flatten(&nested(&count.to_string()), item, rows));
        }
        Value::Null => {}
        Value::Number(number) if number.as_f64().is_some_and(|value| value > 0.0) => {
            rows.push((key.to_owned(), Cell::named(number.to_string(), in_words(value))))
        }
        _ => rows.push((key.to_owned(), in_words(value).into())),
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => format!("[{}]", items.iter().map(in_words).collect::<Vec<_>>().join(", ")),
        Value::Null => "–".to_owned(),
        // A default that was worked out from the data needs no more than six digits.
        Value::Number(number) if number.is_f64() => {
            let value = number.as_f64().unwrap_or_default();
            let value: f64 = format!("{value:.5e}").parse().ok().filter(|_| value.abs() < 1e5).unwrap_or(value.round());
            if value == 0.0 || (1e-4..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
        }
        _ => value.to_string(),
    }
}
