//! The parameters, which are all logarithms, and where the search starts.

use super::problem::Problem;
use crate::numerics::regression::Moments;
use crate::numerics::statistics::mean;
use crate::numerics::{exp, exp_m1, ln, pow};

/// As numbers or as expressions.
#[derive(Clone)]
pub struct Logs<T> {
    pub m: T,
    pub k: T,
    pub biomass_sd: T,
    pub f_sd: T,
    pub catch_sd: T,
    pub n: T,
    /// Of each index.
    pub q: Vec<T>,
    pub index_sd: Vec<T>,
    /// For robust catches: the odds of an ordinary catch, and by how many times the others' spread is wider, less 1.
    pub mixture: Option<[T; 2]>,
}

/// Where the mixture starts: 95% of the catches are ordinary, and the others spread 15 times as widely.
pub const MIXTURE: [f64; 2] = [19.0, 14.0];

/// The parameters as the search has them, and ln B and ln F at each point in turn.
#[derive(Clone)]
pub struct Position {
    pub theta: Vec<f64>,
    pub states: Vec<f64>,
}

impl<T: Copy> Logs<T> {
    /// `fixed` makes the value of a parameter that is not in `theta`.
    pub fn read(problem: &Problem, theta: &[T], fixed: impl Fn(f64) -> T) -> Self {
        let (q, rest) = theta[5..].split_at(problem.indices.len());
        let (index_sd, rest) = rest.split_at(q.len());
        Self {
            m: theta[0],
            k: theta[1],
            biomass_sd: theta[2],
            f_sd: theta[3],
            catch_sd: theta[4],
            q: q.to_vec(),
            index_sd: index_sd.to_vec(),
            n: problem.model.n.map_or_else(|| rest[rest.len() - 1], |n| fixed(ln(n))),
            mixture: problem.model.robust_catches.then(|| [rest[0], rest[1]]),
        }
    }
}

impl Logs<f64> {
    pub fn of(problem: &Problem, theta: &[f64]) -> Self {
        Self::read(problem, theta, |value| value)
    }

    /// The R package's first guesses, but that each index's q follows its own unit.
    pub fn usual(problem: &Problem) -> Self {
        let largest = |index| problem.of(index).map(|reading| reading.ln_value).fold(f64::NEG_INFINITY, f64::max);
        let (k, sd, count) = (ln(4.0) + largest(None), ln(0.2), problem.indices.len());
        Self {
            m: ln(equilibrium_msy(problem).unwrap_or(mean(problem.of(None).map(|reading| exp(reading.ln_value))))),
            k,
            biomass_sd: sd,
            f_sd: sd,
            catch_sd: sd,
            n: ln(problem.model.n.unwrap_or(2.0)),
            q: (0..count).map(|index| largest(Some(index)) - k).collect(),
            index_sd: vec![sd; count],
            mixture: problem.model.robust_catches.then(|| MIXTURE.map(ln)),
        }
    }

    /// With the stock at half of K, and the F that would take each catch from it.
    pub fn position(&self, problem: &Problem) -> Position {
        let mut theta = vec![self.m, self.k, self.biomass_sd, self.f_sd, self.catch_sd];
        theta.extend(self.q.iter().chain(&self.index_sd).chain(self.mixture.iter().flatten()));
        theta.extend(problem.model.n.is_none().then_some(self.n));
        let (b, mut catches) = (self.k - ln(2.0), problem.of(None).peekable());
        let mut ln_catch = catches.peek().map_or(self.m, |first| first.ln_value);
        let states = (0..problem.points()).flat_map(|point| {
            ln_catch = catches.next_if(|catch| catch.points.start <= point).map_or(ln_catch, |catch| catch.ln_value);
            [b, ln_catch - b]
        });
        Position { theta, states: states.collect() }
    }

    /// Surplus production per unit of biomass, at the logarithm `b` of the biomass.
    pub fn productivity(&self, b: f64) -> f64 {
        let (n, depletion) = (exp(self.n), b - self.k);
        let (factor, crowding) = match self.n {
            0.0 => (exp(1.0), depletion),
            _ => (pow(n, n / (n - 1.0)), exp_m1((n - 1.0) * depletion) / (n - 1.0)),
        };
        -factor * exp(self.m - self.k) * crowding
    }

    /// The expected ln B a step later.
    pub fn next_biomass(&self, b: f64, f: f64, step: f64) -> f64 {
        b + step * (self.productivity(b) - f - 0.5 * exp(2.0 * self.biomass_sd))
    }
}

/// Schaefer's MSY from the regression of the first index on effort, if that explains enough.
fn equilibrium_msy(problem: &Problem) -> Option<f64> {
    let points = problem.of(Some(0)).filter_map(|index| {
        let catch = problem.of(None).find(|catch| catch.year == index.year)?;
        Some((exp(catch.ln_value - index.ln_value), exp(index.ln_value), 1.0))
    });
    let line = Moments::of(points);
    let intercept = line.mean_y - line.slope() * line.mean_x;
    let msy = -intercept * intercept / (4.0 * line.slope());
    (line.xy * line.xy >= 0.3 * line.xx * line.yy && msy.is_normal() && msy > 0.0).then_some(msy)
}
