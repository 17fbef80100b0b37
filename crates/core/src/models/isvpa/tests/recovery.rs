//! Exact recovery from noise-free catches, and the search.

use super::*;
use crate::models::simulation::LaterSelection;
use crate::stock::AgeTable;

fn every_version_recovers_m_and_the_stock(procedure: Procedure) {
    let (mut stock, truth) = simulate(small());
    stock.natural_mortality = AgeTable::filled(YEARS, AGES, 0.05);
    for version in VERSIONS {
        let (fit, diagnostics) =
            assert_recovers(&estimating_m(Isvpa { version, procedure, ..quick() }), &stock, &truth);
        assert!((diagnostics.best.mortality.unwrap() - 0.2).abs() < 1e-5);
        assert_eq!(fit.failure, None);
        assert_eq!(fit.natural_mortality, Some(vec![fit.parameters[1].value; 5]));
    }
}

#[test]
fn the_basic_procedure_is_exact() {
    every_version_recovers_m_and_the_stock(Procedure::Basic);
}

#[test]
fn the_weighted_procedure_is_exact() {
    every_version_recovers_m_and_the_stock(Procedure::Weighted);
}

#[test]
fn the_logarithmic_procedure_is_exact() {
    every_version_recovers_m_and_the_stock(Procedure::Logarithmic);
}

#[test]
fn the_unconstrained_procedure_is_exact() {
    every_version_recovers_m_and_the_stock(Procedure::Unconstrained);
}

#[test]
fn every_loss_is_least_at_the_truth() {
    let (stock, truth) = simulate(small());
    for loss in [Loss::Sse, Loss::SseAdditive, Loss::Mdn, Loss::Amd] {
        let (fit, _) = assert_recovers(&Isvpa { loss, ..Isvpa::default() }, &stock, &truth);
        assert_eq!(fit.warnings, [""; 0], "{loss:?}");
    }
}

#[test]
fn a_quadratic_m_is_recovered() {
    let natural_mortality = Schedule::List(vec![0.35, 0.2, 0.15, 0.2, 0.35]);
    let (stock, truth) = simulate(Simulation { natural_mortality, ..small() });
    let model =
        Isvpa { natural_mortality: NaturalMortality::Quadratic, least_mortality_age: Some(3), ..estimating_m(quick()) };
    let (_, diagnostics) = assert_recovers(&model, &stock, &truth);
    assert!(worst_error(&diagnostics.stock.natural_mortality, &stock.natural_mortality) < 1e-4);
}

#[test]
fn a_known_m_by_age_and_an_early_season_are_honoured() {
    let natural_mortality = Schedule::List(vec![0.9, 0.5, 0.3, 0.2, 0.2]);
    let (stock, truth) = simulate(Simulation { natural_mortality, fishing_time: 0.1, ..small() });
    for version in VERSIONS {
        assert_recovers(&Isvpa { version, fishing_time: 0.1, ..quick() }, &stock, &truth);
    }
}

#[test]
fn two_selection_periods_are_recovered() {
    let later_selection =
        Some(LaterSelection { after: 2006, selection: Schedule::List(vec![0.8, 1.0, 0.9, 0.6, 0.6]) });
    let (stock, truth) = simulate(Simulation { later_selection, ..small() });
    for procedure in ITERATIVE.into_iter().chain([Procedure::Unconstrained]) {
        assert_recovers(&Isvpa { procedure, selection_changes_after: Some(2006), ..quick() }, &stock, &truth);
    }
    let model = Isvpa { selection_changes_after: Some(2006), ..quick() };
    assert_eq!([3, 4].map(|peel| model.peeled(&stock, peel).selection_changes_after), [Some(2006), None]);
}

#[test]
fn the_plus_group_is_recovered_from_its_catch() {
    let (stock, truth) = simulate(Simulation { plus_group: true, ages: Span::new(1, 6), ..small() });
    assert_recovers(&quick(), &stock, &truth);
}

#[test]
fn the_smoother_does_not_move_the_solution() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.3, ..small() });
    let n = |smoother| Isvpa { smoother, ..anchored(&truth) }.fit(&stock).unwrap().assessment.unwrap().n;
    assert!(worst_error(&n(0.0), &n(0.95)) < 1e-7);
}

#[test]
fn the_mixed_version_spans_the_pure_ones() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.2, ..small() });
    let n = |version, catch_control| {
        Isvpa { version, catch_control, ..anchored(&truth) }.fit(&stock).unwrap().assessment.unwrap().n
    };
    assert!(worst_error(&n(Version::Mixed, Some(1.0)), &n(Version::Catch, None)) < 1e-7);
    assert!(worst_error(&n(Version::Mixed, Some(0.0)), &n(Version::Effort, None)) < 1e-7);
    assert!(worst_error(&n(Version::Catch, None), &n(Version::Effort, None)) > 0.05);
}

#[test]
fn weights_by_point_match_a_hand_calculation() {
    // The log residuals are 1 and 2, so the weights are 1 and 1/4.
    let found = pulse::weighted_by_point(exp(1.0), exp(2.0), 1.0);
    assert!((found - (0.8 * exp(1.0) + 0.2 * exp(2.0))).abs() < 1e-14);
}

#[test]
fn a_scan_stops_on_its_grid_and_a_precise_search_does_not() {
    let (stock, truth) = simulate(small());
    let scanned = Isvpa { search: Search::Scan, effort_search: range(0.75, 3.0, 3), ..Isvpa::default() };
    assert!((scanned.fit_with_diagnostics(&stock).unwrap().1.best.effort - 1.5).abs() < 1e-12);
    let effort_search = range(0.2, 3.5, 6).map(|range| SearchRange { start: Some(0.5), step: Some(0.01), ..range });
    assert_recovers(&Isvpa { search: Search::Precise, effort_search, ..Isvpa::default() }, &stock, &truth);
}

#[test]
fn a_refit_agrees_with_a_fresh_fit() {
    let [first, second] =
        [1, 2].map(|seed| simulate(Simulation { catch_noise: 0.05, noise_seed: Some(seed), ..small() }).0);
    for loss in [Loss::Sse, Loss::Mdn] {
        let model = Isvpa { loss, ..quick() };
        let (warm, cold) = (model.refit(&second, &model.fit(&first).unwrap()).unwrap(), model.fit(&second).unwrap());
        assert!(worst_error(&warm.assessment.unwrap().n, &cold.assessment.unwrap().n) < 1e-4);
    }
}
