//! The separable model: share caught = effort × selection × cohort factor (equations 4 to 5.1).

use super::problem::Problem;
use super::{SubModel, normalise_cohorts};
use crate::numerics::{exp, ln};

/// The effort of a year, or the selection of an age, that has no catch. It must have a logarithm.
const IDLE: f64 = 1e-30;

/// A factor or a share as it is reported: zero, if it stands for no catch.
pub(super) fn unless_idle(value: f64) -> f64 {
    if value < 1e10 * IDLE { 0.0 } else { value }
}

pub(super) struct Factors {
    /// By year.
    pub effort: Vec<f64>,
    /// By period, then by true age. Each period's sum to 1, and its last two are equal.
    pub selection: Vec<f64>,
    /// By cohort.
    pub cohort: Vec<f64>,
}

impl Factors {
    /// The first guess: level selection, and a fifth of the fish caught each year.
    pub fn level(problem: &Problem) -> Self {
        let mut factors = Self {
            effort: vec![0.2 * problem.ages as f64; problem.years],
            selection: vec![1.0; problem.periods.len() * problem.ages],
            cohort: vec![1.0; problem.cohorts()],
        };
        factors.normalise(problem);
        factors
    }

    pub fn normalise(&mut self, problem: &Problem) {
        problem.idle_years.iter().for_each(|&year| self.effort[year] = IDLE);
        problem.idle_ages.iter().for_each(|&position| self.selection[position] = IDLE);
        for selection in self.selection.chunks_exact_mut(problem.ages) {
            selection[problem.ages - 1] = selection[problem.ages - 2];
            let sum: f64 = selection.iter().sum();
            selection.iter_mut().for_each(|selection| *selection /= sum);
        }
        if let Some(window) = &problem.window {
            let limit = window.settings.limit;
            self.cohort.iter_mut().for_each(|factor| *factor = factor.max(1.0 / limit).min(limit));
            normalise_cohorts(&mut self.cohort, &window.counts, window.detrend);
        }
    }

    /// Visits the factors that the core estimates, always in the same order.
    fn each_free(&mut self, problem: &Problem, mut visit: impl FnMut(&mut f64)) {
        self.effort[..problem.years - 1].iter_mut().for_each(&mut visit);
        for selection in self.selection.chunks_exact_mut(problem.ages) {
            selection[..problem.ages - 1].iter_mut().for_each(&mut visit);
        }
        if let Some(window) = &problem.window {
            window.estimated().for_each(|cohort| visit(&mut self.cohort[cohort]));
        }
    }

    /// Replaces `logs` with those of the factors that the core estimates.
    pub fn write_logs(&mut self, problem: &Problem, logs: &mut Vec<f64>) {
        logs.clear();
        self.each_free(problem, |factor| logs.push(ln(*factor)));
    }

    pub fn read_logs(&mut self, problem: &Problem, logs: impl IntoIterator<Item = f64>) {
        let mut logs = logs.into_iter();
        self.each_free(problem, |factor| *factor = logs.next().map_or(*factor, exp));
        self.normalise(problem);
    }

    pub fn selection_in(&self, problem: &Problem, year: usize) -> &[f64] {
        &self.selection[problem.period(year) * problem.ages..][..problem.ages]
    }

    /// Fills `shares` with the separable share caught at each true age in `year`.
    pub fn shares(&self, problem: &Problem, year: usize, shares: &mut [f64]) {
        let effort = self.effort[year];
        shares.iter_mut().zip(self.selection_in(problem, year)).for_each(|(share, s)| *share = effort * s);
        let Some(window) = &problem.window else { return };
        window.ages.clone().for_each(|age| shares[age] *= self.cohort[problem.cohort(year, age)]);
        if window.settings.sub_model == SubModel::Redistribution {
            let scale = effort / shares.iter().sum::<f64>();
            shares.iter_mut().for_each(|share| *share *= scale);
        }
    }
}
