use super::statistics::{Catchability, Combined, Estimate};
use super::*;
use crate::Switch;
use crate::models::test_stock::{AGES, YEARS, simulated, worst_error};
use crate::models::{FleetUse, Taper};
use crate::numerics::{exp, ln, random::Stream};
use crate::stock::{AgeTable, Assessment, Fleet, Span, Timing};

/// The simulated stock with year-round fleets, each from its name, the yearly trend in ln q and its noise.
fn fished_by(fleets: &[(&str, f64, f64)]) -> (Stock, Assessment) {
    let ((mut stock, truth), mut random) = (simulated(0.0), Stream::new(2, 0));
    let fleet = |&(name, trend, noise): &(&str, f64, f64)| {
        let cpue = AgeTable::from_fn(YEARS, AGES, |year, age| {
            let q = 0.01 * exp(trend * f64::from(year - YEARS.last) + noise * random.normal());
            q * stock.catch_numbers[(year, age)] / truth.f[(year, age)]
        });
        Fleet::new(name, Timing { start: 0.0, end: 1.0 }, cpue)
    };
    stock.fleets = fleets.iter().map(fleet).collect();
    (stock, truth)
}

fn unshrunk() -> AdHoc {
    AdHoc { f_shrinkage: Switch::Off, ..AdHoc::default() }
}

fn error(model: &AdHoc, stock: &Stock, truth: &Assessment) -> f64 {
    worst_error(&model.fit(stock).unwrap().assessment.unwrap().f, &truth.f)
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], printed: [f64; N], tolerance: f64) {
    assert!(found.iter().zip(printed).all(|(found, printed)| (found - printed).abs() < tolerance), "{found:?}");
}

#[test]
fn age_2_of_the_guides_appendix_12() {
    let fleets = [Estimate::new(ln(1.1395), 0.37, 1.0), Estimate::new(ln(1.0071), 0.30, 1.0)];
    let age = Combined::of(&fleets, Some(Estimate::new(ln(0.9592), 0.5, 1.0))).unwrap();
    assert_near([exp(age.ln_f), age.int_se, age.overall_se()], [1.039, 0.233, 0.233], 1e-3);
    assert_near([age.ext_se, age.variance_ratio()], [0.0547, 0.055], 3e-4);
}

#[test]
fn the_uk_fleet_at_age_1_of_the_guides_appendix_12() {
    let residuals = [-0.25, -0.58, -0.47, 0.13, -0.13, -0.82, 0.42, 0.83, 0.12, 0.03, 0.40];
    let points = (1981..).zip(residuals).map(|(year, r)| (year, r - 7.74, Taper::default().weight(1991 - year)));
    let q = Catchability::fit(points, 1991, false);
    assert_near([q.log_q, q.se, q.intercept_se], [-7.74, 0.489, 0.148], 3e-3);
    assert_near([q.slope, q.slope_se], [0.0861, 0.0416], 5e-4);
}

#[test]
fn a_trend_matches_a_hand_calculation() {
    // The line is 1 + (year − 2), with residuals 1, −2 and 1 that leave a variance of 6.
    let q = Catchability::fit([(1, 1.0, 1.0), (2, -1.0, 1.0), (3, 3.0, 1.0)].into_iter(), 3, true);
    assert_near([q.log_q, q.expected(1), q.se * q.se, q.slope_se * q.slope_se], [2.0, 0.0, 11.0, 3.0], 1e-12);
}

#[test]
fn laurec_shepherd_recovers_a_known_population() {
    let (stock, truth) = fished_by(&[("trawl", 0.0, 0.0)]);
    let (fit, diagnostics) = unshrunk().fit_with_diagnostics(&stock).unwrap();
    assert!(diagnostics.converged && fit.warnings.is_empty());
    assert!(worst_error(&fit.assessment.unwrap().n, &truth.n) < 1e-6);
    assert!(diagnostics.fleets.iter().all(|fleet| (fleet.catchability.log_q - ln(0.01)).abs() < 1e-6));
}

#[test]
fn hybrid_recovers_a_trend_that_misleads_laurec_shepherd() {
    let (stock, truth) = fished_by(&[("survey", 0.0, 0.0), ("trawl", 0.05, 0.0)]);
    let hybrid = AdHoc { trend_fleets: vec!["trawl".into()], ..unshrunk() };
    let (fit, diagnostics) = hybrid.fit_with_diagnostics(&stock).unwrap();
    assert!(worst_error(&fit.assessment.unwrap().f, &truth.f) < 1e-5);
    assert!(diagnostics.fleets.iter().filter(|s| s.has_trend).all(|s| (s.catchability.slope - 0.05).abs() < 1e-5));

    let (stock, truth) = fished_by(&[("survey", 0.0, 0.15), ("trawl", 0.05, 0.02)]);
    assert!(error(&hybrid, &stock, &truth) < 0.1 && error(&unshrunk(), &stock, &truth) > 0.2);
}

