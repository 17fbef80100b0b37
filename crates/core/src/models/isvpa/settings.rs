use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{BiomassIndexUse, CohortFactors, FleetIndexUse, Loss, Search, SearchRange};
use crate::stock::{Age, Stock, Year};

/// Instantaneous separable VPA: a robust fit to noisy catches, with or without surveys. With `cohort_factors` it
/// is TISVPA.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Isvpa {
    /// Whether the stock's history follows the catches, the separable model, or both.
    pub version: Version,
    /// In the `mixed` version, the weight of the catch-controlled equation. Default: 0.5.
    #[schemars(range(min = 0, max = 1))]
    pub catch_control: Option<f64>,
    /// How effort and selection are found, for a given terminal effort and M.
    pub procedure: Procedure,
    /// The measure of the catches' residuals.
    pub loss: Loss,
    /// How many central elements are averaged in every median. Default: 10.
    #[schemars(range(min = 1))]
    pub central_elements: Option<u32>,
    /// The weight of the catches' loss in the total.
    #[schemars(range(min = 0))]
    pub catch_weight: f64,
    /// Where M comes from.
    pub natural_mortality: NaturalMortality,
    /// The age at which a `quadratic` M is least, usually the age at which most fish mature.
    pub least_mortality_age: Option<Age>,
    /// A factor on each cohort's selection: `true`, a window of ages, or a table.
    pub cohort_factors: CohortFactors,
    /// The last year of the first of two selection patterns. Default: one pattern for all years.
    pub selection_changes_after: Option<Year>,
    /// When the catch is taken, as a fraction of the year. Use 0.5 if fishing lasts all year.
    #[schemars(range(min = 0, max = 1))]
    pub fishing_time: f64,
    /// When the catch is taken in each catch year, oldest first, if the season has moved. It replaces `fishing_time`.
    #[schemars(inner(range(min = 0, max = 1)))]
    pub fishing_time_by_year: Option<Vec<f64>>,
    /// What a catch of zero means.
    pub zero_catches: ZeroCatches,
    /// Fills a plus group that has no catch with the survivors of the year before. By default it is then empty, unless
    /// nothing at all was caught that year.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub carry_plus_group: bool,
    /// The share of the previous iteration that each keeps. It damps oscillations and does not move the solution.
    #[schemars(range(min = 0, max = 0.95))]
    pub smoother: f64,
    /// The most iterations for one terminal effort and M.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub max_iterations: u32,
    /// How the terminal effort and M are found.
    pub search: Search,
    /// Fixes the last year's effort: the sum over true ages of the shares caught. Default: it is estimated.
    #[schemars(range(min = 1e-6))]
    pub terminal_effort: Option<f64>,
    /// Where to look for the terminal effort, on a logarithmic scale. Default: 40 points, from 0.005 to 0.9 times
    /// the number of true ages, or from lower down if the last catch is under a quarter of those before it.
    pub effort_search: Option<SearchRange>,
    /// Where to look for M, or for its least value. Default: 21 points from 0 to 1.
    pub mortality_search: Option<SearchRange>,
    /// The names of the fleets and biomass indices to use; `[]` fits the catches alone. Default: all.
    pub fleets: Option<Vec<String>>,
    /// How single fleets are used, by name.
    pub fleet: BTreeMap<String, FleetIndexUse>,
    /// How single biomass indices are used, by name.
    pub biomass_index: BTreeMap<String, BiomassIndexUse>,
}

/// Which equation carries a cohort back through a year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Version {
    /// Catch-controlled: the catches are true, and the separable model only ends the cohorts.
    Catch,
    /// Effort-controlled: the separable model is true, and the catches have errors.
    Effort,
    /// A mean of the two, weighted by `catch_control`.
    Mixed,
    /// A mean of the two, weighted in each cell by the reciprocals of their squared residuals.
    MixedByPoints,
}

/// Which sums of residuals are made zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Procedure {
    /// Procedure A: the errors in the shares caught, by year and by age.
    Basic,
    /// Procedure B: those errors divided by selection.
    Weighted,
    /// Procedure C: the residuals of the log catches, by year, by age and by cohort.
    Logarithmic,
    /// None: the least-squares fit to the catches. It is much slower.
    Unconstrained,
}

/// Where M comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NaturalMortality {
    /// The stock's own M.
    Known,
    /// One M for all ages and years is estimated.
    Estimate,
    /// A parabola in age is estimated, with its lowest point at `least_mortality_age`.
    Quadratic,
}

/// What a catch of zero means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ZeroCatches {
    /// No fish were caught. A cohort is empty after its last catch.
    Zero,
    /// The catch is unknown, like an empty cell, and the separable model stands in for it.
    Missing,
    /// As `missing`, but the other cells of its year and age are scaled up, by Kizner and Vasilyev's equations 11
    /// and 12. Only for the `basic` procedure.
    Reconstruct,
}

impl Default for Isvpa {
    fn default() -> Self {
        Self {
            version: Version::Catch,
            catch_control: None,
            procedure: Procedure::Basic,
            loss: Loss::Sse,
            central_elements: None,
            catch_weight: 1.0,
            natural_mortality: NaturalMortality::Known,
            least_mortality_age: None,
            cohort_factors: CohortFactors::Switch(false),
            selection_changes_after: None,
            fishing_time: 0.5,
            fishing_time_by_year: None,
            zero_catches: ZeroCatches::Zero,
            carry_plus_group: false,
            smoother: 0.5,
            max_iterations: 1000,
            search: Search::Both,
            terminal_effort: None,
            effort_search: None,
            mortality_search: None,
            fleets: None,
            fleet: BTreeMap::new(),
            biomass_index: BTreeMap::new(),
        }
    }
}

impl Isvpa {
    pub(super) fn catch_control(&self) -> f64 {
        self.catch_control.unwrap_or(0.5)
    }

    /// When the catch is taken in the year at `position`. The year after the catches is fished as the last.
    pub(super) fn fishing_time_in(&self, position: usize) -> f64 {
        let by_year = self.fishing_time_by_year.as_ref().and_then(|times| times.get(position).or(times.last()));
        by_year.copied().unwrap_or(self.fishing_time)
    }

    pub(super) fn central_elements(&self) -> u32 {
        self.central_elements.unwrap_or(10)
    }

    #[doc(hidden)]
    pub fn estimates_mortality(&self) -> bool {
        self.natural_mortality != NaturalMortality::Known
    }

    /// The settings with the defaults that apply to this stock filled in, for the record.
    #[doc(hidden)]
    pub fn resolved(&self, stock: &Stock) -> Self {
        let mut resolved = self.with_every_index(stock);
        resolved.catch_control = (self.version == Version::Mixed).then(|| self.catch_control());
        resolved.central_elements = self.takes_medians().then(|| self.central_elements());
        resolved.cohort_factors = self.cohort_factors.window(stock).map_or(self.cohort_factors, CohortFactors::Window);
        resolved.effort_search = self.terminal_effort.is_none().then(|| self.effort_axis(stock).range());
        resolved.mortality_search = self.estimates_mortality().then(|| self.mortality_axis().range());
        resolved
    }
}
