//! The spread of F over the ages.

use crate::numerics::statistics::mean;
use crate::stock::{AgeTable, Span};
use crate::{Error, Result};

/// How F is spread over the ages.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pattern {
    /// F at each age when Fbar is 1.
    pub selection: Vec<f64>,
    /// The Fbar that a multiplier of 1 stands for.
    pub status_quo: f64,
}

impl Pattern {
    /// A pattern with this F at each age when Fbar is 1.
    pub fn new(selection: Vec<f64>, status_quo: f64) -> Self {
        Self { selection, status_quo }
    }

    /// From the plain mean of F at each age over `years`.
    pub fn averaged(f: &AgeTable, years: Span, fbar_ages: Span) -> Result<Self> {
        let at_age = |age| mean(years.iter().map(|year| f[(year, age)]));
        let status_quo = mean(fbar_ages.iter().map(at_age));
        let selection: Vec<f64> = f.ages().iter().map(|age| at_age(age) / status_quo).collect();
        if selection.iter().any(|share| !share.is_finite()) {
            let message = format!("Fbar is zero in {years}, so there is no F pattern to project");
            return Err(Error::setting("average_years", message).help("average over more years"));
        }
        Ok(Self { selection, status_quo })
    }
}
