use super::super::by_cell::cells;
use super::super::diagnostics::Determination;
use super::*;
use crate::analysis::Retrospective;
use crate::models::Data;
use crate::numerics::{exp, pow};
use crate::stock::Span;

#[test]
fn fixed_parameters_keep_their_values() {
    let keys = "population = 'separable'; f_level = [{ years = [2019, 2020], status = 'fixed', value = [0.7, 0.9] }];\
        survivors = [{ years = [2020, 2020], ages = [2, 3], status = 'fixed', value = [5000, 3000] }]";
    let (stock, (fit, _)) = (noisy(), run(keys, &noisy()));
    let found = population(&fit);
    assert_close(found.fbar(&stock, 2019), 0.7, 1e-12);
    assert_close(found.fbar(&stock, 2020), 0.9, 1e-12);
    assert_close(found.n[(2020, 3)] * exp(-found.f[(2020, 3)] - 0.2), 3000.0, 1e-12);
}

#[test]
fn a_list_of_values_runs_over_years_where_there_is_one_age_or_none() {
    let keys = "last_year = 2022; recruits = [{ status = 'fixed', value = [700, 800] }];\
        f_level = [{ status = 'fixed', value = [0.1, 0.2] }];\
        survivors = [{ years = [2004, 2005], ages = [7, 7], status = 'fixed', value = [900, 950] }]";
    let (_, found) = run(keys, &noisy());
    assert_eq!((found.n[(2021, 1)], found.n[(2022, 1)]), (700.0, 800.0));
    assert_close(found.f[(2022, 2)] / found.f[(2020, 2)], 0.2 / found.years[19].fbar.0, 1e-12);
    assert_close(found.n[(2005, 7)] * exp(-found.f[(2005, 7)] - 0.2), 950.0, 1e-12);
}

#[test]
fn ties_to_the_previous_year_and_age_hold() {
    let keys = "population = 'separable'; f_level = [{ years = [2019, 2020], status = 'previous_year' }];\
        selection = [{ ages = [5, 7], status = 'previous_age' }];\
        survivors = [{ years = [2005, 2005], status = 'previous_year' }];\
        fleet.survey.catchability = [{ ages = [3, 3], status = 'previous_age' }]";
    let (_, found) = run(keys, &noisy());
    assert_eq!((found.f[(2020, 2)], found.f[(2010, 7)]), (found.f[(2018, 2)], found.f[(2010, 4)]));
    assert_ne!(found.f[(2017, 2)], found.f[(2018, 2)]);
    assert_eq!(value(&found, Family::Survivors, 2005, Some(7)), value(&found, Family::Survivors, 2004, Some(7)));
    let q = |age| value(&found, Family::Catchability, 2001, Some(age));
    assert!(q(3) == q(2) && q(4) != q(3));
    // 18 levels, 3 selections, 25 survivors and 6 catchabilities.
    assert_eq!(found.estimated, 52);
}

#[test]
fn derived_survivors_of_the_last_year_follow_the_recent_selection() {
    let (stock, truth) = simulated(0.0);
    assert_recovers("survivors = [{ years = [2020, 2020], ages = [1, 2], status = 'derived' }]", &stock, &truth);
    assert_warns(&run("fleet.survey.ages = [3, 7]", &stock).0, "recent selection: age 1, age 2");
}

#[test]
fn catchability_can_shift_bend_and_have_its_own_timing() {
    let (mut stock, truth) = simulated(0.0);
    for cell @ (year, age) in cells(YEARS, AGES) {
        let met = truth.n[cell] * exp(-0.9 * truth.f[cell] - 0.1 * 0.2);
        let q = if year < 2011 { 0.01 } else { 0.03 } * if year == 2015 { 2.0 } else { 1.0 };
        stock.fleets[0].catch[cell] = q * pow(met, if age == 1 { 0.7 } else { 1.0 });
    }
    let shared = "[fleet.survey]; f_before = 0.9; m_before = 0.1; power = [{ ages = [1, 1], status = 'estimated' }];\
        year_factor = [{ years = [2015, 2015], status = 'estimated' }]";
    for shift in ["shifts = [2011]", "catchability = [{ years = [2011, 2020], status = 'estimated' }]"] {
        let found = assert_recovers(&format!("{shared}; {shift}"), &stock, &truth);
        assert_close(value(&found, Family::Catchability, 2011, Some(4)), 0.03, 1e-5);
        assert_close(value(&found, Family::Power, 2001, Some(1)), 0.7, 1e-5);
        assert_close(value(&found, Family::YearFactor, 2015, None), 2.0, 1e-5);
    }
}

#[test]
fn selection_periods_recover_a_change_of_gear() {
    let (mut stock, mut truth) = simulated(0.0);
    for cell @ (year, age) in cells(YEARS, AGES) {
        truth.f[cell] *= if year >= 2012 && age <= 2 { 0.3 } else { 1.0 };
        if year > 2001 && age > 1 {
            truth.n[cell] = truth.n[(year - 1, age - 1)] * exp(-truth.f[(year - 1, age - 1)] - 0.2);
        }
        stock.catch_numbers[cell] = truth.n[cell] * crate::models::catch_equation::caught_share(truth.f[cell], 0.2);
        stock.fleets[0].catch[cell] = truth.n[cell] * exp(-0.5 * (truth.f[cell] + 0.2));
    }
    for name in &POPULATIONS[1..] {
        assert_recovers(&format!("population = '{name}'; selection_shifts = [2012]"), &stock, &truth);
    }
}

