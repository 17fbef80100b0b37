//! The year effects and the selection: A6.1, A6.2 and A6.4.

use super::{Separable, ratio_spans};
use crate::models::catch_equation::caught_share;
use crate::numerics::{exp, ln, statistics::standard_deviation};
use crate::stock::{Age, AgeTable, Stock, Year, YearSeries};
use crate::{Error, Result};

const MAX_ITERATIONS: u32 = 20_000;
const TOLERANCE: f64 = 1e-9;

/// A fitted separable pattern. Each ratio stands under its first year and age.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Pattern {
    pub year_effects: YearSeries,
    pub selection: Vec<f64>,
    pub year_weights: Vec<f64>,
    pub age_weights: Vec<f64>,
    pub residuals: AgeTable,
    /// The sum of squares before the first iteration.
    pub initial_ssq: f64,
    pub iterations: u32,
    pub converged: bool,
}

/// The log catches at the true ages. A zero counts as a tenth of the smallest positive catch: §8.1.
pub(super) fn log_catches(stock: &Stock) -> AgeTable {
    let catch = stock.catch_numbers.window(stock.years(), stock.true_ages());
    let least = 0.1 * catch.cells().map(|(.., catch)| catch).filter(|&catch| catch > 0.0).fold(f64::MAX, f64::min);
    AgeTable::from_fn(catch.years(), catch.ages(), |year, age| ln(catch[(year, age)].max(least)))
}

/// Equation 2.
fn log_catch_ratios(stock: &Stock) -> AgeTable {
    let (ln_catch, (years, ages)) = (log_catches(stock), ratio_spans(stock));
    AgeTable::from_fn(years, ages, |year, age| ln_catch[(year + 1, age + 1)] - ln_catch[(year, age)])
}

/// Each `update_` that returns a number returns the largest change that it made.
impl Pattern {
    /// `settings` must have passed their check.
    pub fn fit(settings: &Separable, stock: &Stock, terminal_f: f64, terminal_s: f64) -> Result<Self> {
        let (mut pattern, ratios) = (Self::flat(settings, stock, terminal_f, terminal_s), log_catch_ratios(stock));
        pattern.update_residuals(stock, &ratios);
        pattern.initial_ssq = pattern.ssq();
        while !pattern.converged && pattern.iterations < MAX_ITERATIONS {
            pattern.iterations += 1;
            let mut change = pattern.update_year_effects();
            pattern.update_residuals(stock, &ratios);
            change = change.max(pattern.update_selection(stock.ages().offset(settings.reference_age)));
            pattern.update_residuals(stock, &ratios);
            if settings.age_weights.is_none() {
                change = change.max(pattern.update_age_weights());
            }
            if !pattern.ssq().is_finite() {
                return Err(Error::new("the separable fit diverged")
                    .help("try a younger reference age, or other values of `terminal_f` and `terminal_s`"));
            }
            pattern.converged = change <= TOLERANCE;
        }
        Ok(pattern)
    }

    fn flat(settings: &Separable, stock: &Stock, terminal_f: f64, terminal_s: f64) -> Self {
        let (years, ages) = ratio_spans(stock);
        let recent = |year| if years.tail(5).contains(year) { 1.0 } else { 0.001 };
        Self {
            year_effects: YearSeries::from_fn(stock.years(), |_| terminal_f),
            selection: ages.iter().map(|_| 1.0).chain([terminal_s]).collect(),
            year_weights: settings.year_weights.clone().unwrap_or_else(|| years.iter().map(recent).collect()),
            age_weights: settings.age_weights.clone().unwrap_or_else(|| vec![1.0; ages.len()]),
            residuals: AgeTable::filled(years, ages, 0.0),
            initial_ssq: 0.0,
            iterations: 0,
            converged: false,
        }
    }

    /// Equation 1.
    pub fn f(&self, year: Year, age: Age) -> f64 {
        self.year_effects[year] * self.selection[self.residuals.ages().offset(age)]
    }

    /// The unweighted sum of squared residuals.
    pub fn ssq(&self) -> f64 {
        let (years, ages) = (self.residuals.years(), self.residuals.ages());
        years.iter().flat_map(|year| ages.iter().map(move |age| self.residuals[(year, age)])).map(|r| r * r).sum()
    }

    /// The coefficient of variation of the catches, if all lack of fit were their random error: §8.3.
    pub fn catch_cv(&self) -> f64 {
        let ratios = self.residuals.years().len() * self.residuals.ages().len();
        if ratios > 2 { (self.ssq() / (2 * (ratios - 2)) as f64).sqrt() } else { f64::NAN }
    }

    /// The weighted sum of the residuals that start in a year, which the fit brings to zero.
    pub fn year_total(&self, year: Year) -> f64 {
        self.residuals.ages().iter().zip(&self.age_weights).map(|(age, w)| w * self.residuals[(year, age)]).sum()
    }

    /// The same for an age.
    pub fn age_total(&self, age: Age) -> f64 {
        self.residuals.years().iter().zip(&self.year_weights).map(|(year, w)| w * self.residuals[(year, age)]).sum()
    }

    /// Observed minus the exact log catch ratio of equation 3.
    fn update_residuals(&mut self, stock: &Stock, ratios: &AgeTable) {
        let (ages, m) = (stock.true_ages(), &stock.natural_mortality);
        let f = |year, age| self.f(year, age);
        let ln_share =
            AgeTable::from_fn(stock.years(), ages, |year, age| ln(caught_share(f(year, age), m[(year, age)])));
        self.residuals = AgeTable::from_fn(ratios.years(), ratios.ages(), |year, age| {
            let fitted = ln_share[(year + 1, age + 1)] - ln_share[(year, age)] - f(year, age) - m[(year, age)];
            ratios[(year, age)] - fitted
        });
    }

    fn update_year_effects(&mut self) -> f64 {
        let mut change: f64 = 0.0;
        for year in self.residuals.years() {
            let step = self.year_total(year) / (2.0 * self.selection.len() as f64);
            self.year_effects[year] *= exp(-step);
            change = change.max(step.abs());
        }
        change
    }

    fn update_selection(&mut self, reference: usize) -> f64 {
        let ages = self.residuals.ages();
        // The guide divides by the number of years. Dividing by their weight reaches the same solution, and
        // does not slow down when most years have almost none.
        let relaxation = 2.0 * (self.year_weights.iter().sum::<f64>() + 1.0);
        let mut change: f64 = 0.0;
        for age in ages {
            let step = self.age_total(age) / relaxation;
            self.selection[ages.offset(age)] *= exp(-step);
            change = change.max(step.abs());
        }
        let unit = self.selection[reference];
        self.selection[..ages.len()].iter_mut().for_each(|selection| *selection /= unit);
        change
    }

    /// A6.4. The floor keeps the weights of exact data, which have no scatter, equal.
    fn update_age_weights(&mut self) -> f64 {
        let scatter =
            |age| standard_deviation(self.residuals.years().iter().map(|year| self.residuals[(year, age)])).max(1e-4);
        let scatters: Vec<f64> = self.residuals.ages().iter().map(scatter).collect();
        let least = scatters.iter().copied().fold(f64::MAX, f64::min);
        let replace = |(weight, scatter): (&mut f64, f64)| (std::mem::replace(weight, least / scatter) - *weight).abs();
        self.age_weights.iter_mut().zip(scatters).map(replace).fold(0.0, f64::max)
    }
}
