//! The joint density of all states and observations, year by year.

use indexmap::IndexMap;

use super::correlation::{Conditional, of_errors};
use super::observations::Sampling;
use super::parameters::Parameters;
use super::population::Population;
use super::problem::Problem;
use super::process::Process;
use crate::numerics::laplace::{Expr, LN_ROOT_TWO_PI, Tape};
use crate::numerics::ln;
use crate::stock::{Age, Year};

/// The first year's states have no density, except in one-step-ahead residuals, where they have this spread about 0.
const FIRST_STATES_SD: f64 = 10.0;

/// Where an observation stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub fleet: usize,
    pub year: Year,
    pub age: Age,
}

/// An observation that the density holds.
pub(super) struct Point<T> {
    pub cell: Cell,
    /// The expected log observation.
    pub predicted: T,
    pub log_sd: T,
}

pub(super) struct Joint<'a, 't> {
    tape: &'t Tape,
    pub history: Vec<Population<'a, 't>>,
    /// By year, fleet and age.
    pub points: Vec<Point<Expr<'t>>>,
    /// For each fleet and set of observed ages met so far.
    conditionals: IndexMap<(usize, Vec<Age>), Vec<Conditional<'t>>>,
}

impl<'a, 't> Joint<'a, 't> {
    /// Records the density on `tape`, with the states starting at `starts`.
    pub fn record(problem: &'a Problem, tape: &'t Tape, parameters: &'a Parameters<'a, 't>, starts: &[f64]) -> Self {
        let mut joint = Self { tape, history: Vec::new(), points: Vec::new(), conditionals: IndexMap::new() };
        let process = Process::new(problem, tape, parameters);
        for (year, starts) in problem.years.iter().zip(starts.chunks(problem.width())) {
            let states: Vec<Expr> = starts.iter().map(|&start| tape.state(start)).collect();
            if year == problem.years.first && tape.is_for_residuals() {
                states.iter().for_each(|&state| tape.normal(state, tape.constant(ln(FIRST_STATES_SD))));
            }
            let mut history = std::mem::take(&mut joint.history);
            history.push(Population::new(problem, tape, year, states.into_iter()));
            for increment in process.increments(&history) {
                joint.add_normal(increment.standardised, increment.log_sd);
            }
            let population = &history[history.len() - 1];
            for number in (0..problem.fleets.len()).filter(|&at| problem.fleets[at].data.values.years().contains(year))
            {
                joint.observe(&Sampling { problem, parameters, population, number });
            }
            joint.history = history;
        }
        joint
    }

    fn add_normal(&self, standardised: Expr<'t>, log_sd: Expr<'t>) {
        self.tape.add(0.5 * standardised.square() + log_sd + LN_ROOT_TWO_PI);
    }

    /// Adds one fleet's observations of one year. A missing value loses its row and column of the covariance.
    fn observe(&mut self, sampling: &Sampling<'_, 't>) {
        let (tape, number, year) = (self.tape, sampling.number, sampling.population.year);
        let fleet = &sampling.problem.fleets[number];
        let (ages, missing): (Vec<Age>, Vec<Age>) =
            fleet.data.ages().iter().partition(|&age| fleet.data.values.get(year, age).is_some());
        let entry = self.conditionals.entry((number, ages.clone()));
        let position = entry.index();
        entry.or_insert_with(|| of_errors(tape, fleet, &ages, sampling.parameters));
        let mut errors = Vec::new();
        for (&age, conditional) in ages.iter().zip(&self.conditionals[position]) {
            let Some(predicted) = sampling.predicted(age) else { continue };
            let log_sd = sampling.log_sd(age, predicted);
            let error = (tape.observation(ln(fleet.data.values[(year, age)])) - predicted) * (-log_sd).exp();
            let standardised = conditional.innovation(error, &errors) * (-conditional.log_sd).exp();
            self.add_normal(standardised, log_sd + conditional.log_sd);
            tape.observed();
            errors.push(error);
            self.points.push(Point { cell: Cell { fleet: number, year, age }, predicted, log_sd });
        }
        // SAM makes a missing value a state. Where its variance follows the other states, that moves their mode.
        for age in missing.into_iter().filter(|&age| sampling.is_linked(age) && !tape.is_for_residuals()) {
            if let Some(predicted) = sampling.predicted(age) {
                tape.add_uncounted(sampling.log_sd(age, predicted));
            }
        }
    }
}
