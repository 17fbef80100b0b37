//! Patterns in the one-step-ahead residuals.

use std::collections::BTreeMap;

use super::residuals::Residuals;
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::statistics::{mean, standard_deviation};
use crate::stock::{Age, Year};
use crate::{Check, Warning};

/// The residuals of this many first years reflect the wide prior of the first states.
const EARLY_YEARS: Year = 2;
/// A correlation is a pattern if it is above this, and also this many standard errors above 0.
const STRONG: f64 = 0.4;
const SURE: f64 = 3.5;

/// One fleet's residuals in summary.
#[doc(hidden)]
pub struct ResidualTests {
    pub fleet: String,
    pub count: usize,
    pub mean: f64,
    pub sd: f64,
    pub next_year: Lagged,
    pub next_age: Lagged,
}

/// The correlation of residuals with their neighbours, about 0. It is missing if there are none.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Lagged {
    pub value: f64,
    pairs: usize,
}

#[doc(hidden)]
pub fn residual_tests(fleets: &[Residuals]) -> Vec<ResidualTests> {
    let first = fleets.iter().flat_map(|fleet| &fleet.values).map(|point| point.year).min().unwrap_or(0);
    let tests = |fleet: &Residuals| {
        let kept = fleet.values.iter().filter(|point| point.year >= first + EARLY_YEARS && point.value.is_finite());
        let cells: BTreeMap<(Year, Age), f64> =
            kept.map(|point| ((point.year, point.age.unwrap_or(0)), point.value)).collect();
        let lagged = |years: Year, ages: Age| {
            let pairs: Vec<(f64, f64)> = cells
                .iter()
                .filter_map(|(&(year, age), &a)| Some((a, *cells.get(&(year + years, age + ages))?)))
                .collect();
            let moment = |of: fn(&(f64, f64)) -> f64| mean(pairs.iter().map(of));
            Lagged {
                value: moment(|(a, b)| a * b) / (moment(|(a, _)| a * a) * moment(|(_, b)| b * b)).sqrt(),
                pairs: pairs.len(),
            }
        };
        let values = cells.values().copied();
        let (mean, sd) = (mean(values.clone()), standard_deviation(values));
        ResidualTests {
            fleet: fleet.name.clone(),
            count: cells.len(),
            mean,
            sd,
            next_year: lagged(1, 0),
            next_age: lagged(0, 1),
        }
    };
    fleets.iter().map(tests).collect()
}

/// Adds the checks of the one-step-ahead residuals, if there are any.
#[doc(hidden)]
pub fn check_residuals(fit: &mut Fit, fleets: &[Residuals]) {
    if fleets.is_empty() {
        return;
    }
    let tests = residual_tests(fleets);
    let check = |name, of: fn(&ResidualTests) -> Lagged, words: &str| {
        let sure = || tests.iter().filter(|own| of(own).value * (of(own).pairs as f64).sqrt() > SURE);
        Check::at_most(name, sure().map(|own| of(own).value).fold(0.0, f64::max), STRONG, || {
            format!(
                "the one-step-ahead residuals of {} {words}",
                list_some(sure().filter(|own| of(own).value > STRONG).map(|own| &own.fleet))
            )
        })
    };
    fit.check(check(
        "year_effects",
        |own| own.next_age,
        "move together within a year; try `correlation = \"ar1\"` there",
    ));
    let words = "keep their sign from year to year; look for a change in catchability or in the reporting of catches";
    fit.check(check("residual_autocorrelation", |own| own.next_year, words));
    let missing = fleets.iter().flat_map(|fleet| &fleet.values).filter(|point| !point.value.is_finite()).count();
    if missing > 0 {
        let text = format!(
            "{missing} one-step-ahead residuals are left empty, since the data up to them are too few to determine N and F"
        );
        fit.warn(Warning::note("missing_residuals", text));
    }
}
