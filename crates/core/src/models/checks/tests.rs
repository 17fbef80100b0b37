use super::*;
use crate::models::simulation::Schedule;
use crate::models::test_stock::{AGES, YEARS, simulated};
use crate::models::xsa::FShrinkage;
use crate::models::{AdHoc, CatchEquation, FleetUse, Model, Observation, Simulation, Source, SourceKind, Trend, Xsa};
use crate::numerics::{ln, statistics::mean};
use crate::stock::{AgeTable, Assessment, Span, YearSeries};
use crate::{Switch, Verdict};

fn doubts(fit: &Fit) -> Vec<&str> {
    fit.checks.iter().filter(|check| !check.passes()).map(|check| check.name.as_str()).collect()
}

fn value(fit: &Fit, name: &str) -> f64 {
    fit.checks.iter().find(|check| check.name == name).and_then(|check| check.value).expect(name)
}

fn note(fit: &Fit, name: &str) -> Option<String> {
    fit.named_warnings().into_iter().find(|warning| warning.name == name).map(|warning| warning.text)
}

fn checked(stock: &Stock, population: Assessment) -> Fit {
    let mut fit = Fit::of_population(stock, population).unwrap();
    by_age(&mut fit, stock);
    fit
}

/// F is 0.5, and `last_f` in the last two years.
fn fishery(last_f: f64) -> Simulation {
    let f = (1995..=2024).map(|year| if year < 2023 { 0.5 } else { last_f });
    Simulation {
        years: Span::new(1995, 2024),
        ages: Span::new(1, 9),
        plus_group: true,
        f: Some(Schedule::List(f.collect())),
        surveys: 2,
        ..Simulation::default()
    }
}

#[test]
fn shrinkage_fails_a_fit_after_a_closure_and_leaves_a_steady_fishery_sound() {
    let [closed, steady] = [0.01, 0.5].map(|f| fishery(f).generate(1).unwrap().stock);
    for fit in [Xsa::default().fit(&closed).unwrap(), AdHoc::default().fit(&closed).unwrap()] {
        assert!(fit.failure.unwrap().starts_with("shrinkage overrides the surveys"));
    }
    for fit in [Xsa::default().fit(&steady).unwrap(), AdHoc::default().fit(&steady).unwrap()] {
        assert_eq!((fit.verdict(), &fit.warnings[..]), (Verdict::Sound, &[][..]));
    }
}

#[test]
fn a_fit_without_a_scale_has_failed_but_can_be_refitted() {
    let f = Some(Schedule::Constant(0.003));
    let simulated = Simulation { f, survey_noise: 0.4, ..fishery(0.5) }.generate(1).unwrap();
    let mut fit = Fit::of_population(&simulated.stock, simulated.truth.assessment).unwrap();
    fit.sources = Xsa::default().fit(&simulated.stock).unwrap().sources;
    by_age(&mut fit, &simulated.stock);
    assert_eq!((doubts(&fit), fit.verdict(), fit.breakdown()), (vec!["light_fishing"], Verdict::Failed, None));
    fit.fail("it drifted".to_owned());
    assert!(fit.breakdown().is_some());
}

#[test]
fn the_standard_error_matches_the_scatter_of_repeated_surveys() {
    let f_shrinkage = Switch::On(FShrinkage { se: 2.0, years: 5, ages: 2 });
    let model = Xsa { f_shrinkage, ..Xsa::default() };
    let repeat = |noise_seed| {
        let noisy = Simulation { survey_noise: 0.3, survey_year_effect: 0.2, noise_seed, ..fishery(0.5) };
        let simulated = noisy.generate(1).unwrap();
        let fit = model.fit(&simulated.stock).unwrap();
        let truth = simulated.truth.assessment.ssb(&simulated.stock, 2024);
        (ln(fit.trend(Quantity::Ssb).unwrap()[2024] / truth), value(&fit, "precision"))
    };
    let repeats: Vec<(f64, f64)> = (0..60).map(Some).map(repeat).collect();
    let (scatter, se) = (mean(repeats.iter().map(|r| r.0 * r.0)).sqrt(), mean(repeats.iter().map(|r| r.1)));
    assert!((0.75..1.33).contains(&(se / scatter)), "{se} against {scatter}");
}

#[test]
fn the_pull_of_exact_surveys_is_the_error_of_a_wrong_terminal_f() {
    let (stock, truth) = simulated(0.0);
    assert!(value(&checked(&stock, truth.clone()), "survey_pull") < 1e-6);
    for (factor, is_doubted) in [(1.1, false), (2.0, true)] {
        let last_year_f = Some(AGES.iter().map(|age| factor * truth.f[(2020, age)]).collect());
        let vpa = crate::models::Vpa { last_year_f, oldest_age_f: None, ..Default::default() };
        let fit = checked(&stock, vpa.fit(&stock).unwrap().assessment.unwrap());
        let error = ln(truth.ssb(&stock, 2020) / fit.trend(Quantity::Ssb).unwrap()[2020]);
        assert!((value(&fit, "survey_pull") / error - 1.0).abs() < 0.3, "{} for {error}", value(&fit, "survey_pull"));
        assert_eq!(doubts(&fit).contains(&"survey_pull"), is_doubted);
    }
}

#[test]
fn light_fishing_a_huge_f_and_a_steep_dome_are_doubted() {
    let (mut stock, truth) = simulated(0.0);
    stock.fleets.clear();
    let with_f = |f: &dyn Fn(i32, i32) -> f64| {
        let f = AgeTable::from_fn(YEARS, AGES, f);
        doubts(&checked(&stock, Assessment::new(truth.n.clone(), f))).join(" ")
    };
    assert_eq!(with_f(&|_, _| 0.3), "");
    assert_eq!(with_f(&|_, _| 0.05), "light_fishing");
    assert_eq!(with_f(&|year, _| if year == 2020 { 3.0 } else { 0.3 }), "high_f");
    assert_eq!(with_f(&|_, age| if age == 7 { 0.03 } else { 0.3 }), "selection_shape");
}

