use super::*;
use crate::Switch;
use crate::models::test_stock::{AGES, YEARS, simulated, worst_error};
use crate::models::{CatchEquation, FleetUse};
use crate::numerics::pow;
use crate::stock::{AgeTable, Span};

fn unshrunk() -> Xsa {
    Xsa {
        q_plateau_age: Some(4),
        taper: Switch::Off,
        f_shrinkage: Switch::Off,
        population_shrinkage: false,
        catch_equation: CatchEquation::Baranov,
        ..Xsa::default()
    }
}

fn numbers(model: &Xsa, stock: &Stock) -> AgeTable {
    let fit = model.fit(stock).unwrap();
    assert_eq!(fit.failure, None);
    fit.assessment.unwrap().n
}

#[test]
fn recovers_a_known_population() {
    let (stock, truth) = simulated(0.0);
    assert!(worst_error(&numbers(&unshrunk(), &stock), &truth.n) < 1e-5);
}

#[test]
fn both_regressions_recover_a_power_law() {
    let (mut stock, truth) = simulated(0.0);
    for year in YEARS {
        stock.fleets[0].catch[(year, 1)] *= pow(truth.n[(year, 1)], 0.25);
    }
    for regression in [Regression::Calibration, Regression::Predictive] {
        let model = Xsa { q_power_below_age: Some(2), regression, ..unshrunk() };
        let (fit, diagnostics) = model.fit_with_diagnostics(&stock).unwrap();
        assert!((diagnostics.series[0].slope.unwrap() - 0.8).abs() < 1e-5);
        assert!(worst_error(&fit.assessment.unwrap().n, &truth.n) < 1e-5);
    }
}

#[test]
fn the_unit_of_an_index_does_not_matter() {
    let (stock, _) = simulated(0.3);
    let mut rescaled = stock.clone();
    rescaled.fleets[0].catch = AgeTable::from_fn(YEARS, AGES, |year, age| 1e3 * stock.fleets[0].catch[(year, age)]);
    let model = Xsa { q_power_below_age: Some(3), ..Xsa::default() };
    assert!(worst_error(&numbers(&model, &rescaled), &numbers(&model, &stock)) < 1e-6);
}

#[test]
fn a_fleet_without_weight_is_a_fleet_left_out() {
    let (alone, _) = simulated(0.3);
    let mut stock = alone.clone();
    let mut other = simulated(0.8).0.fleets.remove(0);
    other.name = "other".into();
    stock.fleets.push(other);
    let expected = numbers(&Xsa::default(), &alone);
    let weightless = FleetUse { weight: 0.0, ..FleetUse::default() };
    for model in [
        Xsa { fleet: [("other".into(), weightless)].into(), ..Xsa::default() },
        Xsa { fleets: Some(vec!["survey".into()]), ..Xsa::default() },
    ] {
        assert!(worst_error(&numbers(&model, &stock), &expected) < 1e-7);
    }
    assert!(worst_error(&numbers(&Xsa::default(), &stock), &expected) > 1e-3);
}

#[test]
fn a_fleets_years_and_ages_can_be_chosen() {
    let (years, ages) = (Span::new(2008, 2020), Span::new(2, 6));
    let (stock, _) = simulated(0.3);
    let mut cut = stock.clone();
    cut.fleets[0].catch = cut.fleets[0].catch.window(years, ages);
    let used = FleetUse { years: Some(years), ages: Some(ages), weight: 1.0 };
    let model = Xsa { fleet: [("survey".into(), used)].into(), ..Xsa::default() };
    assert_eq!(numbers(&model, &stock), numbers(&Xsa::default(), &cut));
    assert!(model.peeled(&stock, 2).fit(&stock.peeled(2)).is_ok());
}

#[test]
fn tapered_residuals_sum_to_zero_up_to_the_plateau() {
    let model = Xsa { q_power_below_age: Some(2), q_plateau_age: Some(4), ..Xsa::default() };
    let (_, diagnostics) = model.fit_with_diagnostics(&simulated(0.3).0).unwrap();
    for series in &diagnostics.series[..4] {
        assert!(series.residuals.iter().map(|point| point.taper * point.residual).sum::<f64>().abs() < 1e-10);
    }
    assert_eq!(diagnostics.series[6].log_q, diagnostics.series[3].log_q);
}

