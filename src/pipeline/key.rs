//! Cache keys: everything that a step's output depends on.

use std::fmt;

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

/// What a step can ask for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Asked {
    File(Utf8PathBuf),
    Revision { name: String },
}

impl fmt::Display for Asked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(path) => write!(f, "{path}"),
            Self::Revision { name } => write!(f, "the revision {name}"),
        }
    }
}

/// What a step asked for, and what was there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub asked: Asked,
    pub found: Found,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Found {
    File {
        path: Utf8PathBuf,
        hash: String,
    },
    /// A commit fixes every file in it.
    Commit {
        id: String,
        folder: Utf8PathBuf,
    },
    Nothing,
    Unreadable(String),
}

impl Reading {
    pub fn now(asked: &Asked, files: &Files) -> Self {
        let found = match asked {
            Asked::File(path) => files.find(path).map(|file| {
                file.map_or(Found::Nothing, |file| Found::File { path: file.path.clone(), hash: file.hash.clone() })
            }),
            Asked::Revision { name } => {
                files.revision(name).map(|revision| Found::Commit { id: revision.commit, folder: revision.folder })
            }
        };
        Self { asked: asked.clone(), found: found.unwrap_or_else(|error| Found::Unreadable(error.brief())) }
    }
}

pub fn digest(value: &impl Serialize) -> String {
    blake3::hash(&serde_json::to_vec(value).unwrap_or_default()).to_hex()[..40].to_owned()
}

fn fingerprint(pipeline: &Pipeline) -> String {
    let steps = pipeline.steps.values().map(|node| (&node.label, node.kind.name, &node.inputs, &node.settings));
    digest(&(&pipeline.globals, steps.collect::<Vec<_>>()))
}

impl Recipe {
    pub fn new(pipeline: &Pipeline, node: &Node, input_keys: impl IntoIterator<Item = String>) -> Self {
        let mut globals = pipeline.globals_of(node);
        globals.extend(pipeline.seen_by(node).map(|seen| ("steps".to_owned(), fingerprint(&seen).into())));
        Self {
            build: env!("OTOLITH_BUILD").to_owned(),
            name: node.name.clone(),
            kind: node.kind.name.to_owned(),
            settings: node.settings.clone(),
            globals,
            inputs: node.inputs.iter().cloned().zip(input_keys).collect(),
        }
    }

    /// The key of the output that this recipe gives from these paths as they are now.
    pub fn key(&self, paths: &[Asked], files: &Files) -> String {
        digest(&(self, paths.iter().map(|path| Reading::now(path, files)).collect::<Vec<_>>()))
    }
}
