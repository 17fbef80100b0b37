//! Outliers, and the warnings about a minimum.

use super::*;
use crate::models::Quantity;
use crate::models::simulation::Outliers;
use crate::numerics::statistics::mean;

#[test]
fn the_medians_resist_gross_outliers_better_than_least_squares() {
    let error = |loss, seed| {
        let outliers = Some(Outliers { share: 0.05, factor: 10.0 });
        let settings =
            Simulation { years: Span::new(1993, YEARS.last), catch_noise: 0.05, outliers, ..Simulation::default() };
        let Simulated { stock, truth } = settings.generate(seed).unwrap();
        let model = Isvpa { loss, procedure: Procedure::Logarithmic, ..Isvpa::default() };
        let ssb = model.fit(&stock).unwrap().trend(Quantity::Ssb).unwrap()[YEARS.last];
        ln(ssb / truth.assessment.ssb(&stock, YEARS.last)).abs()
    };
    let [sse, mdn, amd] = [Loss::Sse, Loss::Mdn, Loss::Amd].map(|loss| mean((1..=12).map(|seed| error(loss, seed))));
    assert!(mdn < sse && amd < sse, "{sse}, {mdn} and {amd}");
}

#[test]
fn a_minimum_on_a_bound_is_reported() {
    let (stock, _) = simulate(small());
    let fit = |model: Isvpa| model.fit(&stock).unwrap();
    assert!(warns(&fit(Isvpa { effort_search: range(0.2, 0.8, 4), ..quick() }), "upper bound, 0.8"));
    assert!(warns(&fit(Isvpa { effort_search: range(2.5, 3.5, 4), ..quick() }), "lower bound, 2.5"));
    assert!(warns(
        &fit(Isvpa { mortality_search: range(0.3, 0.6, 3), ..estimating_m(quick()) }),
        "M ended on its bound, 0.3"
    ));
}

#[test]
fn a_drift_to_no_fishing_or_to_no_fish_is_a_failure() {
    for (catchability, words) in [(1e6, "drifts to F = 0"), (1e-6, "the last year's F ended on its bound")] {
        let (stock, _) =
            simulate(Simulation { surveys: 1, survey_catchability: Schedule::Constant(catchability), ..small() });
        let fleet = [("survey 1".to_owned(), FleetIndexUse { absolute: true, ..Default::default() })].into();
        let failure = Isvpa { fleet, catch_weight: 0.0, ..Isvpa::default() }.fit(&stock).unwrap().failure;
        assert!(failure.as_ref().is_some_and(|failure| failure.contains(words)), "{failure:?}");
    }
}

#[test]
fn constant_fishing_gives_a_flat_profile_of_m() {
    let selection = Some(Schedule::Constant(1.0));
    let (stock, _) = simulate(Simulation { f: Some(Schedule::Constant(0.6)), f_variation: 0.0, selection, ..small() });
    let fit = Isvpa { mortality_search: range(0.0, 0.5, 3), ..estimating_m(quick()) }.fit(&stock).unwrap();
    assert!(warns(&fit, "the loss is flat"), "{:?}", fit.warnings);
}

/// The fit of a stock with noisy catches and no survey, and the ratio of its last Fbar to the true one.
fn from_catches_alone(years: Year, seed: u64) -> (Fit, f64) {
    let settings = Simulation { years: Span::new(1, years), catch_noise: 0.2, ..Simulation::default() };
    let Simulated { stock, truth } = settings.generate(seed).unwrap();
    let fit = Isvpa::default().fit(&stock).unwrap();
    let ratio = fit.trend(Quantity::Fbar).unwrap()[years] / truth.assessment.fbar(&stock, years);
    (fit, ratio)
}

#[test]
fn a_narrow_span_of_effort_that_is_a_wide_one_of_f_is_flat() {
    let (fit, ratio) = from_catches_alone(30, 12);
    assert!(ratio > 1.5 && warns(&fit, "within 2% of its least"), "{ratio} {:?}", fit.warnings);
}

#[test]
fn a_loss_that_never_rises_above_the_fit_is_flat() {
    let (fit, ratio) = from_catches_alone(30, 2);
    assert!(ratio > 3.0 && warns(&fit, "or more"), "{ratio} {:?}", fit.warnings);
}

#[test]
fn few_data_widen_what_counts_as_flat() {
    // 77 residuals less 17 parameters leave 60 degrees of freedom, and 3.84 / 60 is 6%.
    let (fit, _) = from_catches_alone(12, 4);
    assert!(warns(&fit, "within 6% of its least"), "{:?}", fit.warnings);
}

#[test]
fn rival_minima_are_reported_and_a_precise_search_can_pick_one() {
    let model = Isvpa { loss: Loss::Mdn, central_elements: Some(1), effort_search: range(0.2, 3.5, 20), ..quick() };
    let with_rivals = (1..=20).find_map(|seed| {
        let stock = Simulation { catch_noise: 0.3, ..small() }.generate(seed).unwrap().stock;
        let (fit, found) = model.fit_with_diagnostics(&stock).unwrap();
        warns(&fit, "rival minima").then_some((stock, found))
    });
    let (stock, found) = with_rivals.unwrap();
    let rival = found.minima.iter().find(|other| ln(other.effort / found.best.effort).abs() > 0.2).unwrap();
    assert!(found.best.loss <= rival.loss && rival.loss < 1.051 * found.best.loss);
    let from_rival = |range| SearchRange { start: Some(rival.effort), step: Some(1e-4), ..range };
    let precise = Isvpa { search: Search::Precise, effort_search: model.effort_search.map(from_rival), ..model };
    let (fit, picked) = precise.fit_with_diagnostics(&stock).unwrap();
    assert!((picked.best.effort / rival.effort - 1.0).abs() < 1e-3 && warns(&fit, "rival minima"));
}

#[test]
fn a_procedure_that_does_not_converge_is_an_error() {
    let (stock, _) = simulate(small());
    let message = Isvpa { max_iterations: 2, ..quick() }.fit(&stock).unwrap_err().to_string();
    assert!(message.contains("did not converge in 2 iterations"), "{message}");
}

#[test]
fn too_small_a_table_is_refused() {
    let of_size = |years, ages| {
        simulate(Simulation { years: Span::new(1, years), ages: Span::new(1, ages), ..Simulation::default() }).0
    };
    assert_refuses(Isvpa::default(), &of_size(2, 5), "at least 3 years and 3 true ages");
    let estimate = Isvpa { natural_mortality: NaturalMortality::Estimate, ..Isvpa::default() };
    assert_refuses(estimate, &of_size(3, 3), "it has 5 parameters, and the catches give 4");
    assert_refuses(Isvpa { loss: Loss::Mdn, ..Isvpa::default() }, &of_size(4, 3), "6 of the 12 residuals are zero");
}

#[test]
fn a_median_is_searched_as_well_as_by_a_scan_of_500_points() {
    for (seed, loss) in (1..=6).zip([Loss::Mdn, Loss::Amd].into_iter().cycle()) {
        let stock = Simulation { catch_noise: 0.3, ..small() }.generate(seed).unwrap().stock;
        let effort_search = Some(SearchRange { points: Some(500), ..SearchRange::default() });
        let scanned = Isvpa { loss, effort_search, search: Search::Scan, ..Isvpa::default() }.fit(&stock).unwrap();
        let searched = Isvpa { loss, ..Isvpa::default() }.fit(&stock).unwrap();
        assert!(searched.loss.unwrap() < 1.001 * scanned.loss.unwrap(), "seed {seed}");
    }
}
