//! Intervals and replicates from the covariance, in the form that a bootstrap gives them.

use rayon::prelude::*;

use super::{Ensemble, Findings, Interval, IntervalMethod};
use crate::Result;
use crate::models::{Fit, Quantity, Trend};
use crate::numerics::{exp, random::Stream};

/// SAM's 95% limits lie this many standard errors from the logarithm of the estimate.
const WIDTH: f64 = 2.0;
/// Replicates are drawn this many at a time, to bound the memory.
const BATCH: u32 = 250;

/// The 95% interval of each year that has one.
pub fn intervals(trend: &Trend) -> Vec<Interval> {
    let interval = |(year, estimate): (_, f64)| {
        let factor = exp(WIDTH * trend.log_se.as_ref()?.get(year)?);
        let (lower, upper) = (estimate / factor, estimate * factor);
        upper.is_finite().then_some(Interval {
            quantity: trend.quantity,
            year,
            estimate,
            lower,
            median: estimate,
            upper,
        })
    };
    trend.values.iter().filter_map(interval).collect()
}

/// `count` replicates that `draw` makes, beside the intervals of `fit` itself, which have no sampling noise.
pub fn findings(
    fit: &Fit,
    count: u32,
    seed: u64,
    draw: &(dyn Fn(&mut Stream) -> Result<Fit> + Sync),
) -> Result<Findings> {
    let mut ensemble = Ensemble::new(fit, count as usize);
    for first in (1..=count).step_by(BATCH as usize) {
        let numbers = first..(first + BATCH).min(count + 1);
        let record = |number: u32| ensemble.record(draw(&mut Stream::new(seed, number.into())));
        let records: Vec<_> = numbers.clone().into_par_iter().map(record).collect();
        numbers.zip(records).for_each(|(number, record)| ensemble.add(number, record));
    }
    let mut findings = ensemble.finish(0.95, IntervalMethod::Percentile, Vec::new())?;
    findings.uncertainty.intervals = fit.trends.iter().flat_map(intervals).collect();
    let ssb = fit.trends.iter().find(|trend| trend.quantity == Quantity::Ssb);
    findings.ssb_log_sd = ssb.and_then(|trend| trend.log_se.as_ref()?.get(trend.values.years().last));
    findings.parameters.clear();
    Ok(findings)
}
