//! SPiCT, the stochastic surplus production model in continuous time of Pedersen & Berg (2017).
//!
//! Biomass and F are random processes, which Laplace's approximation integrates out. The figures agree with those of
//! the R package spict 1.3.9.

#[doc(hidden)]
mod advice;
#[doc(hidden)]
mod checks;
#[doc(hidden)]
mod estimates;
#[doc(hidden)]
mod hindcast;
mod objective;
mod parameters;
mod problem;
#[doc(hidden)]
mod residuals;
mod search;
mod settings;
#[doc(hidden)]
mod solution;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use estimates::{Estimate, Estimates, Yearly};
#[doc(hidden)]
pub use hindcast::{Prediction, mase};
#[doc(hidden)]
pub use residuals::Residuals;
pub use settings::{IndexPriors, Lognormal, MsyType, Priors, Spict};
#[doc(hidden)]
pub use solution::{Minimum, Solution};

use super::{Fit, Model};
use crate::Result;
use crate::stock::ProductionData;

impl Model for Spict {
    type Data = ProductionData;

    fn fit(&self, data: &ProductionData) -> Result<Fit> {
        Ok(self.solve(data, None)?.fit())
    }

    /// Where the fuller data have rival minima, the usual start may lead to the worse of them.
    fn fit_near(&self, data: &ProductionData, fuller: &Fit) -> Result<Fit> {
        let has_rival = fuller.checks.iter().any(|check| check.name == checks::RIVALS && check.value.is_some());
        Self { starts: if has_rival { self.starts.max(search::RESCUE) } else { self.starts }, ..self.clone() }.fit(data)
    }

    fn refit(&self, data: &ProductionData, _near: &Fit) -> Result<Fit> {
        Self { starts: 0, ..self.clone() }.fit(data)
    }

    fn may_use(&self, source: &str) -> bool {
        self.fits(source)
    }

    fn using_only(&self, names: &[String]) -> Self {
        let fleets = names.iter().filter(|name| self.fits(name) && *name != "catch").cloned().collect();
        Self { fleets: Some(fleets), ..self.clone() }
    }

    /// A peel is jittered only if its usual start fails, or the full fit has rival minima.
    fn peeled(&self, _data: &ProductionData, _years: i32) -> Self {
        Self { starts: 0, ..self.clone() }
    }
}
