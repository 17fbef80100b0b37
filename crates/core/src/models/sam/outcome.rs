//! A solution as a [`Fit`].

use super::problem::{Observed, Problem};
use super::recorded::{Recorded, Summary};
use super::settings::FCorrelation;
use super::solution::Solution;
use crate::models::precision::ProcessNoise;
use crate::models::{Covariance, Fit, FittedParameter, Observation, Quantity, Source, Trend, Variable};
use crate::numerics::laplace::{self, Estimates};
use crate::numerics::{exp, pow, random::Stream};
use crate::stock::{Age, PartialF, YearSeries};
use crate::{Error, Result};

/// A fit with its standard errors, and two more series that SAM estimates.
#[doc(hidden)]
pub struct Outcome {
    pub fit: Fit,
    /// The weight of the modelled catch.
    pub catch: Trend,
    /// Mean F, weighted by the numbers at age.
    pub weighted_fbar: Trend,
}

impl Problem<'_> {
    /// The population of `states`, with its summary.
    pub fn fit_of(&self, states: &[f64]) -> Result<Fit> {
        let (stock, population) = (self.stock, self.population_of(states));
        // The stock's own proportion of F before spawning is only a mean over its catch fleets.
        let spawning = |year, age| {
            let own = |(part, fleet): (&PartialF, &Observed)| {
                part.f[(year, age)]
                    * (stock.f_before_spawning[(year, age)] - fleet.data.f_before_spawning(stock, year, age))
            };
            population.spawning_biomass(stock, year, age)
                * exp(population.partial_f.iter().zip(&self.fleets).map(own).sum())
        };
        let ssb = |year| self.ages.iter().map(|age| spawning(year, age)).sum();
        let ssb = (!population.partial_f.is_empty()).then(|| YearSeries::from_fn(self.years, ssb));
        let mut fit = Fit::of_population(stock, population)?;
        if let Some((trend, ssb)) = fit.trends.iter_mut().find(|trend| trend.quantity == Quantity::Ssb).zip(ssb) {
            trend.values = ssb;
        }
        Ok(fit)
    }
}

