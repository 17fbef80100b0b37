//! The lock: a record of an assessment, from which anyone can prove that it still reproduces.

mod file;

mod verify;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value};

pub use verify::{Verdict, default_tolerance};

use super::Side;
use crate::pipeline::{Effort, Finished, Node, Observer, Run};
use crate::steps::role::Role;

/// What a lock file holds. Version 1 of it must be read for good.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lock {
    #[serde(rename = "lock_format")]
    format: i64,
    /// The version of the program that wrote it.
    pub otolith: String,
    /// The number of inputs and results, by which a file that was cut short is known.
    entries: usize,
    /// The portable hash of each file that was read, by its path from the pipeline.
    pub inputs: BTreeMap<String, String>,
    /// The pipeline's top-level keys.
    pipeline: Map<String, Value>,
    /// Each step's kind, inputs and resolved settings.
    pub steps: IndexMap<String, Map<String, Value>>,
    /// Each step's headline results.
    results: IndexMap<String, Map<String, Value>>,
    /// The steps that failed or were skipped. A lock that is written has none.
    #[serde(skip)]
    unfinished: BTreeSet<String>,
}

/// Computes an assessment afresh. A report is only checked, and a `changes` step left out: they present results, and
/// the predecessor is no part of this year's assessment.
pub fn recompute(side: &Side, observer: &dyn Observer) -> Run {
    side.run(observer, |node| match Role::of(node.kind) {
        Role::Changes => Effort::Pass,
        Role::Report => Effort::Check,
        _ => Effort::Run,
    })
}

/// A step as a pipeline with every default spelt out would have it.
fn step_table(node: &Node, settings: &Value) -> Map<String, Value> {
    let mut table = Map::from_iter([("kind".to_owned(), node.kind.name.into())]);
    match &node.inputs[..] {
        [] => {}
        [input] if !node.kind.takes_many() => _ = table.insert("input".into(), input.clone().into()),
        inputs => _ = table.insert("inputs".into(), inputs.into()),
    }
    table.extend(settings.as_object().cloned().unwrap_or_default());
    table
}

/// The results that a step declares, to ten significant digits: more than any tolerance needs, and few enough to read.
fn locked(step: &Finished) -> Map<String, Value> {
    let rounded = |value: &Value| {
        let real = value
            .as_f64()
            .filter(|_| value.is_f64())
            .and_then(|real| format!("{:.9e}", real + 0.0).parse::<f64>().ok());
        real.map_or_else(|| value.clone(), Value::from)
    };
    step.output
        .locked
        .iter()
        .map(|(name, value)| (name.clone(), rounded(value)))
        .filter(|(_, value)| !value.is_null())
        .collect()
}

impl Lock {
    /// The record of a run. A step that did not finish has its settings as they are given, and no results.
    pub fn of(side: &Side, run: &Run) -> Self {
        let step = |node: &Node| {
            let finished = run.0[&node.name].finished();
            (node.name.clone(), step_table(node, finished.map_or(&node.settings, |step| &step.output.settings)))
        };
        let results = |step: &Finished| Some((step.name.clone(), locked(step))).filter(|r| !r.1.is_empty());
        let inputs = run.finished().flat_map(|step| side.hashes(step));
        let mut lock = Self {
            format: file::FORMAT,
            otolith: env!("CARGO_PKG_VERSION").to_owned(),
            entries: 0,
            inputs: inputs.map(|(path, hash)| (path.into_string(), hash)).collect(),
            pipeline: side.pipeline.globals.clone(),
            steps: side.pipeline.steps.values().map(step).collect(),
            results: run.finished().filter_map(|step| results(step)).collect(),
            unfinished: run.0.iter().filter(|step| step.1.finished().is_none()).map(|step| step.0.clone()).collect(),
        };
        lock.entries = lock.inputs.len() + lock.result_count();
        lock
    }

    pub fn result_count(&self) -> usize {
        self.results.values().map(Map::len).sum()
    }
}
