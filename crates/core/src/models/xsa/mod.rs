//! Extended Survivors Analysis: Darby & Flatman (1994), §10 and Appendix 8.
//!
//! An iteration is a VPA from each cohort's survivors, then the fleets' catchabilities, then new
//! survivors. `docs/methods/xsa.md` lists where this departs from the guide.
//!
//! The iteration is written once, for any number of lanes: one for a single fit, and several for replicates.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::Switch;
//! use otolith::models::{Model, Xsa};
//!
//! let mut simulation = otolith::models::Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.2);
//! let stock = simulation.generate(1)?.stock;
//! let mut model = Xsa::default();
//! (model.q_plateau_age, model.taper) = (Some(5), Switch::Off);
//! let fit = model.fit(&stock)?;
//! assert_eq!(fit.failure, None);
//! assert_eq!(fit.sources.len(), 2);
//! # Ok::<(), otolith::Error>(())
//! ```

mod catchability;
#[doc(hidden)]
pub mod diagnostics;
mod lattice;
mod outcome;
mod population;
mod problem;
mod settings;
mod solver;
mod survivors;
mod tally;
#[cfg(test)]
mod tests;

pub use settings::{FShrinkage, Regression, Xsa};

use super::checks::shrinkage::{self, WEAK_SE};
use super::tuning::peel_choice;
use super::{Data, Fit, Model};
use crate::stock::Stock;
use crate::{Result, Switch};
use diagnostics::Diagnostics;
use problem::Problem;
use solver::Solution;

/// How many replicates are fitted side by side: the width of the widest vector registers.
const LANES: usize = 8;

impl Xsa {
    #[doc(hidden)]
    pub fn fit_with_diagnostics(&self, stock: &Stock) -> Result<(Fit, Diagnostics)> {
        let problem = Problem::new(self, stock)?;
        let solution = Solution::find(&problem, [stock], None);
        Ok((self.examined(solution.to_fit_with_sources(&problem)?, stock), Diagnostics::new(&problem, &solution)))
    }

    fn examined(&self, mut fit: Fit, stock: &Stock) -> Fit {
        let strong = self.f_shrinkage.on().filter(|own| own.se < WEAK_SE && fit.failure.is_none());
        let weak =
            strong.map(|&own| Self { f_shrinkage: Switch::On(FShrinkage { se: WEAK_SE, ..own }), ..self.clone() });
        let weak = weak.and_then(|weak| weak.refit(stock, &fit).ok());
        self.fleet_choice().examine(&mut fit, weak, stock);
        if self.f_shrinkage.on().is_some() {
            shrinkage::name_unsurveyed(&mut fit, stock);
        }
        fit
    }
}

impl Model for Xsa {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        Ok(self.examined(self.fit_near(stock, &Fit::default())?, stock))
    }

    fn fit_near(&self, stock: &Stock, _near: &Fit) -> Result<Fit> {
        let problem = Problem::new(self, stock)?;
        Solution::find(&problem, [stock], None).to_fit_with_sources(&problem)
    }

    fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
        let problem = Problem::new(self, stock)?;
        Solution::find(&problem, [stock], Some(&near.start)).to_fit_with_sources(&problem)
    }

    fn refit_many(&self, batch: &[Stock], near: &Fit) -> Vec<Result<Fit>> {
        let shared = batch.first().and_then(|first| Problem::new(self, first).ok());
        let shared = shared.map(Problem::without_weightless_points);
        let refit = |stocks: &[Stock]| -> Vec<Result<Fit>> {
            match &shared {
                Some(problem) if stocks.iter().all(|stock| problem.is_also_of(stock)) => {
                    let lanes: [&Stock; LANES] = std::array::from_fn(|lane| &stocks[lane % stocks.len()]);
                    let solution = Solution::find(problem, lanes, Some(&near.start));
                    stocks.iter().enumerate().map(|(lane, stock)| solution.to_fit(problem, stock, lane)).collect()
                }
                _ => stocks.iter().map(|stock| self.refit(stock, near)).collect(),
            }
        };
        batch.chunks(LANES).flat_map(refit).collect()
    }

    fn refit_each(&self, batch: &[Stock], _nears: &[Fit]) -> Vec<Result<Fit>> {
        self.refit_many(batch, &Fit::default())
    }

    fn may_use(&self, source: &str) -> bool {
        self.fleets.as_ref().is_none_or(|fleets| fleets.iter().any(|name| name == source))
    }

    fn using_only(&self, names: &[String]) -> Self {
        let mut model = self.clone();
        model.fleets.iter_mut().for_each(|fleets| fleets.retain(|name| names.contains(name)));
        model.fleet.retain(|name, _| names.contains(name));
        model
    }

    fn peeled(&self, stock: &Stock, years: i32) -> Self {
        let mut model = self.clone();
        peel_choice(&stock.peeled(years), &mut model.fleets, &mut model.fleet, &mut model.tuning_years);
        model
    }
}
