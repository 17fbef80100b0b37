use super::*;
use crate::Switch;
use crate::models::Quantity;
use crate::models::test_stock::{AGES, YEARS, simulated};
use crate::models::{CatchEquation, Observation, Source, SourceKind, Xsa};
use crate::numerics::{exp, ln, statistics::*};

fn sample(bootstrap: &Bootstrap, noise: f64, model: &Xsa) -> Result<Sample> {
    let (stock, _) = simulated(noise);
    Bootstrap { replicates: 16, ..bootstrap.clone() }.sample(model, &stock, &model.fit(&stock)?, 1, || ())
}

fn last_ssb(sample: &Sample) -> &Interval {
    sample.uncertainty.last_year().find(|interval| interval.quantity == Quantity::Ssb).unwrap()
}

fn settings(toml: &str) -> Bootstrap {
    toml::from_str(toml).unwrap()
}

/// Three years by two ages, each fitted at 100.
fn resampler(toml: &str, sets: &[DataSet]) -> (Resampler, Vec<String>) {
    let point = |(year, age, residual)| Observation {
        year,
        fraction: None,
        age: Some(age),
        observed: 100.0 * exp(residual),
        fitted: 100.0,
        weight: 1.0,
    };
    let residuals = [(1, 1, -0.1), (1, 2, -0.2), (2, 1, 0.0), (2, 2, 0.0), (3, 1, 0.1), (3, 2, 0.2)];
    let source = Source { name: "s".to_owned(), kind: SourceKind::Fleet, observations: residuals.map(point).into() };
    let (treatment, mut warnings) = (settings(toml).treatment("s", false, false).unwrap(), Vec::new());
    (Resampler::new(source, treatment, sets, &mut warnings).unwrap(), warnings)
}

/// The logs of the values over 100, in `count` replicates.
fn draws(toml: &str, count: usize) -> Vec<Vec<f64>> {
    let (resampler, mut random) = (resampler(toml, &[]).0, Stream::new(1, 0));
    (0..count).map(|number| resampler.draw(number, &mut random).iter().map(|x| ln(x / 100.0)).collect()).collect()
}

#[test]
fn whole_years_keep_the_errors_that_ages_share() {
    let in_step = |draw: &Vec<f64>| draw.chunks(2).all(|year| (year[1] - 2.0 * year[0]).abs() < 1e-12);
    assert!(draws("scheme = 'years'", 50).iter().all(in_step));
    assert!(!draws("scheme = 'residuals'", 50).iter().all(in_step));
}

#[test]
fn resampled_residuals_have_their_own_ages_sample_variance() {
    for scheme in ["scheme = 'years'", "scheme = 'residuals'"] {
        let draws = draws(scheme, 4000);
        for (position, sd) in [(0, 0.1), (1, 0.2)] {
            assert!((standard_deviation(draws.iter().map(|draw| draw[position])) / sd - 1.0).abs() < 0.03);
        }
    }
}

