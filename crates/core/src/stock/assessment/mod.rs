mod mean_f;

use serde::{Deserialize, Serialize};

use super::{Age, AgeTable, Stock, Year};
use crate::numerics::{exp, statistics::mean};

/// An estimated population, over a stock's ages and catch years, and any later years that the model estimates.
///
/// Each biomass is NaN where a weight or maturity that it needs is missing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assessment {
    /// Numbers at the start of the year.
    pub n: AgeTable,
    /// Fishing mortality.
    pub f: AgeTable,
    /// Each catch fleet's part of `f`. It is empty where the catch is modelled as one.
    pub partial_f: Vec<PartialF>,
}

/// The fishing mortality that one catch fleet causes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PartialF {
    /// The fleet's name.
    pub fleet: String,
    /// Its F, by year and age.
    pub f: AgeTable,
}

impl PartialF {
    /// The F of the named fleet.
    pub fn new(fleet: impl Into<String>, f: AgeTable) -> Self {
        Self { fleet: fleet.into(), f }
    }
}

impl Assessment {
    /// A population with the given numbers and fishing mortalities.
    pub fn new(n: AgeTable, f: AgeTable) -> Self {
        Self { n, f, partial_f: Vec::new() }
    }

    /// Numbers at the first age.
    pub fn recruitment(&self, year: Year) -> f64 {
        self.n[(year, self.n.ages().first)]
    }

    /// Total biomass at the start of the year.
    pub fn tsb(&self, stock: &Stock, year: Year) -> f64 {
        stock.ages().iter().map(|age| self.n[(year, age)] * stock.stock_weights[(year, age)]).sum()
    }

    /// Spawning biomass at spawning time.
    pub fn ssb(&self, stock: &Stock, year: Year) -> f64 {
        stock.ages().iter().fold(0.0, |ssb, age| ssb + self.spawning_biomass(stock, year, age))
    }

    /// The mature fish of one age that are alive at spawning time.
    #[doc(hidden)]
    pub fn spawners(&self, stock: &Stock, year: Year, age: Age) -> f64 {
        self.mature_part(stock, (year, age), 1.0)
    }

    /// The weight of those fish.
    #[doc(hidden)]
    pub fn spawning_biomass(&self, stock: &Stock, year: Year, age: Age) -> f64 {
        self.mature_part(stock, (year, age), stock.stock_weights[(year, age)])
    }

    /// An immature age needs no weight.
    fn mature_part(&self, stock: &Stock, cell: (Year, Age), weight: f64) -> f64 {
        if stock.maturity[cell] == 0.0 {
            return 0.0;
        }
        let before_spawning = self.f[cell] * stock.f_before_spawning[cell]
            + stock.natural_mortality[cell] * stock.m_before_spawning[cell];
        let surviving = if before_spawning == 0.0 { 1.0 } else { exp(-before_spawning) };
        self.n[cell] * surviving * weight * stock.maturity[cell]
    }

    /// The plain mean of F over the stock's `fbar_ages`.
    pub fn fbar(&self, stock: &Stock, year: Year) -> f64 {
        mean(stock.fbar_ages.iter().map(|age| self.f[(year, age)]))
    }
}
