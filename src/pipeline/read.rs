//! From the steps as they are written to the steps that run: `like`, `vary` and validation.

use std::collections::BTreeMap;
use std::sync::Arc;

use camino::Utf8PathBuf;
use indexmap::IndexMap;
use serde_json::{Map, Value};

use super::Pipeline;
use super::document::Document;
use super::links::{MAX_STEPS, Variant, Written, too_many_steps};
use super::name::check_names;
use super::origin::Origin;
use super::schema::FORMAT;
use super::validate::Validator;
use super::vary::{self, Axis, Combination};
use super::{Catalogue, Kind, Node, like, links, remarks, value};
use crate::error::Faults;
use crate::{Error, Result};

impl Pipeline {
    /// Reads the text of a pipeline, which messages call `file`. All its faults come at once.
    pub fn parse(file: impl Into<Utf8PathBuf>, text: &str, catalogue: &'static Catalogue) -> Result<Self> {
        let document = Document::parse(file.into(), text)?;
        let steps = read_steps(&document, catalogue).map_err(|error| document.locate(error))?;
        let globals = document.table.iter().filter(|(key, value)| *key != "steps" && !is_empty_table(value));
        let mut globals: Map<String, Value> = globals.map(|(key, value)| (key.clone(), value.clone())).collect();
        globals.entry("seed").or_insert(0.into());
        globals.values_mut().for_each(Value::sort_all_objects);
        Ok(Self { document: Arc::new(document), catalogue, globals, steps })
    }
}

/// At the top level, such a table means the same as none.
fn is_empty_table(value: &Value) -> bool {
    value.as_object().is_some_and(Map::is_empty)
}

fn read_steps(document: &Document, catalogue: &Catalogue) -> Result<IndexMap<String, Node>> {
    let (table, none) = (&document.table, Map::new());
    if let Some(format) = table.get("format").and_then(Value::as_i64).filter(|&format| format > FORMAT) {
        let message = format!("this pipeline has format {format}, and this otolith reads only format {FORMAT}");
        return Err(Error::setting("format", message).help("install a newer otolith"));
    }
    let tables = table.get("steps").and_then(Value::as_object).unwrap_or(&none);
    if tables.len() > MAX_STEPS {
        return Err(too_many_steps(tables.len()));
    }
    let mut reader = Reader { document, catalogue, tables, validators: BTreeMap::new(), faults: Faults::default() };
    reader.faults.keep(Validator::new(catalogue.outline_schema()).validate(&table.clone().into()));
    reader.faults.keep(check_names(tables.keys()));
    let (mut steps, mut count) = (BTreeMap::new(), 0);
    for name in tables.keys() {
        let Some(step) = reader.step(name) else { continue };
        count += step.variants.len();
        if count > MAX_STEPS {
            return Err(too_many_steps(count));
        }
        steps.insert(name.as_str(), step);
    }
    let mut faults = reader.faults;
    let nodes = faults.keep(links::link(steps, document));
    faults.finish().map(|()| nodes.unwrap_or_default())
}

struct Reader<'a> {
    document: &'a Document,
    catalogue: &'a Catalogue,
    tables: &'a Map<String, Value>,
    /// By kind.
    validators: BTreeMap<&'static str, Validator>,
    faults: Faults,
}

impl Reader<'_> {
    /// `None` if the step is too wrong to have a kind.
    fn step(&mut self, name: &str) -> Option<Written> {
        let chain = self.faults.keep(like::chain(name, self.tables))?;
        let kind = self.kind(&chain)?;
        let validator = self.validators.entry(kind.name).or_insert_with(|| Validator::new(kind.schema()));
        let mut table = Map::new();
        for own in chain.iter().rev().filter_map(|step| self.tables[step].as_object()) {
            like::overlay_keys(&mut table, own, validator.schema());
        }
        let accept = remarks::take(&mut table, "accept");
        let guessed: Vec<String> = remarks::take(&mut table, "guessed");
        table.retain(|key, _| key != "like" && key != "vary");
        let axes = self.faults.keep(axes(&chain, self.tables));
        let (sound, axes) = (axes.is_some(), axes.unwrap_or_default());
        let origin = Origin { chain: chain.into(), axes: axes.into() };
        let guesses = remarks::check_guesses(&guessed, validator.schema());
        self.faults.keep(guesses.map_err(|error| origin.place(self.document, error)));
        let variant = |combination: Combination| {
            let mut table = table.clone();
            for setting in combination.settings.iter().filter_map(Value::as_object) {
                like::overlay_keys(&mut table, setting, validator.schema());
            }
            let table = Value::from(table);
            let settings = if sound { settings(kind, validator, &table) } else { Ok(Value::Null) };
            let settings = self.faults.keep(settings.map_err(|error| origin.place(self.document, error)));
            let named = table["inputs"].as_array().into_iter().flatten().chain([&table["input"]]);
            let inputs = named.filter_map(Value::as_str).map(str::to_owned).collect();
            Variant { combination, inputs, settings: settings.unwrap_or_default() }
        };
        let variants = vary::combinations(&origin.axes).into_iter().map(variant).collect();
        let rank = self.catalogue.kinds.iter().position(|other| other.name == kind.name)?;
        Some(Written { kind, rank, accept, guessed, origin, variants })
    }

    /// The kind of the step at the end of the chain, with which the others must agree.
    fn kind(&mut self, chain: &[String]) -> Option<&'static Kind> {
        let kind = self.catalogue.kind(self.tables[chain.last()?]["kind"].as_str()?)?;
        match self.tables[&chain[0]]["kind"].as_str() {
            Some(own) if own != kind.name => {
                let message = format!("a `{own}` step cannot be like `{}`, a `{}` step", chain[1], kind.name);
                self.faults.add(Error::new(message).in_keys(["steps", &chain[0], "like"]));
                None
            }
            _ => Some(kind),
        }
    }
}

/// The axes of the nearest `vary` in the chain, but for the settings that a nearer step fixes.
fn axes(chain: &[String], tables: &Map<String, Value>) -> Result<Vec<Axis>> {
    let nearest = chain.iter().enumerate().find_map(|(at, step)| Some((at, tables[step]["vary"].as_object()?)));
    let Some((at, vary)) = nearest else { return Ok(Vec::new()) };
    let fixes = |step: &String, key: &[String]| {
        let written = |depth| value::get(&tables[step], &key[..depth]);
        (1..=key.len()).any(|depth| written(depth).is_some_and(|value| depth == key.len() || !value.is_object()))
    };
    let mut axes = vary::axes(&chain[at], vary)?;
    axes.retain(|axis| !chain[..at].iter().any(|step| fixes(step, &axis.key)));
    Ok(axes)
}

fn settings(kind: &Kind, validator: &Validator, step: &Value) -> Result<Value> {
    validator.validate(step)?;
    let mut settings = step.as_object().cloned().unwrap_or_default();
    settings.retain(|key, _| !["kind", "input", "inputs"].contains(&&**key));
    (kind.resolve)(&settings.into())
}
