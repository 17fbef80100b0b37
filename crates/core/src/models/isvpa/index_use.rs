//! The settings of the fleets and biomass indices.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Loss;
use crate::stock::Span;

/// How one fleet is compared with the stock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct FleetIndexUse {
    /// The weight of its loss in the total. With 0 it does not affect the fit, but its profile is still drawn.
    #[schemars(range(min = 0))]
    pub weight: f64,
    /// The measure of its residuals. Default: the step's `loss`, or `sse` if that is `sse_additive`.
    pub loss: Option<Loss>,
    /// The fish that it sees.
    pub stock: StockPart,
    /// What is compared.
    pub compare: Comparison,
    /// Whether its catchability is 1. If not, it is estimated at each age.
    pub absolute: bool,
    /// When it is taken, as a fraction of the year. Default: as in the data.
    #[schemars(range(min = 0, max = 1))]
    pub time: Option<f64>,
    /// The years to use. Default: all, up to the year after the last catch.
    pub years: Option<Span>,
    /// The ages to use. Default: all true ages.
    pub ages: Option<Span>,
}

/// How one biomass index is compared with the stock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct BiomassIndexUse {
    /// The weight of its loss in the total. With 0 it does not affect the fit, but its profile is still drawn.
    #[schemars(range(min = 0))]
    pub weight: f64,
    /// The measure of its residuals.
    pub loss: Loss,
    /// Whether it is in tonnes. If not, its scale is estimated.
    pub absolute: bool,
    /// When it is taken, as a fraction of the year. Default: as in the data.
    #[schemars(range(min = 0, max = 1))]
    pub time: Option<f64>,
    /// The years to use. Default: all, up to the year after the last catch.
    pub years: Option<Span>,
}

/// The fish that an index sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StockPart {
    /// All of them.
    Whole,
    /// The mature ones.
    Mature,
    /// The immature ones.
    Immature,
}

/// What of a fleet is compared with the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Comparison {
    /// Numbers at age.
    Numbers,
    /// Each year's proportions at age, so that a change in catchability from year to year does no harm.
    Proportions,
    /// Proportions, with each squared residual weighted by its age's share of the stock.
    WeightedProportions,
}

impl Default for FleetIndexUse {
    fn default() -> Self {
        let (stock, compare) = (StockPart::Whole, Comparison::Numbers);
        Self { weight: 1.0, loss: None, stock, compare, absolute: false, time: None, years: None, ages: None }
    }
}

impl Default for BiomassIndexUse {
    fn default() -> Self {
        Self { weight: 1.0, loss: Loss::Sse, absolute: false, time: None, years: None }
    }
}

impl Comparison {
    /// Its name in tables, and in prose.
    #[doc(hidden)]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Numbers => ("numbers", "amounts"),
            Self::Proportions => ("proportions", "proportions"),
            Self::WeightedProportions => ("weighted_proportions", "weighted proportions"),
        }
    }
}
