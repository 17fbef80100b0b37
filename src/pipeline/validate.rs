//! Validation against the schema, with each failure as a plain sentence.

use serde_json::Value;

use crate::error::{Faults, excerpt};
use crate::{Error, Result};

/// A compiled schema.
pub struct Validator {
    schema: Value,
    compiled: Result<jsonschema::Validator>,
}

impl Validator {
    pub fn new(schema: Value) -> Self {
        let compiled =
            jsonschema::draft7::new(&schema).map_err(|error| Error::new(format!("the schema is broken: {error}")));
        Self { schema, compiled }
    }

    pub fn schema(&self) -> &Value {
        &self.schema
    }

    pub fn validate(&self, value: &Value) -> Result<()> {
        let mut faults = Faults::default();
        for failure in self.compiled.as_ref().map_err(Error::clone)?.iter_errors(value) {
            let (at, rule) = (failure.instance_path().to_string(), failure.schema_path().to_string());
            let (parent, keyword) = rule.rsplit_once('/').unwrap_or_default();
            let error = match (self.schema.pointer(parent), value.pointer(&at)) {
                (Some(schema), Some(found)) => explain(schema, keyword, found),
                _ => None,
            };
            let keys = at.split('/').skip(1).map(|key| key.replace("~1", "/").replace("~0", "~"));
            faults.add(error.unwrap_or_else(|| Error::new(failure.to_string())).in_keys(keys));
        }
        faults.finish()
    }
}

fn keys(table: &Value) -> impl Iterator<Item = &String> + Clone {
    table.as_object().into_iter().flat_map(|table| table.keys())
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn branches(schema: &Value) -> impl Iterator<Item = &Value> {
    items(&schema["anyOf"]).iter().chain(items(&schema["oneOf"]))
}

/// The alternatives of a schema, with nested ones spread out.
pub fn leaves(schema: &Value) -> Vec<&Value> {
    let nested: Vec<&Value> = branches(schema).flat_map(leaves).collect();
    if nested.is_empty() { vec![schema] } else { nested }
}

fn explain(schema: &Value, keyword: &str, found: &Value) -> Option<Error> {
    let limit = &schema[keyword];
    let expected = |what: String| Some(Error::new(format!("expected {what}, found {}", show(found))));
    let mut faults = Faults::default();
    match keyword {
        "additionalProperties" => {
            for key in keys(found).filter(|key| schema["properties"].get(key).is_none()) {
                faults.add(unknown_key(key, keys(&schema["properties"])));
            }
        }
        "required" => {
            for key in items(limit).iter().filter_map(Value::as_str).filter(|key| found.get(key).is_none()) {
                let error = Error::new(format!("the key `{key}` is missing"));
                faults.add(match schema["properties"][key]["description"].as_str() {
                    Some(description) => error.help(format!("`{key}`: {description}")),
                    None => error,
                });
            }
        }
        "anyOf" | "oneOf" => return explain_choice(schema, found),
        "type" | "const" | "enum" => return Some(mismatch(schema, found)),
        "minItems" | "maxItems" if schema["title"].is_string() => return Some(mismatch(schema, found)),
        "minimum" => return expected(format!("{limit} or more")),
        "maximum" => return expected(format!("{limit} or less")),
        "exclusiveMinimum" => return expected(format!("more than {limit}")),
        "exclusiveMaximum" => return expected(format!("less than {limit}")),
        "minItems" | "minProperties" => return expected(format!("{limit} or more entries")),
        "maxItems" | "maxProperties" => return expected(format!("{limit} entries at most")),
        _ => {}
    }
    faults.finish().err()
}

fn unknown_key<'a>(key: &str, known: impl Iterator<Item = &'a String>) -> Error {
    Error::new(format!("unknown key `{key}`")).in_keys([key]).suggest(key, known)
}

/// Explains a value that fits no alternative by the one that the user most likely meant.
fn explain_choice(schema: &Value, found: &Value) -> Option<Error> {
    let has_shape = |leaf: &&Value| match leaf["type"].as_str() {
        Some("object") => found.is_object(),
        Some("array") => found.is_array(),
        Some("integer" | "number") => found.is_number(),
        _ => false,
    };
    let alike: Vec<&Value> = leaves(schema).into_iter().filter(has_shape).collect();
    let shared = |leaf: &&Value| keys(found).filter(|key| leaf["properties"].get(key).is_some()).count();
    let most = alike.iter().map(shared).max();
    let likeliest: Vec<&&Value> = alike.iter().filter(|leaf| Some(shared(leaf)) == most).collect();
    let known = alike.iter().flat_map(|leaf| keys(&leaf["properties"]));
    match (&likeliest[..], keys(found).find(|key| !known.clone().any(|known| known == *key))) {
        ([only], _) => Validator::new((**only).clone()).validate(found).err(),
        ([_, ..], Some(unknown)) => Some(unknown_key(unknown, known)),
        _ => Some(mismatch(schema, found)),
    }
}

fn mismatch(schema: &Value, found: &Value) -> Error {
    let error = Error::new(format!("expected {}, found {}", describe(schema), show(found)));
    let words = leaves(schema).into_iter().flat_map(|leaf| items(&leaf["enum"]).iter().chain([&leaf["const"]]));
    match found.as_str() {
        Some(word) if word.parse::<f64>().is_ok() => error.help("write a number without quotes"),
        Some(word) => error.suggest(word, words.filter_map(Value::as_str)),
        None => error,
    }
}

/// What a schema accepts, in words.
pub fn describe(schema: &Value) -> String {
    let describe_leaf = |leaf: &Value| {
        if let Some(only) = leaf.get("const") {
            return vec![format!("`{only}`")];
        }
        if let Some(choices) = leaf["enum"].as_array() {
            return choices.iter().map(|choice| format!("`{choice}`")).collect();
        }
        let fields: Vec<&str> = keys(&leaf["properties"]).map(String::as_str).collect();
        vec![match leaf["type"].as_str() {
            Some("array") => leaf["title"].as_str().map_or("a list".to_owned(), |title| format!("`{title}`")),
            Some("object") if (1..=4).contains(&fields.len()) => format!("`{{ {} }}`", fields.join(", ")),
            Some("object") => "a table".to_owned(),
            Some("integer") => "a whole number".to_owned(),
            Some("number") => "a number".to_owned(),
            Some("boolean") => "`true` or `false`".to_owned(),
            _ => "text in quotes".to_owned(),
        }]
    };
    let mut choices: Vec<String> = leaves(schema).into_iter().flat_map(describe_leaf).collect();
    choices.dedup();
    match choices.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => choices.concat(),
    }
}

fn show(found: &Value) -> String {
    match found {
        Value::Object(table) if table.is_empty() => "an empty table".to_owned(),
        Value::Object(_) => format!("`{{ {} }}`", excerpt(&keys(found).cloned().collect::<Vec<_>>().join(", "), 60)),
        _ => format!("`{}`", excerpt(&found.to_string(), 60)),
    }
}
