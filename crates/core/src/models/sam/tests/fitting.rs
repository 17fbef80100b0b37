//! What must hold of a fit.

use super::{AGES, M, caught_share, model, simulated};
use crate::analysis::ensemble::drawn;
use crate::models::{Data, Fit, Model, Quantity, Sam, Variable, test_stock};
use crate::numerics::statistics::{mean, standard_deviation};
use crate::numerics::{exp, ln, random::Stream};
use crate::stock::{AgeTable, Assessment, CatchFleet, Span};

const YEARS: Span = Span::new(1991, 2020);

fn largest_change(one: &Fit, other: &Fit) -> f64 {
    let (one, other) = (one.trend(Quantity::Ssb).unwrap(), other.trend(Quantity::Ssb).unwrap());
    one.iter().map(|(year, value)| (other[year] / value - 1.0).abs()).fold(0.0, f64::max)
}

#[test]
fn it_recovers_the_truth_and_its_residuals_are_standard_normal() {
    let (stock, truth) = simulated(YEARS, 1);
    let (outcome, mut solution) = Sam::default().solve(&stock).unwrap();
    let (fit, ssb) = (&outcome.fit, outcome.fit.trends.iter().find(|trend| trend.quantity == Quantity::Ssb).unwrap());
    assert_eq!(fit.failure, None);
    let errors =
        YEARS.iter().map(|year| ln(ssb.values[year] / truth.ssb(&stock, year)) / ssb.log_se.as_ref().unwrap()[year]);
    assert!(errors.map(f64::abs).all(|error| error < 3.5));
    assert!((exp(fit.parameter("log_sd.spring.1-5").unwrap().value) - 0.3).abs() < 0.06);
    for all in [solution.one_step_residuals(), solution.process_residuals(1).unwrap()] {
        let values = all.iter().flat_map(|own| &own.values).filter(|own| own.year > 1992).map(|own| own.value);
        assert!(mean(values.clone()).abs() < 0.15 && (standard_deviation(values) - 1.0).abs() < 0.12);
    }
    let replicates = drawn::findings(fit, 400, 1, &solution.sampler().unwrap()).unwrap().replicates.unwrap();
    let spread = standard_deviation((0..400).map(|position| ln(replicates.population(position).n[(2020, 2)])));
    let n = Variable::LogN(2020, 2);
    assert!((spread / fit.covariance.as_ref().unwrap().between(&n, &n).unwrap().sqrt() - 1.0).abs() < 0.12);
}

#[test]
fn a_warm_start_and_a_jittered_one_reach_the_same_optimum() {
    let (stock, sam) = (simulated(YEARS, 2).0, Sam::default());
    let (outcome, solution) = sam.solve(&stock).unwrap();
    let earlier = sam.peeled(&stock, 1).fit(&stock.peeled(1)).unwrap();
    for refit in solution.jittered(2, 1, &|| ()).into_iter().chain([sam.refit(&stock, &earlier)]) {
        assert!(largest_change(&outcome.fit, &refit.unwrap()) < 1e-3);
    }
}

#[test]
fn a_peel_shortens_a_survey_that_ended_long_ago() {
    let (mut stock, sam) = (simulated(YEARS, 3).0, Sam::default());
    stock.fleets[1] = stock.fleets[1].in_years(Span::new(1991, 2005)).unwrap();
    let fit = sam.peeled(&stock, 2).fit(&stock.peeled(2)).unwrap();
    let last: Vec<_> = fit.sources.iter().map(|source| source.observations.last().unwrap().year).collect();
    assert_eq!(last, [2018, 2018, 2003, 2018]);
}

#[test]
fn two_fleets_that_share_the_catch_share_its_f() {
    let (stock, truth) = simulated(YEARS, 4);
    let (mut split, other) = (stock.clone(), simulated(YEARS, 5));
    // The second fleet has errors of its own, taken from another stock's catches.
    let exact = |truth: &Assessment, cell| truth.n[cell] * caught_share(truth.f[cell], M);
    let first = AgeTable::from_fn(YEARS, AGES, |year, age| 0.75 * stock.catch_numbers[(year, age)]);
    let second = |cell| 0.25 * exact(&truth, cell) * other.0.catch_numbers[cell] / exact(&other.1, cell);
    for (name, numbers) in [("trawl", first), ("line", AgeTable::from_fn(YEARS, AGES, |year, age| second((year, age))))]
    {
        split.catch_fleets.push(CatchFleet::new(
            name,
            numbers,
            stock.catch_weights.clone(),
            stock.f_before_spawning.clone(),
        ));
    }
    let (one, two) = (Sam::default().fit(&stock).unwrap(), Sam::default().fit(&split).unwrap());
    let population = two.assessment.as_ref().unwrap();
    let share = mean(population.partial_f[1].f.cells().map(|(year, age, f)| f / population.f[(year, age)]));
    assert!((share - 0.25).abs() < 0.01 && largest_change(&one, &two) < 0.2, "{share} {}", largest_change(&one, &two));
}

#[test]
fn a_constant_selection_is_named_and_still_converges() {
    let (mut stock, mut random) = (test_stock::simulated(0.2).0, Stream::new(1, 0));
    let noisy = |year, age| stock.catch_numbers[(year, age)] * exp(0.1 * random.normal());
    stock.catch_numbers = AgeTable::from_fn(stock.years(), stock.ages(), noisy);
    let fit = Sam::default().fit(&stock).unwrap();
    let warnings = fit.named_warnings();
    let limit = warnings.iter().find(|warning| warning.name == "correlation_at_limit");
    assert!(fit.failure.is_none() && limit.is_some_and(|own| own.text.contains("atanh_f_correlation")), "{warnings:?}");
}

#[test]
fn a_hockey_stick_ends_at_an_optimum() {
    for seed in 1..3 {
        let fit = model("recruitment = 'hockey_stick'").fit(&simulated(YEARS, seed).0).unwrap();
        assert_eq!(fit.failure, None);
    }
}

#[test]
fn settings_that_do_not_suit_the_stock_are_refused_by_their_key() {
    let stock = simulated(YEARS, 1).0;
    for (keys, words) in [
        ("fleet.sprung.sd = 'all'", "did you mean `spring`"),
        ("fleet.spring.f = 'each'", "fleet.spring.f: this key is only for a catch fleet"),
        ("fleet.spring.sd = [1, [3, 5]]", "fleet.spring.sd: age 2 needs this parameter"),
        ("fleet.catch.f = [[1, 3], [3, 6]]", "age 3 is in two groups"),
        ("n_sd = [[1, 9]]", "n_sd: 1 to 9 is outside"),
        ("recruitment_breaks = [2000]", "only `recruitment = \"constant\"`"),
        ("fixed = { 'log_n_sd.2-7' = 0.0 }", "did you mean `log_n_sd.2-6`"),
    ] {
        let message = model(keys).check(&stock).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
