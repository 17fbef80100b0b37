//! TISVPA's cohort factors.

use super::*;
use crate::models::simulation::CohortEffects;
use crate::numerics::statistics::mean;

fn planted(ages: Span, sub_model: SubModel) -> (Simulation, CohortWindow) {
    let cohort_effects = Some(CohortEffects { variation: 0.2, ages: Some(ages), sub_model });
    let window = CohortWindow { ages: Some(ages), sub_model, ..CohortWindow::default() };
    (Simulation { cohort_effects, surveys: 1, f_variation: 0.0, ..small() }, window)
}

/// The root mean square of the log factors' errors.
fn factor_error(diagnostics: &Diagnostics, truth: &Truth) -> f64 {
    let errors = diagnostics.cohorts.iter().map(|found| ln(found.factor / truth.cohort_factors[found.year_class]));
    mean(errors.map(|error| error * error)).sqrt()
}

fn recovers_planted_effects(sub_model: SubModel) {
    for ages in [AGES, Span::new(2, 4)] {
        let (simulation, window) = planted(ages, sub_model);
        let (stock, truth) = simulate(simulation);
        for procedure in ITERATIVE.into_iter().chain([Procedure::Unconstrained]) {
            let model = Isvpa { procedure, cohort_factors: CohortFactors::Window(window), ..quick() };
            assert!(factor_error(&assert_recovers(&model, &stock, &truth).1, &truth) < 1e-5);
        }
    }
}

#[test]
fn planted_gains_are_recovered_exactly() {
    recovers_planted_effects(SubModel::Gain);
}

#[test]
fn planted_redistributions_are_recovered_exactly() {
    recovers_planted_effects(SubModel::Redistribution);
}

#[test]
fn planted_effects_show_through_noise() {
    let (simulation, window) = planted(Span::new(2, 4), SubModel::Gain);
    let (stock, truth) = simulate(Simulation { catch_noise: 0.03, survey_noise: 0.1, ..simulation });
    let (fit, diagnostics) =
        Isvpa { cohort_factors: CohortFactors::Window(window), ..quick() }.fit_with_diagnostics(&stock).unwrap();
    let planted = mean(truth.cohort_factors.iter().map(|(_, factor)| ln(factor) * ln(factor))).sqrt();
    assert!(factor_error(&diagnostics, &truth) < 0.4 * planted);
    assert!(fit.loss < quick().fit(&stock).unwrap().loss);
}

#[test]
fn without_cohort_effects_it_equals_isvpa() {
    let (stock, truth) = simulate(Simulation { surveys: 1, ..small() });
    let (_, diagnostics) =
        assert_recovers(&Isvpa { cohort_factors: CohortFactors::Switch(true), ..quick() }, &stock, &truth);
    assert!(diagnostics.cohorts.iter().all(|found| (found.factor - 1.0).abs() < 1e-5));
}

#[test]
fn strong_shrinkage_turns_it_into_isvpa() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.2, ..small() });
    let cohort_factors = CohortFactors::Window(CohortWindow { shrinkage: 1000.0, ..CohortWindow::default() });
    for procedure in ITERATIVE.into_iter().chain([Procedure::Unconstrained]) {
        let n = |cohort_factors| {
            Isvpa { procedure, cohort_factors, ..anchored(&truth) }.fit(&stock).unwrap().assessment.unwrap().n
        };
        assert!(worst_error(&n(cohort_factors), &n(CohortFactors::Switch(false))) < 2e-3);
    }
}

#[test]
fn the_factors_have_a_mean_of_one_and_a_limit_is_reported() {
    let (stock, truth) = simulate(planted(Span::new(2, 4), SubModel::Gain).0);
    let cohort_factors = CohortFactors::Window(CohortWindow { limit: 1.1, ..CohortWindow::default() });
    let (fit, diagnostics) = Isvpa { cohort_factors, ..anchored(&truth) }.fit_with_diagnostics(&stock).unwrap();
    let by_cell = diagnostics.cohorts.iter().flat_map(|found| vec![found.factor; found.points]);
    assert!((mean(by_cell) - 1.0).abs() < 1e-12);
    assert!(warns(&fit, "cohort_factors.limit"));
}