#[test]
fn a_shuffle_uses_each_residual_once() {
    let draws = draws("scheme = 'shuffle'\naround = 'fitted'", 5);
    assert_ne!(draws[0], draws[1]);
    for mut draw in draws {
        draw.sort_by(f64::total_cmp);
        assert!(draw.iter().zip([-0.2, -0.1, 0.0, 0.0, 0.1, 0.2]).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}

#[test]
fn lognormal_noise_keeps_the_mean_and_has_the_given_cv() {
    for (around, centre) in [("observed", exp(0.2)), ("fitted", 1.0)] {
        let draws = draws(&format!("cv = 0.5\naround = '{around}'"), 10_000);
        let values = draws.iter().map(|draw| exp(draw[5]) / centre);
        assert!((mean(values.clone()) - 1.0).abs() < 0.015 && (standard_deviation(values) - 0.5).abs() < 0.02);
    }
    let estimated = resampler("scheme = 'lognormal'", &[]).0.treatment.cv.unwrap();
    assert!((ln(1.0 + estimated * estimated) - 0.1 / 4.0).abs() < 1e-12);
}

#[test]
fn data_sets_are_read_in_turn_and_their_gaps_named() {
    let sets = [7.0, 8.0].map(|value| DataSet::from([((2, Some(1)), value), ((9, Some(1)), value)]));
    let (resampler, warnings) = resampler("source.s.file = 'sets.csv'", &sets);
    let drawn = [0, 1, 2].map(|number| resampler.draw(number, &mut Stream::new(1, 0))[2..4].to_vec());
    assert_eq!(drawn, [[7.0, 100.0], [8.0, 100.0], [7.0, 100.0]]);
    assert!(warnings[0].contains("no value for 1 age 1") && warnings[1].contains("values for 9 age 1"));
}

#[test]
fn a_replicate_owes_nothing_to_the_batch_before_it() {
    let (stock, model) = (simulated(0.3).0, Xsa::default());
    let fit = model.fit(&stock).unwrap();
    for keys in ["around = 'observed'", "source.catch.cv = 0.2"] {
        let resamplers = settings(keys).resamplers(&model, &stock, &fit, &mut Vec::new()).unwrap();
        let (resamplers, mut used, mut new) = (Vec::from_iter(&resamplers), Vec::new(), Vec::new());
        perturb(&mut used, &stock, &resamplers, 1, &[0, 1]);
        perturb(&mut used, &stock, &resamplers, 1, &[2]);
        perturb(&mut new, &stock, &resamplers, 1, &[2]);
        assert_eq!(format!("{used:?}"), format!("{new:?}"));
        assert_ne!(new[0].fleets[0].catch, stock.fleets[0].catch);
    }
}

#[test]
fn exact_data_give_no_spread() {
    let (catch_equation, f_shrinkage) = (CatchEquation::Baranov, Switch::Off);
    let model = Xsa { q_plateau_age: Some(4), catch_equation, f_shrinkage, ..Xsa::default() };
    let sample = sample(&Bootstrap::default(), 0.0, &model).unwrap();
    assert!((last_ssb(&sample).upper - last_ssb(&sample).lower) / last_ssb(&sample).estimate < 1e-5);
}

#[test]
fn noisier_data_give_wider_intervals() {
    let [quiet, noisy] = [0.1, 0.4].map(|noise| sample(&Bootstrap::default(), noise, &Xsa::default()).unwrap());
    assert!(last_ssb(&quiet).lower < last_ssb(&quiet).median && last_ssb(&quiet).median < last_ssb(&quiet).upper);
    assert!(noisy.ssb_log_sd.unwrap() > 2.0 * quiet.ssb_log_sd.unwrap());
}

#[test]
fn catches_that_a_model_takes_as_exact_can_be_perturbed() {
    let sample = sample(&settings("scheme = 'none'\nsource.catch.cv = 0.2"), 0.1, &Xsa::default()).unwrap();
    assert_eq!(sample.treatments.iter().map(|t| t.observations).collect::<Vec<_>>(), [0, YEARS.len() * AGES.len()]);
    let first = &sample.uncertainty.intervals[0];
    assert!(first.upper / first.lower > 1.1, "even the converged years move");
}

#[test]
fn the_kept_replicates_are_those_behind_the_intervals() {
    let sample = sample(&Bootstrap::default(), 0.3, &Xsa::default()).unwrap();
    let replicates = sample.replicates.as_ref().unwrap();
    let (stock, last) = (simulated(0.3).0, YEARS.last);
    let ssb = |position| {
        let n = replicates.population(position).n;
        AGES.iter().map(|a| n[(last, a)] * stock.stock_weights[(last, a)] * stock.maturity[(last, a)]).sum()
    };
    let mut values: Vec<f64> = (0..16).map(ssb).collect();
    values.sort_by(f64::total_cmp);
    assert!((quantile(&values, 0.975) / last_ssb(&sample).upper - 1.0).abs() < 1e-6);
}

#[test]
fn bias_correction_moves_an_interval_towards_the_estimate() {
    let sorted: Vec<f64> = (0..=100).map(f64::from).collect();
    let [lower, median, upper] = IntervalMethod::Percentile.limits(&sorted, 60.0, 0.8);
    assert!((lower - 10.0).abs() < 1e-9 && median == 50.0 && (upper - 90.0).abs() < 1e-9);
    // 60.5 of 101 lie below, so z0 = 0.2508 and the ends are Φ(0.5016 ∓ 1.2816).
    let [lower, _, upper] = IntervalMethod::BiasCorrected.limits(&sorted, 60.0, 0.8);
    assert!((lower - 21.77).abs() < 0.02 && (upper - 96.27).abs() < 0.02);
}

#[test]
fn arranged_values_give_the_limits_of_sorted_ones() {
    let (method, mut random) = (IntervalMethod::Percentile, Stream::new(1, 0));
    for (count, level) in [1, 2, 3, 41, 1000].into_iter().flat_map(|count| [0.01, 0.8, 0.95].map(|l| (count, l))) {
        let mut values: Vec<f64> = (0..count).map(|_| random.uniform()).collect();
        method.arrange(&mut values, level);
        let limits = method.limits(&values, 0.5, level);
        values.sort_by(f64::total_cmp);
        assert_eq!(limits, method.limits(&values, 0.5, level));
    }
}

#[test]
fn keys_that_would_do_nothing_are_refused() {
    for (toml, words) in [
        ("source.servey.cv = 0.1", "did you mean `survey`"),
        ("source.catch.scheme = 'residuals'", "takes the catches as exact"),
        ("source.catch = { cv = 0.1, around = 'fitted' }", "takes the catches as exact"),
        ("scheme = 'years'\ncv = 0.1", "`cv` has no effect"),
        ("source.survey = { scheme = 'none', around = 'fitted' }", "`around` has no effect"),
        ("source.survey.scheme = 'file'", "needs the key `file`"),
    ] {
        let message = sample(&settings(toml), 0.1, &Xsa::default()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