#[test]
fn one_unshrunk_fleet_has_no_residual_in_the_last_year() {
    let fit = unshrunk().fit(&fished_by(&[("trawl", 0.0, 0.3)]).0).unwrap();
    let last: Vec<_> = fit.sources[0].observations.iter().filter(|point| point.year == YEARS.last).collect();
    assert!(last.len() == 6 && last.iter().all(|point| point.log_residual().abs() < 1e-7));
}

#[test]
fn an_untuned_age_takes_the_given_f_or_the_mean() {
    let (stock, _) = fished_by(&[("trawl", 0.0, 0.1)]);
    let fleet = [("trawl".to_owned(), FleetUse { ages: Some(Span::new(2, 7)), ..FleetUse::default() })].into();
    let given = AdHoc { fleet, last_year_f: Some(vec![0.123; 7]), ..unshrunk() };
    let fit = given.fit(&stock).unwrap();
    assert_eq!(fit.warnings, ["no fleet tunes age 1 in 2020, so its terminal F is `last_year_f`"]);
    assert_eq!(fit.assessment.unwrap().f[(2020, 1)], 0.123);
    let shrunk = AdHoc { f_shrinkage: AdHoc::default().f_shrinkage, ..given.clone() };
    for model in [shrunk, AdHoc { last_year_f: None, ..given }] {
        let f = model.fit(&stock).unwrap().assessment.unwrap().f;
        assert_near([f[(2020, 1)]], [(2015..2020).map(|year| f[(year, 1)]).sum::<f64>() / 5.0], 1e-8);
    }
}

#[test]
fn given_year_weights_act_as_the_same_taper_in_a_peel_too() {
    let (stock, _) = fished_by(&[("trawl", 0.02, 0.2)]);
    let weights = YEARS.iter().map(|year| Taper::default().weight(YEARS.last - year)).collect();
    let given = AdHoc { year_weights: Some(weights), ..AdHoc::default() };
    for peel in [0, 3] {
        let fit = |model: &AdHoc| model.peeled(&stock, peel).fit(&stock.peeled(peel)).unwrap();
        assert_eq!(fit(&given), fit(&AdHoc::default()));
    }
}

#[test]
fn a_warm_start_reaches_the_same_fit() {
    let (stock, _) = fished_by(&[("trawl", 0.0, 0.2)]);
    let near = AdHoc::default().fit(&fished_by(&[("trawl", 0.03, 0.1)]).0).unwrap();
    let [cold, warm] = [AdHoc::default().fit(&stock), AdHoc::default().refit(&stock, &near)].map(Result::unwrap);
    assert!(worst_error(&warm.assessment.unwrap().f, &cold.assessment.unwrap().f) < 1e-7);
}

#[test]
fn a_drift_to_zero_is_a_failure() {
    let fit = unshrunk().fit(&fished_by(&[("trawl", 0.8, 0.0)]).0).unwrap();
    assert!(fit.failure.unwrap().contains("drifts towards zero"));
}

#[test]
fn missing_data_are_named() {
    let (mut stock, _) = fished_by(&[("trawl", 0.0, 0.1), ("short", 0.0, 0.1), ("ended", 0.0, 0.1)]);
    stock.fleets[1].catch = stock.fleets[1].catch.window(Span::new(2017, 2020), 2.into());
    stock.fleets[2].catch = stock.fleets[2].catch.window(Span::new(2001, 2019), 3.into());
    stock.catch_numbers[(2010, 1)] = 0.0;
    stock.fleets[0].catch[(2020, 2)] = f64::NAN;
    let expected = [
        "trawl gives no F at age 2: its catch or the total catch is missing in 2020",
        "trawl is left out at age 1 in 2010: the total catch is zero",
        "short is left out at age 2: fewer than 5 points have both weight and a total catch",
        "no F comes from a fleet without a usable catch in 2020: ended",
        "no fleet tunes age 2 in 2020, so its terminal F is the mean F of the years before",
    ];
    assert_eq!(AdHoc::default().fit(&stock).unwrap().warnings, expected);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let (stock, _) = fished_by(&[("trawl", 0.0, 0.1)]);
    let weighted = AdHoc { year_weights: Some(vec![1.0; 3]), ..unshrunk() };
    for (model, words) in [
        (AdHoc { trend_fleets: vec!["trawl".into()], ..unshrunk() }, "needs one that is constant"),
        (AdHoc { trend_fleets: vec!["trawls".into()], ..unshrunk() }, "did you mean `trawl`"),
        (AdHoc { tuning_years: Some(Span::new(2001, 2019)), ..unshrunk() }, "needs the last catch year"),
        (AdHoc { min_regression_points: 21, ..unshrunk() }, "nothing to tune to"),
        (AdHoc { taper: Some(Switch::On(Taper::default())), ..weighted.clone() }, "not both"),
        (weighted, "expected 20 weights"),
    ] {
        assert!(model.fit(&stock).unwrap_err().to_string().contains(words), "{words}");
    }
}
