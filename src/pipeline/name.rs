//! The names of steps and of varied runs. Each is also a folder's, so it must be safe and distinct on every file
//! system.

use std::collections::BTreeMap;

use serde_json::Value;

use super::value::digest;
use crate::error::Faults;
use crate::{Error, Result};

/// Starts each `key=value` in the name of a varied run. No written name holds it.
pub const MARK: char = '@';
const MAX_VALUE_BYTES: usize = 40;
const MAX_RUN_BYTES: usize = 150;

pub fn base_name(name: &str) -> &str {
    name.split_once(MARK).map_or(name, |(base, _)| base)
}

pub fn check_names<'a>(names: impl Iterator<Item = &'a String>) -> Result<()> {
    let (mut faults, mut folders) = (Faults::default(), BTreeMap::new());
    for name in names {
        let shared = folders.insert(name.to_lowercase(), name).map_or(Ok(()), |other| {
            Err(Error::new(format!("`{name}` and `{other}` would share a folder on Windows and macOS")))
        });
        faults.keep(check_name(name).and(shared).map_err(|error| error.in_keys(["steps", name])));
    }
    faults.finish()
}

fn check_name(name: &str) -> Result<()> {
    let safe = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    if name.is_empty() || name.len() > 100 || !name.chars().all(safe) {
        return Err(Error::new(
            "a step's name is also its folder's, so it must be 1 to 100 letters, digits, `_` or `-`",
        ));
    }
    if matches!(
        name.to_lowercase().as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']
    ) {
        return Err(Error::new(format!("Windows allows no folder named `{name}`, so give the step another name")));
    }
    Ok(())
}

/// `@key=value` for each value. Those that would be too long or look alike end in a hash of the value.
pub fn tags(key: &str, values: &[Value]) -> Vec<String> {
    let words: Vec<String> = values.iter().map(|value| slug(&words(value))).collect();
    let mut uses = BTreeMap::<String, usize>::new();
    words.iter().for_each(|word| *uses.entry(word.to_lowercase()).or_default() += 1);
    let tag = |(word, value): (&String, &Value)| {
        let plain = (1..=MAX_VALUE_BYTES).contains(&word.len()) && uses[&word.to_lowercase()] == 1;
        let word = if plain { word.clone() } else { hashed(word, MAX_VALUE_BYTES, &digest(value)) };
        format!("{MARK}{}={word}", slug(key))
    };
    words.iter().zip(values).map(tag).collect()
}

pub fn run_name(base: &str, tags: &str) -> String {
    let name = format!("{base}{tags}");
    if name.len() > MAX_RUN_BYTES { hashed(&name, MAX_RUN_BYTES, &digest(&name)) } else { name }
}

fn hashed(text: &str, bytes: usize, hash: &str) -> String {
    let start: String = text.char_indices().take_while(|(at, _)| *at < bytes - 12).map(|(_, c)| c).collect();
    format!("{start}~{}", &hash[..8])
}

fn words(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(words).collect::<Vec<_>>().join("-"),
        Value::Object(table) => {
            let sorted: BTreeMap<_, _> = table.iter().collect();
            sorted.iter().map(|(key, value)| format!("{key}-{}", words(value))).collect::<Vec<_>>().join("_")
        }
        _ => value.to_string(),
    }
}

fn slug(text: &str) -> String {
    let parts = text.split(|c: char| !c.is_alphanumeric() && !"-._".contains(c));
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_").trim_matches('.').to_owned()
}

pub fn no_such_step<S: AsRef<str>>(name: &str, steps: impl Iterator<Item = S>) -> Error {
    Error::new(format!("there is no step named `{name}`")).suggest(name, steps.take(200))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_tag_spells_its_value() {
        let values = [json!(0.5), json!(false), json!([2, 5]), json!({ "years": 3, "se": 1 }), json!("../IBTS Q1")];
        assert_eq!(tags("k", &values), ["@k=0.5", "@k=false", "@k=2-5", "@k=se-1_years-3", "@k=_IBTS_Q1"]);
    }

    #[test]
    fn values_that_look_alike_get_folders_of_their_own_in_any_order() {
        let (a, b) = (json!("a b"), json!("A/b"));
        let (forwards, backwards) = (tags("k", &[a.clone(), b.clone()]), tags("k", &[b, a]));
        assert_ne!(forwards[0].to_lowercase(), forwards[1].to_lowercase());
        assert_eq!(forwards[0], backwards[1]);
    }

    #[test]
    fn a_long_name_is_cut_and_keeps_its_base() {
        let name = run_name("xsa", &"@é=1".repeat(100));
        assert!(name.len() <= MAX_RUN_BYTES && base_name(&name) == "xsa");
    }
}
