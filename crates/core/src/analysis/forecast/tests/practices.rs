//! Each practice of the working groups, against a hand calculation.

use super::*;
use crate::numerics::{exp, exp_m1};
use crate::stock::{Fleet, Timing};

const SAME: &str = "scenarios.a.f_multiplier = 1";

#[test]
fn a_projected_year_takes_its_observed_or_given_biology() {
    let mut case = Case::new();
    let to_2004 = Span::new(2001, 2004);
    case.stock.stock_weights =
        AgeTable::from_fn(to_2004, case.stock.ages(), |year, _| if year == 2004 { 1.5 } else { 1.0 });
    let ssb = |outlook: &Outlook| {
        [outlook.intermediate.first().ssb, outlook.advised().first().ssb, outlook.advised().first().ssb_next]
    };

    let unasked = case.run(SAME);
    near(ssb(&unasked), [200.0; 3]);
    assert!(unasked.warnings[0].contains("stock weights for 2004"), "{:?}", unasked.warnings);
    assert!(case.run(&format!("observed_biology = false\n{SAME}")).warnings.is_empty());
    near(ssb(&case.run(&format!("observed_biology = true\n{SAME}"))), [300.0, 200.0, 200.0]);

    // M = ln 2 in 2005 leaves 50 of the 200 fish, and only they are mature in 2006.
    let given = format!("biology.natural_mortality.2005 = [{LN_2}, {LN_2}]\nbiology.maturity.2006 = [0, 1]\n{SAME}");
    let advice = case.advice(&given);
    near([advice.catch, advice.ssb_next], [150.0, 50.0]);
    let refusal = case.try_run(&format!("biology.maturity.2003 = [0, 1]\n{SAME}")).unwrap_err();
    assert!(refusal.to_string().contains("not one of the projected years"));
}

#[test]
fn selection_and_biology_have_periods_of_their_own() {
    let mut case = Case::new();
    case.stock.catch_weights[(2001, 1)] = 8.0;
    case.assessment.f[(2001, 1)] = 4.0 * LN_2;
    let first_age = |keys: &str| {
        let input = case.run(&format!("{keys}\n{SAME}")).inputs[0];
        [input.catch_weight, input.f]
    };
    near(first_age(""), [4.0, 2.0 * LN_2]);
    near(first_age("biology_years = 2"), [2.0, 2.0 * LN_2]);
    near(first_age("selection_years = [2001, 2002]"), [4.0, 2.5 * LN_2]);
    // The status quo is 1.5 ln 2, and the first age has a third of the mean selection.
    near(first_age("selection = [10, 50]"), [4.0, 0.5 * LN_2]);
    assert!(case.try_run(&format!("biology_years = 4\n{SAME}")).is_err());
}

/// Of the recruits, 1 in 4 is landed in 2001 and 2002, and 1 in 2 in 2003. A landed fish weighs 3 and a discarded one 1.
fn with_discards() -> Case {
    let mut case = Case::new();
    let landed = AgeTable::from_fn(YEARS, case.stock.ages(), |year, age| match (year, age) {
        (2003, 1) => 25.0,
        (_, 1) => 12.5,
        _ => 50.0,
    });
    let discarded = AgeTable::from_fn(YEARS, case.stock.ages(), |year, age| 50.0 - landed[(year, age)]);
    case.stock.catch_parts =
        Some(CatchParts::new([landed, case.by_age([3.0, 2.0])], [discarded, case.by_age([1.0, 1.0])]));
    case
}

#[test]
fn the_catch_is_split_by_number_with_the_f_of_each_part() {
    // Each age gives 50 fish. A third of the recruits are landed on average, and half in the last year.
    let advice = with_discards().advice(&format!("discard_split = 'by_number'\n{SAME}"));
    near([advice.catch, advice.landings, advice.landings_fbar.unwrap()], [200.0, 150.0, LN_2 * 2.0 / 3.0]);
    let advice = with_discards().advice("discard_split = 'by_number'\ndiscard_years = 1\nscenarios.a.landings = 175");
    near([advice.fbar, advice.discards(), advice.landings_fbar.unwrap()], [LN_2, 25.0, 0.75 * LN_2]);
}

#[test]
fn landings_by_number_follow_the_given_weights() {
    let run = |keys: &str| {
        with_discards()
            .run(&format!("discard_split = 'by_number'\nbiology.catch_weights.2005 = [1, 1]\n{keys}\n{SAME}"))
    };
    let catch_and_landings = |outlook: &Outlook| [outlook.advised().first().catch, outlook.advised().first().landings];
    // Fish of half the usual weight halve both.
    near(catch_and_landings(&run("")), [100.0, 75.0]);
    let given = run("biology.landing_weights.2005 = [1.2, 1]");
    near(catch_and_landings(&given), [100.0, 50.0 / 3.0 * 1.2 + 50.0]);
    assert!(given.warnings.is_empty());
    assert!(run("biology.landing_weights.2005 = [1, 2]").warnings[0].contains("more than the catch at age 2"));
    assert!(Case::new().try_run(&format!("biology.landing_weights.2005 = [1, 1]\n{SAME}")).is_err());
}

#[test]
fn discards_are_added_to_assessed_landings() {
    let advice = Case::new().advice("discard_top_up = 0.2\nlast_tac = 250\nscenarios.a.tac_multiplier = 1");
    near([advice.catch, advice.landings, advice.fbar], [250.0, 200.0, LN_2]);
    near([Case::new().advice("discard_top_up = 0.2\nscenarios.a.landings = 200").fbar], [LN_2]);
    assert!(with_discards().try_run(&format!("discard_top_up = 0.2\n{SAME}")).is_err());
}

