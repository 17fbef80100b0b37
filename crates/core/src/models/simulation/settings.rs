use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::models::CatchEquation;
use crate::models::isvpa::SubModel;
use crate::stock::{Age, Span, Year};

/// Simulates a stock whose truth is known. Every noise is lognormal, with a median of 1, and is given as the
/// standard deviation of its logarithm.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Simulation {
    /// The catch years. The stock is unfished before them.
    pub years: Span,
    /// The ages.
    pub ages: Span,
    /// Whether the last age gathers all older fish. If not, they die.
    pub plus_group: bool,
    /// The ages over which mean F is taken. Default: all but the two youngest and the two oldest, or all if
    /// there are five or fewer.
    pub fbar_ages: Option<Span>,
    /// M, per year: a number or a list by age.
    pub natural_mortality: Schedule,
    /// The stock-recruit curve, and the variation around it.
    pub recruitment: Recruitment,
    /// With `pope` the catch is taken in an instant, and the share caught is separable. With `baranov` it is
    /// taken through the year, and F is separable.
    pub catch_equation: CatchEquation,
    /// When the instantaneous catch is taken, as a fraction of the year.
    #[schemars(range(min = 0, max = 1))]
    pub fishing_time: f64,
    /// F at the most selected age: a number or a list by year. Default: a wave between 0.2 and 0.7, 22 years long.
    pub f: Option<Schedule>,
    /// The variation of that F from year to year.
    #[schemars(range(min = 0, max = 1))]
    pub f_variation: f64,
    /// Selection, on any scale: a list by age. Default: a logistic curve, level over the last two true ages.
    pub selection: Option<Schedule>,
    /// A second selection pattern.
    pub later_selection: Option<LaterSelection>,
    /// Makes some cohorts easier to catch than others.
    pub cohort_effects: Option<CohortEffects>,
    /// The noise in each catch at age.
    #[schemars(range(min = 0, max = 3))]
    pub catch_noise: f64,
    /// Gross errors in some of the catches at age.
    pub outliers: Option<Outliers>,
    /// How many surveys there are with ages. They are named `survey 1`, `survey 2` and so on.
    #[schemars(range(max = 100))]
    pub surveys: u32,
    /// The noise in each of a survey's values.
    #[schemars(range(min = 0, max = 3))]
    pub survey_noise: f64,
    /// A further noise that all ages of a survey share in a year.
    #[schemars(range(min = 0, max = 3))]
    pub survey_year_effect: f64,
    /// When the surveys are taken, as a fraction of the year.
    #[schemars(range(min = 0, max = 1))]
    pub survey_time: f64,
    /// The surveys' catchability: a number or a list by age.
    pub survey_catchability: Schedule,
    /// The years of the surveys and SSB indices, which may include the year after the last catch. Default: the
    /// catch years.
    pub survey_years: Option<Span>,
    /// The ages of the surveys. Default: the true ages.
    pub survey_ages: Option<Span>,
    /// How many absolute indices of SSB there are, taken on 1 January. They are named `ssb 1`, `ssb 2` and so on.
    #[schemars(range(max = 100))]
    pub ssb_indices: u32,
    /// The noise in each of an SSB index's values.
    #[schemars(range(min = 0, max = 3))]
    pub ssb_index_noise: f64,
    /// Steps with the same seed share their random draws. Default: from the pipeline's seed and the step's name.
    pub seed: Option<u32>,
    /// Draws other noise and outliers for the same population. Default: `seed`.
    pub noise_seed: Option<u32>,
}

/// One value for all ages or years, or one for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Schedule {
    /// The same for all.
    Constant(#[schemars(range(min = 0))] f64),
    /// One for each, in order.
    List(#[schemars(inner(range(min = 0)))] Vec<f64>),
}

/// Shepherd's (1982) curve, from the number of fish in the stock to the recruits that they spawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Recruitment {
    /// Recruits to the unfished stock, in thousands.
    #[schemars(range(min = 1e-6, max = 1e15))]
    pub unfished: f64,
    /// Recruits per parent in a very small stock, over those in the unfished stock.
    #[schemars(range(min = 1, max = 1000))]
    pub compensation: f64,
    /// 1 gives Beverton and Holt's curve, and more gives a dome.
    #[schemars(range(min = 0, max = 10))]
    pub shape: f64,
    /// The variation around the curve.
    #[schemars(range(min = 0, max = 3))]
    pub variation: f64,
}

/// The selection from a given year on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LaterSelection {
    /// The last year of the first pattern.
    pub after: Year,
    /// Selection, on any scale: a list by age.
    pub selection: Schedule,
}

/// A factor on each cohort's selection. A cohort that is in the window for only one year has none.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct CohortEffects {
    /// The variation of the factors.
    #[schemars(range(min = 0, max = 1))]
    pub variation: f64,
    /// The window of ages at which they act. Default: the true ages.
    pub ages: Option<Span>,
    /// Whether one cohort's gain is the others' loss.
    pub sub_model: SubModel,
}

/// Catches that are wrong by a large factor.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Outliers {
    /// The share of the catches at age that are wrong.
    #[schemars(range(min = 0, max = 1))]
    pub share: f64,
    /// Each is multiplied or divided by this, at even odds.
    #[schemars(range(min = 1, max = 1e6))]
    pub factor: f64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            years: Span::new(1981, 2024),
            ages: Span::new(1, 8),
            plus_group: false,
            fbar_ages: None,
            natural_mortality: Schedule::Constant(0.2),
            recruitment: Recruitment::default(),
            catch_equation: CatchEquation::Pope,
            fishing_time: 0.5,
            f: None,
            f_variation: 0.1,
            selection: None,
            later_selection: None,
            cohort_effects: None,
            catch_noise: 0.0,
            outliers: None,
            surveys: 0,
            survey_noise: 0.0,
            survey_year_effect: 0.0,
            survey_time: 0.0,
            survey_catchability: Schedule::Constant(0.01),
            survey_years: None,
            survey_ages: None,
            ssb_indices: 0,
            ssb_index_noise: 0.0,
            seed: None,
            noise_seed: None,
        }
    }
}

impl Default for Recruitment {
    fn default() -> Self {
        Self { unfished: 100_000.0, compensation: 5.0, shape: 1.0, variation: 0.4 }
    }
}

impl Default for CohortEffects {
    fn default() -> Self {
        Self { variation: 0.2, ages: None, sub_model: SubModel::default() }
    }
}

impl Default for Outliers {
    fn default() -> Self {
        Self { share: 0.05, factor: 5.0 }
    }
}

impl Schedule {
    /// The value at `place`, one of the ages or years `among`.
    pub(super) fn at(&self, among: Span, place: i32) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::List(values) => values[among.offset(place)],
        }
    }
}

impl Simulation {
    pub(super) fn true_ages(&self) -> Span {
        Span::new(self.ages.first, self.ages.last - Age::from(self.plus_group))
    }

    /// The catch years and the next, in which there may be a survey.
    pub(super) fn years_and_next(&self) -> Span {
        Span::new(self.years.first, self.years.last + 1)
    }

    pub(super) fn m(&self, age: Age) -> f64 {
        self.natural_mortality.at(self.ages, age)
    }
}
