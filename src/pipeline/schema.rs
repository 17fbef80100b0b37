//! The JSON Schema of a pipeline, derived from the settings structs.

use schemars::{JsonSchema, Schema, generate::SchemaSettings, transform::RecursiveTransform};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::vary::MAX_COMBINATIONS;
use super::{Catalogue, Kind, Takes};

/// The version of the pipeline format.
pub const FORMAT: i64 = 1;

/// The schema of `T` as TOML can write it: in one piece, and without nulls.
pub fn schema_of<T: JsonSchema>() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| {
        settings.inline_subschemas = true;
        settings.meta_schema = None;
    });
    let generator = settings.with_transform(RecursiveTransform(fit_to_toml)).into_generator();
    let mut schema = generator.into_root_schema_for::<T>();
    schema.remove("title");
    schema.to_value()
}

/// `value` as JSON, without the keys that are not set.
pub fn without_nulls(value: &impl Serialize) -> Value {
    let mut value = serde_json::to_value(value).unwrap_or_default();
    strip_nulls(&mut value);
    value
}

fn strip_nulls(value: &mut Value) {
    match value {
        Value::Object(table) => {
            table.retain(|_, value| !value.is_null());
            table.values_mut().for_each(strip_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(strip_nulls),
        _ => {}
    }
}

fn fit_to_toml(schema: &mut Schema) {
    let Some(schema) = schema.as_object_mut() else { return };
    if let Some(Value::Array(branches)) = schema.get_mut("anyOf") {
        branches.retain(|branch| branch["type"] != "null");
        if let [Value::Object(only)] = &branches.clone()[..] {
            schema.shift_remove("anyOf");
            only.iter().for_each(|(key, value)| _ = schema.entry(key).or_insert(value.clone()));
        }
    }
    if let Some(Value::Array(types)) = schema.get_mut("type") {
        types.retain(|name| name != "null");
        if let [only] = &types.clone()[..] {
            schema["type"] = only.clone();
        }
    }
    if let Some(Value::Array(choices)) = schema.get_mut("enum") {
        choices.retain(|choice| !choice.is_null());
    }
    if let Some(Value::String(description)) = schema.get_mut("description") {
        *description = description.replace('\n', " ");
    }
    schema.retain(|_, value| !value.is_null());
    schema.get_mut("default").map(strip_nulls);
    // Years, ages and counts stay far from where their arithmetic would overflow.
    match schema.shift_remove("format").as_ref().and_then(Value::as_str) {
        Some("int32") => bound(schema, -9999, 9999),
        Some("uint32" | "uint") => bound(schema, 0, 1_000_000),
        _ => {}
    }
}

fn bound(schema: &mut Map<String, Value>, minimum: i64, maximum: i64) {
    schema.entry("minimum").or_insert(minimum.into());
    schema.entry("maximum").or_insert(maximum.into());
}

impl Kind {
    /// The schema of a whole step of this kind.
    pub fn schema(&self) -> Value {
        let mut schema = (self.settings_schema)();
        let wanted =
            if self.takes.products().is_empty() { "results".to_owned() } else { self.takes.products().join(" or ") };
        let mut keys = Map::new();
        keys.insert("kind".into(), json!({ "description": schema["description"], "const": self.name }));
        match self.takes {
            Takes::Nothing => {}
            Takes::One(_) | Takes::OneOrNone(_) => {
                let description = format!("The name of a step that gives {wanted}.");
                keys.insert("input".into(), json!({ "description": description, "type": "string" }));
            }
            Takes::Many(_) => {
                let description = format!("The names of steps that give {wanted}. Default: all that do.");
                let list = json!({ "description": description, "type": "array", "items": { "type": "string" }, "minItems": 1 });
                keys.insert("inputs".into(), list);
            }
        }
        keys.extend(schema["properties"].as_object().cloned().unwrap_or_default());
        schema["properties"] = keys.into();
        schema["additionalProperties"] = false.into();
        if let Takes::One(_) = self.takes {
            let required = schema["required"].as_array().cloned().unwrap_or_default();
            schema["required"] = [json!("input")].into_iter().chain(required).collect();
        }
        schema
    }
}

/// The keys that any step may have.
fn add_shared_keys(keys: &mut Value) {
    keys["like"] = json!({
        "description": "The name of a step whose kind, input and settings this one starts from.",
        "type": "string",
    });
    keys["vary"] = json!({
        "description": format!(
            "Lists of values, by setting, as in `{{ \"f_shrinkage.se\" = [0.5, 1.0] }}`. The step runs once for each \
             combination, {MAX_COMBINATIONS} at most."
        ),
        "type": "object",
    });
}

/// The part of the whole schema for one kind. A required key may come from `vary`, and anything from `like`.
fn branch(kind: &Kind) -> Value {
    let mut schema = kind.schema();
    add_shared_keys(&mut schema["properties"]);
    if let Some(required) = schema.as_object_mut().and_then(|schema| schema.shift_remove("required")) {
        schema["if"] = json!({ "required": ["vary"] });
        schema["else"] = json!({ "required": required });
    }
    let is_kind = json!({ "kind": { "const": kind.name } });
    json!({ "if": { "properties": is_kind, "required": ["kind"], "not": { "required": ["like"] } }, "then": schema })
}

impl Catalogue {
    /// The schema of a pipeline, as far as each step's `kind`.
    pub fn outline_schema(&self) -> Value {
        let mut keys = json!({
            "format": { "description": "The version of the pipeline format.", "type": "integer", "const": FORMAT },
            "seed": {
                "description": "Fixes every random draw, together with each step's name.",
                "type": "integer", "minimum": 0, "default": 0,
            },
        });
        for (key, schema) in (self.globals_schema)()["properties"].as_object().into_iter().flatten() {
            keys[key] = schema.clone();
        }
        let kinds: Vec<&str> = self.kinds.iter().map(|kind| kind.name).collect();
        let mut step_keys =
            json!({ "kind": { "description": "What the step does.", "type": "string", "enum": kinds } });
        add_shared_keys(&mut step_keys);
        keys["steps"] = json!({
            "description": "The steps, by name. A name holds letters, digits, `_` and `-`. Their order does not matter.",
            "type": "object",
            "minProperties": 1,
            "additionalProperties": {
                "type": "object",
                "properties": step_keys,
                "if": { "required": ["like"] },
                "else": { "properties": { "kind": { "description": step_keys["kind"]["description"] } }, "required": ["kind"] },
            },
        });
        json!({
            "$schema": "http://json-schema.org/draft-07/schema#",
            "title": "otolith pipeline",
            "type": "object",
            "properties": keys,
            "required": ["format", "steps"],
            "additionalProperties": false,
        })
    }

    /// The whole schema: the outline, and for each step the schema of its kind.
    pub fn schema(&self) -> Value {
        let mut schema = self.outline_schema();
        schema["properties"]["steps"]["additionalProperties"]["allOf"] = self.kinds.iter().map(branch).collect();
        schema
    }
}
