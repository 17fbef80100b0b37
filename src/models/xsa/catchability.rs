//! Catchability, and the fleets' estimates of N: A8.3 and A8.4.

use super::Regression;
use super::problem::Series;
use crate::numerics::regression::Moments;

/// A series' state in one iteration. The vectors run over its points.
#[derive(Clone, Default)]
pub struct Catchability {
    /// u, the log of the CPUE moved to the start of the year.
    pub index: Vec<f64>,
    /// ln N of the VPA.
    pub ln_n: Vec<f64>,
    /// ln N estimated from the index, minus ln N of the VPA.
    pub residual: Vec<f64>,
    /// The standard error of each estimate.
    pub point_se: Vec<f64>,
    pub log_q: f64,
    pub se: f64,
    /// The slope of ln N on u, where a regression was used.
    pub slope: Option<f64>,
}

impl Catchability {
    pub fn new(series: &Series) -> Self {
        let zeros = vec![0.0; series.points.len()];
        Self { index: zeros.clone(), ln_n: zeros.clone(), residual: zeros.clone(), point_se: zeros, ..Self::default() }
    }

    /// With ln N as x and u as y.
    pub fn moments(&self, series: &Series) -> Moments {
        Moments::of(series.points.iter().enumerate().map(|(i, point)| (self.ln_n[i], self.index[i], point.taper)))
    }

    /// Equations 11 and 12, about `plateau_q` if it is given.
    pub fn fit_constant(&mut self, series: &Series, plateau_q: Option<f64>) {
        let moments = self.moments(series);
        self.log_q = plateau_q.unwrap_or(moments.mean_y - moments.mean_x);
        self.slope = None;
        for i in 0..self.residual.len() {
            self.residual[i] = self.index[i] - self.log_q - self.ln_n[i];
        }
        self.se = self.scatter(series, 1.0);
        self.point_se.fill(self.se * (1.0 + 1.0 / series.weight).sqrt());
    }

    /// Equations 8 to 10. Where the points define no line, catchability is constant.
    pub fn fit_power(&mut self, series: &Series, regression: Regression) {
        let moments = self.moments(series);
        let slope = match regression {
            Regression::Calibration => 1.0 / moments.slope(),
            Regression::Predictive => moments.xy / moments.yy,
        };
        if !slope.is_normal() || moments.xx.min(moments.yy) < 1e-20 {
            return self.fit_constant(series, None);
        }
        self.log_q = moments.mean_y - moments.mean_x;
        self.slope = Some(slope);
        for i in 0..self.residual.len() {
            self.residual[i] = moments.mean_x + slope * (self.index[i] - moments.mean_y) - self.ln_n[i];
        }
        self.se = self.scatter(series, 2.0);
        for (se, index) in self.point_se.iter_mut().zip(&self.index) {
            let distance = index - moments.mean_y;
            *se = self.se * (1.0 + 1.0 / series.weight + distance * distance / moments.yy).sqrt();
        }
    }

    fn scatter(&self, series: &Series, parameters: f64) -> f64 {
        let squares: f64 = series.points.iter().zip(&self.residual).map(|(point, r)| point.taper * r * r).sum();
        (squares / (series.weight - parameters)).sqrt()
    }
}
