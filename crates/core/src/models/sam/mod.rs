//! The state-space assessment model of Nielsen & Berg (2014) and Berg & Nielsen (2016), SAM.
//!
//! `population`, `process` and `observations` hold the equations, and `joint` adds them up. They know nothing of
//! derivatives, which come from Laplace's approximation in `numerics`.

mod correlation;
mod doubts;
mod fleets;
mod groups;
mod joint;
mod observations;
mod outcome;
mod parameters;
mod patterns;
mod population;
mod problem;
mod process;
mod recorded;
mod residuals;
mod resolve;
mod settings;
mod solution;
mod start;
#[cfg(test)]
mod tests;
mod trials;

#[doc(hidden)]
pub use fleets::FleetData;
pub use groups::{AgeGroup, AgeGroups, GroupRule, OneOrRange, YearGroup};
#[doc(hidden)]
pub use outcome::Outcome;
#[doc(hidden)]
pub use patterns::{Lagged, ResidualTests, check_residuals, residual_tests};
use problem::Problem;
#[doc(hidden)]
pub use residuals::{Residual, Residuals};
pub use settings::{Correlation, FCorrelation, Measure, ObservationWeight, Recruitment, Sam, SamFleet};
use solution::Depth;
#[doc(hidden)]
pub use solution::Solution;

use super::{Data, Fit, Model, checks};
use crate::Result;
use crate::stock::Stock;

impl Sam {
    /// Refuses settings or data that cannot be fitted, without fitting.
    pub fn check(&self, stock: &Stock) -> Result<()> {
        Problem::new(self, stock).map(drop)
    }

    /// The fit with all its checks, and the solution from which residuals, replicates and trials follow.
    #[doc(hidden)]
    pub fn solve<'a>(&self, stock: &'a Stock) -> Result<(Outcome, Solution<'a>)> {
        let mut solution = Solution::find(Problem::new(self, stock)?, None, Depth::WithErrors)?;
        let mut outcome = solution.outcome()?;
        solution.note_settings(&mut outcome.fit);
        checks::left_out(&mut outcome.fit, stock, |_| (None, None));
        checks::by_age(&mut outcome.fit, stock);
        Ok((outcome, solution))
    }

    /// The settings without the fleets that `is_kept` turns down, and without the fixed parameters that only they had.
    fn with_fleets(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        let mut model = self.clone();
        model.fleet.retain(|name, _| is_kept(name));
        let is_of = |parameter: &str, fleet: &str| format!("{parameter}.").contains(&format!(".{fleet}."));
        model.fixed.retain(|name, _| self.fleet.keys().all(|fleet| is_kept(fleet) || !is_of(name, fleet)));
        model
    }
}

impl Model for Sam {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        Ok(self.solve(stock)?.0.fit)
    }

    fn fit_near(&self, stock: &Stock, fuller: &Fit) -> Result<Fit> {
        self.refit(stock, fuller)
    }

    fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
        Solution::find(Problem::new(self, stock)?, Some(near), Depth::Estimates)?.fit()
    }

    fn refit_each(&self, batch: &[Stock], nears: &[Fit]) -> Vec<Result<Fit>> {
        batch.iter().zip(nears).map(|(stock, near)| self.refit(stock, near)).collect()
    }

    fn using_only(&self, names: &[String]) -> Self {
        let is_catch = |name: &str| name == "catch" || self.fleet[name].has_keys_of_f();
        self.with_fleets(|name| is_catch(name) || names.iter().any(|kept| kept == name))
    }

    /// Each fleet loses its own last years, even one that ended long ago.
    fn peeled(&self, stock: &Stock, years: i32) -> Self {
        let left = FleetData::of(&stock.peeled(years));
        let mut model = self.resolved(stock).with_fleets(|name| left.iter().any(|fleet| fleet.name == name));
        model.last_years =
            FleetData::of(stock).into_iter().map(|fleet| (fleet.name, fleet.values.years().last - years)).collect();
        model
    }
}
