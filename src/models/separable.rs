//! Separable VPA: Darby & Flatman (1994), §8 and Appendix 6.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::catch_equation::caught_share;
use crate::error::{Faults, list_some};
use crate::numerics::{exp, ln, statistics::standard_deviation};
use crate::stock::{Age, AgeTable, Span, Stock, YearSeries};
use crate::{Error, Result};

const MAX_ITERATIONS: u32 = 20_000;
const TOLERANCE: f64 = 1e-9;

/// Separable VPA: fits F as a year effect times a selection at age to the log catch ratios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Separable {
    /// The age at which selection is 1: ideally the first fully recruited age.
    pub reference_age: Age,
    /// F at the reference age in the last year.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub terminal_f: f64,
    /// Selection at the oldest true age.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub terminal_s: f64,
    /// A weight for each pair of neighbouring years, oldest first. Default: 1 for the five pairs in the
    /// last six years, and 0.001 before.
    #[schemars(inner(range(min = 0, max = 1)))]
    pub year_weights: Option<Vec<f64>>,
    /// A weight for each pair of neighbouring true ages, youngest first. Default: the inverse of the
    /// standard deviation of the pair's residuals.
    #[schemars(inner(range(min = 0, max = 1)))]
    pub age_weights: Option<Vec<f64>>,
}

/// A fitted separable pattern. Each ratio stands under its first year and age.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub year_effects: YearSeries,
    pub selection: Vec<f64>,
    pub year_weights: Vec<f64>,
    pub age_weights: Vec<f64>,
    pub residuals: AgeTable,
    pub iterations: u32,
    pub warnings: Vec<String>,
}

impl Separable {
    /// A separable VPA with the default weights.
    pub fn new(reference_age: Age, terminal_f: f64, terminal_s: f64) -> Self {
        Self { reference_age, terminal_f, terminal_s, year_weights: None, age_weights: None }
    }

    pub(crate) fn check(&self, stock: &Stock) -> Result<()> {
        stock.require_catches(2, 2, "separable VPA")?;
        let (years, ages) = ratio_spans(stock);
        let mut faults = Faults::default();
        faults.keep(ages.require(self.reference_age.into(), "reference_age", "the ages before the oldest true age"));
        for (key, given, pairs) in
            [("year_weights", &self.year_weights, years), ("age_weights", &self.age_weights, ages)]
        {
            let Some(given) = given else { continue };
            if given.len() != pairs.len() {
                let (expected, found) = (pairs.len(), given.len());
                let message =
                    format!("expected {expected} weights, for the pairs that start at {pairs}, found {found}");
                faults.add(Error::setting(key, message));
            } else if given.iter().all(|&weight| weight == 0.0) {
                faults.add(Error::setting(key, "at least one weight must be above zero"));
            }
        }
        faults.finish()
    }

    pub(crate) fn pattern(&self, stock: &Stock) -> Result<Pattern> {
        self.check(stock)?;
        let (years, ages) = ratio_spans(stock);
        let mut selection = vec![1.0; ages.len()];
        selection.push(self.terminal_s);
        let recent = |year| if years.tail(5).contains(year) { 1.0 } else { 0.001 };
        let mut pattern = Pattern {
            year_effects: YearSeries::from_fn(stock.years(), |_| self.terminal_f),
            selection,
            year_weights: self.year_weights.clone().unwrap_or_else(|| years.iter().map(recent).collect()),
            age_weights: self.age_weights.clone().unwrap_or_else(|| vec![1.0; ages.len()]),
            residuals: AgeTable::filled(years, ages, 0.0),
            iterations: 0,
            warnings: Vec::new(),
        };
        let ratios = log_catch_ratios(stock, &mut pattern.warnings);
        pattern.update_residuals(stock, &ratios);
        let mut change = f64::INFINITY;
        while change > TOLERANCE && pattern.iterations < MAX_ITERATIONS {
            pattern.iterations += 1;
            change = pattern.update_year_effects();
            pattern.update_residuals(stock, &ratios);
            change = change.max(pattern.update_selection(ages.offset(self.reference_age)));
            pattern.update_residuals(stock, &ratios);
            if self.age_weights.is_none() {
                change = change.max(pattern.update_age_weights());
            }
            if !pattern.ssq().is_finite() {
                return Err(Error::new("the separable fit diverged")
                    .help("try a younger reference age, or other values of `terminal_f` and `terminal_s`"));
            }
        }
        if change > TOLERANCE {
            pattern.warnings.push(format!("separable VPA did not converge in {MAX_ITERATIONS} iterations"));
        }
        Ok(pattern)
    }
}

