//! How well the model predicts index values that it has not seen: Kell et al. (2021).

use rayon::prelude::*;

use super::Solution;
use super::objective::{Record, Shift};
use super::problem::Reading;
use super::search::descend;
use crate::numerics::exp;
use crate::numerics::laplace::{Laplace, Search, Tape};
use crate::numerics::statistics::mean;
use crate::stock::Year;

/// A value of an index, beside what was expected of it.
pub struct Prediction {
    pub series: String,
    pub year: Year,
    pub observed: f64,
    /// By the model, from every catch and the indices of earlier years.
    pub predicted: f64,
    /// The index's previous value.
    pub naive: f64,
}

/// The mean absolute scaled error of the logarithms. Below 1, the model beats the previous value.
pub fn mase<'a>(predictions: impl Iterator<Item = &'a Prediction> + Clone) -> Option<f64> {
    let error = |guess: fn(&Prediction) -> f64| {
        mean(predictions.clone().map(|prediction| crate::numerics::ln(prediction.observed / guess(prediction)).abs()))
    };
    Some(error(|prediction| prediction.predicted) / error(|prediction| prediction.naive))
        .filter(|mase| mase.is_finite())
}

impl Solution {
    /// Each of the last `count` years of the indices in order, with its predictions if its refit converges.
    pub fn hindcasts(&self, count: u32) -> Vec<(Year, Option<Vec<Prediction>>)> {
        let indices = self.problem.of_indices();
        let mut years: Vec<Year> = indices.map(|reading| reading.year).collect();
        years.sort_unstable();
        years.dedup();
        years[years.len().saturating_sub(count as usize).max(1)..]
            .par_iter()
            .map(|&year| (year, self.hindcast(year)))
            .collect()
    }

    fn hindcast(&self, year: Year) -> Option<Vec<Prediction>> {
        let mut blind = self.problem.clone();
        blind.readings.retain(|reading| reading.index.is_none() || reading.year < year);
        let search = Search { curvature: false, ..self.best().warm() };
        let position = descend(&blind, &self.best().position, &search).filter(|mode| mode.converged())?.position;

        let tape = Tape::new();
        let record = Record::new(&tape, &blind, &position, self.problem.points(), Shift::default());
        let unseen = self.problem.readings.iter().filter(|reading| reading.year == year).filter_map(|reading| {
            let (index, previous) = (reading.index?, blind.of(reading.index).last()?);
            Some((reading, previous, tape.report(record.logs.q[index] + record.b[reading.points.start])))
        });
        let unseen: Vec<(&Reading, &Reading, _)> = unseen.collect();
        let mut laplace = Laplace::new(tape);
        laplace.value(&position.theta)?;
        let expected = laplace.quantities();
        let predictions = unseen.into_iter().map(|(reading, previous, quantity)| Prediction {
            series: blind.name(reading.index).to_owned(),
            year,
            observed: exp(reading.ln_value),
            predicted: exp(expected[quantity.index()]),
            naive: exp(previous.ln_value),
        });
        Some(predictions.collect())
    }
}
