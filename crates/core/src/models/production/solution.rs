//! A fit, beside the data.

use super::descent::{Found, SOFTEST};
use super::estimate::Estimate;
use super::problem::{Problem, SHAPE};
use super::search::{Minima, ROUGH};
use super::{Conditioning, Parameter, Production, ProductionData, Series, Shape};
use crate::models::{Fit, Observation, Source, SourceKind, checks};
use crate::numerics::statistics::geometric_mean;
use crate::stock::{Moment, Year, YearSeries};
use crate::{Check, Error, Result};

#[doc(hidden)]
pub struct Solution<'a> {
    /// Resolved.
    pub model: Production,
    pub data: &'a ProductionData,
    pub(super) problem: Problem,
    pub minima: Minima,
}

/// The parts of the loss.
pub struct Breakdown {
    pub series: Vec<f64>,
    pub penalty: f64,
    pub priors: f64,
}

impl Production {
    /// Finds what it can without fitting.
    #[doc(hidden)]
    pub fn check(&self, data: &ProductionData) -> Result<()> {
        Problem::new(&self.resolved(data)?, data).map(drop)
    }

    #[doc(hidden)]
    pub fn solve<'a>(&self, data: &'a ProductionData) -> Result<Solution<'a>> {
        let model = self.resolved(data)?;
        let problem = Problem::new(&model, data)?;
        Ok(Solution { minima: problem.search(&model)?, model, data, problem })
    }

    /// The solution that gave `fit`, without its rivals, or with `moved` the nearest one for other data.
    #[doc(hidden)]
    pub fn resume<'a>(&self, data: &'a ProductionData, fit: &Fit, moved: bool) -> Result<Solution<'a>> {
        let model = self.resolved(data)?;
        let mut problem = Problem::new(&model, data)?;
        let unrelated = || Error::new("the earlier fit does not suit these data");
        if fit.start.len() != problem.bounds.len() {
            return Err(unrelated());
        }
        if model.shape == Shape::Grid {
            problem.hold(SHAPE, fit.start[SHAPE]);
        }
        let mut found = Found::start(fit.start.clone());
        found.converged = fit.failure.is_none();
        let found = if moved { problem.settle(found, SOFTEST, ROUGH) } else { found };
        let estimates = vec![problem.estimate(&found).ok_or_else(unrelated)?];
        Ok(Solution { model, data, problem, minima: Minima { estimates, grid: Vec::new() } })
    }
}

impl Solution<'_> {
    pub fn best(&self) -> &Estimate {
        &self.minima.estimates[0]
    }

    pub fn observations(&self) -> usize {
        self.problem.points.len()
    }

    pub fn estimated(&self) -> usize {
        self.problem.estimated()
    }

    pub fn is_estimated(&self, parameter: usize) -> bool {
        self.problem.is_free(parameter)
    }

    pub fn deviance(&self, estimate: &Estimate) -> f64 {
        self.problem.deviance(estimate.loss, self.best().loss)
    }

    pub fn breakdown(&self) -> Breakdown {
        let mut parts = Breakdown { series: vec![0.0; self.data.series.len()], penalty: 0.0, priors: 0.0 };
        if let Some(loss) = self.problem.loss(self.best().theta.clone(), 0.0) {
            loss.by_point().for_each(|(point, value)| parts.series[point.series] += value);
            (parts.penalty, parts.priors) = (loss.penalty().value, loss.priors());
        }
        parts
    }

    /// A series that has no say in the fit takes its fixed q, or the one that centres its residuals.
    pub fn q(&self, index: usize) -> f64 {
        let series = &self.data.series[index];
        let ratio = |year| Some(series.abundance(year)? / self.biomass_seen(series, year));
        match self.model.use_of(&series.name).q {
            Parameter::Fixed(q) => q,
            _ if self.best().q[index].is_nan() => geometric_mean(self.data.years.iter().filter_map(ratio)),
            _ => self.best().q[index],
        }
    }

    fn biomass_seen(&self, series: &Series, year: Year) -> f64 {
        self.best().biomass_at(self.data.years.offset(year), series.kind.moment())
    }

    /// The abundance that the series should show in each year, observed or not.
    pub fn fitted(&self, index: usize) -> YearSeries {
        let q = self.q(index);
        YearSeries::from_fn(self.data.years, |year| q * self.biomass_seen(&self.data.series[index], year))
    }

    /// A fishery's part of the year's F.
    pub fn partial_f(&self, index: usize, year: Year) -> Option<f64> {
        let series = Some(&self.data.series[index]).filter(|series| series.kind.is_fishery())?;
        Some(match self.model.conditioning {
            Conditioning::Yield => series.catch[year] / self.biomass_seen(series, year),
            Conditioning::Effort if series.effort(year) == 0.0 => 0.0,
            Conditioning::Effort => self.q(index) * series.effort(year),
        })
    }

    /// The weight of an observation's squared or absolute residual.
    pub fn weight(&self, index: usize, year: Year) -> f64 {
        let key = (index, self.data.years.offset(year));
        let found = self.problem.points.binary_search_by_key(&key, |point| (point.series, point.position));
        found.map_or(0.0, |point| self.problem.points[point].weight)
    }

    /// Conditioned on effort, what a fishery observes is its catch.
    fn source(&self, index: usize) -> Source {
        let (series, fitted) = (&self.data.series[index], self.fitted(index));
        let is_catch = series.kind.is_fishery() && self.model.conditioning == Conditioning::Effort;
        let fraction = match series.kind.moment() {
            Moment::Start => Some(0.0),
            Moment::Average => None,
            Moment::End => Some(1.0),
        };
        let observation = |year| {
            let scale = if is_catch { series.effort(year) } else { 1.0 };
            let (observed, weight) = (scale * series.abundance(year)?, self.weight(index, year));
            Some(Observation { year, fraction, age: None, observed, fitted: scale * fitted[year], weight })
        };
        let kind = if is_catch { SourceKind::Catch } else { SourceKind::Biomass };
        Source {
            name: series.name.clone(),
            kind,
            observations: self.data.years.iter().filter_map(observation).collect(),
        }
    }

    pub fn fit(&self) -> Fit {
        let best = self.best();
        let mut fit = Fit {
            sources: (0..self.data.series.len()).map(|index| self.source(index)).collect(),
            start: best.theta.clone(),
            ..best.to_fit(self.data.years)
        };
        let unconverged = "the search did not converge, so the estimates may not be the best".to_owned();
        fit.check(Check::unless("convergence", (!best.converged).then_some(unconverged)).fatal());
        self.add_checks(&mut fit);
        checks::yearly(&mut fit);
        fit
    }
}
