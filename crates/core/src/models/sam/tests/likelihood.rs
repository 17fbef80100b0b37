//! What must hold of the likelihood at any parameters.

use super::super::problem::Problem;
use super::super::recorded::Recorded;
use super::{AGES, model, simulated};
use crate::models::sam::{ObservationWeight, Sam};
use crate::numerics::laplace::Laplace;
use crate::numerics::{exp, ln};
use crate::stock::{AgeTable, Assessment, CatchFleet, Span, Stock};

const YEARS: Span = Span::new(2001, 2012);

/// The model at its starting values, but with every catchability true.
fn recorded(model: &Sam, stock: &Stock, truth: &Assessment) -> Laplace {
    let problem = Problem::new(model, stock).unwrap();
    let mut values = problem.starting_values(truth, None);
    for (value, name) in values.iter_mut().zip(problem.catalogue.names()).filter(|own| own.1.starts_with("log_q")) {
        *value = ln(if name.contains("eggs") { 0.001 } else { 0.01 });
    }
    Recorded::new(&problem, &values, &problem.states_of(truth), false).1
}

fn value(model: &Sam, stock: &Stock, truth: &Assessment) -> f64 {
    let mut laplace = recorded(model, stock, truth);
    laplace.value(&laplace.start()).unwrap()
}

#[test]
fn the_gradient_agrees_with_differences_under_every_option() {
    let (mut stock, truth) = simulated(YEARS, 1);
    stock.f_before_spawning = AgeTable::filled(YEARS, AGES, 0.3);
    stock.fleets[0].catch[(2004, 2)] = f64::NAN;
    for keys in [
        "recruitment = 'ricker'\nfleet.spring.correlation = 'ar1'\nfleet.eggs.measures = 'fishable_biomass'",
        "recruitment = 'beverton_holt'\nfleet.spring.correlation = 'unstructured'\nfleet.catch.f_correlation = 'uniform'",
        "recruitment = 'ar1'\nfleet.spring = { variance_link = 'all', correlation = 'ar1' }\nfleet.eggs.measures = 'catch'",
        "recruitment = 'constant'\nrecruitment_breaks = [2005]\ncatch_scaling = [{ years = [2003, 2005] }]\n\
         fleet.autumn = { power = [1], plus_group = true, extra_sd = [{ years = 2007 }] }",
        "recruitment = 'hockey_stick'\nfleet.catch.f_correlation = 'nearly_separable'\nfleet.eggs.measures = 'total_biomass'",
    ] {
        let mut laplace = recorded(&model(keys), &stock, &truth);
        let start = laplace.start();
        for (index, slope) in laplace.value_and_gradient(&start).unwrap().1.into_iter().enumerate() {
            let [up, down] = [1e-4, -1e-4].map(|step| {
                let mut at = start.clone();
                at[index] += step;
                laplace.value(&at).unwrap()
            });
            let difference = (up - down) / 2e-4;
            assert!((slope - difference).abs() < 1e-3 + 1e-5 * slope.abs(), "{keys}: {index}: {slope} {difference}");
        }
    }
}

#[test]
fn a_fleet_split_by_age_into_two_has_the_same_likelihood() {
    let (stock, truth) = simulated(YEARS, 2);
    let mut split = stock.clone();
    for (name, ages) in [("young", Span::new(1, 3)), ("old", Span::new(4, 6))] {
        let (weights, before) = (stock.catch_weights.clone(), stock.f_before_spawning.clone());
        split.catch_fleets.push(CatchFleet::new(name, stock.catch_numbers.window(YEARS, ages), weights, before));
    }
    let one = value(&model("fleet.catch.f_correlation = 'independent'"), &stock, &truth);
    let two =
        model("fleet.young = { f = 'each', f_correlation = 'independent' }\nfleet.old.f_correlation = 'independent'");
    assert!((one - value(&two, &split, &truth)).abs() < 1e-7);
}

#[test]
fn a_weight_divides_the_variance_or_is_the_variance() {
    let (stock, truth) = simulated(YEARS, 3);
    let weighted = |keys: &str, weight: f64| {
        let mut model = model(keys);
        let weight = |year| ObservationWeight { fleet: "eggs".to_owned(), year, age: None, weight };
        model.observation_weights = YEARS.iter().map(weight).collect();
        value(&model, &stock, &truth)
    };
    let plain = value(&model("fixed = { 'log_sd.eggs' = -2.0 }"), &stock, &truth);
    assert!((plain - weighted("fixed = { 'log_sd.eggs' = -1.0 }", exp(2.0))).abs() < 1e-7);
    assert!((plain - weighted("fleet.eggs.weights_are_variances = true", exp(-4.0))).abs() < 1e-7);
}

#[test]
fn a_scaled_catch_is_the_reported_one_times_its_multiple() {
    let (mut stock, truth) = simulated(YEARS, 4);
    let plain = value(&Sam::default(), &stock, &truth);
    AGES.iter().for_each(|age| stock.catch_numbers[(2005, age)] /= exp(0.5));
    let scaled = model("catch_scaling = [{ years = 2005 }]\nfixed = { 'log_catch_scale.2005' = 0.5 }");
    assert!((plain - value(&scaled, &stock, &truth)).abs() < 1e-7);
}