#[test]
fn surviving_discards_are_advised_and_cause_no_f() {
    // In 2003, 25 t of the 200 t are discarded. With 40% surviving, 25 t of dead discards go with 25 × 0.4 / 0.6 t.
    let advice = with_discards()
        .advice(&format!("discard_split = 'by_total'\ndiscard_years = 1\ndiscard_survival = 0.4\n{SAME}"));
    near(
        [advice.landings, advice.surviving_discards, advice.catch, advice.ssb_next],
        [175.0, 50.0 / 3.0, 650.0 / 3.0, 200.0],
    );
}

#[test]
fn recruitment_is_a_median_a_quantile_or_a_weighted_mean() {
    let mut case = Case::new();
    (case.assessment.n[(2001, 1)], case.assessment.n[(2002, 1)]) = (1600.0, 25.0);
    let recruits = |keys: &str| case.advice(&format!("recruitment.{keys}\n{SAME}")).recruitment;
    near([recruits("median = [2001, 2003]")], [100.0]);
    near([recruits("quantile = { years = [2001, 2003], probability = 0.75 }")], [400.0]);
    near([recruits("weighted_mean = { years = [2001, 2003], weights = [1, 2, 0] }")], [100.0]);

    let by_variance = format!("recruitment.weighted_mean.years = [2001, 2002]\n{SAME}");
    assert!(case.try_run(&by_variance).unwrap_err().to_string().contains("no standard errors"));
    let mut fit = Fit::of_population(&case.stock, case.assessment.clone()).unwrap();
    fit.trends[0].log_se =
        Some(crate::stock::YearSeries::from_fn(YEARS, |year| if year == 2001 { 0.5_f64.sqrt() } else { 0.5 }));
    case.evidence.fit = Some(fit);
    near([case.advice(&by_variance).recruitment], [100.0]);
}

#[test]
fn rct3_reads_a_calibration_line_backwards_and_shrinks_to_the_mean() {
    // ln(R + 1) is 4, 5 and 6, and ln(index + 1) is half of it. The survey of 2004 shows 7.
    let mut case = Case::new();
    YEARS.iter().for_each(|year| case.assessment.n[(year, 1)] = exp_m1(f64::from(year - 1997)));
    let index = AgeTable::from_fn(Span::new(2001, 2004), 1.into(), |year, _| exp_m1(f64::from(year - 1997) / 2.0));
    case.stock.fleets.push(Fleet::new("young fish", Timing::ALL_YEAR, index));
    let logs = |keys: &str| {
        let outlook = case.run(&format!("recruitment.rct3 = {{ {keys} }}\n{SAME}"));
        [outlook.intermediate.first(), outlook.advised().first()].map(|year| libm::log1p(year.recruitment))
    };
    // The weights are 0.997, 0.9996 and 1, so the mean is 5.001 with a variance of 1. An exact line counts as 0.2².
    let ([unshrunk, _], [shrunk, unseen]) = (logs("shrink = false"), logs(""));
    near([unshrunk], [7.0]);
    assert!((unseen - 5.001).abs() < 1e-3 && (shrunk - (25.0 * 7.0 + 5.001) / 26.0).abs() < 1e-3, "{shrunk} {unseen}");
}

#[test]
fn a_rule_with_a_floor_rises_from_blim_to_the_trigger() {
    let fbar =
        |points: &str| Case::new().agreed(points).advice("scenarios.a = { advice_rule = 0.14, floor = 0.05 }").fbar;
    near(
        [
            fbar("blim = 250\nmsy_btrigger = 400"),
            fbar("blim = 100\nmsy_btrigger = 400"),
            fbar("blim = 50\nmsy_btrigger = 150"),
        ],
        [0.05, 0.08, 0.14],
    );
}

#[test]
fn the_range_of_fmsy_is_reduced_only_below_the_trigger() {
    let run = |trigger| {
        let case =
            Case::new().agreed(&format!("fmsy = 0.3\nfmsy_lower = 0.2\nfmsy_upper = 0.4\nmsy_btrigger = {trigger}"));
        case.run("standard_scenarios = true\nreduced_range = true").scenarios
    };
    near(
        ["fmsy_lower_reduced", "fmsy_upper_reduced", "fmsy_lower"].map(|name| run(400)[name].first().fbar),
        [0.1, 0.2, 0.2],
    );
    assert!(!run(100).contains_key("fmsy_lower_reduced"));
}

#[test]
fn a_fit_past_the_catches_starts_from_its_own_intermediate_year() {
    let mut case = Case::new();
    let filled = |value| AgeTable::filled(Span::new(2001, 2004), Span::new(1, 2), value);
    let stock = &mut case.stock;
    (stock.stock_weights, stock.maturity, stock.natural_mortality) = (filled(1.0), filled(1.0), filled(0.0));
    (stock.f_before_spawning, stock.m_before_spawning) = (filled(0.0), filled(0.0));
    case.assessment = Assessment::new(filled(100.0), filled(LN_2));
    case.assessment.n[(2004, 1)] = 100.0 * exp(1.0);
    let keys = format!("recruitment.values = [100]\n{SAME}");
    let outlook = case.run(&keys);
    assert_eq!(outlook.advice_year, 2005);
    near(
        [outlook.intermediate.first().ssb, outlook.advised().first().ssb],
        [100.0 + 100.0 * exp(1.0), 150.0 + 50.0 * exp(1.0)],
    );
    near([case.advice(&format!("base_year = 2003\n{keys}")).ssb], [200.0]);
    assert!(case.try_run(&format!("base_year = 2002\n{keys}")).is_err());
}
