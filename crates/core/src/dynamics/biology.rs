//! The averaged biology under which a stock is projected, in a forecast or to equilibrium.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Faults, list_some};
use crate::numerics::{exp, exp_m1, statistics::mean};
use crate::stock::{Age, AgeTable, Span, Stock, Year};
use crate::{Error, Result};

/// The share of the catch's weight that is discarded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum DiscardRate {
    /// The same at every age.
    AllAges(#[schemars(range(min = 0, max = 1))] f64),
    /// One for each age.
    ByAge(#[schemars(inner(range(min = 0, max = 1)))] Vec<f64>),
}

/// One of a stock's tables that a projection needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Input {
    CatchWeights,
    StockWeights,
    NaturalMortality,
    Maturity,
    FBeforeSpawning,
    MBeforeSpawning,
}

impl Input {
    pub const ALL: [Self; 6] = [
        Self::CatchWeights,
        Self::StockWeights,
        Self::NaturalMortality,
        Self::Maturity,
        Self::FBeforeSpawning,
        Self::MBeforeSpawning,
    ];

    pub fn of(self, stock: &Stock) -> &AgeTable {
        match self {
            Self::CatchWeights => &stock.catch_weights,
            Self::StockWeights => &stock.stock_weights,
            Self::NaturalMortality => &stock.natural_mortality,
            Self::Maturity => &stock.maturity,
            Self::FBeforeSpawning => &stock.f_before_spawning,
            Self::MBeforeSpawning => &stock.m_before_spawning,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::CatchWeights => "catch weights",
            Self::StockWeights => "stock weights",
            Self::NaturalMortality => "natural mortalities",
            Self::Maturity => "maturities",
            Self::FBeforeSpawning => "proportions of F before spawning",
            Self::MBeforeSpawning => "proportions of M before spawning",
        }
    }
}

/// What holds at one age in every projected year.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AgeBiology {
    pub m: f64,
    pub catch_weight: f64,
    /// The share of the catch's weight that is landed.
    pub landed: f64,
    /// The share of its numbers, where the catch is split by number.
    pub landed_number: Option<f64>,
    pub stock_weight: f64,
    pub maturity: f64,
    pub f_before_spawning: f64,
    pub m_before_spawning: f64,
    /// The spawning weight of one fish alive at the start of a year without fishing.
    unfished_spawning_weight: f64,
}

impl AgeBiology {
    fn with_mortality(self, m: f64) -> Self {
        let unfished_spawning_weight = self.stock_weight * self.maturity * exp(-m * self.m_before_spawning);
        Self { m, unfished_spawning_weight, ..self }
    }

    /// The SSB from one fish alive at the start of the year.
    pub fn spawning_weight(&self, f: f64) -> f64 {
        if self.f_before_spawning == 0.0 || self.unfished_spawning_weight == 0.0 {
            return self.unfished_spawning_weight;
        }
        self.unfished_spawning_weight * exp(-f * self.f_before_spawning)
    }

    /// The share that dies in the year, and the weight caught for each fish at its start, by the Baranov equation.
    pub fn deaths_and_yield(&self, f: f64) -> (f64, f64) {
        let deaths = -exp_m1(-f - self.m);
        (deaths, if f == 0.0 { 0.0 } else { f / (f + self.m) * deaths * self.catch_weight })
    }
}

/// M, weights and maturity at each age.
#[derive(Clone, Debug)]
pub struct Biology {
    pub(crate) ages: Vec<AgeBiology>,
    pub(crate) plus_group: bool,
    /// Whether landings and discards can be told apart.
    pub(crate) has_discards: bool,
}

impl Biology {
    /// The plain means of a stock's last `years` catch years. Refuses a stock that lacks any of them.
    pub fn of_last_years(stock: &Stock, years: u32, discards: Option<&DiscardRate>) -> Result<Self> {
        Self::check(stock, years, discards)?;
        Ok(Self::averaged(stock, stock.years().tail(years), discards))
    }

