//! The observations, and the weight of each in the loss.

use std::f64::consts::TAU;

use super::{Objective, Production, ProductionData, Series};
use crate::numerics::ln;
use crate::stock::Moment;

/// An observation of abundance. Under either conditioning its residual is `ln_observed` − ln(q·B).
#[derive(Clone, Copy)]
pub struct Point {
    pub series: usize,
    pub position: usize,
    pub moment: Moment,
    pub ln_observed: f64,
    /// Of its squared or absolute residual.
    pub weight: f64,
    /// What it adds to the loss whatever its residual.
    pub constant: f64,
}

impl Production {
    /// The weight that the settings give a series, which is 0 if `fleets` leaves it out.
    pub(crate) fn weight_of(&self, name: &str) -> f64 {
        if self.fits(name) { self.use_of(name).weight } else { 0.0 }
    }

    pub(super) fn fits(&self, name: &str) -> bool {
        self.fleets.as_ref().is_none_or(|fleets| fleets.iter().any(|fleet| fleet == name))
    }

    /// Each series' weight, rescaled to a mean of 1 per observation, or for the likelihoods to a sum of 1.
    /// Observations of weight 0 count in that mean, so that the loss does not jump as a weight goes to 0.
    #[doc(hidden)]
    pub fn scaled_weights(&self, data: &ProductionData) -> Vec<f64> {
        let count = |series: &Series| data.years.iter().filter_map(|year| series.abundance(year)).count() as f64;
        let weight = |series: &Series| self.weight_of(&series.name);
        let weighted = || data.series.iter().filter(|series| self.fits(&series.name));
        let scale = match self.objective.uses_cv() {
            true => weighted().map(weight).sum(),
            false => {
                weighted().map(|series| weight(series) * count(series)).sum::<f64>()
                    / weighted().map(count).sum::<f64>()
            }
        };
        data.series.iter().map(|series| if scale > 0.0 { weight(series) / scale } else { 0.0 }).collect()
    }
}

/// The guide's equations 2, 5, 8 and 9.
pub fn points(model: &Production, data: &ProductionData) -> Vec<Point> {
    let mut points = Vec::new();
    for (index, (series, weight)) in data.series.iter().zip(model.scaled_weights(data)).enumerate() {
        let observed = data.years.iter().filter_map(|year| Some((year, series.abundance(year)?)));
        points.extend(observed.filter(|_| weight > 0.0).map(|(year, abundance)| {
            let variance = model.objective.uses_cv().then(|| log_variance(series.cv[year] / weight));
            Point {
                series: index,
                position: data.years.offset(year),
                moment: series.kind.moment(),
                ln_observed: ln(abundance),
                weight: variance.map_or(weight, |variance| 0.5 / variance),
                constant: variance.map_or(0.0, |variance| 0.5 * ln(TAU * variance)),
            }
        }));
    }
    points
}

fn log_variance(cv: f64) -> f64 {
    libm::log1p(cv * cv)
}

/// The guide's equations 3, 6, 10 and 11. The last has no square root.
pub fn penalty(model: &Production) -> f64 {
    match model.objective {
        _ if model.b1_k.search().is_none() || model.b1_penalty == 0.0 => 0.0,
        Objective::Sse | Objective::Lav => model.b1_penalty,
        Objective::Mle => 0.5 / (log_variance(1.0 / model.b1_penalty) * log_variance(1.0 / model.b1_penalty)),
        Objective::Map => 0.0,
    }
}
