//! Projections of each bootstrap trial: the guide's §8.7.

use std::f64::consts::LN_2;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::curve::{Curve, ln_phi};
use super::problem::SHAPE;
use super::{Estimate, Shape, Solution};
use crate::models::production::{CurveFamily, Trajectories, Trajectory};

use crate::numerics::{brent, exp, ln, random::Stream};
use crate::stock::Span;
use crate::{Error, Result};

/// ASPICP's highest F. A year whose catch needs more is fished at this.
pub const MAX_F: f64 = 4.0;
/// A collapsed stock is held at this share of K, where the arithmetic still works.
const EXTINCT: f64 = 1e-100;

/// Whose MSY and Fmsy a multiplier refers to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Benchmarks {
    /// The point estimate's, so that every trial takes the same catch or F.
    #[default]
    Estimate,
    /// Each trial's own.
    Trial,
}

/// The stocks to project: a fit and its trials.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stocks {
    pub history: Trajectories,
    /// ln n of each trial.
    ln_exponents: Vec<f64>,
}

/// What varies between trials beside their estimates.
#[derive(Clone, Copy)]
pub struct Projection {
    pub msy_cv: f64,
    pub benchmarks: Benchmarks,
    pub seed: u64,
}

/// The projected years of one trial.
pub struct Future {
    /// From the start of the first to the end of the last.
    pub biomass: Vec<f64>,
    pub f: Vec<f64>,
    pub catch: Vec<f64>,
    /// Whether the stock could not give what the plan asked.
    pub capped: Vec<bool>,
}

impl Stocks {
    /// A `.bio` file does not state a generalised shape, but only one shape carries each biomass to the next.
    pub fn from_bio(history: Trajectories) -> Result<Self> {
        let shape = |trial| match history.shape {
            CurveFamily::Logistic => LN_2,
            CurveFamily::Fox => 0.0,
            CurveFamily::Generalised => brent::minimise(|ln_n| mismatch(trial, ln_n), -4.0, 4.0, 1e-9).0,
        };
        let ln_exponents: Vec<f64> = history.trials.par_iter().map(shape).collect();
        // ASPIC's own integration in steps is good to a few percent at worst.
        if mismatch(&history.trials[0], ln_exponents[0]) > 0.1 * 0.1 {
            return Err(Error::new(
                "the biomasses of trial 1 do not follow from its F, Bmsy and Fmsy under the file's shape",
            ));
        }
        Ok(Self { history, ln_exponents })
    }

    pub fn project(&self, plan: &[Management], settings: Projection) -> Vec<Future> {
        (0..self.history.trials.len()).into_par_iter().map(|number| self.future(number, plan, settings)).collect()
    }

    /// The first trial, which is the point estimate, has no process error.
    fn future(&self, number: usize, plan: &[Management], settings: Projection) -> Future {
        let (trial, ln_n) = (&self.history.trials[number], self.ln_exponents[number]);
        let (k, cv) = (trial.bmsy / exp(ln_phi(ln_n).0), if number == 0 { 0.0 } else { settings.msy_cv });
        let mut random = (cv > 0.0).then(|| Stream::new(settings.seed, number as u64));
        let mut biomass = trial.biomass[trial.f.len()];
        let mut future = Future { biomass: vec![biomass], f: Vec::new(), catch: Vec::new(), capped: Vec::new() };
        for &management in plan {
            // Equation 19. K stays, so Fmsy varies with MSY.
            let luck = random.as_mut().map_or(1.0, |random| exp(cv * random.normal() - 0.5 * cv * cv));
            let (curve, start) = (Curve::new(luck * trial.fmsy, ln_n, false), biomass / k);
            let year = match self.target(trial, management, settings.benchmarks) {
                Target::Catch(catch) => curve.at_catch(start, catch / k, MAX_F),
                Target::F(f) => (f <= MAX_F).then(|| curve.at_f(start, f)),
            };
            future.capped.push(year.is_none());
            let year = year.unwrap_or_else(|| curve.at_f(start, MAX_F));
            biomass = k * year.end.value.max(EXTINCT);
            future.biomass.push(biomass);
            future.f.push(year.f);
            future.catch.push((k * year.f * year.average.value).max(0.0));
        }
        future
    }

