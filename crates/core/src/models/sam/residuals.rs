//! Residuals that are independent and standard normal if the model is right.

use super::joint::{Cell, Joint};
use super::outcome::estimates;
use super::parameters::Parameters;
use super::population::Population;
use super::process::Process;
use super::solution::Solution;
use crate::Result;
use crate::numerics::laplace::{Laplace, Tape, one_step_residuals};
use crate::numerics::random::Stream;
use crate::stock::{Age, Year};

/// The residuals of one fleet, or of one process.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Residuals {
    pub name: String,
    /// By year, and then by age.
    pub values: Vec<Residual>,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Residual {
    pub year: Year,
    pub age: Option<Age>,
    /// Missing where it could not be computed.
    pub value: f64,
}

impl Solution<'_> {
    /// How far each observation lies from what those before it predict, in the order of year, fleet and age.
    pub fn one_step_residuals(&self) -> Vec<Residuals> {
        let (problem, tape) = (&self.problem, Tape::for_residuals(&[]));
        let cells: Vec<Cell> = {
            let parameters = Parameters::new(&tape, &self.values, &[]);
            Joint::record(problem, &tape, &parameters, self.laplace.states())
                .points
                .iter()
                .map(|point| point.cell)
                .collect()
        };
        let mut fleets: Vec<Residuals> = problem.fleets.iter().map(|fleet| Residuals::new(&fleet.data.name)).collect();
        for (cell, value) in cells.into_iter().zip(one_step_residuals(Laplace::new(tape))) {
            let (age, value) = (problem.fleets[cell.fleet].data.age(cell.age), value.unwrap_or(f64::NAN));
            fleets[cell.fleet].values.push(Residual { year: cell.year, age, value });
        }
        fleets.retain(|fleet| !fleet.values.is_empty());
        fleets
    }

    /// The standardised steps of N, and of each catch fleet's F, each labelled with the year that it starts from.
    /// They are taken at a random draw of the states, because at the mode they are too small and too smooth.
    pub fn process_residuals(&mut self, seed: u64) -> Result<Vec<Residuals>> {
        let (problem, tape) = (&self.problem, Tape::for_residuals(&[]));
        let states = estimates(&mut self.laplace, &self.optimum)?.draw_states(&mut Stream::new(seed, 0));
        let parameters = Parameters::new(&tape, &self.values, &[]);
        let (process, mut history) = (Process::new(problem, &tape, &parameters), Vec::new());
        let of_f = problem.fleets[..problem.fisheries.len()].iter().map(|fleet| format!("F of {}", fleet.data.name));
        let mut all: Vec<Residuals> =
            ["N".to_owned()].into_iter().chain(of_f).map(|name| Residuals::new(&name)).collect();
        for (year, states) in problem.years.iter().zip(states.chunks(problem.width())) {
            history.push(Population::new(problem, &tape, year, states.iter().map(|&state| tape.constant(state))));
            for step in process.increments(&history) {
                let residual = Residual {
                    year: year - 1,
                    age: Some(step.age),
                    value: step.standardised.known().unwrap_or(f64::NAN),
                };
                all[step.fleet.map_or(0, |fleet| fleet + 1)].values.push(residual);
            }
        }
        Ok(all)
    }
}

impl Residuals {
    fn new(name: &str) -> Self {
        Self { name: name.to_owned(), values: Vec::new() }
    }
}
