//! Tests of whether residuals are independent draws from a normal distribution with a mean of zero. Each gives a
//! p-value, or `None` for too few residuals or for ones that are all the same.

use std::f64::consts::{FRAC_2_PI, SQRT_2};

use super::statistics::{mean, standard_deviation};
use super::{exp, ln, normal};

/// The tests of autocorrelation look at lags from 1 to this.
const LAGS: usize = 4;

/// Student's two-sided t-test of a zero mean.
pub fn mean_p(residuals: &[f64]) -> Option<f64> {
    let values = residuals.iter().copied();
    let t = mean(values.clone()) / standard_deviation(values) * (residuals.len() as f64).sqrt();
    t.is_finite().then(|| (1.0 - student_within(t.abs(), residuals.len() - 1)).max(0.0))
}

/// The probability that |T| is below `t`: Abramowitz & Stegun (1964), 26.7.3 and 26.7.4.
fn student_within(t: f64, freedom: usize) -> f64 {
    let angle = libm::atan(t / (freedom as f64).sqrt());
    let ((sine, cosine), is_odd) = (libm::sincos(angle), freedom % 2 == 1);
    let (mut term, mut sum) = (if is_odd { cosine } else { 1.0 }, 0.0);
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd { FRAC_2_PI * (angle + sine * sum) } else { sine * sum }
}

/// The autocorrelations at the first lags, each times √n, so that it is about standard normal.
fn scaled_autocorrelations(residuals: &[f64]) -> Option<[f64; LAGS]> {
    let centre = mean(residuals.iter().copied());
    let at =
        |lag: usize| residuals.iter().zip(&residuals[lag..]).map(|(a, b)| (a - centre) * (b - centre)).sum::<f64>();
    (residuals.len() > LAGS && at(0) > 0.0)
        .then(|| std::array::from_fn(|lag| at(lag + 1) / at(0) * (residuals.len() as f64).sqrt()))
}

/// The least p-value of the autocorrelations at lags 1 to 4, each tested alone.
pub fn autocorrelation_p(residuals: &[f64]) -> Option<f64> {
    let largest = scaled_autocorrelations(residuals)?.into_iter().map(f64::abs).fold(0.0, f64::max);
    Some(2.0 * normal::probability(-largest))
}

/// Box & Pierce's (1970) test of lags 1 to 4 together, against χ² with three degrees of freedom.
pub fn box_pierce_p(residuals: &[f64]) -> Option<f64> {
    let sum: f64 = scaled_autocorrelations(residuals)?.iter().map(|r| r * r).sum();
    Some(libm::erfc(sum.sqrt() / SQRT_2) + (FRAC_2_PI * sum).sqrt() * exp(-0.5 * sum))
}

/// Shapiro and Wilk's test, in the approximation of Royston (1992). It needs six residuals.
pub fn normality_p(residuals: &[f64]) -> Option<f64> {
    if residuals.len() < 6 {
        return None;
    }
    let mut sorted = residuals.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (count, centre) = (sorted.len() as f64, mean(sorted.iter().copied()));
    let slope: f64 = shapiro_weights(sorted.len()).iter().zip(&sorted).map(|(weight, value)| weight * value).sum();
    let misfit = ln(1.0 - slope * slope / sorted.iter().map(|value| (value - centre) * (value - centre)).sum::<f64>());
    let (statistic, centre, ln_sd) = match sorted.len() {
        ..12 => (
            -ln((0.459 * count - 2.273 - misfit).max(1e-100)),
            polynomial(&[0.544, -0.39978, 0.025054, -6.714e-4], count),
            polynomial(&[1.3822, -0.77857, 0.062767, -0.0020322], count),
        ),
        _ => (
            misfit,
            polynomial(&[-1.5861, -0.31082, -0.083751, 0.0038915], ln(count)),
            polynomial(&[-0.4803, -0.082676, 0.0030302], ln(count)),
        ),
    };
    (!misfit.is_nan()).then(|| normal::probability((centre - statistic) / exp(ln_sd)))
}

fn shapiro_weights(count: usize) -> Vec<f64> {
    let score = |rank: usize| normal::quantile((rank as f64 + 0.625) / (count as f64 + 0.25));
    let mut weights: Vec<f64> = (0..count).map(score).collect();
    let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
    let (norm, u) = (squares(&weights).sqrt(), 1.0 / (count as f64).sqrt());
    let ends = [
        polynomial(&[weights[count - 1] / norm, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056], u),
        polynomial(&[weights[count - 2] / norm, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633], u),
    ];
    let scale = ((1.0 - 2.0 * squares(&ends)) / squares(&weights[2..count - 2])).sqrt();
    weights.iter_mut().for_each(|weight| *weight *= scale);
    for (from_end, end) in ends.into_iter().enumerate() {
        (weights[from_end], weights[count - 1 - from_end]) = (-end, end);
    }
    weights
}

/// The constant comes first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_distribution_has_its_tabled_points() {
        for (freedom, point) in [(1, 12.7062), (2, 4.3027), (5, 2.5706), (10, 2.2281), (29, 2.0452)] {
            assert!((student_within(point, freedom) - 0.95).abs() < 1e-5, "{freedom}");
        }
    }

    #[test]
    fn the_weights_of_eleven_men_are_not_normal() {
        // Shapiro & Wilk (1965) find W = 0.79, just under the 1% point.
        let p = normality_p(&[148.0, 154.0, 158.0, 160.0, 161.0, 162.0, 166.0, 170.0, 182.0, 195.0, 236.0]).unwrap();
        assert!((0.005..0.01).contains(&p), "{p}");
    }

    #[test]
    fn alternating_residuals_are_autocorrelated_and_unbiased() {
        let residuals: Vec<f64> = (0..16).map(|position| [1.0, -1.0][position % 2]).collect();
        assert_eq!(mean_p(&residuals), Some(1.0));
        assert!((autocorrelation_p(&residuals).unwrap() - 2.0 * normal::probability(-3.75)).abs() < 1e-12);
        assert!(box_pierce_p(&residuals).unwrap() < 1e-8);
        assert_eq!([mean_p(&[2.0; 9]), box_pierce_p(&[2.0; 9]), normality_p(&[2.0; 9]), mean_p(&[])], [None; 4]);
    }
}
