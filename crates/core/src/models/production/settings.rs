//! The settings of a production model.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Parameter;
use crate::{Error, Result};

/// A surplus production model, fitted as ASPIC fits it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Production {
    /// The form of the production curve.
    pub shape: Shape,
    /// What is taken as known exactly.
    pub conditioning: Conditioning,
    /// What the fit minimises.
    pub objective: Objective,
    /// The first year's biomass over K.
    pub b1_k: Parameter,
    /// The weight of the penalty on a first biomass above K.
    pub b1_penalty: f64,
    /// The maximum sustainable yield.
    pub msy: Parameter,
    /// The F that gives MSY. It is not used if `k` is set.
    pub fmsy: Parameter,
    /// The carrying capacity, as a leading parameter in place of Fmsy.
    pub k: Option<Parameter>,
    /// Bmsy over K, for the generalised shape. For a grid, only its prior is used.
    pub phi: Parameter,
    /// The values of Bmsy over K that the shape `Grid` tries.
    pub grid: Grid,
    /// Keeps a generalised fit within this factor of the logistic fit, unless it is 0.
    pub logistic_multiple: f64,
    /// The highest F that may take a year's catch.
    pub max_f: f64,
    /// The names of the series whose indices are fitted, or `None` for all. Every series' catch counts.
    pub fleets: Option<Vec<String>>,
    /// The weight and catchability of single series, by name.
    pub series: IndexMap<String, SeriesUse>,
}

impl Default for Production {
    fn default() -> Self {
        Self {
            shape: Shape::Logistic,
            conditioning: Conditioning::Yield,
            objective: Objective::Sse,
            b1_k: Parameter::default(),
            b1_penalty: 0.0,
            msy: Parameter::default(),
            fmsy: Parameter::default(),
            k: None,
            phi: Parameter::default(),
            grid: Grid::default(),
            logistic_multiple: 0.0,
            max_f: 8.0,
            fleets: None,
            series: IndexMap::new(),
        }
    }
}

/// How one series enters the fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeriesUse {
    /// Its weight beside the other series.
    pub weight: f64,
    /// Its catchability. Estimates of biomass have q = 1 whatever this says.
    pub q: Parameter,
}

impl SeriesUse {
    /// A series with this weight and catchability.
    pub fn new(weight: f64, q: Parameter) -> Self {
        Self { weight, q }
    }
}

impl Default for SeriesUse {
    fn default() -> Self {
        Self { weight: 1.0, q: Parameter::default() }
    }
}

/// The form of the production curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// Schaefer's: Bmsy is half of K.
    Logistic,
    /// Fox's: Bmsy is K/e.
    Fox,
    /// Pella and Tomlinson's: Bmsy/K is the parameter `phi`.
    #[serde(alias = "generalized")]
    Generalised,
    /// Pella and Tomlinson's, at each value of `grid`. The best is reported.
    Grid,
}

/// What is taken as known exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Conditioning {
    /// The catches.
    Yield,
    /// The fishing effort.
    Effort,
}

/// What the fit minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// The sum of squared log residuals.
    Sse,
    /// The sum of their absolute values, which outliers sway less.
    Lav,
    /// The negative log likelihood, with each observation's CV.
    Mle,
    /// The same, less the log density of each prior.
    Map,
}

impl Shape {
    /// Its name in prose.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::Logistic => "Logistic (Schaefer)",
            Self::Fox => "Fox",
            Self::Generalised => "Generalised (Pella-Tomlinson)",
            Self::Grid => "Generalised (Pella-Tomlinson), over a grid of shapes",
        }
    }
}

impl Objective {
    /// Its name in prose.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::Sse => "Least squares",
            Self::Lav => "Least absolute values",
            Self::Mle => "Maximum likelihood",
            Self::Map => "Maximum a posteriori",
        }
    }

    #[doc(hidden)]
    pub fn uses_cv(self) -> bool {
        matches!(self, Self::Mle | Self::Map)
    }
}

impl Production {
    /// A first guess at Bmsy over K, and the range that it may take.
    #[doc(hidden)]
    pub fn phi_and_range(&self) -> (f64, [f64; 2]) {
        match self.shape {
            Shape::Logistic => (0.5, [0.5; 2]),
            Shape::Fox => (1.0 / std::f64::consts::E, [1.0 / std::f64::consts::E; 2]),
            Shape::Generalised => (self.phi.start().unwrap_or(0.5), self.phi.range()),
            Shape::Grid => (0.5f64.clamp(self.grid.from, self.grid.to), [self.grid.from, self.grid.to]),
        }
    }

    /// How the series of this name enters the fit.
    #[doc(hidden)]
    pub fn use_of(&self, name: &str) -> SeriesUse {
        self.series.get(name).copied().unwrap_or_default()
    }
}

/// Evenly spaced values of Bmsy over K.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Grid {
    /// The first value.
    pub from: f64,
    /// No value is higher than this.
    pub to: f64,
    /// The distance between values.
    pub step: f64,
}

impl Default for Grid {
    fn default() -> Self {
        Self { from: 0.25, to: 0.75, step: 0.05 }
    }
}

impl Grid {
    /// From `from` to at most `to`, by `step`.
    pub fn new(from: f64, to: f64, step: f64) -> Self {
        Self { from, to, step }
    }

    #[doc(hidden)]
    pub fn check(self) -> Result<()> {
        if 0.0 < self.from && self.from <= self.to && self.to < 1.0 && self.step >= 0.001 {
            return Ok(());
        }
        let Self { from, to, step } = self;
        Err(Error::new(format!(
            "the grid of Bmsy/K must rise between 0 and 1 in steps of 0.001 or more, but runs from {from} to {to} by {step}"
        )))
    }

    /// Rounded, so that the third from 0.1 by 0.1 is 0.3.
    #[doc(hidden)]
    pub fn values(self) -> Vec<f64> {
        let steps = ((self.to - self.from) / self.step + 1e-9) as u32;
        (0..=steps).map(|step| ((self.from + f64::from(step) * self.step) * 1e12).round() / 1e12).collect()
    }
}
