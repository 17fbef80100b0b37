//! Intervals, and how they are read from replicates.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::models::Quantity;
use crate::numerics::statistics::{bias_corrected_quantile, quantile};
use crate::stock::Year;

/// The spread of one quantity in one year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// What is estimated.
    pub quantity: Quantity,
    /// Its year.
    pub year: Year,
    /// The estimate from the real data.
    pub estimate: f64,
    /// The interval's lower end.
    pub lower: f64,
    /// The replicates' median.
    pub median: f64,
    /// The interval's upper end.
    pub upper: f64,
}

/// The intervals from an ensemble of replicates.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The share of replicates that each interval holds.
    pub level: f64,
    /// By quantity, then by year.
    pub intervals: Vec<Interval>,
    /// How many replicates could not be fitted, and are left out.
    pub failed: usize,
    /// What the user should know about the replicates.
    pub warnings: Vec<String>,
}

impl Uncertainty {
    /// Each quantity's interval in its last year.
    pub fn last_year(&self) -> impl Iterator<Item = &Interval> + Clone {
        self.intervals.chunk_by(|a, b| a.quantity == b.quantity).filter_map(<[Interval]>::last)
    }
}

/// How an interval is read from the replicates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IntervalMethod {
    /// The replicates' own percentiles.
    #[default]
    Percentile,
    /// Percentiles moved to allow for the gap between the estimate and the replicates' median.
    BiasCorrected,
}

impl IntervalMethod {
    /// Sorts `values` as far as [`limits`](Self::limits) needs at this `level`. A percentile reads only two ranks.
    pub(crate) fn arrange(self, values: &mut [f64], level: f64) {
        if self != Self::Percentile || values.is_empty() {
            return values.sort_unstable_by(f64::total_cmp);
        }
        let (last, mut settled) = (values.len() - 1, 0);
        let ranks = [(1.0 - level) / 2.0, 0.5, (1.0 + level) / 2.0].map(|p| (p * last as f64) as usize);
        for rank in ranks.into_iter().flat_map(|below| [below, below + 1]) {
            if (settled..=last).contains(&rank) {
                values[settled..].select_nth_unstable_by(rank - settled, f64::total_cmp);
                settled = rank + 1;
            }
        }
    }

    /// The lower end, the median and the upper end, from ascending values.
    pub(crate) fn limits(self, sorted: &[f64], estimate: f64, level: f64) -> [f64; 3] {
        let end = |p| match self {
            Self::Percentile => quantile(sorted, p),
            Self::BiasCorrected => bias_corrected_quantile(sorted, estimate, p),
        };
        [end((1.0 - level) / 2.0), quantile(sorted, 0.5), end((1.0 + level) / 2.0)]
    }
}

/// The spread of one of a model's own parameters.
#[derive(Clone, Debug)]
pub struct ParameterInterval {
    pub name: String,
    pub estimate: f64,
    /// The lower end, the median and the upper end.
    pub limits: [f64; 3],
}
