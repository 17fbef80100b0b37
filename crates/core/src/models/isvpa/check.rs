//! The refusals that need no fit.

use super::{Isvpa, NaturalMortality, Procedure, Search, Version, ZeroCatches};
use crate::error::Faults;
use crate::stock::{AgeTable, Span, Stock};
use crate::{Error, Result};

/// The fewest years in one selection period.
const PERIOD: i32 = 3;
/// The highest M that may be searched.
const MOST_M: f64 = 5.0;

/// The years after which selection may change.
pub(super) fn change_years(stock: &Stock) -> Span {
    Span::new(stock.years().first + PERIOD - 1, stock.years().last - PERIOD)
}

impl Isvpa {
    /// Finds what can be found without fitting.
    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        super::Problem::new(self, stock).map(drop)
    }

    pub(super) fn check_settings(&self, stock: &Stock) -> Result<()> {
        self.check_catches(stock)?;
        let mut faults = Faults::default();
        for (contradicted, key, why) in self.contradictions() {
            if contradicted {
                faults.add(Error::setting(key, why));
            }
        }
        faults.keep(self.check_search(stock));
        faults.keep(self.check_ages_and_years(stock));
        faults.keep(self.check_indices(stock));
        faults.finish()
    }

    fn check_catches(&self, stock: &Stock) -> Result<()> {
        let (years, ages, catch) = (stock.years(), stock.ages(), &stock.catch_numbers);
        if catch.cells().count() == years.len() * ages.len() {
            return stock.require_catches(PERIOD as usize, 3, "ISVPA");
        }
        if self.zero_catches == ZeroCatches::Zero {
            let missing = stock.require(catch, years, "catch numbers", "ISVPA");
            let help = "fill the gaps, or let the model stand in for them with `zero_catches = \"missing\"`";
            return missing.map_err(|error| Error::new(error.brief()).help(help));
        }
        let mut filled = stock.clone();
        filled.catch_numbers = AgeTable::from_fn(years, ages, |year, age| catch.get(year, age).unwrap_or(0.0));
        filled.require_catches(PERIOD as usize, 3, "ISVPA")
    }

    /// Whether each rule is broken, with the key at fault and the reason.
    fn contradictions(&self) -> [(bool, &'static str, &'static str); 9] {
        let quadratic = self.natural_mortality == NaturalMortality::Quadratic;
        let fixed = self.terminal_effort.is_some();
        [
            (
                self.catch_control.is_some() && self.version != Version::Mixed,
                "catch_control",
                "only `version = \"mixed\"` has a weight for the catch-controlled equation",
            ),
            (
                self.central_elements.is_some() && !self.takes_medians(),
                "central_elements",
                "only the losses `mdn` and `amd` have central elements, and no source uses either",
            ),
            (
                quadratic && self.least_mortality_age.is_none(),
                "natural_mortality",
                "a quadratic M needs `least_mortality_age`, the age at which it is least",
            ),
            (
                !quadratic && self.least_mortality_age.is_some(),
                "least_mortality_age",
                "only `natural_mortality = \"quadratic\"` has an age of least mortality",
            ),
            (
                self.mortality_search.is_some() && !self.estimates_mortality(),
                "mortality_search",
                "M is known, so it is not searched for",
            ),
            (
                fixed && self.effort_search.is_some(),
                "effort_search",
                "`terminal_effort` is given, so it is not searched for",
            ),
            (
                quadratic && self.search == Search::Scan,
                "search",
                "the scan does not cover the curvature of a quadratic M, which needs a precise search",
            ),
            (
                self.zero_catches == ZeroCatches::Reconstruct && self.procedure != Procedure::Basic,
                "zero_catches",
                "`reconstruct` changes the equations of the `basic` procedure; with the others, use `missing`",
            ),
            (
                self.fishing_time_by_year.is_some() && self.fishing_time != 0.5,
                "fishing_time",
                "`fishing_time_by_year` gives the time in every year, so this has no effect",
            ),
        ]
    }

    fn check_search(&self, stock: &Stock) -> Result<()> {
        let (mut faults, ages) = (Faults::default(), stock.true_ages().len() as f64);
        match self.terminal_effort {
            Some(effort) if effort > 0.0 && effort < ages => (),
            Some(_) => {
                let message =
                    format!("it is the sum of the shares caught at {ages} ages, so it lies between 0 and {ages}");
                faults.add(Error::setting("terminal_effort", message));
            }
            None => {
                _ = faults
                    .keep(self.effort_axis(stock).check(self.search, ages).map_err(|e| e.in_keys(["effort_search"])))
            }
        }
        if self.estimates_mortality() {
            faults.keep(self.mortality_axis().check(self.search, MOST_M).map_err(|e| e.in_keys(["mortality_search"])));
        }
        faults.finish()
    }

    fn check_ages_and_years(&self, stock: &Stock) -> Result<()> {
        let mut faults = Faults::default();
        if let Some(times) = self.fishing_time_by_year.as_ref().filter(|times| times.len() != stock.years().len()) {
            let (years, found) = (stock.years(), times.len());
            let message = format!("expected {} values, for the years {years}, found {found}", years.len());
            faults.add(Error::setting("fishing_time_by_year", message));
        }
        if let Some(age) = self.least_mortality_age {
            faults.keep(stock.ages().require(age.into(), "least_mortality_age", "the stock's ages"));
        }
        if let Some(ages) = self.cohort_factors.window(stock).and_then(|window| window.ages) {
            faults.keep(stock.true_ages().require(ages, "cohort_factors", "the true ages"));
            if ages.len() < 2 {
                faults.add(Error::setting("cohort_factors", "a cohort's factor needs a window of at least two ages"));
            }
        }
        if let Some(year) = self.selection_changes_after.filter(|&year| !change_years(stock).contains(year)) {
            let message = format!(
                "each selection pattern needs at least {PERIOD} years, and a change after {year} does not leave \
                 that many of {}",
                stock.years()
            );
            faults.add(Error::setting("selection_changes_after", message));
        }
        faults.finish()
    }
}
