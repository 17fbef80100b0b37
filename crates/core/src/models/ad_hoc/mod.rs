//! Laurec-Shepherd and Hybrid tuning: Darby & Flatman (1994), §9 and Appendix 7.
//!
//! An iteration is a VPA from the last year's F, then each fleet's catchability in that year, then a new F from
//! the fleets' raised Fs. `docs/methods/ad-hoc.md` lists where this departs from the guide.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::models::{AdHoc, Model};
//!
//! let mut simulation = otolith::models::Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.2);
//! let stock = simulation.generate(1)?.stock;
//! let fit = AdHoc::default().fit(&stock)?;
//! assert_eq!((fit.failure, fit.sources.len()), (None, 2));
//! # Ok::<(), otolith::Error>(())
//! ```

#[cfg(test)]
mod appendix_12;
mod problem;
mod settings;
mod solver;
mod statistics;
#[cfg(test)]
mod tests;

pub use settings::{AdHoc, Shrinkage};
#[doc(hidden)]
pub use solver::Diagnostics;

use super::checks::shrinkage::WEAK_SE;
use super::tuning::peel_choice;
use super::{Data, Fit, Model};
use crate::stock::Stock;
use crate::{Result, Switch};
use problem::Problem;

impl AdHoc {
    #[doc(hidden)]
    pub fn fit_with_diagnostics(&self, stock: &Stock) -> Result<(Fit, Diagnostics)> {
        let problem = Problem::new(self, stock)?;
        let (mut fit, diagnostics) = solver::solve(&problem, problem.start.last_year.clone())?;
        let strong = self.f_shrinkage.on().filter(|own| own.se < WEAK_SE && fit.failure.is_none());
        let weak =
            strong.map(|&own| Self { f_shrinkage: Switch::On(Shrinkage { se: WEAK_SE, ..own }), ..self.clone() });
        let weak = weak.and_then(|weak| weak.refit(stock, &fit).ok());
        self.fleet_choice().examine(&mut fit, weak, stock);
        Ok((fit, diagnostics))
    }

    /// Refuses whatever would stop the fit from starting.
    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        Problem::new(self, stock).map(drop)
    }
}

impl Model for AdHoc {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        Ok(self.fit_with_diagnostics(stock)?.0)
    }

    fn fit_near(&self, stock: &Stock, _near: &Fit) -> Result<Fit> {
        self.refit(stock, &Fit::default())
    }

    fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
        let problem = Problem::new(self, stock)?;
        // A fixed number of iterations is part of the estimator, so its start must be the usual one.
        let usual = &problem.start.last_year;
        let start = if self.iterations.is_none() && near.start.len() == usual.len() { &near.start } else { usual };
        Ok(solver::solve(&problem, start.clone())?.0)
    }

    fn may_use(&self, source: &str) -> bool {
        self.fleets.as_ref().is_none_or(|fleets| fleets.iter().any(|name| name == source))
    }

    fn using_only(&self, names: &[String]) -> Self {
        let mut model = self.clone();
        model.fleets.iter_mut().for_each(|fleets| fleets.retain(|name| names.contains(name)));
        model.fleet.retain(|name, _| names.contains(name));
        model.trend_fleets.retain(|name| names.contains(name));
        model
    }

    /// The year weights move back with the last year: §12.3.
    fn peeled(&self, stock: &Stock, years: i32) -> Self {
        let (mut model, peeled) = (self.clone(), stock.peeled(years));
        peel_choice(&peeled, &mut model.fleets, &mut model.fleet, &mut model.tuning_years);
        model.trend_fleets.retain(|name| model.fleets.as_ref().is_some_and(|remaining| remaining.contains(name)));
        model.year_weights = self.year_weights.as_ref().map(|all| all.iter().skip(years as usize).copied().collect());
        if let Ok(rule) = self.oldest_age_f.resolved(stock, false) {
            model.oldest_age_f = rule.peeled(years);
        }
        model
    }
}
