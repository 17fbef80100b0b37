//! What every model reports.

use serde::{Deserialize, Serialize};

use crate::numerics::ln;
use crate::stock::{Age, Assessment, Stock, Year, YearSeries};
use crate::{Error, Result};

/// A yearly figure that a fit estimates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// Numbers at the first age.
    Recruitment,
    /// Total biomass at the start of the year.
    Tsb,
    /// Spawning biomass at spawning time.
    Ssb,
    /// The weight of the catch.
    Catch,
    /// Mean F over the reference ages.
    Fbar,
    /// Biomass at the start of the year over Bmsy.
    BBmsy,
    /// F over Fmsy.
    FFmsy,
}

impl Quantity {
    /// Its name in tables.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// Its name in prose.
    pub(crate) fn label(self) -> &'static str {
        self.words().1
    }

    /// Its name with its unit, for an axis or a column.
    pub(crate) fn heading(self) -> String {
        match self.words() {
            (_, label, "") => label.to_owned(),
            (_, label, unit) => format!("{label} ({unit})"),
        }
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Recruitment => ("recruitment", "Recruitment", "thousands"),
            Self::Tsb => ("tsb", "TSB", "t"),
            Self::Ssb => ("ssb", "SSB", "t"),
            Self::Catch => ("catch", "Catch", "t"),
            Self::Fbar => ("fbar", "Fbar", ""),
            Self::BBmsy => ("b_bmsy", "B/Bmsy", ""),
            Self::FFmsy => ("f_fmsy", "F/Fmsy", ""),
        }
    }

    /// Whether stock status is judged by it, so that retrospectives and bootstraps follow it.
    pub(crate) fn is_status(self) -> bool {
        !matches!(self, Self::Tsb | Self::Catch)
    }
}

/// One quantity through the years.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trend {
    /// What is estimated.
    pub quantity: Quantity,
    /// Missing where the data do not give it.
    pub values: YearSeries,
}

/// The kind of data in a [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SourceKind {
    /// Catch numbers at age.
    Catch,
    /// A fleet's catch per unit of effort at age.
    Fleet,
    /// An index with one value a year.
    Biomass,
}

/// One source of data, as observed and as fitted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// The name of the fleet or index, or `catch`.
    pub name: String,
    /// What it holds.
    pub kind: SourceKind,
    /// The observations that the model compared.
    pub observations: Vec<Observation>,
}

/// An observation beside its fitted value, both in the data's own units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observation {
    /// Its year.
    pub year: Year,
    /// Its age, where the source has ages.
    pub age: Option<Age>,
    /// The value in the data.
    pub observed: f64,
    /// The value that the model expects.
    pub fitted: f64,
    /// Zero if it has no say in the fit.
    pub weight: f64,
}

impl Observation {
    /// ln observed − ln fitted.
    pub fn log_residual(&self) -> f64 {
        ln(self.observed / self.fitted)
    }
}

/// A fitted model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// The yearly summary.
    pub trends: Vec<Trend>,
    /// N and F at age, from an age-structured model.
    pub assessment: Option<Assessment>,
    /// Observed and fitted values.
    pub sources: Vec<Source>,
    /// The minimised objective, where the model has one, or XSA's weighted sum of squared residuals.
    pub loss: Option<f64>,
    /// The model's own parameters, by name, for the bootstrap to give intervals of.
    pub(crate) parameters: Vec<(String, f64)>,
    /// M by age, where the model estimated it.
    pub natural_mortality: Option<Vec<f64>>,
    /// Why the estimates cannot be trusted, if the fit did not converge or ran to F = 0. It is among the
    /// warnings too.
    pub failure: Option<String>,
    /// Everything that the user should know about the fit.
    pub warnings: Vec<String>,
    /// Parameter values from which the same model can start a refit.
    pub(crate) start: Vec<f64>,
}

impl Fit {
    /// The fit that an estimated population amounts to. Refuses one that has overflowed.
    pub(crate) fn of_population(stock: &Stock, assessment: Assessment) -> Result<Self> {
        for year in stock.years() {
            let broken = |&age: &Age| !(assessment.n[(year, age)].is_finite() && assessment.f[(year, age)].is_finite());
            if let Some(age) = stock.ages().iter().find(broken) {
                return Err(Error::new(format!("the fit diverged: it has no finite N and F at age {age} in {year}")));
            }
        }
        let trend = |quantity, value: &dyn Fn(Year) -> f64| Trend {
            quantity,
            values: YearSeries::from_fn(stock.years(), value),
        };
        let trends = vec![
            trend(Quantity::Recruitment, &|year| assessment.recruitment(year)),
            trend(Quantity::Tsb, &|year| assessment.tsb(stock, year)),
            trend(Quantity::Ssb, &|year| assessment.ssb(stock, year)),
            trend(Quantity::Catch, &|year| stock.landings.get(year).unwrap_or_else(|| stock.sum_of_products(year))),
            trend(Quantity::Fbar, &|year| assessment.fbar(stock, year)),
        ];
        Ok(Self { trends, assessment: Some(assessment), ..Self::default() })
    }

    /// The estimates of one quantity, if the model has it.
    pub fn trend(&self, quantity: Quantity) -> Option<&YearSeries> {
        self.trends.iter().find(|trend| trend.quantity == quantity).map(|trend| &trend.values)
    }

    /// The trends by which status is judged, without those that the data cannot give.
    pub(crate) fn status_trends(&self) -> impl Iterator<Item = &Trend> {
        let known = |trend: &Trend| trend.values.iter().any(|(_, value)| !value.is_nan());
        self.trends.iter().filter(move |trend| trend.quantity.is_status() && known(trend))
    }

    /// Marks the fit as one that cannot be trusted.
    pub(crate) fn fail(&mut self, reason: String) {
        self.warnings.push(reason.clone());
        self.failure.get_or_insert(reason);
    }
}
