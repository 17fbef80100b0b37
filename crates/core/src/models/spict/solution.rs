//! A fit, beside the data.

use super::estimates::{Estimate, Estimates, Yearly};
use super::parameters::Logs;
use super::problem::{Problem, Reading};
use super::search::{Mode, minima};
use super::{MsyType, Spict};
use crate::models::{Fit, FittedParameter, Observation, Quantity, Source, SourceKind, Trend};
use crate::numerics::exp;
use crate::stock::{ProductionData, Span, Year, YearSeries};
use crate::{Error, Result};

pub struct Solution {
    pub(super) problem: Problem,
    /// The distinct minima, best first.
    pub(super) modes: Vec<Mode>,
    pub estimates: Estimates,
    /// The kind asked for, unless the stochastic reference points are not above zero.
    pub msy_type: MsyType,
}

/// One of the distinct minima that the starts led to.
pub struct Minimum {
    pub objective: f64,
    pub starts: usize,
    pub m: f64,
    pub k: f64,
    pub n: f64,
    /// At the last observed point.
    pub b_k: f64,
}

impl Spict {
    /// Finds what it can without fitting. It gives the last year with a catch, and the first that can be advised for.
    #[doc(hidden)]
    pub fn check(&self, data: &ProductionData) -> Result<[Year; 2]> {
        Problem::new(self, data).map(|problem| [problem.last_catch_year(), problem.next_year()])
    }

    /// The yearly estimates run to the year after `advice_year`, or after the data.
    #[doc(hidden)]
    pub fn solve(&self, data: &ProductionData, advice_year: Option<Year>) -> Result<Solution> {
        let problem = Problem::new(self, data)?;
        let modes = minima(&problem)?;
        let msy_type = if modes[0].has_stochastic_points { self.msy_type } else { MsyType::Deterministic };
        let last_year = advice_year.map_or(problem.next_year(), |year| year + 1);
        let estimates = Estimates::new(&problem, &modes[0], msy_type, last_year)
            .ok_or_else(|| Error::new("the fitted stock cannot be followed past the data").help(problem.cure()))?;
        Ok(Solution { problem, modes, estimates, msy_type })
    }
}

impl Solution {
    pub(super) fn best(&self) -> &Mode {
        &self.modes[0]
    }

    pub(super) fn logs(&self) -> Logs<f64> {
        Logs::of(&self.problem, &self.best().position.theta)
    }

    pub fn objective(&self) -> f64 {
        self.best().optimum.value
    }

    pub fn converged(&self) -> bool {
        self.best().converged()
    }

    /// The time at which the status is given, in years.
    pub fn status_time(&self) -> f64 {
        self.problem.grid.time(self.problem.last_observed())
    }

    /// The years that the data cover from start to end.
    pub fn whole_years(&self) -> Span {
        self.problem.whole_years()
    }

    pub fn index_names(&self) -> impl Iterator<Item = &String> {
        self.problem.indices.iter().map(|index| &index.name)
    }

    /// The yearly surplus production at `biomass`.
    pub fn production(&self, biomass: f64) -> f64 {
        if biomass > 0.0 { biomass * self.logs().productivity(crate::numerics::ln(biomass)) } else { 0.0 }
    }

    pub fn minima(&self) -> Vec<Minimum> {
        let minimum = |mode: &Mode| {
            let logs = Logs::of(&self.problem, &mode.position.theta);
            let b_k = exp(mode.position.states[2 * self.problem.last_observed()] - logs.k);
            Minimum {
                objective: mode.optimum.value,
                starts: mode.starts,
                m: exp(logs.m),
                k: exp(logs.k),
                n: exp(logs.n),
                b_k,
            }
        };
        self.modes.iter().map(minimum).collect()
    }

    fn source(&self, index: Option<usize>) -> Source {
        let (states, logs) = (&self.best().position.states, self.logs());
        let catch = |point: usize| self.problem.grid.step() * exp(states[2 * point] + states[2 * point + 1]);
        let observation = |reading: &Reading| Observation {
            year: reading.year,
            fraction: index.map(|_| reading.time - f64::from(reading.year)),
            age: None,
            observed: exp(reading.ln_value),
            fitted: match index {
                Some(index) => exp(logs.q[index] + states[2 * reading.points.start]),
                None => reading.points.clone().map(catch).sum(),
            },
            weight: 1.0 / (reading.sd_factor * reading.sd_factor),
        };
        let kind = if index.is_some() { SourceKind::Biomass } else { SourceKind::Catch };
        Source::new(self.problem.name(index), kind, self.problem.of(index).map(observation).collect())
    }

    /// B/Bmsy is that of 1 January and F/Fmsy the year's mean, as in any production model.
    fn trends(&self) -> Vec<Trend> {
        let years = self.whole_years();
        let series = |years: Span, value: &dyn Fn(&Yearly) -> f64| {
            YearSeries::from_fn(years, |year| self.estimates.year(year).map_or(f64::NAN, value))
        };
        let trend = |quantity, years, estimate: fn(&Yearly) -> Estimate| Trend {
            log_se: self.best().optimum.covariance.as_ref().map(|_| series(years, &|year| estimate(year).sd)),
            ..Trend::new(quantity, series(years, &|year| estimate(year).value()))
        };
        let biomass = trend(Quantity::BBmsy, Span::new(years.first, years.last + 1), |year| year.b_bmsy);
        vec![
            Trend { year_means: Some(series(years, &|year| year.mean_b_bmsy.value())), ..biomass },
            trend(Quantity::FFmsy, years, |year| year.mean_f_fmsy),
        ]
    }

    /// With every check but those of the one-step residuals.
    pub fn fit(&self) -> Fit {
        let parameter = |&(name, estimate): &(&str, Estimate)| FittedParameter {
            standard_error: Some(estimate.value() * estimate.sd).filter(|error| error.is_finite()),
            ..FittedParameter::new(name, estimate.value())
        };
        let mut fit = Fit {
            trends: self.trends(),
            sources: self.problem.sources().map(|index| self.source(index)).collect(),
            loss: Some(self.objective()),
            parameters: self.estimates.named.iter().map(parameter).collect(),
            ..Fit::default()
        };
        self.problem.notes.iter().for_each(|note| fit.warn(note.clone()));
        self.add_checks(&mut fit);
        fit
    }
}
