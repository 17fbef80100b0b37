//! The joint objective of the parameters and the states: Pedersen & Berg (2017), with the R package's vague terms.

use std::ops::Range;

use super::parameters::{Logs, MIXTURE, Position};
use super::problem::{Problem, Reading};
use super::{Lognormal, MsyType};
use crate::Switch;
use crate::numerics::laplace::{Expr, Tape};
use crate::numerics::ln;

/// The standard deviation of a term that only keeps a logarithm finite.
const VAGUE: f64 = 10.0;
/// The mean of such terms for the first ln F and ln(B/K).
const FIRST_STATE: f64 = -0.2234;
/// The package's objective has this from a parameter that it does not use. It is kept so that the two can be compared.
const CONSTANT: f64 = 3.223926;

/// A change of management: ln F moves `by` this much in the step that arrives at `point`.
#[derive(Clone, Copy, Default)]
pub struct Shift {
    pub point: usize,
    pub by: f64,
}

/// The model on a tape.
pub struct Record<'t> {
    pub tape: &'t Tape,
    pub problem: &'t Problem,
    pub logs: Logs<Expr<'t>>,
    /// ln r.
    pub r: Expr<'t>,
    /// ln B and ln F at each point.
    pub b: Vec<Expr<'t>>,
    pub f: Vec<Expr<'t>>,
    /// The process error of ln B in each step.
    pub shocks: Vec<Expr<'t>>,
}

/// The parts of a step that depend only on the parameters.
struct Process<'t> {
    /// n − 1, and r over it. Fox's curve, the limit at n = 1, has r itself.
    power: Option<Expr<'t>>,
    rate: Expr<'t>,
    half_variance: Expr<'t>,
    /// The logarithms of the standard deviations in one step.
    biomass_sd: Expr<'t>,
    f_sd: Expr<'t>,
}

impl<'t> Record<'t> {
    /// Records the terms in order of time, on at least `points` points. States that `start` lacks start as its last.
    pub fn new(tape: &'t Tape, problem: &'t Problem, start: &Position, points: usize, shift: Shift) -> Self {
        let theta: Vec<Expr> = start.theta.iter().map(|&value| tape.parameter(value)).collect();
        let logs = Logs::read(problem, &theta, |value| tape.constant(value));
        let r = logs.n - ln_bmsy_k(tape, problem, logs.n) + logs.m - logs.k;
        let (b, f) = (vec![tape.state(start.states[0])], vec![tape.state(start.states[1])]);
        let mut record = Self { tape, problem, logs, r, b, f, shocks: Vec::new() };
        record.add_priors();
        let process = record.process();
        for reading in &problem.readings {
            record.reach(reading.points.end, &process, start, shift);
            record.observe(reading);
        }
        record.reach(points, &process, start, shift);
        record
    }

