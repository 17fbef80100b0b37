use super::*;
use crate::models::Data;
use crate::numerics::statistics::{mean, median};

const LOSSES: [&str; 6] = ["log_squares", "median", "amd", "gamma", "gamma_deviance", "poisson"];

#[test]
fn each_loss_has_its_minimum_where_fitted_equals_observed() {
    let (stock, truth) = simulated(0.0);
    for loss in LOSSES {
        let diagnostics = assert_recovers(&format!("loss = '{loss}'"), &stock, &truth);
        diagnostics.sources[0].points.iter().for_each(|point| assert_close(point.fitted, point.observed, 1e-5));
    }
}

#[test]
fn a_weight_of_zero_equals_removing_the_observation() {
    let (mut spoilt, mut without) = (noisy().peeled(10), noisy().peeled(10));
    for cell in [(2010, 1), (2010, 2), (2005, 3)] {
        (spoilt.fleets[0].catch[cell], without.fleets[0].catch[cell]) = (1e9, f64::NAN);
    }
    let weights =
        "[{ years = [2010, 2010], ages = [1, 2], weight = 0 }, { years = [2005, 2005], ages = [3, 3], weight = 0 }]";
    for keys in LOSSES.map(|loss| format!("loss = '{loss}'")).into_iter().chain(["population = 'separable'".to_owned()])
    {
        let (weighted, removed) =
            (run(&format!("{keys}; fleet.survey.weights = {weights}"), &spoilt).0, run(&keys, &without).0);
        assert!(worst_error(&population(&weighted).n, &population(&removed).n) < 1e-6, "{keys}");
        assert_close(weighted.loss.unwrap(), removed.loss.unwrap(), 1e-6);
    }
}

#[test]
fn a_weight_of_two_equals_the_source_twice() {
    let (stock, mut twice) = (noisy(), noisy());
    twice.fleets.push(crate::stock::Fleet { name: "again".to_owned(), ..stock.fleets[0].clone() });
    let weighted = run("population = 'separable'; fleet.survey.weight = 2", &stock).0;
    assert!(worst_error(&population(&weighted).n, &population(&run("population = 'separable'", &twice).0).n) < 1e-5);
}

#[test]
fn the_medians_resist_outliers() {
    let (mut stock, truth) = simulated(0.05);
    [(2020, 3), (2019, 3), (2020, 5), (2018, 2)].into_iter().for_each(|cell| stock.fleets[0].catch[cell] *= 30.0);
    let error = |loss| worst_error(&population(&run(&format!("loss = '{loss}'"), &stock).0).n, &truth.n);
    assert!(error("log_squares") > 1.0 && error("median") < 0.25 && error("amd") < 0.25);
}

#[test]
fn contributions_add_up_to_the_loss() {
    let stock = noisy().peeled(12);
    for loss in LOSSES {
        let (fit, diagnostics) =
            run(&format!("population = 'separable'; fleet.survey = {{ loss = '{loss}', weight = 3 }}"), &stock);
        let points = diagnostics.sources.iter().flat_map(|source| &source.points);
        assert_close(points.map(|point| point.contribution).sum(), fit.loss.unwrap(), 1e-12);
    }
}

#[test]
fn amd_leaves_the_median_residual_at_zero() {
    for source in run("population = 'separable'; loss = 'amd'", &noisy().peeled(12)).1.sources {
        assert!(median(&mut source.points.iter().map(|point| point.residual).collect::<Vec<_>>()).abs() < 1e-9);
    }
}

#[test]
fn the_gamma_shape_is_near_one_over_the_squared_cv() {
    let (_, found) = run("loss = 'gamma'", &simulated(0.2).0);
    let variance = mean(found.sources[0].points.iter().map(|point| point.residual * point.residual));
    assert_close(value(&found, Family::Shape, 2001, None), 1.0 / variance, 0.05);
}

