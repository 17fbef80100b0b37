//! The JSON Schema of one struct of settings.

use schemars::{JsonSchema, Schema, generate::SchemaSettings, transform::RecursiveTransform};
use serde_json::{Map, Value};

use super::value::strip_nulls;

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
