//! A source of data, ready to be compared with the model.

use super::Loss;
use super::by_cell::Cell;
use super::dual::Dual;
use super::loss::{Term, central_shares, central_sum, distances_from_median};
use crate::models::SourceKind;
use crate::numerics::ln;
use crate::numerics::statistics::median;
use crate::stock::{Age, Span, Timing};

/// What a source measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Catch,
    Numbers(When),
    Ssb,
    TotalBiomass(When),
}

/// The mortality that comes before a survey.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    /// These shares of F and of M.
    After { f: f64, m: f64 },
    /// The mean over a part of the year.
    During(Timing),
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The age is 0 where the source has none.
    pub cell: Cell,
    pub observed: f64,
    /// Its own weight, without the source's; zero if either is.
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub measure: Measure,
    pub years: Span,
    pub ages: Option<Span>,
    /// The age whose observations are of all the older ages too.
    pub group_age: Option<Age>,
    pub loss: Loss,
    pub weight: f64,
    pub epsilon: f64,
    pub central: usize,
    pub points: Vec<Point>,
}

impl Series {
    pub fn kind(&self) -> SourceKind {
        match self.measure {
            Measure::Catch => SourceKind::Catch,
            Measure::Numbers(_) => SourceKind::Fleet,
            Measure::Ssb | Measure::TotalBiomass(_) => SourceKind::Biomass,
        }
    }

    /// Whether its loss has no corners.
    pub fn is_smooth(&self) -> bool {
        self.loss.is_smooth() || self.counted().next().is_none()
    }

    /// The points that have a say in the fit.
    pub fn counted(&self) -> impl Iterator<Item = &Point> + Clone {
        self.points.iter().filter(|point| point.weight > 0.0)
    }

    /// The same, each with its fitted value.
    pub fn compared<'a>(&'a self, fitted: &'a [Dual]) -> impl Iterator<Item = (&'a Point, &'a Dual)> + Clone {
        self.points.iter().zip(fitted).filter(|(point, _)| point.weight > 0.0)
    }

    #[inline]
    pub fn term(&self, point: &Point, fitted: f64, shape: f64) -> Term {
        self.loss.term(point.observed + self.epsilon, fitted + self.epsilon, shape)
    }

    pub fn residual(&self, point: &Point, fitted: f64) -> f64 {
        ln((point.observed + self.epsilon) / (fitted + self.epsilon))
    }

    /// The log residuals of the counted points.
    pub fn residuals(&self, fitted: &[Dual]) -> Vec<f64> {
        self.compared(fitted).map(|(point, fitted)| self.residual(point, fitted.value)).collect()
    }

    /// The weighted φ of each counted point.
    fn elements(&self, fitted: &[Dual], shape: f64) -> Vec<f64> {
        let unweighted = match self.loss {
            Loss::Amd => distances_from_median(&self.residuals(fitted)),
            _ => self.compared(fitted).map(|(point, fitted)| self.term(point, fitted.value, shape).value).collect(),
        };
        unweighted.into_iter().zip(self.counted()).map(|(phi, point)| self.weight * point.weight * phi).collect()
    }

    /// How many of the middle elements make up the loss.
    fn summed(&self) -> usize {
        match self.loss {
            Loss::Median => self.central,
            Loss::Amd => 1,
            _ => self.points.len(),
        }
    }

    /// The source's part of the objective.
    pub fn total(&self, fitted: &[Dual], shape: f64) -> f64 {
        let elements = self.elements(fitted, shape);
        if elements.iter().all(|phi| phi.is_finite()) { central_sum(elements, self.summed()) } else { f64::INFINITY }
    }

    /// The derivative of the source's loss by the fitted value of each counted point. A median is taken over at least
    /// the share `breadth` of the points, which smooths it.
    pub fn pulls(&self, fitted: &[Dual], shape: f64, breadth: f64) -> Vec<f64> {
        let elements = self.elements(fitted, shape);
        let width = self.summed().max((breadth * elements.len() as f64) as usize);
        let scale = self.weight * self.summed() as f64 / width as f64;
        let centre = if self.loss == Loss::Amd { median(&mut self.residuals(fitted)) } else { 0.0 };
        let slope = |point: &Point, fitted: f64| match self.loss {
            Loss::Amd => (centre - self.residual(point, fitted)).signum() / (fitted + self.epsilon),
            _ => self.term(point, fitted, shape).first,
        };
        let each = self.compared(fitted).zip(central_shares(&elements, width));
        each.map(|((point, fitted), share)| scale * share * point.weight * slope(point, fitted.value)).collect()
    }

    /// Each point's weighted φ, and how much of it enters the total.
    pub fn contributions(&self, fitted: &[Dual], shape: f64) -> Vec<(f64, f64)> {
        let elements = self.elements(fitted, shape);
        let shares = central_shares(&elements, self.summed());
        let mut counted = elements.into_iter().zip(shares).map(|(phi, share)| (phi, share * phi));
        let of = |point: &Point| if point.weight > 0.0 { counted.next().unwrap_or_default() } else { (0.0, 0.0) };
        self.points.iter().map(of).collect()
    }
}
