//! Joins steps through their inputs: checks them, orders them, and fans the followers of a varied step out.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use serde_json::Value;

use super::document::Document;
use super::name::{base_name, no_such_step, run_name};
use super::origin::Origin;
use super::vary::Combination;
use super::{Kind, Node};
use crate::error::Faults;
use crate::{Error, Result};

/// The most steps that a pipeline may have, counting each run of a varied step.
pub const MAX_STEPS: usize = 5000;

/// A step as it is written, with the runs that its own `vary` asks for.
pub struct Written {
    pub kind: &'static Kind,
    pub rank: usize,
    pub origin: Origin,
    pub accept: BTreeMap<String, String>,
    pub guessed: Vec<String>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub combination: Combination,
    pub inputs: Vec<String>,
    pub settings: Value,
}

pub fn too_many_steps(count: usize) -> Error {
    let message = format!("a pipeline may have {MAX_STEPS} steps and varied runs, and this has {count} or more");
    Error::setting("steps", message)
}

type Steps<'a> = BTreeMap<&'a str, Written>;

pub fn link(mut steps: Steps, document: &Document) -> Result<IndexMap<String, Node>> {
    add_default_inputs(&mut steps);
    let mut faults = Faults::default();
    for (name, step) in &steps {
        faults.keep(check_inputs(name, &steps, document).map_err(|error| step.at_inputs(document, error)));
    }
    let order = faults.keep(in_order(&steps));
    faults.finish()?;
    let mut runs = Runs::default();
    for name in order.unwrap_or_default() {
        runs.add(name, &steps[name], document)?;
    }
    Ok(runs.nodes)
}

impl Written {
    /// The steps that any of its runs takes.
    fn inputs(&self) -> IndexSet<&str> {
        self.variants.iter().flat_map(|variant| &variant.inputs).map(|input| base_name(input)).collect()
    }

    fn gives(&self, products: &[&str]) -> bool {
        products.is_empty() || self.kind.gives_any(products)
    }

    fn at_inputs(&self, document: &Document, error: Error) -> Error {
        self.origin.place(document, error.in_keys([if self.kind.takes_many() { "inputs" } else { "input" }]))
    }
}

fn add_default_inputs(steps: &mut Steps) {
    let mut defaults = BTreeMap::<&str, Vec<String>>::new();
    for step in steps.values().filter(|step| step.kind.takes_many()) {
        defaults.entry(step.kind.name).or_insert_with(|| default_inputs(step.kind, steps));
    }
    for step in steps.values_mut() {
        for variant in step.variants.iter_mut().filter(|variant| variant.inputs.is_empty()) {
            variant.inputs = defaults.get(step.kind.name).cloned().unwrap_or_default();
        }
    }
}

fn default_inputs(kind: &Kind, steps: &Steps) -> Vec<String> {
    let taken: BTreeSet<&str> = steps.values().flat_map(Written::inputs).collect();
    let suitable = steps.iter().filter(|(_, other)| other.kind.name != kind.name && other.gives(kind.takes.products()));
    let (minor, main): (Vec<_>, Vec<_>) =
        suitable.partition(|(name, other)| kind.passes_over_screens && other.kind.screens && !taken.contains(*name));
    (if main.is_empty() { minor } else { main }).into_iter().map(|(name, _)| name.to_string()).collect()
}

/// Whether a step gives one of `products`. A broken chain of inputs, reported elsewhere, counts as yes.
fn gives_any(step: &Written, products: &[&str], steps: &Steps) -> bool {
    let input = |step: &&Written| steps.get(base_name(step.variants.first()?.inputs.first()?));
    let mut chain = std::iter::successors(Some(step), input).take(steps.len());
    chain.find(|step| step.gives(products) || !step.kind.passes_on).is_none_or(|step| step.gives(products))
}

fn check_inputs(own: &str, steps: &Steps, document: &Document) -> Result<()> {
    let (step, mut faults) = (&steps[own], Faults::default());
    let (products, inputs) = (step.kind.takes.products(), step.inputs());
    if inputs.is_empty() && step.kind.takes_many() {
        faults.add(Error::new(format!("there is no step for this `{}` step to take", step.kind.name)));
    }
    for variant in &step.variants {
        let mut seen = BTreeSet::new();
        let twice = variant.inputs.iter().filter(|name| !seen.insert(*name));
        twice.for_each(|name| faults.add(Error::new(format!("`{name}` is named twice"))));
    }
    let others = || steps.iter().filter(|(other, _)| **other != own);
    for name in inputs {
        if document.table["steps"].get(name).is_none() {
            faults.add(no_such_step(name, others().map(|(other, _)| other)));
        } else if let Some(input) = steps.get(name).filter(|input| !gives_any(input, products, steps)) {
            let (kind, wanted, other) = (step.kind.name, products.join(" or "), input.kind.name);
            let suitable = others().take(200).filter(|(_, other)| gives_any(other, products, steps));
            let error =
                Error::new(format!("a `{kind}` step takes {wanted}, which the `{other}` step `{name}` does not give"));
            faults.add(error.suggest("", suitable.map(|(other, _)| other)));
        }
    }
    faults.finish()
}

