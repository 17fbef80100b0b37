//! The most probable states for given parameters, and the approximation around them.

use std::sync::Arc;

use super::graph::Graph;
use super::record::{Extent, Record};
use super::sweep::{Coefficients, Sweep};
use super::tape::{LN_ROOT_TWO_PI, Tape};
use crate::numerics::band::{Band, Inverse};
use crate::numerics::quasi_newton::largest;

const MOST_STEPS: usize = 200;
/// The search ends when Newton's step moves no state further than this.
const TOLERANCE: f64 = 1e-9;
/// Below this, steps that no longer shrink are rounding error.
const ROUNDING: f64 = 1e-6;
/// Old factors of the Hessian serve for as long as each step is this much shorter than the last.
const CONTRACTION: f64 = 0.1;
/// No state moves further in one step. States are logarithms.
const LONGEST_STEP: f64 = 4.0;

/// A model whose states are integrated out. Each search for the mode starts from the last one found.
#[derive(Clone, Debug)]
pub struct Laplace {
    pub(super) graph: Arc<Graph>,
    /// The part of the graph that counts.
    pub(super) extent: Extent,
    pub(super) scalars: Vec<[f64; 2]>,
    pub(super) sweep: Sweep,
    pub(super) states: Vec<f64>,
    pub(super) band: Band,
    pub(super) inverse: Inverse,
    pub(super) tolerance: f64,
    /// Whether `band` holds the factors of an exact Hessian, at some point.
    factorised: bool,
}

impl Laplace {
    pub fn new(tape: Tape) -> Self {
        Self::of_record(tape.record.into_inner())
    }

    pub(super) fn of_record(record: Record) -> Self {
        let states = record.states.iter().map(|state| state.1).collect();
        let graph = Arc::new(Graph::new(record));
        let (extent, sweep, band) = (graph.objective, Sweep::new(&graph), Band::new(graph.band_ends()));
        let (scalars, inverse) = (Vec::new(), Inverse::default());
        Self { graph, extent, scalars, sweep, states, band, inverse, tolerance: TOLERANCE, factorised: false }
    }

    /// The starting values of the parameters.
    pub fn start(&self) -> Vec<f64> {
        self.graph.parameters.clone()
    }

    /// The last mode found, or the starting values.
    pub fn states(&self) -> &[f64] {
        &self.states
    }

    /// Sets where the next search starts, for as many states as are given.
    pub fn set_states(&mut self, states: &[f64]) {
        self.states.iter_mut().zip(states).for_each(|(state, given)| *state = *given);
        self.factorised = false;
    }

    /// The negative log-likelihood. `None` if the states have no mode.
    pub fn value(&mut self, parameters: &[f64]) -> Option<f64> {
        self.set_parameters(parameters);
        self.integrate()
    }

    /// The reported quantities, at the last parameters and their mode.
    pub fn quantities(&mut self) -> Vec<f64> {
        self.sweep.evaluate(&self.graph, self.whole(), &self.states);
        self.graph.quantities.iter().map(|&node| self.sweep.jets[node as usize][0]).collect()
    }

    /// The reported quantities at other parameters, with the states as they stand.
    pub fn quantities_at(&mut self, parameters: &[f64]) -> Vec<f64> {
        self.set_parameters(parameters);
        self.quantities()
    }

    /// The objective and the quantities after it.
    pub(super) fn whole(&self) -> Extent {
        Extent { nodes: self.graph.nodes.len(), ..self.extent }
    }

    pub(super) fn set_parameters(&mut self, parameters: &[f64]) {
        self.scalars = self.graph.scalars.evaluate(parameters);
        self.sweep.coefficients = Coefficients::new(&self.graph, |scalar| self.scalars[scalar][0]);
    }

    pub(super) fn set_extent(&mut self, extent: Extent) {
        self.factorised &= extent.states == self.extent.states;
        self.extent = extent;
    }

    /// J + ½·ln det H − (n/2)·ln 2π, at the mode.
    pub(super) fn integrate(&mut self) -> Option<f64> {
        let before = self.states.clone();
        let Some(joint) = self.find_mode() else {
            self.set_states(&before);
            return None;
        };
        let terms = self.graph.terms[..self.extent.terms].iter().zip(&self.sweep.coefficients.terms);
        let uncounted = terms.filter(|(term, _)| !term.counted);
        let uncounted: f64 = uncounted.map(|(term, by)| by * self.sweep.jets[term.edge.node as usize][0]).sum();
        Some(joint - uncounted + 0.5 * self.band.ln_determinant() - self.extent.states as f64 * LN_ROOT_TWO_PI)
    }

    /// Newton's method. It leaves the sweep and the factors at the mode, and gives the joint density there.
    fn find_mode(&mut self) -> Option<f64> {
        let mut joint = Some(self.sweep.evaluate(&self.graph, self.extent, &self.states)).filter(|j| j.is_finite())?;
        let mut last_size = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let gradient = self.sweep.gradient(&self.graph, self.extent);
            let serves = |size: f64| size > self.tolerance && size < (CONTRACTION * last_size).min(1.0);
            let old = self.factorised.then(|| self.solved(&gradient)).filter(|step| serves(largest(step)));
            let is_fresh = old.is_none();
            let step = match old {
                Some(step) => step,
                None => self.factorise().map(|()| self.solved(&gradient))?,
            };
            let size = largest(&step);
            if is_fresh && (size <= self.tolerance || (size < ROUNDING && size > 0.5 * last_size)) {
                return self.factorised.then_some(joint);
            }
            joint = self.step_down(joint, &gradient, &step)?;
            last_size = size;
        }
        None
    }

    pub(super) fn solved(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = right.to_vec();
        self.band.solve(&mut solution);
        solution
    }

    /// Factorises the Hessian or, where that is not positive definite, its convex part.
    fn factorise(&mut self) -> Option<()> {
        self.sweep.differentiate(&self.graph, self.extent);
        self.sweep.hessian(&self.graph, self.extent, false, &mut self.band);
        self.factorised = self.band.factorise().is_some();
        if self.factorised {
            return Some(());
        }
        self.sweep.hessian(&self.graph, self.extent, true, &mut self.band);
        (0..self.extent.states).for_each(|state| self.band.add(state, state, 1e-6));
        self.band.factorise()
    }

    /// Moves the states against `step`, by as much of it as lowers the joint density.
    fn step_down(&mut self, joint: f64, gradient: &[f64], step: &[f64]) -> Option<f64> {
        let slope: f64 = gradient.iter().zip(step).map(|(gradient, step)| gradient * step).sum();
        let (from, mut length) = (self.states.clone(), (LONGEST_STEP / largest(step)).min(1.0));
        for _ in 0..20 {
            self.states.iter_mut().zip(&from).zip(step).for_each(|((to, from), step)| *to = from - length * step);
            let next = self.sweep.evaluate(&self.graph, self.extent, &self.states);
            if next.is_finite() && next <= joint - 1e-4 * length * slope + 1e-9 + 1e-11 * joint.abs() {
                return Some(next);
            }
            length *= 0.5;
        }
        None
    }
}
