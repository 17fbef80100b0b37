//! The forecast's keys.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::points::Overrides;
use super::practice::{DiscardSplit, GivenBiology, Period};
use super::recruitment::Recruitment;
use super::scenario::{Amount, Scenario};

use crate::dynamics::{Biology, DiscardRate};
use crate::error::Faults;
use crate::stock::{Age, Span, Stock, Year};
use crate::{Error, Result};

/// Projects the stock through the intermediate year, and gives the catch in the advice year under each scenario.
/// With a bootstrap before it, it gives intervals and risks too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Forecast {
    /// For how many years the scenarios run, from the advice year on.
    #[schemars(range(min = 1, max = 200))]
    pub years: u32,
    /// F at age, weights, M and maturity are means over this many last years.
    #[schemars(range(min = 1))]
    pub average_years: u32,
    /// Whether the averaged F pattern is rescaled to the last year's Fbar.
    pub rescale_f: bool,
    /// Recruitment after the base year. Default: the geometric mean of the years that are not replaced, or with `draws`
    /// a draw from the last ten.
    pub recruitment: Option<Recruitment>,
    /// In a stochastic forecast, the standard deviation of noise in ln recruitment. Default: a curve's own, and
    /// otherwise 0.
    #[schemars(range(min = 0, max = 5))]
    pub recruitment_sd: Option<f64>,
    /// How many of the last assessed recruitments are too weakly estimated to use, and give way to `recruitment`.
    pub replace_recruits: u32,
    /// Numbers (thousands) at the start of the intermediate year, by age, in place of the forecast's own.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub intermediate_numbers: BTreeMap<String, f64>,
    /// The fishery in the year after the last catches, with the keys of a scenario.
    pub intermediate_year: Scenario,
    /// The share of the catch's weight that is discarded: a number, or a list by age. Default: as in the data.
    pub discard_rate: Option<DiscardRate>,
    /// The TAC for the intermediate year, in tonnes.
    #[schemars(range(min = 0))]
    pub last_tac: Option<f64>,
    /// The catch that was advised for the intermediate year, in tonnes.
    #[schemars(range(min = 0))]
    pub last_advice: Option<f64>,
    /// Reference points for this forecast alone, each a number or a name, as in `fmsy = "f01"`.
    pub reference_points: Option<Overrides>,
    /// Whether to start with the standard ICES scenarios that the reference points allow.
    pub standard_scenarios: bool,
    /// The options for the advice year, by name, in the order in which they are shown.
    pub scenarios: IndexMap<String, Scenario>,
    /// The name of the advised scenario. Default: `fmsy`, or else the first.
    pub advice: Option<String>,
    /// Whether every replicate takes the scenario's tabled catch, as under a TAC, and not its F.
    pub fixed_catch: bool,
    /// The number of draws from a state-space fit's covariance, each with process noise, as in SAM's forecast.
    #[schemars(range(min = 1, max = 100_000))]
    pub draws: Option<u32>,
    /// What meets a target, and so what the advice table shows. Default: `by_median` with `draws`, and otherwise
    /// `by_point`.
    pub targets_met: Option<TargetsMet>,
    /// The last year whose estimates the forecast starts from. Default: the fit's last, which may follow the last catch.
    pub base_year: Option<Year>,
    /// The years over which F at age is averaged, in place of `average_years`.
    pub selection_years: Option<Period>,
    /// Your own F at each age, in any unit. It is scaled to the status quo's Fbar.
    #[schemars(inner(range(min = 0, max = 1e6)))]
    pub selection: Option<Vec<f64>>,
    /// The years over which weights, M and maturity are averaged, in place of `average_years`.
    pub biology_years: Option<Period>,
    /// Whether a projected year takes its own weights, M and maturity where the data have them. Default: only with
    /// `draws`, or if the fit runs past the last catch.
    pub observed_biology: Option<bool>,
    /// Your own weights, M or maturity for projected years.
    pub biology: Option<GivenBiology>,
    /// The years over which the discarded share is averaged, in place of `average_years`.
    pub discard_years: Option<Period>,
    /// How the stock's own landings and discards split the catch. Default: `by_weight`.
    pub discard_split: Option<DiscardSplit>,
    /// For a stock that is assessed on its landings alone: the share of the whole catch that is discarded.
    #[schemars(range(min = 0), extend("exclusiveMaximum" = 1))]
    pub discard_top_up: Option<f64>,
    /// For a stock that is assessed on its dead catch: the share of the discards that survive.
    #[schemars(range(min = 0), extend("exclusiveMaximum" = 1))]
    pub discard_survival: Option<f64>,
    /// Whether the standard scenarios add the ends of the FMSY range times SSB / MSY Btrigger, where SSB is below that.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reduced_range: bool,
}

