//! The search for the least of a smooth loss, by Marquardt's method with exact derivatives, and the least squares that
//! imitate a median.

use std::cell::RefCell;

use super::Loss;
use super::loss::distances_from_median;
use super::parameters::Slot;
use super::problem::{Problem, State, Weights};
use super::rules::Family;
use super::series::Series;
use crate::numerics::marquardt::{self, Slopes};
use crate::numerics::minimum::{Bounds, Minimum};

use crate::numerics::statistics::median;

const TOLERANCE: f64 = 1e-7;
const MOST_ITERATIONS: u32 = 500;
/// A longer step could leap to where a parameter has no effect, and never return.
const LONGEST_STEP: f64 = 3.0;
const REWEIGHTINGS: u32 = 15;
/// The median of |z|, for a standard normal z.
const MEDIAN_DEVIATE: f64 = 0.6745;
/// In standard deviations: Cauchy weights of this width are 95% efficient for normal errors.
const CAUCHY_WIDTH: f64 = 2.385;

impl Problem<'_> {
    /// The least loss from the starting values, with log squares in place of the medians.
    pub fn least_smooth_loss(&self) -> Minimum {
        self.descend(&self.parameters.point(), &self.weights(), &self.bounds(), TOLERANCE, MOST_ITERATIONS)
    }

    /// Goes on from a least-squares fit to one in which outliers have little weight.
    pub fn reweight(&self, mut best: Minimum, bounds: &[Bounds]) -> Minimum {
        for _ in 0..REWEIGHTINGS {
            let Some(state) = self.state(&best.at, false) else { break };
            let next = self.descend(&best.at, &self.robust_weights(&state), bounds, 1e-4, 3);
            let settled = next.at.iter().zip(&best.at).all(|(new, old)| (new - old).abs() < 1e-3);
            best = Minimum { iterations: best.iterations + next.iterations, ..next };
            if settled {
                break;
            }
        }
        best
    }

    pub fn descend(&self, start: &[f64], weights: &Weights, bounds: &[Bounds], tolerance: f64, most: u32) -> Minimum {
        let from = RefCell::new(start.to_vec());
        let value = |point: &[f64]| {
            let steps = point.iter().zip(from.borrow().iter()).map(|(to, from)| (to - from).abs()).collect::<Vec<_>>();
            // A catchability must be free to follow its power.
            let near = |(step, slot): (&f64, &Slot)| *step <= LONGEST_STEP || slot.key.0 == Family::Catchability;
            let state = steps.iter().zip(self.parameters.free()).all(near).then(|| self.state(point, false));
            state.flatten().map_or(f64::INFINITY, |state| self.smooth_loss(&state, weights))
        };
        let slopes = |point: &[f64]| {
            from.replace(point.to_vec());
            let undefined = || Slopes { gradient: vec![f64::NAN; point.len()], ..Slopes::zero(point.len()) };
            self.state(point, true).map_or_else(undefined, |state| self.slopes(&state, weights))
        };
        marquardt::minimise(value, slopes, start, bounds, tolerance, most)
    }

    /// Weights under which least squares imitates the medians.
    pub fn robust_weights(&self, state: &State) -> Weights {
        let mut weights = self.weights();
        for ((series, fitted), weights) in self.series.iter().zip(&state.fitted).zip(&mut weights) {
            if !series.loss.is_smooth() && !weights.is_empty() {
                weights
                    .iter_mut()
                    .zip(imitation(series, &series.residuals(fitted)))
                    .for_each(|(weight, by)| *weight *= by);
            }
        }
        weights
    }
}

/// Cauchy weights, scaled so that the sum of squares changes as fast as the median loss does with normal errors.
/// That keeps the balance between the sources.
fn imitation(series: &Series, residuals: &[f64]) -> Vec<f64> {
    let mut distances = match series.loss {
        Loss::Amd => distances_from_median(residuals),
        _ => residuals.iter().map(|residual| residual.abs()).collect(),
    };
    let (spread, count) = ((median(&mut distances) / MEDIAN_DEVIATE).max(1e-4), residuals.len() as f64);
    let scale = match series.loss {
        Loss::Amd => MEDIAN_DEVIATE / (2.0 * spread * count),
        _ if series.central >= residuals.len() => return vec![1.0; residuals.len()],
        _ => MEDIAN_DEVIATE * MEDIAN_DEVIATE * series.central as f64 / count,
    };
    let width = CAUCHY_WIDTH * spread;
    residuals.iter().map(|residual| scale / (1.0 + residual * residual / (width * width))).collect()
}
