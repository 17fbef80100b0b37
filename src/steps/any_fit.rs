//! Hands a stored fit of any model to an analysis.

use super::age_fit::AgeFit;
use super::aspic::ProductionFit;
use crate::Result;
use crate::models::{Fit, Model};
use crate::pipeline::{Finished, Product};

/// The products that are fits.
pub const FITS: &[&str] = &[AgeFit::NAME, ProductionFit::NAME];

/// Work that is written once, for any model.
pub trait Analysis {
    type Result;

    fn analyse<M: Model>(self, model: &M, data: &M::Data, fit: &Fit) -> Result<Self::Result>;
}

/// Analyses the fit of `step`, or of the nearest step before it that has one.
pub fn analyse<A: Analysis>(step: &Finished, analysis: A) -> Result<A::Result> {
    if step.lineage().any(Finished::has::<ProductionFit>) {
        let ProductionFit { model, data, fit } = step.find()?;
        return analysis.analyse(&model, &data, &fit);
    }
    let AgeFit { model, stock, fit } = step.find()?;
    analysis.analyse(&model, &stock, &fit)
}
