use super::trial::{Basis, Trial};
use super::*;
use crate::Switch;
use crate::analysis::equilibrium::tests::{known_stock, quick};
use crate::analysis::equilibrium::{Autocorrelation, Equilibrium, Noise};
use crate::analysis::forecast::Point;
use crate::analysis::stock_recruit::{Shape, StockRecruit};
use crate::models::{AnyModel, CatchEquation, Fit, Model, Xsa};
use crate::stock::Stock;

const EXACT: &str = "stock_error = { sd = 0 }\nadvice_error = { sd = 0 }\n";

fn variation() -> Equilibrium {
    Equilibrium { recruitment_autocorrelation: Autocorrelation::Estimated(false), ..quick() }
}

fn evaluate(keys: &str, stock: &Stock, fit: &Fit, model: Option<&AnyModel<Stock>>) -> Result<Evaluation> {
    let mut evidence = Evidence::default();
    (evidence.agreed.blim, evidence.agreed.msy_btrigger) = (Some(700.0), Some(1000.0));
    let basis = Basis { stock, fit, model, variation: &variation(), ensemble: None, evidence: &evidence, seed: 1 };
    let trial = Trial::new(&toml::from_str(keys).unwrap(), basis)?;
    let mut tally = trial.tally();
    (0..trial.chunks()).for_each(|chunk| tally.add(trial.compute(chunk)));
    Ok(tally.finish())
}

/// The short cut, from the true numbers of a stock whose recruits scatter by `sigma`.
fn short_cut(keys: &[&str], sigma: f64) -> Evaluation {
    let (stock, truth) = known_stock(sigma);
    evaluate(&keys.concat(), &stock, &Fit::of_population(&stock, truth).unwrap(), None).unwrap()
}

fn catches(performance: &Performance) -> Vec<f64> {
    performance.replicates[0].iter().map(|year| f64::from(year.catch)).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
}

#[test]
fn without_errors_it_settles_at_the_deterministic_equilibrium() {
    let rules = "rules.constant = { fbar = [0.15, 0.4] }\nrules.ices = { advice_rule = 0.7, trigger = 3000 }";
    let found = short_cut(&[EXACT, "replicates = 1\nyears = 150\nperiods = [[150, 150]]\n", rules], 0.0);
    let (stock, truth) = known_stock(0.0);
    let exact = StockRecruit::only(Shape::BevertonHolt).run(&stock, &truth).unwrap().equilibrium;
    let ends: Vec<&Period> = found.base().iter().map(Performance::long_term).collect();
    for (end, fbar) in ends.iter().zip([0.15, 0.4, 0.7 * ends[2].ssb / 3000.0]) {
        assert_near(end.fbar, fbar, 1e-4);
        assert_near(end.ssb, exact.at(fbar).ssb, 1e-4);
        assert_near(end.catch, exact.at(fbar).annual_yield, 1e-4);
    }
}

#[test]
fn with_matching_errors_it_agrees_with_the_stochastic_equilibrium() {
    let keys = "stock_error = { sd = 0 }\nreplicates = 400\nyears = 60\nperiods = [[31, 60]]\nrules.f = { fbar = [0.2, 0.45] }";
    let found = short_cut(&[keys], 0.4);
    let (stock, truth) = known_stock(0.4);
    let settings = Equilibrium { replicates: 400, blim: Some(Point::Number(700.0)), ..variation() };
    assert_eq!(settings.advice_error, Noise::OF_ADVICE);
    let scan = settings.run(&stock, &truth, &Evidence::default(), 2).unwrap().scan;
    for (performance, settled) in found.base().iter().zip([scan[4], scan[9]]) {
        assert_near(performance.long_term().catch, settled.yields[1], 0.03);
        assert_near(performance.long_term().ssb, settled.ssb[1], 0.03);
        assert!((performance.long_term().risk_1 - settled.risk).abs() < 0.03, "{performance:?} {settled:?}");
    }
    assert!(scan[9].risk > 0.05, "{}", scan[9].risk);
}

fn exact_xsa() -> Xsa {
    let (taper, f_shrinkage) = (Switch::Off, Switch::Off);
    Xsa { q_plateau_age: Some(4), taper, f_shrinkage, catch_equation: CatchEquation::Baranov, ..Xsa::default() }
}

const FEEDBACK: &str = "assessment = 'full_feedback'\ncatch_noise = 0\nsurvey_noise = 0\n";
const PLAN: &str = "replicates = 3\nyears = 8\nrules.plan = { advice_rule = 0.4, trigger = 1600, tac_limit = 0.2 }\n";

#[test]
fn full_feedback_on_exact_data_agrees_with_perfect_knowledge() {
    let (stock, model) = (known_stock(0.4).0, AnyModel::new(exact_xsa()));
    let fit = model.fit(&stock).unwrap();
    let run = |keys: &str| evaluate(&[keys, PLAN].concat(), &stock, &fit, Some(&model)).unwrap();
    let (refitted, known) = (run(FEEDBACK), run(EXACT));
    assert_eq!((refitted.base()[0].refits, refitted.base()[0].failed_refits), (21, 0));
    let years = |found: &Evaluation| found.base()[0].replicates.concat();
    for (refitted, known) in years(&refitted).into_iter().zip(years(&known)) {
        assert_near(refitted.catch.into(), known.catch.into(), 1e-3);
        assert_near(refitted.ssb.into(), known.ssb.into(), 1e-3);
    }
}