#[test]
fn an_absolute_survey_determines_m() {
    let (mut stock, truth) = simulated(0.0);
    stock.natural_mortality = crate::stock::AgeTable::filled(YEARS, AGES, 0.35);
    let keys = "natural_mortality = [{ status = 'estimated' }, { status = 'previous_age' }];\
        fleet.survey.catchability = [{ status = 'fixed', value = 0.01 }]";
    assert_close(assert_recovers(keys, &stock, &truth).m[(2015, 5)], 0.2, 1e-5);
}

#[test]
fn parameters_that_the_model_does_not_use_are_never_optimised() {
    let (stock, rules) =
        (noisy(), "selection = [{ status = 'estimated_yearly' }]; f_level = [{ status = 'estimated' }]");
    let (fit, found) = run(rules, &stock);
    assert_eq!((found.estimated, population(&fit)), (6 + 7, population(&run("", &stock).0)));
    assert_warns(&fit, "no use for `f_level`, `selection`");
    assert_eq!(run(&format!("population = 'isvpa_catch'; {rules}"), &stock).1.estimated, 1 + 7);
}

#[test]
fn parameters_that_the_data_do_not_determine_are_named() {
    let stock = noisy();
    let keys =
        "survivors = [{ years = [2020, 2020], ages = [1, 1], status = 'estimated' }]; fleet.survey.ages = [2, 7]";
    assert_warns(&run(keys, &stock).0, "keep their starting values: survivors at age 1 in 2020");

    let (fit, found) = run("population = 'separable'; fleet.survey.year_factor = [{ status = 'estimated' }]", &stock);
    assert_warns(&fit, "make up for each other: catchability at age 1 in 2001 of survey");
    for parameter in found.parameters {
        assert_eq!(parameter.verdict == Some(Determination::Confounded), !parameter.family.shapes_population());
    }
}

#[test]
fn the_cv_of_a_lone_catchability_is_that_of_a_mean() {
    let (_, found) = run("survivors = [{ status = 'fixed', value = 2000 }]; fleet.survey.ages = [3, 3]", &noisy());
    let spread =
        crate::numerics::statistics::standard_deviation(found.sources[0].points.iter().map(|point| point.residual));
    let q = found.parameters.iter().find(|p| p.family == Family::Catchability).unwrap();
    assert_close(q.cv, spread / 20.0_f64.sqrt(), 1e-6);
}

#[test]
fn a_retrospective_moves_the_rules_back_with_the_years() {
    let keys = "population = 'separable'; last_year = 2021; selection_shifts = [2010, 2019];\
        f_level = [{ years = [2020, 2020], status = 'previous_year' }, { years = [2005, 2005], status = 'fixed', value = 0.4 }];\
        natural_mortality = [{ years = [2015, 2021], status = 'fixed', value = 0.3, dated = true }];\
        fleet.survey.weights = [{ years = [2020, 2020], weight = 0 }]";
    let (stock, model) = (noisy(), model(keys));
    let (_, found) = model.peeled(&stock, 3).fit_with_diagnostics(&stock.peeled(3)).unwrap();
    assert_eq!(found.n.years(), Span::new(2001, 2018));
    assert_eq!(found.f[(2017, 4)], found.f[(2016, 4)]);
    assert_eq!(value(&found, Family::FLevel, 2005, None), 0.4);
    assert_eq!((found.m[(2014, 1)], found.m[(2015, 1)]), (0.2, 0.3));
    assert!(found.sources[1].points.iter().all(|point| point.weight == 1.0));
}

#[test]
fn exact_data_have_no_retrospective_pattern() {
    let (stock, _) = simulated(0.0);
    let model = model("survivors = [{ years = [2020, 2020], ages = [1, 1], status = 'derived' }]");
    let peels = Retrospective::default().run(&model, &stock, &model.fit(&stock).unwrap()).unwrap();
    assert!(peels.peels.len() == 6 && peels.rho(crate::models::Quantity::Ssb).unwrap().abs() < 1e-6);
}

#[test]
fn settings_without_their_full_effect_are_named() {
    let (fit, _) = run("plus_group = 'pool'; oldest_age_f.ages = 7; fleet.survey.central = 4", &noisy());
    for words in ["no use for `plus_group`", "the mean is over the 6 before", "survey has no use for `central`"] {
        assert_warns(&fit, words);
    }
    assert_eq!(run("oldest_age_f.ages = 6", &noisy()).0.warnings, [""; 0]);
}

#[test]
fn a_catchability_lasts_past_its_rule_until_the_next() {
    let keys = "fleet.survey.catchability = [{ years = [2005, 2006], status = 'fixed', value = 0.01 },\
        { years = [2010, 2020], status = 'estimated' }]";
    let (_, found) = run(keys, &noisy());
    let q = |year| {
        let point = found.sources[0].points.iter().find(|point| (point.year, point.age) == (year, Some(3))).unwrap();
        point.fitted / (found.n[(year, 3)] * exp(-0.5 * (found.f[(year, 3)] + 0.2)))
    };
    assert_close(q(2009), 0.01, 1e-9);
    assert!((q(2010) / 0.01 - 1.0).abs() > 1e-6);
}
