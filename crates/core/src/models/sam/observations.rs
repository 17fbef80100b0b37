//! What each fleet is expected to see, and how precisely: Berg & Nielsen (2016).

use super::parameters::Parameters;
use super::population::Population;
use super::problem::{Observed, Problem};
use super::settings::Measure;
use crate::models::SourceKind;
use crate::numerics::laplace::Expr;
use crate::numerics::ln;
use crate::stock::{Age, Year};

/// One fleet in one year.
pub(super) struct Sampling<'a, 't> {
    pub problem: &'a Problem<'a>,
    pub parameters: &'a Parameters<'a, 't>,
    pub population: &'a Population<'a, 't>,
    pub number: usize,
}

impl<'t> Sampling<'_, 't> {
    fn fleet(&self) -> &Observed {
        &self.problem.fleets[self.number]
    }

    fn year(&self) -> Year {
        self.population.year
    }

    /// The expected log observation. There is none for a catch at an age that is not fished.
    pub fn predicted(&self, age: Age) -> Option<Expr<'t>> {
        let fleet = self.fleet();
        if fleet.data.is_catch() {
            let scale = self.parameters.or_zero(self.problem.catch_scaling.at(self.year(), age));
            return Some(self.population.ln_catch(self.number, age)? - scale);
        }
        let abundance = if fleet.data.kind == SourceKind::Biomass { self.ln_measure() } else { self.ln_number(age) };
        let raised = fleet.power.at(age).map_or(abundance, |power| self.parameters.get(power).exp() * abundance);
        Some(self.parameters.or_zero(fleet.q.at(age)) + raised)
    }

    fn ln_number(&self, age: Age) -> Expr<'t> {
        let Observed { data, settings, .. } = self.fleet();
        match settings.plus_group == Some(true) && age == data.ages().last && age < self.problem.ages.last {
            true => self.population.ln_number_from(age, data.time),
            false => self.population.ln_n_at(age, data.time),
        }
    }

    fn ln_measure(&self) -> Expr<'t> {
        let (population, time) = (self.population, self.fleet().data.time);
        match self.fleet().settings.measures.unwrap_or_default() {
            Measure::Ssb => population.ln_ssb(),
            Measure::Catch => population.ln_catch_weight(),
            Measure::FishableBiomass => population.ln_fishable_biomass(),
            Measure::TotalBiomass => population.ln_biomass(time),
            Measure::TotalNumbers => population.ln_number_from(self.problem.ages.first, time),
        }
    }

    /// Whether the variance at this age depends on the states.
    pub fn is_linked(&self, age: Age) -> bool {
        let (fleet, year) = (self.fleet(), self.year());
        fleet.link.at(age).is_some() && fleet.weights.get(year, age).is_none() && fleet.extra_sd.at(year, age).is_none()
    }

    /// The logarithm of the standard deviation of the log observation. A weight comes before an extra standard
    /// deviation, and that before the link to the `predicted` value (Breivik, Nielsen & Berg 2021).
    pub fn log_sd(&self, age: Age, predicted: Expr<'t>) -> Expr<'t> {
        let (fleet, parameters) = (self.fleet(), self.parameters);
        let own = || parameters.or_zero(fleet.sd.at(age));
        match fleet.weights.get(self.year(), age) {
            Some(variance) if fleet.settings.weights_are_variances == Some(true) => {
                parameters.or_zero(None) + 0.5 * ln(variance)
            }
            Some(weight) => own() - 0.5 * ln(weight),
            None if self.is_linked(age) => {
                0.5 * (own() + parameters.or_zero(fleet.link.at(age)).exp_m1() * predicted).softplus().ln()
            }
            None => own() + parameters.or_zero(fleet.extra_sd.at(self.year(), age)),
        }
    }
}
