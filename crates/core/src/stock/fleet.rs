use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Age, AgeTable, Span, Year, YearSeries};
use crate::numerics::{exp_m1, ln};
use crate::{Error, Result};

/// When in the year a fleet fishes: the Lowestoft guide's alpha and beta.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    /// The start, as a fraction of the year.
    pub start: f64,
    /// The end, as a fraction of the year.
    pub end: f64,
}

impl Timing {
    #[doc(hidden)]
    pub const ALL_YEAR: Self = Self { start: 0.0, end: 1.0 };

    #[doc(hidden)]
    pub fn checked(start: f64, end: f64) -> Result<Self> {
        if 0.0 <= start && start <= end && end <= 1.0 {
            return Ok(Self { start, end });
        }
        let shown = |value: f64| if value.is_nan() { "NA".to_owned() } else { value.to_string() };
        Err(Error::new(format!(
            "expected the start and end of fishing as fractions of the year, with 0 ≤ alpha ≤ beta ≤ 1, found {} and {}",
            shown(start),
            shown(end)
        )))
    }

    /// The log of the mean numbers during fishing over those at the start of the year, at total
    /// mortality `z`: Darby & Flatman (1994), A8.1.
    pub(crate) fn ln_averaging_factor(self, z: f64) -> f64 {
        let during = (self.end - self.start) * z;
        let averaged = if during > 0.0 { ln(-exp_m1(-during) / during) } else { 0.0 };
        averaged - self.start * z
    }
}

/// A survey or commercial fleet with catches at age, for tuning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fleet {
    /// Unique within a stock.
    pub name: String,
    /// When it fishes.
    pub timing: Timing,
    /// Positive, or missing.
    pub effort: YearSeries,
    /// Positive, or missing. Its years and ages may lie outside the stock's.
    pub catch: AgeTable,
    /// Whether its oldest age is a group, such as 4+, that starts below the stock's own plus group. A model fits that
    /// as a sum over ages, or leaves it out.
    pub plus_group: bool,
    /// The years and ages at which it fished and caught nothing. They are missing in `catch`.
    pub zeros: Vec<(Year, Age)>,
}

impl Fleet {
    /// A fleet whose effort is 1 in every year, so that `cpue` is its catch.
    pub fn new(name: impl Into<String>, timing: Timing, cpue: AgeTable) -> Self {
        let effort = YearSeries::from_fn(cpue.years(), |_| 1.0);
        Self { name: name.into(), timing, effort, catch: cpue, plus_group: false, zeros: Vec::new() }
    }

    /// Catch per unit of effort at one age, where both are known and positive. There is none at a `group_age`.
    #[inline]
    pub fn cpue(&self, year: Year, age: Age) -> Option<f64> {
        self.any_cpue(year, age).filter(|_| self.group_age() != Some(age))
    }

    /// The youngest age in its `plus_group`, if it has one.
    #[inline]
    pub fn group_age(&self) -> Option<Age> {
        self.plus_group.then_some(self.catch.ages().last)
    }

    /// Catch per unit of effort of all the ages in its `plus_group` together.
    pub fn group_cpue(&self, year: Year) -> Option<f64> {
        self.any_cpue(year, self.group_age()?)
    }

    /// An age as tables show it: `4+` for its group.
    #[doc(hidden)]
    pub fn age_label(&self, age: Age) -> String {
        if self.group_age() == Some(age) { format!("{age}+") } else { age.to_string() }
    }

    /// Catch per unit of effort in a cell, be that of one age or of the group.
    #[doc(hidden)]
    #[inline]
    pub fn any_cpue(&self, year: Year, age: Age) -> Option<f64> {
        let cpue = self.catch.get(year, age)? / self.effort.get(year)?;
        (cpue > 0.0 && cpue.is_finite()).then_some(cpue)
    }

    pub(crate) fn in_years(&self, years: Span) -> Option<Self> {
        let years = self.catch.years().overlap(years)?;
        let (effort, catch) = (self.effort.window(years), self.catch.window(years, self.catch.ages()));
        let zeros = self.zeros.iter().copied().filter(|&(year, _)| years.contains(year)).collect();
        Some(Self { name: self.name.clone(), timing: self.timing, effort, catch, plus_group: self.plus_group, zeros })
    }
}

/// What a biomass index measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BiomassKind {
    /// Spawning stock biomass.
    #[default]
    Ssb,
    /// Total stock biomass.
    Total,
}

/// A survey with one value a year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BiomassIndex {
    /// Unique within a stock.
    pub name: String,
    /// What it measures.
    pub kind: BiomassKind,
    /// When it is taken.
    pub timing: Timing,
    /// Positive, or missing.
    pub values: YearSeries,
    /// The years in which it found nothing. They are missing in `values`.
    pub zeros: Vec<Year>,
}

impl BiomassIndex {
    /// An index with the given values.
    pub fn new(name: impl Into<String>, kind: BiomassKind, timing: Timing, values: YearSeries) -> Self {
        Self { name: name.into(), kind, timing, values, zeros: Vec::new() }
    }

    pub(crate) fn in_years(&self, years: Span) -> Option<Self> {
        let zeros = self.zeros.iter().copied().filter(|&year| years.contains(year)).collect();
        Some(Self { values: self.values.window(self.values.years().overlap(years)?), zeros, ..self.clone() })
    }
}

/// A fleet or a biomass index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Survey<'a> {
    /// One with ages.
    ByAge(&'a Fleet),
    /// One without.
    Biomass(&'a BiomassIndex),
}

impl<'a> Survey<'a> {
    /// Its name, which is unique within a stock.
    pub fn name(self) -> &'a str {
        match self {
            Self::ByAge(fleet) => &fleet.name,
            Self::Biomass(index) => &index.name,
        }
    }
}

impl BiomassKind {
    /// Its name in tables, and in prose.
    #[doc(hidden)]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Ssb => ("ssb", "SSB"),
            Self::Total => ("tsb", "Total biomass"),
        }
    }
}
