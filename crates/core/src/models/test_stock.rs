//! A simulated stock with a known population, for tests.

use super::catch_equation::caught_share;
use crate::numerics::{exp, random::Stream};
use crate::stock::{AgeTable, Assessment, Fleet, Span, Stock, Timing};

pub const YEARS: Span = Span::new(2001, 2020);
pub const AGES: Span = Span::new(1, 7);
/// Selection by age, 1 at age 4.
pub const SELECTION: [f64; 7] = [0.15, 0.5, 0.85, 1.0, 1.0, 1.0, 1.0];

/// Exact Baranov catches from a separable F, with no plus group, and one survey of constant
/// catchability whose log errors have the standard deviation `survey_noise`.
pub fn simulated(survey_noise: f64) -> (Stock, Assessment) {
    let (m, mut random) = (0.2, Stream::new(1, 0));
    let effort: Vec<f64> = YEARS.iter().map(|_| 0.35 + 0.3 * random.uniform()).collect();
    let f = AgeTable::from_fn(YEARS, AGES, |year, age| effort[YEARS.offset(year)] * SELECTION[AGES.offset(age)]);
    let mut n = AgeTable::from_fn(YEARS, AGES, |_, age| 1e5 * exp(0.5 * random.normal() - 0.6 * f64::from(age)));
    for year in YEARS.iter().skip(1) {
        for age in AGES.iter().skip(1) {
            n[(year, age)] = n[(year - 1, age - 1)] * exp(-f[(year - 1, age - 1)] - m);
        }
    }
    let catch = AgeTable::from_fn(YEARS, AGES, |year, age| n[(year, age)] * caught_share(f[(year, age)], m));
    let mut stock = Stock::new(catch, AgeTable::filled(YEARS, AGES, m));
    stock.fbar_ages = Span::new(3, 5);
    stock.stock_weights = AgeTable::from_fn(YEARS, AGES, |_, age| 0.3 * f64::from(age));
    stock.catch_weights = stock.stock_weights.clone();
    stock.maturity = AgeTable::from_fn(YEARS, AGES, |_, age| f64::from(age >= 3));
    let cpue = AgeTable::from_fn(YEARS, AGES, |year, age| {
        0.01 * n[(year, age)] * exp(survey_noise * random.normal() - 0.5 * (f[(year, age)] + m))
    });
    stock.fleets.push(Fleet::new("survey", Timing { start: 0.5, end: 0.5 }, cpue));
    (stock, Assessment::new(n, f))
}

/// The largest relative difference between two tables, over the cells of the second.
pub fn worst_error(found: &AgeTable, truth: &AgeTable) -> f64 {
    let errors = truth.cells().map(|(year, age, value)| (found[(year, age)] / value - 1.0).abs());
    errors.max_by(f64::total_cmp).unwrap_or(f64::NAN)
}
