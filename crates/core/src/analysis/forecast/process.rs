//! Draws from a state-space fit: the base year's states, and the process noise of the years after it, after
//! Nielsen & Berg (2014).

use std::ops::Range;

use crate::analysis::ensemble::Population;
use crate::dynamics::Pattern;
use crate::models::{Fit, Variable};
use crate::numerics::linear::{correlated_normals, semidefinite_factor};
use crate::numerics::{exp, random::Stream, statistics::mean};
use crate::{Error, Result};

/// What draws are made from.
pub struct Process<'a> {
    estimate: &'a Population,
    /// The Cholesky factor of the covariance of ln N at each age and then ln F, in the base year.
    states: Vec<f64>,
    /// That of a step in ln F.
    f_steps: Vec<f64>,
    survival_sd: Vec<f64>,
}

/// One draw's noise, for each step from a year to the next and for each age.
pub struct Shocks {
    /// On ln N, by the age that the fish reach.
    survival: Vec<Vec<f64>>,
    /// On ln F.
    f: Vec<Vec<f64>>,
}

impl<'a> Process<'a> {
    /// A fit with a covariance and no process noise has none after the base year.
    pub fn new(fit: Option<&Fit>, estimate: &'a Population) -> Result<Self> {
        let (base, ages) = (estimate.n.years().last, estimate.n.ages());
        let covariance = fit.and_then(|fit| fit.covariance.as_ref());
        let covariance =
            covariance.filter(|all| all.variables().contains(&Variable::LogN(base, ages.first))).ok_or_else(|| {
                Error::setting("draws", format!("the fit has no covariance of its numbers in {base} to draw from"))
                    .help("for medians of a bootstrap's replicates, write `targets_met = \"by_median\"` instead")
            })?;
        let numbers = ages.iter().map(|age| Variable::LogN(base, age));
        let variables: Vec<Variable> = numbers.chain(ages.iter().map(|age| Variable::LogF(base, age))).collect();
        let noise = fit.and_then(|fit| fit.process.as_ref());
        let row = |a| variables.iter().map(move |b| covariance.between(a, b).unwrap_or(0.0));
        Ok(Self {
            estimate,
            states: semidefinite_factor(&variables.iter().flat_map(row).collect::<Vec<_>>()),
            f_steps: noise.map_or(vec![0.0; ages.len() * ages.len()], |noise| semidefinite_factor(&noise.f_covariance)),
            survival_sd: noise.map_or(vec![0.0; ages.len()], |noise| noise.survival_sd.clone()),
        })
    }

    /// A base year, and the noise of `steps` steps after it. Past recruitment stays as it was estimated.
    pub fn draw(&self, steps: usize, random: &mut Stream) -> (Population, Shocks) {
        let (mut population, states) = (self.estimate.clone(), correlated_normals(&self.states, random));
        let (base, ages) = (population.n.years().last, population.n.ages());
        for (position, age) in ages.iter().enumerate() {
            population.n[(base, age)] *= exp(states[position]);
            population.f[(base, age)] *= exp(states[ages.len() + position]);
        }
        let mut shocks = Shocks { survival: Vec::new(), f: Vec::new() };
        for _ in 0..steps {
            shocks.survival.push(self.survival_sd.iter().map(|sd| sd * random.normal()).collect());
            shocks.f.push(correlated_normals(&self.f_steps, random));
        }
        (population, shocks)
    }
}

impl Shocks {
    /// Each step's factor on the survivors of each age. `spared(step, age)` is added to its logarithm.
    pub fn luck(&self, spared: impl Fn(i32, usize) -> f64) -> Vec<Vec<f64>> {
        let step = |(step, noise): (i32, &Vec<f64>)| {
            (0..noise.len()).map(|age| exp(noise[(age + 1).min(noise.len() - 1)] + spared(step, age))).collect()
        };
        (0..).zip(&self.survival).map(step).collect()
    }

    /// The base year's F, and that of each year after it, if no factor were applied.
    pub fn walk(&self, base: Pattern, fbar_ages: &Range<usize>) -> Vec<Pattern> {
        let mut patterns = vec![base];
        for noise in &self.f {
            let last = &patterns[patterns.len() - 1];
            let moved: Vec<f64> = last.selection.iter().zip(noise).map(|(f, noise)| f * exp(*noise)).collect();
            let growth = mean(moved[fbar_ages.clone()].iter().copied());
            patterns.push(Pattern::new(moved.iter().map(|f| f / growth).collect(), last.status_quo * growth));
        }
        patterns
    }
}
