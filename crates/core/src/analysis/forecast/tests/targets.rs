//! Targets, the advice rule, limits and names.

use super::*;

#[test]
fn every_kind_of_target_matches_a_hand_calculation() {
    let fbar = format!("fbar = {}", 2.0 * LN_2);
    for target in
        ["f_multiplier = 2", &fbar, "catch = 300", "tac_multiplier = 1.5", "ssb_next = 150", "ssb_multiplier = 0.75"]
    {
        let advice = Case::new().advice(&format!("last_tac = 200\nscenarios.a.{target}"));
        near([advice.catch, advice.ssb, advice.ssb_next, advice.fbar], [300.0, 200.0, 150.0, 2.0 * LN_2]);
        assert_eq!(advice.cause, Cause::Target);
    }
}

#[test]
fn a_catch_larger_than_the_stock_is_flagged() {
    let outlook = Case::new().run("scenarios.a.catch = 401");
    assert_eq!((outlook.advised().first().cause, outlook.advised().first().fbar), (Cause::OutOfReach, MAX_FBAR));
    assert!(
        outlook.advised().first().catch < 400.0
            && outlook.warnings[0].contains("scenario \"Catch = 401 t\" cannot be reached")
    );
    let outlook = Case::new().run("intermediate_year.catch = 1e9\nscenarios.a.catch = 0");
    assert!(outlook.warnings[0].contains("the intermediate year cannot be reached"));
    assert_eq!((outlook.advised().first().cause, outlook.advised().first().fbar), (Cause::Target, 0.0));
}

#[test]
fn an_ssb_target_out_of_reach_is_flagged() {
    for (ssb, fbar) in [(301, 0.0), (99, MAX_FBAR)] {
        let outlook = Case::new().run(&format!("scenarios.a.ssb_next = {ssb}"));
        assert_eq!((outlook.advised().first().cause, outlook.advised().first().fbar), (Cause::OutOfReach, fbar));
        assert!(outlook.warnings[0].contains(&format!("scenario \"SSB(2006) = {ssb} t\" cannot be reached in 2005")));
    }
}

#[test]
fn an_ssb_ratio_that_two_fs_give_takes_the_lower() {
    // The recruits are not fished. If a share s of the 300 older fish survives, SSB goes from 100 + 300s to
    // 100 + (100 + 300s)s, which is 0.9 times as much at s = 1/2 and at s = 1/15.
    let mut case = Case::new();
    (case.stock.f_before_spawning, case.assessment.f) = (case.by_age([1.0, 1.0]), case.by_age([0.0, 3.0]));
    let keys = "intermediate_numbers.2 = 200\nintermediate_year.fbar = 0\nscenarios.a.ssb_multiplier";
    let advice = case.advice(&format!("{keys} = 0.9"));
    near([advice.ssb, advice.ssb_next, advice.catch], [250.0, 225.0, 300.0]);
    for (multiplier, fbar) in [(2.0, 0.0), (0.1, MAX_FBAR)] {
        let advice = case.advice(&format!("{keys} = {multiplier}"));
        assert_eq!((advice.cause, advice.fbar), (Cause::OutOfReach, fbar));
    }
}

#[test]
fn two_targets_2_percent_apart_give_different_rows() {
    let outlook = Case::new().run("scenarios = { a.ssb_next = 200, b.ssb_next = 204, c.catch = 200, d.catch = 204 }");
    let rows = [0, 1, 2, 3].map(|row| outlook.scenarios[row].first());
    near(rows.map(|row| row.catch), [200.0, 192.0, 200.0, 204.0]);
    near(rows.map(|row| row.ssb_next), [200.0, 204.0, 200.0, 198.0]);
}

fn ruled(case: Case, points: &str, keys: &str) -> Outcome {
    let case = case.agreed(&format!("fmsy = {}\n{points}", 2.0 * LN_2));
    case.advice(&format!("last_tac = 250\nscenarios.a = {{ advice_rule = 'fmsy'{keys} }}"))
}

#[test]
fn the_advice_rule_reduces_f_below_the_trigger_and_keeps_ssb_at_blim() {
    for (points, catch, cause) in [
        ("msy_btrigger = 200\nblim = 100", 300.0, Cause::Target),
        ("msy_btrigger = 400\nblim = 100", 200.0, Cause::BelowTrigger),
        ("msy_btrigger = 400\nblim = 250", 100.0, Cause::BlimClause),
        ("msy_btrigger = 400\nblim = 350", 0.0, Cause::BlimClause),
    ] {
        let advice = ruled(Case::new(), points, "");
        near([advice.catch], [catch]);
        assert_eq!(advice.cause, cause);
    }
}

#[test]
fn the_advice_rule_uses_the_ssb_that_its_own_f_leaves_at_spawning() {
    let mut case = Case::new();
    case.stock.f_before_spawning = case.by_age([1.0, 1.0]);
    let advice = ruled(case, "msy_btrigger = 200", "");
    near([advice.fbar, advice.ssb], [LN_2, 100.0]);
}

