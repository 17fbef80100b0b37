//! How well the data determine the parameters, from the curvature of the loss.

use ndarray::Array2;

use super::dual::Dual;
use super::problem::{Problem, State};
use crate::numerics::linear::invert_positive;

/// Added to the diagonal of the scaled curvature, so that a flat direction has a huge variance and not none.
const RIDGE: f64 = 1e-11;
/// A parameter whose variance is this many times what it would be alone trades off exactly against others.
const CONFOUNDED: f64 = 1e8;

pub struct Precision {
    inverse: Array2<f64>,
    /// The square root of each parameter's own curvature.
    scales: Vec<f64>,
    /// Pearson's estimate of the dispersion; NaN without more observations than parameters.
    dispersion: f64,
}

impl Precision {
    /// From a state with slopes. The medians are judged by the least squares that imitate them.
    pub fn new(problem: &Problem, state: &State) -> Option<Self> {
        let weights = problem.robust_weights(state);
        let curvature = problem.slopes(state, &weights).curvature;
        let scales: Vec<f64> = curvature.diag().iter().map(|own| own.sqrt().max(1e-150)).collect();
        let scaled = Array2::from_shape_fn(curvature.dim(), |(row, column)| {
            if row == column { 1.0 + RIDGE } else { curvature[(row, column)] / (scales[row] * scales[column]) }
        });
        let (mut pearson, mut count) = (0.0, 0.0);
        for (source, series) in problem.series.iter().enumerate() {
            let shape = problem.shape_value(source, &state.values);
            for ((point, fitted), weight) in series.compared(&state.fitted[source]).zip(&weights[source]) {
                let term = series.term(point, fitted.value, shape);
                pearson += if term.second > 0.0 { weight * term.first * term.first / term.second } else { 0.0 };
                count += 1.0;
            }
        }
        let freedom = count - scales.len() as f64;
        let dispersion = if freedom > 0.0 { pearson / freedom } else { f64::NAN };
        Some(Self { inverse: invert_positive(scaled)?, scales, dispersion })
    }

    pub fn is_confounded(&self, parameter: usize) -> bool {
        self.inverse[(parameter, parameter)] > CONFOUNDED
    }

    /// The standard error of a quantity over its value, by the delta method. It is infinite for a quantity that
    /// moves with confounded parameters.
    pub fn cv(&self, quantity: &Dual) -> f64 {
        let row: Vec<(usize, f64)> =
            quantity.slopes().iter().map(|&(i, slope)| (i, slope / (quantity.value * self.scales[i]))).collect();
        let with =
            |&(i, left): &(usize, f64)| row.iter().map(|&(j, right)| left * self.inverse[(i, j)] * right).sum::<f64>();
        let (variance, alone) = (row.iter().map(with).sum::<f64>(), row.iter().map(|(_, x)| x * x).sum::<f64>());
        if variance > CONFOUNDED * alone { f64::INFINITY } else { (self.dispersion * variance.max(0.0)).sqrt() }
    }
}