#[test]
fn zero_catches_take_epsilon_or_are_left_out() {
    let mut stock = noisy();
    stock.catch_numbers[(2010, 1)] = 0.0;
    assert_warns(&run("population = 'separable'", &stock).0, "is 0: age 1 in 2010");
    let (_, found) = run("population = 'separable'; catch.epsilon = 500", &stock);
    let zero = found.sources[0].points.iter().find(|point| point.observed == 0.0).unwrap();
    assert_close(zero.contribution.sqrt(), crate::numerics::ln(1.0 + zero.fitted / 500.0), 1e-12);
}

#[test]
fn exact_data_imply_the_true_numbers_and_equal_distributions() {
    let (stock, truth) = simulated(0.0);
    for source in run("population = 'separable'", &stock).1.sources {
        source
            .points
            .iter()
            .for_each(|point| assert_close(point.implied_n, truth.n[(point.year, point.age.unwrap())], 1e-5));
        assert!(source.kolmogorov() < 1.5 / 140.0);
    }
    let keys = "optimise = false; fleet.survey.catchability = [{ status = 'fixed', value = 1e6 }]";
    assert_eq!(run(keys, &stock).1.sources[0].kolmogorov(), 1.0);
}

#[test]
fn units_that_weight_a_poisson_source_earn_a_warning() {
    let mut stock = noisy().peeled(10);
    let mut scaled = crate::stock::Fleet { name: "scaled".to_owned(), ..stock.fleets[0].clone() };
    super::super::by_cell::cells(stock.years(), AGES).for_each(|cell| scaled.catch[cell] *= 1000.0);
    stock.fleets.push(scaled);
    assert_warns(&run("loss = 'poisson'", &stock).0, "of scaled counts 1000 times as much as one of survey");
    for keys in ["loss = 'poisson'; fleet.scaled.weight = 0.001", "loss = 'gamma_deviance'"] {
        assert!(run(keys, &stock).0.warnings.iter().all(|warning| !warning.contains("units")), "{keys}");
    }
}

/// The noisy stock, with a second survey that sees the ages' errors in another order.
fn with_two_surveys() -> Stock {
    let (mut stock, mut random) = (noisy().peeled(8), crate::numerics::random::Stream::new(3, 0));
    let mut second = crate::stock::Fleet { name: "another".to_owned(), ..stock.fleets[0].clone() };
    let cells = super::super::by_cell::cells(stock.years(), AGES);
    cells.for_each(|cell| second.catch[cell] *= crate::numerics::exp(0.3 * random.normal()));
    stock.fleets.push(second);
    stock
}

#[test]
fn a_median_depends_neither_on_the_order_of_the_fleets_nor_on_the_start() {
    let (stock, mut reversed) = (with_two_surveys(), with_two_surveys());
    reversed.fleets.reverse();
    for loss in ["median", "amd"] {
        let keys = format!("loss = '{loss}'");
        let (fit, turned) = (run(&keys, &stock).0, run(&keys, &reversed).0);
        assert_eq!(population(&fit), population(&turned));
        assert_eq!([&fit.sources[0].name, &turned.sources[0].name], ["survey", "another"]);
        let started = run(
            &format!(
                "{keys}; survivors = [{{ years = [2012, 2012], ages = [1, 6], status = 'estimated', value = 500 }}]"
            ),
            &stock,
        )
        .0;
        assert!(worst_error(&population(&started).n, &population(&fit).n) < 1e-3, "{loss}");
        assert!(started.checks.iter().any(|check| check.name == "start_dependence" && check.passes()));
    }
}

#[test]
fn a_median_of_wild_data_has_rivals_and_one_of_good_data_has_none() {
    let has_rivals = |noise| {
        let fit = run("loss = 'median'", &simulated(noise).0).0;
        !fit.checks.iter().find(|check| check.name == "rival_minima").unwrap().passes()
    };
    assert!(!has_rivals(0.1) && has_rivals(0.9));
}
