//! Yearly catches and indices of abundance, for models without ages.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Span, Year, YearSeries};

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
    /// Every type.
    #[doc(hidden)]
    pub const ALL: [Self; 8] = [Self::CE, Self::CC, Self::B0, Self::B1, Self::B2, Self::I0, Self::I1, Self::I2];

    #[doc(hidden)]
    pub fn code(self) -> &'static str {
        match self {
            Self::CE => "CE",
            Self::CC => "CC",
            Self::B0 => "B0",
            Self::B1 => "B1",
            Self::B2 => "B2",
            Self::I0 => "I0",
            Self::I1 => "I1",
            Self::I2 => "I2",
        }
    }

    #[doc(hidden)]
    pub fn is_fishery(self) -> bool {
        matches!(self, Self::CE | Self::CC)
    }

    /// Whether it is in the units of the catch, so that q is 1.
    #[doc(hidden)]
    pub fn is_absolute(self) -> bool {
        matches!(self, Self::B0 | Self::B1 | Self::B2)
    }

    pub(crate) fn moment(self) -> Moment {
        match self {
            Self::B0 | Self::I0 => Moment::Start,
            Self::B2 | Self::I2 => Moment::End,
            _ => Moment::Average,
        }
    }

    /// What its `values` are, as a name that tells every type apart.
    #[doc(hidden)]
    pub fn column_name(self) -> &'static str {
        match self {
            Self::CE => "effort",
            Self::CC => "cpue",
            Self::B0 => "start_of_year_biomass",
            Self::B1 => "mean_biomass",
            Self::B2 => "end_of_year_biomass",
            Self::I0 => "start_of_year_index",
            Self::I1 => "mean_index",
            Self::I2 => "end_of_year_index",
        }
    }

    /// What its `values` are.
    #[doc(hidden)]
    pub fn measure(self) -> &'static str {
        match self {
            Self::CE => "effort",
            _ if self.is_absolute() => "biomass",
            _ => "index",
        }
    }
}

impl Series {
    /// From each year's value, catch and CV. As in ASPIC, a negative number is missing.
    #[doc(hidden)]
    pub fn from_rows(name: String, kind: SeriesType, years: Span, rows: &[[f64; 3]]) -> Self {
        let [values, catch, cv] = [0, 1, 2].map(|column| {
            let value = |year| Some(rows[years.offset(year)][column]).filter(|value| *value >= 0.0);
            YearSeries::from_fn(years, |year| value(year).unwrap_or(f64::NAN))
        });
        Self { name, kind, values, catch, cv }
    }

    /// The abundance that a year's record shows. A record without fishing shows none (§7.2.1).
    #[doc(hidden)]
    pub fn abundance(&self, year: Year) -> Option<f64> {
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
}

impl ProductionData {
    #[doc(hidden)]
    pub fn new(years: Span, series: Vec<Series>) -> Self {
        Self { years, series }
    }

    #[doc(hidden)]
    pub fn window(&self, years: Span) -> Self {
        let cut = |series: &Series| {
            let [values, catch, cv] = [&series.values, &series.catch, &series.cv].map(|column| column.window(years));
            Series { values, catch, cv, ..series.clone() }
        };
        Self { years, series: self.series.iter().map(cut).collect() }
    }

    /// The catches of all fisheries together; `None` if one is missing.
    #[doc(hidden)]
    pub fn total_catch(&self, year: Year) -> Option<f64> {
        let fisheries = self.series.iter().filter(|series| series.kind.is_fishery());
        fisheries.map(|series| series.catch.get(year).or((series.values.get(year) == Some(0.0)).then_some(0.0))).sum()
    }
}
