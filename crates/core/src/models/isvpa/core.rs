//! The core: the fit for one terminal effort and M.

use super::Procedure;
use super::comparing::Comparing;
use super::factors::Factors;
use super::mortality::Mortality;
use super::population::{MOST_SHARE, Population};
use super::problem::Problem;
use super::procedure::iterate;
use crate::numerics::anderson::Anderson;
use crate::numerics::lanes::Lanes;

/// The terminal effort, M or its least value, and M's rise with age.
pub(super) type Point = [f64; 3];

/// The core's result at one point.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub point: Point,
    /// The weighted total. It is infinite if the core found no solution that can be used.
    pub loss: f64,
    /// The loss of the catches, then of each index, unweighted.
    pub parts: Vec<f64>,
    /// The solution, from which another can start.
    pub logs: Vec<f64>,
}

impl Trial {
    pub fn is_usable(&self) -> bool {
        self.loss.is_finite()
    }
}

pub(super) struct Core<'a> {
    pub problem: &'a Problem<'a>,
    pub factors: Factors,
    pub mortality: Mortality,
    pub population: Population,
    /// How many iterations all trials have taken.
    pub iterations: u64,
    /// The logs of the first guess.
    pub level: Vec<f64>,
    pub comparing: Comparing,
    /// The logs at which each iteration began, while they are wanted.
    pub path: Option<Vec<Vec<f64>>>,
    residuals: Vec<f64>,
}

impl<'a> Core<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (mut factors, mut level) = (Factors::level(problem), Vec::new());
        factors.write_logs(problem, &mut level);
        let (mortality, population) = (Mortality::known(problem), Population::new(problem));
        let (comparing, residuals) = (Comparing::default(), Vec::new());
        Self { problem, factors, mortality, population, iterations: 0, level, comparing, path: None, residuals }
    }

    /// Solves from `start`, until no factor would change by more than the share `tolerance`.
    pub fn trial(&mut self, point: Point, start: &[f64], tolerance: f64) -> Trial {
        self.move_to(point);
        let mut logs = start.to_vec();
        let converged = match self.problem.settings.procedure {
            Procedure::Unconstrained => self.least_squares(&mut logs, tolerance),
            _ => {
                let swept = self.problem.suits_a_sweep() && self.settle(&mut logs, tolerance, true);
                if !swept {
                    logs.copy_from_slice(start);
                }
                swept || self.settle(&mut logs, tolerance, false)
            }
        };
        self.adopt(&logs);
        if !converged || self.greatest_share(self.problem.years - 1) > MOST_SHARE {
            return Trial { point, loss: f64::INFINITY, parts: Vec::new(), logs: start.to_vec() };
        }
        let parts = self.losses();
        let weights =
            [self.problem.settings.catch_weight].into_iter().chain(self.problem.indices.iter().map(|i| i.weight));
        let loss: f64 =
            weights.zip(&parts).filter(|(weight, _)| *weight > 0.0).map(|(weight, part)| weight * part).sum();
        Trial { point, loss: if loss.is_nan() { f64::INFINITY } else { loss }, parts, logs }
    }

    /// Puts the factors and the whole population as they were in a trial.
    pub fn restore(&mut self, trial: &Trial) {
        self.move_to(trial.point);
        self.adopt(&trial.logs);
        self.population.complete(self.problem, &self.mortality);
    }

    pub fn greatest_share(&self, year: usize) -> f64 {
        self.population.share[self.problem.cell(year, 0)..][..self.problem.ages].iter().copied().fold(0.0, f64::max)
    }

    fn move_to(&mut self, [effort, least, rise]: Point) {
        self.factors.effort[self.problem.years - 1] = effort;
        if self.problem.settings.estimates_mortality() {
            self.mortality.set(self.problem, least, rise);
        }
    }

    pub fn adopt(&mut self, logs: &[f64]) {
        self.factors.read_logs(self.problem, logs.iter().copied());
        self.population.rebuild(self.problem, &self.factors, &self.mortality);
    }

    /// Repeats the procedure until it stands still, with the smoother of equations 22 and 23 and Anderson's
    /// acceleration. With `sweep`, each iteration first solves for the efforts. Returns whether it stood still.
    fn settle(&mut self, logs: &mut Vec<f64>, tolerance: f64, sweep: bool) -> bool {
        let problem = self.problem;
        let mut at: Vec<Lanes<1>> = logs.iter().map(|&log| Lanes([log])).collect();
        let (mut steps, mut anderson) = (at.clone(), Anderson::new(at.len()));
        let kept = 1.0 - problem.settings.smoother;
        for _ in 0..problem.settings.max_iterations {
            self.iterations += 1;
            self.path.iter_mut().for_each(|path| path.push(at.iter().map(|log| log.only()).collect()));
            self.factors.read_logs(problem, at.iter().map(|log| log.only()));
            match sweep {
                true => self.sweep_back(),
                false => self.population.rebuild(problem, &self.factors, &self.mortality),
            }
            iterate(problem, &mut self.factors, &mut self.population.ratio);
            self.factors.write_logs(problem, logs);
            let mut longest = 0.0_f64;
            for ((step, at), log) in steps.iter_mut().zip(&at).zip(&*logs) {
                let change = log - at.only();
                if !change.is_finite() {
                    return false;
                }
                (*step, longest) = (Lanes([kept * change]), longest.max(change.abs()));
            }
            if longest <= tolerance {
                return true;
            }
            anderson.improve(&at, &mut steps, Lanes::ONE);
            at.iter_mut().zip(&steps).for_each(|(at, step)| *at += *step);
        }
        false
    }

    fn losses(&mut self) -> Vec<f64> {
        let (problem, loss) = (self.problem, self.problem.settings.loss);
        let central = problem.settings.central_elements() as usize;
        let scored = problem.true_cells().filter(|&cell| problem.is_scored(cell));
        self.residuals.clear();
        self.residuals.extend(scored.map(|cell| loss.residual(problem.catch[cell], self.population.ratio[cell])));
        let mut parts = vec![loss.of(&mut self.residuals, central)];
        if !problem.indices.is_empty() {
            self.population.complete(problem, &self.mortality);
        }
        for index in &problem.indices {
            self.comparing.compare(index, &self.population, &self.mortality);
            self.comparing.residuals(index, &mut self.residuals);
            parts.push(index.loss.of(&mut self.residuals, central));
        }
        parts
    }
}
