//! A stock with a known truth: the operating model of Kizner & Vasilyev (1997), with surveys, cohort effects,
//! noise and outliers.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::models::Simulation;
//!
//! let mut simulation = Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.3);
//! let stock = simulation.generate(1)?.stock;
//! assert_eq!(stock.fleets.len(), 2);
//! assert_eq!(stock, simulation.generate(1)?.stock);
//! # Ok::<(), otolith::Error>(())
//! ```

mod check;
mod fishery;
mod population;
mod sampling;
mod settings;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use settings::{CohortEffects, LaterSelection, Outliers, Recruitment, Schedule, Simulation};

use super::{Fit, Trend};
use crate::Result;
use crate::numerics::random::Stream;
use crate::stock::{Age, AgeTable, Assessment, Stock, Year, YearSeries};
use fishery::Fishery;

/// Simulated data, with the population behind them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulated {
    /// The data, as an assessment would see them.
    pub stock: Stock,
    /// What an assessment should find.
    pub truth: Truth,
}

/// What really happened to a simulated stock.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Truth {
    /// N and F at age.
    pub assessment: Assessment,
    /// The yearly summary.
    pub trends: Vec<Trend>,
    /// The catch in numbers, without noise.
    pub catch_numbers: AgeTable,
    /// Each cohort's factor on selection, by the year of its birth.
    pub cohort_factors: YearSeries,
    /// The year and age of each catch that was made an outlier.
    pub outliers: Vec<(Year, Age)>,
}

/// Each source of chance has its own stream, so that changing one setting leaves the other draws alone.
#[derive(Clone, Copy)]
enum Chance {
    Effort,
    Recruitment,
    Cohorts,
    Catches,
    Outliers,
    Survey,
    SsbIndex,
}

impl Chance {
    /// `number` tells one survey from another.
    fn stream(self, seed: u64, number: u32) -> Stream {
        Stream::new(seed, (self as u64) << 32 | u64::from(number))
    }
}

impl Simulation {
    /// Simulates the stock. `seed` stands in for the seeds that the settings leave out.
    pub fn generate(&self, seed: u64) -> Result<Simulated> {
        self.check()?;
        let seed = self.seed.map_or(seed, u64::from);
        let fishery = Fishery::new(self, seed)?;
        let population = population::project(self, &fishery.f, seed);
        let mut stock = population::exact_stock(self, &population);
        let in_catch_years = |table: &AgeTable| table.window(self.years, self.ages);
        let assessment = Assessment::new(in_catch_years(&population.n), in_catch_years(&population.f));
        let trends = Fit::of_population(&stock, assessment.clone())?.trends;
        let catch_numbers = stock.catch_numbers.clone();
        let outliers = sampling::observe(self, &population, &mut stock, self.noise_seed.map_or(seed, u64::from));
        let truth = Truth { assessment, trends, catch_numbers, cohort_factors: fishery.cohort_factors, outliers };
        Ok(Simulated { stock, truth })
    }
}
