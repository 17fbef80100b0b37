//! Catches that are zero or missing.

use super::*;

fn with_catches(mut stock: Stock, value: f64, cells: &[(Year, Age)]) -> Stock {
    cells.iter().for_each(|&cell| stock.catch_numbers[cell] = value);
    stock
}

#[test]
fn zeros_follow_the_rules_of_tisvpa() {
    let (stock, truth) = simulate(small());
    let stock = with_catches(stock, 0.0, &[(2004, 2), (2008, 5), (2012, 1)]);
    for version in VERSIONS {
        let (fit, found) = Isvpa { version, ..anchored(&truth) }.fit_with_diagnostics(&stock).unwrap();
        let (n, f) = fit.assessment.as_ref().map(|found| (&found.n, &found.f)).unwrap();
        assert!((n[(2004, 2)] / (n[(2005, 3)] * exp(0.2)) - 1.0).abs() < 1e-12 && f[(2004, 2)] == 0.0, "rule 3.1");
        assert_eq!([n[(2008, 5)], n[(2012, 1)]], [0.0; 2], "rule 3.2");
        let terminal = stock.catch_numbers[(2007, 4)] * exp(0.1) / found.separable_shares[(2007, 4)];
        assert!((n[(2007, 4)] / terminal - 1.0).abs() < 1e-12, "rule 3.3");
        assert!(warns(&fit, "no residual: 2004 age 2") && warns(&fit, "survivors on): 2008 age 5"));
        assert!(warns(&fit, "still young): 2011"), "no key could fill a year class that was never caught");
    }
}

#[test]
fn missing_catches_are_recovered_exactly() {
    let (stock, truth) = simulate(Simulation { plus_group: true, ages: Span::new(1, 6), ..small() });
    let stock = with_catches(with_catches(stock, 0.0, &[(2004, 2), (2008, 5), (2009, 6)]), f64::NAN, &[(2012, 3)]);
    for version in VERSIONS {
        for procedure in ITERATIVE {
            assert_recovers(
                &Isvpa { version, procedure, zero_catches: ZeroCatches::Missing, ..quick() },
                &stock,
                &truth,
            );
        }
    }
    assert_refuses(quick(), &stock, "zero_catches = \"missing\"");
}

#[test]
fn reconstruction_meets_equations_11_and_12_of_1997() {
    let (stock, truth) = simulate(Simulation { catch_noise: 0.1, ..small() });
    let stock = with_catches(stock, 0.0, &[(2004, 2), (2004, 3), (2009, 2)]);
    let model = Isvpa { version: Version::Effort, zero_catches: ZeroCatches::Reconstruct, ..anchored(&truth) };
    let (fit, found) = model.fit_with_diagnostics(&stock).unwrap();
    let n = fit.assessment.unwrap().n;
    let share = |year, age| stock.catch_numbers[(year, age)] * exp(0.1) / n[(year, age)];
    let row: f64 = AGES.iter().map(|age| share(2004, age)).sum();
    assert!((found.effort[2004] - 5.0 / 3.0 * row).abs() < 1e-8);
    let column = |age| {
        YEARS.iter().map(|year| share(year, age)).sum::<f64>() * 12.0 / [12.0, 10.0, 11.0, 12.0, 12.0][AGES.offset(age)]
    };
    assert!((found.selection[0].1[1] - column(2) / AGES.iter().map(column).sum::<f64>()).abs() < 1e-8);
}

#[test]
fn a_closed_year_and_an_unfished_age_do_no_harm() {
    let f = Some(Schedule::List(vec![0.2, 0.3, 0.5, 0.8, 0.9, 0.0, 0.4, 0.25, 0.3, 0.5, 0.7, 0.5]));
    let selection = Some(Schedule::List(vec![0.0, 0.5, 0.9, 1.0, 1.0]));
    let (stock, truth) = simulate(Simulation { f, selection, ..small() });
    for procedure in ITERATIVE.into_iter().chain([Procedure::Unconstrained]) {
        let (fit, found) = Isvpa { procedure, ..quick() }.fit_with_diagnostics(&stock).unwrap();
        let n = fit.assessment.unwrap().n;
        assert!(worst_error(&n, &truth.assessment.n.window(Span::new(2001, 2011), Span::new(1, 4))) < 1e-4);
        assert_eq!([found.effort[2006], found.selection[0].1[0]], [0.0; 2]);
    }
}

#[test]
fn what_the_catches_cannot_give_is_refused() {
    let (stock, _) = simulate(small());
    let row = |year| AGES.iter().map(|age| (year, age)).collect::<Vec<_>>();
    assert_refuses(quick(), &with_catches(stock.clone(), 0.0, &row(2012)), "the effort of 2012");
    let missing = Isvpa { zero_catches: ZeroCatches::Missing, ..quick() };
    assert_refuses(missing, &with_catches(stock.clone(), 0.0, &row(2005)), "the effort of 2005");
    let oldest: Vec<_> = YEARS.iter().map(|year| (year, 5)).collect();
    assert_refuses(quick(), &with_catches(stock, 0.0, &oldest), "the selection of age 4");
}

#[test]
fn the_oldest_fish_live_through_a_closed_year() {
    let f = Some(Schedule::List(vec![0.2, 0.3, 0.5, 0.8, 0.9, 0.0, 0.4, 0.25, 0.3, 0.5, 0.7, 0.5]));
    let (stock, truth) = simulate(Simulation { f, plus_group: true, ages: Span::new(1, 6), ..small() });
    let (fit, _) = assert_recovers(&quick(), &stock, &truth);
    assert!(!warns(&fit, "N is zero") && !warns(&fit, "empty"), "{:?}", fit.warnings);
}

#[test]
fn an_uncaught_plus_group_is_empty_unless_it_is_carried() {
    let (stock, truth) = simulate(Simulation { plus_group: true, ages: Span::new(1, 6), ..small() });
    let stock = with_catches(stock, 0.0, &[(2009, 6)]);
    let fit = quick().fit(&stock).unwrap();
    assert!(warns(&fit, "the plus group has no catch in 2009") && fit.assessment.unwrap().n[(2009, 6)] == 0.0);
    assert_recovers(&Isvpa { carry_plus_group: true, ..quick() }, &stock, &truth);
}

#[test]
fn a_strong_cohort_that_ends_before_the_last_year_is_doubted() {
    let stock = with_catches(simulate(small()).0, 0.0, &[(2012, 2)]);
    assert!(fails(&quick().fit(&stock).unwrap(), "lost_cohorts"));
    assert!(!fails(&Isvpa { zero_catches: ZeroCatches::Missing, ..quick() }.fit(&stock).unwrap(), "lost_cohorts"));
}
