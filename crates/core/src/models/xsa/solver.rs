//! The iteration.

use multiversion::multiversion;

use super::catchability::Catchability;
use super::population::Population;
use super::problem::{Cohort, Problem};
use super::tally::Sums;
use crate::numerics::{anderson::Anderson, lanes::Lanes};
use crate::stock::{Age, Stock, Year};

const MAX_ITERATIONS: u32 = 5_000;
/// On the log of the survivors. No F changes by more than its cohort's log survivors do, and unlike F
/// they keep moving while a fit drifts towards F = 0.
const TOLERANCE: f64 = 1e-8;
/// A last year with catches and no F above this has run towards zero.
pub const VANISHING_F: f64 = 1e-4;
/// An F above this belongs to a cohort whose survivors have run towards zero.
const RUNAWAY_F: f64 = 20.0;
/// Acceleration starts once no plain step in log survivors is longer than this, so that the plain iteration has
/// chosen which solution to go to.
const NEAR: f64 = 0.02;
/// The longest accelerated step in log survivors.
const REACH: f64 = 0.25;
/// A fit that acceleration has not settled by this iteration goes on without it.
const LAST_ACCELERATED: u32 = 200;

/// The last VPA, with the catchabilities that it gives. Each lane is a fit of its own.
pub struct Solution<const L: usize> {
    /// By cohort.
    pub ln_survivors: Vec<Lanes<L>>,
    pub sums: Vec<Sums<L>>,
    pub population: Population<L>,
    pub catchabilities: Vec<Catchability<L>>,
    pub iterations: [u32; L],
    /// The largest change in log survivors that one more plain iteration would make.
    pub change: Lanes<L>,
    /// The last year's F by age in the iteration before.
    pub previous_f: Vec<Lanes<L>>,
    /// The last year's largest F.
    largest_f: Lanes<L>,
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn iterate_with_widest_vectors<const L: usize>(solution: &mut Solution<L>, problem: &Problem, delay: u32) {
    solution.iterate(problem, delay);
}

impl<const L: usize> Solution<L> {
    /// Fits `stocks`, which must all pose `problem`, from the log survivors `near` if they suit it.
    pub fn find(problem: &Problem, stocks: [&Stock; L], near: Option<&[f64]>) -> Self {
        // A fixed number of iterations is part of the estimator, so its start must be the usual one.
        let near = near.filter(|near| problem.settings.iterations.is_none() && near.len() == problem.cohorts.len());
        let mut solution = Self::new(problem, stocks);
        for (start, &near) in solution.ln_survivors.iter_mut().zip(near.unwrap_or_default()) {
            *start = Lanes::all(near);
        }
        let delay = if near.is_some() { 0 } else { problem.settings.regression_after };
        iterate_with_widest_vectors(&mut solution, problem, delay);
        solution
    }

    pub fn new(problem: &Problem, stocks: [&Stock; L]) -> Self {
        let population = Population::new(problem, stocks);
        let last_catch = |cohort: &Cohort| population.catch[cohort.cell].max(Lanes::ONE).ln();
        Self {
            ln_survivors: problem.cohorts.iter().map(last_catch).collect(),
            sums: vec![Sums::default(); problem.cohorts.len()],
            population,
            catchabilities: problem.series.iter().map(|series| Catchability::new(series, stocks)).collect(),
            iterations: [0; L],
            change: Lanes::ZERO,
            previous_f: vec![Lanes::ZERO; problem.lattice.ages.len()],
            largest_f: Lanes::ZERO,
        }
    }

