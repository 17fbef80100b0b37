//! No run of the original program is public, so the model is tested by what must hold.

mod cohorts;
mod indices;
mod recovery;
mod robustness;
mod zero_sums;
mod zeros;

use super::diagnostics::Diagnostics;
use super::*;
use crate::models::simulation::{Schedule, Simulated, Simulation, Truth};
use crate::models::test_stock::worst_error;
use crate::numerics::{exp, exp_m1, ln};
use crate::stock::{Age, Span, Year};

const YEARS: Span = Span::new(2001, 2012);
const AGES: Span = Span::new(1, 5);
const VERSIONS: [Version; 4] = [Version::Catch, Version::Effort, Version::Mixed, Version::MixedByPoints];
const ITERATIVE: [Procedure; 3] = [Procedure::Basic, Procedure::Weighted, Procedure::Logarithmic];

/// A small stock, with enough contrast in F to tell it from M.
fn small() -> Simulation {
    let f = vec![0.2, 0.3, 0.5, 0.8, 0.9, 0.7, 0.4, 0.25, 0.3, 0.5, 0.7, 0.5];
    Simulation { years: YEARS, ages: AGES, f: Some(Schedule::List(f)), ..Simulation::default() }
}

fn simulate(settings: Simulation) -> (Stock, Truth) {
    let Simulated { stock, truth } = settings.generate(1).unwrap();
    (stock, truth)
}

fn range(min: f64, max: f64, points: u32) -> Option<SearchRange> {
    Some(SearchRange { min: Some(min), max: Some(max), points: Some(points), ..SearchRange::default() })
}

/// The defaults, with a coarse scan.
fn quick() -> Isvpa {
    Isvpa { effort_search: range(0.2, 3.5, 6), ..Isvpa::default() }
}

fn estimating_m(model: Isvpa) -> Isvpa {
    Isvpa { natural_mortality: NaturalMortality::Estimate, mortality_search: range(0.0, 0.7, 3), ..model }
}

fn true_effort(truth: &Truth, year: Year) -> f64 {
    AGES.iter().map(|age| -exp_m1(-truth.assessment.f[(year, age)])).sum()
}

/// The defaults, with the true terminal effort.
fn anchored(truth: &Truth) -> Isvpa {
    Isvpa { terminal_effort: Some(true_effort(truth, YEARS.last)), ..Isvpa::default() }
}

#[track_caller]
fn assert_recovers(model: &Isvpa, stock: &Stock, truth: &Truth) -> (Fit, Diagnostics) {
    let (fit, diagnostics) = model.fit_with_diagnostics(stock).unwrap();
    let found = fit.assessment.as_ref().unwrap();
    let error = worst_error(&found.n, &truth.assessment.n).max(worst_error(&found.f, &truth.assessment.f));
    assert!(error < 1e-4, "an error of {error} with {model:?}");
    (fit, diagnostics)
}

fn warns(fit: &Fit, words: &str) -> bool {
    fit.warnings.iter().any(|warning| warning.contains(words))
}

fn fails(fit: &Fit, name: &str) -> bool {
    fit.checks.iter().any(|check| check.name == name && !check.passes())
}

#[track_caller]
fn assert_refuses(model: Isvpa, stock: &Stock, words: &str) {
    let message = model.check(stock).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}