#[test]
fn a_short_survey_and_one_of_a_single_age_are_doubted() {
    for (years, ages, name) in
        [(Span::new(2019, 2020), AGES, "survey_overlap"), (YEARS, Span::new(2, 2), "thin_year_classes")]
    {
        let (mut stock, _) = simulated(0.1);
        stock.fleets[0].catch = stock.fleets[0].catch.window(years, ages);
        assert!(doubts(&Xsa::default().fit(&stock).unwrap()).contains(&name), "{name}");
    }
}

#[test]
fn each_pattern_in_the_residuals_has_its_own_check() {
    let doubts_of = |residual: &dyn Fn(i32) -> f64| {
        let point = |year| Observation::new(year, None, exp(residual(year) + [-0.05, 0.05][year as usize % 2]), 1.0);
        let sources = vec![Source::new("survey", SourceKind::Biomass, (0..40).map(point).collect())];
        let mut fit = Fit { sources, ..Fit::default() };
        yearly(&mut fit);
        doubts(&fit).join(" ")
    };
    assert_eq!(doubts_of(&|_| 0.0), "");
    assert_eq!(doubts_of(&|year| 0.01 * f64::from(year - 20)), "");
    assert_eq!(doubts_of(&|year| 0.019 * f64::from(year - 20)), "residual_trend residual_runs");
    assert_eq!(doubts_of(&|year| if (10..30).contains(&year) { 0.3 } else { -0.3 }), "residual_runs");
    assert_eq!(doubts_of(&|year| if year >= 37 { -0.6 } else { 0.0 }), "recent_residuals");
}

#[test]
fn a_fit_without_ages_is_judged_by_its_own_standard_error_and_its_own_checks_stand() {
    let flat = |value| YearSeries::from_fn(YEARS, |_| value);
    let mut biomass = Trend::new(Quantity::BBmsy, flat(1.9));
    biomass.log_se = Some(flat(0.6));
    let mut fit = Fit { trends: vec![biomass, Trend::new(Quantity::FFmsy, flat(0.1))], ..Fit::default() };
    let mut own = fit.clone();
    yearly(&mut fit);
    assert_eq!(doubts(&fit), ["light_fishing", "precision"]);
    own.check(Check::unless("precision", None));
    yearly(&mut own);
    assert_eq!(doubts(&own), ["light_fishing"]);
}

#[test]
fn data_that_are_left_out_are_named_unless_the_user_left_them_out() {
    let (survey_years, survey_ages) = (Some(Span::new(2005, 2025)), Some(Span::new(1, 9)));
    let mut stock =
        Simulation { survey_years, survey_ages, survey_noise: 0.1, ..fishery(0.5) }.generate(1).unwrap().stock;
    stock.fleets[0].catch[(2010, 3)] = f64::NAN;
    stock.fleets[0].zeros.push((2010, 3));
    stock.fleets[1].catch = stock.fleets[1].catch.window(Span::new(2005, 2025), Span::new(1, 4));
    stock.fleets[1].plus_group = true;
    for fit in [Xsa::default().fit(&stock).unwrap(), AdHoc::default().fit(&stock).unwrap()] {
        assert!(note(&fit, "survey_zeros").unwrap().ends_with(": survey 1 at age 3 in 2010"));
        assert!(note(&fit, "survey_after_catches").unwrap().ends_with(": survey 1 in 2025; survey 2 in 2025"));
        assert!(note(&fit, "survey_plus_group").unwrap().ends_with(": survey 1 at age 9; survey 2 at age 4+"));
        assert_eq!((fit.warnings.len(), fit.verdict()), (3, Verdict::Sound), "{:?}", fit.warnings);
    }
    let mut model = Xsa { tuning_years: Some(Span::new(2011, 2024)), ..Xsa::default() };
    for (name, oldest) in [("survey 1", 8), ("survey 2", 3)] {
        model.fleet.insert(name.to_owned(), FleetUse { ages: Some(Span::new(1, oldest)), ..FleetUse::default() });
    }
    assert_eq!(model.fit(&stock).unwrap().warnings, [""; 0]);
}

#[test]
fn a_year_class_without_a_survey_value_is_named() {
    let (mut stock, _) = simulated(0.1);
    stock.fleets[0].catch[(2020, 1)] = f64::NAN;
    let fit = Xsa::default().fit(&stock).unwrap();
    assert!(note(&fit, "unsurveyed_year_classes").unwrap().starts_with("year class 2019 has no survey value"));
}

#[test]
fn a_plus_group_without_a_catch_is_carried_on_request() {
    let simulated = Simulation { catch_equation: CatchEquation::Baranov, ..fishery(0.5) }.generate(1).unwrap();
    let mut stock = simulated.stock;
    stock.catch_numbers[(2010, 9)] = 0.0;
    for carry_plus_group in [false, true] {
        let xsa = Xsa { carry_plus_group, ..Xsa::default() }.fit(&stock);
        for fit in [xsa, AdHoc { carry_plus_group, ..AdHoc::default() }.fit(&stock)] {
            let share = fit.unwrap().assessment.unwrap().n[(2010, 9)] / simulated.truth.assessment.n[(2010, 9)];
            assert!(if carry_plus_group { (share - 1.0).abs() < 0.2 } else { share == 0.0 }, "{share}");
        }
    }
}