/// Sorts the steps so that each follows its inputs, and otherwise by kind and name.
fn in_order<'a>(steps: &'a Steps) -> Result<Vec<&'a str>> {
    let rank = |name: &'a str| (steps[name].rank, name);
    let (mut awaited, mut followers) = (BTreeMap::new(), BTreeMap::<&str, Vec<&str>>::new());
    for (&name, step) in steps {
        let inputs: BTreeSet<&str> = step.inputs().into_iter().filter(|input| steps.contains_key(input)).collect();
        inputs.iter().for_each(|input| followers.entry(input).or_default().push(name));
        awaited.insert(name, inputs);
    }
    let mut ready: BTreeSet<_> = awaited.iter().filter(|step| step.1.is_empty()).map(|step| rank(step.0)).collect();
    let mut ordered = Vec::new();
    while let Some((_, name)) = ready.pop_first() {
        ordered.push(name);
        awaited.remove(name);
        for follower in followers.remove(name).unwrap_or_default() {
            if awaited.get_mut(follower).is_some_and(|inputs| inputs.remove(name) && inputs.is_empty()) {
                ready.insert(rank(follower));
            }
        }
    }
    cycle(&awaited).map_or(Ok(ordered), Err)
}

/// A cycle among the steps that still await an input.
fn cycle(awaited: &BTreeMap<&str, BTreeSet<&str>>) -> Option<Error> {
    let (mut path, mut name) = (IndexSet::new(), *awaited.keys().next()?);
    while path.insert(name) {
        name = awaited[name].first()?;
    }
    let round: Vec<&str> = path.into_iter().skip_while(|step| *step != name).collect();
    let message = format!("these steps form a cycle: {} takes {name}", round.join(" takes "));
    Some(Error::new(message).in_keys(["steps", name, "input"]))
}

/// The nodes so far.
#[derive(Default)]
struct Runs {
    nodes: IndexMap<String, Node>,
    /// The runs of each written step.
    by_step: BTreeMap<String, Vec<Run>>,
}

#[derive(Clone, Default)]
struct Run {
    name: String,
    /// What varies in it and in the steps before it, as the end of a name and of a label.
    tags: String,
    label: String,
}

impl Runs {
    fn add(&mut self, name: &str, step: &Written, document: &Document) -> Result<()> {
        let mut own = Vec::new();
        for variant in &step.variants {
            let taken = self.taken_by(variant).map_err(|error| step.at_inputs(document, error))?;
            let groups: Vec<&[Run]> =
                if step.kind.takes_many() || taken.is_empty() { vec![&taken] } else { taken.chunks(1).collect() };
            if self.nodes.len() + groups.len() > MAX_STEPS {
                return Err(too_many_steps(self.nodes.len() + groups.len()));
            }
            for inputs in groups {
                let before = inputs.first().filter(|_| !step.kind.takes_many()).cloned().unwrap_or_default();
                let (tags, label) =
                    (before.tags + &variant.combination.tags, before.label + &variant.combination.label);
                let node = Node {
                    name: run_name(name, &tags),
                    label: format!("{name}{label}"),
                    kind: step.kind,
                    rank: step.rank,
                    accept: step.accept.clone(),
                    guessed: step.guessed.clone(),
                    inputs: inputs.iter().map(|input| input.name.clone()).collect(),
                    settings: variant.settings.clone(),
                    origin: step.origin.clone(),
                };
                own.push(Run { name: node.name.clone(), tags, label });
                self.nodes.insert(node.name.clone(), node);
            }
        }
        self.by_step.insert(name.to_owned(), own);
        Ok(())
    }

    /// An input names either all the runs of a step or one of them.
    fn taken_by(&self, variant: &Variant) -> Result<Vec<Run>> {
        let mut taken = IndexMap::new();
        for input in &variant.inputs {
            let Some(runs) = self.by_step.get(base_name(input)) else { continue };
            let mut named = runs.iter().filter(|run| input == base_name(input) || run.name == *input).peekable();
            if named.peek().is_none() && !runs.is_empty() {
                return Err(no_such_step(input, runs.iter().map(|run| &run.name)));
            }
            taken.extend(named.map(|run| (&run.name, run.clone())));
        }
        Ok(taken.into_values().collect())
    }
}
