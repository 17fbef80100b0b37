//! The settings by which working groups depart from plain means of the last years.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::dynamics::Input;
use crate::error::Faults;
use crate::stock::{Span, Stock, Year};
use crate::{Error, Result};

/// A number of last years, or `[first, last]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Period {
    /// This many years, up to the base year.
    Last(#[schemars(range(min = 1))] u32),
    /// These years.
    Years(Span),
}

impl Period {
    pub(super) fn among(self, assessed: Span, key: &str) -> Result<Span> {
        let years = match self {
            Self::Last(count) => Span::new(assessed.last + 1 - count.clamp(1, 9999) as i32, assessed.last),
            Self::Years(years) => years,
        };
        assessed.require(years, key, "the assessed years").map(|()| years)
    }
}

/// How a stock's landings and discards split a projected catch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DiscardSplit {
    /// By the mean landed share of the weight at each age.
    #[default]
    ByWeight,
    /// By the mean landed share of the numbers at each age, with the landings' own weights. It gives the F of each part.
    ByNumber,
    /// By the mean landed share of the year's whole catch.
    ByTotal,
}

/// A list by age for each year.
type ByYear = BTreeMap<String, Vec<f64>>;

/// Values for projected years. Each key holds a list by age for each year, as in `maturity.2025 = [0, 0.4, 1]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct GivenBiology {
    /// Mean weights in the catch, in kg.
    pub catch_weights: Option<ByYear>,
    /// Mean weights in the landings, in kg, for `discard_split = "by_number"`. Default: their mean, changed in proportion
    /// to any `catch_weights` that are given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub landing_weights: Option<ByYear>,
    /// Mean weights in the stock, in kg.
    pub stock_weights: Option<ByYear>,
    /// M, per year.
    pub natural_mortality: Option<ByYear>,
    /// The proportions mature.
    pub maturity: Option<ByYear>,
}

impl GivenBiology {
    /// Each with its key and its greatest value. The landings' weights are no input of the engine.
    fn tables(&self) -> impl Iterator<Item = (Option<Input>, &'static str, f64, &ByYear)> {
        let all = [
            (Some(Input::CatchWeights), "catch_weights", 1e6, &self.catch_weights),
            (None, "landing_weights", 1e6, &self.landing_weights),
            (Some(Input::StockWeights), "stock_weights", 1e6, &self.stock_weights),
            (Some(Input::NaturalMortality), "natural_mortality", 20.0, &self.natural_mortality),
            (Some(Input::Maturity), "maturity", 1.0, &self.maturity),
        ];
        all.into_iter().filter_map(|(input, key, most, years)| Some((input, key, most, years.as_ref()?)))
    }

    pub(super) fn get(&self, wanted: Input, year: Year) -> Option<&[f64]> {
        self.tables().find(|table| table.0 == Some(wanted))?.3.get(&year.to_string()).map(Vec::as_slice)
    }

    pub(super) fn landing_weights(&self, year: Year) -> Option<&[f64]> {
        self.landing_weights.as_ref()?.get(&year.to_string()).map(Vec::as_slice)
    }

    pub(super) fn check(&self, stock: &Stock, projected: Span) -> Result<()> {
        let (ages, mut faults) = (stock.ages(), Faults::default());
        for (_, key, most, years) in self.tables() {
            for (year, values) in years {
                let message = match values.iter().find(|value| !(0.0..=most).contains(*value)) {
                    _ if projected.iter().all(|known| known.to_string() != *year) => {
                        format!("`{year}` is not one of the projected years, {projected}")
                    }
                    _ if values.len() != ages.len() => {
                        format!("expected {} values, for ages {ages}, found {}", ages.len(), values.len())
                    }
                    Some(value) => format!("expected numbers from 0 to {most}, found `{value:?}`"),
                    None => continue,
                };
                faults.add(Error::new(message).in_keys([key, year]));
            }
        }
        faults.finish()
    }
}
