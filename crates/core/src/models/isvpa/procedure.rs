//! One iteration of procedures A, B and C.
//!
//! Each of the paper's equations is written as a correction to the old factor: a mean of the ratios of equation 6's
//! shares to the separable ones. The ratios are corrected along with the factor, so each stage sees the last one's work.

use super::factors::Factors;
use super::problem::{Problem, Window};
use super::{Procedure, ZeroCatches};
use crate::numerics::{exp, ln};

/// Improves `factors`, given the `ratios` that they led to.
pub(super) fn iterate(problem: &Problem, factors: &mut Factors, ratios: &mut [f64]) {
    update_effort(problem, factors, ratios);
    for period in 0..problem.periods.len() {
        update_selection(problem, factors, ratios, period);
    }
    if let Some(window) = &problem.window {
        update_cohorts(problem, window, factors, ratios);
    }
    factors.normalise(problem);
}

/// The terminal effort stays as given.
fn update_effort(problem: &Problem, factors: &mut Factors, ratios: &mut [f64]) {
    for year in 0..problem.years - 1 {
        let correction = effort_correction(problem, factors, ratios, year);
        factors.effort[year] *= correction;
        let undo = 1.0 / correction;
        ratios[problem.cell(year, 0)..][..problem.ages].iter_mut().for_each(|ratio| *ratio *= undo);
    }
    forget_missing(problem, ratios, problem.years - 1);
}

/// Equations 7, 13 and 15.
#[inline]
pub(super) fn effort_correction(problem: &Problem, factors: &Factors, ratios: &mut [f64], year: usize) -> f64 {
    forget_missing(problem, ratios, year);
    let cells = problem.cell(year, 0)..problem.cell(year, problem.ages);
    let row = &ratios[cells.clone()];
    match problem.settings.procedure {
        Procedure::Logarithmic => exp(mean_log(row.iter().copied())),
        Procedure::Weighted => row.iter().sum::<f64>() / row.len() as f64,
        _ => {
            let sum: f64 = row.iter().zip(factors.selection_in(problem, year)).map(|(ratio, s)| ratio * s).sum();
            sum * allowance_for_missing(problem, cells)
        }
    }
}

/// To reconstruct the missing catches of a year, Kizner & Vasilyev (1997) first set their shares to zero.
#[inline]
fn forget_missing(problem: &Problem, ratios: &mut [f64], year: usize) {
    if problem.settings.zero_catches == ZeroCatches::Reconstruct {
        let cells = problem.cell(year, 0)..problem.cell(year, problem.ages);
        cells.filter(|&cell| problem.catch[cell] == 0.0).for_each(|cell| ratios[cell] = 0.0);
    }
}

/// Equations 8, 8.1 and 16.
fn update_selection(problem: &Problem, factors: &mut Factors, ratios: &mut [f64], period: usize) {
    let (years, ages) = (problem.periods[period].clone(), problem.ages);
    let logarithmic = problem.settings.procedure == Procedure::Logarithmic;
    let column = |age| (problem.cell(years.start, age)..problem.cell(years.end, 0)).step_by(problem.width);
    let effort = &factors.effort[years.clone()];
    let total_effort: f64 = effort.iter().sum();
    let correction = |ratios: &[f64], age| match logarithmic {
        true => exp(mean_log(column(age).map(|cell| ratios[cell]))),
        false => {
            let sum: f64 = column(age).zip(effort).map(|(cell, effort)| ratios[cell] * effort).sum();
            sum / total_effort * allowance_for_missing(problem, column(age))
        }
    };
    let [older, oldest] = [ages - 2, ages - 1].map(|age| correction(ratios, age));
    let shared = if logarithmic { (older * oldest).sqrt() } else { 0.5 * (older + oldest) };
    for age in 0..ages {
        let correction = if age < ages - 2 { correction(ratios, age) } else { shared };
        factors.selection[period * ages + age] *= correction;
        if problem.window.is_some() {
            column(age).for_each(|cell| ratios[cell] /= correction);
        }
    }
}

/// Equations 9 and 17, with the imagined catches of `shrinkage`, whose ratio is the factor's reciprocal.
fn update_cohorts(problem: &Problem, window: &Window, factors: &mut Factors, ratios: &[f64]) {
    let shrinkage = window.settings.shrinkage;
    for cohort in window.estimated() {
        let (factor, count) = (&mut factors.cohort[cohort], window.counts[cohort]);
        let own = window.cells[cohort].iter().map(|&cell| ratios[cell]);
        *factor *= match problem.settings.procedure {
            Procedure::Logarithmic => exp((count * mean_log(own) - shrinkage * ln(*factor)) / (count + shrinkage)),
            _ => (own.sum::<f64>() + shrinkage / *factor) / (count + shrinkage),
        };
    }
}

/// The multipliers a and b of Kizner & Vasilyev (1997), equations 11 and 12: all cells over those with a catch.
fn allowance_for_missing(problem: &Problem, cells: impl ExactSizeIterator<Item = usize>) -> f64 {
    if problem.settings.zero_catches != ZeroCatches::Reconstruct {
        return 1.0;
    }
    cells.len() as f64 / cells.filter(|&cell| problem.catch[cell] > 0.0).count() as f64
}

/// The mean of the logs, as the log of a product, which costs far less.
fn mean_log(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    let (mut sum, mut product) = (0.0, 1.0);
    for value in values {
        product *= value;
        if !(product > 1e-100 && product < 1e100) {
            (sum, product) = (sum + ln(product), 1.0);
        }
    }
    (sum + ln(product)) / count
}
