//! Runs each step as soon as its inputs are ready, on the current rayon pool.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use indexmap::IndexMap;
use serde_json::{Map, Value};

use super::budget::Budget;
use super::chunks::{Part, Share, Shelf};
use super::graph::Node;
use super::key::Recipe;
use super::value::digest;
use super::{Cache, Context, Files, Finished, Observer, Output, Pipeline, Status, remarks};
use crate::error::Faults;
use crate::{Error, Result};

/// How each step ended, in the pipeline's order.
pub struct Run(pub IndexMap<String, Status>);

impl Run {
    pub fn finished(&self) -> impl Iterator<Item = &Arc<Finished>> {
        self.0.values().filter_map(Status::finished)
    }

    /// The faults of all the steps that failed.
    pub fn result(&self) -> Result<()> {
        let mut faults = Faults::default();
        for status in self.0.values() {
            if let Status::Failed(error) = status {
                faults.add(error.clone());
            }
        }
        faults.finish()
    }
}

/// How much of a step's work to do. Only a step that runs has products.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Run,
    Check,
    Pass,
}

/// Finished steps, for a caller that runs many like pipelines and may not write a cache.
#[derive(Default)]
pub struct Memory(Mutex<BTreeMap<String, Status>>);

pub struct Executor<'a> {
    pub pipeline: &'a Pipeline,
    pub files: &'a Files,
    pub cache: Option<&'a Cache>,
    pub observer: &'a dyn Observer,
}

type Work<'a> = dyn Fn(&Node, Vec<Arc<Finished>>) -> Result<Status> + Sync + 'a;

struct Slot {
    awaited: AtomicUsize,
    followers: Vec<usize>,
    status: OnceLock<Status>,
}

