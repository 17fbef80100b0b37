//! The search for the estimates. Every start is first followed on a coarse grid, where a step costs little.

use rayon::prelude::*;

use super::objective::{Record, Shift};
use super::parameters::{Logs, Position};
use super::problem::{Grid, Problem};
use crate::numerics::laplace::{Laplace, Optimum, Search, Tape, minimise};
use crate::numerics::random::Stream;
use crate::numerics::statistics::mean;
use crate::{Error, Result};

/// The steps in a year of the coarse grid.
const COARSE: usize = 2;
/// A search has converged if no gradient is larger.
const FLAT: f64 = 1e-3;
/// The coarse minima that are followed on the full grid: at most so many, and this near the best.
const FOLLOWED: (usize, f64) = (3, 4.0);
/// The jittered starts of a fit that has none of its own but needs them, and of one that fails in spite of its own.
pub const RESCUE: u32 = 10;
const LAST_RESORT: u32 = 40;

/// Where a search ended.
#[derive(Clone)]
pub struct Mode {
    pub position: Position,
    pub optimum: Optimum,
    /// Whether the stochastic reference points are all above zero.
    pub has_stochastic_points: bool,
    /// How many starts led here, and whether the usual one did.
    pub starts: usize,
    pub is_usual: bool,
}

impl Mode {
    pub fn converged(&self) -> bool {
        self.optimum.largest_gradient() < FLAT
    }

    /// With a high growth rate, long steps overshoot K and throw the biomass up and down. Such a minimum is only the
    /// coarse grid's, and a search from it on the full grid wanders for long.
    fn zigzags(&self) -> bool {
        let biomass = || self.position.states.iter().step_by(2);
        mean(biomass().zip(biomass().skip(1)).map(|(before, after)| (after - before).abs())) > 1.0
    }

    /// Along a flat ridge, two searches can stop far apart at one height.
    fn is_like(&self, other: &Self) -> bool {
        let mut pairs = self.position.theta.iter().zip(&other.position.theta);
        (self.optimum.value - other.optimum.value).abs() < 1e-3 || pairs.all(|(a, b)| (a - b).abs() < 0.05)
    }

    /// A search from this mode's curvature.
    pub fn warm(&self) -> Search {
        Search { hessian: Some(self.optimum.hessian.clone()), ..Search::default() }
    }
}

pub fn descend(problem: &Problem, start: &Position, search: &Search) -> Option<Mode> {
    let tape = Tape::new();
    let shares = Record::new(&tape, problem, start, 0, Shift::default()).stochastic_shares();
    let shares = shares.map(|share| tape.report(share));
    let mut laplace = Laplace::new(tape);
    let optimum = minimise(&mut laplace, &start.theta, search).filter(|optimum| optimum.value.is_finite())?;
    let (position, values) =
        (Position { theta: optimum.parameters.clone(), states: laplace.states().to_vec() }, laplace.quantities());
    let has_stochastic_points = shares.iter().all(|share| values[share.index()] > 0.0);
    Some(Mode { position, optimum, has_stochastic_points, starts: 1, is_usual: false })
}

/// The distinct minima, best first. Only the first may have failed to converge.
pub fn minima(problem: &Problem) -> Result<Vec<Mode>> {
    let is_good =
        |modes: &[Mode]| modes.first().is_some_and(|best| best.converged() && best.optimum.covariance.is_some());
    let mut modes = from_starts(problem, problem.model.starts);
    if !is_good(&modes) && problem.model.starts < LAST_RESORT {
        modes = from_starts(problem, if problem.model.starts == 0 { RESCUE } else { LAST_RESORT });
    }
    if !is_good(&modes) {
        modes.extend(descend(problem, &Logs::usual(problem).position(problem), &Search::default()));
        modes = distinct(modes);
    }
    if modes.is_empty() {
        let error = Error::new("the search finds no best fit to these catches and indices, from any start");
        return Err(error.help(format!("check the series; {}", problem.cure())));
    }
    Ok(modes)
}

fn from_starts(problem: &Problem, jittered: u32) -> Vec<Mode> {
    let coarse = problem.clone().with_steps(problem.grid.steps.min(COARSE));
    let (usual, rough) =
        (Logs::usual(problem), Search { curvature: false, tolerance: FLAT, steps: 150, hessian: None });
    let end = |number| {
        let mode = descend(&coarse, &jitter(&usual, number).position(&coarse), &rough)?;
        (number == 0 || !mode.zigzags()).then_some(Mode { is_usual: number == 0, ..mode })
    };
    let ends = distinct((0..=jittered).into_par_iter().filter_map(end).collect());
    let is_followed = |&(rank, mode): &(usize, &Mode)| {
        mode.is_usual || (rank < FOLLOWED.0 && mode.optimum.value < ends[0].optimum.value + FOLLOWED.1)
    };
    let follow = |(_, rough): (usize, &Mode)| {
        let near = descend(&coarse, &rough.position, &Search { tolerance: FLAT, ..Search::default() })?;
        let mode = descend(problem, &refined(&near.position, coarse.grid, problem), &near.warm())?;
        Some(Mode { starts: rough.starts, is_usual: rough.is_usual, ..mode })
    };
    distinct(ends.par_iter().enumerate().filter(is_followed).filter_map(follow).collect())
}

/// Start 0 is the usual one. The others move m and K by up to a factor of e², and the rest by up to e.
fn jitter(usual: &Logs<f64>, number: u32) -> Logs<f64> {
    let (mut logs, mut random) = (usual.clone(), Stream::new(0, number.into()));
    let mut shake = |value: &mut f64, width: f64| {
        *value += if number == 0 { 0.0 } else { width * (2.0 * random.uniform() - 1.0) };
    };
    shake(&mut logs.m, 2.0);
    shake(&mut logs.k, 2.0);
    logs.q.iter_mut().for_each(|q| *q -= logs.k - usual.k);
    let spreads = [&mut logs.n, &mut logs.biomass_sd, &mut logs.f_sd, &mut logs.catch_sd];
    spreads.into_iter().chain(&mut logs.index_sd).for_each(|value| shake(value, 1.0));
    logs
}

/// A search that did not converge counts only if none did.
fn distinct(mut modes: Vec<Mode>) -> Vec<Mode> {
    modes.sort_by(|a, b| b.converged().cmp(&a.converged()).then(a.optimum.value.total_cmp(&b.optimum.value)));
    let mut kept: Vec<Mode> = Vec::new();
    for mode in modes {
        match kept.iter().position(|known| known.is_like(&mode)) {
            Some(known) => {
                kept[known].starts += mode.starts;
                kept[known].is_usual |= mode.is_usual;
            }
            None if mode.converged() || kept.is_empty() => kept.push(mode),
            None => {}
        }
    }
    kept
}

/// The states on the grid of `problem`, by straight lines between those on `coarse`.
fn refined(position: &Position, coarse: Grid, problem: &Problem) -> Position {
    let last = position.states.len() / 2 - 1;
    let state = |index: usize| {
        let place = (index / 2 * coarse.steps) as f64 / problem.grid.steps as f64;
        let [before, after] = [0, 1].map(|later| position.states[2 * (place as usize + later).min(last) + index % 2]);
        before + place.fract() * (after - before)
    };
    Position { theta: position.theta.clone(), states: (0..2 * problem.points()).map(state).collect() }
}
