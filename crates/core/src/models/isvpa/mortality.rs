//! Natural mortality, known or estimated.

use super::problem::Problem;
use super::problem::latest;
use super::pulse::Pulse;

/// M in each cell of the catch years and the next.
pub(super) struct Mortality {
    pub m: Vec<f64>,
    pub pulses: Vec<Pulse>,
}

impl Mortality {
    /// The stock's own.
    pub fn known(problem: &Problem) -> Self {
        let cells = 0..problem.cell(problem.years + 1, 0);
        let m: Vec<f64> =
            cells.map(|cell| latest(problem, &problem.stock.natural_mortality, problem.place(cell))).collect();
        let pulse = |(cell, &m): (usize, &f64)| Pulse::new(m, problem.settings.fishing_time_in(cell / problem.width));
        Self { pulses: m.iter().enumerate().map(pulse).collect(), m }
    }

    /// Makes M `least` at the age of least mortality, and `rise` more at the age farthest from that.
    pub fn set(&mut self, problem: &Problem, least: f64, rise: f64) {
        let ages = problem.stock.ages();
        let lowest = problem.settings.least_mortality_age.unwrap_or(ages.first);
        let reach = f64::from((lowest - ages.first).max(ages.last - lowest));
        for (position, age) in ages.iter().enumerate() {
            let distance = f64::from(age - lowest) / reach;
            let m = least + rise * distance * distance;
            let shared =
                problem.settings.fishing_time_by_year.is_none().then(|| Pulse::new(m, problem.settings.fishing_time));
            for (year, cell) in (position..self.m.len()).step_by(problem.width).enumerate() {
                let pulse = shared.unwrap_or_else(|| Pulse::new(m, problem.settings.fishing_time_in(year)));
                (self.m[cell], self.pulses[cell]) = (m, pulse);
            }
        }
    }
}
