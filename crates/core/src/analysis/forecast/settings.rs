//! The forecast's keys.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::points::Overrides;
use super::scenario::{Amount, Scenario};
use crate::analysis::stock_recruit::Shape;
use crate::dynamics::{Biology, DiscardRate};
use crate::error::Faults;
use crate::stock::{Age, Span, Stock};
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
    /// Recruitment from the intermediate year on. Default: the geometric mean of the years that are not replaced.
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
        }
    }
}

/// Where the projected years' recruits come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Recruitment {
    /// The geometric mean of the recruitment in these years.
    GeometricMean(Span),
    /// These numbers (thousands), from the intermediate year on. The last goes on for the years after.
    Values(#[schemars(length(min = 1), inner(range(min = 0, max = 1e18)))] Vec<f64>),
    /// Drawn from these years in each replicate. The point forecast takes their geometric mean.
    Resample(Span),
    /// From this stock-recruit curve, as a `stock_recruit` step before the forecast fitted it, or else fitted to
    /// all years.
    Curve(Shape),
}

impl Forecast {
    #[doc(hidden)]
    pub fn recruitment(&self, stock: &Stock) -> Recruitment {
        let kept = Span::new(stock.years().first, stock.years().last - self.replace_recruits as i32);
        self.recruitment.clone().unwrap_or(Recruitment::GeometricMean(kept))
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
        let mut faults = Faults::default();
        faults.keep(Biology::check(stock, self.average_years, self.discard_rate.as_ref()));
        faults.keep(self.check_recruitment(stock));
        faults.keep(self.given_numbers(stock));
        if self.scenarios.is_empty() && !self.standard_scenarios {
            let error = Error::setting("scenarios", "the forecast has no scenarios");
            faults.add(error.help("add one, as in `scenarios.fmsy = { fbar = 0.3 }`, or `standard_scenarios = true`"));
        }
        faults.finish()
    }

    fn check_recruitment(&self, stock: &Stock) -> Result<()> {
        let most = stock.true_ages().len().min(stock.years().len()).saturating_sub(1);
        if self.replace_recruits as usize > most {
            return Err(Error::setting("replace_recruits", format!("this stock allows {most} at most")));
        }
        let projected = self.years as usize + 2;
        match self.recruitment(stock) {
            Recruitment::GeometricMean(years) | Recruitment::Resample(years) => {
                stock.years().require(years, "recruitment", "the assessed years")
            }
            Recruitment::Values(_) if self.replace_recruits > 0 => {
                let error = Error::setting("replace_recruits", "the given recruitments start in the intermediate year");
                Err(error.help("replace the youngest ages with `intermediate_numbers`"))
            }
            Recruitment::Values(values) if !(1..=projected).contains(&values.len()) => {
                let message = format!("expected 1 to {projected} values, one a year, found {}", values.len());
                Err(Error::setting("recruitment.values", message))
            }
            Recruitment::Values(_) | Recruitment::Curve(_) => Ok(()),
        }
    }
}

impl Recruitment {
    #[doc(hidden)]
    pub fn in_words(&self) -> String {
        match self {
            Self::GeometricMean(years) => format!("Geometric mean of {years}"),
            Self::Resample(years) => format!("Geometric mean of {years}, from which replicates draw"),
            Self::Values(_) => "Given".to_owned(),
            Self::Curve(shape) => format!("{} curve", shape.label()),
        }
    }
}