    fn target(&self, trial: &Trajectory, management: Management, benchmarks: Benchmarks) -> Target {
        let reference = if benchmarks == Benchmarks::Trial { trial } else { &self.history.trials[0] };
        match management {
            Management::Catch(catch) => Target::Catch(catch),
            Management::TimesLastCatch(times) => Target::Catch(times * self.history.last_catch),
            Management::TimesMsy(times) => Target::Catch(times * reference.bmsy * reference.fmsy),
            Management::TimesLastF(times) => Target::F(times * trial.f[trial.f.len() - 1]),
            Management::TimesFmsy(times) => Target::F(times * reference.fmsy),
        }
    }

    /// The history with `futures` after it.
    pub fn extended(&self, futures: &[Future]) -> Trajectories {
        let Trajectories { title, shape, years, last_catch, trials } = &self.history;
        let extend = |(trial, future): (&Trajectory, &Future)| Trajectory {
            biomass: [&trial.biomass, &future.biomass[1..]].concat(),
            f: [&trial.f[..], &future.f].concat(),
            ..*trial
        };
        let years = Span::new(years.first, years.last + futures[0].f.len() as i32);
        Trajectories {
            title: title.clone(),
            shape: *shape,
            years,
            last_catch: *last_catch,
            trials: trials.iter().zip(futures).map(extend).collect(),
        }
    }

    /// For each projected year, the share of trials that start it above Bmsy, that fish it below Fmsy, and both.
    pub fn chances(&self, futures: &[Future]) -> Vec<[f64; 3]> {
        let year = |position: usize| {
            let mut counts = [0u32; 3];
            for (trial, future) in self.history.trials.iter().zip(futures) {
                let (big, light) = (future.biomass[position] > trial.bmsy, future.f[position] < trial.fmsy);
                counts.iter_mut().zip([big, light, big && light]).for_each(|(count, holds)| *count += u32::from(holds));
            }
            counts.map(|count| f64::from(count) / futures.len() as f64)
        };
        (0..futures[0].f.len()).map(year).collect()
    }
}

enum Target {
    Catch(f64),
    F(f64),
}

/// The mean squared error in ln B of carrying each year to the next under this shape.
fn mismatch(trial: &Trajectory, ln_n: f64) -> f64 {
    let (curve, k) = (Curve::new(trial.fmsy, ln_n, false), trial.bmsy / exp(ln_phi(ln_n).0));
    let errors =
        trial.biomass.windows(2).zip(&trial.f).map(|(pair, &f)| ln(k * curve.at_f(pair[0] / k, f).end.value / pair[1]));
    (errors.map(|error| error * error).sum::<f64>() / trial.f.len() as f64).min(1e6)
}

impl Solution<'_> {
    /// The stocks of `estimates`, which are this fit's best or its trials.
    pub fn stocks(&self, title: &str, estimates: &[Estimate]) -> Stocks {
        let shape = match self.model.shape {
            Shape::Logistic => CurveFamily::Logistic,
            Shape::Fox => CurveFamily::Fox,
            Shape::Generalised | Shape::Grid => CurveFamily::Generalised,
        };
        let years = self.data.years;
        let last_catch = self.data.total_catch(years.last).unwrap_or_else(|| self.best().catch(years.len() - 1));
        let history = Trajectories {
            title: title.to_owned(),
            shape,
            years,
            last_catch,
            trials: estimates.iter().map(Estimate::trajectory).collect(),
        };
        Stocks { history, ln_exponents: estimates.iter().map(|estimate| estimate.theta[SHAPE]).collect() }
    }
}

/// How one year is fished.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Management {
    Catch(f64),
    TimesLastCatch(f64),
    TimesMsy(f64),
    TimesLastF(f64),
    TimesFmsy(f64),
}
