use std::collections::BTreeMap;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::groups::{AgeGroups, YearGroup};
use crate::stock::{Age, Year};

/// The state-space assessment model, SAM: N and F are random processes, of which catches and surveys are noisy
/// observations.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Sam {
    /// What recruitment is expected to be. Default: `random_walk`.
    pub recruitment: Option<Recruitment>,
    /// With `constant` recruitment, the last year of each period but the final one.
    pub recruitment_breaks: Option<Vec<Year>>,
    /// The ages that share a standard deviation of ln N about its expected value. Default: recruits have one, and
    /// all older ages another.
    pub n_sd: Option<AgeGroups>,
    /// Whether the oldest age keeps its own survivors. Default: as the stock has it.
    pub plus_group: Option<bool>,
    /// Years in which the true catch is an estimated multiple of the reported one. Each entry has one multiple.
    pub catch_scaling: Option<Vec<YearGroup>>,
    /// The settings of each fleet, by name. A single catch fleet is named `catch`.
    pub fleet: IndexMap<String, SamFleet>,
    /// Parameters that are not estimated, with their values. Names and scales are those of `parameters.csv`.
    pub fixed: BTreeMap<String, f64>,
    /// The weights of single observations. In a pipeline they come from the file that `weights` names.
    #[schemars(skip)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub observation_weights: Vec<ObservationWeight>,
    /// In a peel, the last year of each fleet.
    #[serde(skip)]
    pub(super) last_years: BTreeMap<String, Year>,
}

/// The settings of one catch fleet, survey or biomass index.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct SamFleet {
    /// For a catch fleet, the ages that share an F. An age in no group is not fished. Default: each age with catches
    /// has its own, but the last two share.
    pub f: Option<AgeGroups>,
    /// For a catch fleet, the ages that share a standard deviation of the yearly step in ln F. Default: `all`.
    pub f_sd: Option<AgeGroups>,
    /// For a catch fleet, how the steps in ln F are correlated between ages. Default: `ar1`.
    pub f_correlation: Option<FCorrelation>,
    /// For a survey or an index, the ages that share a catchability. At an age in no group it is 1. Default: each age
    /// has its own, but the last two share.
    pub q: Option<AgeGroups>,
    /// For a survey or an index, the ages at which it is a power of abundance, in groups. Default: none.
    pub power: Option<AgeGroups>,
    /// The ages that share a standard deviation of the log observations. Default: `all`.
    pub sd: Option<AgeGroups>,
    /// How a year's errors are correlated between ages. Default: `independent`.
    pub correlation: Option<Correlation>,
    /// With `ar1`, the ages that share the distance to the next age. Default: `all`.
    pub correlation_steps: Option<AgeGroups>,
    /// The ages at which the variance depends on the predicted value, in groups. Default: none.
    pub variance_link: Option<AgeGroups>,
    /// Observations whose standard deviation is an estimated multiple of the usual one. Each entry has one multiple.
    pub extra_sd: Option<Vec<YearGroup>>,
    /// Whether an observation's weight is its variance itself, and not a divisor of the estimated variance.
    /// Default: false.
    pub weights_are_variances: Option<bool>,
    /// For a survey, whether its oldest age holds all older fish. Default: as its file says.
    pub plus_group: Option<bool>,
    /// For an index without ages, what it measures. Default: SSB, unless the stock says total biomass.
    pub measures: Option<Measure>,
}

/// The expected recruitment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Recruitment {
    /// That of the year before.
    #[default]
    RandomWalk,
    /// Ricker's curve of SSB.
    Ricker,
    /// Beverton and Holt's curve of SSB.
    BevertonHolt,
    /// A mean, which may change at `recruitment_breaks`.
    Constant,
    /// In proportion to SSB up to a break point, and level above it.
    HockeyStick,
    /// Between a mean and the year before.
    Ar1,
}

/// The correlation of the yearly steps in ln F between a fleet's groups of ages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FCorrelation {
    /// None.
    Independent,
    /// One correlation for every pair.
    Uniform,
    /// It fades with the distance between the groups.
    #[default]
    Ar1,
    /// It is 0.99 for every pair, so that selection hardly changes.
    NearlySeparable,
}

/// The correlation of a year's observation errors between ages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Correlation {
    /// None.
    #[default]
    Independent,
    /// It fades with an estimated distance between the ages.
    Ar1,
    /// Every pair has its own.
    Unstructured,
}

/// What an index without ages measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// SSB at spawning time, whatever the timing of the index.
    #[default]
    Ssb,
    /// The weight of the catch.
    Catch,
    /// Biomass at mid-year, weighted by each age's share of F.
    FishableBiomass,
    /// Total biomass at the time of the index.
    TotalBiomass,
    /// Total numbers at the time of the index.
    TotalNumbers,
}

/// The weight of one observation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ObservationWeight {
    /// The name of its fleet.
    pub fleet: String,
    /// Its year.
    pub year: Year,
    /// Its age, unless the fleet is an index without ages.
    pub age: Option<Age>,
    /// Positive.
    pub weight: f64,
}

impl Sam {
    /// These settings, with those of `base` wherever they say nothing.
    #[doc(hidden)]
    pub fn over(&self, base: Self) -> Self {
        let (own, mut fleet) = (self.clone(), base.fleet);
        for (name, settings) in &self.fleet {
            let entry = fleet.entry(name.clone()).or_default();
            *entry = settings.clone().over(entry.clone());
        }
        let recruitment = own.recruitment.or(base.recruitment);
        let breaks = base.recruitment_breaks.filter(|_| recruitment == Some(Recruitment::Constant));
        Self {
            recruitment,
            recruitment_breaks: own.recruitment_breaks.or(breaks),
            n_sd: own.n_sd.or(base.n_sd),
            plus_group: own.plus_group.or(base.plus_group),
            catch_scaling: own.catch_scaling.or(base.catch_scaling),
            fleet,
            ..own
        }
    }
}

impl SamFleet {
    pub(super) fn has_keys_of_f(&self) -> bool {
        self.f.is_some() || self.f_sd.is_some() || self.f_correlation.is_some()
    }

    fn over(self, base: Self) -> Self {
        let correlation = self.correlation.or(base.correlation);
        let steps = base.correlation_steps.filter(|_| correlation == Some(Correlation::Ar1));
        Self {
            f: self.f.or(base.f),
            f_sd: self.f_sd.or(base.f_sd),
            f_correlation: self.f_correlation.or(base.f_correlation),
            q: self.q.or(base.q),
            power: self.power.or(base.power),
            sd: self.sd.or(base.sd),
            correlation,
            correlation_steps: self.correlation_steps.or(steps),
            variance_link: self.variance_link.or(base.variance_link),
            extra_sd: self.extra_sd.or(base.extra_sd),
            weights_are_variances: self.weights_are_variances.or(base.weights_are_variances),
            plus_group: self.plus_group.or(base.plus_group),
            measures: self.measures.or(base.measures),
        }
    }
}
