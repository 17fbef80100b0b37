//! The schema as a page of the manual.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::pipeline::{Catalogue, describe};

const HEADER: &str = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";

pub fn markdown(catalogue: &Catalogue) -> String {
    let mut outline = catalogue.outline_schema();
    let step = outline["properties"]["steps"]["additionalProperties"].take();
    let mut listed = Listed::default();
    let mut page = format!(
        "# Key reference\n\nThis page is the output of `otolith schema --markdown`. Paths are relative to the pipeline \
         file, and ranges include both ends. `NAME` stands for a name of your own, and `[]` for each item of a list.\n\n\
         ## Top level\n\n{HEADER}{}\n## Every step\n\n{HEADER}{}",
        listed.rows("", &outline),
        listed.rows("", &step)
    );
    for kind in catalogue.kinds {
        let mut schema = kind.schema();
        schema["properties"].as_object_mut().map(|keys| keys.shift_remove("kind"));
        listed.kind = kind.name;
        page += &format!(
            "\n## `{}`\n\n{}\n\n{HEADER}{}",
            kind.name,
            text(&schema["description"]),
            listed.rows("", &schema)
        );
    }
    page
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn branches(schema: &Value) -> impl Iterator<Item = &Value> {
    ["anyOf", "oneOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten()
}

/// A table's keys with all that is said of them, if there are enough to be worth saying only once.
fn shape(schema: &Value) -> Option<String> {
    schema["properties"].as_object().filter(|keys| keys.len() >= 3).map(|_| schema["properties"].to_string())
}

/// The tables whose keys have been listed. One that comes again, as that of a file does, refers to the first.
#[derive(Default)]
struct Listed {
    /// The kind of step that is being listed.
    kind: &'static str,
    /// By shape, the kind and the key where it was listed.
    first_places: BTreeMap<String, (&'static str, String)>,
}

impl Listed {
    fn reference_to(&self, schema: &Value) -> Option<String> {
        let (kind, key) = self.first_places.get(&shape(schema)?)?;
        let place = if *kind == self.kind { String::new() } else { format!(" in [`{kind}`](#{kind})") };
        Some(format!(" A table here has the same keys as `{key}`{place}."))
    }

    /// That of the value itself, or else of one of its alternatives or its items.
    fn references(&self, schema: &Value) -> String {
        let inside = [&schema["additionalProperties"], &schema["items"]].into_iter().filter(|inner| inner.is_object());
        let inner = branches(schema).chain(inside).map(|inner| self.references(inner)).find(|text| !text.is_empty());
        self.reference_to(schema).or(inner).unwrap_or_default()
    }

    /// A row for each key under `schema`, at any depth.
    fn rows(&mut self, path: &str, schema: &Value) -> String {
        let mut table = String::new();
        if self.reference_to(schema).is_some() && !path.is_empty() {
            return table;
        }
        if !path.is_empty() && !self.kind.is_empty() && !path.ends_with("NAME") && !path.ends_with("[]") {
            self.first_places.extend(shape(schema).map(|shape| (shape, (self.kind, path.to_owned()))));
        }
        let joined = |key: &str| if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") };
        for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
            let required = schema["required"].as_array().is_some_and(|keys| keys.iter().any(|name| name == key));
            let default = match &inner["default"] {
                _ if required && path.is_empty() => "required".to_owned(),
                Value::Null | Value::Object(_) => String::new(),
                value => format!("`{value}`"),
            };
            let explained =
                branches(inner).filter(|choice| choice["const"].is_string() && choice["description"].is_string());
            let choices: String =
                explained.map(|choice| format!(" `{}`: {}", choice["const"], text(&choice["description"]))).collect();
            let meaning = inner["description"].as_str().or(schema["description"].as_str()).unwrap_or_default();
            table += &format!(
                "| `{}` | {} | {default} | {}{choices}{} |\n",
                joined(key),
                describe(inner),
                meaning.replace('|', "\\|"),
                self.references(inner)
            );
            table += &self.rows(&joined(key), inner);
        }
        table.extend(branches(schema).map(|branch| self.rows(path, branch)));
        for (key, inner_path) in [("additionalProperties", joined("NAME")), ("items", format!("{path}[]"))] {
            if schema[key].is_object() {
                table += &self.rows(&inner_path, &schema[key]);
            }
        }
        table
    }
}
