//! Catchability, and the fleets' estimates of N: A8.3 and A8.4.

use super::Regression;
use super::population::{Population, ln_mean_survival};
use super::problem::{Point, Problem, Series};
use crate::numerics::lanes::Lanes;
use crate::numerics::regression::Moments;
use crate::stock::Stock;

/// One observation in one iteration.
#[derive(Clone, Copy, Default)]
pub struct PointFit<const L: usize> {
    ln_cpue: Lanes<L>,
    /// u: ln CPUE as it would have been on 1 January.
    pub index: Lanes<L>,
    /// ln N of the VPA.
    ln_n: Lanes<L>,
    /// How far the index puts ln N above the VPA's.
    pub residual: Lanes<L>,
    /// The variance of that estimate.
    pub variance: Lanes<L>,
}

/// One series in one iteration.
#[derive(Clone)]
pub struct Catchability<const L: usize> {
    pub points: Vec<PointFit<L>>,
    pub log_q: Lanes<L>,
    /// The tapered sum of the squared residuals.
    pub squares: Lanes<L>,
    /// Of the residuals.
    pub variance: Lanes<L>,
    /// The slope of ln N on u, or NaN where no regression was used.
    slope: Lanes<L>,
}

impl<const L: usize> Catchability<L> {
    pub fn new(series: &Series, stocks: [&Stock; L]) -> Self {
        let fleets = stocks.map(|stock| &stock.fleets[series.fleet_position]);
        let observed = |point: &Point| PointFit {
            ln_cpue: Lanes::from_fn(|lane| fleets[lane].cpue(point.year, series.age).unwrap_or(f64::NAN))
                .max(Lanes::all(f64::MIN_POSITIVE))
                .ln(),
            ..PointFit::default()
        };
        let unknown = Lanes::all(f64::NAN);
        Self {
            points: series.points.iter().map(observed).collect(),
            log_q: unknown,
            squares: unknown,
            variance: unknown,
            slope: unknown,
        }
    }

    pub fn slope_in(&self, lane: usize) -> Option<f64> {
        Some(self.slope.0[lane]).filter(|slope| !slope.is_nan())
    }

    /// A8.1: moves each CPUE to the start of the year, beside the VPA's N.
    #[inline(always)]
    pub fn align(&mut self, problem: &Problem, series: &Series, population: &Population<L>) {
        let timing = series.fleet.timing;
        for (fit, point) in self.points.iter_mut().zip(&series.points) {
            let z = population.f[point.cell] + problem.lattice.m[point.cell];
            fit.index = fit.ln_cpue + z * timing.start - ln_mean_survival(z * (timing.end - timing.start));
            fit.ln_n = population.ln_n[point.cell];
        }
    }

    /// With ln N as x and u as y.
    #[inline(always)]
    pub fn moments(&self, series: &Series) -> Moments<Lanes<L>> {
        Moments::of(self.points.iter().zip(&series.points).map(|(fit, point)| (fit.ln_n, fit.index, point.taper)))
    }

    /// Equations 11 and 12, about `plateau_q` if it is given.
    #[inline(always)]
    pub fn fit_constant(&mut self, series: &Series, plateau_q: Option<Lanes<L>>) {
        let mut sum = Lanes::ZERO;
        for (fit, point) in self.points.iter().zip(&series.points) {
            sum += (fit.index - fit.ln_n) * point.taper;
        }
        let log_q = plateau_q.unwrap_or(sum / series.weight);
        for fit in &mut self.points {
            fit.residual = fit.index - log_q - fit.ln_n;
        }
        let variance = self.sum_squares(series) / (series.weight - 1.0);
        for fit in &mut self.points {
            fit.variance = variance * (1.0 + 1.0 / series.weight);
        }
        (self.log_q, self.variance, self.slope) = (log_q, variance, Lanes::all(f64::NAN));
    }

    /// Equations 8 to 10. Where the points define no line, catchability is constant.
    #[inline(always)]
    pub fn fit_power(&mut self, series: &Series, regression: Regression) {
        let Moments { mean_x, mean_y, xx, xy, yy, .. } = self.moments(series);
        let line = match regression {
            Regression::Calibration => xx / xy,
            Regression::Predictive => xy / yy,
        };
        let has_line = Lanes::from_fn(|i| f64::from(line.0[i].is_normal() && xx.0[i].min(yy.0[i]) >= 1e-20));
        let slope = has_line.if_above(0.0, line, Lanes::ONE);
        for fit in &mut self.points {
            fit.residual = mean_x + slope * (fit.index - mean_y) - fit.ln_n;
        }
        let variance = self.sum_squares(series) / (-has_line + (series.weight - 1.0));
        let leverage = has_line.if_above(0.0, Lanes::ONE / yy, Lanes::ZERO);
        for fit in &mut self.points {
            let distance = fit.index - mean_y;
            fit.variance = variance * (distance * distance * leverage + (1.0 + 1.0 / series.weight));
        }
        (self.log_q, self.variance) = (mean_y - mean_x, variance);
        self.slope = has_line.if_above(0.0, line, Lanes::all(f64::NAN));
    }

    #[inline(always)]
    fn sum_squares(&mut self, series: &Series) -> Lanes<L> {
        let mut sum = Lanes::ZERO;
        for (fit, point) in self.points.iter().zip(&series.points) {
            sum += fit.residual * fit.residual * point.taper;
        }
        self.squares = sum;
        sum
    }
}
