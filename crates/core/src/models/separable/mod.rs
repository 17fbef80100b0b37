//! Separable VPA: Darby & Flatman (1994), §8 and Appendix 6.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::models::{Model, Quantity, Separable};
//!
//! let mut simulation = otolith::models::Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.2);
//! let stock = simulation.generate(1)?.stock;
//! let ssb = |terminal_f| Separable::new(4, terminal_f, 1.0).fit(&stock).map(|fit| fit.trend(Quantity::Ssb).cloned());
//! // The same catches at a lower F need a larger stock.
//! assert!(ssb(0.2)?.unwrap()[2024] > ssb(0.4)?.unwrap()[2024]);
//! # Ok::<(), otolith::Error>(())
//! ```

mod pattern;
mod population;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use pattern::Pattern;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{CatchEquation, Fit, Model};
use crate::error::Faults;
use crate::stock::{Age, Span, Stock};
use crate::{Error, Result};

/// Separable VPA: fits F as a year effect times a selection at age to the log catch ratios, then starts a VPA from
/// the survivors that this implies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Separable {
    /// The age at which selection is 1: ideally the first fully recruited age.
    pub reference_age: Age,
    /// F at the reference age in the last year. With a list, every value is tried, and the first gives the fit.
    pub terminal_f: Trials,
    /// Selection at the oldest true age. With a list, every value is tried, and the first gives the fit.
    pub terminal_s: Trials,
    /// A weight for each pair of neighbouring years, oldest first. Default: 1 for the latest five pairs,
    /// and 0.001 for the rest.
    #[schemars(inner(range(min = 0, max = 1)))]
    pub year_weights: Option<Vec<f64>>,
    /// A weight for each pair of neighbouring true ages, youngest first. Default: the inverse of the
    /// standard deviation of the pair's residuals.
    #[schemars(inner(range(min = 0, max = 1)))]
    pub age_weights: Option<Vec<f64>>,
    /// The catch equation of the VPA.
    #[serde(default = "exact")]
    pub catch_equation: CatchEquation,
    /// Takes each cohort's last year by Pope's approximation even in an exact VPA, which reproduces VPA 3.1.
    #[serde(default)]
    pub pope_start: bool,
    /// Fills a plus group that has no catch with the survivors of the year before. By default it is then empty, unless
    /// nothing at all was caught that year.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub carry_plus_group: bool,
}

fn exact() -> CatchEquation {
    CatchEquation::Baranov
}

/// One value, or several to try in turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Trials {
    /// A single value.
    One(#[schemars(extend("exclusiveMinimum" = 0))] f64),
    /// A list of values.
    Several(
        #[schemars(length(min = 1, max = 20), extend("items" = { "type": "number", "exclusiveMinimum": 0 }))] Vec<f64>,
    ),
}

impl Trials {
    /// The values, in order.
    pub fn values(&self) -> &[f64] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Several(values) => values,
        }
    }
}

impl Separable {
    /// A separable VPA with the default weights.
    pub fn new(reference_age: Age, terminal_f: f64, terminal_s: f64) -> Self {
        Self {
            reference_age,
            terminal_f: Trials::One(terminal_f),
            terminal_s: Trials::One(terminal_s),
            year_weights: None,
            age_weights: None,
            catch_equation: exact(),
            pope_start: false,
            carry_plus_group: false,
        }
    }

    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        stock.require_catches(2, 2, "separable VPA")?;
        let (years, ages) = ratio_spans(stock);
        let mut faults = Faults::default();
        faults.keep(ages.require(self.reference_age.into(), "reference_age", "the ages before the oldest true age"));
        for (key, trials) in [("terminal_f", &self.terminal_f), ("terminal_s", &self.terminal_s)] {
            if trials.values().is_empty() || !trials.values().iter().all(|&value| value > 0.0) {
                faults.add(Error::setting(key, "expected one or more values above zero"));
            }
        }
        for (key, given, pairs) in
            [("year_weights", &self.year_weights, years), ("age_weights", &self.age_weights, ages)]
        {
            let Some(given) = given else { continue };
            if given.len() != pairs.len() {
                let (expected, found) = (pairs.len(), given.len());
                let message =
                    format!("expected {expected} weights, for the pairs that start at {pairs}, found {found}");
                faults.add(Error::setting(key, message));
            } else if given.iter().all(|&weight| weight == 0.0) {
                faults.add(Error::setting(key, "at least one weight must be above zero"));
            }
        }
        faults.finish()
    }

    /// Every pair of a terminal F and a terminal S: §8.2.
    #[doc(hidden)]
    pub fn trials(&self) -> impl Iterator<Item = (f64, f64)> {
        self.terminal_f.values().iter().flat_map(|&f| self.terminal_s.values().iter().map(move |&s| (f, s)))
    }

    /// The pattern of the first terminal F and S.
    pub(crate) fn pattern(&self, stock: &Stock) -> Result<Pattern> {
        self.check(stock)?;
        Pattern::fit(self, stock, self.terminal_f.values()[0], self.terminal_s.values()[0])
    }
}

impl Model for Separable {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        self.checked_vpa(stock, &self.pattern(stock)?)
    }

    fn refit(&self, stock: &Stock, _near: &Fit) -> Result<Fit> {
        self.vpa(stock, &self.pattern(stock)?)
    }

    /// The year weights move back with the last year: §12.3.
    fn peeled(&self, _stock: &Stock, years: i32) -> Self {
        let moved = |weights: &Vec<f64>| weights.iter().skip(years as usize).copied().collect();
        Self { year_weights: self.year_weights.as_ref().map(moved), ..self.clone() }
    }
}

/// The years and ages in which a catch ratio starts.
fn ratio_spans(stock: &Stock) -> (Span, Span) {
    let pairs = |span: Span| Span::new(span.first, span.last - 1);
    (pairs(stock.years()), pairs(stock.true_ages()))
}
