//! An index beside the stock.

use super::problem::{Index, Reading};
use crate::models::isvpa::mortality::Mortality;
use crate::models::isvpa::population::Population;
use crate::models::isvpa::{Comparison, Loss};
use crate::numerics::{exp, ln};

/// The last comparison. It is kept for its memory.
#[derive(Default)]
pub struct Comparing {
    /// By reading: what the index sees of the stock.
    seen: Vec<f64>,
    /// By reading: ln observed − ln fitted.
    pub log_residuals: Vec<f64>,
    /// By reading: the weight of its squared residual.
    pub weights: Vec<f64>,
    /// ln catchability, by age or for the whole index.
    pub log_q: Vec<f64>,
    sums: Vec<(f64, f64)>,
}

impl Comparing {
    pub fn compare(&mut self, index: &Index, population: &Population, mortality: &Mortality) {
        let present = |&(cell, counts): &(usize, f64)| {
            counts * population.n[cell] * exp(index.timing.ln_averaging_factor(population.f[cell] + mortality.m[cell]))
        };
        refill(&mut self.seen, index.readings.iter().map(|reading| reading.cells.iter().map(present).sum()));
        refill(
            &mut self.log_residuals,
            index.readings.iter().zip(&self.seen).map(|(r, &seen)| r.ln_observed - ln(seen)),
        );
        refill(&mut self.weights, index.readings.iter().map(|_| 1.0));
        refill(&mut self.log_q, (0..index.scales).map(|_| 0.0));
        if !index.absolute {
            self.remove_catchability(index);
        }
        if index.compare != Comparison::Numbers {
            // Where some years lack ages, their year effects would leak into those ages' catchabilities.
            for _ in 0..if index.absolute { 0 } else { 100 } {
                self.remove_year_means(index);
                if self.remove_catchability(index) < 1e-11 {
                    break;
                }
            }
            self.make_proportions(index);
        }
    }

    /// Replaces `residuals` with those that the index's loss measures.
    pub fn residuals(&self, index: &Index, residuals: &mut Vec<f64>) {
        let each = index.readings.iter().zip(&self.log_residuals).zip(&self.weights);
        let residual = |((reading, &log), weight): ((&Reading, &f64), &f64)| {
            weight.sqrt()
                * if index.loss == Loss::SseAdditive { index.loss.residual(reading.observed, exp(log)) } else { log }
        };
        refill(residuals, each.map(residual));
    }

    /// Moves each mean log residual into its catchability, and returns the largest.
    fn remove_catchability(&mut self, index: &Index) -> f64 {
        refill(&mut self.sums, (0..index.scales).map(|_| (0.0, 0.0)));
        for (reading, residual) in index.readings.iter().zip(&self.log_residuals) {
            let (sum, count) = &mut self.sums[reading.scale];
            (*sum, *count) = (*sum + residual, *count + 1.0);
        }
        let mean = |scale: usize| self.sums[scale].0 / self.sums[scale].1.max(1.0);
        index.readings.iter().zip(&mut self.log_residuals).for_each(|(reading, r)| *r -= mean(reading.scale));
        self.log_q.iter_mut().enumerate().for_each(|(scale, log_q)| *log_q += mean(scale));
        (0..index.scales).map(|scale| mean(scale).abs()).fold(0.0, f64::max)
    }

    fn remove_year_means(&mut self, index: &Index) {
        for year in by_year(index) {
            let residuals = &mut self.log_residuals[year];
            let mean = residuals.iter().sum::<f64>() / residuals.len() as f64;
            residuals.iter_mut().for_each(|residual| *residual -= mean);
        }
    }

    /// Turns residuals of numbers into those of proportions, after the index is corrected for catchability.
    fn make_proportions(&mut self, index: &Index) {
        for year in by_year(index) {
            let (seen, residuals) = (&self.seen[year.clone()], &mut self.log_residuals[year.clone()]);
            let in_stock: f64 = seen.iter().sum();
            let in_index: f64 = seen.iter().zip(&*residuals).map(|(seen, &residual)| seen * exp(residual)).sum();
            let year_effect = ln(in_index / in_stock);
            residuals.iter_mut().for_each(|residual| *residual -= year_effect);
            if index.compare == Comparison::WeightedProportions {
                let mean = in_stock / seen.len() as f64;
                self.weights[year].iter_mut().zip(seen).for_each(|(weight, seen)| *weight = seen / mean);
            }
        }
    }
}

fn refill<T>(list: &mut Vec<T>, values: impl Iterator<Item = T>) {
    list.clear();
    list.extend(values);
}

/// The positions of each year's readings.
fn by_year(index: &Index) -> impl Iterator<Item = std::ops::Range<usize>> {
    index.readings.chunk_by(|a, b| a.year == b.year).scan(0, |end, year| {
        *end += year.len();
        Some(*end - year.len()..*end)
    })
}
