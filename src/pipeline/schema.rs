//! The JSON Schema of a pipeline, derived from the settings structs.

use serde_json::{Map, Value, json};

use super::vary::MAX_COMBINATIONS;
use super::{Catalogue, Kind, Takes};

/// The version of the pipeline format.
pub const FORMAT: i64 = 1;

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
    keys["accept"] = json!({
        "description": "Warnings that you accept, by name, each with your reason. They then pass `--strict`, and reports \
                        list them with the reason.",
        "type": "object",
        "additionalProperties": { "type": "string", "minLength": 1 },
    });
    keys["guessed"] = json!({
        "description": "The settings of this step that are only guesses, as in `[\"natural_mortality\"]`. Each gives the \
                        warning `guessed_setting`, and no catch is headlined as advice until the list is removed.",
        "type": "array",
        "items": { "type": "string" },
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