impl Solution<'_> {
    /// The estimates, without standard errors.
    pub(super) fn fit(&mut self) -> Result<Fit> {
        let mut fit = self.problem.fit_of(self.laplace.states())?;
        let Recorded { estimated, order, .. } = &self.recorded;
        let parameter = |&at: &usize| {
            FittedParameter::new(self.problem.catalogue.name(estimated[at].0), self.optimum.parameters[at])
        };
        fit.parameters = order.iter().map(parameter).collect();
        let hessian = &self.optimum.hessian;
        fit.start =
            order.iter().flat_map(|row| order.iter().map(move |column| hessian[row * order.len() + column])).collect();
        fit.loss = Some(self.optimum.value);
        fit.process = Some(self.process_noise());
        fit.sources = self.sources();
        self.check_convergence(&mut fit);
        Ok(fit)
    }

    /// The estimates, with their standard errors and the checks of the optimum.
    pub fn outcome(&mut self) -> Result<Outcome> {
        let mut fit = self.fit()?;
        self.check_curvature(&mut fit);
        let (years, recorded) = (self.problem.years, &self.recorded);
        let estimates = estimates(&mut self.laplace, &self.optimum)?;
        let series = |of: fn(&Summary) -> laplace::Quantity, value: &dyn Fn(laplace::Quantity) -> f64| {
            let known = |own| if estimates.value(own).is_finite() { value(own) } else { f64::NAN };
            YearSeries::from_fn(years, |year| known(of(&recorded.summaries[years.offset(year)])))
        };
        let log_se = |of| Some(series(of, &|own| estimates.sd(own)));
        for trend in &mut fit.trends {
            trend.log_se = match trend.quantity {
                Quantity::Recruitment => log_se(|year| year.recruitment),
                Quantity::Tsb => log_se(|year| year.tsb),
                Quantity::Ssb => log_se(|year| year.ssb),
                Quantity::Fbar => log_se(|year| year.fbar),
                _ => None,
            };
        }
        let (variables, quantities): (Vec<Variable>, Vec<_>) = recorded.variables.iter().cloned().unzip();
        for (parameter, &own) in fit.parameters.iter_mut().zip(&quantities) {
            parameter.standard_error = Some(estimates.sd(own)).filter(|&sd| sd > 0.0);
        }
        fit.covariance = Some(Covariance::new(variables, estimates.covariance(&quantities))?);
        let trend = |quantity, of| Trend {
            log_se: log_se(of),
            ..Trend::new(quantity, series(of, &|own| exp(estimates.value(own))))
        };
        let (catch, weighted_fbar) =
            (trend(Quantity::Catch, |year| year.catch), trend(Quantity::Fbar, |year| year.weighted_fbar));
        Ok(Outcome { fit, catch, weighted_fbar })
    }

    /// A function that draws a whole population from the covariance of the states and the parameters.
    pub fn sampler(&mut self) -> Result<impl Fn(&mut Stream) -> Result<Fit> + Sync> {
        let (problem, estimates) = (&self.problem, estimates(&mut self.laplace, &self.optimum)?);
        Ok(move |random: &mut Stream| problem.fit_of(&estimates.draw_states(random)))
    }

    /// Each observation's weight is one over its variance.
    fn sources(&mut self) -> Vec<Source> {
        let (quantities, fleets) = (self.laplace.quantities(), &self.problem.fleets);
        let mut sources: Vec<Source> =
            fleets.iter().map(|own| Source::new(&own.data.name, own.data.kind, Vec::new())).collect();
        for point in &self.recorded.points {
            let (cell, data) = (point.cell, &fleets[point.cell.fleet].data);
            sources[cell.fleet].observations.push(Observation {
                year: cell.year,
                fraction: (!data.is_catch()).then_some(data.time),
                age: data.age(cell.age),
                observed: data.values[(cell.year, cell.age)],
                fitted: exp(quantities[point.predicted.index()]),
                weight: exp(-2.0 * quantities[point.log_sd.index()]),
            });
        }
        sources.retain(|source| !source.observations.is_empty());
        sources
    }

    /// With several catch fleets, the steps of the total ln F are those of the last year's shares.
    fn process_noise(&self) -> ProcessNoise {
        let (problem, values, ages) = (&self.problem, &self.values, self.problem.ages);
        let population = problem.population_of(self.laplace.states());
        let share = |fleet: usize, age| {
            let cell = (problem.years.last, age);
            population.partial_f.get(fleet).map_or(1.0, |part| part.f[cell] / population.f[cell])
        };
        let of_fleet = |fleet: usize, a: Age, b: Age| {
            let fishery = &problem.fisheries[fleet];
            let (i, j) = (fishery.states[ages.offset(a)]?, fishery.states[ages.offset(b)]?);
            let rho = libm::tanh(values[fishery.correlation]);
            let correlation = match fishery.structure {
                _ if i == j => 1.0,
                FCorrelation::Independent => 0.0,
                FCorrelation::Uniform => rho,
                FCorrelation::Ar1 => pow(rho, i.abs_diff(j) as f64),
                FCorrelation::NearlySeparable => 0.99,
            };
            Some(share(fleet, a) * share(fleet, b) * exp(values[fishery.sd[i]] + values[fishery.sd[j]]) * correlation)
        };
        let between = |a, b| {
            (0..problem.fisheries.len()).filter_map(|fleet| of_fleet(fleet, a, b)).fold(0.0, |sum, part| sum + part)
        };
        ProcessNoise {
            survival_sd: ages.iter().map(|age| problem.n_sd.at(age).map_or(0.0, |id| exp(values[id]))).collect(),
            f_covariance: ages
                .iter()
                .flat_map(|a| ages.iter().map(move |b| (a, b)))
                .map(|(a, b)| between(a, b))
                .collect(),
        }
    }
}

/// A parameter that the data do not determine is held at its estimate.
pub(super) fn estimates<'a>(laplace: &'a mut laplace::Laplace, optimum: &laplace::Optimum) -> Result<Estimates<'a>> {
    let estimates = laplace.estimates(&optimum.parameters, &optimum.determined().0);
    estimates.ok_or_else(|| Error::new("SAM finds no most probable N and F at its own estimates"))
}
