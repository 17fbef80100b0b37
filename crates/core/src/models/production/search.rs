//! The search for the best minimum and its rivals.

use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::course::Collapse;
use super::curve::ln_exponent;
use super::descent::{Found, SOFTEST};
use super::estimate::{Estimate, OnBound};
use super::problem::{FMSY, Forcing, MSY, Problem, SHAPE};
use super::{Objective, Production, Shape};
use crate::numerics::{ln, minimum::Bounds};
use crate::{Error, Result};

/// On the logarithms of the parameters: for each start and each trial, and then for the best.
pub const ROUGH: f64 = 1e-5;
const FINE: f64 = 1e-9;
/// Two searches have met if they are closer than this share of the width over which corners are rounded.
const MET: f64 = 0.1;

/// What a search found.
pub struct Minima {
    /// The best minimum, then each distinct one that is worse.
    pub estimates: Vec<Estimate>,
    /// For a grid, each value of Bmsy/K with its best fit.
    pub grid: Vec<(f64, Result<Estimate>)>,
}

impl Problem {
    pub fn search(&self, model: &Production) -> Result<Minima> {
        let problem = self.near_logistic(model.logistic_multiple);
        let minima = |problem: &Self| -> Result<Vec<Estimate>> {
            Ok(problem.minima()?.into_iter().map(|estimate| self.with_own_bounds(estimate)).collect())
        };
        if model.shape != Shape::Grid {
            return Ok(Minima { estimates: minima(&problem)?, grid: Vec::new() });
        }
        let fit = |&phi: &f64| {
            let mut problem = problem.clone();
            let ln_n = ln_exponent(phi);
            if (problem.bounds[SHAPE].clamp(ln_n) - ln_n).abs() > 1e-6 {
                return Err(Error::new(format!("the prior of Bmsy/K does not allow {phi}")));
            }
            problem.hold(SHAPE, problem.bounds[SHAPE].clamp(ln_n));
            minima(&problem)
        };
        let values = model.grid.values();
        let fits: Vec<Result<Vec<Estimate>>> = values.par_iter().map(fit).collect();
        let loss = |fit: &&Result<Vec<Estimate>>| fit.as_ref().map_or(f64::INFINITY, |minima| minima[0].loss);
        let estimates = fits.iter().min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(&fits[0]).clone()?;
        let best = fits.into_iter().map(|fit| fit.map(|mut minima| minima.swap_remove(0)));
        Ok(Minima { estimates, grid: values.into_iter().zip(best).collect() })
    }

    /// The problem with MSY and Fmsy within a factor `multiple` of the logistic fit's, if the shape is sought.
    fn near_logistic(&self, multiple: f64) -> Self {
        let (mut problem, mut logistic) = (self.clone(), self.clone());
        logistic.hold(SHAPE, LN_2);
        logistic.priors.retain(|prior| prior.0 != SHAPE);
        let centre = (multiple > 0.0 && self.is_free(SHAPE)).then(|| logistic.minima().ok()).flatten();
        for index in if self.leads_with_k { &[MSY][..] } else { &[MSY, FMSY] } {
            if let Some(centre) = centre.as_ref().map(|minima| minima[0].theta[*index]) {
                let own = self.bounds[*index];
                problem.bounds[*index] =
                    Bounds { low: own.clamp(centre - ln(multiple)), high: own.clamp(centre + ln(multiple)) };
            }
        }
        problem
    }

    /// Tells the bounds that `near_logistic` set from those that the user did.
    fn with_own_bounds(&self, mut estimate: Estimate) -> Estimate {
        let own = self.bounded(&estimate.theta);
        for bound in estimate.bounded.iter_mut().filter(|bound| !own.contains(bound)) {
            if let OnBound::Lower(parameter) | OnBound::Upper(parameter) = *bound {
                *bound = OnBound::Multiple(parameter);
            }
        }
        estimate
    }

    fn minima(&self) -> Result<Vec<Estimate>> {
        let starts = self.starts().map_err(|collapse| self.cannot_yield(collapse))?;
        // Corners that are rounded widely hide minima, and those rounded narrowly trap the search, so try both.
        let widths = if self.objective == Objective::Lav { &[SOFTEST, SOFTEST / 20.0][..] } else { &[SOFTEST] };
        let mut found: Vec<Found> = widths.iter().flat_map(|&width| self.settle_all(&starts, width)).collect();
        found.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        let polished = self.settle(found[0].clone(), 10.0 * ROUGH, FINE);
        if polished.loss <= found[0].loss {
            found[0] = Found { converged: polished.converged || found[0].converged, ..polished };
        }
        let mut minima: Vec<Estimate> = Vec::new();
        for estimate in found.iter().filter_map(|found| self.estimate(found)) {
            let is_rival = estimate.converged && estimate.strained.is_none();
            if minima.is_empty() || (is_rival && minima.iter().all(|known| known.differs_from(&estimate))) {
                minima.push(estimate);
            }
        }
        if minima.is_empty() { Err(self.cannot_yield(Collapse(self.years.len()))) } else { Ok(minima) }
    }

    /// Sharpening the corners is most of the work, so starts that have met by then go on as one.
    fn settle_all(&self, starts: &[Vec<f64>], width: f64) -> Vec<Found> {
        let approach = |start: &Vec<f64>| self.approach(Found::start(start.clone()), width, ROUGH);
        let mut apart: Vec<Found> = Vec::new();
        for found in starts.par_iter().map(approach).collect::<Vec<_>>() {
            let has_met =
                |other: &Found| other.theta.iter().zip(&found.theta).all(|(a, b)| (a - b).abs() < MET * width);
            if !(self.has_corners() && apart.iter().any(has_met)) {
                apart.push(found);
            }
        }
        apart.into_par_iter().map(|found| self.sharpen(found, width, ROUGH)).collect()
    }

    fn cannot_yield(&self, Collapse(position): Collapse) -> Error {
        let year = self.years.first + position as i32;
        match &self.forcing {
            Forcing::Catch(catch) if position < catch.len() => Error::new(format!(
                "the stock cannot yield the catch of {year}, {}, with any parameters within their bounds and an F of at most {}",
                catch[position], self.max_f
            ))
            .help("check that catch and its unit, or allow a larger MSY or K, or a lower Fmsy"),
            _ => Error::new("no parameters within their bounds give a stock that can be compared with the data")
                .help("widen the bounds, and check that they allow an MSY below K and an Fmsy below the maximum F"),
        }
    }

    /// Twice the log of the ratio of two fits' likelihoods, where `worse` and `best` are their losses.
    pub fn deviance(&self, worse: f64, best: f64) -> f64 {
        let count = self.points.len() as f64;
        match self.objective {
            _ if worse <= best => 0.0,
            Objective::Sse => count * ln(worse / best),
            Objective::Lav => 2.0 * count * ln(worse / best),
            Objective::Mle | Objective::Map => 2.0 * (worse - best),
        }
    }
}
