//! What a forecast takes from the steps on its chain of inputs.

use crate::Result;
use crate::analysis::Uncertainty;
use crate::analysis::bootstrap::Replicates;
use crate::analysis::forecast::{Draws, Evidence};
use crate::analysis::reference_points::NamedPoint;
use crate::models::Fit;
use crate::pipeline::{Context, Finished};
use crate::steps::per_recruit::Estimates;
use crate::steps::role::Role;
use crate::steps::uncertainty::SsbLogSd;

fn from_step(step: &Finished, points: Vec<NamedPoint>) -> impl Iterator<Item = NamedPoint> {
    points.into_iter().map(|mut point| {
        point.source = step.base_name().to_owned();
        point
    })
}

fn agreed(context: &Context) -> Evidence {
    let mut evidence = Evidence::default();
    evidence.agreed = context.global("reference_points");
    evidence
}

/// Once those steps have run.
pub fn gathered(context: &Context, fit: &Fit) -> Result<Evidence> {
    let input = context.input()?;
    let mut evidence = agreed(context);
    for step in input.lineage().filter(|step| step.has::<Estimates>()) {
        evidence.estimated.extend(from_step(step, step.get::<Estimates>()?.0));
    }
    (evidence.fit, evidence.seed) = (Some(fit.clone()), context.seed());
    evidence.relationship = input.find().ok();
    evidence.ssb_log_sd = input.find::<SsbLogSd>().ok().map(|sd| sd.0);
    if let Some(bootstrap) = input.lineage().find(|step| step.has::<Replicates>()) {
        evidence.draws = Some(Draws::new(bootstrap.get()?, bootstrap.get::<Uncertainty>()?.level, context.seed()));
    }
    Ok(evidence)
}

/// Before they run: the names that they will offer, each with a stand-in value.
pub fn foreseen(context: &Context) -> Result<Evidence> {
    let sought = |step: &Finished| match Role::of(step.kind) {
        Role::ReferencePoints(sought) => sought(&step.output.settings),
        _ => Vec::new(),
    };
    let points = context.input()?.lineage().flat_map(|step| from_step(step, sought(step)));
    let mut evidence = agreed(context);
    evidence.estimated = points.collect();
    evidence.estimated.iter_mut().for_each(|point| point.value = Some(1.0));
    Ok(evidence)
}
