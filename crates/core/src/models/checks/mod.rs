//! The checks that need only a fit and its data, written once for every model. `docs/verdicts.md` gives their reasons.
//!
//! A model calls them at the end of [`Model::fit`](super::Model::fit), and not when it refits a replicate.

mod coverage;
mod fishing;
mod left_out;
#[cfg(test)]
mod measurement;
mod residuals;
mod retuning;
mod sensitivity;
pub(crate) mod shrinkage;
#[cfg(test)]
mod tests;

pub use left_out::left_out;

use super::{Fit, Quantity};
use crate::Check;
use crate::numerics::exp;
use crate::stock::{Stock, Year};
use retuning::Retuning;

/// The largest standard error of the log of the last year's stock. At this, one estimate in 50 is twofold off.
const WIDEST_SE: f64 = 0.3;
/// The same for a fit that shrinkage steadies. What that costs in bias has a check of its own.
const WIDEST_SE_IF_SHRUNK: f64 = 0.4;
/// The largest shift in the log of the last year's SSB that the data may ask for.
const STRONGEST_PULL: f64 = 0.3;

/// The names of the warnings that come from here.
pub(crate) const NAMES: [&str; 16] = [
    "light_fishing",
    "high_f",
    "selection_shape",
    "survey_overlap",
    "thin_year_classes",
    "survey_pull",
    "precision",
    "residual_trend",
    "residual_runs",
    "recent_residuals",
    "shrinkage",
    "unsurveyed_year_classes",
    "survey_zeros",
    "survey_after_catches",
    "survey_plus_group",
    "survey_below_catches",
];

/// Adds the checks of an age-structured fit of `stock`.
pub fn by_age(fit: &mut Fit, stock: &Stock) {
    by_age_within(fit, stock, WIDEST_SE);
}

/// The same for a tuned VPA. If that shrinks F strongly, `weak` is its fit with [`shrinkage::WEAK_SE`].
pub(crate) fn tuned(fit: &mut Fit, weak: Option<Fit>, stock: &Stock) {
    by_age_within(fit, stock, if weak.is_some() { WIDEST_SE_IF_SHRUNK } else { WIDEST_SE });
    if let Some(weak) = weak.filter(|_| fit.failure.is_none()) {
        shrinkage::check(fit, &weak, stock);
    }
}

fn by_age_within(fit: &mut Fit, stock: &Stock, widest_se: f64) {
    let Some(population) = &fit.assessment else { return };
    let (last, retuning) = (stock.years().last, Retuning::new(fit, population, stock));
    let own_se = fit.trends.iter().find(|trend| trend.quantity == Quantity::Ssb);
    let own_se = own_se.and_then(|trend| trend.log_se.as_ref()?.get(last));
    let se = own_se.or(retuning.filter(|retuning| retuning.is_tuned).map(|retuning| retuning.se));
    let causes = [
        fishing::light_fishing(population, stock, se),
        fishing::high_f(population, stock),
        fishing::selection_shape(population, stock),
        coverage::survey_overlap(fit, coverage::YEARS_BY_AGE),
        coverage::thin_year_classes(fit, population, stock),
    ];
    let symptoms = [
        retuning.map(|retuning| survey_pull(retuning, last)),
        se.map(|se| precision(se, widest_se, "SSB", last)),
        residuals::trend(&fit.sources),
        residuals::runs(&fit.sources),
    ];
    add(fit, causes);
    // The residuals of a fit that has failed say nothing more.
    if fit.failure.is_none() {
        add(fit, symptoms);
    }
}

/// Adds the checks of a fit without ages.
pub fn yearly(fit: &mut Fit) {
    let biomass = fit.trends.iter().find(|trend| trend.quantity == Quantity::BBmsy);
    let last_se = biomass.and_then(|trend| trend.log_se.as_ref()?.iter().filter(|(_, se)| !se.is_nan()).last());
    let checks = [
        fishing::light_fishing_of_biomass(fit),
        coverage::survey_overlap(fit, coverage::YEARS_WITHOUT_AGES),
        last_se.map(|(year, se)| precision(se, WIDEST_SE, "B/Bmsy", year)),
        residuals::recent(&fit.sources),
        residuals::trend(&fit.sources),
        residuals::runs(&fit.sources),
    ];
    add(fit, checks);
}

/// A check that the model has made in its own way stands in place of the shared one of that name.
fn add(fit: &mut Fit, checks: impl IntoIterator<Item = Option<Check>>) {
    for check in checks.into_iter().flatten() {
        if fit.checks.iter().all(|own| own.name != check.name) {
            fit.check(check);
        }
    }
}

fn precision(se: f64, widest: f64, what: &str, year: Year) -> Check {
    Check::at_most("precision", se, widest, || {
        format!(
            "the data hardly determine {what} in {year}, which could be wrong by a factor of {:.1} (two standard \
             errors); add survey data, or advise by a rule that needs only a trend",
            exp(2.0 * se.min(5.0))
        )
    })
}

fn survey_pull(Retuning { shift, se, is_tuned }: Retuning, year: Year) -> Check {
    // Surveys that the fit does not use must speak more clearly than their noise.
    let limit = if is_tuned { STRONGEST_PULL } else { STRONGEST_PULL.max(2.0 * se) };
    Check::at_most("survey_pull", shift.abs(), limit, || {
        let (direction, percent) =
            if shift > 0.0 { ("higher", 100.0 * (exp(shift) - 1.0)) } else { ("lower", 100.0 * (1.0 - exp(shift))) };
        let remedy = match is_tuned {
            true => "give them more say against shrinkage, the catches or a fixed F",
            false => "change the terminal F, or fit a model that is tuned to them",
        };
        let amount = if shift.abs() > 1.0 { "several times".to_owned() } else { format!("about {percent:.0}%") };
        format!("the surveys point to an SSB in {year} that is {amount} {direction} than this fit's; {remedy}")
    })
}
