use std::f64::consts::LN_2;

use super::*;
use crate::analysis::ensemble::{Population, Replicates};
use crate::analysis::reference_points::Measure;
use crate::analysis::stock_recruit::{Curve, Shape};
use crate::dynamics::MAX_FBAR;
use crate::stock::{AgeTable, CatchParts};

const YEARS: Span = Span::new(2001, 2003);

/// No M, and an F that halves each age every year: 100 recruits keep a plus group of 100 in balance. A fish weighs
/// 1 in the sea and 2 in the catch, so SSB is 200, and F = k·ln 2 takes 400(1 − 2⁻ᵏ) and leaves 100 + 200·2⁻ᵏ.
struct Case {
    stock: Stock,
    assessment: Assessment,
    evidence: Evidence,
}

impl Case {
    fn new() -> Self {
        Self::with_ages(Span::new(1, 2))
    }

    fn with_ages(ages: Span) -> Self {
        let filled = |value| AgeTable::filled(YEARS, ages, value);
        let mut stock = Stock::new(filled(50.0), filled(0.0));
        (stock.plus_group, stock.catch_weights, stock.stock_weights, stock.maturity) =
            (true, filled(2.0), filled(1.0), filled(1.0));
        Self { stock, assessment: Assessment::new(filled(100.0), filled(LN_2)), evidence: Evidence::default() }
    }

    fn by_age<const N: usize>(&self, values: [f64; N]) -> AgeTable {
        AgeTable::from_fn(YEARS, self.stock.ages(), |_, age| values[self.stock.ages().offset(age)])
    }

    fn agreed(mut self, toml: &str) -> Self {
        self.evidence.agreed = toml::from_str(toml).unwrap();
        self
    }

    /// Replicates whose last year's numbers are these multiples of the estimate.
    fn replicated(mut self, multiples: &[f64]) -> Self {
        let estimate = Population::new(&self.stock, &self.assessment);
        let mut replicates = Replicates::new(estimate.clone());
        for (number, multiple) in (1..).zip(multiples) {
            let n = AgeTable::from_fn(2003.into(), self.stock.ages(), |year, age| multiple * estimate.n[(year, age)]);
            replicates.push(number, None, &replicates.departures(&Population { n, ..estimate.clone() }));
        }
        self.evidence.draws = Some(Draws::new(replicates, 0.95, 1));
        self
    }

    fn try_run(&self, toml: &str) -> Result<Outlook> {
        toml::from_str::<Forecast>(toml).unwrap().run(&self.stock, &self.assessment, &self.evidence)
    }

    fn run(&self, toml: &str) -> Outlook {
        self.try_run(toml).unwrap()
    }

    /// The advice year of the advised scenario.
    fn advice(&self, toml: &str) -> Outcome {
        *self.run(toml).advised().first()
    }
}

#[track_caller]
fn near<const N: usize>(found: [f64; N], expected: [f64; N]) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-9 * b.abs()), "{found:?} for {expected:?}");
}

mod draws;
mod practices;
mod stochastic;
mod targets;

#[test]
fn a_year_without_fishing_may_be_assessed_intermediate_or_projected() {
    let outlook = Case::new().run("years = 3\nscenarios.a.f_multiplier = [1, 0, 1]");
    let years = &outlook.advised().years;
    near([years[0].catch, years[1].catch, years[2].catch, years[2].ssb], [200.0, 0.0, 300.0, 300.0]);
    near([Case::new().advice("intermediate_year.fbar = 0\nscenarios.a.fbar = 0").ssb], [300.0]);

    let mut closed = Case::new();
    (closed.assessment.f[(2003, 1)], closed.assessment.f[(2003, 2)]) = (0.0, 0.0);
    near([closed.run("scenarios.a.fbar = 0.1").status_quo], [LN_2 * 2.0 / 3.0]);
    let rescaled = closed.advice("rescale_f = true\nscenarios.a.catch = 400");
    near([rescaled.ssb, rescaled.fbar], [400.0, LN_2]);
    let refusal = closed.try_run("average_years = 1\nscenarios.a.fbar = 0.1").unwrap_err();
    assert!(refusal.to_string().contains("no F pattern"));
}

#[test]
fn the_pattern_can_be_rescaled_to_the_last_years_fbar() {
    let mut case = Case::new();
    (case.assessment.f[(2003, 1)], case.assessment.f[(2003, 2)]) = (4.0 * LN_2, 4.0 * LN_2);
    let fbar = |rescale| case.advice(&format!("rescale_f = {rescale}\nscenarios.a.f_multiplier = 1")).fbar;
    near([fbar(false), fbar(true)], [2.0 * LN_2, 4.0 * LN_2]);
}

#[test]
fn a_zero_weight_at_one_age_leaves_the_other_ages_alone() {
    let mut case = Case::new();
    (case.stock.catch_weights, case.stock.stock_weights) = (case.by_age([0.0, 2.0]), case.by_age([0.0, 1.0]));
    let outlook = case.run("scenarios.a.catch = 150");
    let advice = outlook.advised().first();
    near([advice.fbar, advice.ssb, advice.ssb_next], [2.0 * LN_2, 100.0, 50.0]);
    assert!(outlook.warnings.is_empty());
    case.stock.catch_weights[(2002, 2)] = 0.0;
    assert!(case.run("scenarios.a.catch = 150").warnings[0].contains("catch weight at age 2 is zero"));
}

#[test]
fn without_a_plus_group_the_oldest_fish_leave() {
    let mut case = Case::new();
    case.stock.plus_group = false;
    let advice = case.advice("scenarios.a.f_multiplier = 2");
    near([advice.ssb, advice.catch, advice.ssb_next], [150.0, 225.0, 125.0]);
}

