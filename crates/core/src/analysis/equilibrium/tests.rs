use super::*;
use crate::analysis::per_recruit::Yield;
use crate::analysis::stock_recruit::StockRecruit;
use crate::dynamics::{Biology, DiscardRate, Engine, Pattern};
use crate::numerics::{exp, statistics::standard_deviation};
use crate::stock::{AgeTable, Fleet, Span, Timing};

/// A simulated stock with constant biology and selection, whose recruits scatter by `sigma` about a Beverton-Holt
/// curve with a = 2 and b = 500. Its catches and its one survey are exact.
pub fn known_stock(sigma: f64) -> (Stock, Assessment) {
    let (years, ages) = (Span::new(1981, 2020), Span::new(1, 7));
    let by_age = |values: [f64; 7]| AgeTable::from_fn(years, ages, |_, age| values[ages.offset(age)]);
    let mut stock = Stock::new(by_age([1.0; 7]), by_age([0.2; 7]));
    (stock.plus_group, stock.fbar_ages) = (true, Span::new(4, 6));
    stock.stock_weights = by_age([0.1, 0.3, 0.6, 1.0, 1.4, 1.8, 2.3]);
    stock.catch_weights = stock.stock_weights.clone();
    stock.maturity = by_age([0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0]);
    let biology = Biology::averaged(&stock, years, None);
    let pattern = Pattern::new(vec![0.01, 0.05, 0.6, 1.0, 1.0, 1.0, 1.0], 0.3);
    let (engine, mut random) = (Engine::new(&biology, &pattern), Stream::new(1, 0));
    let mut truth = Assessment::new(by_age([0.0; 7]), by_age([0.0; 7]));
    let mut n = vec![300.0, 150.0, 80.0, 40.0, 20.0, 10.0, 5.0];
    for year in years {
        let (fbar, ssb) = (if year < 1995 { 0.9 } else { 0.3 }, engine.ssb(&n, 0.0));
        for (position, age) in ages.iter().enumerate() {
            let f = fbar * pattern.selection[position];
            (truth.n[(year, age)], truth.f[(year, age)]) = (n[position], f);
            stock.catch_numbers[(year, age)] = n[position] * f / (f + 0.2) * (1.0 - exp(-f - 0.2));
        }
        engine.advance(&mut n, fbar);
        n[0] = 2.0 * ssb / (1.0 + ssb / 500.0) * exp(sigma * random.normal());
    }
    stock.fleets = vec![Fleet::new("survey", Timing { start: 0.0, end: 0.0 }, truth.n.window(years, Span::new(1, 6)))];
    (stock, truth)
}

pub fn quick() -> Equilibrium {
    Equilibrium {
        curves: vec![Shape::BevertonHolt],
        replicates: 20,
        projection_years: 100,
        fbar_grid: Some(Steps { from: 0.0, to: 1.5, step: 0.05 }),
        ..Equilibrium::default()
    }
}

fn run(settings: &Equilibrium, sigma: f64) -> EquilibriumPoints {
    let (stock, truth) = known_stock(sigma);
    settings.run(&stock, &truth, &Evidence::default(), 1).unwrap()
}

fn failing(found: &EquilibriumPoints) -> Vec<&str> {
    found.checks.iter().filter(|check| !check.passes()).map(|check| check.name.as_str()).collect()
}

#[test]
fn without_noise_it_settles_at_the_deterministic_equilibrium() {
    let (mut stock, truth) = known_stock(0.0);
    // Constant mortality makes last year's, which is the one before spawning, the same as this year's.
    stock.m_before_spawning = AgeTable::filled(stock.years(), stock.ages(), 0.3);
    let discard_rate = Some(DiscardRate::ByAge(vec![0.9, 0.5, 0.2, 0.0, 0.0, 0.0, 0.0]));
    let settings = Equilibrium { advice_error: Noise::default(), discard_rate: discard_rate.clone(), ..quick() };
    let found = settings.run(&stock, &truth, &Evidence::default(), 1).unwrap();
    let exact = StockRecruit { yield_of: Yield::Landings, discard_rate, ..StockRecruit::only(Shape::BevertonHolt) };
    let exact = exact.run(&stock, &truth).unwrap().equilibrium;
    for settled in &found.scan[1..10] {
        let balance = exact.at(settled.fbar);
        assert!((settled.yields[1] / balance.annual_yield - 1.0).abs() < 1e-3, "{settled:?} {balance:?}");
        assert!((settled.ssb[0] / balance.ssb - 1.0).abs() < 1e-3, "{settled:?} {balance:?}");
    }
    let msy = exact.msy().unwrap();
    assert!((found.value("fmsy").unwrap() - msy.balance.fbar).abs() < 0.015);
    assert!((found.value("fmsy_upper").unwrap() - msy.upper.unwrap()).abs() < 0.005);
    assert_eq!(failing(&found), ["no_blim"]);
}

