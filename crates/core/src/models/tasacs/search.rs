//! The search for the smallest loss.
//!
//! Smooth losses are left to Marquardt's method, with exact derivatives. The medians have corners and many small
//! hollows, so reweighted least squares first finds their basin, and the paper's own search finishes.

use std::cell::RefCell;

use super::Loss;
use super::loss::distances_from_median;
use super::parameters::Slot;
use super::problem::{Problem, State, Weights};
use super::rules::Family;
use super::series::{Measure, Series};
use crate::numerics::marquardt::{self, Slopes};
use crate::numerics::minimum::{Bounds, Minimum};
use crate::numerics::random::Stream;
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
const MOST_ROUNDS: u32 = 1000;

impl Problem<'_> {
    pub fn is_smooth(&self) -> bool {
        self.series.iter().all(|series| series.loss.is_smooth() || series.counted().next().is_none())
    }

    /// With `trust_start`, a median loss is searched from the start if reweighting finds nothing better.
    pub fn optimise(&self, trust_start: bool) -> Minimum {
        let (start, bounds) = (self.parameters.point(), self.bounds());
        let mut best = self.descend(&start, &self.weights(), &bounds, TOLERANCE, MOST_ITERATIONS);
        if self.is_smooth() {
            return best;
        }
        for _ in 0..REWEIGHTINGS {
            let Some(state) = self.state(&best.at, false) else { break };
            let next = self.descend(&best.at, &self.robust_weights(&state), &bounds, 1e-4, 3);
            let settled = next.at.iter().zip(&best.at).all(|(new, old)| (new - old).abs() < 1e-3);
            best = Minimum { iterations: best.iterations + next.iterations, ..next };
            if settled {
                break;
            }
        }
        best.value = self.loss(&best.at);
        if trust_start && self.loss(&start) < best.value {
            (best.value, best.at) = (self.loss(&start), start);
        }
        self.search_by_coordinates(&mut best, &bounds);
        self.centre_amd_residuals(&mut best);
        best
    }

    fn descend(&self, start: &[f64], weights: &Weights, bounds: &[Bounds], tolerance: f64, most: u32) -> Minimum {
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

    /// Skagen & Skålevik (2009), §3.5: tries each parameter up and down, in a shuffled order, with a step that
    /// shrinks when a round gains next to nothing.
    fn search_by_coordinates(&self, best: &mut Minimum, bounds: &[Bounds]) {
        let Some(state) = self.state(&best.at, false) else { return };
        let (mut losses, mut population) = (self.losses(&state), state.population);
        let (slots, mut random) = (self.parameters.free().collect::<Vec<_>>(), Stream::new(0, 0));
        let (mut step, mut rounds) = (0.04, 0);
        while step >= 1e-4 && rounds < MOST_ROUNDS {
            let (before, mut order) = (best.value, (0..slots.len()).map(|i| (random.uniform(), i)).collect::<Vec<_>>());
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (parameter, change) in order.into_iter().flat_map(|(_, i)| [(i, step), (i, -step)]) {
                let (mut point, mut tried, mut rebuilt) = (best.at.clone(), losses.clone(), None);
                point[parameter] = bounds[parameter].clamp(point[parameter] + change);
                if let Some(source) = slots[parameter].key.1 {
                    let values = self.parameters.at(&point, false);
                    let fitted = self.fitted(source, &values, &population);
                    tried[source] = self.series[source].total(&fitted, self.shape_value(source, &values));
                } else if let Some(state) = self.state(&point, false) {
                    (tried, rebuilt) = (self.losses(&state), Some(state.population));
                }
                let value: f64 = tried.iter().sum();
                if value < best.value - 1e-12 * (1.0 + best.value.abs()) {
                    (best.at, best.value, losses) = (point, value, tried);
                    population = rebuilt.unwrap_or(population);
                }
            }
            let cornered = losses.iter().zip(&self.series).filter(|(_, series)| !series.loss.is_smooth());
            if before - best.value <= 1e-3 * cornered.map(|(loss, _)| loss).sum::<f64>().max(1e-6) {
                step *= 0.4;
            }
            rounds += 1;
        }
        best.iterations += rounds;
        best.converged = step < 1e-4;
    }

    /// AMD is blind to a shift of all of a source's residuals. Where the parameters can make that shift at no cost,
    /// the median residual is put at zero.
    fn centre_amd_residuals(&self, best: &mut Minimum) {
        for (source, series) in self.series.iter().enumerate().filter(|(_, series)| series.loss == Loss::Amd) {
            let Some(state) = self.state(&best.at, false) else { return };
            let shift = median(&mut series.residuals(&state.fitted[source]));
            let direction = |slot: &Slot| match (series.measure, slot.key) {
                (Measure::Catch, (Family::Survivors | Family::Recruits, _)) => 1.0,
                (Measure::Catch, (Family::Catchability, _)) => -1.0,
                (_, key) => f64::from(key == (Family::Catchability, Some(source))),
            };
            let moved = best.at.iter().zip(self.parameters.free()).map(|(x, slot)| x + shift * direction(slot));
            let point: Vec<f64> = moved.collect();
            let value = self.loss(&point);
            if shift.is_finite() && value <= best.value + 1e-9 * (1.0 + best.value.abs()) {
                (best.at, best.value) = (point, value);
            }
        }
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
