//! One set of parameters, with the stock that it implies, in the data's units.

use super::curve::{Curve, ln_phi};
use super::descent::Found;
use super::problem::{B1_K, FMSY, Forcing, MSY, Problem, Q, SHAPE};
use crate::models::production::Trajectory;
use crate::models::{Fit, FittedParameter, Quantity, Trend};
use crate::numerics::{exp, ln};
use crate::stock::Moment;
use crate::stock::{Span, YearSeries};

#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Estimate {
    pub(super) theta: Vec<f64>,
    pub loss: f64,
    pub converged: bool,
    pub msy: f64,
    pub fmsy: f64,
    pub k: f64,
    pub phi: f64,
    pub exponent: f64,
    pub b1_k: f64,
    /// By series. NaN where the fit says nothing of it.
    pub q: Vec<f64>,
    /// At the start of each year, and of the year after the data.
    pub biomass: Vec<f64>,
    pub average_biomass: Vec<f64>,
    pub f: Vec<f64>,
    /// The leading parameters that are on a bound.
    pub bounded: Vec<OnBound>,
    /// The position of a year whose catch is the most that the stock could yield.
    pub strained: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub enum OnBound {
    Lower(usize),
    Upper(usize),
    /// Within its own bounds, but as far from the logistic fit's as `logistic_multiple` allows.
    Multiple(usize),
    /// Fmsy is at the maximum F, or MSY at K.
    Ceiling,
}

impl Problem {
    pub fn estimate(&self, found: &Found) -> Option<Estimate> {
        let loss = self.loss(found.theta.clone(), 0.0).filter(|loss| loss.value().is_finite())?;
        let (theta, course, k) = (&loss.theta, &loss.course, exp(loss.course.ln_k));
        let strained = course.years.iter().position(|year| year.f > 0.99 * self.max_f || year.returns() < 0.01);
        Some(Estimate {
            loss: loss.value(),
            converged: found.converged,
            msy: exp(theta[MSY]),
            fmsy: exp(theta[FMSY]),
            k,
            phi: exp(ln_phi(theta[SHAPE]).0),
            exponent: 1.0 + course.curve.shape,
            b1_k: exp(theta[B1_K]),
            q: (Q..theta.len())
                .map(|index| if self.informs(index - Q) { exp(theta[index]) } else { f64::NAN })
                .collect(),
            biomass: (0..=course.years.len()).map(|position| k * course.start(position)).collect(),
            average_biomass: course.years.iter().map(|year| k * year.average.value).collect(),
            f: course.years.iter().map(|year| year.f).collect(),
            bounded: self.bounded(theta),
            strained: strained.filter(|_| matches!(self.forcing, Forcing::Catch(_))),
            theta: loss.theta,
        })
    }

    pub(super) fn bounded(&self, theta: &[f64]) -> Vec<OnBound> {
        const NEAR: f64 = 1e-4;
        let on_bound = |(index, value): (usize, f64)| match self.bounds[index] {
            _ if !self.is_free(index) => None,
            bounds if value - bounds.low < NEAR => Some(OnBound::Lower(index)),
            bounds => (bounds.high - value < NEAR).then_some(OnBound::Upper(index)),
        };
        let ceiling = (self.fmsy_ceiling(theta[SHAPE]) - theta[FMSY] < 1e-3).then_some(OnBound::Ceiling);
        self.exchanged(theta).into_iter().enumerate().filter_map(on_bound).chain(ceiling).collect()
    }
}

impl Estimate {
    pub fn bmsy(&self) -> f64 {
        self.phi * self.k
    }

    pub fn last_biomass(&self) -> f64 {
        self.biomass[self.f.len()]
    }

    /// At the start of the year after the data.
    pub fn b_bmsy(&self) -> f64 {
        self.last_biomass() / self.bmsy()
    }

    /// In the last year.
    pub fn f_fmsy(&self) -> f64 {
        self.f[self.f.len() - 1] / self.fmsy
    }

    pub fn biomass_at(&self, position: usize, moment: Moment) -> f64 {
        match moment {
            Moment::Start => self.biomass[position],
            Moment::Average => self.average_biomass[position],
            Moment::End => self.biomass[position + 1],
        }
    }

    pub fn catch(&self, position: usize) -> f64 {
        self.f[position] * self.average_biomass[position]
    }

    pub fn surplus(&self, position: usize) -> f64 {
        self.biomass[position + 1] - self.biomass[position] + self.catch(position)
    }

    fn curve(&self) -> Curve {
        Curve::new(self.fmsy, self.theta[SHAPE], false)
    }

    /// The yield that would hold the stock at `biomass`.
    pub fn equilibrium_yield(&self, biomass: f64) -> f64 {
        if biomass > 0.0 { biomass * self.curve().productivity(biomass / self.k) } else { 0.0 }
    }

    /// The catch of the year after the data, were it fished at Fmsy.
    pub fn yield_at_fmsy(&self) -> f64 {
        self.fmsy * self.k * self.curve().at_f(self.last_biomass() / self.k, self.fmsy).average.value
    }

    fn extremes(&self) -> (f64, f64) {
        self.biomass.iter().fold((f64::INFINITY, 0.0), |(low, high), &biomass| (biomass.min(low), biomass.max(high)))
    }

    /// How much of the production curve the stock has ranged over. Each side of Bmsy, down to 0 and up to K, counts half.
    pub fn contrast(&self) -> f64 {
        let place = |share: f64| (share / self.phi).min(1.0) + ((share - self.phi) / (1.0 - self.phi)).clamp(0.0, 1.0);
        let (low, high) = self.extremes();
        0.5 * (place(high / self.k) - place(low / self.k))
    }

    /// 1 less the stock's closest approach to Bmsy, as a share of K.
    pub fn nearness(&self) -> f64 {
        let (low, high) = self.extremes();
        1.0 - (low - self.bmsy()).max(self.bmsy() - high).max(0.0) / self.k
    }

    /// Whether a manager would see two different answers.
    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let figures: [fn(&Self) -> f64; 4] = [|e| e.msy, |e| e.fmsy, |e| e.b1_k, Self::b_bmsy];
        figures.iter().any(|figure| ln(figure(self) / figure(other)).abs() > 0.1)
    }

    /// Its trends, its parameters and its loss.
    pub(super) fn to_fit(&self, years: Span) -> Fit {
        let trend = |quantity, values: &[f64], benchmark: f64| {
            let span = Span::new(years.first, years.first + values.len() as i32 - 1);
            Trend::new(quantity, YearSeries::from_fn(span, |year| values[years.offset(year)] / benchmark))
        };
        let parameters = [
            ("msy", self.msy),
            ("k", self.k),
            ("fmsy", self.fmsy),
            ("bmsy", self.bmsy()),
            ("b1_k", self.b1_k),
            ("phi", self.phi),
        ];
        Fit {
            trends: vec![
                trend(Quantity::BBmsy, &self.biomass, self.bmsy()),
                trend(Quantity::FFmsy, &self.f, self.fmsy),
            ],
            parameters: parameters.map(|(name, value)| FittedParameter::new(name, value)).into(),
            loss: Some(self.loss),
            ..Fit::default()
        }
    }

    pub fn trajectory(&self) -> Trajectory {
        Trajectory { bmsy: self.bmsy(), fmsy: self.fmsy, biomass: self.biomass.clone(), f: self.f.clone() }
    }
}
