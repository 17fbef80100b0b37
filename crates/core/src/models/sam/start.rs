//! Where a search starts: from a rough cohort analysis, or from an earlier fit.

use super::problem::Problem;
use super::settings::Recruitment;
use crate::models::Fit;
use crate::numerics::statistics::{geometric_mean, mean};
use crate::numerics::{exp, ln};
use crate::stock::{Age, AgeTable, Assessment, PartialF, Year};

/// The F of the last year and of the oldest ages, in the cohort analysis.
const GUESSED_F: f64 = 0.3;

impl Problem<'_> {
    /// Pope's cohort analysis, with each missing catch replaced by the mean at its age.
    pub fn rough_population(&self) -> Assessment {
        let (stock, years, ages) = (self.stock, self.years, self.ages);
        let typical =
            |table: &AgeTable, age| geometric_mean(table.years().iter().filter_map(|year| table.get(year, age)));
        let catches = self.fleets[..self.fisheries.len()].iter().map(|fleet| &fleet.data.values);
        let by_fleet: Vec<Vec<f64>> =
            catches.clone().map(|table| ages.iter().map(|age| typical(table, age)).collect()).collect();
        let least = 0.01 * by_fleet.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let part = |table: &AgeTable, typical: &[f64], year, age| {
            table.get(year, age).unwrap_or(typical[ages.offset(age)].max(least))
        };
        let catch =
            |year, age| catches.clone().zip(&by_fleet).map(|(table, own)| part(table, own, year, age)).sum::<f64>();
        let (mut n, mut f) = (AgeTable::filled(years, ages, 0.0), AgeTable::filled(years, ages, GUESSED_F));
        for (year, age) in years.iter().rev().flat_map(|year| ages.iter().rev().map(move |age| (year, age))) {
            let (catch, half) = (catch(year, age), exp(0.5 * stock.natural_mortality[(year, age)]));
            if year == years.last || age >= ages.last - 1 {
                // No age of the last year is taken to be smaller than the next, since young fish are little fished.
                let older = n.get(year, age + 1).filter(|_| age < ages.last - 1).unwrap_or(0.0);
                n[(year, age)] = (catch * half / (1.0 - exp(-GUESSED_F))).max(older);
            } else {
                n[(year, age)] = (n[(year + 1, age + 1)] * half + catch) * half;
            }
            f[(year, age)] = -ln(1.0 - catch * half / n[(year, age)]);
        }
        let share = |(fleet, (table, own)): (usize, (&AgeTable, &Vec<f64>))| {
            let f = AgeTable::from_fn(years, ages, |year, age| {
                f[(year, age)] * part(table, own, year, age) / catch(year, age)
            });
            PartialF::new(&self.fleets[fleet].data.name, f)
        };
        let partial_f = catches.clone().zip(&by_fleet).enumerate().map(share).collect();
        Assessment { n, f, partial_f }
    }

    /// The states of a population. A year or an age that it lacks takes the nearest that it has.
    pub fn states_of(&self, population: &Assessment) -> Vec<f64> {
        let nearest = |table: &AgeTable, year: Year, age: Age| {
            let (years, ages) = (table.years(), table.ages());
            ln(table[(year.clamp(years.first, years.last), age.clamp(ages.first, ages.last))].max(1e-10))
        };
        let mut states = Vec::with_capacity(self.years.len() * self.width());
        for year in self.years {
            states.extend(self.ages.iter().map(|age| nearest(&population.n, year, age)));
            for (fishery, fleet) in self.fisheries.iter().zip(&self.fleets) {
                let own = population.partial_f.iter().find(|part| part.fleet == fleet.data.name);
                let f = own.map_or(&population.f, |part| &part.f);
                let ages = |state| self.ages.iter().zip(&fishery.states).filter(move |(_, own)| **own == Some(state));
                states
                    .extend((0..fishery.sd.len()).map(|state| mean(ages(state).map(|(age, _)| nearest(f, year, age)))));
            }
        }
        states
    }

    /// The population that `states` stand for.
    pub fn population_of(&self, states: &[f64]) -> Assessment {
        let (years, ages, width) = (self.years, self.ages, self.width());
        let state = |year, position: usize| exp(states[years.offset(year) * width + position]);
        let (mut first, mut partial_f) = (ages.len(), Vec::new());
        for (fishery, fleet) in self.fisheries.iter().zip(&self.fleets) {
            let f = |year, age| fishery.states[ages.offset(age)].map_or(0.0, |own| state(year, first + own));
            partial_f.push(PartialF::new(&fleet.data.name, AgeTable::from_fn(years, ages, f)));
            first += fishery.sd.len();
        }
        let f = AgeTable::from_fn(years, ages, |year, age| partial_f.iter().map(|part| part.f[(year, age)]).sum());
        if self.stock.catch_fleets.is_empty() {
            partial_f.clear();
        }
        Assessment { n: AgeTable::from_fn(years, ages, |year, age| state(year, ages.offset(age))), f, partial_f }
    }

    /// A value for every parameter in the catalogue. Those of recruitment suit `population`.
    pub fn starting_values(&self, population: &Assessment, near: Option<&Fit>) -> Vec<f64> {
        let mut values = self.catalogue.starts();
        let years = self.years.iter().filter(|&year| population.n.years().contains(year));
        let ln_recruits = mean(years.clone().map(|year| ln(population.recruitment(year))));
        let ln_ssb = ln(mean(years.map(|year| population.ssb(self.stock, year))));
        let recruitment = match self.settings.recruitment.unwrap_or_default() {
            Recruitment::Ricker | Recruitment::BevertonHolt => [ln_recruits - ln_ssb + 0.8, -ln_ssb],
            Recruitment::HockeyStick => [ln_recruits + 0.2, ln_ssb],
            Recruitment::Ar1 => [ln_recruits, 1.0],
            Recruitment::RandomWalk | Recruitment::Constant => [ln_recruits; 2],
        };
        self.recruitment.iter().enumerate().for_each(|(position, &id)| values[id] = recruitment[position.min(1)]);
        let earlier = near.iter().flat_map(|near| &near.parameters).map(|own| (&own.name, own.value));
        for (name, value) in earlier.chain(self.settings.fixed.iter().map(|(name, &value)| (name, value))) {
            self.catalogue.find(name).into_iter().for_each(|id| values[id] = value);
        }
        values
    }
}