#[test]
fn spawning_comes_after_its_part_of_the_years_f() {
    let mut case = Case::new();
    case.stock.f_before_spawning = case.by_age([0.5, 0.5]);
    for target in ["f_multiplier = 2", "ssb_next = 75"] {
        let advice = case.advice(&format!("scenarios.a.{target}"));
        near([advice.ssb, advice.catch, advice.ssb_next], [100.0, 300.0, 75.0]);
    }
}

/// Immature recruits, half as many as their parents' SSB.
fn with_curve(first_age: i32) -> Case {
    let mut case = Case::with_ages(Span::new(first_age, first_age + 1));
    case.stock.maturity = case.by_age([0.0, 1.0]);
    let curve = Curve { shape: Shape::Segmented, a: 0.5, b: 1e6, sigma: 0.0, aic: 0.0, on_bound: false };
    let lag = first_age as u32;
    case.evidence.relationship = Some(Relationship { lag, pairs: Vec::new(), curves: vec![curve], chosen: curve });
    case
}

#[test]
fn recruits_at_age_0_come_from_the_same_years_spawning() {
    let mut case = with_curve(0);
    case.stock.f_before_spawning = case.by_age([0.5, 0.5]);
    let advice =
        case.advice("recruitment.curve = 'segmented'\nintermediate_year.fbar = 0\nscenarios.a.f_multiplier = 2");
    // 100 spawners give 50 recruits; of those 150, half live to spawn in the advice year.
    near([advice.ssb, advice.recruitment, advice.catch], [75.0, 37.5, 1.5 * 187.5]);
}

#[test]
fn recruits_at_age_3_come_from_the_spawning_three_years_before() {
    let mut case = with_curve(3);
    (case.assessment.n[(2001, 4)], case.assessment.n[(2002, 4)]) = (20.0, 60.0);
    let outlook = case.run("years = 4\nrecruitment.curve = 'segmented'\nscenarios.a.fbar = 0");
    let recruits: Vec<f64> = outlook.years(outlook.advised()).map(|year| year.recruitment).collect();
    // SSB is 20, 60 and 100 in the assessed years, then 100, and half of 100 + 10.
    near(recruits.try_into().unwrap(), [10.0, 30.0, 50.0, 50.0, 27.5]);
}

#[test]
fn ssb_next_is_the_next_years_ssb_whatever_the_lag() {
    for first_age in 0..4 {
        let mut case = with_curve(first_age);
        (case.stock.maturity, case.stock.f_before_spawning) = (case.by_age([0.3, 1.0]), case.by_age([0.2, 0.4]));
        let outlook = case.run("years = 5\nrecruitment.curve = 'segmented'\nscenarios.a.fbar = 0.2");
        outlook.advised().years.windows(2).for_each(|pair| near([pair[0].ssb_next], [pair[1].ssb]));
    }
}

#[test]
fn given_recruitments_run_on_from_the_last() {
    let outlook = Case::new().run("years = 2\nrecruitment.values = [10, 20]\nscenarios.a.fbar = 0");
    let recruits: Vec<f64> = outlook.years(outlook.advised()).map(|year| year.recruitment).collect();
    assert_eq!(recruits, [10.0, 20.0, 20.0]);
}

#[test]
fn weak_year_classes_give_way_to_the_assumed_recruitment_or_to_given_numbers() {
    let mut case = Case::with_ages(Span::new(1, 4));
    (case.assessment.n[(2002, 1)], case.assessment.n[(2003, 1)]) = (9000.0, 9000.0);
    let numbers = |keys| {
        let outlook = case.run(&format!("{keys}\nscenarios.a.fbar = 0"));
        [0, 1, 2, 3].map(|age| outlook.inputs[age].n)
    };
    near(numbers("replace_recruits = 2"), [100.0, 50.0, 25.0, 100.0]);
    near(numbers("intermediate_numbers = { 1 = 7, 2 = 8, '4+' = 9 }"), [7.0, 8.0, 50.0, 9.0]);
}

#[test]
fn a_year_class_that_is_not_yet_caught_gets_the_assumed_recruitment() {
    let mut case = Case::with_ages(Span::new(1, 4));
    case.assessment.n[(2003, 1)] = 0.0;
    let outlook = case.run("scenarios.a.fbar = 0");
    near([0, 1].map(|age| outlook.inputs[age].n), [100.0, 50.0]);
}

#[test]
fn landings_and_discards_come_from_the_data_or_from_a_rate() {
    let mut case = Case::new();
    assert!(!case.run("scenarios.a.fbar = 0").has_discards);
    case.stock.catch_parts = Some(CatchParts {
        landing_numbers: case.by_age([25.0, 50.0]),
        landing_weights: case.by_age([3.0, 2.0]),
        discard_numbers: case.by_age([25.0, 0.0]),
        discard_weights: case.by_age([1.0, f64::NAN]),
    });
    let discards = |key| case.advice(&format!("{key}\nscenarios.a.f_multiplier = 1")).discards();
    near(["", "discard_rate = 0.1", "discard_rate = [1, 0.5]"].map(discards), [25.0, 20.0, 150.0]);
}

#[test]
fn slips_of_scale_earn_warnings() {
    let mut case = Case::new().agreed("blim = 100\nmsy_btrigger = 14");
    case.stock.landings[2003] = 0.2;
    let warnings = case.run("scenarios.a.fbar = 0").warnings;
    assert!(warnings[0] == "Blim is above MSY Btrigger" && warnings[1].contains("come to 200 t in 2003"));
}
