//! A validated pipeline: its steps, their settings and their order.

use std::collections::{BTreeMap, BTreeSet};

use camino::Utf8PathBuf;
use indexmap::IndexMap;
use serde_json::{Map, Value};

use super::document::Document;
use super::schema::FORMAT;
use super::validate::Validator;
use super::{Catalogue, Kind, Takes};
use crate::error::Faults;
use crate::{Error, Result};

const MAX_STEPS: usize = 2000;

#[derive(Clone)]
pub struct Pipeline {
    pub document: Document,
    /// The top-level keys other than `steps`.
    pub globals: Map<String, Value>,
    /// Each step comes after its inputs. The order in the file plays no part.
    pub steps: IndexMap<String, Node>,
}

#[derive(Clone)]
pub struct Node {
    pub name: String,
    pub kind: &'static Kind,
    pub inputs: Vec<String>,
    /// With the defaults filled in, but for those that depend on the data.
    pub settings: Value,
}

impl Pipeline {
    /// Reads the text of a pipeline, which messages call `file`. All its faults come at once.
    pub fn parse(file: impl Into<Utf8PathBuf>, text: &str, catalogue: &Catalogue) -> Result<Self> {
        let document = Document::parse(file.into(), text)?;
        let steps = read_steps(&document.table, catalogue).map_err(|error| document.locate(error))?;
        let mut globals = document.table.clone();
        globals.shift_remove("steps");
        globals.entry("seed").or_insert(0.into());
        globals.values_mut().for_each(Value::sort_all_objects);
        Ok(Self { document, globals, steps })
    }

    /// The pipeline with only the step `name` and what it needs.
    pub fn only(&self, name: &str) -> Result<Self> {
        if !self.steps.contains_key(name) {
            return Err(no_such_step(name, self.steps.keys()).in_file(&self.document.file));
        }
        let mut needed = BTreeSet::from([name]);
        for node in self.steps.values().rev() {
            if needed.contains(&*node.name) {
                needed.extend(node.inputs.iter().map(String::as_str));
            }
        }
        let mut part = self.clone();
        part.steps.retain(|name, _| needed.contains(&**name));
        Ok(part)
    }

    /// Points a step's faults at their lines.
    pub fn locate(&self, node: &Node, error: Error) -> Error {
        self.document.locate(error.in_keys(["steps", &node.name]))
    }

    /// The top-level keys that a step may see.
    pub(super) fn globals_of(&self, node: &Node) -> Map<String, Value> {
        node.kind.uses.iter().filter_map(|&key| Some((key.to_owned(), self.globals.get(key)?.clone()))).collect()
    }
}

fn no_such_step<'a>(name: &str, steps: impl Iterator<Item = &'a String>) -> Error {
    Error::new(format!("there is no step named `{name}`")).suggest(name, steps)
}

fn read_steps(table: &Map<String, Value>, catalogue: &Catalogue) -> Result<IndexMap<String, Node>> {
    if let Some(format) = table.get("format").and_then(Value::as_i64).filter(|&format| format > FORMAT) {
        let message = format!("this pipeline has format {format}, and this otolith reads only format {FORMAT}");
        return Err(Error::setting("format", message).help("install a newer otolith"));
    }
    let written = table.get("steps").and_then(Value::as_object).cloned().unwrap_or_default();
    if written.len() > MAX_STEPS {
        return Err(Error::setting(
            "steps",
            format!("a pipeline may have {MAX_STEPS} steps, and this has {}", written.len()),
        ));
    }
    let mut faults = Faults::default();
    faults.keep(Validator::new(catalogue.outline_schema())?.validate(&table.clone().into()));

    let (mut validators, mut nodes) = (BTreeMap::new(), BTreeMap::new());
    for (name, step) in &written {
        let in_step = |error: Error| error.in_keys(["steps", name]);
        faults.keep(check_name(name, written.keys()).map_err(in_step));
        let Some(kind) = step["kind"].as_str().and_then(|kind| catalogue.kind(kind)) else { continue };
        let validator = validators
            .entry(kind.name)
            .or_insert_with(|| Validator::new(kind.schema()))
            .as_ref()
            .map_err(Error::clone)?;
        let mut settings = step.as_object().cloned().unwrap_or_default();
        settings.retain(|key, _| !["kind", "input", "inputs"].contains(&&**key));
        let settings = validator.validate(step).and_then(|()| (kind.resolve)(&settings.into()));
        let settings = faults.keep(settings.map_err(in_step)).unwrap_or_default();
        let named = step["inputs"].as_array().into_iter().flatten().chain([&step["input"]]);
        let inputs = named.filter_map(Value::as_str).map(str::to_owned).collect();
        nodes.insert(name.clone(), Node { name: name.clone(), kind, inputs, settings });
    }
    add_default_inputs(&mut nodes);
    for node in nodes.values() {
        let key = if matches!(node.kind.takes, Takes::Many(_)) { "inputs" } else { "input" };
        faults.keep(check_inputs(node, &nodes, &written).map_err(|error| error.in_keys(["steps", &node.name, key])));
    }
    let ordered = faults.keep(in_order(nodes, catalogue));
    faults.finish()?;
    Ok(ordered.unwrap_or_default())
}

