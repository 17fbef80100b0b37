//! The settings of one source of data.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::rules::Rule;
use crate::stock::{Span, Year};

/// How far a source's fitted values are from its observations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Loss {
    /// The sum of squared log residuals.
    LogSquares,
    /// The sum of the central squared log residuals, which ignores outliers.
    Median,
    /// The median distance of the log residuals from their median.
    Amd,
    /// The negative log likelihood of a gamma distribution, whose shape is a parameter.
    Gamma,
    /// The gamma deviance, which tolerates observations that are too small.
    GammaDeviance,
    /// The Poisson deviance, in which large observations count most.
    Poisson,
}

/// The weight of some of a source's observations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CellWeight {
    /// Their years. Default: all.
    pub years: Option<Span>,
    /// Their ages. Default: all.
    pub ages: Option<Span>,
    /// It multiplies the source's weight. Zero removes the observations from the fit.
    #[schemars(range(min = 0, max = 1e12))]
    pub weight: f64,
}

/// Declares a source's settings: the keys that all sources have, then its own. Serde cannot both flatten a
/// shared struct and refuse unknown keys.
macro_rules! source_settings {
    ($(#[$meta:meta])* $name:ident { $($own:tt)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields, default)]
        #[non_exhaustive]
        pub struct $name {
            /// The years to use. Default: all.
            pub years: Option<Span>,
            /// The ages to use. Default: all but the plus group.
            pub ages: Option<Span>,
            /// This source's loss. Default: the step's `loss`.
            pub loss: Option<Loss>,
            /// The weight of the whole source. Default: 1.
            #[schemars(range(min = 0, max = 1e12))]
            pub weight: Option<f64>,
            /// Weights of single observations, otherwise 1. A later entry overrides an earlier one.
            #[serde(skip_serializing_if = "Vec::is_empty")]
            pub weights: Vec<CellWeight>,
            /// Added to observed and fitted values, so that zero catches have logarithms; set it near the resolution
            /// of the data. Default: 0, which leaves them out of every loss but `poisson`.
            #[schemars(range(min = 0))]
            pub epsilon: Option<f64>,
            /// How many central elements the loss `median` sums. Default: 10.
            #[schemars(range(min = 1))]
            pub central: Option<u32>,
            $($own)*
        }
    };
}

source_settings! {
    /// How the catches at age count in the loss.
    CatchUse {}
}

source_settings! {
    /// How a fleet or a biomass index is fitted: index = catchability × year factor × abundance ^ power.
    IndexUse {
        /// The share of the year's F that comes before the survey. Default: from the fleet's timing.
        #[schemars(range(min = 0, max = 1))]
        pub f_before: Option<f64>,
        /// The share of the year's M that comes before the survey. Default: from the fleet's timing.
        #[schemars(range(min = 0, max = 1))]
        pub m_before: Option<f64>,
        /// The years in which catchability takes new values, as if the series were split there.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub shifts: Vec<Year>,
        /// Rules for catchability, which is otherwise estimated for each age.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub catchability: Vec<Rule>,
        /// Rules for the factor that all ages share in a year, which is otherwise 1.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub year_factor: Vec<Rule>,
        /// Rules for the power of abundance, which is otherwise 1.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub power: Vec<Rule>,
    }
}

impl IndexUse {
    /// The keys that an index shares with the catches.
    pub(super) fn shared(&self) -> CatchUse {
        let Self { years, ages, loss, weight, epsilon, central, .. } = *self;
        CatchUse { years, ages, loss, weight, weights: self.weights.clone(), epsilon, central }
    }
}
