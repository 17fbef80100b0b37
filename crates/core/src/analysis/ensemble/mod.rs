//! The replicates of a fit, and the intervals that they give. Whatever makes replicates, a bootstrap or draws from a
//! covariance, hands each to an [`Ensemble`] as a [`Fit`].

#[doc(hidden)]
pub mod drawn;
mod intervals;
mod replicates;

use rayon::prelude::*;

pub use intervals::{Interval, IntervalMethod, ParameterInterval, Uncertainty};
pub use replicates::{Population, Replicates};

use crate::models::{Fit, FittedParameter, Quantity, Trend};
use crate::numerics::{ln, statistics::standard_deviation};
use crate::stock::Year;
use crate::{Error, Result};

/// All that an ensemble gives.
pub struct Findings {
    pub uncertainty: Uncertainty,
    /// The replicates themselves, if the fit is age-structured.
    pub replicates: Option<Replicates>,
    /// The standard deviation of ln SSB in the last year, where it can be had.
    pub ssb_log_sd: Option<f64>,
    pub parameters: Vec<ParameterInterval>,
}

/// The replicates' results as they come in.
pub struct Ensemble<'a> {
    trends: Vec<&'a Trend>,
    parameters: &'a [FittedParameter],
    /// The replicates' values, for each trend and year in turn, and then for each parameter.
    columns: Vec<Vec<f64>>,
    replicates: Option<Replicates>,
    count: usize,
    failed: usize,
    first_failure: Option<String>,
}

/// What is taken from one refit.
pub struct Record {
    values: Vec<f64>,
    departures: Vec<f32>,
    loss: Option<f64>,
}

impl<'a> Ensemble<'a> {
    pub fn new(fit: &'a Fit, replicates: usize) -> Self {
        let is_known = |trend: &Trend| trend.values.iter().any(|(_, value)| value.is_finite());
        let trends: Vec<_> = fit.trends.iter().filter(|t| t.quantity != Quantity::Catch && is_known(t)).collect();
        let count = trends.iter().map(|trend| trend.values.years().len()).sum::<usize>() + fit.parameters.len();
        let columns = (0..count).map(|_| Vec::with_capacity(replicates)).collect();
        let replicates = Population::of(fit).map(Replicates::new);
        Self { trends, parameters: &fit.parameters, columns, replicates, count: 0, failed: 0, first_failure: None }
    }

    /// The refit's figures, or why it failed.
    pub fn record(&self, refit: Result<Fit>) -> Result<Record, String> {
        let refit = refit.map_err(|error| error.brief())?;
        if let Some(why) = refit.failure {
            return Err(why);
        }
        let mut values = Vec::with_capacity(self.columns.len());
        for trend in &self.trends {
            let series = refit.trend(trend.quantity);
            values.extend(trend.values.years().iter().map(|year| series.and_then(|s| s.get(year)).unwrap_or(f64::NAN)));
        }
        values.extend(refit.parameters.iter().map(|parameter| parameter.value));
        let departures = match &self.replicates {
            Some(kept) => kept.departures(&Population::of(&refit).ok_or("the refit has no numbers at age")?),
            None => Vec::new(),
        };
        if departures.iter().any(|departure| !departure.is_finite()) {
            return Err("the refit diverged".to_owned());
        }
        Ok(Record { values, departures, loss: refit.loss })
    }

    pub fn add(&mut self, number: u32, record: Result<Record, String>) {
        self.count += 1;
        match record {
            Ok(Record { values, departures, loss }) => {
                let known = self.columns.iter_mut().zip(values).filter(|(_, value)| value.is_finite());
                known.for_each(|(column, value)| column.push(value));
                self.replicates.iter_mut().for_each(|kept| kept.push(number, loss, &departures));
            }
            Err(why) => {
                self.failed += 1;
                self.first_failure.get_or_insert(why);
            }
        }
    }

    /// The intervals that hold the share `level` of the replicates. `warnings` are those of whatever made them.
    pub fn finish(mut self, level: f64, method: IntervalMethod, mut warnings: Vec<String>) -> Result<Findings> {
        if let Some(why) = &self.first_failure {
            let message = format!("{} of {} replicates failed", self.failed, self.count);
            if self.failed == self.count {
                return Err(Error::new(format!("{message}. The first: {why}")));
            }
            warnings.push(format!("{message} and are left out, so the intervals may be too narrow. The first: {why}"));
        }
        self.columns.par_iter_mut().for_each(|column| method.arrange(column, level));
        let limits = |sorted, estimate| method.limits(sorted, estimate, level);
        let parameter = |(own, sorted): (&FittedParameter, _)| ParameterInterval {
            name: own.name.clone(),
            estimate: own.value,
            limits: limits(sorted, own.value),
        };
        let columns = self.columns[self.columns.len() - self.parameters.len()..].iter().map(Vec::as_slice);
        let parameters = self.parameters.iter().zip(columns).map(parameter).collect();
        let interval = |(quantity, year, estimate, sorted)| {
            let [lower, median, upper] = limits(sorted, estimate);
            Interval { quantity, year, estimate, lower, median, upper }
        };
        let intervals = self.cells().map(interval).collect();
        let uncertainty = Uncertainty { level, intervals, failed: self.failed, warnings };
        let last_ssb = self.cells().filter(|cell| cell.0 == Quantity::Ssb).last();
        let ssb_log_sd = last_ssb.map(|cell| standard_deviation(cell.3.iter().copied().map(ln)));
        let ssb_log_sd = ssb_log_sd.filter(|sd| sd.is_finite());
        Ok(Findings { uncertainty, replicates: self.replicates, ssb_log_sd, parameters })
    }

    /// Each quantity and year, with its estimate and its replicates.
    fn cells(&self) -> impl Iterator<Item = (Quantity, Year, f64, &[f64])> {
        let estimates = self.trends.iter().flat_map(|t| t.values.iter().map(|(year, value)| (t.quantity, year, value)));
        estimates.zip(&self.columns).map(|((quantity, year, estimate), column)| (quantity, year, estimate, &column[..]))
    }
}
