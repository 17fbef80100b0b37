//! What a projection needs of a fit and its trials.

use serde::{Deserialize, Serialize};

use crate::stock::Span;

/// The trajectories of a fit and of its bootstrap trials.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Trajectories {
    pub title: String,
    pub shape: CurveFamily,
    /// The years with an F. Biomass goes one year further.
    pub years: Span,
    pub last_catch: f64,
    /// The first is the point estimate.
    pub trials: Vec<Trajectory>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[doc(hidden)]
pub enum CurveFamily {
    Logistic,
    Fox,
    Generalised,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Trajectory {
    pub bmsy: f64,
    pub fmsy: f64,
    /// At the start of each year.
    pub biomass: Vec<f64>,
    pub f: Vec<f64>,
}
