//! Settings as nested values.

use serde::Serialize;
use serde_json::{Map, Value};

/// The value at `path`.
pub fn get<'a>(value: &'a Value, path: &[String]) -> Option<&'a Value> {
    path.iter().try_fold(value, |value, key| value.get(key).or_else(|| value.get(key.parse::<usize>().ok()?)))
}

/// Sets or removes the value at `path`, making tables on the way.
pub fn set(value: &mut Value, path: &[String], new: Option<Value>) {
    let Some((key, rest)) = path.split_first() else { return *value = new.unwrap_or_default() };
    if let Some(item) = key.parse::<usize>().ok().and_then(|position| value.get_mut(position)) {
        return set(item, rest, new);
    }
    if !value.is_object() && new.is_some() {
        *value = Map::new().into();
    }
    let Some(table) = value.as_object_mut() else { return };
    match new {
        Some(_) => set(table.entry(key).or_insert(Value::Null), rest, new),
        None if rest.is_empty() => _ = table.shift_remove(key),
        None => _ = table.get_mut(key).map(|inner| set(inner, rest, None)),
    }
}

/// A value as a pipeline would write it.
pub fn show(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(show).collect::<Vec<_>>().join(", ")),
        Value::Object(table) if table.is_empty() => "{}".to_owned(),
        Value::Object(table) => {
            let entries: Vec<String> =
                table.iter().map(|(key, value)| format!("{} = {}", show_key(key), show(value))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        // JSON lets the delete character stand, and TOML does not.
        _ => value.to_string().replace('\x7f', "\\u007f"),
    }
}

/// A key, in quotes if TOML needs them.
pub fn show_key(key: &str) -> String {
    let bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if bare { key.to_owned() } else { show(&key.into()) }
}

pub fn digest(value: &impl Serialize) -> String {
    blake3::hash(&serde_json::to_vec(value).unwrap_or_default()).to_hex()[..40].to_owned()
}

/// `value` as JSON, without the keys that are not set.
pub fn without_nulls(value: &impl Serialize) -> Value {
    let mut value = serde_json::to_value(value).unwrap_or_default();
    strip_nulls(&mut value);
    value
}

pub(super) fn strip_nulls(value: &mut Value) {
    match value {
        Value::Object(table) => {
            table.retain(|_, value| !value.is_null());
            table.values_mut().for_each(strip_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(strip_nulls),
        _ => {}
    }
}

/// Stores a field as JSON text, inside a format that cannot hold a JSON value itself.
pub mod as_text {
    use serde::de::{DeserializeOwned, Error as _};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::Error as _};

    pub fn serialize<S: Serializer>(value: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::to_string(value).map_err(S::Error::custom)?.serialize(serializer)
    }

    pub fn deserialize<'de, T: DeserializeOwned, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        serde_json::from_str(<&str>::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
