//! What a forecast takes from the steps on its chain of inputs.

use serde::Deserialize;

use crate::Result;
use crate::analysis::bootstrap::Replicates;
use crate::analysis::forecast::{Draws, Evidence};
use crate::analysis::reference_points::NamedPoint;
use crate::analysis::{PerRecruit, StockRecruit, Uncertainty};
use crate::pipeline::{Context, Finished, Step};
use crate::steps::bootstrap::SsbLogSd;
use crate::steps::per_recruit::Estimates;

fn from_step(step: &Finished, points: Vec<NamedPoint>) -> impl Iterator<Item = NamedPoint> {
    points.into_iter().map(|point| NamedPoint { source: step.base_name().to_owned(), ..point })
}

/// Once those steps have run.
pub fn gathered(context: &Context) -> Result<Evidence> {
    let input = context.input()?;
    let mut evidence = Evidence { agreed: context.global("reference_points"), ..Evidence::default() };
    for step in input.lineage().filter(|step| step.has::<Estimates>()) {
        evidence.estimated.extend(from_step(step, step.get::<Estimates>()?.0));
    }
    evidence.relationship = input.find().ok();
    if let Some(bootstrap) = input.lineage().find(|step| step.has::<Replicates>()) {
        evidence.ssb_log_sd = bootstrap.get::<SsbLogSd>().ok().map(|sd| sd.0);
        evidence.draws = Some(Draws::new(bootstrap.get()?, bootstrap.get::<Uncertainty>()?.level, context.seed()));
    }
    Ok(evidence)
}

/// Before they run: the names that they will offer, each with a stand-in value.
pub fn foreseen(context: &Context) -> Result<Evidence> {
    let sought = |step: &Finished| match step.kind.name {
        PerRecruit::KIND => PerRecruit::deserialize(&step.output.settings).map(|own| own.sought().collect()).ok(),
        StockRecruit::KIND => StockRecruit::deserialize(&step.output.settings).map(|own| own.sought()).ok(),
        _ => None,
    };
    let points = context.input()?.lineage().flat_map(|step| from_step(step, sought(step).unwrap_or_default()));
    let estimated = points.map(|point| NamedPoint { value: Some(1.0), ..point }).collect();
    Ok(Evidence { agreed: context.global("reference_points"), estimated, ..Evidence::default() })
}
