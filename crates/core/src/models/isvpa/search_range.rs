//! Where the search looks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How the terminal effort and M are found. The loss is always scanned for the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Search {
    /// A scan, then a precise search from each of its lowest minima.
    Both,
    /// The scan's lowest point.
    Scan,
    /// A precise search from `start`, for the minimum nearest to it.
    Precise,
}

/// The values of one parameter that are tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct SearchRange {
    /// The lowest value.
    #[schemars(range(min = 0))]
    pub min: Option<f64>,
    /// The highest value.
    #[schemars(range(min = 0))]
    pub max: Option<f64>,
    /// How many values the scan tries.
    #[schemars(range(min = 3, max = 1000))]
    pub points: Option<u32>,
    /// The first guess of a `precise` search. Default: the middle of the range.
    #[schemars(range(min = 0))]
    pub start: Option<f64>,
    /// The first step of a `precise` search. Default: the scan's.
    #[schemars(range(min = 1e-6))]
    pub step: Option<f64>,
}
