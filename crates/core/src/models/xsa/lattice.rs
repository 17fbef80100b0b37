//! The years and true ages as one flat list of cells, with what M makes of each.

use crate::numerics::exp;
use crate::stock::{Age, Span, Stock, Year};

/// Cells run year by year. One more year and one more age hold the survivors.
pub struct Lattice {
    pub years: Span,
    pub ages: Span,
    pub m: Vec<f64>,
    /// exp(M/2).
    pub half_m: Vec<f64>,
    /// The exponential of all the M from a cell to the end of its cohort.
    pub later_m: Vec<f64>,
}

impl Lattice {
    pub fn new(stock: &Stock) -> Self {
        let (years, ages) = (stock.years(), stock.true_ages());
        let filled = |value| vec![value; (years.len() + 1) * (ages.len() + 1)];
        let mut lattice = Self { years, ages, m: filled(0.0), half_m: filled(1.0), later_m: filled(1.0) };
        for year in years.iter().rev() {
            for age in ages {
                let (cell, m) = (lattice.cell(year, age), stock.natural_mortality[(year, age)]);
                let half = exp(m / 2.0);
                (lattice.m[cell], lattice.half_m[cell]) = (m, half);
                lattice.later_m[cell] = half * half * lattice.later_m[lattice.next(cell)];
            }
        }
        lattice
    }

    #[inline(always)]
    pub fn cell(&self, year: Year, age: Age) -> usize {
        self.years.offset(year) * (self.ages.len() + 1) + self.ages.offset(age)
    }

    /// The same cohort a year later.
    #[inline(always)]
    pub fn next(&self, cell: usize) -> usize {
        cell + self.ages.len() + 2
    }
}
