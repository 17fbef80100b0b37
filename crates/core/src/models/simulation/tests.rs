use super::*;
use crate::models::isvpa::SubModel;
use crate::numerics::statistics::{mean, standard_deviation};
use crate::numerics::{exp, exp_m1, ln};
use crate::stock::Span;

fn generate(settings: Simulation) -> Simulated {
    settings.generate(1).unwrap()
}

#[test]
fn an_unfished_stock_stays_at_its_carrying_capacity() {
    for plus_group in [false, true] {
        let recruitment = Recruitment { variation: 0.0, shape: 2.0, ..Recruitment::default() };
        let f = Some(Schedule::Constant(0.0));
        let n = generate(Simulation { recruitment, f, plus_group, ..Simulation::default() }).truth.assessment.n;
        assert!(n.cells().all(|(_, age, value)| (value / n[(1981, age)] - 1.0).abs() < 1e-12));
        assert!((n[(2024, 2)] - 81_873.075).abs() < 1e-3);
    }
}

#[test]
fn the_catches_obey_popes_equation() {
    let Simulated { stock, truth } = generate(Simulation::default());
    let n = &truth.assessment.n;
    for (year, age, catch) in stock.catch_numbers.cells().filter(|&(year, age, _)| year < 2024 && age < 8) {
        assert!(((n[(year + 1, age + 1)] * exp(0.1) + catch) * exp(0.1) / n[(year, age)] - 1.0).abs() < 1e-12);
    }
}

#[test]
fn noise_has_its_stated_size_and_leaves_the_population_alone() {
    let Simulated { stock, truth } = generate(Simulation { catch_noise: 0.3, ..Simulation::default() });
    assert_eq!(truth.assessment, generate(Simulation::default()).truth.assessment);
    let errors = stock.catch_numbers.cells().map(|(year, age, catch)| ln(catch / truth.catch_numbers[(year, age)]));
    assert!(mean(errors.clone()).abs() < 0.05 && (standard_deviation(errors) - 0.3).abs() < 0.04);
}

#[test]
fn outliers_are_the_stated_share_of_the_catches() {
    let Simulated { stock, truth } =
        generate(Simulation { outliers: Some(Outliers::default()), ..Simulation::default() });
    assert_eq!(truth.outliers.len(), 18, "5% of 44 × 8");
    for (year, age, catch) in stock.catch_numbers.cells() {
        let expected = if truth.outliers.contains(&(year, age)) { ln(5.0) } else { 0.0 };
        assert!((ln(catch / truth.catch_numbers[(year, age)]).abs() - expected).abs() < 1e-12);
    }
}

#[test]
fn a_year_effect_is_shared_by_a_surveys_ages_and_not_by_surveys() {
    let Simulated { stock, truth } =
        generate(Simulation { surveys: 2, survey_year_effect: 0.3, ..Simulation::default() });
    let q = |survey: usize, age| stock.fleets[survey].catch[(2000, age)] / truth.assessment.n[(2000, age)];
    assert!((q(0, 1) / q(0, 8) - 1.0).abs() < 1e-12);
    assert!((q(0, 1) / q(1, 1) - 1.0).abs() > 1e-3);
}

#[test]
fn redistribution_keeps_each_years_total_share() {
    let total = |cohort_effects| {
        let f = generate(Simulation { cohort_effects, ..Simulation::default() }).truth.assessment.f;
        f.ages().iter().map(|age| -exp_m1(-f[(2000, age)])).sum::<f64>()
    };
    let with = |sub_model| total(Some(CohortEffects { sub_model, ..CohortEffects::default() }));
    assert!((with(SubModel::Redistribution) - total(None)).abs() < 1e-12);
    assert!((with(SubModel::Gain) - total(None)).abs() > 1e-3);
}

#[test]
fn wrong_settings_are_refused_together() {
    let settings = Simulation {
        selection: Some(Schedule::List(vec![1.0; 3])),
        survey_years: Some(Span::new(2000, 2026)),
        ..Simulation::default()
    };
    let message = settings.generate(1).unwrap_err().to_string();
    assert!(message.contains("selection: the list has 3 values") && message.contains("survey_years"), "{message}");
}
