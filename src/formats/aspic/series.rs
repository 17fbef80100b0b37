//! The data of a production model, and the rules for missing and zero values.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::settings::code;
use super::{Conditioning, Production};
use crate::stock::{Span, Year, YearSeries};
use crate::{Error, Result};

/// Catches and indices of abundance, without ages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProductionData {
    /// The years of every series.
    pub years: Span,
    /// Their catches add up to the stock's.
    pub series: Vec<Series>,
}

/// One fishery, index or set of biomass estimates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// Its name, which no other series has.
    pub name: String,
    /// What it holds.
    pub kind: SeriesType,
    /// The index, the effort or the biomass.
    pub values: YearSeries,
    /// The catch in weight. It is missing throughout unless the series is a fishery.
    pub catch: YearSeries,
    /// The coefficient of variation of each observation.
    pub cv: YearSeries,
}

/// What a series holds, by ASPIC's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum SeriesType {
    /// Effort and catch.
    CE,
    /// Catch per unit of effort, and catch.
    CC,
    /// Biomass at the start of the year.
    B0,
    /// The year's average biomass.
    B1,
    /// Biomass at the end of the year.
    B2,
    /// An index of biomass at the start of the year.
    I0,
    /// An index of the year's average biomass.
    I1,
    /// An index of biomass at the end of the year.
    I2,
}

/// The biomass that a series measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Start,
    Average,
    End,
}

impl SeriesType {
    pub(crate) const CODES: [(&str, Self); 8] = [
        ("CE", Self::CE),
        ("CC", Self::CC),
        ("B0", Self::B0),
        ("B1", Self::B1),
        ("B2", Self::B2),
        ("I0", Self::I0),
        ("I1", Self::I1),
        ("I2", Self::I2),
    ];

    pub(crate) fn code(self) -> &'static str {
        code(&Self::CODES, self)
    }

    pub(crate) fn is_fishery(self) -> bool {
        matches!(self, Self::CE | Self::CC)
    }

    /// Whether it is in the units of the catch, so that q is 1.
    pub(crate) fn is_absolute(self) -> bool {
        matches!(self, Self::B0 | Self::B1 | Self::B2)
    }

    pub(crate) fn moment(self) -> Moment {
        match self {
            Self::B0 | Self::I0 => Moment::Start,
            Self::B2 | Self::I2 => Moment::End,
            _ => Moment::Average,
        }
    }

    /// What its `values` are.
    pub(crate) fn measure(self) -> &'static str {
        match self {
            Self::CE => "effort",
            _ if self.is_absolute() => "biomass",
            _ => "index",
        }
    }
}

impl Series {
    /// From each year's value, catch and CV. As in ASPIC, a negative number is missing.
    pub(crate) fn from_rows(name: String, kind: SeriesType, years: Span, rows: &[[f64; 3]]) -> Self {
        let [values, catch, cv] = [0, 1, 2].map(|column| {
            let value = |year| Some(rows[years.offset(year)][column]).filter(|value| *value >= 0.0);
            YearSeries::from_fn(years, |year| value(year).unwrap_or(f64::NAN))
        });
        Self { name, kind, values, catch, cv }
    }

    /// The abundance that a year's record shows. A record without fishing shows none (§7.2.1).
    pub(crate) fn abundance(&self, year: Year) -> Option<f64> {
        let value = self.values.get(year).filter(|&value| value > 0.0)?;
        if !self.kind.is_fishery() {
            return Some(value);
        }
        let catch = self.catch.get(year).filter(|&catch| catch > 0.0)?;
        Some(if self.kind == SeriesType::CE { catch / value } else { value })
    }

    /// A fishery's effort, or 0.
    pub(crate) fn effort(&self, year: Year) -> f64 {
        let effort = match self.kind {
            SeriesType::CE => self.values.get(year),
            _ => self.catch.get(year).zip(self.values.get(year)).map(|(catch, cpue)| catch / cpue),
        };
        effort.unwrap_or(0.0)
    }

    /// Refuses a series without any CV once, rather than in every year.
    pub(crate) fn check_cv(&self, model: &Production) -> Result<()> {
        let is_observed = self.values.years().iter().any(|year| self.abundance(year).is_some());
        if model.objective.uses_cv() && is_observed && self.cv.iter().all(|(_, cv)| cv.is_nan()) {
            let error = Error::new(format!("series `{}` has no CV, which this objective needs", self.name));
            return Err(error.help("set its `cv`, under `series`"));
        }
        Ok(())
    }

    /// Refuses a year's record that `model` cannot use: the guide's Table 3.
    pub(crate) fn check(&self, year: Year, model: &Production) -> Result<()> {
        let (value, catch) = (self.values.get(year), self.catch.get(year));
        let (has_effort, on_yield) = (self.kind == SeriesType::CE, model.conditioning == Conditioning::Yield);
        let measure = self.kind.measure();
        let (fault, help) = match (value, catch) {
            (_, None) if self.kind.is_fishery() && on_yield => (
                "no catch".to_owned(),
                "a fit conditioned on yield needs every catch; write 0 for a year without fishing",
            ),
            (None, _) if self.kind.is_fishery() && !on_yield => {
                (format!("no {measure}"), "a fit conditioned on effort needs every year's effort; condition on yield")
            }
            (Some(0.0), _) if !has_effort => {
                (format!("a zero {measure}"), "the stock is never extinct; write -1 for a missing value")
            }
            (Some(0.0), Some(catch)) if catch > 0.0 => {
                ("a catch but zero effort".to_owned(), "write -1 for a missing effort")
            }
            (Some(effort), Some(0.0)) if has_effort && effort > 0.0 => {
                ("effort but a zero catch".to_owned(), "that is a CPUE of zero, which is never allowed")
            }
            (_, None) if self.kind == SeriesType::CC => {
                ("no catch".to_owned(), "conditioned on effort, a CC series needs its catch to give the effort")
            }
            _ if model.objective.uses_cv() && self.abundance(year).is_some() && self.cv.get(year) <= Some(0.0) => {
                ("no CV above 0".to_owned(), "maximum likelihood and MAP need a CV for every observation")
            }
            _ => return Ok(()),
        };
        Err(Error::new(format!("series `{}` has {fault} in {year}", self.name)).help(help))
    }
}

impl ProductionData {
    pub(crate) fn window(&self, years: Span) -> Self {
        let cut = |series: &Series| {
            let [values, catch, cv] = [&series.values, &series.catch, &series.cv].map(|column| column.window(years));
            Series { values, catch, cv, ..series.clone() }
        };
        Self { years, series: self.series.iter().map(cut).collect() }
    }

    /// The catches of all fisheries together; `None` if one is missing.
    pub(crate) fn total_catch(&self, year: Year) -> Option<f64> {
        let fisheries = self.series.iter().filter(|series| series.kind.is_fishery());
        fisheries.map(|series| series.catch.get(year).or((series.values.get(year) == Some(0.0)).then_some(0.0))).sum()
    }
}