    /// Refuses a stock that lacks, in its last `years` years, something that a projection needs.
    pub(crate) fn check(stock: &Stock, years: u32, discards: Option<&DiscardRate>) -> Result<()> {
        let (known, ages, mut faults) = (stock.years().len(), stock.ages().len(), Faults::default());
        if !(1..=known).contains(&(years as usize)) {
            faults.add(Error::setting("average_years", format!("expected 1 to {known}, the stock's number of years")));
        }
        if let Some(DiscardRate::ByAge(rates)) = discards
            && rates.len() != ages
        {
            let message = format!("expected {ages} rates, for ages {}, found {}", stock.ages(), rates.len());
            faults.add(Error::setting("discard_rate", message));
        }
        for input in Input::ALL {
            faults.keep(stock.require(input.of(stock), stock.years().tail(years), input.words(), "a projection"));
        }
        faults.finish()
    }

    /// Plain means over `years`.
    pub(crate) fn averaged(stock: &Stock, years: Span, discards: Option<&DiscardRate>) -> Self {
        let mut biology =
            Self::from_fn(stock, |input, age| mean(years.iter().map(|year| input.of(stock)[(year, age)])));
        biology.split_by_weight(stock, years, discards);
        biology
    }

    /// With each value from `value`, and nothing discarded.
    pub(crate) fn from_fn(stock: &Stock, value: impl Fn(Input, Age) -> f64) -> Self {
        let at_age = |age| {
            let without_m = AgeBiology {
                m: 0.0,
                catch_weight: value(Input::CatchWeights, age),
                landed: 1.0,
                landed_number: None,
                stock_weight: value(Input::StockWeights, age),
                maturity: value(Input::Maturity, age),
                f_before_spawning: value(Input::FBeforeSpawning, age),
                m_before_spawning: value(Input::MBeforeSpawning, age),
                unfished_spawning_weight: 0.0,
            };
            without_m.with_mortality(value(Input::NaturalMortality, age))
        };
        Self { ages: stock.ages().iter().map(at_age).collect(), plus_group: stock.plus_group, has_discards: false }
    }

    /// Splits the weight caught at each age by the given rates, or else by its mean share in `years`.
    pub(crate) fn split_by_weight(&mut self, stock: &Stock, years: Span, discards: Option<&DiscardRate>) {
        self.has_discards = discards.is_some() || stock.catch_parts.is_some();
        for (biology, age) in self.ages.iter_mut().zip(stock.ages()) {
            biology.landed = match discards {
                Some(DiscardRate::AllAges(rate)) => 1.0 - rate,
                Some(DiscardRate::ByAge(rates)) => 1.0 - rates[stock.ages().offset(age)],
                None => landed_share(stock, years, age),
            };
        }
    }

    /// The same with another M at each age.
    pub(crate) fn with_mortality(&self, m: &[f64]) -> Self {
        let ages = self.ages.iter().zip(m).map(|(age, &m)| age.with_mortality(m)).collect();
        Self { ages, ..*self }
    }

    /// Names weights of zero that are averaged with real ones, since they often stand for "not measured".
    pub(crate) fn warnings(stock: &Stock, years: Span) -> Vec<String> {
        let warn = |(table, what): (&AgeTable, &str)| {
            let has = |age, test: fn(f64) -> bool| years.iter().filter_map(|year| table.get(year, age)).any(test);
            let mixed = |&age: &Age| has(age, |weight| weight == 0.0) && has(age, |weight| weight > 0.0);
            let ages = list_some(stock.ages().iter().filter(mixed));
            (!ages.is_empty())
                .then(|| format!("the {what} at age {ages} is zero in some of {years}, which lowers its mean"))
        };
        [(&stock.catch_weights, "catch weight"), (&stock.stock_weights, "stock weight")]
            .into_iter()
            .filter_map(warn)
            .collect()
    }
}

/// The mean over the years with a catch at this age; 1 if there are none, or the data have no discards.
fn landed_share(stock: &Stock, years: Span, age: Age) -> f64 {
    let Some(parts) = &stock.catch_parts else { return 1.0 };
    let share = |year: Year| {
        let weight = |numbers: &AgeTable, weights: &AgeTable| match numbers.get(year, age)? {
            0.0 => Some(0.0),
            number => Some(number * weights.get(year, age)?),
        };
        let landed = weight(&parts.landing_numbers, &parts.landing_weights)?;
        let caught = landed + weight(&parts.discard_numbers, &parts.discard_weights)?;
        (caught > 0.0).then(|| landed / caught)
    };
    Some(mean(years.iter().filter_map(share))).filter(|share| share.is_finite()).unwrap_or(1.0)
}
