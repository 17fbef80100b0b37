//! The search for the least of a median, which has corners and many small hollows.
//!
//! Reweighted least squares finds the basin, and random weights give further starts in it. From each start the search
//! descends a median that is taken over ever fewer observations. The paper's own search finishes from the lowest.

use ndarray::Array2;

use super::Loss;
use super::parameters::Slot;
use super::problem::{Problem, State, Weights};
use super::rules::Family;
use super::series::Measure;
use crate::numerics::linear::invert_positive;
use crate::numerics::minimum::{Bounds, Minimum};
use crate::numerics::random::Stream;
use crate::numerics::statistics::median;
use crate::numerics::{ln, pow};

/// How many starts a fit has. A replicate has one.
pub const STARTS: u64 = 8;
/// The steps of the descent from one start.
const STEPS: u32 = 40;
/// The share of the observations that the median is taken over, in the first step and in the last.
const BREADTH: [f64; 2] = [0.5, 0.03];
/// How far those two steps move the residuals, as a share of their spread.
const STRIDE: [f64; 2] = [0.15, 0.01];
/// The share of the last step's pull that each step keeps, which carries the descent along a corner.
const MOMENTUM: f64 = 0.5;
/// Added to the curvature's diagonal as a share of it, to restrain what the data hardly determine.
const DAMPING: f64 = 1e-3;
const MOST_ROUNDS: u32 = 1000;

/// What the search of a median met on its way.
#[derive(Default)]
pub struct Way {
    /// The reweighted least-squares fit from which it set out.
    pub robust: Option<Minimum>,
    /// Where each start led, lowest first.
    pub minima: Vec<Minimum>,
}

impl Problem<'_> {
    /// The least loss from so many `starts`. `smooth` is the least-squares fit. With `trust_start` the starting values
    /// stand if nothing better is found.
    pub fn least_median_loss(&self, smooth: Minimum, starts: u64, trust_start: bool) -> (Minimum, Way) {
        let bounds = self.bounds();
        let robust = self.reweight(smooth.clone(), &bounds);
        let mut minima = self.minima_around(&robust, starts, &bounds).unwrap_or_default();
        minima.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut best = Minimum { value: self.loss(&smooth.at), ..smooth };
        minima.first().into_iter().for_each(|lowest| keep_lower(&mut best, &lowest.at, lowest.value));
        best.iterations = robust.iterations + minima.iter().map(|minimum| minimum.iterations).sum::<u32>();
        self.search_by_coordinates(&mut best, &bounds);
        if trust_start {
            let start = self.parameters.point();
            keep_lower(&mut best, &start, self.loss(&start));
        }
        self.centre_amd_residuals(&mut best);
        (best, Way { robust: Some(robust), minima })
    }

    /// Each start but the first is a fit in which the medians' observations have exponential weights: the Bayesian
    /// bootstrap of Rubin (1981). So the starts spread as far as the data allow.
    fn minima_around(&self, robust: &Minimum, starts: u64, bounds: &[Bounds]) -> Option<Vec<Minimum>> {
        let state = self.state(&robust.at, true)?;
        let weights = self.robust_weights(&state);
        let mut curvature = self.slopes(&state, &weights).curvature;
        curvature.diag_mut().mapv_inplace(|own| (1.0 + DAMPING) * own.max(1e-12));
        let inverse = invert_positive(curvature)?;
        let start = |number: u64| {
            let (mut drawn, mut random): (Weights, _) = (weights.clone(), Stream::new(1, number));
            for (_, weights) in self.series.iter().zip(&mut drawn).filter(|(series, _)| !series.is_smooth()) {
                weights.iter_mut().for_each(|weight| *weight *= -ln(1.0 - random.uniform()));
            }
            if number == 0 { robust.at.clone() } else { self.descend(&robust.at, &drawn, bounds, 1e-3, 2).at }
        };
        Some((0..starts).map(|number| self.narrow(start(number), &inverse, bounds)).collect())
    }

    /// The lowest point on a descent whose steps and median both narrow. `inverse` is that of the curvature.
    fn narrow(&self, mut at: Vec<f64>, inverse: &Array2<f64>, bounds: &[Bounds]) -> Minimum {
        let mut best = Minimum { at: at.clone(), value: f64::INFINITY, converged: true, iterations: STEPS };
        let mut pull = vec![0.0; at.len()];
        for step in 0..STEPS {
            let Some(state) = self.state(&at, true) else { break };
            let losses = self.losses(&state);
            keep_lower(&mut best, &at, losses.iter().sum());
            let [breadth, stride] = [BREADTH, STRIDE]
                .map(|[first, last]| first * pow(last / first, f64::from(step) / f64::from(STEPS - 1)));
            for (pull, slope) in pull.iter_mut().zip(self.gradient(&state, breadth)) {
                *pull = MOMENTUM * *pull - (1.0 - MOMENTUM) * slope;
            }
            let times_pull = |row: ndarray::ArrayView1<f64>| row.iter().zip(&pull).map(|(a, b)| a * b).sum();
            let direction: Vec<f64> = inverse.rows().into_iter().map(times_pull).collect();
            // Moving the residuals by a share of their spread changes a median by about the square of that share.
            let whole_gain = 0.5 * direction.iter().zip(&pull).map(|(a, b)| a * b).sum::<f64>();
            if !whole_gain.is_normal() {
                break;
            }
            let length = (stride * (self.of_medians(&losses) / whole_gain).sqrt()).min(1.0);
            for ((x, change), bounds) in at.iter_mut().zip(direction).zip(bounds) {
                *x = bounds.clamp(*x + length * change);
            }
        }
        best
    }

    /// The gradient of the loss, with each median taken over the share `breadth` of its observations.
    fn gradient(&self, state: &State, breadth: f64) -> Vec<f64> {
        let mut gradient = vec![0.0; state.values.free];
        for (source, (series, fitted)) in self.series.iter().zip(&state.fitted).enumerate() {
            let pulls = series.pulls(fitted, self.shape_value(source, &state.values), breadth);
            for ((_, fitted), pull) in series.compared(fitted).zip(pulls) {
                fitted.slopes().iter().for_each(|&(parameter, slope)| gradient[parameter] += pull * slope);
            }
        }
        gradient
    }

    /// The medians' part of the sources' `losses`.
    pub fn of_medians(&self, losses: &[f64]) -> f64 {
        losses.iter().zip(&self.series).filter(|(_, series)| !series.is_smooth()).map(|(loss, _)| loss).sum()
    }

    /// Skagen & Skålevik (2009), §3.5: tries each parameter up and down, in a shuffled order, with a step that
    /// shrinks when a round gains next to nothing.
    fn search_by_coordinates(&self, best: &mut Minimum, bounds: &[Bounds]) {
        let Some(state) = self.state(&best.at, false) else { return };
        let (mut losses, mut population) = (self.losses(&state), state.population);
        let (slots, mut random) = (self.parameters.free().collect::<Vec<_>>(), Stream::new(0, 0));
        let (mut step, mut rounds) = (0.01, 0);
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
            if before - best.value <= 1e-3 * self.of_medians(&losses).max(1e-6) {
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

fn keep_lower(best: &mut Minimum, at: &[f64], value: f64) {
    if value < best.value {
        (best.at, best.value) = (at.to_vec(), value);
    }
}
