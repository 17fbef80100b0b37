//! Instantaneous separable VPA.

#[allow(dead_code)]
pub(crate) mod pulse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fit, Model};
use crate::stock::Stock;
use crate::{Error, Result};

/// Instantaneous separable VPA.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Isvpa {}

impl Model for Isvpa {
    type Data = Stock;

    fn fit(&self, _stock: &Stock) -> Result<Fit> {
        Err(Error::new("this model is not built yet"))
    }
}

/// What a cohort's factor does to the other cohorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SubModel {
    /// A cohort gains or loses selection, and the others keep theirs.
    #[default]
    Gain,
    /// A cohort draws effort from the others: selection sums to the same in every year.
    Redistribution,
}
