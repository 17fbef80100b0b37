//! Compares a lock with the assessment as it now computes.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::{Lock, step_table};
use crate::cycle::Side;
use crate::cycle::settings::{Difference, differences};
use crate::cycle::view::setting;
use crate::pipeline::Node;
use crate::pipeline::value::get;
use crate::report::Format;

/// Smaller differences never count, since a result that should be zero has no relative error.
const NEGLIGIBLE: f64 = 1e-9;

/// The relative difference allowed in a result. Another version may stop a search at a slightly different point.
pub fn default_tolerance(lock: &Lock) -> f64 {
    if lock.otolith == env!("CARGO_PKG_VERSION") { 1e-6 } else { 1e-4 }
}

/// A line for each thing that differs.
pub struct Verdict {
    pub inputs: Vec<String>,
    pub settings: Vec<String>,
    pub results: Vec<String>,
}

impl Verdict {
    /// `now` is the lock of `side` as it computes today.
    pub fn of(locked: &Lock, now: &Lock, side: &Side, tolerance: f64) -> Self {
        let (inputs, settings) = (inputs(locked, now, side), settings(locked, now, side));
        Self { inputs, settings, results: results(locked, now, tolerance) }
    }

    pub fn parts(&self) -> [(&'static str, &[String]); 3] {
        [("inputs", &self.inputs), ("settings", &self.settings), ("results", &self.results)]
    }
}

/// The locked files are read again directly, so that those of a step that now fails are compared too.
fn inputs(locked: &Lock, now: &Lock, side: &Side) -> Vec<String> {
    let changed = locked.inputs.iter().filter_map(|(path, hash)| match side.files.find(path.as_str().into()) {
        Ok(Some(file)) => (file.portable_hash() != *hash).then(|| format!("{path} has changed")),
        Ok(None) => Some(format!("{path} is missing")),
        Err(error) => Some(error.brief()),
    });
    // How a path is spelt depends on whether the file system tells upper case from lower.
    let known: BTreeSet<String> = locked.inputs.keys().map(|path| path.to_lowercase()).collect();
    let new = now.inputs.keys().filter(|path| !known.contains(&path.to_lowercase()));
    changed.chain(new.map(|path| format!("{path} is read now, and is not in the lock"))).collect()
}

fn line(step: Option<&str>, Difference { key, old, new, .. }: &Difference) -> String {
    let step = step.map_or(String::new(), |step| format!("{step}."));
    format!("{step}{key}: locked {}, now {}", setting(old.as_ref()), setting(new.as_ref()))
}

fn settings(locked: &Lock, now: &Lock, side: &Side) -> Vec<String> {
    let globals = differences(&locked.pipeline.clone().into(), &now.pipeline.clone().into());
    let mut lines: Vec<String> = globals.iter().map(|difference| line(None, difference)).collect();
    let gone = locked.steps.keys().filter(|name| !now.steps.contains_key(*name));
    lines.extend(gone.map(|name| format!("the step `{name}` is gone")));
    for (name, node) in &side.pipeline.steps {
        match locked.steps.get(name) {
            None => lines.push(format!("the step `{name}` is not in the lock")),
            Some(step) => {
                let finished = !now.unfinished.contains(name);
                let found = step_differences(step, &now.steps[name], node, finished);
                lines.extend(found.iter().map(|difference| line(Some(name), difference)));
            }
        }
    }
    lines
}

/// A key that this version has and the lock's had not is no difference, so long as it keeps its default.
fn step_differences(
    locked: &Map<String, Value>,
    now: &Map<String, Value>,
    node: &Node,
    finished: bool,
) -> Vec<Difference> {
    let mut settings = locked.clone();
    settings.retain(|key, _| !["kind", "input", "inputs"].contains(&&**key));
    let with_defaults = (node.kind.resolve)(&settings.into()).unwrap_or_default();
    let given = Value::from(step_table(node, &node.settings));
    let counts = |difference: &Difference| match (&difference.old, get(&given, &difference.path)) {
        (None, None) => false,
        (None, given) => get(&with_defaults, &difference.path) != given,
        // A step that failed has not resolved the defaults that depend on its data.
        (Some(_), None) => finished,
        (Some(_), Some(_)) => true,
    };
    differences(&locked.clone().into(), &now.clone().into()).into_iter().filter(counts).collect()
}

fn results(locked: &Lock, now: &Lock, tolerance: f64) -> Vec<String> {
    let mut lines = Vec::new();
    for (step, results) in &locked.results {
        let Some(current) = now.results.get(step) else {
            lines.push(format!("`{step}` gives no results now"));
            continue;
        };
        for (name, old) in results {
            let difference = match (old.as_f64(), current.get(name).and_then(Value::as_f64)) {
                (Some(old), Some(new)) => beyond(name, old, new, tolerance),
                _ => (current.get(name) != Some(old)).then(String::new),
            };
            let now = current.get(name).map_or("missing".to_owned(), |value| setting(Some(value)));
            lines.extend(difference.map(|by| format!("{step}.{name}: locked {}, now {now}{by}", setting(Some(old)))));
        }
    }
    lines
}

/// By how much two numbers differ, if that is more than the tolerance.
fn beyond(name: &str, old: f64, new: f64, tolerance: f64) -> Option<String> {
    let allowed = match name {
        _ if name.ends_with("_year") => return (old != new).then(String::new),
        // Rho is a relative difference already.
        _ if name.starts_with("mohn.") => tolerance,
        _ => tolerance * old.abs().max(new.abs()),
    };
    let change = || {
        if old == 0.0 { String::new() } else { format!(" ({}%)", Format::Significant.show(100.0 * (new / old - 1.0))) }
    };
    ((new - old).abs() > allowed + NEGLIGIBLE).then(change)
}
