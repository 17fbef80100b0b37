//! A validated pipeline: its steps, their settings and their order.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;
use serde_json::{Map, Value};

use super::document::Document;
use super::name::base_name;
use super::name::no_such_step;
use super::origin::Origin;
use super::{Catalogue, Kind};
use crate::{Error, Result};

#[derive(Clone)]
pub struct Pipeline {
    pub document: Arc<Document>,
    /// The kinds of step that it was read with.
    pub catalogue: &'static Catalogue,
    /// The top-level keys other than `steps`.
    pub globals: Map<String, Value>,
    /// Each step comes after its inputs. The order in the file plays no part.
    pub steps: IndexMap<String, Node>,
}

/// A step, or one run of a varied step.
#[derive(Clone)]
pub struct Node {
    pub name: String,
    /// The name as a reader sees it: `xsa, f_shrinkage.se = 0.5`.
    pub label: String,
    pub kind: &'static Kind,
    /// Its kind's place in the catalogue.
    pub rank: usize,
    pub inputs: Vec<String>,
    /// With the defaults filled in, but for those that depend on the data.
    pub settings: Value,
    /// The reason for each warning that it accepts, by the warning's name.
    pub accept: BTreeMap<String, String>,
    /// The settings that are only guesses.
    pub guessed: Vec<String>,
    pub(super) origin: Origin,
}

impl Node {
    /// The name as it is written in the file, which all runs of a varied step share.
    pub fn base_name(&self) -> &str {
        base_name(&self.name)
    }
}

impl Pipeline {
    /// The step `name`, or all its runs if it is varied.
    pub fn named(&self, name: &str) -> Result<Vec<&Node>> {
        let runs: Vec<&Node> =
            self.steps.values().filter(|node| node.name == name || node.base_name() == name).collect();
        if runs.is_empty() {
            return Err(no_such_step(name, self.steps.keys()).in_file(&self.document.file));
        }
        Ok(runs)
    }

    /// The pipeline with only the step `name` and what it needs.
    pub fn only(&self, name: &str) -> Result<Self> {
        let needed = self.needed_by(self.named(name)?.iter().map(|node| &*node.name));
        let seen = needed.iter().find_map(|name| self.seen_by(&self.steps[*name])).map(|seen| seen.steps);
        let mut part = self.clone();
        part.steps
            .retain(|name, _| needed.contains(&**name) || seen.as_ref().is_some_and(|seen| seen.contains_key(name)));
        Ok(part)
    }

    /// The long steps on which no other long step rests. `run --part` shares out their work.
    pub fn last_long_steps(&self) -> BTreeSet<&str> {
        let long = || self.steps.values().filter(|node| node.kind.is_long);
        let earlier = self.needed_by(long().flat_map(|node| &node.inputs).map(String::as_str));
        long().map(|node| &*node.name).filter(|name| !earlier.contains(name)).collect()
    }

    /// The steps `names` and all that they rest on.
    pub fn needed_by<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
        let mut needed = BTreeSet::from_iter(names);
        for node in self.steps.values().rev() {
            if needed.contains(&*node.name) {
                needed.extend(node.inputs.iter().map(String::as_str));
            }
        }
        needed
    }

    /// The pipeline without the steps that `unwanted` picks, and without those that rest on them.
    pub fn without(&self, unwanted: impl Fn(&Node) -> bool) -> Self {
        let mut steps = IndexMap::new();
        for node in self.steps.values() {
            if !unwanted(node) && node.inputs.iter().all(|input| steps.contains_key(input)) {
                steps.insert(node.name.clone(), node.clone());
            }
        }
        Self { document: self.document.clone(), catalogue: self.catalogue, globals: self.globals.clone(), steps }
    }

    /// A step, its first input, that step's first input, and so on.
    pub fn lineage<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        std::iter::successors(Some(node), |node| self.steps.get(node.inputs.first()?))
    }

    /// Points a step's faults at their lines, which may be those of a step that it is `like`.
    pub fn locate(&self, node: &Node, error: Error) -> Error {
        let error = node.origin.place(&self.document, error).each(|fault| {
            if fault.file.is_none() && fault.key.get(1) != Some(&node.name) {
                fault.message = format!("in `{}`: {}", node.name, fault.message);
            }
        });
        self.document.locate(error)
    }

    /// The top-level keys that a step may see.
    pub fn globals_of(&self, node: &Node) -> Map<String, Value> {
        let value = |key| match key {
            "file_name" => self.document.file.file_name().map(Value::from),
            _ => self.globals.get(key).cloned(),
        };
        node.kind.uses.iter().filter_map(|&key| Some((key.to_owned(), value(key)?))).collect()
    }

    /// The steps that `node` may see, if its kind declares `steps` in `USES`: all that cannot depend on it.
    pub(super) fn seen_by(&self, node: &Node) -> Option<Self> {
        node.kind.uses.contains(&"steps").then(|| self.without(|other| other.kind.name == node.kind.name))
    }
}
