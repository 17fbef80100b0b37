//! The differences between two sets of settings.

use serde_json::Value;

use crate::pipeline::value::get;

/// A setting with two values. It is `None` where it is not set.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub path: Vec<String>,
    /// The path as a reader sees it, with list items under their names.
    pub key: String,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

impl Difference {
    pub fn value(&self, new: bool) -> Option<&Value> {
        if new { self.new.as_ref() } else { self.old.as_ref() }
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.old.iter().chain(&self.new)
    }
}

/// Each setting that differs, as deep as it can change alone. The order of keys plays no part.
pub fn differences(old: &Value, new: &Value) -> Vec<Difference> {
    let mut found = Vec::new();
    descend(&[], "", Some(old), Some(new), &mut found);
    found
}

fn descend(path: &[String], key: &str, old: Option<&Value>, new: Option<&Value>, found: &mut Vec<Difference>) {
    let mut inside = |part: &String, shown: &str, old, new| {
        let key = if key.is_empty() { shown.to_owned() } else { format!("{key}.{shown}") };
        descend(&[path, std::slice::from_ref(part)].concat(), &key, old, new, found);
    };
    match (old, new) {
        (None, None) => {}
        (Some(old), Some(new)) if same(old, new) => {}
        // Tables with no key in common are alternatives, as `{ fbar = 0.2 }` and `{ catch = 100 }` are.
        (Some(Value::Object(old)), Some(Value::Object(new)))
            if path.is_empty() || old.is_empty() || new.is_empty() || old.keys().any(|key| new.contains_key(key)) =>
        {
            let keys = new.keys().chain(old.keys().filter(|key| !new.contains_key(*key)));
            keys.for_each(|part| inside(part, part, old.get(part), new.get(part)));
        }
        (Some(Value::Array(old)), Some(Value::Array(new)))
            if old.len() == new.len() && old.iter().chain(new).all(Value::is_object) =>
        {
            for (position, (old, new)) in old.iter().zip(new).enumerate() {
                let shown = new["name"].as_str().map_or((position + 1).to_string(), str::to_owned);
                inside(&position.to_string(), &shown, Some(old), Some(new));
            }
        }
        _ => found.push(Difference { path: path.to_vec(), key: key.to_owned(), old: old.cloned(), new: new.cloned() }),
    }
}

/// Equality in which 1 is 1.0.
fn same(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Number(a), Value::Number(b)) => a == b || (a.is_f64() != b.is_f64() && a.as_f64() == b.as_f64()),
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| same(a, b)))
        }
        _ => old == new,
    }
}

/// The first and last year, if the setting `key` with this value is a range of years.
pub fn year_range(key: &str, value: &Value) -> Option<[i64; 2]> {
    let [first, last] = &value.as_array()?[..] else { return None };
    let (first, last) = (first.as_i64()?, last.as_i64()?);
    (first <= last && (key.ends_with("years") || (first >= 1000 && last < 3000 && key != "values")))
        .then_some([first, last])
}

/// Whether the setting `key` with this value is a year or a range of them. Left unset, it follows the data.
pub fn names_years(key: &str, value: &Value) -> bool {
    year_range(key, value).is_some() || (key.ends_with("year") && value.is_i64())
}

/// A step's settings on one side.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// With the fixed defaults filled in.
    pub given: &'a Value,
    /// With those that depend on the data too.
    pub resolved: &'a Value,
    /// Whether every resolved value that is not given is computed from the data, as a first guess from the catches is.
    pub rest_from_data: bool,
}

/// What differs in meaning. A year or a guess that both sides leave to the data is no choice, so it is not listed.
pub fn changed(old: Settings, new: Settings) -> Vec<Difference> {
    let follows_data = |difference: &Difference| {
        [old, new].iter().all(|side| get(side.given, &difference.path).is_none())
            && ((old.rest_from_data && new.rest_from_data)
                || difference.values().all(|value| names_years(&difference.key, value)))
    };
    differences(old.resolved, new.resolved).into_iter().filter(|difference| !follows_data(difference)).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn settings_differ_as_deep_as_they_can_change_alone() {
        let old = json!({ "a": { "se": 1, "n": 2 }, "b": { "fbar": 1 }, "c": [{ "name": "x", "w": 1 }], "d": 1 });
        let new = json!({ "a": { "n": 3, "se": 1.0 }, "b": { "catch": 1 }, "c": [{ "name": "x", "w": 2 }] });
        let keys: Vec<String> = differences(&old, &new).into_iter().map(|difference| difference.key).collect();
        assert_eq!(keys, ["a.n", "b", "c.x.w", "d"]);
    }
}
