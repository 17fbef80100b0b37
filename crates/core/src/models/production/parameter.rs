//! How one parameter is fixed or estimated.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// A number fixes the parameter, and a table estimates it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Parameter {
    /// Held at this value.
    Fixed(f64),
    /// Estimated.
    Estimated(Search),
}

/// Where an estimate is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Search {
    /// A first guess. The search tries many others too.
    pub start: Option<f64>,
    /// The lowest and the highest value allowed.
    pub bounds: Option<[f64; 2]>,
    /// What is believed before the data are seen. Only the objective `map` uses it.
    pub prior: Option<Prior>,
}

/// A prior distribution, on the parameter's own scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
#[non_exhaustive]
pub enum Prior {
    /// Every value in a range is as likely as another.
    Uniform {
        /// The lowest value.
        lower: f64,
        /// The highest value.
        upper: f64,
    },
    /// The normal distribution.
    Normal {
        /// Its mean.
        mean: f64,
        /// Its standard deviation over its mean.
        cv: f64,
    },
    /// The lognormal distribution.
    Lognormal {
        /// The likeliest value.
        mode: f64,
        /// The standard deviation of the logarithm.
        sd: f64,
    },
    /// A density that rises to a peak and falls again in straight lines.
    Triangular {
        /// The lowest value.
        lower: f64,
        /// The likeliest value.
        peak: f64,
        /// The highest value.
        upper: f64,
    },
    /// The beta distribution, stretched over a range.
    Beta {
        /// The first shape parameter.
        alpha: f64,
        /// The second shape parameter.
        beta: f64,
        /// The lowest value.
        lower: f64,
        /// The highest value.
        upper: f64,
    },
}

impl Default for Parameter {
    fn default() -> Self {
        Self::Estimated(Search::default())
    }
}

impl Parameter {
    #[doc(hidden)]
    pub fn estimated(start: Option<f64>, bounds: Option<[f64; 2]>, prior: Option<Prior>) -> Self {
        Self::Estimated(Search { start, bounds, prior })
    }

    #[doc(hidden)]
    pub fn between(start: f64, bounds: [f64; 2]) -> Self {
        Self::Estimated(Search { start: Some(start), bounds: Some(bounds), prior: None })
    }

    #[doc(hidden)]
    pub fn search(self) -> Option<Search> {
        match self {
            Self::Fixed(_) => None,
            Self::Estimated(search) => Some(search),
        }
    }

    /// The fixed value or the first guess.
    #[doc(hidden)]
    pub fn start(self) -> Option<f64> {
        match self {
            Self::Fixed(value) => Some(value),
            Self::Estimated(search) => search.start,
        }
    }

    /// The bounds, narrowed to the range of the prior (§7.1.2).
    #[doc(hidden)]
    pub fn range(self) -> [f64; 2] {
        match self {
            Self::Fixed(value) => [value; 2],
            Self::Estimated(Search { bounds, prior, .. }) => {
                let [own, priors] = [bounds, prior.and_then(Prior::range)].map(|range| range.unwrap_or(POSITIVE));
                [own[0].max(priors[0]), own[1].min(priors[1])]
            }
        }
    }

    /// Refuses values that are not between 0 and `limit`, or that contradict each other.
    #[doc(hidden)]
    pub fn check(self, name: &str, limit: f64) -> Result<()> {
        let Search { bounds, prior, .. } = self.search().unwrap_or_default();
        let refuse = |message: String| Err(Error::new(message));
        let allowed = if limit.is_finite() { format!("between 0 and {limit}") } else { "above 0".to_owned() };
        if let Some(start) = self.start().filter(|&start| !(start > 0.0 && start < limit)) {
            return refuse(format!("{name} must be {allowed}, but is {start}"));
        }
        if let Some([low, high]) = bounds {
            if !(0.0 <= low && low < high && high < limit) {
                return refuse(format!("the bounds of {name} must rise and be {allowed}, but are {low} and {high}"));
            }
            if let Some(start) = self.start().filter(|start| !(low..=high).contains(start)) {
                return refuse(format!("the first guess of {name}, {start}, is outside its bounds, {low} to {high}"));
            }
        }
        let [low, high] = self.range();
        match prior.map(|prior| (prior, prior.fault())) {
            Some((prior, Some(fault))) => refuse(format!("the prior of {name}, {prior}, needs {fault}")),
            Some((prior, None)) if low >= high.min(limit) => {
                refuse(format!("the prior of {name}, {prior}, allows no value within its bounds"))
            }
            _ => Ok(()),
        }
    }
}

const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];

impl Prior {
    /// The values outside which it has no density.
    pub(crate) fn range(self) -> Option<[f64; 2]> {
        match self {
            Self::Uniform { lower, upper }
            | Self::Triangular { lower, upper, .. }
            | Self::Beta { lower, upper, .. } => Some([lower, upper]),
            Self::Normal { .. } | Self::Lognormal { .. } => None,
        }
    }

    /// What it lacks to be a distribution.
    fn fault(self) -> Option<&'static str> {
        match self {
            _ if self.range().is_some_and(|[lower, upper]| lower >= upper) => Some("a lower end below its upper end"),
            Self::Normal { mean, cv } if mean.min(cv) <= 0.0 => Some("a mean and a CV above 0"),
            Self::Lognormal { mode, sd } if mode.min(sd) <= 0.0 => Some("a mode and a standard deviation above 0"),
            Self::Triangular { lower, peak, upper } if peak < lower || peak > upper => Some("a peak between its ends"),
            Self::Beta { alpha, beta, .. } if alpha.min(beta) <= 0.0 => Some("shape parameters above 0"),
            _ => None,
        }
    }
}

/// As an input file writes it.
impl fmt::Display for Prior {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Uniform { lower, upper } => write!(f, "uniform {lower:?} {upper:?}"),
            Self::Normal { mean, cv } => write!(f, "normal {mean:?} {cv:?}"),
            Self::Lognormal { mode, sd } => write!(f, "lognormal {mode:?} {sd:?}"),
            Self::Triangular { lower, peak, upper } => write!(f, "triangular {lower:?} {peak:?} {upper:?}"),
            Self::Beta { alpha, beta, lower, upper } => write!(f, "beta {alpha:?} {beta:?} {lower:?} {upper:?}"),
        }
    }
}