    fn process(&self) -> Process<'t> {
        let (logs, root_step) = (&self.logs, 0.5 * ln(self.problem.grid.step()));
        let power = (self.problem.model.n != Some(1.0)).then(|| logs.n.exp() - 1.0);
        Process {
            power,
            rate: power.map_or(self.r.exp(), |power| self.r.exp() / power),
            half_variance: 0.5 * (2.0 * logs.biomass_sd).exp(),
            biomass_sd: logs.biomass_sd + root_step,
            f_sd: logs.f_sd + root_step,
        }
    }

    /// Takes Euler steps until there are this many points.
    fn reach(&mut self, points: usize, process: &Process<'t>, start: &Position, shift: Shift) {
        for point in self.b.len()..points {
            let (b, f) = (self.b[point - 1], self.f[point - 1]);
            let room = process.power.map_or(self.logs.k - b, |power| 1.0 - (power * (b - self.logs.k)).exp());
            let growth = process.rate * room - f.exp() - process.half_variance;
            let guess = &start.states[(2 * point).min(start.states.len() - 2)..];

            let next_b = self.tape.state(guess[0]);
            let shock = next_b - b - self.problem.grid.step() * growth;
            self.tape.normal(shock, process.biomass_sd);
            let next_f = self.tape.state(guess[1] + if point >= shift.point { shift.by } else { 0.0 });
            self.tape.normal(next_f - f - if point == shift.point { shift.by } else { 0.0 }, process.f_sd);

            self.b.push(next_b);
            self.f.push(next_f);
            self.shocks.push(shock);
        }
    }

    /// The logarithm of the catch that is taken over `points`.
    pub fn catch(&self, points: Range<usize>) -> Expr<'t> {
        self.tape.sum(points.map(|point| (self.f[point] + self.b[point]).exp())).ln() + ln(self.problem.grid.step())
    }

    fn observe(&self, reading: &Reading) {
        let (expected, sd) = match reading.index {
            Some(index) => (self.logs.q[index] + self.b[reading.points.start], self.logs.index_sd[index]),
            None => (self.catch(reading.points.clone()), self.logs.catch_sd),
        };
        let (residual, sd) = (self.tape.observation(reading.ln_value) - expected, sd + ln(reading.sd_factor));
        match self.logs.mixture.filter(|_| reading.index.is_none()) {
            None => self.tape.normal(residual, sd),
            // The mixture's density is the wide part's, times one plus the odds that this catch is an ordinary one.
            Some([odds, excess]) => {
                let wider = excess.softplus();
                let steepness = 0.5 * (-2.0 * sd).exp() * (1.0 - (-2.0 * wider).exp());
                self.tape.normal(residual, sd + wider);
                self.tape.add(odds.softplus() - (odds + wider - steepness * residual.square()).softplus());
            }
        }
        self.tape.observed();
    }

    /// Each prior in force, with the name and the logarithm of what it is on.
    pub fn priors(&self) -> Vec<(String, Expr<'t>, Lognormal)> {
        let (priors, logs) = (&self.problem.model.priors, &self.logs);
        let mut all = Vec::new();
        let mut add =
            |name: &str, on, prior: Option<Lognormal>| all.extend(prior.map(|prior| (name.to_owned(), on, prior)));
        add("n", logs.n, priors.n.on().copied());
        add("r", self.r, priors.r);
        add("K", logs.k, priors.k);
        add("m", logs.m, priors.m);
        add("B1/K", self.b[0] - logs.k, priors.b1_k);
        add("SD of biomass", logs.biomass_sd, priors.biomass_sd);
        add("SD of F", logs.f_sd, priors.f_sd);
        add("SD of catch", logs.catch_sd, priors.catch_sd);
        add("beta", logs.catch_sd - logs.f_sd, priors.beta.on().copied());
        for ((index, &q), &sd) in self.problem.indices.iter().zip(&logs.q).zip(&logs.index_sd) {
            add(&format!("alpha of {}", index.name), sd - logs.biomass_sd, priors.alpha.on().copied());
            add(&format!("SD of {}", index.name), sd, index.priors.sd_prior);
            add(&format!("q of {}", index.name), q, index.priors.q_prior);
        }
        all
    }

    fn add_priors(&self) {
        let (priors, logs) = (&self.problem.model.priors, &self.logs);
        let normal = |on: Expr<'t>, mean: f64, sd: f64| self.tape.normal(on - mean, self.tape.constant(ln(sd)));
        self.priors().into_iter().for_each(|(_, on, prior)| normal(on, ln(prior.median), prior.sd));

        normal(self.f[0], FIRST_STATE, VAGUE);
        if priors.b1_k.is_none() {
            normal(self.b[0] - logs.k, FIRST_STATE, VAGUE);
        }
        if priors.n == Switch::Off {
            normal(logs.n, ln(2.0), VAGUE);
        }
        if priors.alpha == Switch::Off {
            logs.index_sd.iter().for_each(|&sd| normal(sd - logs.biomass_sd, 0.0, VAGUE));
        }
        if priors.beta == Switch::Off {
            normal(logs.catch_sd - logs.f_sd, 0.0, VAGUE);
        }
        // Without outliers, nothing else would hold the mixture.
        logs.mixture.iter().flatten().zip(MIXTURE).for_each(|(&on, start)| normal(on, ln(start), VAGUE));
        self.tape.add(self.tape.constant(CONSTANT));
    }

    /// The logarithms of Bmsy, Fmsy and MSY.
    pub fn reference_points(&self, kind: MsyType) -> [Expr<'t>; 3] {
        let bmsy = self.logs.k + ln_bmsy_k(self.tape, self.problem, self.logs.n);
        let deterministic = [bmsy, self.logs.m - bmsy, self.logs.m];
        if kind == MsyType::Deterministic {
            return deterministic;
        }
        let shares = self.stochastic_shares();
        std::array::from_fn(|point| deterministic[point] + shares[point].ln())
    }

    /// The stochastic Bmsy, Fmsy and MSY over the deterministic ones: Bordet & Rivest (2014).
    pub fn stochastic_shares(&self) -> [Expr<'t>; 3] {
        let f = (self.r - self.logs.n).exp();
        let (n, variance) = (self.logs.n.exp(), (2.0 * self.logs.biomass_sd).exp());
        let scale = variance / (f * (2.0 - f).square());
        [
            1.0 - (1.0 + 0.5 * f * (n - 2.0)) * scale,
            1.0 - (n - 1.0) * (1.0 - f) * scale,
            1.0 - 0.5 * n * (2.0 - f) * scale,
        ]
    }
}

/// The logarithm of the deterministic Bmsy over K, from that of n.
fn ln_bmsy_k<'t>(tape: &'t Tape, problem: &Problem, n: Expr<'t>) -> Expr<'t> {
    if problem.model.n == Some(1.0) { tape.constant(-1.0) } else { n / (1.0 - n.exp()) }
}
