//! VPA and cohort analysis from given terminal Fs: Darby & Flatman (1994), §7 and Appendix 5.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::models::{Model, Vpa};
//!
//! let mut simulation = otolith::models::Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.2);
//! let stock = simulation.generate(1)?.stock;
//! let mut model = Vpa::default();
//! model.last_year_f = Some(vec![0.3; stock.true_ages().len()]);
//! let population = model.fit(&stock)?.assessment.expect("a VPA has N and F at age");
//! assert!((population.f[(2024, 4)] - 0.3).abs() < 1e-12);
//! # Ok::<(), otolith::Error>(())
//! ```

mod cohorts;
mod oldest_age;
#[cfg(test)]
mod tests;

pub(crate) use cohorts::{Cohorts, TerminalF, last_catch, terminal_cells};
pub use oldest_age::{IndexFile, OldestAgeF, OldestAgeRule};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{CatchEquation, Fit, Model, checks};
use crate::error::{Faults, list_some};
use crate::stock::{Span, Stock};
use crate::{Check, Error, Result};

/// Untuned VPA: works each cohort back from a given F in its last year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Vpa {
    /// F in the last year at each true age, youngest first. If the list stops one short, `oldest_age_f` gives the
    /// oldest. Default: the index's file 10.
    #[schemars(inner(range(min = 0, max = 20)))]
    pub last_year_f: Option<Vec<f64>>,
    /// F at the oldest true age: `{ ratio, ages }` for backwards extension, a number, a list by year, or `"file"`
    /// for the index's file 9. Default: that file if there is one, else backwards extension.
    pub oldest_age_f: Option<OldestAgeRule>,
    /// The exact VPA, or Pope's cohort analysis.
    pub catch_equation: CatchEquation,
    /// Fills a plus group that has no catch with the survivors of the year before. By default it is then empty, unless
    /// nothing at all was caught that year.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub carry_plus_group: bool,
}

impl Default for Vpa {
    fn default() -> Self {
        Self { last_year_f: None, oldest_age_f: None, catch_equation: CatchEquation::Baranov, carry_plus_group: false }
    }
}

impl Vpa {
    /// The terminal Fs that the settings and the stock's files amount to.
    #[doc(hidden)]
    pub fn terminal_f(&self, stock: &Stock) -> Result<TerminalF> {
        stock.require_catches(2, 2, "VPA")?;
        let mut faults = Faults::default();
        let last_year = faults.keep(match &self.last_year_f {
            Some(given) => require_by_true_age(given, stock).map(|()| given.clone()),
            None => last_year_f_from_file(stock),
        });
        let has_oldest = last_year.as_ref().is_none_or(|given| given.len() == stock.true_ages().len());
        let oldest_age = faults.keep(self.oldest_age_rule(stock).resolved(stock, has_oldest));
        faults.finish()?;
        let terminal =
            TerminalF { last_year: last_year.unwrap_or_default(), oldest_age: oldest_age.unwrap_or_default() };
        terminal.require_positive(stock)?;
        Ok(terminal)
    }

    #[doc(hidden)]
    pub fn oldest_age_rule(&self, stock: &Stock) -> OldestAgeRule {
        let from_file = stock.oldest_age_f.as_ref().map(|_| OldestAgeRule::File(IndexFile::File));
        self.oldest_age_f.clone().or(from_file).unwrap_or_default()
    }

    /// The settings with the files' values written out.
    #[doc(hidden)]
    pub fn resolved(&self, stock: &Stock) -> Result<Self> {
        let TerminalF { last_year, oldest_age } = self.terminal_f(stock)?;
        Ok(Self { last_year_f: Some(last_year), oldest_age_f: Some(oldest_age), ..*self })
    }
}

impl Model for Vpa {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        let mut fit = self.refit(stock, &Fit::default())?;
        judge_untuned(&mut fit, stock, "`last_year_f`");
        Ok(fit)
    }

    fn refit(&self, stock: &Stock, _near: &Fit) -> Result<Fit> {
        let cohorts = Cohorts::from_terminal_f(stock, self.catch_equation, &self.terminal_f(stock)?);
        cohorts.finish(self.carry_plus_group)
    }

    /// Each peel assumes the same F in its own last year: §12.2.
    fn peeled(&self, stock: &Stock, years: i32) -> Self {
        let mut model = self.resolved(stock).unwrap_or_else(|_| self.clone());
        model.oldest_age_f = model.oldest_age_f.map(|rule| rule.peeled(years));
        model
    }
}

/// Adds the checks of a fit whose last year follows from the setting `key`. The shared checks compare it with the
/// stock's surveys. Where they cannot, nothing at all supports the assumption.
pub(crate) fn judge_untuned(fit: &mut Fit, stock: &Stock, key: &str) {
    checks::by_age(fit, stock);
    let is_untested = fit.checks.iter().all(|check| check.name != "survey_pull");
    let fault = is_untested.then(|| {
        format!(
            "the stock in {} rests only on the assumed {key}, which no survey can test; compare other values, and \
             accept this warning with the evidence for the one that you choose",
            stock.years().last
        )
    });
    fit.check(Check::unless("assumed_terminal_f", fault));
}

/// Refuses a `last_year_f` unless it covers the true ages, or all but the oldest.
pub(crate) fn require_by_true_age(given: &[f64], stock: &Stock) -> Result<()> {
    let (ages, found) = (stock.true_ages(), given.len());
    if found == ages.len() || found + 1 == ages.len() {
        return Ok(());
    }
    let message = format!("expected {} values, for the true ages {ages}, found {found}", ages.len());
    let help = match stock.plus_group && found == stock.ages().len() {
        true => "leave out the plus group, which takes the oldest true age's F",
        false => "the oldest true age may be left out, and then follows `oldest_age_f`",
    };
    Err(Error::setting("last_year_f", message).help(help))
}

fn last_year_f_from_file(stock: &Stock) -> Result<Vec<f64>> {
    let (year, ages) = (stock.years().last, stock.true_ages());
    let help = format!("give `last_year_f`, a list with F in {year} at each of the ages {ages}");
    let Some(file) = &stock.last_year_f else {
        return Err(Error::new(format!("VPA needs the last year's F, and {}", lacks_file(stock, 10))).help(help));
    };
    let younger = Span::new(ages.first, ages.last - 1);
    let gaps: Vec<_> = younger.iter().filter(|&age| file.get(year, age).is_none()).collect();
    if !gaps.is_empty() {
        return Err(Error::new(format!("the index's file 10 has no F in {year} at age {}", list_some(gaps))).help(help));
    }
    Ok(ages.iter().filter_map(|age| file.get(year, age)).collect())
}

/// Says that the stock lacks one of the index's files, and why if that is known.
fn lacks_file(stock: &Stock, number: u32) -> String {
    let cause = stock.unusable_terminal_f.as_ref().map(|error| format!(" ({})", error.brief())).unwrap_or_default();
    format!("the stock has no usable index file {number}{cause}")
}