impl super::Model for Separable {
    type Data = Stock;

    fn fit(&self, _stock: &Stock) -> Result<super::Fit> {
        Err(Error::new("this model is not built yet"))
    }
}

fn ratio_spans(stock: &Stock) -> (Span, Span) {
    let pairs = |span: Span| Span::new(span.first, span.last - 1);
    (pairs(stock.years()), pairs(stock.true_ages()))
}

/// Equation 2. A zero catch counts as a tenth of the smallest positive one (§8.1).
fn log_catch_ratios(stock: &Stock, warnings: &mut Vec<String>) -> AgeTable {
    let catch = stock.catch_numbers.window(stock.years(), stock.true_ages());
    let least = 0.1 * catch.cells().map(|(.., catch)| catch).filter(|&catch| catch > 0.0).fold(f64::MAX, f64::min);
    let zeros: Vec<String> =
        catch.cells().filter(|cell| cell.2 == 0.0).map(|(year, age, _)| format!("age {age} in {year}")).collect();
    if !zeros.is_empty() {
        warnings.push(format!("zero catches count as a tenth of the smallest catch: {}", list_some(zeros)));
    }
    let (years, ages) = ratio_spans(stock);
    AgeTable::from_fn(
        years,
        ages,
        |year, age| ln(catch[(year + 1, age + 1)].max(least) / catch[(year, age)].max(least)),
    )
}

/// Each `update_` that returns a number returns the largest change that it made.
impl Pattern {
    /// The unweighted sum of squared residuals.
    pub fn ssq(&self) -> f64 {
        let (years, ages) = (self.residuals.years(), self.residuals.ages());
        years.iter().flat_map(|year| ages.iter().map(move |age| self.residuals[(year, age)])).map(|r| r * r).sum()
    }

    /// Observed minus the exact log catch ratio of equation 3.
    fn update_residuals(&mut self, stock: &Stock, ratios: &AgeTable) {
        let (ages, m) = (stock.true_ages(), &stock.natural_mortality);
        let f = |year, age| self.year_effects[year] * self.selection[ages.offset(age)];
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
            let weighted =
                self.residuals.ages().iter().zip(&self.age_weights).map(|(age, w)| w * self.residuals[(year, age)]);
            let step = weighted.sum::<f64>() / (2.0 * self.selection.len() as f64);
            self.year_effects[year] *= exp(-step);
            change = change.max(step.abs());
        }
        change
    }

    fn update_selection(&mut self, reference: usize) -> f64 {
        let (years, ages) = (self.residuals.years(), self.residuals.ages());
        // The guide divides by the number of years. Dividing by their weight reaches the same solution, and
        // does not slow down when most years have almost none.
        let relaxation = 2.0 * (self.year_weights.iter().sum::<f64>() + 1.0);
        let mut change: f64 = 0.0;
        for age in ages {
            let weighted = years.iter().zip(&self.year_weights).map(|(year, w)| w * self.residuals[(year, age)]);
            let step = weighted.sum::<f64>() / relaxation;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::test_stock::{SELECTION, YEARS, simulated};

    #[test]
    fn recovers_an_exactly_separable_fishery() {
        let (stock, truth) = simulated(0.0);
        let pattern = Separable::new(4, truth.f[(YEARS.last, 4)], 1.0).pattern(&stock).unwrap();
        assert!(pattern.warnings.is_empty() && pattern.ssq() < 1e-10);
        assert!(pattern.selection.iter().zip(SELECTION).all(|(found, truth)| (found - truth).abs() < 1e-6));
        assert!(pattern.year_effects.iter().all(|(year, f)| (f - truth.f[(year, 4)]).abs() < 1e-6));
    }

    #[test]
    fn weighted_residuals_sum_to_zero_by_year_and_by_age() {
        let (mut stock, _) = simulated(0.0);
        stock.catch_numbers[(2017, 2)] *= 2.0;
        stock.catch_numbers[(2010, 5)] *= 0.5;
        let given = vec![0.2, 1.0, 1.0, 1.0, 0.5, 0.5];
        let model = Separable { age_weights: Some(given.clone()), ..Separable::new(4, 0.5, 1.0) };
        let Pattern { residuals, year_weights, .. } = model.pattern(&stock).unwrap();
        for year in residuals.years() {
            assert!((1..).zip(&given).map(|(age, w)| w * residuals[(year, age)]).sum::<f64>().abs() < 1e-6);
        }
        for age in residuals.ages() {
            assert!(
                YEARS.iter().zip(&year_weights).map(|(year, w)| w * residuals[(year, age)]).sum::<f64>().abs() < 1e-6
            );
        }
    }
}
