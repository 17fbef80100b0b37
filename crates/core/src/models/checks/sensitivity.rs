//! How a population that yields the same catches would change with the survivors of its last year.

use ndarray::{Array1, Array3, ArrayView1, s};

use crate::numerics::{exp, exp_m1};
use crate::stock::{Age, Assessment, Span, Stock, Year};

/// The slopes of a cohort analysis (Pope 1972) on the log survivors of each true age in the last catch year.
///
/// Before that year, F at the oldest true age keeps its ratio to F at the age before. The plus group moves with the
/// oldest true age.
pub struct Sensitivity<'a> {
    population: &'a Assessment,
    years: Span,
    ages: Span,
    /// Of the log survivors of each year and true age.
    slopes: Array3<f64>,
}

/// −d ln F / d ln survivors, at a given catch.
fn f_elasticity(f: f64) -> f64 {
    if f > 0.0 { -exp_m1(-f) / f } else { 1.0 }
}

impl<'a> Sensitivity<'a> {
    /// The stock must have two true ages.
    pub fn new(population: &'a Assessment, stock: &Stock) -> Self {
        let (years, ages, f) = (stock.years(), stock.true_ages(), &population.f);
        let mut slopes = Array3::zeros((years.len(), ages.len(), ages.len()));
        slopes.slice_mut(s![-1, .., ..]).diag_mut().fill(1.0);
        for year in years.iter().rev().skip(1) {
            for age in ages {
                let (from, factor) = match age < ages.last {
                    true => ((year + 1, age + 1), exp(-f[(year + 1, age + 1)])),
                    false => ((year, age - 1), f_elasticity(f[(year, age - 1)]) / f_elasticity(f[(year, age)])),
                };
                for survivors in 0..ages.len() {
                    slopes[(years.offset(year), ages.offset(age), survivors)] =
                        factor * slopes[(years.offset(from.0), ages.offset(from.1), survivors)];
                }
            }
        }
        Self { population, years, ages, slopes }
    }

    /// How many survivors there are to change.
    pub fn size(&self) -> usize {
        self.ages.len()
    }

    fn at(&self, year: Year, age: Age) -> (ArrayView1<'_, f64>, f64) {
        let age = age.clamp(self.ages.first, self.ages.last);
        (self.slopes.slice(s![self.years.offset(year), self.ages.offset(age), ..]), self.population.f[(year, age)])
    }

    /// Of ln N, once the share `fished` of the year's F has acted.
    pub fn of_numbers(&self, year: Year, age: Age, fished: f64) -> Array1<f64> {
        let (slopes, f) = self.at(year, age);
        &slopes * (1.0 + (1.0 - fished) * exp_m1(-f))
    }

    /// Of the log of a sum over all ages, of which each has the given `part`. `None` if that sum is not positive.
    pub fn of_total(&self, year: Year, fished: f64, part: impl Fn(Age) -> f64) -> Option<Array1<f64>> {
        let (mut slopes, mut total) = (Array1::zeros(self.size()), 0.0);
        for age in self.population.n.ages() {
            slopes += &(self.of_numbers(year, age, fished) * part(age));
            total += part(age);
        }
        (total > 0.0).then(|| slopes / total)
    }

    /// Of the log of the catch that an unchanged pattern of F would give.
    pub fn of_catch(&self, year: Year, age: Age) -> Array1<f64> {
        let (slopes, f) = self.at(year, age);
        &slopes * f_elasticity(f)
    }
}
