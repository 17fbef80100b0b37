//! The TASACS toolbox: Skagen & Skålevik (2009), §3 and §4.
//!
//! Parameters give a population, the population gives a fitted value for each observation, and each source's loss
//! compares the two. `docs/methods/tasacs.md` lists where this departs from the paper.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::models::{Model, Tasacs};
//!
//! let mut simulation = otolith::models::Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.2);
//! let stock = simulation.generate(1)?.stock;
//! let fit = Tasacs::default().fit(&stock)?;
//! assert!(fit.failure.is_none() && fit.loss.is_some());
//! # Ok::<(), otolith::Error>(())
//! ```

mod by_cell;
mod check;
#[doc(hidden)]
pub mod diagnostics;
mod dual;
mod frame;
mod gather;
mod loss;
mod median_search;
mod parameters;
mod population;
mod precision;
mod problem;
mod rivals;
mod rules;
mod search;
mod series;
mod settings;
mod solution;
mod sources;
mod start;
#[cfg(test)]
mod tests;
mod unused;
mod warnings;

use std::borrow::Cow;

#[doc(hidden)]
pub use rules::{Family, StartValue};
pub use rules::{Given, Rule, Status};
pub use settings::{OldestAgeDerivation, PlusGroup, PopulationModel, Tasacs};
pub use sources::{CatchUse, CellWeight, IndexUse, Loss};

use super::{Fit, Model, checks};
use crate::stock::{Age, AgeTable, Span, Stock};
use crate::{Error, Result};
use diagnostics::Diagnostics;
use problem::Problem;
use solution::{Purpose, Solution};

impl Tasacs {
    /// Finds what is wrong with the settings and the data, without fitting.
    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        Problem::new(self, stock).map(drop)
    }

    /// The rule in force for the oldest true age: none outside the VPA, or with `oldest_age_f`.
    #[doc(hidden)]
    pub fn derivation(&self) -> Option<OldestAgeDerivation> {
        let needed = self.population == PopulationModel::Vpa && self.oldest_age_f.is_none();
        needed.then(|| self.oldest_age_rule.unwrap_or(OldestAgeDerivation::FlatTop))
    }

    #[doc(hidden)]
    pub fn q_plateau(&self, stock: &Stock) -> Age {
        let needed = self.derivation() == Some(OldestAgeDerivation::ConstantSelection);
        self.q_plateau_age.unwrap_or(stock.true_ages().last - Age::from(needed))
    }

    #[doc(hidden)]
    pub fn fit_with_diagnostics(&self, stock: &Stock) -> Result<(Fit, Diagnostics)> {
        let problem = self.prepared(stock, None)?;
        let solution = Solution::find(&problem, Purpose::Fit)?;
        Ok((self.checked_fit(&solution)?, solution.diagnostics()))
    }

    /// The fit, with the checks that a replicate does not need.
    fn checked_fit(&self, solution: &Solution) -> Result<Fit> {
        let (mut fit, stock) = (solution.to_fit()?, solution.stock());
        let searches = [solution.rival_minima(), solution.median_drift(), solution.start_dependence()];
        searches.into_iter().flatten().for_each(|check| fit.check(check));
        checks::by_age(&mut fit, &stock);
        let chosen = |name: &str| self.fleet.get(name).map_or((None, None), |used| (used.years, used.ages));
        checks::left_out(&mut fit, &stock, chosen);
        Ok(fit)
    }

    fn prepared<'a>(&'a self, stock: &'a Stock, earlier: Option<&[f64]>) -> Result<Problem<'a>> {
        if self.start.is_some() && self.start_values.is_empty() {
            return Err(Error::setting("start", "only a pipeline reads this file").help("give the rules a `value`"));
        }
        let mut problem = Problem::new(self, stock)?;
        problem.prepare(earlier)?;
        Ok(problem)
    }

    fn rules_mut(&mut self) -> impl Iterator<Item = &mut Rule> {
        let own = [
            &mut self.survivors,
            &mut self.f_level,
            &mut self.selection,
            &mut self.recruits,
            &mut self.natural_mortality,
        ];
        let fleets =
            self.fleet.values_mut().flat_map(|used| [&mut used.catchability, &mut used.year_factor, &mut used.power]);
        own.into_iter().chain(fleets).flatten()
    }
}

/// The stock with the model's M, which rules may have changed.
#[doc(hidden)]
pub fn with_m<'a>(stock: &'a Stock, m: &AgeTable) -> Cow<'a, Stock> {
    let own = &stock.natural_mortality;
    if m.cells().all(|(year, age, value)| own.get(year, age).is_none_or(|own| own == value)) {
        return Cow::Borrowed(stock);
    }
    let years = Span::new(own.years().first, own.years().last.max(m.years().last));
    let value = |year, age| m.get(year, age).or(own.get(year, age)).unwrap_or(f64::NAN);
    Cow::Owned(Stock { natural_mortality: AgeTable::from_fn(years, own.ages(), value), ..stock.clone() })
}

impl Model for Tasacs {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        self.checked_fit(&Solution::find(&self.prepared(stock, None)?, Purpose::Fit)?)
    }

    fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
        Solution::find(&self.prepared(stock, Some(&near.start))?, Purpose::Replicate)?.to_fit()
    }

    fn using_only(&self, names: &[String]) -> Self {
        let mut model = Self { data_were_cut: true, ..self.clone() };
        model.fleets.iter_mut().for_each(|fleets| fleets.retain(|name| names.contains(name)));
        model.fleet.retain(|name, _| names.contains(name));
        model
    }

    fn peeled(&self, stock: &Stock, years: i32) -> Self {
        let (mut model, last) = (Self { data_were_cut: true, ..self.clone() }, stock.years().last);
        model.last_year = self.last_year.map(|year| year - years);
        model.rules_mut().for_each(|rule| rule.move_back(last, years));
        // The ISVPA cannot find a selection pattern from one year.
        model.selection_shifts.retain(|&shift| shift <= last - years - i32::from(self.population.is_isvpa()));
        model
    }
}