    /// Regressions start after `delay` iterations. A lane that has ended keeps its survivors while the others go on.
    #[inline(always)]
    pub fn iterate(&mut self, problem: &Problem, delay: u32) {
        let (fixed, cohorts) = (problem.settings.iterations, problem.cohorts.len());
        let mut anderson = fixed.is_none().then(|| Anderson::new(cohorts));
        let (mut steps, mut running) = (vec![Lanes::ZERO; cohorts], Lanes::<L>::ONE);
        for iteration in 1.. {
            let regress = iteration > delay;
            self.vpa(problem);
            self.fit_catchabilities(problem, regress);
            self.find_steps(problem, &mut steps);
            for lane in 0..L {
                self.iterations[lane] += u32::from(running.0[lane] > 0.0);
                if fixed.map_or(regress && self.has_ended(problem, lane), |last| iteration >= last) {
                    running.0[lane] = 0.0;
                }
            }
            if !running.any_above(0.0) {
                return;
            }
            if let Some(anderson) = &mut anderson
                && regress
                && iteration <= LAST_ACCELERATED
            {
                let reach = self.change.if_above(NEAR, Lanes::ZERO, Lanes::all(REACH));
                anderson.improve(&self.ln_survivors, &mut steps, reach);
            }
            for (ln_survivors, &step) in self.ln_survivors.iter_mut().zip(&steps) {
                *ln_survivors = running.if_above(0.0, *ln_survivors + step, *ln_survivors);
            }
        }
    }

    pub fn converged(&self, lane: usize) -> bool {
        self.change.0[lane] < TOLERANCE
    }

    pub fn has_vanished(&self, lane: usize) -> bool {
        let largest = self.largest_f.0[lane];
        !self.converged(lane) && largest > 0.0 && largest < VANISHING_F
    }

    /// The year and age of the first F that has run away.
    pub fn runaway(&self, problem: &Problem, lane: usize) -> Option<(Year, Age)> {
        let lattice = &problem.lattice;
        let mut cells = lattice.years.iter().flat_map(|year| lattice.ages.iter().map(move |age| (year, age)));
        cells.find(|&(year, age)| self.population.f[lattice.cell(year, age)].0[lane] > RUNAWAY_F)
    }

    fn has_ended(&self, problem: &Problem, lane: usize) -> bool {
        // The first iterations may pass through any F.
        let ran_away = self.iterations[lane].is_multiple_of(100) && self.runaway(problem, lane).is_some();
        let hopeless = ran_away || self.iterations[lane] >= MAX_ITERATIONS || !self.change.0[lane].is_finite();
        self.converged(lane) || self.has_vanished(lane) || hopeless
    }

    #[inline(always)]
    fn vpa(&mut self, problem: &Problem) {
        let lattice = &problem.lattice;
        let last_year =
            lattice.cell(lattice.years.last, lattice.ages.first)..=lattice.cell(lattice.years.last, lattice.ages.last);
        self.previous_f.copy_from_slice(&self.population.f[last_year.clone()]);
        self.population.reconstruct(problem, &self.ln_survivors);
        self.largest_f = Lanes::ZERO;
        for &f in &self.population.f[last_year] {
            self.largest_f = self.largest_f.max(f);
        }
    }

    #[inline(always)]
    fn fit_catchabilities(&mut self, problem: &Problem, regress: bool) {
        for (position, series) in problem.series.iter().enumerate() {
            let plateau_q = series.plateau.map(|plateau| self.catchabilities[plateau].log_q);
            let fitted = &mut self.catchabilities[position];
            fitted.align(problem, series, &self.population);
            if series.power && regress {
                fitted.fit_power(series, problem.settings.regression);
            } else {
                fitted.fit_constant(series, plateau_q);
            }
        }
    }

    /// Equation 14: the steps to the weighted mean of each cohort's estimates.
    #[inline(always)]
    fn find_steps(&mut self, problem: &Problem, steps: &mut [Lanes<L>]) {
        let mut sums = std::mem::take(&mut self.sums);
        sums.fill(Sums::default());
        self.estimates(problem, &mut sums);
        let (mut change, mut nan_if_any) = (Lanes::ZERO, Lanes::ZERO);
        for ((step, sums), &now) in steps.iter_mut().zip(&sums).zip(&self.ln_survivors) {
            *step = sums.weight.if_above(0.0, sums.weighted / sums.weight - now, sums.weight);
            (change, nan_if_any) = (change.max(step.abs()), nan_if_any + *step * 0.0);
        }
        (self.sums, self.change) = (sums, change + nan_if_any);
    }
}