#[test]
fn the_bits_do_not_depend_on_the_lanes() {
    let (stock, truth) = known_stock(0.5);
    let settings = Equilibrium { curves: Equilibrium::default().curves, ssb_error: 0.2, ..quick() };
    let parentage = Parentage::new(&settings, &stock, &truth, &mut Vec::new()).unwrap();
    let recruiters = &settings.bootstrap(&parentage, 1, |points| parentage.best(points, None));
    let conditions = &Conditions::new(&settings, &stock, &truth).unwrap();
    let world = World { settings: &settings, conditions, lag: 1, first_recruits: 500.0, blim: Some(600.0), seed: 1 };
    let scans = [Scan { recruiters, with_errors: true, trigger: Some(900.0), keeps_years: true }];
    let (one, eight) = (scan::run::<1>(&world, &scans, &[0.2, 0.6]), scan::run::<8>(&world, &scans, &[0.2, 0.6]));
    assert_eq!((&one[0].all, &one[0].batches), (&eight[0].all, &eight[0].batches));
    assert!(one[0].all[1].risk > one[0].all[0].risk);
}

#[test]
fn a_high_blim_caps_fmsy_and_a_higher_one_leaves_none() {
    let with_blim = |blim: f64| {
        let [blim, msy_btrigger] = [blim, 1.1 * blim].map(|biomass| Some(Point::Number(biomass)));
        run(&Equilibrium { blim, msy_btrigger, replicates: 100, ..quick() }, 0.5)
    };
    let blim = 0.9 * run(&quick(), 0.5).value("bmsy").unwrap();
    let found = with_blim(blim);
    let value = |name| found.value(name).unwrap();
    assert!(value("fp05_without_rule") < value("fp05") && value("fp05") < value("fmsy_unconstrained"));
    assert_eq!([value("fmsy"), value("fmsy_upper"), value("fpa")], [value("fp05"); 3]);
    assert!(value("fmsy_lower") < value("fmsy_lower_unconstrained"));
    assert!((value("bpa") / blim - exp(1.645 * 0.2)).abs() < 1e-12);

    let found = with_blim(1e5);
    assert_eq!((found.value("fmsy"), failing(&found)), (None, vec!["no_safe_f"]));
}

#[test]
fn the_monte_carlo_error_is_about_the_scatter_between_seeds() {
    let (stock, truth) = known_stock(0.5);
    let settings = Equilibrium { replicates: 40, projection_years: 70, ..quick() };
    let msy = |seed| {
        let found = settings.run(&stock, &truth, &Evidence::default(), seed).unwrap();
        found.findings.into_iter().find(|finding| finding.point.name == "msy").unwrap()
    };
    let runs: Vec<Finding> = (0..12).map(msy).collect();
    let scatter = standard_deviation(runs.iter().filter_map(|run| run.point.value));
    let claimed = mean(runs.iter().filter_map(|run| run.monte_carlo_error));
    assert!((0.5..2.0).contains(&(claimed / scatter)), "{claimed} against {scatter}");
}

#[test]
fn a_short_or_a_coarse_grid_is_a_doubt() {
    let on_grid = |to, step| run(&Equilibrium { fbar_grid: Some(Steps { from: 0.0, to, step }), ..quick() }, 0.1);
    assert!(failing(&on_grid(0.12, 0.005)).contains(&"short_grid"));
    assert!(failing(&on_grid(6.0, 0.2)).contains(&"coarse_grid"));
}

#[test]
fn an_error_is_as_variable_in_its_first_year_as_later() {
    let noise = Noise { sd: 0.3, autocorrelation: 0.8 };
    let errors: Vec<f64> = noise.series([1.0, -1.0].into_iter()).collect();
    assert!((errors[0] - 0.5).abs() < 1e-12 && (errors[1] - 0.1).abs() < 1e-12);
}
