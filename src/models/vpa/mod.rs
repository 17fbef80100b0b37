//! Untuned VPA.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fit, Model};
use crate::numerics::statistics::mean;
use crate::stock::{Age, AgeTable, Span, Stock, Year};
use crate::{Error, Result};

/// Untuned VPA.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Vpa {}

impl Model for Vpa {
    type Data = Stock;

    fn fit(&self, _stock: &Stock) -> Result<Fit> {
        Err(Error::new("this model is not built yet"))
    }
}

/// Ties F at the oldest true age to the ages before it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct OldestAgeF {
    /// F at the oldest true age, as a multiple of the mean F of the ages before it.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub ratio: f64,
    /// The mean is over this many ages.
    #[schemars(range(min = 1))]
    pub ages: u32,
}

impl Default for OldestAgeF {
    fn default() -> Self {
        Self { ratio: 1.0, ages: 3 }
    }
}

impl OldestAgeF {
    /// F at the age `oldest` in `year`, from as many of the younger ages in `f` as exist: §9.2.2.
    pub(crate) fn extend(self, f: &AgeTable, year: Year, oldest: Age) -> f64 {
        let younger = Span::new(f.ages().first, oldest - 1).tail(self.ages);
        self.ratio * mean(younger.iter().map(|age| f[(year, age)]))
    }
}
