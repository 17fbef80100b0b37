//! Cache keys: everything that a step's output depends on.

use camino::Utf8PathBuf;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::graph::Node;
use super::{Files, Pipeline};

/// What is known of a step before it reads any file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Recipe {
    pub build: String,
    pub name: String,
    pub kind: String,
    pub settings: Value,
    pub globals: Map<String, Value>,
    /// Each input's name and key.
    pub inputs: Vec<(String, String)>,
}

/// A path that a step asked for, and what was there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub asked: Utf8PathBuf,
    pub found: Found,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Found {
    File { path: Utf8PathBuf, hash: String },
    Nothing,
    Unreadable(String),
}

impl Reading {
    pub fn now(asked: &Utf8PathBuf, files: &Files) -> Self {
        let found = match files.find(asked) {
            Ok(Some(file)) => Found::File { path: file.path.clone(), hash: file.hash.clone() },
            Ok(None) => Found::Nothing,
            Err(error) => Found::Unreadable(error.brief()),
        };
        Self { asked: asked.clone(), found }
    }
}

pub fn digest(value: &impl Serialize) -> String {
    blake3::hash(&serde_json::to_vec(value).unwrap_or_default()).to_hex()[..40].to_owned()
}

impl Recipe {
    pub fn new(pipeline: &Pipeline, node: &Node, input_keys: impl IntoIterator<Item = String>) -> Self {
        Self {
            build: env!("OTOLITH_BUILD").to_owned(),
            name: node.name.clone(),
            kind: node.kind.name.to_owned(),
            settings: node.settings.clone(),
            globals: pipeline.globals_of(node),
            inputs: node.inputs.iter().cloned().zip(input_keys).collect(),
        }
    }

    /// The key of the output that this recipe gives from these paths as they are now.
    pub fn key(&self, paths: &[Utf8PathBuf], files: &Files) -> String {
        digest(&(self, paths.iter().map(|path| Reading::now(path, files)).collect::<Vec<_>>()))
    }
}
