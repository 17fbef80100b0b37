use super::*;
use crate::models::Data;
use crate::models::test_stock::{SELECTION, YEARS, simulated, worst_error};
use crate::stock::AgeTable;

#[test]
fn recovers_an_exactly_separable_fishery() {
    let (stock, truth) = simulated(0.0);
    let pattern = Separable::new(4, truth.f[(YEARS.last, 4)], 1.0).pattern(&stock).unwrap();
    assert!(pattern.converged && pattern.ssq() < 1e-10);
    assert!(pattern.selection.iter().zip(SELECTION).all(|(found, truth)| (found - truth).abs() < 1e-6));
    assert!(pattern.year_effects.iter().all(|(year, f)| (f - truth.f[(year, 4)]).abs() < 1e-6));
}

#[test]
fn weighted_residuals_sum_to_zero_by_year_and_by_age() {
    let (mut stock, _) = simulated(0.0);
    stock.catch_numbers[(2017, 2)] *= 2.0;
    stock.catch_numbers[(2010, 5)] *= 0.5;
    let given = vec![0.2, 1.0, 1.0, 1.0, 0.5, 0.5];
    let model = Separable { age_weights: Some(given.clone()), ..Separable::new(4, 0.5, 1.0) };
    let Pattern { residuals, year_weights, .. } = model.pattern(&stock).unwrap();
    for year in residuals.years() {
        assert!((1..).zip(&given).map(|(age, w)| w * residuals[(year, age)]).sum::<f64>().abs() < 1e-6);
    }
    for age in residuals.ages() {
        assert!(YEARS.iter().zip(&year_weights).map(|(year, w)| w * residuals[(year, age)]).sum::<f64>().abs() < 1e-6);
    }
}

#[test]
fn the_separable_numbers_and_the_vpa_recover_a_known_population() {
    let (stock, truth) = simulated(0.0);
    let model = Separable::new(4, truth.f[(YEARS.last, 4)], 1.0);
    let pattern = model.pattern(&stock).unwrap();
    let fit = model.vpa(&stock, &pattern).unwrap();
    assert!(worst_error(&pattern.population(&stock).n, &truth.n) < 1e-5);
    assert!(worst_error(&fit.assessment.unwrap().f, &truth.f) < 1e-5);
    assert!(fit.warnings.is_empty() && fit.sources[0].observations.iter().all(|o| o.log_residual().abs() < 1e-5));
}

/// The guide's Appendix 11, by age: the separable F of each year and age, and the VPA's F less that.
const YEAR_EFFECTS: [f64; 10] = [0.9536, 0.8762, 0.8627, 0.8943, 0.9408, 1.0226, 1.0756, 1.2078, 1.243, 1.2];
const SELECTIONS: [f64; 6] = [0.2885, 0.8703, 1.0, 0.9629, 1.0039, 1.0];
const F_RESIDUALS: [[f64; 10]; 6] = [
    [-0.1343, -0.0212, 0.0654, -0.0277, -0.0446, 0.0814, 0.2462, -0.1033, -0.1017, -0.0009],
    [0.0755, -0.0808, -0.1270, 0.1284, 0.0431, -0.0533, -0.0050, 0.1440, -0.1156, 0.0832],
    [-0.0640, 0.0193, -0.0394, 0.0703, -0.0279, -0.0450, -0.0963, 0.1508, -0.0097, 0.0782],
    [0.0625, 0.0739, 0.0040, -0.0362, -0.0534, 0.0802, -0.0331, -0.0637, 0.0010, -0.1341],
    [0.0504, -0.0492, 0.0318, -0.0823, 0.0561, -0.0941, -0.0185, -0.0501, 0.0925, -0.1204],
    [-0.0163, -0.0463, -0.0082, -0.0660, -0.0155, -0.0449, 0.0496, -0.0626, 0.0182, -0.0268],
];

/// The VPA's F gives each cohort's catches up to a factor, on which no F depends.
#[test]
fn a_pope_start_reproduces_the_guides_appendix_11() {
    let (years, ages) = (Span::new(1982, 1991), Span::new(1, 6));
    let printed = AgeTable::from_fn(years, ages, |year, age| {
        let (year, age) = (years.offset(year), ages.offset(age));
        YEAR_EFFECTS[year] * SELECTIONS[age] + F_RESIDUALS[age][year]
    });
    let catch = AgeTable::from_fn(years, ages, |year, age| {
        let before: f64 = (1..6).filter_map(|back| printed.get(year - back, age - back)).map(|f| f + 0.2).sum();
        libm::exp(8.0 - before) * CatchEquation::Baranov.caught_share(printed[(year, age)], 0.2)
    });
    let stock = Stock::new(catch, AgeTable::filled(years, ages, 0.2));
    let model = Separable { pope_start: true, ..Separable::new(3, 1.2, 1.0) };
    let pattern = model.pattern(&stock).unwrap();
    assert!((pattern.ssq() - 1.961).abs() < 0.005 && (pattern.initial_ssq - 35.921).abs() < 0.02);
    let f = model.vpa(&stock, &pattern).unwrap().assessment.unwrap().f;
    assert!(printed.cells().all(|(year, age, printed)| (f[(year, age)] - printed).abs() < 0.002));
}

#[test]
fn a_zero_catch_earns_one_warning_and_leaves_the_plus_group_its_fish() {
    let (mut stock, _) = simulated(0.0);
    stock.plus_group = true;
    stock.catch_numbers[(2005, 6)] = 0.0;
    let fit = Separable::new(4, 0.5, 1.0).fit(&stock).unwrap();
    assert_eq!(fit.warnings, ["zero catches count as a tenth of the smallest catch, in 2005 (age 6)"]);
    let population = fit.assessment.unwrap();
    assert!(population.f[(2005, 6)] == 0.0 && population.n[(2005, 6)] > 0.0 && population.n[(2005, 7)] > 0.0);
}

#[test]
fn given_year_weights_move_back_with_a_peel() {
    let (mut stock, _) = simulated(0.0);
    stock.catch_numbers[(2013, 2)] *= 2.0;
    let usual = Separable::new(4, 0.5, 1.0);
    let given = Separable { year_weights: Some([vec![0.001; 14], vec![1.0; 5]].concat()), ..usual.clone() };
    let [given, usual] = [given, usual].map(|model| model.peeled(&stock, 2).fit(&stock.peeled(2)).unwrap());
    assert_eq!(given, usual);
}
