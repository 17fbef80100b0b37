//! The uncertainty and the retrospective fits that another program reports.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::ensemble::{Ensemble, Findings, Interval, IntervalMethod, Uncertainty};
use super::{Peels, Retrospective};
use crate::models::{Data, Fit, Imported, Model, Quantity};
use crate::numerics::{ln, normal};
use crate::stock::{Assessment, Span, Stock, Year};
use crate::{Error, Result};

/// The findings of replicates of an age-structured `fit`.
pub fn of_replicates(stock: &Stock, fit: &Fit, level: f64, replicates: &[Assessment]) -> Result<Findings> {
    let years = fit.assessment.as_ref().map_or(stock.years(), |own| own.n.years());
    let mut ensemble = Ensemble::new(fit, replicates.len());
    for (number, Assessment { n, f, .. }) in (1..).zip(replicates) {
        let mut cells = years.iter().flat_map(|year| stock.ages().iter().map(move |age| (year, age)));
        let is_unusable =
            |&(year, age): &(Year, i32)| [n, f].iter().any(|of| of.get(year, age).is_none_or(|x| x < 0.0));
        if let Some((year, age)) = cells.find(is_unusable) {
            let message =
                format!("replicate {number}, counted in the file's order, lacks N or F at age {age} in {year}");
            return Err(Error::new(message).help("each replicate needs every year and age of the estimates"));
        }
        let population = Assessment::new(n.window(years, stock.ages()), f.window(years, stock.ages()));
        ensemble.add(number, ensemble.record(Fit::of_population(stock, population)));
    }
    ensemble.finish(level, IntervalMethod::Percentile, Vec::new())
}

/// One given interval, beside the fit's own estimate. It has no median.
pub fn interval(fit: &Fit, quantity: Quantity, year: Year, [lower, upper]: [f64; 2]) -> Result<Interval> {
    let estimate = fit.trend(quantity).and_then(|values| values.get(year));
    let estimate = estimate.ok_or_else(|| Error::new(format!("the fit has no {} in {year}", quantity.label())))?;
    if !(0.0 <= lower && lower <= 1.01 * estimate && 0.99 * estimate <= upper) {
        let message =
            format!("{lower} to {upper} does not hold the {} that N and F give, {estimate:.3}", quantity.label());
        return Err(Error::new(format!("{message}; check the units, the weights and `fbar_ages`")));
    }
    Ok(Interval { quantity, year, estimate, lower, median: f64::NAN, upper })
}

/// The findings of given intervals, which are taken as normal on the log scale.
pub fn of_intervals(level: f64, mut intervals: Vec<Interval>) -> Findings {
    intervals.sort_by_key(|interval| (interval.quantity, interval.year));
    let last_ssb = intervals.iter().rfind(|interval| interval.quantity == Quantity::Ssb);
    let ssb_log_sd = last_ssb.map(|ssb| ln(ssb.upper / ssb.lower) / (2.0 * normal::quantile((1.0 + level) / 2.0)));
    let uncertainty = Uncertainty { level, intervals, failed: 0, warnings: Vec::new() };
    Findings {
        uncertainty,
        replicates: None,
        ssb_log_sd: ssb_log_sd.filter(|sd| sd.is_finite()),
        parameters: Vec::new(),
    }
}

/// Another program's fits without the last years. As a model, it looks up the fit that ends where the data do.
#[derive(Clone, Serialize, Deserialize)]
pub struct GivenPeels(BTreeMap<Year, Fit>);

impl GivenPeels {
    /// Each of `peels` comes with the number of years that it leaves out.
    pub fn adopt(model: &Imported, stock: &Stock, peels: impl IntoIterator<Item = (i32, Assessment)>) -> Result<Self> {
        let most = stock.years().len() as i32 - 1;
        let adopt = |(peel, Assessment { n, f, .. }): (i32, Assessment)| {
            if !(1..=most).contains(&peel) {
                return Err(Error::new(format!(
                    "expected `peel` to be the number of years left out, from 1 to {most}, found {peel}"
                )));
            }
            let shorter = stock.peeled(peel);
            let last = n.cells().map(|cell| cell.0).max().unwrap_or(n.years().last);
            let [n, f] = [n, f].map(|table| table.window(Span::new(table.years().first, last), table.ages()));
            let fit =
                model.adopt(&shorter, &n, &f).map_err(|error| Error::new(format!("peel {peel}: {}", error.brief())))?;
            Ok((shorter.years().last, fit))
        };
        peels.into_iter().map(adopt).collect::<Result<_>>().map(Self)
    }

    /// The analysis of these peels of `fit`, and the fit of each.
    pub fn retrospective(&self, settings: &Retrospective, stock: &Stock, fit: &Fit) -> Result<(Peels, Vec<Fit>)> {
        if settings.tuning_window.is_some() {
            return Err(Error::setting(
                "tuning_window",
                "the peels were imported, so their tuning years cannot be changed",
            ));
        }
        settings.run_keeping_fits(self, stock, fit)
    }
}

impl Model for GivenPeels {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        self.0.get(&stock.years().last).cloned().ok_or_else(|| Error::new("the table of `peels` does not have it"))
    }
}
