//! The residual bootstrap of the guide's §8.6.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::descent::{Found, SOFTEST};
use super::estimate::{Estimate, OnBound};
use super::problem::{Problem, SHAPE};
use super::search::ROUGH;
use super::{Shape, Solution};
use crate::models::OwnReplicates;
use crate::numerics::random::Stream;
use crate::stock::Span;
use crate::{Error, Result};

/// How many data sets a trial may draw before it is given up.
const DRAWS: usize = 30;
/// This many trials go first, so that a hopeless bootstrap stops early.
const FIRST_BATCH: u32 = 50;

#[derive(Debug)]
#[doc(hidden)]
pub struct Trials {
    /// The first is the point estimate.
    pub estimates: Vec<Estimate>,
    /// How many refits were discarded, by reason.
    pub discarded: BTreeMap<Discard, u32>,
    /// How many trials found no acceptable refit in all their draws.
    pub lost: u32,
    /// The factor on the residuals.
    pub inflation: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Discard {
    Bound(OnBound),
    Strained,
    Unconverged,
}

struct Resampler {
    /// With the fitted values as its observations.
    problem: Problem,
    /// The residuals, inflated and on one scale: equation 16.
    pool: Vec<f64>,
    start: Found,
    seed: u64,
}

impl Solution<'_> {
    /// `count` trials, counting the point estimate. `tick` is called after each.
    pub fn bootstrap(&self, count: u32, seed: u64, tick: impl Fn() + Sync) -> Result<Trials> {
        let inflation = 1.0 / (1.0 - self.estimated() as f64 / self.observations() as f64).sqrt();
        let resampler = self.resampler(inflation, seed)?;
        let mut trials =
            Trials { estimates: vec![self.best().clone()], discarded: BTreeMap::new(), lost: 0, inflation };
        tick();
        for batch in [1..count.min(FIRST_BATCH), FIRST_BATCH..count] {
            let results: Vec<_> =
                batch.into_par_iter().map(|number| resampler.trial(number)).inspect(|_| tick()).collect();
            for (estimate, discards) in results {
                discards.into_iter().for_each(|why| *trials.discarded.entry(why).or_default() += 1);
                trials.lost += u32::from(estimate.is_none());
                trials.estimates.extend(estimate);
            }
            if trials.lost as usize >= trials.estimates.len() {
                let commonest =
                    trials.discarded.iter().max_by_key(|(_, count)| **count).map(|(&why, _)| self.explain(why));
                let message = format!(
                    "nearly every bootstrap refit was discarded, most because {}",
                    commonest.unwrap_or_default()
                );
                return Err(Error::new(message).help("widen that bound, or fix the parameter"));
            }
        }
        Ok(trials)
    }

    fn resampler(&self, inflation: f64, seed: u64) -> Result<Resampler> {
        let (mut problem, theta) = (self.problem.clone(), self.best().theta.clone());
        let loss = self.problem.loss(theta.clone(), 0.0).filter(|_| self.best().converged);
        let residuals = loss.ok_or_else(|| Error::new("a fit that did not converge cannot be bootstrapped"))?.residuals;
        if self.model.shape == Shape::Grid {
            problem.hold(SHAPE, theta[SHAPE]);
        }
        // Under every objective an observation's σ is proportional to 1/√weight.
        let pool = problem
            .points
            .iter()
            .zip(&residuals)
            .map(|(point, residual)| inflation * residual * point.weight.sqrt())
            .collect();
        let start = Found { theta: theta.clone(), ..problem.settle(Found::start(theta), ROUGH, ROUGH) };
        problem.points.iter_mut().zip(&residuals).for_each(|(point, residual)| point.ln_observed -= residual);
        Ok(Resampler { problem, pool, start, seed })
    }

    pub fn explain(&self, discard: Discard) -> String {
        match discard {
            Discard::Bound(bound) => self.describe(bound),
            Discard::Strained => "the stock can only just yield a year's catch".to_owned(),
            Discard::Unconverged => "the search does not converge".to_owned(),
        }
    }
}

impl Trials {
    pub(super) fn into_replicates(self, years: Span) -> OwnReplicates {
        let trials = Arc::new(self);
        let kept = Arc::clone(&trials);
        let fits = (0..kept.estimates.len()).map(move |position| kept.estimates[position].to_fit(years));
        OwnReplicates { fits: Box::new(fits), failed: trials.lost as usize, details: trials }
    }
}

impl Resampler {
    /// The first acceptable refit from the trial's own stream, and why those before it were discarded.
    fn trial(&self, number: u32) -> (Option<Estimate>, Vec<Discard>) {
        let (mut random, mut problem, mut discards) =
            (Stream::new(self.seed, number.into()), self.problem.clone(), Vec::new());
        while discards.len() < DRAWS {
            for (point, fitted) in problem.points.iter_mut().zip(&self.problem.points) {
                point.ln_observed = fitted.ln_observed + random.pick(&self.pool) / point.weight.sqrt();
            }
            let refit = problem.estimate(&problem.settle(self.start.clone(), SOFTEST, ROUGH));
            match refit.ok_or(Discard::Unconverged).and_then(accepted) {
                Ok(estimate) => return (Some(estimate), discards),
                Err(why) => discards.push(why),
            }
        }
        (None, discards)
    }
}

fn accepted(estimate: Estimate) -> Result<Estimate, Discard> {
    match estimate.bounded.first() {
        Some(&bound) => Err(Discard::Bound(bound)),
        None if estimate.strained.is_some() => Err(Discard::Strained),
        None if !estimate.converged => Err(Discard::Unconverged),
        None => Ok(estimate),
    }
}
