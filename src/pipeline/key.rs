//! Cache keys: everything that a step's output depends on.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::graph::Node;
use super::reading::{Asked, Reading};
use super::value::digest;
use super::{Files, Pipeline, remarks};

/// What is known of a step before it reads any file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Recipe {
    pub build: String,
    pub name: String,
    pub kind: String,
    #[serde(with = "super::value::as_text")]
    pub settings: Value,
    #[serde(with = "super::value::as_text")]
    pub globals: Map<String, Value>,
    /// Each input's name and key.
    pub inputs: Vec<(String, String)>,
}

fn fingerprint(pipeline: &Pipeline) -> String {
    let steps = pipeline.steps.values().map(|node| (&node.label, node.kind.name, &node.inputs, &node.settings));
    digest(&(&pipeline.globals, steps.collect::<Vec<_>>()))
}

impl Recipe {
    pub fn new(pipeline: &Pipeline, node: &Node, input_keys: impl IntoIterator<Item = String>) -> Self {
        let mut globals = pipeline.globals_of(node);
        globals.extend(pipeline.seen_by(node).map(|seen| ("steps".to_owned(), fingerprint(&seen).into())));
        globals.extend((!node.accept.is_empty()).then(|| ("accept".to_owned(), serde_json::json!(node.accept))));
        globals.extend((!node.guessed.is_empty()).then(|| ("guessed".to_owned(), serde_json::json!(node.guessed))));
        Self {
            build: env!("OTOLITH_BUILD").to_owned(),
            name: node.name.clone(),
            kind: node.kind.name.to_owned(),
            settings: node.settings.clone(),
            globals,
            inputs: node.inputs.iter().cloned().zip(input_keys).collect(),
        }
    }

    /// The key of the step's chunks, which outlast a change of its remarks.
    pub fn work_key(&self) -> String {
        let mut recipe = self.clone();
        recipe.globals.retain(|key, _| !remarks::KEYS.contains(&&**key));
        digest(&recipe)
    }

    /// The key of the output that this recipe gives from these paths as they are now.
    pub fn key(&self, paths: &[Asked], files: &Files) -> String {
        digest(&(self, paths.iter().map(|path| Reading::now(path, files)).collect::<Vec<_>>()))
    }
}
