//! What shrinkage does to a tuned VPA, found by fitting it again with hardly any.

use super::coverage::observations_by_year_class;
use super::fishing::is_hardly_fished;
use crate::error::list_some;
use crate::models::{Fit, Quantity};
use crate::numerics::{exp, ln};
use crate::stock::Stock;
use crate::{Check, Warning};

/// The standard error of shrinkage that steadies a fit, and leaves the say to the surveys.
pub const WEAK_SE: f64 = 2.0;
/// The factors by which shrinkage may move the last SSB before the fit is doubtful, and before it has failed.
const DOUBTFUL: f64 = 1.5;
const FAILED: f64 = 5.0;

/// Adds the check of `fit` against `weak`, the same with shrinkage of [`WEAK_SE`]. It follows the shared checks.
pub fn check(fit: &mut Fit, weak: &Fit, stock: &Stock) {
    let last = stock.years().last;
    // Without weights there is no SSB, and the stock goes as the inverse of F.
    let size = |fit: &Fit| {
        let value = |quantity| fit.trend(quantity)?.get(last);
        value(Quantity::Ssb).or_else(|| value(Quantity::Fbar).map(f64::recip))
    };
    let Some(ratio) = size(weak).zip(size(fit)).map(|(weak, own)| weak / own).filter(|ratio| ratio.is_normal()) else {
        return;
    };
    let factor = exp(ln(ratio).abs());
    let has_no_scale = weak.assessment.as_ref().is_some_and(|population| is_hardly_fished(population, stock));
    let is_adrift = weak.failure.is_some() || has_no_scale;
    let check = Check::at_most("shrinkage", factor, DOUBTFUL, || {
        let outcome = match is_adrift {
            true => "the fit drifts away, so only shrinkage sets its scale; add survey data".to_owned(),
            false => format!(
                "SSB in {last} is {factor:.1} times {}; if F has really changed, weaken it",
                if ratio > 1.0 { "higher" } else { "lower" }
            ),
        };
        format!("shrinkage overrides the surveys: with `f_shrinkage.se = {WEAK_SE}`, {outcome}")
    });
    // The weak fit may be the one that is wrong, so a failure needs the surveys to bear it out.
    let is_pulled = fit.checks.iter().any(|check| check.name == "survey_pull" && check.value > Some(ln(2.0)));
    let fails = factor > FAILED && !is_adrift && is_pulled;
    fit.check(if fails { check.fatal() } else { check });
}

/// Names the year classes of the last year that no survey value informs.
pub fn name_unsurveyed(fit: &mut Fit, stock: &Stock) {
    let (last, counts) = (stock.years().last, observations_by_year_class(fit));
    let year_classes = stock.true_ages().iter().rev().map(|age| last - age);
    let unseen = list_some(year_classes.filter(|year_class| !counts.contains_key(year_class)));
    if !unseen.is_empty() {
        let text = format!("year class {unseen} has no survey value, so its size in {last} rests on shrinkage alone");
        fit.warn(Warning::note("unsurveyed_year_classes", text));
    }
}
