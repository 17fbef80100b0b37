//! The yearly figures that a fit estimates.

use serde::{Deserialize, Serialize};

use crate::stock::YearSeries;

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
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        self.words().1
    }

    /// Its name with its unit, for an axis or a column.
    #[doc(hidden)]
    pub fn heading(self) -> String {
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
    #[doc(hidden)]
    pub fn is_status(self) -> bool {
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
    /// The standard error of the logarithm of each value, where the model gives one.
    pub log_se: Option<YearSeries>,
    /// Each year's mean, where `values` are snapshots and a retrospective should compare the means.
    pub(crate) year_means: Option<YearSeries>,
}

impl Trend {
    /// Estimates without standard errors.
    pub fn new(quantity: Quantity, values: YearSeries) -> Self {
        Self { quantity, values, log_se: None, year_means: None }
    }

    /// The values from which Mohn's rho is taken.
    #[doc(hidden)]
    pub fn compared(&self) -> &YearSeries {
        self.year_means.as_ref().unwrap_or(&self.values)
    }
}
