mod losses;
mod populations;
mod refusals;
mod rules;

use super::diagnostics::Diagnostics;
use super::{Family, Tasacs};
use crate::models::test_stock::{AGES, YEARS, simulated, worst_error};
use crate::models::{Fit, Model};
use crate::stock::{Age, Assessment, Stock, Year};

const POPULATIONS: [&str; 4] = ["vpa", "separable", "isvpa_catch", "isvpa_effort"];

/// Settings as a pipeline has them, with `;` between the keys, and the exact catch equation unless they name one.
fn model(keys: &str) -> Tasacs {
    let equation = if keys.contains("catch_equation") { "" } else { "catch_equation = 'baranov'\n" };
    toml::from_str(&format!("{equation}{}", keys.replace(';', "\n"))).unwrap()
}

fn run(keys: &str, stock: &Stock) -> (Fit, Diagnostics) {
    model(keys).fit_with_diagnostics(stock).unwrap()
}

fn population(fit: &Fit) -> &Assessment {
    fit.assessment.as_ref().unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} for {expected}");
}

#[track_caller]
fn assert_recovers(keys: &str, stock: &Stock, truth: &Assessment) -> Diagnostics {
    let (fit, diagnostics) = run(keys, stock);
    let found = population(&fit);
    let worst = worst_error(&found.n, &truth.n).max(worst_error(&found.f, &truth.f));
    assert!(worst < 1e-5 && fit.failure.is_none(), "{keys}: off by {worst}; {:?}", fit.warnings);
    diagnostics
}

#[track_caller]
fn assert_warns(fit: &Fit, words: &str) {
    assert!(fit.warnings.iter().any(|warning| warning.contains(words)), "no `{words}` in {:?}", fit.warnings);
}

fn value(diagnostics: &Diagnostics, family: Family, year: Year, age: Option<Age>) -> f64 {
    diagnostics.parameters.iter().find(|p| (p.family, p.year, p.age) == (family, year, age)).unwrap().value
}

/// The test stock with errors in its survey and its catches.
fn noisy() -> Stock {
    let (mut stock, mut random) = (simulated(0.2).0, crate::numerics::random::Stream::new(2, 0));
    super::by_cell::cells(YEARS, AGES)
        .for_each(|cell| stock.catch_numbers[cell] *= crate::numerics::exp(0.1 * random.normal()));
    stock
}
