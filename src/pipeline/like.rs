//! `like`: a step that starts from another step's settings.

use serde_json::{Map, Value};

use super::name::no_such_step;
use super::validate::leaves;
use crate::{Error, Result};

const MAX_CHAIN: usize = 50;

/// The step `name`, the step that it is like, the step that that one is like, and so on.
pub fn chain(name: &str, written: &Map<String, Value>) -> Result<Vec<String>> {
    let mut chain = vec![name.to_owned()];
    while let Some(next) = chain.last().and_then(|last| written[last]["like"].as_str()) {
        let at_fault = |error: Error, step: &str| Err(error.in_keys(["steps", step, "like"]));
        if !written.contains_key(next) {
            let last = &chain[chain.len() - 1];
            return at_fault(no_such_step(next, written.keys().filter(|other| *other != last)), last);
        }
        if chain.iter().any(|known| known == next) {
            let message = format!("these steps form a cycle: {} is like {next}", chain.join(" is like "));
            return at_fault(Error::new(message), name);
        }
        if chain.len() > MAX_CHAIN {
            return at_fault(Error::new(format!("a chain of `like` may be {MAX_CHAIN} steps long at most")), name);
        }
        chain.push(next.to_owned());
    }
    Ok(chain)
}

/// Lays `own` over `base`. Tables merge key by key, unless `schema` says that their keys exclude each other, as
/// those of `{ fbar = 0.2 }` and `{ catch = 100 }` do. Any other value is replaced.
pub fn overlay(base: &mut Value, own: &Value, schema: &Value) {
    if let (Value::Object(base), Value::Object(own)) = (&mut *base, own)
        && let Some(shape) = leaves(schema).into_iter().find(|shape| holds_both(shape, base, own))
    {
        return overlay_keys(base, own, shape);
    }
    *base = own.clone();
}

/// A table's schema may list keys of which it takes only one, as `x-alternatives`. Setting one drops the others.
pub fn overlay_keys(base: &mut Map<String, Value>, own: &Map<String, Value>, shape: &Value) {
    let is_alternative =
        |key: &String| shape["x-alternatives"].as_array().is_some_and(|keys| keys.iter().any(|k| k == key));
    if own.keys().any(is_alternative) {
        base.retain(|key, _| own.contains_key(key) || !is_alternative(key));
    }
    for (key, value) in own {
        overlay(base.entry(key).or_insert(Value::Null), value, schema_of_key(shape, key));
    }
}

fn schema_of_key<'a>(shape: &'a Value, key: &str) -> &'a Value {
    shape["properties"].get(key).unwrap_or(&shape["additionalProperties"])
}

fn holds_both(shape: &Value, base: &Map<String, Value>, own: &Map<String, Value>) -> bool {
    let count = base.len() + own.keys().filter(|key| !base.contains_key(*key)).count();
    base.keys().chain(own.keys()).all(|key| schema_of_key(shape, key).is_object())
        && shape["maxProperties"].as_u64().is_none_or(|most| count as u64 <= most)
}