#[test]
fn a_tac_limit_binds_both_ways_but_gives_way_to_blim() {
    for (points, limit, catch, cause) in [
        ("msy_btrigger = 200", "0.1", 275.0, Cause::TacLimit),
        ("msy_btrigger = 200", "{ down = 0.1 }", 300.0, Cause::Target),
        ("msy_btrigger = 400", "0.1", 225.0, Cause::TacLimit),
        ("msy_btrigger = 400", "{ down = 0.1, only_above_trigger = true }", 200.0, Cause::BelowTrigger),
        ("msy_btrigger = 400\nblim = 195", "0.1", 210.0, Cause::BlimClause),
    ] {
        let advice = ruled(Case::new(), points, &format!(", tac_limit = {limit}"));
        near([advice.catch], [catch]);
        assert_eq!(advice.cause, cause);
    }
    let outlook = Case::new().run("years = 2\nlast_tac = 100\nscenarios.a = { fbar = 0, tac_limit = 0.5 }");
    near([0, 1].map(|year| outlook.advised().years[year].catch), [50.0, 25.0]);
}

#[test]
fn the_standard_scenarios_are_those_that_the_points_allow() {
    let names = |points, keys| {
        let outlook = Case::new().agreed(points).run(&format!("standard_scenarios = true\n{keys}"));
        outlook.scenarios.keys().cloned().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names("fmsy = 0.3", "scenarios.own.catch = 1"), "fmsy no_fishing same_ssb same_f own");
    assert_eq!(
        names(
            "fmsy = 0.3\nfmsy_lower = 0.2\nfmsy_upper = 0.4\nfpa = 0.5\nflim = 0.7\nblim = 120\nbpa = 160\nmsy_btrigger = 160",
            "last_tac = 9"
        ),
        "fmsy fmsy_lower fmsy_upper no_fishing fpa flim blim same_tac bpa same_ssb same_f"
    );
    assert_eq!(
        names("fmsy = 0.3\nblim = 120\nmsy_btrigger = 250", ""),
        "fmsy fmsy_unreduced no_fishing blim bpa msy_btrigger same_ssb same_f"
    );
}

#[test]
fn agreed_points_come_before_estimates_and_bpa_follows_from_blim() {
    let mut case = Case::new().agreed("fmsy = 0.3\nblim = 100");
    let estimate = |(name, value)| NamedPoint { source: "sr".to_owned(), ..NamedPoint::new(name, Measure::F, value) };
    case.evidence.estimated = [("fmsy", Some(0.4)), ("fmsy_upper", Some(0.6)), ("f01", Some(0.2))].map(estimate).into();
    near(
        ["fmsy", "sr.fmsy", "f01"].map(|name| case.advice(&format!("scenarios.a.fbar = '{name}'")).fbar),
        [0.3, 0.4, 0.2],
    );
    let points = case.run("scenarios.a.fbar = 0").reference_points;
    assert!((points.bpa.unwrap() - 138.958).abs() < 1e-3 && points.fmsy_upper.is_none());

    case.evidence.ssb_log_sd = Some(0.1);
    let points =
        case.run("reference_points = { fmsy = 'f01', msy_btrigger = 'bpa' }\nscenarios.a.fbar = 0").reference_points;
    assert!((points.msy_btrigger.unwrap() - 117.880).abs() < 1e-3 && points.fmsy == Some(0.2));
}

#[test]
fn a_scenario_that_cannot_be_understood_is_refused() {
    let mut case = Case::new().agreed("blim = 100");
    case.evidence.estimated = vec![NamedPoint::new("fmax", Measure::F, None)];
    for (keys, words) in [
        ("scenarios.a.fbar = 'blim'", "expected an F, and `blim` is a biomass"),
        ("scenarios.a.fbar = 'fmsy'", "under `[reference_points]`"),
        ("scenarios.a.fbar = 'f01'", "a `per_recruit` step estimates it"),
        ("scenarios.a.fbar = 'fmax'", "has no Fmax"),
        ("scenarios.a.ssb_next = 'blimm'", "did you mean `blim`"),
        ("scenarios.a = { fbar = 1, catch = 1 }", "both `fbar` and `catch`"),
        ("scenarios.a = {}", "found none"),
        ("scenarios.a.fbar = [1, 2]", "there are 2 values"),
        ("scenarios.a.advice_rule = 0.3", "needs `msy_btrigger`"),
        ("scenarios.a = { fbar = 1, tac_limit = 0.2 }", "needs `last_tac`"),
        ("standard_scenarios = true", "without an FMSY"),
        ("intermediate_numbers.7 = 1\nscenarios.a.fbar = 0", "not one of the stock's ages"),
        ("", "no scenarios"),
    ] {
        let message = case.try_run(keys).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
