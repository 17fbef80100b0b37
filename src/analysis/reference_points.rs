//! The reference points that a pipeline states.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The stock's agreed reference points. Biomass is in tonnes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ReferencePoints {
    /// The Fbar that gives the maximum sustainable yield.
    #[schemars(range(min = 0))]
    pub fmsy: Option<f64>,
    /// The lower end of the FMSY range.
    #[schemars(range(min = 0))]
    pub fmsy_lower: Option<f64>,
    /// The upper end of the FMSY range.
    #[schemars(range(min = 0))]
    pub fmsy_upper: Option<f64>,
    /// The precautionary limit of Fbar.
    #[schemars(range(min = 0))]
    pub fpa: Option<f64>,
    /// The Fbar that brings the stock to Blim in the long run.
    #[schemars(range(min = 0))]
    pub flim: Option<f64>,
    /// The SSB below which recruitment is impaired.
    #[schemars(range(min = 0))]
    pub blim: Option<f64>,
    /// The precautionary limit of SSB.
    #[schemars(range(min = 0))]
    pub bpa: Option<f64>,
    /// The SSB below which the advice rule reduces F.
    #[schemars(range(min = 0))]
    pub msy_btrigger: Option<f64>,
}
