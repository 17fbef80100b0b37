//! Extended Survivors Analysis: Darby & Flatman (1994), §10 and Appendix 8.
//!
//! An iteration is a VPA from each cohort's survivors, then the fleets' catchabilities, then new
//! survivors. `docs/methods/xsa.md` lists where this departs from the guide.

mod catchability;
pub(crate) mod diagnostics;
mod problem;
mod settings;
mod solver;
mod survivors;
#[cfg(test)]
mod tests;

pub use settings::{FShrinkage, Regression, Xsa};

use super::tuning::peel_choice;
use super::{Data, Fit, Model};
use crate::Result;
use crate::stock::Stock;
use diagnostics::Diagnostics;
use problem::Problem;
use solver::Solution;

impl Xsa {
    pub(crate) fn fit_with_diagnostics(&self, stock: &Stock) -> Result<(Fit, Diagnostics)> {
        let problem = Problem::new(self, stock)?;
        let solution = Solution::find(&problem, None);
        Ok((solution.to_fit(&problem)?, Diagnostics::new(&problem, &solution)))
    }
}

impl Model for Xsa {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        let problem = Problem::new(self, stock)?;
        Solution::find(&problem, None).to_fit(&problem)
    }

    fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
        let problem = Problem::new(self, stock)?;
        // A fixed number of iterations is part of the estimator, so its start must be the usual one.
        let start =
            Some(&near.start[..]).filter(|start| self.iterations.is_none() && start.len() == problem.cohorts.len());
        Solution::find(&problem, start).to_fit(&problem)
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