impl Default for Forecast {
    fn default() -> Self {
        Self {
            years: 1,
            average_years: 3,
            rescale_f: false,
            recruitment: None,
            recruitment_sd: None,
            replace_recruits: 0,
            intermediate_numbers: BTreeMap::new(),
            intermediate_year: Scenario { f_multiplier: Some(Amount::Number(1.0)), ..Scenario::default() },
            discard_rate: None,
            last_tac: None,
            last_advice: None,
            reference_points: None,
            standard_scenarios: false,
            scenarios: IndexMap::new(),
            advice: None,
            fixed_catch: false,
            draws: None,
            targets_met: None,
            base_year: None,
            selection_years: None,
            selection: None,
            biology_years: None,
            observed_biology: None,
            biology: None,
            discard_years: None,
            discard_split: None,
            discard_top_up: None,
            discard_survival: None,
            reduced_range: false,
        }
    }
}

/// What meets a scenario's target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TargetsMet {
    /// The point forecast, which the table shows.
    ByPoint,
    /// The median of the draws, whose F are all multiplied by one factor. The table shows medians.
    ByMedian,
    /// Each draw, with an F of its own. The table shows medians.
    InEveryDraw,
}

impl Forecast {
    pub(super) fn targets_met(&self) -> TargetsMet {
        self.targets_met.unwrap_or(if self.draws.is_some() { TargetsMet::ByMedian } else { TargetsMet::ByPoint })
    }

    pub(super) fn recruitment(&self, assessed: Span) -> Recruitment {
        let kept = Span::new(assessed.first, assessed.last - self.replace_recruits as i32);
        let usual =
            if self.draws.is_some() { Recruitment::Resample(kept.tail(10)) } else { Recruitment::GeometricMean(kept) };
        self.recruitment.clone().unwrap_or(usual)
    }

    /// The years that the forecast rests on, of those that a fit `estimates`.
    pub(super) fn assessed(&self, stock: &Stock, estimates: Span) -> Result<Span> {
        let base = self.base_year.unwrap_or(estimates.last);
        Span::new(stock.years().last, estimates.last).require(
            base.into(),
            "base_year",
            "the last catch year and the years that are estimated after it",
        )?;
        Ok(Span::new(estimates.first, base))
    }

    /// The years of the key `key`, which are the last `average_years` unless it has its `own`.
    pub(super) fn averaged(&self, key: &str, own: Option<Period>, assessed: Span) -> Result<Span> {
        own.map_or(Ok(assessed.tail(self.average_years)), |period| period.among(assessed, key))
    }

    /// The `intermediate_numbers`, each with its position among the ages.
    pub(super) fn given_numbers(&self, stock: &Stock) -> Result<Vec<(usize, f64)>> {
        let placed = |(key, &number): (&String, &f64)| {
            let is_age = |&age: &Age| *key == age.to_string() || *key == stock.age_label(age);
            let found = match stock.ages().iter().find(is_age) {
                None => Err(Error::new(format!("`{key}` is not one of the stock's ages, {}", stock.ages()))),
                Some(_) if !(0.0..=1e18).contains(&number) => {
                    Err(Error::new(format!("expected a number of fish from 0 to 1e18, found `{number:?}`")))
                }
                Some(age) => Ok((stock.ages().offset(age), number)),
            };
            found.map_err(|error| error.in_keys(["intermediate_numbers", key]))
        };
        self.intermediate_numbers.iter().map(placed).collect()
    }

