//! Surplus production models, after Prager (1994) and the guide to ASPIC 7 (Prager 2015), whose sections and
//! equations the comments cite.
//!
//! ```
//! use otolith::models::{Model, Quantity, production::read_aspic};
//!
//! // Simulated data, with only q estimated: a stock at Bmsy that yields MSY stays there.
//! let file = "ASPIC-V7\n\"Balance\"\nFIT 2\nLOGISTIC YLD SSE\n4 1\n0 100\n1d-8 3d-8 1d-4\n8d0 8\n77\n\
//!     B1K 0.5 0\nMSY 20 0\nFMSY 0.2 0\nq 0.01 1 1.0 1d-4 1\nDATA\n\
//!     \"Trawl\"\nCC\n2001 1.0 20\n2002 1.1 20\n2003 0.9 20\n2004 1.0 20\n";
//! let (model, data, _warnings) = read_aspic(file.as_bytes())?;
//! let fit = model.fit(&data)?;
//! assert!((fit.trend(Quantity::BBmsy).unwrap()[2004] - 1.0).abs() < 1e-6);
//! # Ok::<(), otolith::Error>(())
//! ```

mod bootstrap;
mod course;
mod curve;
mod descent;
mod estimate;
mod loss;
mod problem;
pub(crate) mod projection;
mod resolve;
mod search;
mod solution;
mod starts;
mod term;
#[cfg(test)]
mod tests;
mod warnings;
mod weights;

pub(crate) use bootstrap::Trials;
pub(crate) use estimate::{Estimate, OnBound};
pub(crate) use solution::Solution;

use super::{Data, Fit, Model, Source, SourceKind};
use crate::Result;
pub use crate::formats::aspic::{
    Conditioning, Grid, Objective, Parameter, Prior, Production, ProductionData, Search, Series, SeriesType, SeriesUse,
    Shape,
};
use crate::formats::{aspic, text};
use crate::stock::Span;

/// Reads the model and the data of an ASPIC input file, of version 5 or 7, with the warnings that it earned.
pub fn read_aspic(bytes: &[u8]) -> Result<(Production, ProductionData, Vec<String>)> {
    aspic::read_input(&text::decode(bytes)).map(|input| (input.model, input.data, input.warnings))
}

impl Model for Production {
    type Data = ProductionData;

    fn fit(&self, data: &ProductionData) -> Result<Fit> {
        Ok(self.solve(data)?.fit())
    }

    fn refit(&self, data: &ProductionData, near: &Fit) -> Result<Fit> {
        self.resume(data, near, true).map(|solution| solution.fit()).or_else(|_| self.fit(data))
    }

    /// The other series keep their catches, without which the stock would be another.
    fn using_only(&self, names: &[String]) -> Self {
        Self { fleets: Some(names.iter().filter(|name| self.fits(name)).cloned().collect()), ..self.clone() }
    }
}

impl Data for ProductionData {
    fn years(&self) -> Span {
        self.years
    }

    fn peeled(&self, years: i32) -> Self {
        self.window(Span::new(self.years.first, self.years.last - years))
    }

    fn with_tuning_window(&self, years: u32) -> Self {
        let (recent, mut data) = (self.years.tail(years), self.clone());
        data.series.iter_mut().for_each(|series| series.values = series.values.window(recent).window(self.years));
        data
    }

    fn replace(&mut self, source: &Source, values: &[f64]) {
        let Some(series) = self.series.iter_mut().find(|series| series.name == source.name) else { return };
        for (year, &value) in source.observations.iter().map(|point| point.year).zip(values) {
            match (source.kind, series.kind) {
                (SourceKind::Catch, SeriesType::CC) => {
                    (series.values[year], series.catch[year]) = (value / series.effort(year), value);
                }
                (SourceKind::Catch, _) => series.catch[year] = value,
                (_, SeriesType::CE) => series.values[year] = series.catch[year] / value,
                _ => series.values[year] = value,
            }
        }
    }
}
