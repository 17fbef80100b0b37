//! What the user says about parameters: Skagen & Skålevik (2009), §3.2.1, with words for its flags.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::stock::{Age, Span, Year};

/// How the parameters in a range of years and ages get their values. A later rule overrides an earlier one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rule {
    /// The years that the rule covers. Default: all. Selection, catchability and power keep the last of these
    /// years' values afterwards, until a shift or another rule.
    pub years: Option<Span>,
    /// The ages that the rule covers. Default: all.
    pub ages: Option<Span>,
    /// Whether they are fixed, estimated, tied or derived.
    pub status: Status,
    /// The fixed or the starting value: a number, or a list by age (by year, for one age or none).
    pub value: Option<Given>,
    /// Keeps `years` in place in a retrospective. Otherwise years that reach the last catch move back with it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub dated: bool,
}

impl Rule {
    /// A rule for all years and ages.
    pub fn new(status: Status) -> Self {
        Self { years: None, ages: None, status, value: None, dated: false }
    }

    /// The rule for data that end `back` years before `last_catch`: §4.4.
    pub(super) fn move_back(&mut self, last_catch: Year, back: i32) {
        if let Some(years) = self.years.filter(|years| years.last >= last_catch && !self.dated) {
            self.years = Some(Span::new(years.first - back, years.last - back));
        }
    }
}

/// How a parameter gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It keeps its value.
    Fixed,
    /// It is fitted. Selection, M, catchability and power get one value for each age, until the next shift.
    Estimated,
    /// It is fitted anew in each year.
    EstimatedYearly,
    /// It equals the year before's.
    PreviousYear,
    /// It equals the age before's.
    PreviousAge,
    /// Survivors follow from the catch and the neighbouring Fs; recruits are the geometric mean.
    Derived,
}

impl Status {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Fixed => "fixed",
            Self::Estimated => "estimated",
            Self::EstimatedYearly => "estimated_yearly",
            Self::PreviousYear => "previous_year",
            Self::PreviousAge => "previous_age",
            Self::Derived => "derived",
        }
    }

    /// Whether the parameter has a value of its own.
    pub(super) fn holds_value(self) -> bool {
        matches!(self, Self::Fixed | Self::Estimated | Self::EstimatedYearly)
    }
}

/// The value or values of a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Given {
    /// The same for all that the rule covers.
    One(f64),
    /// One for each age, or for each year where the rule covers one age or none.
    Each(Vec<f64>),
}

/// A kind of parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[doc(hidden)]
pub enum Family {
    Survivors,
    FLevel,
    Selection,
    Recruits,
    NaturalMortality,
    Catchability,
    YearFactor,
    Power,
    Shape,
}

impl Family {
    pub const ALL: [Self; 9] = [
        Self::Survivors,
        Self::FLevel,
        Self::Selection,
        Self::Recruits,
        Self::NaturalMortality,
        Self::Catchability,
        Self::YearFactor,
        Self::Power,
        Self::Shape,
    ];

    /// Its key, and its name in tables.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// Its name in prose.
    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Survivors => ("survivors", "survivors"),
            Self::FLevel => ("f_level", "F level"),
            Self::Selection => ("selection", "selection"),
            Self::Recruits => ("recruits", "recruits"),
            Self::NaturalMortality => ("natural_mortality", "M"),
            Self::Catchability => ("catchability", "catchability"),
            Self::YearFactor => ("year_factor", "year factor"),
            Self::Power => ("power", "power"),
            Self::Shape => ("shape", "gamma shape"),
        }
    }

    /// Whether one estimate normally serves many years.
    pub fn lasts(self) -> bool {
        matches!(self, Self::Selection | Self::NaturalMortality | Self::Catchability | Self::Power | Self::Shape)
    }

    /// Whether N and F depend on it.
    pub fn shapes_population(self) -> bool {
        self <= Self::NaturalMortality
    }

    pub fn may_be_zero(self) -> bool {
        matches!(self, Self::FLevel | Self::Selection | Self::NaturalMortality)
    }
}

/// One parameter's value in another run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct StartValue {
    pub family: Family,
    pub source: Option<String>,
    pub year: Year,
    pub age: Option<Age>,
    pub value: f64,
}
