//! Instantaneous separable VPA: Kizner & Vasilyev (1997), and with cohort factors the TISVPA of Vasilyev (2009),
//! whose appendix the equation numbers follow.
//!
//! A core finds effort, selection and cohort factors for a given terminal effort and M. A search around it finds
//! the terminal effort and M with the least loss. `docs/methods/isvpa.md` lists the choices that the papers leave open.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::models::{Isvpa, Model, Simulation};
//!
//! let simulated = Simulation::default().generate(1)?;
//! let population = Isvpa::default().fit(&simulated.stock)?.assessment.expect("ISVPA has N and F at age");
//! // Exact catches give back the truth.
//! assert!((population.n[(2024, 3)] / simulated.truth.assessment.n[(2024, 3)] - 1.0).abs() < 1e-3);
//! # Ok::<(), otolith::Error>(())
//! ```

mod axis;
mod bounds;
mod check;
mod cohort_factors;
mod comparing;
mod convergence;
mod core;
#[doc(hidden)]
pub mod diagnostics;
mod doubts;
mod factors;
mod index_choice;
mod index_use;
mod loss;
mod mortality;
mod outcome;
mod population;
mod problem;
mod procedure;
pub(crate) mod pulse;
mod search;
mod search_range;
mod settings;
mod sweep;
#[cfg(test)]
mod tests;

mod unconstrained;

pub use cohort_factors::{CohortFactors, CohortWindow, SubModel};
pub(crate) use cohort_factors::{normalise_cohorts, trend_is_confounded};
pub use index_use::{BiomassIndexUse, Comparison, FleetIndexUse, StockPart};
pub use loss::Loss;
pub use search_range::{Search, SearchRange};
pub use settings::{Isvpa, NaturalMortality, Procedure, Version, ZeroCatches};

use self::core::Core;
use super::{Data, Fit, Model, checks};
use crate::Result;
use crate::stock::Stock;
use diagnostics::Diagnostics;
use problem::Problem;

impl Isvpa {
    #[doc(hidden)]
    pub fn fit_with_diagnostics(&self, stock: &Stock) -> Result<(Fit, Diagnostics)> {
        let problem = Problem::new(self, stock)?;
        let mut core = Core::new(&problem);
        let found = search::everywhere(&mut core)?;
        let mut fit = core.fit_at(&found.best)?;
        let diagnostics = Diagnostics::new(&mut core, &found);
        doubts::all(&core, &found, &diagnostics).into_iter().for_each(|check| fit.check(check));
        match self.terminal_effort {
            Some(_) => super::vpa::judge_untuned(&mut fit, &diagnostics.stock, "`terminal_effort`"),
            None => checks::by_age(&mut fit, &diagnostics.stock),
        }
        checks::left_out(&mut fit, stock, |name| self.chosen_ranges(name));
        Ok((fit, diagnostics))
    }
}

impl Model for Isvpa {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        Ok(self.fit_with_diagnostics(stock)?.0)
    }

    fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
        let problem = Problem::new(self, stock)?;
        let mut core = Core::new(&problem);
        let best = search::again(&mut core, &near.start)?;
        core.fit_at(&best)
    }

    fn has_parametric_bootstrap(&self) -> bool {
        true
    }

    fn may_use(&self, source: &str) -> bool {
        self.fleets.as_ref().is_none_or(|fleets| fleets.iter().any(|name| name == source))
    }

    fn using_only(&self, names: &[String]) -> Self {
        let mut model = self.clone();
        model.fleets.iter_mut().for_each(|fleets| fleets.retain(|name| names.contains(name)));
        model.fleet.retain(|name, _| names.contains(name));
        model.biomass_index.retain(|name, _| names.contains(name));
        model.central_elements = model.central_elements.filter(|_| model.takes_medians());
        model
    }

    fn peeled(&self, stock: &Stock, years: i32) -> Self {
        let stock = stock.peeled(years);
        let mut model = self.with_indices_of(&stock);
        model.fishing_time_by_year.iter_mut().for_each(|times| times.truncate(stock.years().len()));
        model.selection_changes_after =
            self.selection_changes_after.filter(|&year| check::change_years(&stock).contains(year));
        model
    }
}
