//! The schema as a page of the manual.

use serde_json::Value;

use crate::pipeline::{Catalogue, describe};

const HEADER: &str = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";

pub fn markdown(catalogue: &Catalogue) -> String {
    let mut outline = catalogue.outline_schema();
    let step = outline["properties"]["steps"]["additionalProperties"].take();
    let mut page = format!(
        "# Key reference\n\nThis page is the output of `otolith schema --markdown`. Paths are relative to the pipeline \
         file, and ranges include both ends. `NAME` stands for a name of your own, and `[]` for each item of a list.\n\n\
         ## Top level\n\n{HEADER}{}\n## Every step\n\n{HEADER}{}",
        rows("", &outline),
        rows("", &step)
    );
    for kind in catalogue.kinds {
        let mut schema = kind.schema();
        schema["properties"].as_object_mut().map(|keys| keys.shift_remove("kind"));
        page += &format!("\n## `{}`\n\n{}\n\n{HEADER}{}", kind.name, text(&schema["description"]), rows("", &schema));
    }
    page
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn branches(schema: &Value) -> impl Iterator<Item = &Value> {
    ["anyOf", "oneOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten()
}

/// A row for each key under `schema`, at any depth.
fn rows(path: &str, schema: &Value) -> String {
    let mut table = String::new();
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
            "| `{}` | {} | {default} | {}{choices} |\n",
            joined(key),
            describe(inner),
            meaning.replace('|', "\\|")
        );
        table += &rows(&joined(key), inner);
    }
    table.extend(branches(schema).map(|branch| rows(path, branch)));
    for (key, inner_path) in [("additionalProperties", joined("NAME")), ("items", format!("{path}[]"))] {
        if schema[key].is_object() {
            table += &rows(&inner_path, &schema[key]);
        }
    }
    table
}
