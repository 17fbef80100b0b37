//! Advice on medians, and draws from a covariance.

use super::*;
use crate::models::{Covariance, ProcessNoise, Variable};
use crate::numerics::{exp, ln};

/// The advice year's SSB is 150 + 50 × the multiple: 175, 250 and 350, where the point forecast has 200.
fn skewed() -> Case {
    Case::new().replicated(&[0.5, 2.0, 4.0])
}

#[test]
fn the_median_meets_a_target_with_one_f_for_all() {
    let outlook = skewed().run("targets_met = 'by_median'\nscenarios.a.catch = 250");
    let (advice, spread) = (outlook.advised().first(), &outlook.advised().spreads[0]);
    near([advice.ssb, advice.fbar, advice.ssb_next], [250.0, LN_2, 225.0]);
    near([spread.catch.median, spread.fbar.lower, spread.fbar.upper], [250.0, LN_2, LN_2]);
    assert!(Case::new().try_run("targets_met = 'by_median'\nscenarios.a.catch = 250").is_err());
}

#[test]
fn every_draw_meets_a_target_with_an_f_of_its_own() {
    let outlook = skewed().run("targets_met = 'in_every_draw'\nscenarios.a.catch = 250");
    let spread = &outlook.advised().spreads[0];
    near([spread.catch.lower, spread.catch.upper, outlook.advised().first().fbar], [250.0, 250.0, LN_2]);
    assert!(spread.fbar.lower < 0.8 * LN_2 && spread.fbar.upper > 1.5 * LN_2);
}

#[test]
fn a_row_leaves_the_chosen_risk_below_blim() {
    // The lower quartile of the stocks is 212.5. Half of it, with 100 recruits, is Blim.
    for mode in ["by_point", "by_median", "in_every_draw"] {
        let keys = format!("targets_met = '{mode}'\nscenarios.a.risk = 0.25");
        near([skewed().agreed("blim = 206.25").advice(&keys).fbar], [LN_2]);
        let hopeless = skewed().agreed("blim = 1000").advice(&keys);
        assert_eq!((hopeless.fbar, hopeless.cause), (0.0, Cause::OutOfReach));
    }
    assert!(Case::new().agreed("blim = 200").try_run("scenarios.a.risk = 0.05").is_err());
}

/// Both ages share one ln N with the standard deviation `n_sd`, and one ln F that walks by `f_sd`.
fn state_space(n_sd: f64, survival_sd: f64, f_sd: f64) -> Case {
    let mut case = Case::new();
    let mut fit = Fit::of_population(&case.stock, case.assessment.clone()).unwrap();
    fit.covariance = Covariance::new(vec![Variable::LogN(2003, 1), Variable::LogN(2003, 2)], vec![n_sd * n_sd; 4]).ok();
    fit.process = Some(ProcessNoise { survival_sd: vec![0.0, survival_sd], f_covariance: vec![f_sd * f_sd; 4] });
    case.evidence.fit = Some(fit);
    case
}

#[test]
fn draws_without_noise_follow_the_point_forecast_and_carry_their_f() {
    let outlook =
        state_space(0.0, 0.0, 0.0).run("draws = 3\nintermediate_year.f_multiplier = 2\nscenarios.a.f_multiplier = 0.5");
    let advice = outlook.advised().first();
    near([advice.fbar, advice.ssb, advice.catch, advice.ssb_next], [LN_2, 150.0, 150.0, 175.0]);
    assert!(Case::new().try_run("draws = 3\nscenarios.a.fbar = 0").unwrap_err().to_string().contains("no covariance"));
}

#[test]
fn each_kind_of_noise_has_its_stated_spread() {
    let run = |case: Case| case.run("draws = 4000\nscenarios.a.fbar = 0.3");
    let is_near = |found: f64, sd: f64| assert!((found / (1.96 * sd) - 1.0).abs() < 0.06, "{found} for {sd}");
    // SSB in the intermediate year is 100 recruits and 100 older fish, which alone are uncertain.
    for (case, sd) in [(state_space(0.3, 0.0, 0.0), 0.3), (state_space(0.3, 0.4, 0.0), 0.5)] {
        is_near(ln(run(case).intermediate.spreads[0].ssb.interval.upper / 100.0 - 1.0), sd);
    }
    // F has walked two steps by the advice year.
    let fbar = &run(state_space(0.0, 0.0, 0.1)).advised().spreads[0].fbar.clone();
    near([fbar.median], [0.3]);
    is_near(ln(fbar.upper / 0.3), 0.02_f64.sqrt());
}

#[test]
fn a_draws_survivors_suffer_the_next_years_m_as_in_sam() {
    let outlook =
        state_space(0.0, 0.0, 0.0).run("draws = 1\nbiology.natural_mortality.2004 = [1, 1]\nscenarios.a.fbar = 0");
    near([outlook.intermediate.first().ssb], [100.0 + 100.0 * exp(-1.0)]);
}
