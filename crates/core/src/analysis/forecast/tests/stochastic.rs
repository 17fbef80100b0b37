//! Intervals and risks.

use super::*;
use crate::numerics::exp;

#[test]
fn a_stochastic_forecast_with_no_noise_equals_the_deterministic_one() {
    let mut case = Case::new().agreed("fmsy = 0.9\nblim = 150\nmsy_btrigger = 220");
    case.stock.f_before_spawning = case.by_age([0.1, 0.2]);
    let keys =
        "years = 4\nlast_tac = 180\nstandard_scenarios = true\nscenarios.a = { advice_rule = 2, tac_limit = 0.1 }";
    let (plain, stochastic) = (case.run(keys), case.replicated(&[1.0; 3]).run(keys));
    for (name, projection) in &stochastic.scenarios {
        assert_eq!((&projection.years, projection.spreads.len()), (&plain.scenarios[name].years, 4));
        for (year, spread) in stochastic.years(projection).zip(stochastic.spreads(projection)) {
            let intervals = [&spread.catch, &spread.fbar, &spread.ssb.interval, &spread.ssb_next.interval];
            near(intervals.map(|i| i.lower), [year.catch, year.fbar, year.ssb, year.ssb_next]);
            near(intervals.map(|i| i.upper), [year.catch, year.fbar, year.ssb, year.ssb_next]);
        }
    }
    assert!(stochastic.scenarios["blim"].spreads.iter().all(|spread| spread.ssb_next.risk == Some(0.0)));
}

/// With a multiple k, SSB is 100 + 100k in the intermediate year, and 150 + 50k in the advice year.
fn spread_out() -> Case {
    Case::new().agreed("blim = 195").replicated(&[0.0, 0.5, 1.0, 1.5, 2.0])
}

#[test]
fn the_risk_is_the_share_of_replicates_below_blim() {
    let outlook = spread_out().run("scenarios.a.f_multiplier = 1");
    let risks: Vec<_> = outlook.ssb_spreads(outlook.advised()).map(|spread| spread.risk.unwrap()).collect();
    assert_eq!(risks, [0.4, 0.4, 0.4]);
    let catch = &outlook.advised().spreads[0].catch;
    near([catch.lower, catch.median, catch.upper], [152.5, 200.0, 247.5]);
    assert_eq!(spread_out().run("scenarios.a.fbar = 0").advised().spreads[0].ssb_next.risk, Some(0.0));
}

#[test]
fn aiming_at_blim_carries_a_risk_since_the_true_stock_is_unknown() {
    let spread = spread_out().run("scenarios.a.ssb_next = 'blim'").advised().spreads[0].clone();
    assert_eq!((spread.ssb_next.risk, spread.fbar.lower), (Some(0.4), spread.fbar.upper));
}

#[test]
fn a_fixed_catch_moves_the_uncertainty_into_f_and_may_be_out_of_reach() {
    let outlook = spread_out().run("fixed_catch = true\nscenarios = { a.f_multiplier = 1, b.f_multiplier = 3 }");
    let spread = &outlook.advised().spreads[0];
    near([spread.catch.lower, spread.catch.upper, spread.fbar.median], [200.0, 200.0, LN_2]);
    assert!(spread.fbar.lower < 0.6 && spread.fbar.upper > 1.0);
    assert!(
        outlook.warnings[0].contains("scenario \"F = status quo × 3\" cannot be taken in 2005 in 2 of 5 replicates")
    );
}

#[test]
fn recruitment_is_drawn_from_the_given_years_or_with_the_given_noise() {
    let mut case = Case::new();
    (case.assessment.n[(2001, 1)], case.assessment.n[(2002, 1)]) = (10.0, 40.0);
    let resampled = "recruitment.resample = [2001, 2002]\nscenarios = { a.fbar = 0, b.fbar = 1 }";
    assert!(case.run(resampled).warnings[0].contains("without a bootstrap"));
    let case = case.replicated(&[1.0; 2000]);
    let outlook = case.run(resampled);
    let drawn = &outlook.advised().spreads[0].recruitment;
    near([drawn.lower, drawn.estimate, drawn.upper], [10.0, 20.0, 40.0]);

    let outlook = case.run("recruitment.values = [100]\nrecruitment_sd = 0.5\nscenarios = { a.fbar = 0, b.fbar = 1 }");
    let drawn = &outlook.advised().spreads[0].recruitment;
    assert!((drawn.upper / (100.0 * exp(0.98)) - 1.0).abs() < 0.08 && (drawn.median / 100.0 - 1.0).abs() < 0.04);
    assert_eq!(drawn, &outlook.scenarios["b"].spreads[0].recruitment, "every scenario meets the same recruits");
}

#[test]
fn a_replicate_that_estimated_m_is_projected_with_it() {
    let mut case = Case::new();
    let with_m =
        |m| Population { natural_mortality: Some(vec![m; 2]), ..Population::new(&case.stock, &case.assessment) };
    let mut replicates = Replicates::new(with_m(0.0));
    replicates.push(1, None, &replicates.departures(&with_m(0.5)));
    case.evidence.draws = Some(Draws::new(replicates, 0.95, 1));
    let outlook = case.run("scenarios.a.fbar = 0");
    let next = |ssb: f64| 100.0 + ssb * 0.5 * exp(-0.5);
    near([outlook.advised().spreads[0].ssb.interval.median], [next(next(200.0))]);
}

#[test]
fn replicates_that_are_not_centred_on_the_estimate_are_flagged() {
    let warnings =
        |multiples: [f64; 2]| Case::new().replicated(&multiples.repeat(50)).run("scenarios.a.fbar = 0").warnings;
    assert!(warnings([1.4, 1.6])[0].contains("SSB in 2004 is 25% above"));
    assert!(warnings([0.4, 0.6])[0].contains("risks higher"));
    assert!(warnings([0.9, 2.1]).is_empty() && warnings([1.05, 1.15]).is_empty());
}
