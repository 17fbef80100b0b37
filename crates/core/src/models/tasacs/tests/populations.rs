use super::super::by_cell::cells;
use super::super::problem::Problem;
use super::*;
use crate::models::Data;
use crate::models::catch_equation::caught_share;
use crate::numerics::exp;
use crate::numerics::statistics::mean;
use crate::stock::{AgeTable, BiomassIndex, BiomassKind, Fleet, Span, Timing, YearSeries};

#[test]
fn every_population_model_recovers_a_noise_free_stock() {
    let (stock, truth) = simulated(0.0);
    for name in POPULATIONS {
        assert_recovers(&format!("population = '{name}'"), &stock, &truth);
        assert_recovers(&format!("population = '{name}'; oldest_age_f = {{ ages = 2 }}"), &stock, &truth);
    }
    assert_recovers("oldest_age_rule = 'constant_selection'", &stock, &truth);
    assert_recovers("q_plateau_age = 6; survivors = [{ status = 'estimated' }]", &stock, &truth);
}

/// The stock with indices of SSB and of total biomass, each 0.002 times the truth.
fn with_biomass_indices(mut stock: Stock, truth: &Assessment) -> Stock {
    let start = Timing { start: 0.0, end: 0.0 };
    let ssb = YearSeries::from_fn(YEARS, |year| 0.002 * truth.ssb(&stock, year));
    let total = YearSeries::from_fn(YEARS, |year| 0.002 * truth.tsb(&stock, year));
    stock.biomass_indices = vec![
        BiomassIndex::new("eggs", BiomassKind::Ssb, start, ssb),
        BiomassIndex::new("echo", BiomassKind::Total, start, total),
    ];
    stock
}

#[test]
fn a_biomass_index_alone_recovers_the_stock() {
    let (mut stock, truth) = simulated(0.0);
    stock.f_before_spawning = AgeTable::filled(YEARS, AGES, 0.3);
    let stock = with_biomass_indices(stock, &truth);
    for keys in ["fleets = ['eggs']", "fleets = ['echo']", "fleets = ['eggs']; population = 'separable'"] {
        assert_close(value(&assert_recovers(keys, &stock, &truth), Family::Catchability, 2001, None), 0.002, 1e-5);
    }
}

#[test]
fn the_derivatives_match_finite_differences() {
    let mut stock = with_biomass_indices(noisy(), &simulated(0.0).1).in_years(Span::new(2013, 2020));
    (stock.plus_group, stock.fleets[0].timing) = (true, Timing { start: 0.2, end: 0.6 });
    stock.catch_numbers = stock.catch_numbers.window(Span::new(2013, 2019), AGES);
    let shared = "natural_mortality = [{ ages = [2, 2], status = 'estimated' }, { ages = [3, 7], status = 'previous_age' }];\
        fleet.survey = { ages = [2, 7], loss = 'gamma', power = [{ ages = [2, 2], status = 'estimated' }] };\
        fleet.eggs.loss = 'gamma_deviance'; fleet.echo.loss = 'poisson'";
    for own in [
        "catch_equation = 'pope'",
        "oldest_age_rule = 'constant_selection'; f_level = [{ status = 'estimated' }]",
        "population = 'separable'; plus_group = 'pool'",
        "population = 'isvpa_catch'",
        "population = 'isvpa_effort'; selection_shifts = [2017]",
    ] {
        let model = model(&format!("{own}; {shared}"));
        let mut problem = Problem::new(&model, &stock).unwrap();
        problem.prepare(None).unwrap();
        let point = problem.parameters.point();
        let gradient = problem.slopes(&problem.state(&point, true).unwrap(), &problem.weights()).gradient;
        for (position, slope) in gradient.into_iter().enumerate() {
            let at = |change| {
                let mut moved = point.clone();
                moved[position] += change;
                problem.loss(&moved)
            };
            let difference = (at(1e-5) - at(-1e-5)) / 2e-5;
            assert!(
                (slope - difference).abs() < 1e-4 * (1.0 + slope.abs()),
                "{own}, {position}: {slope} for {difference}"
            );
        }
    }
}

#[test]
fn the_rules_for_the_oldest_age_do_what_they_say() {
    let stock = noisy();
    let f = |keys| population(&run(keys, &stock).0).f.clone();
    let over = |f: &AgeTable, year, ages: Span| mean(ages.iter().map(|age| f[(year, age)]));
    let (tied, carried, flat) =
        (f("oldest_age_f = { ratio = 0.8, ages = 2 }"), f("oldest_age_rule = 'constant_selection'"), f(""));
    for year in YEARS {
        assert_close(tied[(year, 7)], 0.8 * over(&tied, year, Span::new(5, 6)), 1e-12);
        for (f, ages) in [(&carried, stock.fbar_ages), (&flat, Span::new(4, 6))] {
            assert_close(f[(year, 7)] / over(f, year, ages), f[(2020, 7)] / over(f, 2020, ages), 1e-12);
        }
    }
    assert_close(mean(YEARS.iter().map(|year| flat[(year, 7)])), mean(YEARS.iter().map(|year| flat[(year, 6)])), 1e-10);
}

