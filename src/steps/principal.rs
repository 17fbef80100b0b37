//! Which of a pipeline's fits is the assessment itself. The summary, the bridge and the upload all ask here.

use std::cmp::Reverse;

use super::role::{Role, fit_of};
use crate::pipeline::{Finished, Kind, Node, Pipeline};

/// A step, as far as the choice depends on it.
pub struct Entry<'a> {
    name: &'a str,
    kind: &'static Kind,
    is_varied: bool,
    advises: bool,
    /// The name of the nearest fit in its lineage.
    fit: Option<&'a str>,
}

impl<'a> Entry<'a> {
    pub fn of_step(step: &'a Finished) -> Self {
        let (advises, fit) = (Role::of(step.kind).advises(&step.output.settings), fit_of(step).map(|fit| &*fit.name));
        Self { name: &step.name, kind: step.kind, is_varied: step.is_varied(), advises, fit }
    }

    pub fn of_node(pipeline: &'a Pipeline, node: &'a Node) -> Self {
        let fit = pipeline.lineage(node).find(|before| Role::of(before.kind).is_fit()).map(|fit| &*fit.name);
        let advises = Role::of(node.kind).advises(&node.settings);
        Self { name: &node.name, kind: node.kind, is_varied: node.name != node.base_name(), advises, fit }
    }
}

/// The name of the principal fit. One with a forecast comes first. Then come, in turn, one that advises by itself, one
/// that does more than screen the data, one that is no run of a varied step, one that has any analysis, the `preferred`
/// one, and the one with most analyses.
pub fn principal_fit<'a>(steps: &[Entry<'a>], preferred: Option<&str>) -> Option<&'a str> {
    let standing = |fit: &&Entry| {
        let follows = |step: &&Entry| step.fit == Some(fit.name) && step.name != fit.name && !step.kind.takes_many();
        let analyses = steps.iter().filter(follows).count();
        let has_forecast = steps.iter().filter(follows).any(|step| Role::of(step.kind).looks_ahead());
        let only_screens = fit.kind.screens && analyses == 0;
        let outlook = (!has_forecast, !fit.advises);
        (outlook, only_screens, fit.is_varied, analyses == 0, preferred != Some(fit.name), Reverse(analyses))
    };
    steps.iter().filter(|step| Role::of(step.kind).is_fit()).min_by_key(standing).map(|fit| fit.name)
}
