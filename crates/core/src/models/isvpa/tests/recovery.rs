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

#[test]
fn a_season_that_moves_is_honoured() {
    let (mut stock, truth) = simulate(small());
    let times: Vec<f64> = YEARS.iter().map(|year| 0.1 + 0.2 * f64::from(year % 5)).collect();
    // The same share of the fish is a smaller catch later in the year.
    let moved = |year, age| stock.catch_numbers[(year, age)] * exp(0.2 * (0.5 - times[YEARS.offset(year)]));
    stock.catch_numbers = AgeTable::from_fn(YEARS, AGES, moved);
    let model = Isvpa { fishing_time_by_year: Some(times.clone()), ..quick() };
    assert_recovers(&model, &stock, &truth);
    assert_recovers(&estimating_m(Isvpa { version: Version::Effort, ..model.clone() }), &stock, &truth);
    assert_eq!(model.peeled(&stock, 2).fishing_time_by_year.unwrap(), times[..10]);
    assert_refuses(Isvpa { fishing_time_by_year: Some(vec![0.5]), ..quick() }, &stock, "expected 12 values");
}

#[test]
fn a_long_series_is_swept_to_the_same_solution() {
    let (stock, truth) = simulate(Simulation { years: Span::new(1, 60), ages: AGES, ..Simulation::default() });
    for version in VERSIONS {
        for procedure in ITERATIVE {
            let terminal_effort = Some(true_effort(&truth, 60));
            assert_recovers(&Isvpa { version, procedure, terminal_effort, ..Isvpa::default() }, &stock, &truth);
        }
    }
}

#[test]
fn the_trace_runs_from_a_level_start_to_the_fit() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.1, ..small() });
    for procedure in [Procedure::Basic, Procedure::Unconstrained] {
        let (_, found) = Isvpa { procedure, ..anchored(&truth) }.fit_with_diagnostics(&stock).unwrap();
        let [first, .., last] = &found.convergence.iterations[..] else { panic!("too short a trace") };
        assert!((first.selection - 0.2).abs() < 1e-12 && (first.effort - 1.0).abs() < 1e-12);
        assert!((last.squares / found.best.loss - 1.0).abs() < 1e-6);
        assert!((last.effort / found.effort[found.convergence.year] - 1.0).abs() < 1e-5);
    }
}

#[test]
fn a_surveys_group_of_ages_is_fitted_as_their_sum() {
    let (mut stock, truth) = simulate(Simulation { surveys: 1, ..small() });
    let fleet = &mut stock.fleets[0];
    let grouped = |year, age| (age..=if age == 3 { 5 } else { age }).map(|age| fleet.catch[(year, age)]).sum();
    (fleet.catch, fleet.plus_group) = (AgeTable::from_fn(YEARS, Span::new(1, 3), grouped), true);
    let (fit, _) = assert_recovers(&Isvpa { catch_weight: 0.0, ..quick() }, &stock, &truth);
    assert_eq!(fit.sources[1].observations.len(), 36);
}

#[test]
fn a_fishery_that_has_all_but_closed_is_within_the_default_range() {
    let f = Some(Schedule::List(vec![0.2, 0.3, 0.5, 0.8, 0.9, 0.7, 0.4, 0.25, 0.3, 0.5, 0.7, 0.002]));
    let (stock, truth) = simulate(Simulation { f, surveys: 1, ..small() });
    assert_eq!(assert_recovers(&Isvpa::default(), &stock, &truth).0.failure, None);
}
