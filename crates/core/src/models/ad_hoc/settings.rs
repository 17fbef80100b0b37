use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Faults;
use crate::models::tuning::FleetChoice;
use crate::models::vpa::{OldestAgeRule, require_by_true_age};
use crate::models::{CatchEquation, FleetUse, Taper};
use crate::stock::{Span, Stock, YearSeries};
use crate::{Error, Result, Switch};

/// Laurec-Shepherd and Hybrid tuning: a VPA whose last year's F follows from the fleets' effort and catchability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct AdHoc {
    /// The fleets whose catchability has a trend in time. Naming any selects the Hybrid method, and at least one
    /// other fleet must stay constant. With none, the method is Laurec-Shepherd.
    pub trend_fleets: Vec<String>,
    /// Gives older tuning data less weight. Default: tricubic over 20 years, unless `year_weights` is given.
    pub taper: Option<Switch<Taper>>,
    /// In place of a taper, a weight for each tuning year, oldest first.
    #[schemars(inner(range(min = 0, max = 1)))]
    pub year_weights: Option<Vec<f64>>,
    /// Shrinks the last year's F towards the mean of the years before.
    pub f_shrinkage: Switch<Shrinkage>,
    /// With fewer weighted points than this at an age, a fleet is left out there.
    #[schemars(range(min = 3))]
    pub min_regression_points: u32,
    /// F at the oldest true age: `{ ratio, ages }` for backwards extension, a number, a list by year, or `"file"`
    /// for the index's file 9.
    pub oldest_age_f: OldestAgeRule,
    /// F in the last year at each true age, youngest first. Without shrinkage, an age with no tuning data keeps its
    /// value; other ages only start from theirs. Default: such an age takes the mean F of the five years before.
    #[schemars(extend("items" = { "type": "number", "exclusiveMinimum": 0, "maximum": 20 }))]
    pub last_year_f: Option<Vec<f64>>,
    /// The catch equation of the VPA.
    pub catch_equation: CatchEquation,
    /// Fills a plus group that has no catch with the survivors of the year before. By default it is then empty, unless
    /// nothing at all was caught that year.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub carry_plus_group: bool,
    /// Reports this iteration, converged or not. Default: iterate until every F has settled.
    #[schemars(range(min = 1, max = 100_000))]
    pub iterations: Option<u32>,
    /// The names of the fleets to tune with. Default: all.
    #[schemars(length(min = 1))]
    pub fleets: Option<Vec<String>>,
    /// The years, ages and prior weight of single fleets, by name.
    pub fleet: BTreeMap<String, FleetUse>,
    /// The years of tuning data to use, for all fleets, up to the last catch year. Default: the catch years.
    pub tuning_years: Option<Span>,
}

/// Shrinkage towards the mean F of the years before the last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Shrinkage {
    /// The standard error given to the mean: the smaller, the stronger the shrinkage.
    #[schemars(range(min = 0.001, max = 1000))]
    pub se: f64,
    /// The mean is over this many years.
    #[schemars(range(min = 1))]
    pub years: u32,
}

impl Default for Shrinkage {
    fn default() -> Self {
        Self { se: 0.5, years: 5 }
    }
}

impl Default for AdHoc {
    fn default() -> Self {
        Self {
            trend_fleets: Vec::new(),
            taper: None,
            year_weights: None,
            f_shrinkage: Switch::On(Shrinkage::default()),
            min_regression_points: 5,
            oldest_age_f: OldestAgeRule::default(),
            last_year_f: None,
            catch_equation: CatchEquation::Baranov,
            carry_plus_group: false,
            iterations: None,
            fleets: None,
            fleet: BTreeMap::new(),
            tuning_years: None,
        }
    }
}

impl AdHoc {
    #[doc(hidden)]
    pub fn method(&self) -> &'static str {
        if self.trend_fleets.is_empty() { "Laurec-Shepherd" } else { "Hybrid" }
    }

    fn taper(&self) -> Switch<Taper> {
        self.taper.unwrap_or(if self.year_weights.is_some() { Switch::Off } else { Switch::On(Taper::default()) })
    }

    /// The settings with the defaults that depend on other keys filled in.
    #[doc(hidden)]
    pub fn resolved(&self) -> Self {
        Self { taper: Some(self.taper()), ..self.clone() }
    }

    /// The weight of each tuning year: Appendix 9.
    pub(super) fn weights(&self, stock: &Stock) -> YearSeries {
        let years = self.tuning_years.unwrap_or(stock.years());
        YearSeries::from_fn(years, |year| match &self.year_weights {
            Some(given) => given[years.offset(year)],
            None => self.taper().on().map_or(1.0, |taper| taper.weight(years.last - year)),
        })
    }

    pub(super) fn fleet_choice(&self) -> FleetChoice<'_> {
        FleetChoice { only: self.fleets.as_deref(), uses: &self.fleet, years: self.tuning_years }
    }

    pub(super) fn check_keys(&self, stock: &Stock) -> Result<()> {
        stock.require_catches(3, 2, "ad hoc tuning")?;
        stock.require_fleets("ad hoc tuning")?;
        let mut faults = Faults::default();
        faults.keep(self.fleet_choice().check(stock));
        faults.keep(self.check_years(stock));
        faults.keep(self.oldest_age_f.resolved(stock, false));
        faults.keep(self.last_year_f.as_ref().map_or(Ok(()), |given| require_by_true_age(given, stock)));
        let all = || stock.fleets.iter().map(|fleet| fleet.name.clone()).collect();
        let used: Vec<String> = self.fleets.clone().unwrap_or_else(all);
        for name in self.trend_fleets.iter().filter(|name| !used.contains(name)) {
            faults
                .add(Error::setting("trend_fleets", format!("`{name}` is not among the fleets")).suggest(name, &used));
        }
        faults.finish()
    }

    fn check_years(&self, stock: &Stock) -> Result<()> {
        let (years, last) = (self.tuning_years.unwrap_or(stock.years()), stock.years().last);
        if years.last < last {
            return Err(Error::setting("tuning_years", format!("ad hoc tuning needs the last catch year, {last}")));
        }
        match &self.year_weights {
            Some(_) if self.taper().on().is_some() => {
                Err(Error::setting("year_weights", "give either `taper` or `year_weights`, not both"))
            }
            Some(given) if given.len() != years.len() => {
                let message = format!("expected {} weights, for the years {years}, found {}", years.len(), given.len());
                Err(Error::setting("year_weights", message).help("`tuning_years` sets the years that take a weight"))
            }
            _ => Ok(()),
        }
    }
}
