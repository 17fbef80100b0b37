use std::f64::consts::LN_2;

use super::*;
use crate::Switch;
use crate::models::test_stock::{AGES, YEARS, simulated, worst_error};
use crate::models::{AdHoc, AnyModel, Data, Separable};
use crate::numerics::{exp, random::Stream};
use crate::stock::{AgeTable, Assessment, Fleet, Timing, YearSeries};

fn true_last_year(truth: &Assessment) -> Vec<f64> {
    AGES.iter().map(|age| truth.f[(YEARS.last, age)]).collect()
}

/// Three years by three ages without M, from the catches by year.
fn small(catches: [[f64; 3]; 3]) -> Stock {
    let (years, ages) = (Span::new(2001, 2003), Span::new(1, 3));
    let catch = AgeTable::from_fn(years, ages, |year, age| catches[years.offset(year)][ages.offset(age)]);
    Stock::new(catch, AgeTable::filled(years, ages, 0.0))
}

fn halving() -> Vpa {
    Vpa { last_year_f: Some(vec![LN_2; 2]), oldest_age_f: Some(OldestAgeRule::Constant(LN_2)), ..Vpa::default() }
}

#[test]
fn backwards_extension_recovers_a_known_population() {
    let (stock, truth) = simulated(0.0);
    for ages in [6, 7] {
        let model = Vpa { last_year_f: Some(true_last_year(&truth)[..ages].to_vec()), ..Vpa::default() };
        let fit = model.fit(&stock).unwrap();
        assert!(fit.warnings.is_empty());
        assert!(worst_error(&fit.assessment.unwrap().n, &truth.n) < 1e-10);
    }
}

#[test]
fn cohort_analysis_follows_popes_equation() {
    let (stock, truth) = simulated(0.0);
    let model =
        Vpa { last_year_f: Some(true_last_year(&truth)), catch_equation: CatchEquation::Pope, ..Vpa::default() };
    let n = model.fit(&stock).unwrap().assessment.unwrap().n;
    let expected = n[(2011, 4)] * exp(0.2) + stock.catch_numbers[(2010, 3)] * exp(0.1);
    assert!((n[(2010, 3)] / expected - 1.0).abs() < 1e-13);
    assert!((1e-4..0.02).contains(&worst_error(&n, &truth.n)));
}

#[test]
fn the_index_files_are_the_default_and_serve_the_peels_too() {
    let (mut stock, truth) = simulated(0.0);
    stock.last_year_f = Some(truth.f.window(YEARS.last.into(), AGES));
    stock.oldest_age_f = Some(YearSeries::from_fn(YEARS, |year| 2.0 * truth.f[(year, 7)]));
    let f = Vpa::default().fit(&stock).unwrap().assessment.unwrap().f;
    assert_eq!((f[(2020, 7)], f[(2019, 7)]), (truth.f[(2020, 7)], 2.0 * truth.f[(2019, 7)]));
    let peeled = Vpa::default().peeled(&stock, 2).fit(&stock.peeled(2)).unwrap().assessment.unwrap().f;
    assert_eq!((peeled[(2018, 3)], peeled[(2017, 7)]), (truth.f[(2020, 3)], f[(2017, 7)]));
}

#[test]
fn a_terminal_f_moves_to_the_cohorts_last_catch() {
    let fit = halving().fit(&small([[30.0, 8.0, 8.0], [8.0, 10.0, 8.0], [0.0, 8.0, 0.0]])).unwrap();
    let Assessment { n, f, .. } = fit.assessment.unwrap();
    for (cell, numbers) in [((2001, 1), 50.0), ((2002, 2), 20.0), ((2003, 3), 10.0), ((2003, 1), 0.0)] {
        assert!((n[cell] - numbers).abs() < 1e-10, "{cell:?}");
    }
    assert_eq!((f[(2002, 2)], f[(2003, 3)]), (LN_2, 0.0));
    assert!(fit.warnings[0].ends_with("age 3 in 2003 (used at age 2)"));
    assert!(fit.warnings[1].starts_with("year class 2002 has no catches"));
}

#[test]
fn an_extension_of_zero_borrows_the_younger_cohorts_f() {
    let model = Vpa { oldest_age_f: None, ..halving() };
    let fit = model.fit(&small([[0.0, 0.0, 8.0], [8.0, 10.0, 8.0], [8.0, 8.0, 8.0]])).unwrap();
    let f = fit.assessment.unwrap().f;
    assert_eq!(f[(2001, 3)], f[(2002, 3)]);
    assert!(fit.warnings[0].contains("no catches in 2001"));
}

