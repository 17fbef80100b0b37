//! The yearly figures of a stock that is advised on without a fit.

use serde::{Deserialize, Serialize};

use crate::pipeline::Product;
use crate::stock::YearSeries;

/// What the summary, the sheet and the upload show in place of a fit's trends.
#[derive(Clone, Serialize, Deserialize)]
pub struct Indicators {
    /// The method as a sentence names it: "the rfb rule".
    pub method: String,
    pub catch: Option<YearSeries>,
    pub landings: Option<YearSeries>,
    pub discards: Option<YearSeries>,
    /// It should stay above its reference point.
    pub stock_size: Indicator,
    /// The stock size below which the advice is no catch.
    pub blim: Option<f64>,
    /// It should stay below its reference point.
    pub fishing_pressure: Option<Indicator>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Indicator {
    /// A short name, as in "Biomass index".
    pub label: String,
    pub values: YearSeries,
    /// The name and value of its reference point, as in "Itrigger".
    pub point: Option<(String, f64)>,
}

impl Product for Indicators {
    const NAME: &str = "a stock's indicators";
}
