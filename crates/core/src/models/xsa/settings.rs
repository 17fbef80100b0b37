use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Faults;
use crate::models::tuning::FleetChoice;
use crate::models::{CatchEquation, FleetUse, Taper};
use crate::stock::{Age, Span, Stock};
use crate::{Error, Result, Switch};

/// Extended Survivors Analysis: a VPA whose survivors are tuned to the fleets' catch rates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Xsa {
    /// Below this age, catchability depends on the size of the year class. Default: the first age, so
    /// nowhere. FLXSA's `rage` is one less.
    pub q_power_below_age: Option<Age>,
    /// Older ages share this age's catchability. Default: the last true age but one.
    pub q_plateau_age: Option<Age>,
    /// The regression at the ages where catchability depends on the size of the year class.
    pub regression: Regression,
    /// With fewer points than this, a fleet's catchability is constant at those ages too.
    #[schemars(range(min = 3))]
    pub min_regression_points: u32,
    /// Keeps catchability constant for this many iterations at first. FLXSA uses 5.
    #[schemars(range(max = 1000))]
    pub regression_after: u32,
    /// Gives older tuning data less weight.
    pub taper: Switch<Taper>,
    /// Shrinks survivors towards those that a mean F implies.
    pub f_shrinkage: Switch<FShrinkage>,
    /// Shrinks the last year's survivors below `q_power_below_age` towards the mean population.
    pub population_shrinkage: bool,
    /// The smallest standard error that a fleet's estimate may claim.
    #[schemars(range(min = 0))]
    pub min_se: f64,
    /// The catch equation of the VPA.
    pub catch_equation: CatchEquation,
    /// Fills a plus group that has no catch with the survivors of the year before. By default it is then empty, unless
    /// nothing at all was caught that year.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub carry_plus_group: bool,
    /// Reports this iteration, converged or not, to reproduce an assessment that stopped early.
    /// Default: iterate until every F has settled.
    #[schemars(range(min = 1, max = 100_000))]
    pub iterations: Option<u32>,
    /// The names of the fleets to tune with. Default: all.
    #[schemars(length(min = 1))]
    pub fleets: Option<Vec<String>>,
    /// The years, ages and prior weight of single fleets, by name.
    pub fleet: BTreeMap<String, FleetUse>,
    /// The years of tuning data to use, for all fleets. Default: the catch years.
    pub tuning_years: Option<Span>,
}

/// Which way the power model's regression runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Regression {
    /// Regress the index on the population, and invert the line.
    Calibration,
    /// Regress the population on the index.
    Predictive,
}

/// Shrinkage towards a mean F.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct FShrinkage {
    /// The standard error given to the mean: the smaller, the stronger the shrinkage.
    #[schemars(range(min = 0.001))]
    pub se: f64,
    /// In the last year, the mean is over this many preceding years.
    #[schemars(range(min = 1))]
    pub years: u32,
    /// At the oldest true age, the mean is over this many preceding ages.
    #[schemars(range(min = 1))]
    pub ages: u32,
}

impl Default for FShrinkage {
    fn default() -> Self {
        Self { se: 0.5, years: 5, ages: 5 }
    }
}

impl Default for Xsa {
    fn default() -> Self {
        Self {
            q_power_below_age: None,
            q_plateau_age: None,
            regression: Regression::Calibration,
            min_regression_points: 5,
            regression_after: 0,
            taper: Switch::On(Taper::default()),
            f_shrinkage: Switch::On(FShrinkage::default()),
            population_shrinkage: true,
            min_se: 0.3,
            catch_equation: CatchEquation::Pope,
            carry_plus_group: false,
            iterations: None,
            fleets: None,
            fleet: BTreeMap::new(),
            tuning_years: None,
        }
    }
}

impl Xsa {
    pub(super) fn power_below_age(&self, stock: &Stock) -> Age {
        self.q_power_below_age.unwrap_or(stock.ages().first)
    }

    pub(super) fn plateau_age(&self, stock: &Stock) -> Age {
        self.q_plateau_age.unwrap_or((stock.true_ages().last - 1).max(self.power_below_age(stock)))
    }

    /// The settings with the defaults that depend on the stock filled in.
    #[doc(hidden)]
    pub fn resolved(&self, stock: &Stock) -> Self {
        Self {
            q_power_below_age: Some(self.power_below_age(stock)),
            q_plateau_age: Some(self.plateau_age(stock)),
            ..self.clone()
        }
    }

    pub(super) fn fleet_choice(&self) -> FleetChoice<'_> {
        FleetChoice { only: self.fleets.as_deref(), uses: &self.fleet, years: self.tuning_years }
    }

    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        stock.require_catches(2, 2, "XSA")?;
        stock.require_fleets("XSA")?;
        let (ages, power, plateau) = (stock.true_ages(), self.power_below_age(stock), self.plateau_age(stock));
        let mut faults = Faults::default();
        if power > ages.last {
            faults.keep(ages.require(power.into(), "q_power_below_age", "the true ages"));
        } else if plateau < power {
            let message = format!("the plateau cannot start at {plateau}, below `q_power_below_age`, which is {power}");
            faults.add(Error::setting("q_plateau_age", message));
        } else {
            faults.keep(ages.require(plateau.into(), "q_plateau_age", "the true ages"));
        }
        faults.keep(self.fleet_choice().check(stock));
        faults.finish()
    }
}
