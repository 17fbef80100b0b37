//! What each procedure makes unbiased, on noisy catches. The sums are taken from the fit's outputs alone.

use super::*;
use crate::models::simulation::CohortEffects;

/// Checks that `error` of each cell's true share and separable share sums to zero in every year and at every age.
fn assert_unbiased(
    model: &Isvpa,
    stock: &Stock,
    error: impl Fn(Age, f64, f64, &Diagnostics) -> f64,
) -> Vec<(Year, Age, f64)> {
    let (fit, diagnostics) = model.fit_with_diagnostics(stock).unwrap();
    let n = fit.assessment.unwrap().n;
    let of_cell = |(year, age, catch)| {
        let share = catch * exp(0.1) / n[(year, age)];
        (year, age, error(age, share, diagnostics.separable_shares[(year, age)], &diagnostics))
    };
    let errors: Vec<(Year, Age, f64)> = stock.catch_numbers.cells().map(of_cell).collect();
    assert!(errors.iter().any(|error| error.2.abs() > 0.01), "the catches are not noisy");
    YEARS.iter().for_each(|year| assert_sums_to_zero(&errors, |y, _| y == year));
    AGES.iter().for_each(|age| assert_sums_to_zero(&errors, |_, a| a == age));
    errors
}

#[track_caller]
fn assert_sums_to_zero(errors: &[(Year, Age, f64)], chosen: impl Fn(Year, Age) -> bool) {
    let sum: f64 = errors.iter().filter(|error| chosen(error.0, error.1)).map(|error| error.2).sum();
    assert!(sum.abs() < 1e-7, "{sum}");
}

fn for_each_version(procedure: Procedure, error: impl Fn(Age, f64, f64, &Diagnostics) -> f64) {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.25, ..small() });
    for version in VERSIONS {
        assert_unbiased(&Isvpa { version, procedure, ..anchored(&truth) }, &stock, &error);
    }
}

#[test]
fn the_basic_procedure_meets_equations_11_and_12() {
    for_each_version(Procedure::Basic, |_, share, separable, _| share - separable);
}

#[test]
fn the_weighted_procedure_meets_equations_11_and_12_primed() {
    for_each_version(Procedure::Weighted, |age, share, separable, found| {
        (share - separable) / found.selection[0].1[AGES.offset(age)]
    });
}

#[test]
fn the_logarithmic_procedure_meets_equations_19_and_20() {
    for_each_version(Procedure::Logarithmic, |_, share, separable, _| ln(share / separable));
}

#[test]
fn with_cohort_factors_at_all_ages_it_meets_equation_21_too() {
    let cohort_effects = Some(CohortEffects { variation: 0.1, ..CohortEffects::default() });
    let selection = Some(Schedule::List(vec![0.8, 0.9, 1.0, 1.0, 1.0]));
    let (stock, truth) = simulate(Simulation { catch_noise: 0.04, cohort_effects, selection, ..small() });
    for version in VERSIONS {
        let cohort_factors = CohortFactors::Ages(AGES);
        let model = Isvpa { version, procedure: Procedure::Logarithmic, cohort_factors, ..anchored(&truth) };
        let errors = assert_unbiased(&model, &stock, |_, share, separable, _| ln(share / separable));
        (1996..=2011).for_each(|born| assert_sums_to_zero(&errors, |year, age| year - age == born));
    }
}

#[test]
fn each_selection_period_has_its_own_sums() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.2, ..small() });
    let model = Isvpa { selection_changes_after: Some(2006), ..anchored(&truth) };
    let errors = assert_unbiased(&model, &stock, |_, share, separable, _| share - separable);
    AGES.iter().for_each(|age| assert_sums_to_zero(&errors, |year, a| a == age && year <= 2006));
}

#[test]
fn the_unconstrained_procedure_fits_the_catches_best() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.25, ..small() });
    for loss in [Loss::Sse, Loss::SseAdditive] {
        let least = |procedure| Isvpa { procedure, loss, ..anchored(&truth) }.fit(&stock).unwrap().loss.unwrap();
        assert!(ITERATIVE.iter().all(|&procedure| least(Procedure::Unconstrained) < least(procedure)));
    }
}
