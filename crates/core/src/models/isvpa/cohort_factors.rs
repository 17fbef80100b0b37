//! TISVPA's third factor: its settings and its normalisation.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::numerics::{exp, ln};
use crate::stock::{Span, Stock};

/// Whether cohort factors are estimated, and how.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum CohortFactors {
    /// Off, or on with the defaults.
    Switch(bool),
    /// On, at these ages.
    Ages(Span),
    /// On, with these settings.
    Window(CohortWindow),
}

/// The settings of the cohort factors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct CohortWindow {
    /// The ages at which the factors are estimated and applied. Default: the true ages but the first and the last.
    pub ages: Option<Span>,
    /// Whether one cohort's gain is the others' loss.
    pub sub_model: SubModel,
    /// A cohort with fewer catches than this in the window keeps a factor of 1.
    #[schemars(range(min = 2))]
    pub min_points: u32,
    /// Draws each factor towards 1, as would this many further catches that show no cohort effect.
    #[schemars(range(min = 0, max = 1000))]
    pub shrinkage: f64,
    /// The factors stay between this and its reciprocal.
    #[schemars(range(min = 1.1, max = 100))]
    pub limit: f64,
}

/// What a cohort's factor does to the other cohorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SubModel {
    /// A cohort gains or loses selection, and the others keep theirs.
    #[default]
    Gain,
    /// A cohort draws effort from the others: selection sums to the same in every year.
    Redistribution,
}

impl Default for CohortWindow {
    fn default() -> Self {
        Self { ages: None, sub_model: SubModel::default(), min_points: 2, shrinkage: 0.0, limit: 3.0 }
    }
}

impl CohortFactors {
    /// The settings with their ages filled in, if the factors are on.
    pub(super) fn window(self, stock: &Stock) -> Option<CohortWindow> {
        let window = match self {
            Self::Switch(on) => on.then(CohortWindow::default)?,
            Self::Ages(ages) => CohortWindow { ages: Some(ages), ..CohortWindow::default() },
            Self::Window(window) => window,
        };
        let all = stock.true_ages();
        let inner = if all.len() > 3 { Span::new(all.first + 1, all.last - 1) } else { all };
        Some(CohortWindow { ages: window.ages.or(Some(inner)), ..window })
    }
}

/// Whether a steady trend in the factors could be traded for trends in effort and selection. Only an age outside the
/// window tells them apart, and the oldest cannot, since its catches are always fitted exactly.
pub(crate) fn trend_is_confounded(window: Span, fished_ages: Span) -> bool {
    window.covers(Span::new(fished_ages.first, fished_ages.last - 1))
}

/// Scales the factors to a mean of 1 over the cells, after removing any trend in their logs if `detrend`. `cells` is
/// each cohort's number of cells; a cohort with none is left alone.
pub(crate) fn normalise_cohorts(factors: &mut [f64], cells: &[f64], detrend: bool) {
    let count: f64 = cells.iter().sum();
    let sum = |value: &dyn Fn(usize) -> f64| (0..cells.len()).map(|cohort| cells[cohort] * value(cohort)).sum::<f64>();
    if detrend {
        let middle = sum(&|cohort| cohort as f64) / count;
        let place = |cohort| cohort as f64 - middle;
        let spread = sum(&|cohort| place(cohort) * place(cohort));
        let slope = if spread > 0.0 { sum(&|cohort| place(cohort) * ln(factors[cohort])) / spread } else { 0.0 };
        (0..cells.len()).filter(|&j| cells[j] > 0.0).for_each(|j| factors[j] *= exp(-slope * place(j)));
    }
    let mean = sum(&|cohort| factors[cohort]) / count;
    factors.iter_mut().zip(cells).filter(|(_, cells)| **cells > 0.0).for_each(|(factor, _)| *factor /= mean);
}
