//! The settings of the model.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Switch;

/// The stochastic surplus production model in continuous time of Pedersen & Berg (2017).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Spict {
    /// The exponent of the production curve, if it is fixed.
    pub n: Option<f64>,
    /// The priors that belong to no one series.
    pub priors: Priors,
    /// Those that do, by the series' name.
    pub series: IndexMap<String, IndexPriors>,
    /// The names of the indices to fit, if not all.
    pub fleets: Option<Vec<String>>,
    /// The number of time steps in a year.
    pub steps_per_year: u32,
    /// Which reference points the status is measured against.
    pub msy_type: MsyType,
    /// Whether a few catches may lie far from the others.
    pub robust_catches: bool,
    /// The number of jittered starts, beside the usual one.
    pub starts: u32,
}

impl Default for Spict {
    fn default() -> Self {
        Self {
            n: None,
            priors: Priors::default(),
            series: IndexMap::new(),
            fleets: None,
            steps_per_year: 16,
            msy_type: MsyType::default(),
            robust_catches: false,
            starts: 10,
        }
    }
}

/// The kind of reference points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MsyType {
    /// Lowered for the process error, after Bordet & Rivest (2014).
    #[default]
    Stochastic,
    /// Those of the production curve itself.
    Deterministic,
}

/// A lognormal prior.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lognormal {
    /// The value that is as likely to be too high as too low.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub median: f64,
    /// The standard deviation of the logarithm.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub sd: f64,
}

/// What is known before the data are seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Priors {
    /// On the exponent of the production curve.
    pub n: Switch<Lognormal>,
    /// On each index's standard deviation over that of the biomass process.
    pub alpha: Switch<Lognormal>,
    /// On the catch's standard deviation over that of the F process.
    pub beta: Switch<Lognormal>,
    /// On the intrinsic rate of growth.
    pub r: Option<Lognormal>,
    /// On the carrying capacity.
    pub k: Option<Lognormal>,
    /// On the deterministic MSY.
    pub m: Option<Lognormal>,
    /// On the first biomass over K.
    pub b1_k: Option<Lognormal>,
    /// On the standard deviation of the biomass process.
    pub biomass_sd: Option<Lognormal>,
    /// On the standard deviation of the F process.
    pub f_sd: Option<Lognormal>,
    /// On the standard deviation of the log catch.
    pub catch_sd: Option<Lognormal>,
}

impl Default for Priors {
    fn default() -> Self {
        let wide = |median| Switch::On(Lognormal { median, sd: 2.0 });
        Self {
            n: wide(2.0),
            alpha: wide(1.0),
            beta: wide(1.0),
            r: None,
            k: None,
            m: None,
            b1_k: None,
            biomass_sd: None,
            f_sd: None,
            catch_sd: None,
        }
    }
}

/// The priors of one index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct IndexPriors {
    /// On the standard deviation of its logarithm.
    pub sd_prior: Option<Lognormal>,
    /// On its catchability.
    pub q_prior: Option<Lognormal>,
}

impl Spict {
    pub(super) fn fits(&self, name: &str) -> bool {
        self.fleets.as_ref().is_none_or(|fleets| fleets.iter().any(|fleet| fleet == name))
    }
}