/// A step's name is its folder's, so it must be safe and distinct on every file system.
fn check_name<'a>(name: &String, mut names: impl Iterator<Item = &'a String>) -> Result<()> {
    let safe = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    if name.is_empty() || name.len() > 100 || !name.chars().all(safe) {
        return Err(Error::new(
            "a step's name is also its folder's, so it must be 1 to 100 letters, digits, `_` or `-`",
        ));
    }
    let lower = name.to_lowercase();
    if matches!(
        lower.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']
    ) {
        return Err(Error::new(format!("Windows allows no folder named `{name}`, so give the step another name")));
    }
    match names.find(|other| *other < name && other.to_lowercase() == lower) {
        Some(other) => Err(Error::new(format!("`{name}` and `{other}` would share a folder on Windows and macOS"))),
        None => Ok(()),
    }
}

fn add_default_inputs(nodes: &mut BTreeMap<String, Node>) {
    let known = nodes.clone();
    for node in nodes.values_mut().filter(|node| node.inputs.is_empty()) {
        if let Takes::Many(products) = node.kind.takes {
            let suits = |other: &&Node| {
                other.kind.name != node.kind.name
                    && (products.is_empty() || other.kind.gives.iter().any(|gift| products.contains(gift)))
            };
            node.inputs = known.values().filter(suits).map(|other| other.name.clone()).collect();
        }
    }
}

/// Whether a step gives one of `products`. A broken chain of inputs, reported elsewhere, counts as yes.
fn gives_any(node: &Node, products: &[&str], nodes: &BTreeMap<String, Node>) -> bool {
    let mut chain = std::iter::successors(Some(node), |node| nodes.get(node.inputs.first()?)).take(nodes.len());
    let gives = |node: &Node| products.is_empty() || node.kind.gives.iter().any(|gift| products.contains(gift));
    chain.find(|node| gives(node) || !node.kind.passes_on).is_none_or(gives)
}

fn check_inputs(node: &Node, nodes: &BTreeMap<String, Node>, written: &Map<String, Value>) -> Result<()> {
    let (products, mut faults) = (node.kind.takes.products(), Faults::default());
    if node.inputs.is_empty() && matches!(node.kind.takes, Takes::Many(_)) {
        faults.add(Error::new(format!("there is no step for this `{}` step to take", node.kind.name)));
    }
    for (position, name) in node.inputs.iter().enumerate() {
        if !written.contains_key(name) {
            faults.add(no_such_step(name, written.keys().filter(|other| **other != node.name)));
        } else if node.inputs[..position].contains(name) {
            faults.add(Error::new(format!("`{name}` is named twice")));
        } else if let Some(input) = nodes.get(name).filter(|input| !gives_any(input, products, nodes)) {
            let (kind, wanted, other) = (node.kind.name, products.join(" or "), input.kind.name);
            let suitable = nodes.values().filter(|other| other.name != node.name && gives_any(other, products, nodes));
            let error =
                Error::new(format!("a `{kind}` step takes {wanted}, which the `{other}` step `{name}` does not give"));
            faults.add(error.suggest("", suitable.map(|other| &other.name)));
        }
    }
    faults.finish()
}

/// Sorts the steps so that each follows its inputs, and otherwise by kind and name.
fn in_order(mut waiting: BTreeMap<String, Node>, catalogue: &Catalogue) -> Result<IndexMap<String, Node>> {
    let mut ordered = IndexMap::new();
    let rank = |node: &&Node| catalogue.kinds.iter().position(|kind| kind.name == node.kind.name);
    loop {
        let ready = waiting.values().filter(|node| !node.inputs.iter().any(|input| waiting.contains_key(input)));
        let Some(name) = ready.min_by_key(rank).map(|node| node.name.clone()) else { break };
        ordered.extend(waiting.remove_entry(&name));
    }
    let mut path: Vec<&str> = Vec::new();
    let mut next = waiting.values().next();
    while let Some(node) = next {
        if let Some(start) = path.iter().position(|name| *name == node.name) {
            let message = format!("these steps form a cycle: {} takes {}", path[start..].join(" takes "), node.name);
            return Err(Error::new(message).in_keys(["steps", &node.name, "input"]));
        }
        path.push(&node.name);
        next = node.inputs.iter().find_map(|input| waiting.get(input));
    }
    Ok(ordered)
}
