//! The record of what otolith wrote in an output folder.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::pipeline::key::Recipe;
use crate::pipeline::reading::Asked;
use crate::pipeline::{Files, Finished, Pipeline, Run};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest(pub BTreeMap<String, Entry>);

/// One step's files.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// Empty while the files are being replaced.
    key: String,
    reads: Vec<Asked>,
    pub files: BTreeSet<String>,
    /// The [`stamp`] of each file as it was written. The first release recorded none.
    #[serde(default)]
    stamps: BTreeSet<String>,
}

/// A hash of a file's name and bytes.
fn stamp(name: &str, bytes: &[u8]) -> String {
    blake3::Hasher::new().update(blake3::hash(bytes).as_bytes()).update(name.as_bytes()).finalize().to_hex()[..32]
        .into()
}

impl Entry {
    fn of(step: &Finished) -> Self {
        let files = &step.output.files;
        Self {
            key: step.key.clone(),
            reads: step.output.paths_asked(),
            files: files.keys().cloned().collect(),
            stamps: files.iter().map(|(name, bytes)| stamp(name, bytes)).collect(),
        }
    }

    /// Whether otolith wrote these very bytes under this name.
    pub fn wrote(&self, name: &str, bytes: &[u8]) -> bool {
        self.stamps.contains(&stamp(name, bytes))
    }

    pub fn has_stamps(&self) -> bool {
        !self.stamps.is_empty()
    }
}

impl Manifest {
    pub fn lists(&self, step: &str, name: &str) -> bool {
        self.0.get(step).is_some_and(|entry| entry.files.contains(name))
    }

    /// The manifest after a run: the finished steps, and those outside the run whose outputs still hold.
    pub fn after(&self, pipeline: &Pipeline, run: &Run, files: &Files) -> Self {
        let mut new = BTreeMap::<String, Entry>::new();
        for node in pipeline.steps.values() {
            let old = self.0.get(&node.name);
            let entry = match run.0.get(&node.name) {
                Some(status) => status
                    .finished()
                    .map(|step| old.filter(|old| old.key == step.key).cloned().unwrap_or_else(|| Entry::of(step))),
                None => old.cloned().filter(|entry| {
                    let key_of = |input| new.get(input).map(|entry| entry.key.clone()).unwrap_or_default();
                    Recipe::new(pipeline, node, node.inputs.iter().map(key_of)).key(&entry.reads, files) == entry.key
                }),
            };
            new.extend(entry.map(|entry| (node.name.clone(), entry)));
        }
        Self(new)
    }

    /// The manifest that owns both the old files and the new, for a run that is cut short between them.
    pub fn on_the_way_to(&self, new: &Self) -> Self {
        let mut both = self.clone();
        for (step, entry) in new.0.iter().filter(|(step, entry)| self.0.get(*step) != Some(entry)) {
            let owned = both.0.entry(step.clone()).or_default();
            owned.key.clear();
            owned.files.extend(entry.files.iter().cloned());
            owned.stamps.extend(entry.stamps.iter().cloned());
        }
        both
    }
}
