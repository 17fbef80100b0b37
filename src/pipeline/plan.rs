//! What a run would do, and why.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value};

use super::cache::LastRun;
use super::graph::Node;
use super::key::Recipe;
use super::reading::Reading;
use super::{Cache, Files, Pipeline};

/// Each step with its reasons to run. One that is cached has none.
pub fn plan<'a>(pipeline: &'a Pipeline, files: &Files, cache: &Cache) -> Vec<(&'a Node, Vec<String>)> {
    let mut keys: BTreeMap<&str, String> = BTreeMap::new();
    let plan_step = |node: &'a Node| {
        let recipe = Recipe::new(
            pipeline,
            node,
            node.inputs.iter().map(|input| keys.get(&**input).cloned().unwrap_or_default()),
        );
        if let Some((key, _)) = cache.find(&recipe, files) {
            keys.insert(&node.name, key);
            return (node, Vec::new());
        }
        let reasons = cache.last_run(&node.name).map(|last| changes(&last, &recipe, files));
        let reasons = reasons.filter(|reasons| !reasons.is_empty());
        (node, reasons.unwrap_or_else(|| vec!["not in the cache".to_owned()]))
    };
    pipeline.steps.values().map(plan_step).collect()
}

fn changes(last: &LastRun, now: &Recipe, files: &Files) -> Vec<String> {
    let (old, empty) = (&last.recipe, Map::new());
    if old.build != now.build {
        return vec!["otolith changed".to_owned()];
    }
    if old.kind != now.kind {
        return vec!["`kind` changed".to_owned()];
    }
    let settings = changed_keys(old.settings.as_object().unwrap_or(&empty), now.settings.as_object().unwrap_or(&empty));
    let keys = settings.chain(changed_keys(&old.globals, &now.globals)).map(|key| format!("`{key}` changed"));
    let edited = last.readings.iter().filter(|reading| Reading::now(&reading.asked, files) != **reading);
    let mut reasons: Vec<String> = keys.chain(edited.map(|reading| format!("{} changed", reading.asked))).collect();
    for (name, key) in now.inputs.iter().filter(|input| !old.inputs.contains(input)) {
        reasons.push(format!("its input `{name}` {}", if key.is_empty() { "runs" } else { "changed" }));
    }
    let dropped = old.inputs.iter().filter(|(name, _)| !now.inputs.iter().any(|(other, _)| other == name));
    reasons.extend(dropped.map(|(name, _)| format!("it no longer takes `{name}`")));
    reasons
}

/// Values are compared as text, since the order inside one may matter.
fn changed_keys<'a>(old: &'a Map<String, Value>, new: &'a Map<String, Value>) -> impl Iterator<Item = &'a String> {
    let keys: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    keys.into_iter().filter(|key| old.get(*key).map(Value::to_string) != new.get(*key).map(Value::to_string))
}
