//! The data that a model was fitted to, beside its fitted values.

use serde::{Deserialize, Serialize};

use crate::numerics::ln;
use crate::stock::{Age, Year};

/// The kind of data in a [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SourceKind {
    /// Catch numbers at age.
    Catch,
    /// A fleet's catch per unit of effort at age.
    Fleet,
    /// An index with one value a year.
    Biomass,
}

/// One source of data, as observed and as fitted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// The name of the fleet or index, or `catch`.
    pub name: String,
    /// What it holds.
    pub kind: SourceKind,
    /// The observations that the model compared.
    pub observations: Vec<Observation>,
}

/// An observation beside its fitted value, both in the data's own units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observation {
    /// Its year.
    pub year: Year,
    /// The part of the year that had gone by, where the model places it at an instant.
    pub fraction: Option<f64>,
    /// Its age, where the source has ages.
    pub age: Option<Age>,
    /// The value in the data.
    pub observed: f64,
    /// The value that the model expects.
    pub fitted: f64,
    /// Zero if it has no say in the fit.
    pub weight: f64,
}

impl Source {
    /// A source with the given observations.
    pub fn new(name: impl Into<String>, kind: SourceKind, observations: Vec<Observation>) -> Self {
        Self { name: name.into(), kind, observations }
    }
}

impl Observation {
    /// An observation of a whole year, with a weight of 1.
    pub fn new(year: Year, age: Option<Age>, observed: f64, fitted: f64) -> Self {
        Self { year, fraction: None, age, observed, fitted, weight: 1.0 }
    }

    /// When it was made, in years. One without a `fraction` stands in the middle of its year.
    pub fn time(&self) -> f64 {
        f64::from(self.year) + self.fraction.unwrap_or(0.5)
    }

    /// ln observed − ln fitted.
    pub fn log_residual(&self) -> f64 {
        ln(self.observed / self.fitted)
    }
}
