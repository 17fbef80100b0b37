use super::function::Function;
use super::*;
use crate::numerics::{exp, ln};

const SEEN: [f64; 8] = [0.3, 0.9, 0.4, 1.6, 1.1, 2.0, 2.9, 2.2];

/// A random walk from N(0, 2²), seen with noise. Its last state is reported.
fn walk(tape: &Tape, seen: &[f64]) -> Quantity {
    let (step_sd, noise_sd) = (tape.parameter(-0.5), tape.parameter(-1.0));
    let mut level = tape.constant(0.0);
    for (time, seen) in seen.iter().copied().enumerate() {
        let next = tape.state(0.0);
        tape.normal(next - level, if time == 0 { tape.constant(ln(2.0)) } else { step_sd });
        level = next;
        tape.normal(tape.observation(seen) - level, noise_sd);
        tape.observed();
    }
    tape.report(level)
}

/// The last state's mean and variance, the negative log-likelihood, and the standardised prediction errors.
fn kalman_filter(seen: &[f64]) -> (f64, f64, f64, Vec<f64>) {
    let (mut mean, mut variance, mut expected, mut errors) = (0.0, 4.0 - exp(-1.0), 0.0, Vec::new());
    for seen in seen {
        variance += exp(-1.0);
        let total = variance + exp(-2.0);
        let error = (seen - mean) / total.sqrt();
        expected += 0.5 * (error * error + ln(total)) + LN_ROOT_TWO_PI;
        (mean, variance) = (mean + (seen - mean) * variance / total, variance * (1.0 - variance / total));
        errors.push(error);
    }
    (mean, variance, expected, errors)
}

#[test]
fn a_linear_model_gives_the_kalman_filters_figures() {
    let (mean, variance, expected, _) = kalman_filter(&SEEN);
    let tape = Tape::new();
    let (last, mut laplace) = (walk(&tape, &SEEN), Laplace::new(tape));
    assert!((laplace.value(&[-0.5, -1.0]).unwrap() - expected).abs() < 1e-10);
    let estimates = laplace.estimates(&[-0.5, -1.0], &[]).unwrap();
    assert!((estimates.value(last) - mean).abs() < 1e-10 && (estimates.sd(last) - variance.sqrt()).abs() < 1e-10);
}

#[test]
fn residuals_are_the_kalman_filters_even_where_the_distant_past_is_held_still() {
    let seen = SEEN.repeat(12);
    let tape = Tape::for_residuals(&[-0.5, -1.0]);
    walk(&tape, &seen);
    let mut laplace = Laplace::new(tape);
    let (residuals, errors) = (one_step_residuals(laplace.clone()), kalman_filter(&seen).3);
    assert_eq!(residuals.len(), errors.len());
    assert!(residuals.iter().zip(errors).all(|(found, error)| (found.unwrap() - error).abs() < 1e-7), "{residuals:?}");
    // Each step back keeps 0.22 of a move, and 0.22⁶ is the last power above 10⁻⁴.
    laplace.value(&seen).unwrap();
    assert_eq!(laplace.horizon(laplace.graph.marks[80]).unwrap().states, 80 - 1 - 6);
}

/// A model with every kind of node, and a quantity of states and parameters.
fn bent() -> (Quantity, Laplace) {
    let tape = Tape::new();
    let [step_sd, pull, power] = [-0.7, 0.4, 0.2].map(|start| tape.parameter(start));
    let mut level = tape.state(0.0);
    for seen in SEEN {
        let next = tape.state(0.0);
        tape.normal(next - pull.tanh() * level - level.exp().ln_mean_decay() - 1.0, step_sd);
        let log_sd = 0.5 * (power * next - 1.0).softplus().ln();
        tape.normal(seen - (next.exp() + (power.exp() * level).exp()).sqrt().ln(), log_sd);
        tape.add_uncounted(0.3 * pull * next.tanh() + 0.1 / (2.0 + level.square()));
        level = next;
    }
    (tape.report(level.exp() * power + pull), Laplace::new(tape))
}

#[test]
fn derivatives_agree_with_differences() {
    let (quantity, mut laplace) = bent();
    let start = laplace.start();
    let (_, gradient) = laplace.value_and_gradient(&start).unwrap();
    let known = laplace.estimates(&start, &[]).unwrap().covariance(&[quantity])[0];
    for (index, slope) in gradient.into_iter().enumerate() {
        let [up, down] = [1e-4, -1e-4].map(|step| {
            let mut at = start.clone();
            at[index] += step;
            (laplace.value(&at).unwrap(), laplace.quantities()[quantity.index()])
        });
        assert!((slope - (up.0 - down.0) / 2e-4).abs() < 1e-5, "{index}: {slope} {up:?} {down:?}");
        let covariance: Vec<f64> = (0..9).map(|entry| f64::from(entry == 4 * index)).collect();
        let added = laplace.estimates(&start, &covariance).unwrap().covariance(&[quantity])[0] - known;
        assert!((added.sqrt() - (up.1 - down.1).abs() / 2e-4).abs() < 1e-4, "{index}");
    }
}

#[test]
fn each_function_has_its_own_derivatives() {
    use Function::*;
    for function in [Identity, Square, Exp, ExpM1, Ln, Sqrt, Recip, Tanh, Softplus, NegativePart, LnMeanDecay] {
        for x in [0.009, 0.4, 3.0] {
            let [up, at, down] = [x * 1.0001, x, x * 0.9999].map(|x| function.at(x));
            for order in 0..3 {
                let difference = (up[order] - down[order]) / (2e-4 * x);
                assert!((difference - at[order + 1]).abs() < 1e-6 * (1.0 + difference.abs()), "{function:?} {x}");
            }
        }
    }
}

#[test]
fn the_optimum_of_a_sample_is_its_mean_and_spread() {
    let tape = Tape::new();
    let (mean, log_sd) = (tape.parameter(0.0), tape.parameter(0.0));
    SEEN.iter().for_each(|&seen| tape.normal(seen - mean, log_sd));
    let optimum = minimise(&mut Laplace::new(tape), &[0.0, 0.0], &Search::default()).unwrap();
    let variance = SEEN.iter().map(|seen| (seen - 1.425) * (seen - 1.425)).sum::<f64>() / 8.0;
    assert!((optimum.parameters[0] - 1.425).abs() < 1e-6 && (optimum.parameters[1] - 0.5 * ln(variance)).abs() < 1e-6);
    assert!((optimum.covariance.unwrap()[0] / (variance / 8.0) - 1.0).abs() < 1e-3);
}
