//! The damped Gauss-Newton search of Marquardt (1963), within bounds, for smooth objectives.

use ndarray::Array2;

use super::linear::solve_positive;
use super::minimum::{Bounds, Minimum};

/// An objective's gradient at a point, and a positive semi-definite stand-in for its second derivatives.
#[derive(Clone, Debug)]
pub struct Slopes {
    pub gradient: Vec<f64>,
    /// Only the lower triangle is used.
    pub curvature: Array2<f64>,
}

impl Slopes {
    pub fn zero(parameters: usize) -> Self {
        Self { gradient: vec![0.0; parameters], curvature: Array2::zeros((parameters, parameters)) }
    }

    /// Adds a term that depends on the parameters through one quantity. `first` and `second` are the term's
    /// derivatives by that quantity (2r and 2, for a squared residual r), and `row` the quantity's by the
    /// parameters.
    pub fn add(&mut self, first: f64, second: f64, row: &[f64]) {
        let Some(curvature) = self.curvature.as_slice_mut() else { return };
        for (i, &slope) in row.iter().enumerate().filter(|(_, slope)| **slope != 0.0) {
            self.gradient[i] += first * slope;
            let sums = &mut curvature[i * row.len()..][..=i];
            sums.iter_mut().zip(row).for_each(|(sum, other)| *sum += second * slope * other);
        }
    }
}

/// Minimises `value` from `start` in at most `most` iterations. It has converged when a lightly damped
/// step moves no parameter by `tolerance`, or when no step at all goes downhill.
pub fn minimise(
    mut value: impl FnMut(&[f64]) -> f64,
    mut slopes: impl FnMut(&[f64]) -> Slopes,
    start: &[f64],
    bounds: &[Bounds],
    tolerance: f64,
    most: u32,
) -> Minimum {
    let at: Vec<f64> = start.iter().zip(bounds).map(|(&x, bounds)| bounds.clamp(x)).collect();
    let mut best = Minimum { value: value(&at), at, converged: false, iterations: 0 };
    let mut damping = 1e-3;
    while best.value.is_finite() && !best.converged && best.iterations < most {
        best.iterations += 1;
        let slopes = slopes(&best.at);
        if !slopes.gradient.iter().chain(&slopes.curvature).all(|slope| slope.is_finite()) {
            break;
        }
        while !best.converged {
            if let Some(trial) = damped_step(&best.at, &slopes, bounds, damping) {
                let small = trial.iter().zip(&best.at).all(|(new, old)| (new - old).abs() <= tolerance);
                let found = value(&trial);
                if found < best.value {
                    // A step that gains much less than the quadratic promised has overshot: Fletcher (1971).
                    let overshot = best.value - found < 0.25 * promised_gain(&slopes, &best.at, &trial);
                    (best.at, best.value, best.converged) = (trial, found, small && damping <= 1.0);
                    damping = if overshot { (4.0 * damping).max(1e-4) } else { (0.2 * damping).max(1e-12) };
                    break;
                }
                best.converged = small;
            }
            damping *= 4.0;
            best.converged |= damping > 1e16;
        }
    }
    best
}

/// How far the objective would fall between two points if it were the quadratic that `slopes` describe.
fn promised_gain(slopes: &Slopes, from: &[f64], to: &[f64]) -> f64 {
    let step: Vec<f64> = to.iter().zip(from).map(|(to, from)| to - from).collect();
    let rise = |(i, row): (usize, ndarray::ArrayView1<f64>)| {
        let cross: f64 = row.iter().zip(&step[..i]).map(|(curvature, step)| curvature * step).sum();
        step[i] * (slopes.gradient[i] + cross + 0.5 * row[i] * step[i])
    };
    -slopes.curvature.rows().into_iter().enumerate().map(rise).sum::<f64>()
}

/// The next point. A parameter that presses against its bound stays there.
fn damped_step(at: &[f64], slopes: &Slopes, bounds: &[Bounds], damping: f64) -> Option<Vec<f64>> {
    let pressed = |i: usize| if slopes.gradient[i] > 0.0 { at[i] <= bounds[i].low } else { at[i] >= bounds[i].high };
    let free: Vec<usize> = (0..at.len()).filter(|&i| !pressed(i)).collect();
    let floor = 1e-9 * slopes.curvature.diag().iter().fold(1e-100, |most: f64, &value| most.max(value));
    let matrix = Array2::from_shape_fn((free.len(), free.len()), |(row, column)| {
        let value = slopes.curvature[(free[row], free[column])];
        if row == column { value + damping * value.max(floor) } else { value }
    });
    let step = solve_positive(matrix, free.iter().map(|&i| -slopes.gradient[i]).collect())?;
    let mut next = at.to_vec();
    free.iter().zip(step).for_each(|(&i, step)| next[i] = bounds[i].clamp(at[i] + step));
    Some(next)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_rosenbrocks_valley_with_and_without_a_bound() {
        let residuals = |x: &[f64]| [(10.0 * (x[1] - x[0] * x[0]), [-20.0 * x[0], 10.0]), (1.0 - x[0], [-1.0, 0.0])];
        let slopes = |x: &[f64]| {
            let mut slopes = Slopes::zero(2);
            residuals(x).iter().for_each(|(r, row)| slopes.add(2.0 * r, 2.0, row));
            slopes
        };
        for (high, expected) in [(9.0, [1.0, 1.0]), (0.5, [0.5, 0.25])] {
            let value = |x: &[f64]| residuals(x).iter().map(|(r, _)| r * r).sum();
            let found = minimise(value, slopes, &[-1.2, 0.3], &[Bounds { low: -9.0, high }; 2], 1e-10, 200);
            assert!(found.converged && found.at.iter().zip(expected).all(|(x, y)| (x - y).abs() < 1e-7), "{found:?}");
        }
    }
}
