use serde::{Deserialize, Serialize};

use super::{AgeTable, Span};

/// One fleet's part of a stock's catch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CatchFleet {
    /// Unique within a stock.
    pub name: String,
    /// Its catch in numbers, over its own years and ages, which lie within the stock's.
    pub numbers: AgeTable,
    /// Mean weight of a fish in its catch, at the stock's ages.
    pub weights: AgeTable,
    /// The proportion of its F that comes before spawning, at the stock's ages.
    pub f_before_spawning: AgeTable,
}

impl CatchFleet {
    /// A fleet with the given tables.
    pub fn new(name: impl Into<String>, numbers: AgeTable, weights: AgeTable, f_before_spawning: AgeTable) -> Self {
        Self { name: name.into(), numbers, weights, f_before_spawning }
    }

    /// Its numbers over other years and ages. It catches nothing outside its own.
    #[doc(hidden)]
    pub fn numbers_over(&self, years: Span, ages: Span) -> AgeTable {
        let own = &self.numbers;
        AgeTable::from_fn(years, ages, |year, age| {
            if own.years().contains(year) && own.ages().contains(age) { own[(year, age)] } else { 0.0 }
        })
    }
}