#[test]
fn without_catches_before_the_oldest_age_the_nearest_f_stands_in() {
    let mut stock = noisy();
    cells(2010.into(), Span::new(4, 6)).for_each(|cell| stock.catch_numbers[cell] = 0.0);
    for keys in ["", "oldest_age_f.ages = 3"] {
        let f = population(&run(keys, &stock).0).f.clone();
        assert_close(f[(2010, 7)], f[(2010, 3)], 1e-12);
    }
}

#[test]
fn the_vpa_as_it_stands_matches_a_hand_calculation() {
    let (years, ages) = (Span::new(2001, 2002), Span::new(1, 2));
    let stock = Stock::new(AgeTable::filled(years, ages, 50.0), AgeTable::filled(years, ages, 0.2));
    let keys = "catch_equation = 'pope'; optimise = false; survivors = [{ status = 'fixed', value = 100 }]";
    let (fit, _) = run(keys, &stock);
    // 100 e^0.2 + 50 e^0.1, and the same again.
    assert_close(population(&fit).n[(2002, 2)], 177.398_822, 1e-8);
    assert_close(population(&fit).n[(2001, 1)], 271.933_956, 1e-8);
    assert_eq!(fit.warnings, [""; 0]);
}

#[test]
fn the_isvpa_ends_where_its_two_means_hold() {
    let (stock, ages) = (noisy(), AGES.iter());
    let (separable, exact) = ["effort", "catch"]
        .map(|version| format!("population = 'isvpa_{version}'; f_level = [{{ status = 'fixed', value = 0.5 }}]"))
        .map(|keys| population(&run(&keys, &stock).0).f.clone())
        .into();
    let ratio = |cell| exact[cell] / separable[cell];
    assert_close(mean((3..=5).map(|age| separable[(2020, age)])), 0.5, 1e-9);
    for year in YEARS {
        assert_close(mean(ages.clone().map(|age| ratio((year, age)))), 1.0, 1e-7);
    }
    let by_age = |age| mean(YEARS.iter().map(|year| ratio((year, age))));
    (2..=6).for_each(|age| assert_close(by_age(age), by_age(1), 1e-7));
}

#[test]
fn a_cohort_without_a_last_catch_dies_out_unless_a_survey_saw_it() {
    let (mut stock, _) = simulated(0.0);
    stock.catch_numbers[(2010, 7)] = 0.0;
    let (fit, _) = run("", &stock);
    assert!(population(&fit).n[(2010, 7)] > 0.0 && population(&fit).f[(2010, 7)] == 0.0);

    let (fit, diagnostics) = run("fleet.survey.ages = [1, 5]", &stock);
    assert_eq!(population(&fit).n[(2010, 7)], 0.0);
    assert_close(population(&fit).n[(2009, 6)], stock.catch_numbers[(2009, 6)] * exp(0.1), 1e-12);
    assert_eq!(diagnostics.undefined_f, [(2009, 6), (2010, 7)]);
    assert_warns(&fit, "died out");

    assert_warns(&run("survivors = [{ ages = [7, 7], status = 'derived' }]", &stock).0, "exactly none: age 7 in 2010");
}

#[test]
fn a_zero_catch_amid_a_cohort_has_no_f() {
    let (mut stock, _) = simulated(0.0);
    stock.catch_numbers[(2010, 3)] = 0.0;
    let (fit, _) = run("", &stock);
    assert_eq!(population(&fit).f[(2010, 3)], 0.0);
    assert_close(population(&fit).n[(2010, 3)], population(&fit).n[(2011, 4)] * exp(0.2), 1e-12);
}

#[test]
fn the_separable_model_passes_over_missing_catches() {
    let (mut stock, truth) = simulated(0.0);
    stock.catch_numbers[(2010, 3)] = f64::NAN;
    assert_recovers("population = 'separable'", &stock, &truth);
    assert!(model("").fit(&stock).unwrap_err().to_string().contains("2010 (age 3)"));
}

#[test]
fn a_survey_after_the_last_catch_gives_that_years_recruits_and_f() {
    let (mut stock, truth) = simulated(0.0);
    let years = Span::new(2001, 2019);
    stock.catch_numbers = stock.catch_numbers.window(years, AGES);
    let early = Assessment::new(truth.n.window(years, AGES), truth.f.window(years, AGES));
    for name in POPULATIONS {
        let keys = format!(
            "population = '{name}'; last_year = 2021; f_level = [{{ years = [2020, 2020], status = 'estimated' }}]"
        );
        let found = assert_recovers(&keys, &stock, &early);
        assert!(worst_error(&found.n, &truth.n).max(worst_error(&found.f, &truth.f)) < 1e-5);
        assert_close(found.f[(2021, 4)], truth.f[(2020, 4)], 1e-5);
        let usual = crate::numerics::statistics::geometric_mean(years.iter().map(|year| truth.n[(year, 1)]));
        assert_close(found.n[(2021, 1)], usual, 1e-5);
    }
}