/// XSA, which gives up on data past 2022.
#[derive(Clone)]
struct Frail;

impl Model for Frail {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        if stock.years().last > 2022 { Err(Error::new("too long")) } else { exact_xsa().fit(stock) }
    }
}

#[test]
fn a_failed_refit_is_counted_and_keeps_the_last_tac() {
    let stock = known_stock(0.4).0;
    let keys = [FEEDBACK, PLAN].concat();
    let found = evaluate(&keys, &stock, &Frail.fit(&stock).unwrap(), Some(&AnyModel::new(Frail))).unwrap();
    let catches = catches(&found.base()[0]);
    assert!(catches[2] != catches[3] && catches[3..].iter().all(|&catch| catch == catches[3]), "{catches:?}");
    assert_eq!(found.base()[0].failed_refits, 15);
    assert!(found.checks.iter().any(|check| check.name == "failed_refits" && !check.passes()));
}

#[test]
fn full_feedback_refuses_a_model_that_would_not_hear_the_new_surveys() {
    let stock = known_stock(0.4).0;
    let model = AnyModel::new(Xsa { tuning_years: Some(stock.years()), ..exact_xsa() });
    let refused = evaluate(&[FEEDBACK, PLAN].concat(), &stock, &model.fit(&stock).unwrap(), Some(&model));
    assert!(refused.unwrap_err().to_string().contains("would use no survey"));
}

#[test]
fn banking_limits_and_overshoot_match_hand_calculations() {
    let rules = "rules.bank = { catch = 100, banking = 0.1 }\nrules.slow = { fbar = 0.01, tac_limit = 0.2 }";
    let found =
        short_cut(&[EXACT, "replicates = 1\nyears = 4\nlast_tac = 200\nimplementation_bias = 1.5\n", rules], 0.0);
    let expected = [[200.0, 90.0, 120.0, 80.0, 120.0], [200.0, 160.0, 128.0, 102.4, 81.92]];
    for (performance, expected) in found.base().iter().zip(expected) {
        catches(performance).into_iter().zip(expected).for_each(|(catch, tac)| assert_near(catch, 1.5 * tac, 1e-6));
    }
}

#[test]
fn the_blim_clause_leaves_blim_and_a_floor_does_not() {
    let rules =
        "rules.ices = { advice_rule = 2, trigger = 1 }\nrules.floor = { advice_rule = 2, trigger = 1, floor = 0.1 }";
    let found = short_cut(&[EXACT, "replicates = 1\nyears = 80\nperiods = [[80, 80]]\n", rules], 0.0);
    assert_near(found.base()[0].long_term().ssb, 700.0, 1e-3);
    assert!(found.base()[1].long_term().ssb < 100.0);
}

#[test]
fn a_catch_that_is_too_large_stops_at_the_largest_f() {
    let found = short_cut(&["replicates = 2\nrules.greedy = { catch = 5000 }"], 0.3);
    let end = found.base()[0].long_term();
    assert_eq!((end.fbar, end.out_of_reach, end.risk_3, found.best(None)), (2.0, 1.0, 1.0, None));
    assert!(end.catch < 200.0);
}

#[test]
fn an_alternative_changes_the_truth_in_its_own_years() {
    let alternatives = "alternatives.failure = { recruitment = 0, during = [2, 3] }\nalternatives.same = {}\n\
                        alternatives.deadly = { natural_mortality = 2 }";
    let found =
        short_cut(&["replicates = 3\nyears = 8\nlast_tac = 0\nrules.closed = { catch = 0 }\n", alternatives], 0.3);
    let ssb = |model: usize| found.models[model].1[0].years.iter().map(|year| year.ssb[1]).collect::<Vec<_>>();
    // Recruits first spawn two years later, at age 3.
    assert!(ssb(1)[..4] == ssb(0)[..4] && ssb(1)[4] < ssb(0)[4]);
    assert_eq!(ssb(2), ssb(0));
    assert_near(ssb(3)[1], ssb(0)[1] * crate::numerics::exp(-0.2), 1e-6);
}

#[test]
fn a_rule_fares_the_same_in_any_grid_and_the_best_is_the_richest_safe_one() {
    let grid = "rules.f = { fbar = { from = 0.01, to = 0.6, step = 0.01 } }";
    let (all, one) =
        (short_cut(&["replicates = 60\n", grid], 0.4), short_cut(&["replicates = 60\nrules.f.fbar = 0.55"], 0.4));
    assert_eq!(format!("{:?}", all.base()[54]), format!("{:?}", one.base()[0]));
    let best = all.base()[all.best(None).unwrap()].long_term();
    let rivals = all.base().iter().map(Performance::long_term);
    assert!(best.risk_3 <= 0.05 && rivals.clone().all(|rival| rival.risk_3 > 0.05 || rival.catch <= best.catch));
    assert!(rivals.clone().any(|rival| rival.risk_3 > 0.05));
}

#[test]
fn a_harvest_rate_follows_the_index_of_two_years_before() {
    let rule = "rules.chr = { index_rule = 'chr', harvest_rate = 0.25, multiplier = 1, index_noise = 0 }";
    let found = short_cut(&["replicates = 1\n", rule], 0.1);
    let years = &found.base()[0].replicates[0];
    (8..20).for_each(|year| assert_near(years[year].catch.into(), 0.25 * f64::from(years[year - 2].ssb), 1e-6));
}
