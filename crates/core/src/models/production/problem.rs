//! A model and its data, as numbers to minimise over.
//!
//! The parameters `theta` are the logarithms of MSY, Fmsy, B1/K, the exponent and each series' q. On that scale a
//! change of units only shifts the problem. The *leading* parameters are the same, but for ln K in place of ln Fmsy
//! where the settings bound K.

use std::f64::consts::LN_2;

use super::curve::{ln_exponent, ln_phi};
use super::weights::{Point, penalty, points};
use super::{Conditioning, Objective, Parameter, Prior, Production, ProductionData, Shape};
use crate::numerics::{ln, minimum::Bounds};
use crate::stock::Span;
use crate::{Error, Result};

pub const MSY: usize = 0;
pub const FMSY: usize = 1;
pub const B1_K: usize = 2;
pub const SHAPE: usize = 3;
/// The first series' q.
pub const Q: usize = 4;

pub fn ln_k(theta: &[f64]) -> f64 {
    theta[MSY] - theta[FMSY] - ln_phi(theta[SHAPE]).0
}

/// What is known of each year's fishing.
#[derive(Clone)]
pub enum Forcing {
    Catch(Vec<f64>),
    /// By year, then series.
    Effort(Vec<Vec<f64>>),
}

#[derive(Clone)]
pub struct Problem {
    pub years: Span,
    pub objective: Objective,
    pub max_f: f64,
    pub forcing: Forcing,
    /// Only those with weight.
    pub points: Vec<Point>,
    /// The weight of ln(B1/K), where that is positive, as a residual.
    pub penalty: f64,
    pub leads_with_k: bool,
    /// Of the leading parameters. A fixed one has no room between its bounds.
    pub bounds: Vec<Bounds>,
    /// By the position of the leading parameter.
    pub priors: Vec<(usize, Prior)>,
    /// The first guesses of the leading parameters.
    pub guess: Vec<f64>,
    /// ln of the mean catch.
    pub ln_catch: f64,
}

impl Problem {
    /// `model` must be resolved.
    pub fn new(model: &Production, data: &ProductionData) -> Result<Self> {
        let parameters = model.leading();
        let (guess, bounds) =
            parameters.iter().enumerate().map(|(index, &parameter)| on_log_scale(model, index, parameter)).unzip();
        let catches: f64 =
            data.series.iter().flat_map(|series| data.years.iter().filter_map(|year| series.catch.get(year))).sum();
        let mut problem = Self {
            years: data.years,
            objective: model.objective,
            max_f: if model.conditioning == Conditioning::Yield { model.max_f } else { f64::INFINITY },
            forcing: forcing(model, data),
            points: points(model, data),
            penalty: penalty(model),
            leads_with_k: model.k.is_some(),
            bounds,
            priors: Vec::new(),
            guess,
            ln_catch: ln(catches / data.years.len() as f64),
        };
        for series in 0..data.series.len() {
            if !problem.informs(series) {
                problem.hold(Q + series, problem.guess[Q + series]);
            }
        }
        if model.objective == Objective::Map {
            let priors = parameters
                .iter()
                .enumerate()
                .filter_map(|(index, parameter)| Some((index, parameter.search()?.prior?)));
            problem.priors = priors.filter(|&(index, _)| problem.is_free(index)).collect();
        }
        problem.check_size().map(|()| problem)
    }

    fn check_size(&self) -> Result<()> {
        let (points, parameters) = (self.points.len(), self.estimated());
        if points > parameters {
            return Ok(());
        }
        let message = format!("{points} observation(s) with weight are too few to estimate {parameters} parameter(s)");
        Err(Error::new(message).help("add data, or fix some of the parameters"))
    }

    /// Whether the loss depends on the series' q.
    pub fn informs(&self, series: usize) -> bool {
        self.drives(series) || self.points.iter().any(|point| point.series == series)
    }

    /// Whether the series' q moves the stock.
    pub fn drives(&self, series: usize) -> bool {
        matches!(&self.forcing, Forcing::Effort(effort) if effort.iter().any(|year| year[series] > 0.0))
    }

    pub fn is_free(&self, parameter: usize) -> bool {
        self.bounds[parameter].low < self.bounds[parameter].high
    }

    pub fn estimated(&self) -> usize {
        (0..self.bounds.len()).filter(|&parameter| self.is_free(parameter)).count()
    }

    pub fn hold(&mut self, parameter: usize, value: f64) {
        (self.bounds[parameter], self.guess[parameter]) = (Bounds { low: value, high: value }, value);
    }