#[test]
fn the_plus_group_comes_from_its_catch_or_from_the_pool() {
    let stock = Stock { plus_group: true, ..noisy() };
    let [direct, pooled] = ["", "plus_group = 'pool'"].map(|keys| population(&run(keys, &stock).0).clone());
    for year in YEARS.iter().skip(1) {
        assert_close(
            direct.n[(year, 7)] * caught_share(direct.f[(year, 6)], 0.2),
            stock.catch_numbers[(year, 7)],
            1e-12,
        );
        let left = (pooled.n[(year - 1, 6)] + pooled.n[(year - 1, 7)]) * exp(-pooled.f[(year - 1, 6)] - 0.2);
        assert_close(pooled.n[(year, 7)], left, 1e-12);
    }
    assert_eq!(pooled.n[(2001, 7)], direct.n[(2001, 7)]);
}

#[test]
fn a_fit_that_runs_to_no_fishing_has_failed() {
    let (mut stock, _) = simulated(0.0);
    // An index in which the catches leave no trace.
    let cpue = AgeTable::from_fn(YEARS, AGES, |_, age| exp(-0.2 * f64::from(age)));
    stock.fleets[0] = Fleet::new("survey", stock.fleets[0].timing, cpue);
    assert!(run("survivors = [{ status = 'estimated' }]", &stock).0.failure.unwrap().contains("towards F = 0"));
}

#[test]
fn a_steep_dome_that_nobody_asked_for_earns_a_warning() {
    let (mut stock, _) = simulated(0.0);
    cells(YEARS, Span::new(6, 7)).for_each(|cell| stock.catch_numbers[cell] *= 0.02);
    assert_warns(&run("population = 'separable'", &stock).0, "few of the old fish are ever seen");
}

#[test]
fn a_warm_start_reaches_the_same_fit() {
    let (stock, other) = (noisy(), simulated(0.3).0);
    for name in POPULATIONS {
        let model = model(&format!("population = '{name}'"));
        let warm = model.refit(&other, &model.fit(&stock).unwrap()).unwrap();
        assert!(worst_error(&population(&warm).n, &population(&model.fit(&other).unwrap()).n) < 1e-5);
    }
}

#[test]
fn degenerate_stocks_are_refused_or_fitted_in_finite_numbers() {
    let base = noisy().peeled(14);
    let changed = |change: &dyn Fn(&mut Stock)| {
        let mut stock = base.clone();
        change(&mut stock);
        stock
    };
    let zeroed = |years, ages| changed(&|stock| cells(years, ages).for_each(|cell| stock.catch_numbers[cell] = 0.0));
    let stocks = [
        base.peeled(4),
        base.peeled(5),
        Stock { fbar_ages: Span::new(1, 3), ..base.clone().with_plus_group(3).unwrap() },
        zeroed(2003.into(), AGES),
        zeroed(2006.into(), AGES),
        zeroed(base.years(), 1.into()),
        zeroed(base.years(), 7.into()),
        zeroed(base.years(), Span::new(3, 7)),
        changed(&|stock| stock.natural_mortality = AgeTable::filled(YEARS, AGES, 0.0)),
        changed(&|stock| stock.fleets[0].catch = stock.fleets[0].catch.window(2004.into(), 3.into())),
    ];
    for (stock, name) in stocks.iter().flat_map(|stock| POPULATIONS.map(|name| (stock, name))) {
        match model(&format!("population = '{name}'")).fit(stock) {
            Ok(fit) => assert!(fit.loss.unwrap().is_finite() && population(&fit).n.cells().all(|cell| cell.2 >= 0.0)),
            Err(error) => assert!(
                ["needs at least", "nothing is caught", "ISVPA needs catches"]
                    .iter()
                    .any(|words| error.to_string().contains(words)),
                "{name}: {error}"
            ),
        }
    }
}

#[test]
fn a_surveys_group_of_ages_is_fitted_as_their_sum() {
    let (mut stock, truth) = simulated(0.0);
    let fleet = &mut stock.fleets[0];
    let grouped = |year, age| (age..=if age == 4 { 7 } else { age }).map(|age| fleet.catch[(year, age)]).sum();
    let catch = crate::stock::AgeTable::from_fn(YEARS, crate::stock::Span::new(1, 4), grouped);
    (fleet.catch, fleet.plus_group) = (catch, true);
    assert_recovers("population = 'separable'", &stock, &truth);
}

#[test]
fn a_plus_group_without_a_catch_is_empty_unless_it_is_carried() {
    let mut stock = Stock { plus_group: true, ..simulated(0.0).0 };
    stock.catch_numbers[(2010, 7)] = 0.0;
    assert_warns(&run("", &stock).0, "the plus group has no catch in 2010");
    let fit = run("carry_plus_group = true", &stock).0;
    let Assessment { n, f, .. } = population(&fit);
    let survivors = |age| n[(2009, age)] * crate::numerics::exp(-f[(2009, age)] - 0.2);
    assert_close(n[(2010, 7)], survivors(6) + survivors(7), 1e-12);
}
