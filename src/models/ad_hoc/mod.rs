//! Laurec-Shepherd and Hybrid tuning.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fit, Model};
use crate::stock::Stock;
use crate::{Error, Result};

/// Laurec-Shepherd and Hybrid tuning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct AdHoc {}

impl Model for AdHoc {
    type Data = Stock;

    fn fit(&self, _stock: &Stock) -> Result<Fit> {
        Err(Error::new("this model is not built yet"))
    }
}
