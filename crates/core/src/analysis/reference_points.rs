//! Reference points: those that a pipeline states, and those that its steps estimate.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::numerics::exp;

/// The standard deviation of ln SSB that ICES assumes where an assessment gives none.
pub const DEFAULT_SSB_LOG_SD: f64 = 0.2;

/// The stock's agreed reference points. Biomass is in tonnes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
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

impl ReferencePoints {
    /// Each point's key, what it measures and its value.
    pub(crate) fn slots(&mut self) -> [(&'static str, Measure, &mut Option<f64>); 8] {
        [
            ("fmsy", Measure::F, &mut self.fmsy),
            ("fmsy_lower", Measure::F, &mut self.fmsy_lower),
            ("fmsy_upper", Measure::F, &mut self.fmsy_upper),
            ("fpa", Measure::F, &mut self.fpa),
            ("flim", Measure::F, &mut self.flim),
            ("blim", Measure::Biomass, &mut self.blim),
            ("bpa", Measure::Biomass, &mut self.bpa),
            ("msy_btrigger", Measure::Biomass, &mut self.msy_btrigger),
        ]
    }
}

/// The estimate of SSB at which the true SSB is above `blim` with a probability of 95%, given how uncertain
/// the last assessed SSB is, as a standard deviation of its log.
pub fn bpa(blim: f64, ssb_log_sd: f64) -> f64 {
    blim * exp(1.645 * ssb_log_sd)
}

/// What a number in a forecast measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Measure {
    /// Fbar.
    F,
    /// SSB, in tonnes.
    Biomass,
    /// A year's catch, in tonnes.
    Catch,
}

impl Measure {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::F => "an F",
            Self::Biomass => "a biomass",
            Self::Catch => "a catch",
        }
    }
}

/// A number that a forecast may ask for by name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedPoint {
    /// As in `f01`.
    pub name: String,
    /// What it measures.
    pub measure: Measure,
    /// `None` if it was sought and does not exist, as Fmax may not.
    pub value: Option<f64>,
    /// Where it comes from: in a pipeline, the step that estimated it.
    pub source: String,
}

impl NamedPoint {
    /// A point without a source.
    pub fn new(name: impl Into<String>, measure: Measure, value: Option<f64>) -> Self {
        Self { name: name.into(), measure, value, source: String::new() }
    }
}

/// A point's name as reports print it.
#[doc(hidden)]
pub fn label(name: &str) -> String {
    let known = match name {
        "fmsy" | "bmsy" | "msy" => return name.to_uppercase(),
        "fmsy_lower" => "FMSY lower",
        "fmsy_upper" => "FMSY upper",
        "msy_btrigger" => "MSY Btrigger",
        "f01" => "F0.1",
        "fp05" => "Fp.05",
        "fp05_without_rule" => "Fp.05 without the rule",
        "fmsy_unconstrained" => "FMSY, unconstrained",
        "fmsy_lower_unconstrained" => "FMSY lower, unconstrained",
        "fmsy_upper_unconstrained" => "FMSY upper, unconstrained",
        "bmsy_5th_percentile" => "BMSY, 5th percentile",
        "large_year_class" => "Lowest SSB with a large year class",
        "highest_ssb" => "Highest SSB",
        "last_tac" => "the last TAC",
        "last_advice" => "the last advice",
        "fpa" | "flim" | "fmax" | "fcrash" | "blim" | "bpa" | "bloss" | "breakpoint" => {
            return name[..1].to_uppercase() + &name[1..];
        }
        _ => match name.strip_prefix('f').filter(|rest| rest.parse::<f64>().is_ok()) {
            Some(percentage) => return format!("F{percentage}%"),
            None => name,
        },
    };
    known.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bpa_is_about_1_4_blim_at_the_default_uncertainty() {
        assert!((bpa(1000.0, DEFAULT_SSB_LOG_SD) - 1389.58).abs() < 0.01);
    }
}