    /// From `theta` to the leading parameters, or back: the exchange of K and Fmsy is its own inverse.
    pub fn exchanged(&self, values: &[f64]) -> Vec<f64> {
        let mut exchanged = values.to_vec();
        if self.leads_with_k {
            exchanged[FMSY] = ln_k(values);
        }
        exchanged
    }

    /// The `theta` of leading parameters that are first moved inside their bounds.
    pub fn confined(&self, leading: &[f64]) -> Vec<f64> {
        self.exchanged(
            &leading.iter().zip(&self.bounds).map(|(&value, bounds)| bounds.clamp(value)).collect::<Vec<_>>(),
        )
    }

    /// The highest ln Fmsy at this shape: ASPIC keeps Fmsy below the maximum F, and MSY below K.
    pub fn fmsy_ceiling(&self, ln_n: f64) -> f64 {
        let varies = self.is_free(FMSY) || (self.leads_with_k && self.is_free(MSY));
        if varies { ln(self.max_f).min(-ln_phi(ln_n).0) } else { f64::INFINITY }
    }

    /// The values of ln Fmsy that some other parameters within their bounds allow.
    pub fn fmsy_bounds(&self) -> Bounds {
        let (msy, second, shape) = (self.bounds[MSY], self.bounds[FMSY], self.bounds[SHAPE]);
        let implied = |ln_msy, ln_k, ln_n| ln_msy - ln_k - ln_phi(ln_n).0;
        let Bounds { low, high } = match self.leads_with_k {
            true => Bounds {
                low: implied(msy.low, second.high, shape.high),
                high: implied(msy.high, second.low, shape.low),
            },
            false => second,
        };
        Bounds { low, high: high.min(self.fmsy_ceiling(shape.low)).max(low) }
    }

    /// The values of ln MSY that the bounds allow beside the rest of `theta`.
    pub fn msy_bounds(&self, theta: &[f64]) -> Option<Bounds> {
        let Bounds { mut low, mut high } = self.bounds[MSY];
        if self.leads_with_k {
            let ln_msy_over_k = theta[FMSY] + ln_phi(theta[SHAPE]).0;
            (low, high) =
                (low.max(self.bounds[FMSY].low + ln_msy_over_k), high.min(self.bounds[FMSY].high + ln_msy_over_k));
        }
        (low <= high).then_some(Bounds { low, high })
    }
}

impl Production {
    /// The settings of the leading parameters, in their order. The model must be resolved.
    #[doc(hidden)]
    pub fn leading(&self) -> Vec<Parameter> {
        let phi = match self.shape {
            Shape::Logistic => Parameter::Fixed(0.5),
            Shape::Fox => Parameter::Fixed(1.0 / std::f64::consts::E),
            Shape::Generalised => self.phi,
            Shape::Grid => {
                let prior = self.phi.search().and_then(|search| search.prior);
                Parameter::Estimated(super::Search { start: None, bounds: Some([self.grid.from, self.grid.to]), prior })
            }
        };
        let mut leading = vec![self.msy, self.k.unwrap_or(self.fmsy), self.b1_k, phi];
        leading.extend(self.series.values().map(|series| series.q));
        for parameter in &mut leading {
            if let (Parameter::Estimated(search), false) = (parameter, self.objective == Objective::Map) {
                search.prior = None;
            }
        }
        leading
    }
}

/// The first guess and the bounds.
fn on_log_scale(model: &Production, index: usize, parameter: Parameter) -> (f64, Bounds) {
    let scaled = |value: f64| match (index, model.shape) {
        (SHAPE, Shape::Logistic) => LN_2,
        (SHAPE, Shape::Fox) => 0.0,
        (SHAPE, _) => ln_exponent(value),
        _ => ln(value),
    };
    let [mut low, mut high] = parameter.range();
    if let Some(search) = parameter.search() {
        // A prior may have no density, or an infinite one, at the very end of its range.
        let inset = if search.prior.and_then(Prior::range).is_some() { 1e-9 } else { 0.0 };
        let floor = if index < Q { 1e-12 * high } else { 0.0 };
        (low, high) = (low.max(floor) * (1.0 + inset), high * (1.0 - inset));
    }
    let bounds = Bounds { low: scaled(low), high: scaled(high.max(low)) };
    (bounds.clamp(parameter.start().map_or(0.0, scaled)), bounds)
}

fn forcing(model: &Production, data: &ProductionData) -> Forcing {
    let years = data.years.iter();
    match model.conditioning {
        Conditioning::Yield => Forcing::Catch(years.map(|year| data.total_catch(year).unwrap_or(0.0)).collect()),
        Conditioning::Effort => {
            Forcing::Effort(years.map(|year| data.series.iter().map(|series| series.effort(year)).collect()).collect())
        }
    }
}
