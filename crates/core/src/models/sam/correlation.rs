//! Correlated normal values, each given those before it. Their joint density is the product of these conditional ones.

use std::f64::consts::LN_2;

use super::parameters::Parameters;
use super::problem::{Fishery, Observed};
use super::settings::{Correlation, FCorrelation};
use crate::numerics::laplace::{Expr, Tape};
use crate::stock::Age;

/// The distribution of one of several standard normal values, given the earlier ones.
pub(super) struct Conditional<'t> {
    /// The position of each earlier value that matters, with its coefficient in the mean.
    regression: Vec<(usize, Expr<'t>)>,
    pub log_sd: Expr<'t>,
}

impl<'t> Conditional<'t> {
    /// What the `earlier` values do not explain of `value`.
    pub fn innovation(&self, value: Expr<'t>, earlier: &[Expr<'t>]) -> Expr<'t> {
        self.regression.iter().fold(value, |rest, &(position, by)| rest - by * earlier[position])
    }

    fn free(tape: &'t Tape) -> Self {
        Self { regression: Vec::new(), log_sd: tape.constant(0.0) }
    }

    /// In a chain, only the neighbour matters.
    fn after(position: usize, correlation: Expr<'t>) -> Self {
        Self { regression: vec![(position, correlation)], log_sd: 0.5 * (1.0 - correlation.square()).ln() }
    }
}

/// The steps in ln F of a catch fleet's states.
pub(super) fn of_f<'t>(tape: &'t Tape, fishery: &Fishery, parameters: &Parameters<'_, 't>) -> Vec<Conditional<'t>> {
    let rho = || parameters.get(fishery.correlation).tanh();
    // With one correlation ρ for every pair, each of n earlier values has the coefficient ρ/(1 + (n − 1)·ρ).
    let uniform = |earlier: usize, rho: Expr<'t>| {
        let by = rho / (1.0 + (earlier as f64 - 1.0) * rho);
        let log_sd = 0.5 * (1.0 - earlier as f64 * rho * by).ln();
        Conditional { regression: (0..earlier).map(|position| (position, by)).collect(), log_sd }
    };
    let conditional = |state: usize| match (state, fishery.structure) {
        (0, _) | (_, FCorrelation::Independent) => Conditional::free(tape),
        (_, FCorrelation::Ar1) => Conditional::after(state - 1, rho()),
        (_, FCorrelation::Uniform) => uniform(state, rho()),
        (_, FCorrelation::NearlySeparable) => uniform(state, tape.constant(0.99)),
    };
    (0..fishery.sd.len()).map(conditional).collect()
}

/// A fleet's errors in a year that has values at `ages`.
pub(super) fn of_errors<'t>(
    tape: &'t Tape,
    fleet: &Observed,
    ages: &[Age],
    parameters: &Parameters<'_, 't>,
) -> Vec<Conditional<'t>> {
    let chained = |position: usize| {
        let steps = (ages[position - 1]..ages[position]).map(|age| parameters.or_zero(fleet.steps.at(age)).exp());
        Conditional::after(position - 1, (-LN_2 * tape.sum(steps)).exp())
    };
    match fleet.settings.correlation.unwrap_or_default() {
        Correlation::Independent => ages.iter().map(|_| Conditional::free(tape)).collect(),
        Correlation::Ar1 => {
            (0..ages.len()).map(|at| if at == 0 { Conditional::free(tape) } else { chained(at) }).collect()
        }
        Correlation::Unstructured => {
            let row = |&age: &Age| {
                let left = fleet.factor[fleet.data.ages().offset(age)].iter().map(|&id| parameters.get(id));
                let row: Vec<Expr> = left.chain([tape.constant(1.0)]).collect();
                let length = tape.sum(row.iter().map(|entry| entry.square())).sqrt();
                row.iter().map(|&entry| entry / length).collect()
            };
            let rows: Vec<Vec<Expr>> = ages.iter().map(row).collect();
            regress(tape, rows.len(), |i, j| tape.sum(rows[i].iter().zip(&rows[j]).map(|(&a, &b)| a * b)))
        }
    }
}

/// Any `correlation` matrix, by Gram and Schmidt's process.
fn regress<'t>(tape: &'t Tape, size: usize, correlation: impl Fn(usize, usize) -> Expr<'t>) -> Vec<Conditional<'t>> {
    let mut done: Vec<Conditional> = Vec::new();
    for own in 0..size {
        let with: Vec<Expr> = (0..own).map(|other| correlation(own, other)).collect();
        let (mut regression, mut variance) = (Vec::<(usize, Expr)>::new(), tape.constant(1.0));
        for (other, earlier) in done.iter().enumerate() {
            let covariance = earlier.innovation(with[other], &with).gathered();
            let slope = covariance * (-2.0 * earlier.log_sd).exp();
            variance = variance - slope * covariance;
            earlier
                .regression
                .iter()
                .for_each(|&(at, by)| regression[at].1 = (regression[at].1 - slope * by).gathered());
            regression.push((other, slope));
        }
        done.push(Conditional { regression, log_sd: 0.5 * variance.ln() });
    }
    done
}
