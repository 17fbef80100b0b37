//! Refits that test a fit: from other starting values, and to data simulated from it.

use rayon::prelude::*;

use super::correlation::of_errors;
use super::parameters::Parameters;
use super::problem::Problem;
use super::solution::{Depth, Solution};
use crate::Result;
use crate::models::Fit;
use crate::numerics::laplace::Tape;
use crate::numerics::{exp, random::Stream};
use crate::stock::Age;

/// The standard deviation of the noise on each starting value, as in SAM.
const JITTER_SD: f64 = 0.25;
/// These keep the random streams apart from those of the replicates.
const JITTER_STREAMS: u64 = 1 << 32;
const SELF_TEST_STREAMS: u64 = 2 << 32;

impl Solution<'_> {
    /// Fits again, `count` times, each from the usual starting values with noise added.
    pub fn jittered(&self, count: u32, seed: u64, finished: &(dyn Fn() + Sync)) -> Vec<Result<Fit>> {
        let trial = |number: u32| {
            let mut random = Stream::new(seed, JITTER_STREAMS + u64::from(number));
            let fit =
                Self::find_from(self.problem.clone(), None, Depth::Estimates, &mut || JITTER_SD * random.normal());
            finished();
            fit?.fit()
        };
        (0..count).into_par_iter().map(trial).collect()
    }

    /// Draws `count` sets of observations about the fitted population, and fits each.
    pub fn self_test(&self, fit: &Fit, count: u32, seed: u64, finished: &(dyn Fn() + Sync)) -> Vec<Result<Fit>> {
        let quantities = self.laplace.clone().quantities();
        let trial = |number: u32| {
            let problem = self.simulated(&quantities, &mut Stream::new(seed, SELF_TEST_STREAMS + u64::from(number)));
            let refit = Solution::find(problem, Some(fit), Depth::Estimates);
            finished();
            refit?.fit().map(|refit| Fit { sources: Vec::new(), ..refit })
        };
        (0..count).into_par_iter().map(trial).collect()
    }

    /// The problem with new errors, of the fitted spread and correlation, in the same cells.
    fn simulated(&self, quantities: &[f64], random: &mut Stream) -> Problem<'_> {
        let (mut problem, tape) = (self.problem.clone(), Tape::for_residuals(&[]));
        let parameters = Parameters::new(&tape, &self.values, &[]);
        for row in self.recorded.points.chunk_by(|a, b| (a.cell.fleet, a.cell.year) == (b.cell.fleet, b.cell.year)) {
            let (fleet, ages) = (row[0].cell.fleet, row.iter().map(|point| point.cell.age).collect::<Vec<Age>>());
            let mut errors = Vec::new();
            for (point, conditional) in
                row.iter().zip(of_errors(&tape, &self.problem.fleets[fleet], &ages, &parameters))
            {
                let error =
                    random.normal() * conditional.log_sd.exp() - conditional.innovation(tape.constant(0.0), &errors);
                errors.push(error);
                let spread = exp(quantities[point.log_sd.index()]) * error.known().unwrap_or(f64::NAN);
                problem.fleets[fleet].data.values[(point.cell.year, point.cell.age)] =
                    exp(quantities[point.predicted.index()] + spread);
            }
        }
        problem
    }
}