    /// Finds the faults that do not depend on a fit or on the reference points.
    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        let fleets = stock.fleets.iter().map(|fleet| fleet.catch.years().last);
        let last = fleets
            .chain(stock.biomass_indices.iter().map(|index| index.values.years().last))
            .fold(stock.years().last, Year::max);
        self.check_within(stock, self.assessed(stock, Span::new(stock.years().first, last))?)
    }

    /// The same, once the `assessed` years are known.
    pub(super) fn check_within(&self, stock: &Stock, assessed: Span) -> Result<()> {
        let mut faults = Faults::default();
        faults.keep(Biology::check(stock, self.average_years, self.discard_rate.as_ref()));
        faults.keep(self.recruitment(assessed).check(stock, assessed, self.replace_recruits, self.years));
        faults.keep(self.given_numbers(stock));
        for (key, own) in [
            ("selection_years", self.selection_years),
            ("biology_years", self.biology_years),
            ("discard_years", self.discard_years),
        ] {
            faults.keep(self.averaged(key, own, assessed));
        }
        if let Some(given) = &self.biology {
            let projected = Span::new(stock.years().last + 1, assessed.last + 2 + self.years as i32);
            faults.keep(given.check(stock, projected).map_err(|error| error.in_keys(["biology"])));
        }
        for (key, why) in self.contradictions(stock) {
            faults.add(Error::setting(key, why));
        }
        if self.scenarios.is_empty() && !self.standard_scenarios {
            let error = Error::setting("scenarios", "the forecast has no scenarios");
            faults.add(error.help("add one, as in `scenarios.fmsy = { fbar = 0.3 }`, or `standard_scenarios = true`"));
        }
        faults.finish()
    }

    /// Each key that cannot go with the others or with the stock, and why.
    fn contradictions(&self, stock: &Stock) -> impl Iterator<Item = (&'static str, &'static str)> {
        let (has_parts, has_rate) = (stock.catch_parts.is_some(), self.discard_rate.is_some());
        let in_fbar =
            |given: &Vec<f64>| stock.ages().iter().zip(given).any(|(age, &f)| stock.fbar_ages.contains(age) && f > 0.0);
        let values = self.draws.unwrap_or(0) as usize * (self.years as usize + 2) * stock.ages().len();
        let found = [
            (
                self.selection.as_ref().is_some_and(|given| given.len() != stock.ages().len()),
                "selection",
                "expected one value for each of the stock's ages",
            ),
            (
                self.selection.as_ref().is_some_and(|given| !in_fbar(given)),
                "selection",
                "it is zero at every age of Fbar",
            ),
            (
                self.discard_split.is_some() && !has_parts,
                "discard_split",
                "the stock's data do not tell landings from discards",
            ),
            (self.discard_split.is_some() && has_rate, "discard_split", "give it or `discard_rate`, not both"),
            (
                self.discard_years.is_some() && (!has_parts || has_rate),
                "discard_years",
                "no discards of the stock's own are averaged",
            ),
            (
                self.biology.as_ref().is_some_and(|given| given.landing_weights.is_some())
                    && self.discard_split != Some(DiscardSplit::ByNumber),
                "biology.landing_weights",
                "only `discard_split = \"by_number\"` uses them",
            ),
            (
                self.discard_top_up.is_some() && (has_parts || has_rate),
                "discard_top_up",
                "the assessed catch has discards already",
            ),
            (
                self.discard_survival.is_some() && !has_parts && !has_rate,
                "discard_survival",
                "it needs the dead discards, from the data or `discard_rate`",
            ),
            (
                self.fixed_catch && self.targets_met() != TargetsMet::ByPoint,
                "fixed_catch",
                "it needs `targets_met = \"by_point\"`",
            ),
            (self.reduced_range && !self.standard_scenarios, "reduced_range", "it needs `standard_scenarios`"),
            (values > 20_000_000, "draws", "draws times years times ages are past the limit of 20 million"),
        ];
        found.into_iter().filter(|found| found.0).map(|(_, key, why)| (key, why))
    }
}