impl Executor<'_> {
    pub fn run(&self) -> Run {
        self.run_partly(|_| Effort::Run)
    }

    /// Runs the steps that `memory` does not hold. The files must be the same each time.
    pub fn run_remembering(&self, memory: &Memory) -> Run {
        let budget = Budget::of(self.pipeline);
        let known = || memory.0.lock().unwrap_or_else(PoisonError::into_inner);
        self.visit_all(&|node, inputs| {
            let recipe = digest(&Recipe::new(self.pipeline, node, inputs.iter().map(|input| input.key.clone())));
            if let Some(status) = known().get(&recipe) {
                return Ok(status.clone());
            }
            self.run_step(node, inputs, None, &budget).inspect(|status| _ = known().insert(recipe, status.clone()))
        })
    }

    /// Computes one part of the last long steps into the cache, after all that they need. They count as skipped.
    pub fn run_part(&self, part: Part) -> Run {
        let shared = self.pipeline.last_long_steps();
        let budget = Budget::of(self.pipeline);
        let needed = self.pipeline.needed_by(shared.iter().copied());
        self.visit_all(&|node, inputs| {
            if !needed.contains(&*node.name) {
                return Ok(Status::Skipped);
            }
            let share =
                shared.iter().position(|name| *name == node.name).map(|first_dealt| Share { part, first_dealt });
            self.run_step(node, inputs, share, &budget)
        })
    }

    /// Runs the steps that supply data, and checks the others against them.
    pub fn check(&self) -> Run {
        self.run_partly(|node| if node.kind.supplies_data { Effort::Run } else { Effort::Check })
    }

    pub fn run_partly(&self, effort: impl Fn(&Node) -> Effort + Sync) -> Run {
        let budget = Budget::of(self.pipeline);
        self.visit_all(&|node, inputs| {
            let mut output = Output::default();
            match effort(node) {
                Effort::Run => return self.run_step(node, inputs, None, &budget),
                Effort::Check => {
                    let context = self.context(node, &inputs);
                    (node.kind.check)(&node.settings, &context)?;
                    output.readings = context.readings();
                    remarks::apply(&mut output, &node.guessed, &node.accept);
                }
                Effort::Pass => {}
            }
            output.resolved(&node.settings);
            Ok(Status::Ran(node.finished(String::new(), output, inputs)))
        })
    }

    fn visit_all(&self, work: &Work) -> Run {
        let steps = &self.pipeline.steps;
        let slot =
            |node: &Node| Slot { awaited: node.inputs.len().into(), followers: Vec::new(), status: OnceLock::new() };
        let mut slots: Vec<Slot> = steps.values().map(slot).collect();
        for (position, node) in steps.values().enumerate() {
            node.inputs
                .iter()
                .filter_map(|input| steps.get_index_of(input))
                .for_each(|input| slots[input].followers.push(position));
        }
        rayon::scope(|scope| {
            for position in (0..steps.len()).filter(|&position| steps[position].inputs.is_empty()) {
                self.visit(scope, position, &slots, work);
            }
        });
        let statuses = slots.into_iter().map(|slot| slot.status.into_inner().unwrap_or(Status::Skipped));
        Run(steps.keys().cloned().zip(statuses).collect())
    }

    fn visit<'s>(&'s self, scope: &rayon::Scope<'s>, position: usize, slots: &'s [Slot], work: &'s Work<'s>) {
        scope.spawn(move |scope| {
            let (steps, started) = (&self.pipeline.steps, Instant::now());
            let node = &steps[position];
            let input = |name: &String| slots[steps.get_index_of(name)?].status.get()?.finished().cloned();
            let status = node.inputs.iter().map(input).collect::<Option<Vec<_>>>().map_or(Status::Skipped, |inputs| {
                catch_unwind(AssertUnwindSafe(|| work(node, inputs)))
                    .unwrap_or_else(|_| {
                        Err(Error::new("this step met a bug in otolith; please report it with these files"))
                    })
                    .unwrap_or_else(|error| Status::Failed(self.pipeline.locate(node, error)))
            });
            self.observer.ended(&node.name, &status, started.elapsed());
            _ = slots[position].status.set(status);
            for &follower in &slots[position].followers {
                if slots[follower].awaited.fetch_sub(1, Ordering::AcqRel) == 1 {
                    self.visit(scope, follower, slots, work);
                }
            }
        });
    }

    fn context<'c>(&'c self, node: &'c Node, inputs: &'c [Arc<Finished>]) -> Context<'c> {
        let mut context = Context::new(&node.name, inputs, self.pipeline.globals_of(node), self.files, self.observer);
        context.has_guesses = !node.guessed.is_empty();
        context.pipeline = self.pipeline.seen_by(node);
        context
    }

    fn run_step(
        &self,
        node: &Node,
        inputs: Vec<Arc<Finished>>,
        share: Option<Share>,
        budget: &Budget,
    ) -> Result<Status> {
        if budget.is_spent() {
            return Ok(Status::Skipped);
        }
        let recipe = Recipe::new(self.pipeline, node, inputs.iter().map(|input| input.key.clone()));
        if let Some((key, mut output)) = self.cache.and_then(|cache| cache.find(&recipe, self.files)) {
            tracing::debug!(step = node.name, key, "found in the cache");
            budget.charge(node, compact(&mut output))?;
            return Ok(Status::Cached(node.finished(key, output, inputs)));
        }
        tracing::debug!(step = node.name, settings = %node.settings, "running");
        let mut context = self.context(node, &inputs);
        context.shelf = self.cache.map(|cache| Shelf { cache, recipe: &recipe, share });
        let output = (node.kind.run)(&node.settings, &context);
        if context.has_done_its_share.get().is_some() {
            return Ok(Status::Skipped);
        }
        let mut output = output?;
        output.readings = context.readings();
        output.files_read().for_each(|(path, hash)| tracing::debug!(step = node.name, %path, hash, "read"));
        if output.settings.is_null() {
            output.settings = node.settings.clone();
        }
        if let (false, Some(input)) = (node.kind.takes_many(), inputs.first()) {
            output.inherit_doubt(input);
        }
        remarks::apply(&mut output, &node.guessed, &node.accept);
        output.add_result_file(&node.name, node.kind.name, &node.inputs);
        budget.charge(node, compact(&mut output))?;
        let key = recipe.key(&output.paths_asked(), self.files);
        if let Some(Err(error)) = self.cache.map(|cache| cache.store(&recipe, &key, &output)) {
            self.observer.note(&format!("`{}` could not be cached: {error}", node.name));
        }
        Ok(Status::Ran(node.finished(key, output, inputs)))
    }
}

/// Gives back the room that an output's files and products grew into, and says how many bytes they hold.
fn compact(output: &mut Output) -> usize {
    output.contents_mut().for_each(Vec::shrink_to_fit);
    output.contents_mut().map(|bytes| bytes.len()).sum()
}

/// Runs one step outside its pipeline, with other settings, top-level keys and inputs.
pub fn run_alone(
    node: &Node,
    settings: &Value,
    globals: &Map<String, Value>,
    files: &Files,
    inputs: Vec<Arc<Finished>>,
) -> Result<Arc<Finished>> {
    let output = (node.kind.run)(settings, &Context::new(&node.name, &inputs, globals.clone(), files, &()))?;
    Ok(node.finished(String::new(), output, inputs))
}

impl Node {
    pub fn finished(&self, key: String, output: Output, inputs: Vec<Arc<Finished>>) -> Arc<Finished> {
        Arc::new(Finished {
            name: self.name.clone(),
            label: self.label.clone(),
            kind: self.kind,
            rank: self.rank,
            key,
            output,
            inputs,
        })
    }
}