#[test]
fn says_when_it_stops_early_or_cannot_tune_a_cohort() {
    let (mut stock, _) = simulated(0.3);
    stock.fleets[0].catch = stock.fleets[0].catch.window(Span::new(2010, 2020), AGES);
    let warnings = Xsa { iterations: Some(3), ..unshrunk() }.fit(&stock).unwrap().warnings.join("\n");
    assert!(warnings.contains("stopped at iteration 3") && warnings.contains("year class 1994, 1995"), "{warnings}");
}

#[test]
fn says_when_f_drifts_to_zero() {
    // An index that never falls with age can only be matched by a stock that fishing does not dent.
    let (mut stock, _) = simulated(0.0);
    stock.fleets[0].catch = AgeTable::filled(YEARS, AGES, 1.0);
    let failure = unshrunk().fit(&stock).unwrap().failure.unwrap();
    assert!(failure.contains("drifts towards zero"), "{failure}");
}

#[test]
fn names_a_missing_catch() {
    let (mut stock, _) = simulated(0.0);
    stock.catch_numbers[(2005, 3)] = f64::NAN;
    assert!(Xsa::default().fit(&stock).unwrap_err().to_string().contains("2005 (age 3)"));
}

/// Stocks that pose one problem, with a zero catch and heavy fishing among them.
fn variants() -> Vec<Stock> {
    let mut stocks: Vec<Stock> = (1..=11).map(|noise| simulated(0.05 * f64::from(noise)).0).collect();
    stocks[2].catch_numbers[(2020, 3)] = 0.0;
    stocks[4].catch_numbers[(2015, 4)] *= 9.0;
    stocks
}

#[test]
fn replicates_side_by_side_have_the_bits_of_single_fits() {
    let mut stocks = variants();
    stocks[9].fleets[0].catch[(2011, 2)] = f64::NAN;
    let power = Xsa { q_power_below_age: Some(3), ..Xsa::default() };
    for model in [Xsa { iterations: Some(8), regression_after: 5, ..power.clone() }, power, unshrunk()] {
        let near = model.fit(&stocks[5]).unwrap();
        for (stock, together) in stocks.iter().zip(model.refit_many(&stocks, &near)) {
            let (alone, together) = (model.refit(stock, &near).unwrap(), together.unwrap());
            assert!(alone.assessment == together.assessment && alone.warnings == together.warnings);
        }
    }
}

#[test]
fn the_widest_vectors_give_the_bits_of_the_baseline_processor() {
    let (stocks, model) = (variants(), Xsa { q_power_below_age: Some(3), ..Xsa::default() });
    let (problem, lanes) = (Problem::new(&model, &stocks[0]).unwrap(), std::array::from_fn(|lane| &stocks[lane]));
    let mut baseline = Solution::<LANES>::new(&problem, lanes);
    baseline.iterate(&problem, 0);
    let widest = Solution::find(&problem, lanes, None);
    assert!(baseline.population.f.iter().zip(&widest.population.f).all(|(a, b)| a.0 == b.0));
}

#[test]
fn acceleration_ends_where_the_plain_iteration_does() {
    let (stock, model) = (simulated(0.4).0, Xsa { q_power_below_age: Some(3), ..Xsa::default() });
    let plain = numbers(&Xsa { iterations: Some(400), ..model.clone() }, &stock);
    assert!(worst_error(&numbers(&model, &stock), &plain) < 1e-6);
}

#[test]
fn names_a_cohort_whose_survivors_run_to_zero() {
    // The survey saw far fewer of year class 2003 than were caught, and nothing holds its end up.
    let (mut stock, _) = simulated(0.1);
    stock.catch_numbers[(2010, 7)] = 0.0;
    for age in AGES {
        stock.fleets[0].catch[(2003 + age, age)] *= if age < 4 { 0.01 } else { f64::NAN };
    }
    let failure = Xsa::default().fit(&stock).unwrap().failure.unwrap();
    assert!(failure.contains("year class 2003") && failure.contains("age 6 in 2009"), "{failure}");
}
