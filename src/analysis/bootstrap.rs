//! The residual bootstrap.

use std::collections::BTreeMap;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::models::{Data, Fit, Model, Observation, Quantity, Source, Trend};
use crate::numerics::{exp, random::Stream, statistics::quantile};
use crate::stock::{Age, Year};
use crate::{Error, Result};

/// How many replicates a model is handed at once, to fit side by side.
const BATCH: usize = 16;

/// Refits the model to resampled data, for intervals around its estimates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Bootstrap {
    /// How many times to resample and refit.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub replicates: u32,
    /// The share of replicates that an interval holds.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub level: f64,
}

impl Default for Bootstrap {
    fn default() -> Self {
        Self { replicates: 1000, level: 0.95 }
    }
}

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

/// The result of a bootstrap.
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

impl Bootstrap {
    /// Resamples the residuals of `fit` within each source and age, and refits. `finished` is called once
    /// for each replicate, from any thread.
    pub fn run<M: Model>(
        &self,
        model: &M,
        data: &M::Data,
        fit: &Fit,
        seed: u64,
        finished: impl Fn() + Sync,
    ) -> Result<Uncertainty> {
        if fit.sources.is_empty() {
            return Err(Error::new("this fit has no residuals to resample"));
        }
        if let Some(why) = &fit.failure {
            return Err(Error::new(format!("a failed fit cannot be bootstrapped: {why}")));
        }
        let pools: Vec<Pools> = fit.sources.iter().map(Pools::new).collect();
        let resampled = |&number: &u32| {
            let (mut random, mut data) = (Stream::new(seed, number.into()), data.clone());
            for pools in &pools {
                data.replace(pools.source, &pools.resample(&mut random));
            }
            data
        };
        let outcome = |refit: Result<Fit>| {
            finished();
            refit.map_err(|error| error.brief()).and_then(|refit| refit.failure.map_or(Ok(refit.trends), Err))
        };
        let refit = |numbers: &[u32]| model.refit_many(&numbers.iter().map(resampled).collect::<Vec<_>>(), fit);
        let numbers: Vec<u32> = (0..self.replicates).collect();
        let outcomes: Vec<Result<Vec<Trend>, String>> =
            numbers.par_chunks(BATCH).flat_map_iter(refit).map(outcome).collect();
        let fitted: Vec<&Vec<Trend>> = outcomes.iter().flatten().collect();
        let failed = outcomes.len() - fitted.len();
        let mut warnings = Vec::new();
        if let Some(why) = outcomes.iter().find_map(|outcome| outcome.as_ref().err()) {
            let message = format!("{failed} of {} replicates failed", self.replicates);
            if fitted.is_empty() {
                return Err(Error::new(format!("{message}. The first: {why}")));
            }
            warnings.push(format!("{message} and are left out, so the intervals may be too narrow. The first: {why}"));
        }
        let intervals = fit.status_trends().flat_map(|trend| self.intervals(trend, &fitted)).collect();
        Ok(Uncertainty { level: self.level, intervals, failed, warnings })
    }

    fn intervals(&self, trend: &Trend, replicates: &[&Vec<Trend>]) -> Vec<Interval> {
        let (quantity, tail) = (trend.quantity, (1.0 - self.level) / 2.0);
        let interval = |(year, estimate)| {
            let same = replicates.iter().copied().flatten().filter(|other| other.quantity == quantity);
            let mut values: Vec<f64> = same.filter_map(|other| other.values.get(year)).collect();
            values.sort_by(f64::total_cmp);
            let [lower, median, upper] = [tail, 0.5, 1.0 - tail].map(|p| quantile(&values, p));
            Interval { quantity, year, estimate, lower, median, upper }
        };
        trend.values.iter().map(interval).collect()
    }
}

/// A source's log residuals, by age.
struct Pools<'a> {
    source: &'a Source,
    by_age: BTreeMap<Option<Age>, Vec<f64>>,
}

fn is_resampled(point: &Observation) -> bool {
    point.weight > 0.0 && point.observed > 0.0 && point.fitted > 0.0
}

impl<'a> Pools<'a> {
    fn new(source: &'a Source) -> Self {
        let mut by_age: BTreeMap<_, Vec<f64>> = BTreeMap::new();
        for point in source.observations.iter().filter(|point| is_resampled(point)) {
            by_age.entry(point.age).or_default().push(point.log_residual());
        }
        Self { source, by_age }
    }

    fn resample(&self, random: &mut Stream) -> Vec<f64> {
        let draw = |point: &Observation| match is_resampled(point) {
            true => point.fitted * exp(*random.pick(&self.by_age[&point.age])),
            false => point.observed,
        };
        self.source.observations.iter().map(draw).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Switch;
    use crate::models::test_stock::simulated;
    use crate::models::{CatchEquation, Xsa};

    fn last_ssb(noise: f64, model: &Xsa) -> Interval {
        let (stock, _) = simulated(noise);
        let bootstrap = Bootstrap { replicates: 30, ..Bootstrap::default() };
        let result = bootstrap.run(model, &stock, &model.fit(&stock).unwrap(), 1, || ()).unwrap();
        result.intervals.into_iter().rfind(|interval| interval.quantity == Quantity::Ssb).unwrap()
    }

    #[test]
    fn exact_data_give_no_spread() {
        let (catch_equation, f_shrinkage) = (CatchEquation::Baranov, Switch::Off);
        let ssb = last_ssb(0.0, &Xsa { q_plateau_age: Some(4), catch_equation, f_shrinkage, ..Xsa::default() });
        assert!((ssb.upper - ssb.lower) / ssb.estimate < 1e-5);
    }

    #[test]
    fn noisier_data_give_wider_intervals() {
        let [quiet, noisy] = [0.1, 0.4].map(|noise| last_ssb(noise, &Xsa::default()));
        assert!(quiet.lower < quiet.median && quiet.median < quiet.upper);
        assert!(noisy.upper / noisy.lower > quiet.upper / quiet.lower);
    }
}
