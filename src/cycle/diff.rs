//! What differs between two pipelines, in meaning.

use std::collections::BTreeSet;

use camino::Utf8PathBuf;
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::Value;

use super::Side;
use super::bridge::Bridge;
use super::chains::Chains;
use super::data::{DataChanges, estrangement};
use super::options::{Options, unrelated};
use super::pairing::Pairing;
use super::partial_run::PartialRun;
use super::settings::{Difference, Settings, changed, differences};
use super::stage::{Half, Stage};
use crate::Result;
use crate::pipeline::Node;

/// The version of the JSON form.
const FORMAT: u32 = 1;

#[derive(Default, Serialize)]
pub struct Diff {
    format: u32,
    pub old: String,
    pub new: String,
    /// Whether anything below differs.
    pub differs: bool,
    pub steps: Vec<StepChange>,
    pub settings: Vec<SettingChange>,
    /// Only of the steps whose data differ.
    pub data: Vec<DataChanges>,
    /// Files other than data, such as templates, whose contents differ.
    pub files: BTreeSet<Utf8PathBuf>,
    pub bridge: Option<Bridge>,
    /// What could not be compared, and why.
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct StepChange {
    pub step: String,
    pub kind: &'static str,
    #[serde(flatten)]
    pub change: Fate,
}

#[derive(Serialize)]
#[serde(tag = "change", rename_all = "snake_case")]
pub enum Fate {
    Added,
    Removed,
    Renamed { from: String },
}

#[derive(Serialize)]
pub struct SettingChange {
    /// `None` for a top-level key.
    pub step: Option<String>,
    pub key: String,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

impl Diff {
    pub fn between(old: &Side, new: &Side, options: &Options) -> Result<Self> {
        let pairing = Pairing::new(&old.pipeline, &new.pipeline);
        let pairs = pairing.pairs(&new.pipeline);
        let chains = options.bridge.then(|| Chains::choose(old, new, &pairing, options.step));
        let bridged = chains.as_ref().and_then(|chains| chains.as_ref().ok());
        let (before, now) = PartialRun::both(old, new, &pairs, bridged)?;
        let mut diff = Self { format: FORMAT, old: old.name.clone(), new: new.name.clone(), ..Self::default() };
        diff.warnings = [before.warnings(), now.warnings()].concat();
        diff.add_steps(old, new, &pairing);
        diff.add_settings(&before, &now, &pairing);
        let stages = pairs.iter().filter_map(|(old, new)| Some((before.half(old)?, now.half(new)?)));
        diff.add_data(stages, options)?;
        diff.differs =
            !(diff.steps.is_empty() && diff.settings.is_empty() && diff.data.is_empty() && diff.files.is_empty());
        diff.bridge = chains.map(|chains| Bridge::across(&chains?, &before, &now, options)).transpose()?;
        Ok(diff)
    }

    pub fn all_warnings(&self) -> impl Iterator<Item = &String> {
        self.warnings.iter().chain(self.bridge.iter().flat_map(|bridge| &bridge.warnings))
    }

    fn add_steps(&mut self, old: &Side, new: &Side, pairing: &Pairing) {
        let mut add =
            |node: &Node, change| self.steps.push(StepChange { step: node.name.clone(), kind: node.kind.name, change });
        pairing.added(&new.pipeline).into_iter().for_each(|node| add(node, Fate::Added));
        pairing.removed(&old.pipeline).into_iter().for_each(|node| add(node, Fate::Removed));
        for (old, new) in pairing.pairs(&new.pipeline).into_iter().filter(|(old, new)| old.name != new.name) {
            add(new, Fate::Renamed { from: old.name.clone() });
        }
    }

    fn add_settings(&mut self, before: &PartialRun, now: &PartialRun, pairing: &Pairing) {
        let mut add = |step: Option<&str>, found: &[Difference]| {
            self.settings.extend(found.iter().cloned().map(|Difference { key, old, new, .. }| SettingChange {
                step: step.map(str::to_owned),
                key,
                old,
                new,
            }));
        };
        let globals = |run: &PartialRun| Value::from(run.side.pipeline.globals.clone());
        add(None, &differences(&globals(before), &globals(now)));
        let mut by_step = IndexMap::<&str, Vec<(&str, Vec<Difference>)>>::new();
        for (old, new) in pairing.pairs(&now.side.pipeline) {
            let found = step_differences((before, old), (now, new), pairing);
            by_step.entry(new.base_name()).or_default().push((&new.name, found));
        }
        // A change to every run of a varied step is listed once.
        for (step, runs) in by_step {
            let everywhere = |one: &&Difference| runs.len() > 1 && runs.iter().all(|run| run.1.contains(one));
            let shared: Vec<Difference> = runs[0].1.iter().filter(everywhere).cloned().collect();
            add(Some(step), &shared);
            for (name, mut found) in runs {
                found.retain(|difference| !shared.contains(difference));
                add(Some(name), &found);
            }
        }
    }

    fn add_data<'a>(&mut self, halves: impl Iterator<Item = (Half<'a>, Half<'a>)>, options: &Options) -> Result<()> {
        let mut estrangements = Vec::new();
        for (old, new) in halves {
            let datasets = if new.node.inputs.is_empty() { Stage::new(old, new).datasets()? } else { None };
            let compares_files = datasets.is_none() || new.reads_series();
            if let Some((before, now)) = datasets {
                estrangements.push(estrangement(&before, &now));
                let changes = DataChanges::between(&new.node.name, &before, &now);
                self.data.extend((!changes.is_empty()).then_some(changes));
            }
            if compares_files {
                let (before, now) = (old.other_files(), new.other_files().into_iter());
                self.files
                    .extend(now.filter(|file| before.get(&file.0).is_some_and(|old| *old != file.1)).map(|f| f.0));
            }
        }
        let all_unrelated = estrangements.into_iter().collect::<Option<Vec<String>>>().unwrap_or_default();
        match all_unrelated.first().filter(|_| !options.allow_unrelated) {
            Some(why) => Err(unrelated(&self.old, &self.new, why)),
            None => Ok(()),
        }
    }
}

fn step_differences(old: (&PartialRun, &Node), new: (&PartialRun, &Node), pairing: &Pairing) -> Vec<Difference> {
    let ((before, old), (now, new)) = (old, new);
    let whole = |key: &str, value: fn(&Node) -> Value| Difference {
        path: vec![key.to_owned()],
        key: key.to_owned(),
        old: Some(value(old)),
        new: Some(value(new)),
    };
    let mut found = Vec::new();
    if old.kind.name != new.kind.name {
        found.push(whole("kind", |node| node.kind.name.into()));
    }
    if !pairing.same_inputs(old, new) {
        found.push(match new.kind.takes_many() {
            true => whole("inputs", |node| node.inputs.clone().into()),
            false => whole("input", |node| node.inputs.join(", ").into()),
        });
    }
    // Resolved settings are comparable only if both sides have them.
    let resolved = before.ran(old).zip(now.ran(new)).map(|(old, new)| (old.settings(), new.settings()));
    let [old, new] =
        [old, new].map(|node| Settings { given: &node.settings, resolved: &node.settings, rest_from_data: false });
    let (old, new) = resolved.unwrap_or((old, new));
    found.extend(changed(old, new));
    found
}
