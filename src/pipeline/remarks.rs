//! What a pipeline says about a step, beside its settings: the warnings that it accepts, and which settings are guesses.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::Output;
use crate::error::Faults;
use crate::{Check, Error, Result, Verdict};

/// The name of the warning that a setting is only a guess.
pub const GUESSED: &str = "guessed_setting";

/// The keys that hold remarks. They change no number.
pub(super) const KEYS: [&str; 2] = ["accept", "guessed"];

/// Takes a remark out of a step's table. The outline of the schema has checked its form.
pub(super) fn take<T: serde::de::DeserializeOwned + Default>(table: &mut Map<String, Value>, key: &str) -> T {
    table.shift_remove(key).and_then(|value| serde_json::from_value(value).ok()).unwrap_or_default()
}

/// Each guess must name one of the step's keys, or something inside one.
pub(super) fn check_guesses(guessed: &[String], schema: &Value) -> Result<()> {
    let (keys, mut faults) = (|| schema["properties"].as_object().into_iter().flat_map(Map::keys), Faults::default());
    for name in guessed.iter().filter_map(|name| name.split('.').next()) {
        if !keys().any(|key| key == name) {
            faults.add(Error::setting("guessed", format!("this step has no setting `{name}`")).suggest(name, keys()));
        }
    }
    faults.finish()
}

pub(super) fn apply(output: &mut Output, guessed: &[String], accept: &BTreeMap<String, String>) {
    for name in guessed {
        let text = format!("`{name}` is only a guess; set it from what you know, then take it out of `guessed`");
        output.warnings.extend(Check::unless(GUESSED, Some(text)).warning());
        output.own_verdict = output.own_verdict.max(Some(Verdict::Doubtful));
    }
    output.accept(accept);
}
