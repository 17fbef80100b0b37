//! Surplus production models, after Prager (1994) and the guide to ASPIC 7 (Prager 2015), whose sections and
//! equations the comments cite.

mod advice;
mod bootstrap;
mod course;
mod curve;
mod descent;
mod estimate;
mod loss;
mod parameter;
mod problem;
#[doc(hidden)]
pub mod projection;
mod records;
mod resolve;
mod screening;
mod search;
mod settings;
mod solution;
mod starts;
mod term;
#[cfg(test)]
mod tests;
mod trajectories;
mod warnings;
mod weights;

pub use advice::MsyRule;
#[doc(hidden)]
pub use advice::{Fishing, MsyAdvice, Scenario};
#[doc(hidden)]
pub use bootstrap::Trials;
#[doc(hidden)]
pub use estimate::{Estimate, OnBound};
pub use parameter::{Parameter, Prior, Search};
pub use settings::{Conditioning, Grid, Objective, Production, SeriesUse, Shape};
#[doc(hidden)]
pub use solution::Solution;
#[doc(hidden)]
pub use trajectories::{CurveFamily, Trajectories, Trajectory};

pub use crate::stock::{ProductionData, Series, SeriesType};

use super::{Fit, Model, OwnReplicates};
use crate::Result;

impl Model for Production {
    type Data = ProductionData;

    fn fit(&self, data: &ProductionData) -> Result<Fit> {
        Ok(self.solve(data)?.fit())
    }

    fn refit(&self, data: &ProductionData, near: &Fit) -> Result<Fit> {
        self.resume(data, near, true).map(|solution| solution.fit()).or_else(|_| self.fit(data))
    }

    /// ASPIC's own bootstrap, whose first trial is the estimate itself.
    fn own_replicates(
        &self,
        data: &ProductionData,
        fit: &Fit,
        count: u32,
        seed: u64,
        finished: &(dyn Fn() + Sync),
    ) -> Option<Result<OwnReplicates>> {
        let trials = self.resume(data, fit, false).and_then(|solution| solution.bootstrap(count, seed, finished));
        Some(trials.map(|trials| trials.into_replicates(data.years)))
    }

    /// The other series keep their catches, without which the stock would be another.
    fn using_only(&self, names: &[String]) -> Self {
        Self { fleets: Some(names.iter().filter(|name| self.fits(name)).cloned().collect()), ..self.clone() }
    }
}
