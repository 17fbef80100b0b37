//! How N and F follow from the year before.

use super::correlation::{Conditional, of_f};
use super::parameters::Parameters;
use super::population::Population;
use super::problem::Problem;
use super::settings::Recruitment;
use crate::numerics::laplace::{Expr, Tape};
use crate::stock::Age;

/// The width of a rounded corner, in ln SSB.
const CORNER: f64 = 0.1;

/// One random step, divided by its standard deviation given the steps before it.
pub(super) struct Increment<'t> {
    /// The catch fleet, if it is a step in F.
    pub fleet: Option<usize>,
    /// For F, the youngest age of the state.
    pub age: Age,
    pub standardised: Expr<'t>,
    pub log_sd: Expr<'t>,
}

pub(super) struct Process<'a, 't> {
    problem: &'a Problem<'a>,
    parameters: &'a Parameters<'a, 't>,
    /// By catch fleet.
    conditionals: Vec<Vec<Conditional<'t>>>,
}

impl<'a, 't> Process<'a, 't> {
    pub fn new(problem: &'a Problem, tape: &'t Tape, parameters: &'a Parameters<'a, 't>) -> Self {
        let conditionals = problem.fisheries.iter().map(|fishery| of_f(tape, fishery, parameters)).collect();
        Self { problem, parameters, conditionals }
    }

    /// The steps that lead to the last year of `history`. The first year has none.
    pub fn increments(&self, history: &[Population<'_, 't>]) -> Vec<Increment<'t>> {
        let [.., before, now] = history else { return Vec::new() };
        let ages = self.problem.ages;
        let of_n = |age: Age| {
            let expected = if age == ages.first { self.ln_recruits(history) } else { self.ln_survivors(before, age) };
            let log_sd = self.parameters.or_zero(self.problem.n_sd.at(age));
            Increment { fleet: None, age, standardised: (now.ln_n(age) - expected) * (-log_sd).exp(), log_sd }
        };
        let mut increments: Vec<Increment> = ages.iter().map(of_n).collect();
        for (fleet, fishery) in self.problem.fisheries.iter().enumerate() {
            let mut steps = Vec::new();
            for (state, conditional) in self.conditionals[fleet].iter().enumerate() {
                let log_sd = self.parameters.get(fishery.sd[state]);
                let step = (now.ln_f[fleet][state] - before.ln_f[fleet][state]) * (-log_sd).exp();
                increments.push(Increment {
                    fleet: Some(fleet),
                    age: ages.first + fishery.states.iter().position(|own| *own == Some(state)).unwrap_or(0) as Age,
                    standardised: conditional.innovation(step, &steps) * (-conditional.log_sd).exp(),
                    log_sd: log_sd + conditional.log_sd,
                });
                steps.push(step);
            }
        }
        increments
    }

    /// The expected ln N at `age`, a year after `before`.
    fn ln_survivors(&self, before: &Population<'_, 't>, age: Age) -> Expr<'t> {
        let younger = before.ln_n_at(age - 1, 1.0);
        if age < self.problem.ages.last || self.problem.settings.plus_group != Some(true) {
            return younger;
        }
        younger + (before.ln_n_at(age, 1.0) - younger).softplus()
    }

    /// The expected ln N at the first age, in the last year of `history`. There is no bias correction.
    fn ln_recruits(&self, history: &[Population<'_, 't>]) -> Expr<'t> {
        let (settings, age, last) = (&self.problem.settings, self.problem.ages.first, history.len() - 1);
        let parameter = |index: usize| self.parameters.get(self.problem.recruitment[index]);
        let ln_ssb = || history[last.saturating_sub(age.max(0) as usize)].ln_ssb();
        let before = history[last - 1].ln_n(age);
        match settings.recruitment.unwrap_or_default() {
            Recruitment::RandomWalk => before,
            Recruitment::Ricker => parameter(0) + ln_ssb() - (parameter(1) + ln_ssb()).exp(),
            Recruitment::BevertonHolt => parameter(0) + ln_ssb() - (parameter(1) + ln_ssb()).softplus(),
            Recruitment::HockeyStick if self.problem.is_rounded => {
                parameter(0) - CORNER * ((parameter(1) - ln_ssb()) / CORNER).softplus()
            }
            Recruitment::HockeyStick => parameter(0) + (ln_ssb() - parameter(1)).negative_part(),
            Recruitment::Ar1 => parameter(0) + (0.5 * parameter(1)).tanh() * (before - parameter(0)),
            Recruitment::Constant => {
                parameter(settings.recruitment_breaks.iter().flatten().filter(|&&end| end < history[last].year).count())
            }
        }
    }
}
