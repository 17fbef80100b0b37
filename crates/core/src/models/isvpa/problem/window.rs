//! The cells from which each cohort's factor is estimated.

use std::ops::Range;

use super::Problem;
use crate::models::isvpa::{CohortWindow, trend_is_confounded};
use crate::stock::Span;
use crate::{Error, Result};

pub struct Window {
    pub settings: CohortWindow,
    pub ages: Range<usize>,
    /// By cohort, its cells with a catch; none if they are too few.
    pub cells: Vec<Vec<usize>>,
    /// By cohort, how many those are.
    pub counts: Vec<f64>,
    pub detrend: bool,
}

impl Window {
    pub(super) fn new(problem: &Problem) -> Result<Option<Self>> {
        let all = problem.stock.true_ages();
        let Some(settings) = problem.settings.cohort_factors.window(problem.stock) else { return Ok(None) };
        let span = settings.ages.unwrap_or(all);
        let ages = all.offset(span.first)..all.offset(span.last) + 1;
        let caught = || problem.true_cells().filter(|&cell| problem.roles[cell].has_catch());
        let mut cells = vec![Vec::new(); problem.cohorts()];
        for cell in caught().filter(|cell| ages.contains(&(cell % problem.width))) {
            cells[problem.cohort(cell / problem.width, cell % problem.width)].push(cell);
        }
        cells.iter_mut().filter(|cells| cells.len() < settings.min_points as usize).for_each(Vec::clear);
        let youngest = caught().map(|cell| problem.place(cell).1).min().unwrap_or(all.first);
        let detrend = trend_is_confounded(span, Span::new(youngest, all.last));
        let counts = cells.iter().map(|cells| cells.len() as f64).collect();
        let window = Self { settings, ages, cells, counts, detrend };
        if window.estimated().count() < 2 {
            let message = format!("fewer than two cohorts have {} catches at ages {span}", settings.min_points);
            return Err(Error::setting("cohort_factors", message).help("widen the window, or lower `min_points`"));
        }
        Ok(Some(window))
    }

    /// The cohorts that have a factor of their own.
    pub fn estimated(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&cohort| !self.cells[cohort].is_empty())
    }
}
