use super::*;
use crate::analysis::per_recruit::tests::ageless;
use crate::numerics::{exp, ln, random::Stream};
use crate::stock::AgeTable;

const SHAPES: [Shape; 3] = [Shape::BevertonHolt, Shape::Ricker, Shape::Segmented];

fn truth(shape: Shape) -> Curve {
    Curve { shape, a: 2.0, b: 430.0, sigma: 0.0, aic: 0.0, on_bound: false }
}

fn pairs(shape: Shape, noise: f64) -> Vec<(f64, f64)> {
    let mut random = Stream::new(3, 0);
    let pair = |ssb| (ssb, truth(shape).recruitment(ssb) * exp(noise * random.normal()));
    (1..=20).map(|step| 50.0 * f64::from(step)).map(pair).collect()
}

#[test]
fn each_curve_recovers_itself_and_wins_on_aic() {
    for shape in SHAPES {
        let exact = Curve::fit(shape, &pairs(shape, 0.0));
        assert!((exact.a - 2.0).abs() < 1e-6 && (exact.b - 430.0).abs() < 1e-3 && !exact.on_bound, "{exact:?}");
        let fits = SHAPES.map(|other| Curve::fit(other, &pairs(shape, 0.01)));
        assert_eq!(fits.iter().min_by(|a, b| a.aic.total_cmp(&b.aic)).unwrap().shape, shape);
    }
}

#[test]
fn sigma_and_aic_match_a_hand_calculation() {
    // Two SSBs, which Ricker's line passes through, with residuals of ±0.5.
    let curve = Curve::fit(Shape::Ricker, &[(1.0, exp(0.5)), (1.0, exp(-0.5)), (2.0, exp(0.5)), (2.0, exp(-0.5))]);
    assert!((curve.sigma - 0.5).abs() < 1e-12 && (curve.aic - 11.806_33).abs() < 1e-5);
}

#[test]
fn data_without_a_bend_end_on_a_bound() {
    let flat: Vec<_> = (1..9).map(|ssb| (f64::from(ssb), 5.0)).collect();
    let steep: Vec<_> = (1..9).map(|ssb| (f64::from(ssb), f64::from(ssb * ssb))).collect();
    assert!(SHAPES.iter().all(|&shape| Curve::fit(shape, &steep).on_bound));
    assert!(Curve::fit(Shape::BevertonHolt, &flat).on_bound && Curve::fit(Shape::Segmented, &flat).on_bound);
    assert!(SHAPES.iter().all(|&shape| Curve::fit(shape, &[(3.0, 5.0); 4]).a.is_finite()));
}

#[test]
fn recruits_are_paired_with_their_parents_at_age_0_and_at_age_3() {
    for first_age in [0, 3] {
        let (years, ages) = (Span::new(2001, 2010), Span::new(first_age, first_age + 1));
        let filled = |value| AgeTable::filled(years, ages, value);
        let mut stock = Stock::new(filled(1.0), filled(0.2));
        (stock.stock_weights, stock.maturity) = (filled(1.0), filled(1.0));
        let assessment = Assessment::new(AgeTable::from_fn(years, ages, |year, _| f64::from(year)), filled(0.1));
        let fitted = StockRecruit::default().fit(&stock, &assessment, &mut Vec::new()).unwrap();
        let year = 2001 + first_age;
        assert_eq!(fitted.pairs[0], Pair { year, ssb: 2.0 * 2001.0, recruitment: year.into() });
    }
}

fn equilibrium(shape: Shape) -> Equilibrium {
    let (stock, assessment) = ageless();
    Equilibrium {
        cohort: PerRecruit::default().cohort(&stock, &assessment).unwrap(),
        curve: Curve { a: 0.6, ..truth(shape) },
    }
}

#[test]
fn msy_is_the_peak_of_the_closed_form() {
    // SSB per recruit is 1 / (1 − exp(−Z)), and yield per recruit F / Z.
    let closed = |f: f64| 430.0 * (0.6 - (1.0 - exp(-f - 0.2))) * f / (f + 0.2);
    let best = (0..7000).map(|step| f64::from(step) * 1e-4).max_by(|&a, &b| closed(a).total_cmp(&closed(b))).unwrap();
    let equilibrium = equilibrium(Shape::BevertonHolt);
    let msy = equilibrium.msy().unwrap();
    assert!((msy.balance.fbar - best).abs() < 1e-4 && (msy.balance.annual_yield / closed(best) - 1.0).abs() < 1e-6);
    assert!([msy.lower, msy.upper].iter().all(|end| (closed(end.unwrap()) / closed(best) - 0.95).abs() < 1e-6));
    assert!((equilibrium.fcrash().unwrap() - (-ln(0.4) - 0.2)).abs() < 1e-12);
}

#[test]
fn every_equilibrium_replaces_itself() {
    for equilibrium in SHAPES.map(equilibrium) {
        let balance = equilibrium.at(0.25);
        assert!((balance.recruitment * equilibrium.cohort.at(0.25).ssb_per_recruit / balance.ssb - 1.0).abs() < 1e-12);
        assert_eq!(equilibrium.at(1.0).annual_yield, 0.0);
    }
}

#[test]
fn a_yield_that_rises_until_the_collapse_is_flagged() {
    let equilibrium = equilibrium(Shape::Segmented);
    assert!(equilibrium.msy().unwrap().balance.ssb >= 430.0);
    let curve = equilibrium.curve;
    let found = Relationship { lag: 1, pairs: Vec::new(), curves: vec![curve], chosen: curve };
    let checks = doubts::review(&found, equilibrium.msy(), equilibrium.fcrash(), &mut Vec::new());
    assert!(checks.iter().any(|check| check.name == "fmsy_at_collapse" && !check.passes()));
}
