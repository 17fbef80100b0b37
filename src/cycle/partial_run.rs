//! Runs as little of two pipelines as their comparison needs.

use std::collections::BTreeSet;

use serde_json::Value;

use super::Side;
use super::chains::Chains;
use super::stage::Half;
use crate::Result;

use crate::error::Faults;
use crate::pipeline::{Effort, Node, Run, Status};
use crate::steps::role::Role;

/// One side, with some steps run and the others checked.
pub struct PartialRun<'a> {
    pub side: &'a Side,
    run: Run,
    ran: BTreeSet<&'a str>,
}

/// Whether two sets of settings spell out the same keys in the same order. If not, a default that depends on the
/// data may be at play, and only running the step resolves it.
fn same_keys(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.keys().eq(new.keys()) && old.values().zip(new.values()).all(|(old, new)| same_keys(old, new))
        }
        _ => true,
    }
}

impl<'a> PartialRun<'a> {
    /// Runs the steps that bring in data, those of a bridge, and those whose defaults must be resolved.
    pub fn both(
        old: &'a Side,
        new: &'a Side,
        pairs: &[(&'a Node, &'a Node)],
        chains: Option<&Chains<'a>>,
    ) -> Result<(Self, Self)> {
        let unsettled = pairs.iter().filter(|(old, new)| !same_keys(&old.settings, &new.settings));
        let (mut of_old, mut of_new): (Vec<&Node>, Vec<&Node>) = unsettled.copied().unzip();
        if let Some(chains) = chains {
            of_old.extend(chains.old.nodes());
            of_new.extend(chains.new.nodes());
        }
        let run = |of_old, of_new| rayon::join(|| Self::new(old, of_old), || Self::new(new, of_new));
        let (mut before, mut now) = run(of_old.clone(), of_new.clone());
        // A fit may take settings from a file, and only its run says what they are.
        let fits = pairs.iter().copied().filter(|(_, new)| Role::of(new.kind).is_fit());
        let reread: Vec<_> =
            fits.filter(|(old, new)| before.hashes_unless_run(old) != now.hashes_unless_run(new)).collect();
        if !reread.is_empty() {
            of_old.extend(reread.iter().map(|pair| pair.0));
            of_new.extend(reread.iter().map(|pair| pair.1));
            (before, now) = run(of_old, of_new);
        }
        let mut faults = Faults::default();
        for run in [&before, &now] {
            faults.keep(run.require(run.side.pipeline.steps.values().filter(|node| node.inputs.is_empty())));
        }
        faults.finish().map(|()| (before, now))
    }

    fn new(side: &'a Side, wanted: Vec<&'a Node>) -> Self {
        let roots = side.pipeline.steps.values().filter(|node| node.inputs.is_empty());
        let wanted: BTreeSet<&str> =
            roots.chain(wanted).filter(|node| !Role::of(node.kind).presents()).map(|node| &*node.name).collect();
        let mut ran = side.pipeline.needed_by(wanted.iter().copied());
        ran.retain(|name| {
            let role = Role::of(side.pipeline.steps[*name].kind);
            wanted.contains(name) || !(matches!(role, Role::Uncertainty) || role.presents())
        });
        let run = side.run(&(), |node| match Role::of(node.kind) {
            _ if ran.contains(&*node.name) => Effort::Run,
            // Its predecessor has no bearing here, and may be long gone.
            Role::Changes => Effort::Pass,
            _ => Effort::Check,
        });
        Self { side, run, ran }
    }

    /// The hashes of the files that a step read, if it was only checked.
    fn hashes_unless_run(&self, node: &Node) -> Vec<&str> {
        let checked = self.run.0[&node.name].finished().filter(|_| !self.ran.contains(&*node.name));
        checked.iter().flat_map(|step| step.output.files_read()).map(|(_, hash)| hash).collect()
    }

    /// Refuses if one of `nodes` failed.
    pub fn require<'n>(&self, nodes: impl Iterator<Item = &'n Node>) -> Result<()> {
        let mut faults = Faults::default();
        for node in nodes {
            if let Status::Failed(error) = &self.run.0[&node.name] {
                faults.add(self.side.explain(error.clone()));
            }
        }
        faults.finish()
    }

    /// The step, unless it or one before it failed.
    pub fn half<'s>(&'s self, node: &'s Node) -> Option<Half<'s>> {
        Some(Half { side: self.side, node, finished: self.run.0[&node.name].finished()? })
    }

    /// The step, if it was run and not just checked.
    pub fn ran<'s>(&'s self, node: &'s Node) -> Option<Half<'s>> {
        self.half(node).filter(|_| self.ran.contains(&*node.name))
    }

    pub fn warnings(&self) -> Vec<String> {
        let warning = |(name, status): (&String, &Status)| match status {
            Status::Failed(error) => Some(format!(
                "`{name}` cannot run, so it and the steps after it are compared only as they are written: {}",
                self.side.explain(error.clone()).brief()
            )),
            _ => None,
        };
        self.run.0.iter().filter_map(warning).collect()
    }
}
