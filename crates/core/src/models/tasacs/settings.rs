use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::rules::{Rule, StartValue};
use super::sources::{CatchUse, IndexUse, Loss};
use crate::models::{CatchEquation, OldestAgeF};
use crate::stock::{Age, Span, Year};

/// The TASACS toolbox: a population model of your choice, fitted to each source of data with its own loss.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Tasacs {
    /// The population model.
    pub population: PopulationModel,
    /// How the VPA and the ISVPA-type models step back through a year's catch.
    pub catch_equation: CatchEquation,
    /// Ties F at the oldest true age to the younger ages, in every year.
    pub oldest_age_f: Option<OldestAgeF>,
    /// How the VPA derives the oldest true age's survivors, if not by `oldest_age_f`. Default: `flat_top`.
    pub oldest_age_rule: Option<OldestAgeDerivation>,
    /// Where the numbers in the plus group come from.
    pub plus_group: PlusGroup,
    /// Fills a plus group that has no catch with the survivors of the year before. By default it is then empty, unless
    /// nothing at all was caught that year.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub carry_plus_group: bool,
    /// The last model year. Default: the last year with a catch or a weighted index.
    pub last_year: Option<Year>,
    /// With `false`, the model runs once with the parameters as they stand.
    pub optimise: bool,
    /// The `parameters.csv` of another run, for starting values.
    pub start: Option<String>,
    /// The loss of each source that does not name its own.
    pub loss: Loss,
    /// How the catches at age count in the loss. The VPA takes them as exact.
    pub catch: CatchUse,
    /// The names of the fleets and biomass indices to use. Default: all.
    pub fleets: Option<Vec<String>>,
    /// The data, loss, timing and catchability of single fleets and biomass indices, by name.
    pub fleet: BTreeMap<String, IndexUse>,
    /// Older true ages share this age's catchability. Default: the last true age, so that each age has its own; with
    /// the rule `constant_selection`, the age before it.
    pub q_plateau_age: Option<Age>,
    /// The years in which a new selection pattern starts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub selection_shifts: Vec<Year>,
    /// Rules for the numbers at the end of the year (thousands): at each true age in the last catch year, and at the
    /// oldest true age before.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub survivors: Vec<Rule>,
    /// Rules for each year's mean F over `fbar_ages`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub f_level: Vec<Rule>,
    /// Rules for the separable model's relative selection at age.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub selection: Vec<Rule>,
    /// Rules for the numbers at the first age (thousands) in the years after the last catch.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub recruits: Vec<Rule>,
    /// Rules for M, which is otherwise fixed at the stock's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub natural_mortality: Vec<Rule>,
    /// The year classes to plot, by year of birth. Default: the ten youngest.
    pub year_classes: Option<Span>,
    /// What the file `start` holds, once a step has read it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(skip)]
    #[doc(hidden)]
    pub start_values: Vec<StartValue>,
    /// The settings were written for more data than the model now has, so what they name may be gone.
    #[serde(skip)]
    pub(super) data_were_cut: bool,
}

impl Default for Tasacs {
    fn default() -> Self {
        Self {
            population: PopulationModel::Vpa,
            catch_equation: CatchEquation::Pope,
            oldest_age_f: None,
            oldest_age_rule: None,
            plus_group: PlusGroup::Catch,
            carry_plus_group: false,
            last_year: None,
            optimise: true,
            start: None,
            loss: Loss::LogSquares,
            catch: CatchUse::default(),
            fleets: None,
            fleet: BTreeMap::new(),
            q_plateau_age: None,
            selection_shifts: Vec::new(),
            survivors: Vec::new(),
            f_level: Vec::new(),
            selection: Vec::new(),
            recruits: Vec::new(),
            natural_mortality: Vec::new(),
            year_classes: None,
            start_values: Vec::new(),
            data_were_cut: false,
        }
    }
}

/// How N and F follow from the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PopulationModel {
    /// Each cohort is rebuilt from its survivors and its catches, as in ADAPT.
    Vpa,
    /// F is a year's level times an age's selection, and the catches have errors.
    Separable,
    /// Catch-controlled ISVPA: a separable F ends each cohort, and the catches rebuild it.
    IsvpaCatch,
    /// Effort-controlled ISVPA: the separable F rebuilds each cohort too.
    IsvpaEffort,
}

impl PopulationModel {
    /// Its name in prose.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::Vpa => "the VPA",
            Self::Separable => "the separable model",
            Self::IsvpaCatch => "the catch-controlled ISVPA",
            Self::IsvpaEffort => "the effort-controlled ISVPA",
        }
    }

    pub(super) fn is_isvpa(self) -> bool {
        matches!(self, Self::IsvpaCatch | Self::IsvpaEffort)
    }
}

/// Where the VPA's F at the oldest true age comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OldestAgeDerivation {
    /// It follows the mean F of the three ages before it, scaled so that over all years it equals the F of the age
    /// before it.
    FlatTop,
    /// It keeps the ratio to Fbar that it has in the year after, as in the original program. The last year's
    /// survivors are a parameter.
    ConstantSelection,
}

/// How the plus group is estimated. It has the F of the oldest true age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PlusGroup {
    /// From its own catch in each year.
    Catch,
    /// As a dynamic pool: its own survivors and those of the oldest true age.
    Pool,
}