#[test]
fn unusable_terminal_fs_are_refused() {
    let stock = small([[8.0; 3]; 3]);
    for (model, words) in [
        (Vpa::default(), "no usable index file 10"),
        (Vpa { last_year_f: Some(vec![0.5]), ..halving() }, "expected 3 values"),
        (Vpa { last_year_f: Some(vec![0.5, 0.0]), ..halving() }, "above zero, at age 2 in 2003"),
        (Vpa { oldest_age_f: Some(OldestAgeRule::ByYear(vec![0.5; 2])), ..halving() }, "the years 2001 to 2003"),
        (Vpa { oldest_age_f: Some(OldestAgeRule::File(IndexFile::File)), ..halving() }, "no usable index file 9"),
    ] {
        assert!(model.fit(&stock).unwrap_err().to_string().contains(words), "{words}");
    }
}

/// A few years and ages of wild catches, a quarter of them zero.
fn ragged(random: &mut Stream) -> Stock {
    let (years, ages) = (Span::new(2001, *random.pick(&[2002, 2003, 2006])), Span::new(0, *random.pick(&[1, 2, 4])));
    let (m, plus_group) = (*random.pick(&[0.0, 0.2, 2.0]), random.uniform() < 0.5);
    let mut table =
        || AgeTable::from_fn(years, ages, |_, _| f64::from(random.uniform() > 0.25) * exp(3.0 * random.normal()));
    let mut stock = Stock::new(table(), AgeTable::filled(years, ages, m));
    stock.fleets.push(Fleet::new("trawl", Timing { start: 0.0, end: 1.0 }, table()));
    Stock { plus_group, ..stock }
}

#[test]
fn every_kind_of_vpa_refuses_a_ragged_stock_or_accounts_for_its_catches() {
    let mut fitted = [0; 4];
    for seed in 0..60 {
        let stock = ragged(&mut Stream::new(seed, 0));
        let tuned = AdHoc { min_regression_points: 3, iterations: Some(30), ..AdHoc::default() };
        let models = [
            AnyModel::new(Vpa { last_year_f: Some(vec![0.5; stock.true_ages().len() - 1]), ..Vpa::default() }),
            AnyModel::new(AdHoc { f_shrinkage: Switch::Off, ..tuned.clone() }),
            AnyModel::new(tuned),
            AnyModel::new(Separable::new(0, 0.5, 1.0)),
        ];
        // A separable fit that does not converge is slow, so it gets fewer stocks.
        for (model, count) in models.iter().zip(&mut fitted).take(if seed < 12 { 4 } else { 3 }) {
            let Ok(Fit { assessment: Some(Assessment { n, f, .. }), .. }) = model.fit(&stock) else { continue };
            *count += 1;
            for (year, age, catch) in stock.catch_numbers.window(stock.years(), stock.true_ages()).cells() {
                let share = CatchEquation::Baranov.caught_share(f[(year, age)], stock.natural_mortality[(year, age)]);
                assert!((n[(year, age)] * share - catch).abs() <= 1e-8 * catch, "seed {seed}");
            }
        }
    }
    assert!(fitted.iter().all(|&count| count >= 5), "{fitted:?}");
}

#[test]
fn a_plus_group_without_a_catch_is_carried_in_a_closed_year_or_on_request() {
    let stock = Stock { plus_group: true, ..small([[8.0, 8.0, 4.0], [8.0, 8.0, 0.0], [0.0; 3]]) };
    // Each year's fishing halves the 16 fish of age 2, and the plus group too.
    for (carry_plus_group, expected) in [(false, [8.0, 0.0, 8.0]), (true, [8.0, 12.0, 14.0])] {
        let fit = Vpa { carry_plus_group, ..halving() }.fit(&stock).unwrap();
        let names_the_year = |warning: &String| warning.contains("the plus group has no catch in 2002, so");
        assert_eq!(fit.warnings.iter().any(names_the_year), !carry_plus_group);
        let Assessment { n, f, .. } = fit.assessment.unwrap();
        assert!((2001..).zip(expected).all(|(year, expected)| (n[(year, 3)] - expected).abs() < 1e-10));
        assert_eq!(f[(2003, 3)], 0.0);
    }
}

#[test]
fn an_empty_plus_group_that_would_hold_much_of_the_last_ssb_is_doubted() {
    let mut stock = Stock { plus_group: true, ..small([[8.0, 8.0, 8.0], [8.0, 8.0, 8.0], [8.0, 8.0, 0.0]]) };
    let all = |value| AgeTable::filled(Span::new(2001, 2003), Span::new(1, 3), value);
    (stock.stock_weights, stock.maturity) = (all(1.0), all(1.0));
    (stock.f_before_spawning, stock.m_before_spawning) = (all(0.0), all(0.0));
    let fit = halving().fit(&stock).unwrap();
    let check = fit.checks.iter().find(|check| check.name == "lost_plus_group").unwrap();
    assert!(!check.passes() && (check.value.unwrap() - 16.0 / 48.0).abs() < 1e-10);
}
