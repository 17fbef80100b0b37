//! The equations of Appendix 7, which give the statistics of Appendix 12.

use crate::numerics::regression::Moments;
use crate::stock::Year;

/// Keeps the weight of an exact fit finite.
const LEAST_SE: f64 = 1e-6;

/// A fleet's log catchability at one age, through time.
#[derive(Clone, Copy, Debug)]
pub struct Catchability {
    /// ln q, as predicted for the last year.
    pub log_q: f64,
    /// The standard error of that prediction.
    pub se: f64,
    /// Per year. It is fitted whether or not the prediction uses it.
    pub slope: f64,
    pub slope_se: f64,
    /// The weighted mean of ln q, which is the line's value in the weighted mean year.
    pub intercept: f64,
    pub intercept_se: f64,
    /// How many points have weight.
    pub points: usize,
    /// The slope that the prediction uses.
    trend: f64,
    last_year: Year,
}

impl Catchability {
    /// Equation 3, from three or more weighted points `(year, ln q, weight)`.
    pub fn fit(points: impl Iterator<Item = (Year, f64, f64)> + Clone, last_year: Year, has_trend: bool) -> Self {
        let count = points.clone().filter(|point| point.2 > 0.0).count();
        let line = Moments::of(points.map(|(year, ln_q, weight)| (f64::from(year - last_year), ln_q, weight)));
        let about_line = (line.yy - line.slope() * line.xy).max(0.0) / (count as f64 - 2.0);
        let (variance, trend, distance) = match has_trend {
            true => (about_line, line.slope(), line.mean_x * line.mean_x / line.xx),
            false => (line.yy / (count as f64 - 1.0), 0.0, 0.0),
        };
        Self {
            log_q: line.mean_y - trend * line.mean_x,
            se: (variance * (1.0 + 1.0 / line.weight + distance)).sqrt(),
            slope: line.slope(),
            slope_se: (about_line / line.xx).sqrt(),
            intercept: line.mean_y,
            intercept_se: (variance / line.weight).sqrt(),
            points: count,
            trend,
            last_year,
        }
    }

    /// The ln q that the model expects in `year`.
    pub fn expected(&self, year: Year) -> f64 {
        self.log_q + self.trend * f64::from(year - self.last_year)
    }
}

/// One source's estimate of the last year's F at one age.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub ln_f: f64,
    pub weight: f64,
}

impl Estimate {
    pub fn new(ln_f: f64, se: f64, prior_weight: f64) -> Self {
        Self { ln_f, weight: prior_weight / (se.max(LEAST_SE) * se.max(LEAST_SE)) }
    }
}

/// All the estimates of the last year's F at one age. Without a fleet, the standard errors are NaN.
#[derive(Clone, Copy, Debug)]
pub struct Combined {
    pub ln_f: f64,
    pub int_se: f64,
    pub ext_se: f64,
    pub fleets: usize,
    /// The sum of the weights, shrinkage included.
    pub weight: f64,
}

impl Combined {
    /// Equations 6 to 9. The standard errors are those that the program prints: of the shrinkage they hold only
    /// its weight, in the external one.
    pub fn of(fleets: &[Estimate], shrinkage: Option<Estimate>) -> Option<Self> {
        let point = |estimate: &Estimate| (estimate.ln_f, 0.0, estimate.weight);
        let (own, all) =
            (Moments::of(fleets.iter().map(point)), Moments::of(fleets.iter().chain(&shrinkage).map(point)));
        let (int_se, ext_se) = match fleets.len() {
            0 => (f64::NAN, f64::NAN),
            1 => (own.weight.recip().sqrt(), 0.0),
            count => (own.weight.recip().sqrt(), (own.xx / all.weight / (count - 1) as f64).sqrt()),
        };
        (all.weight > 0.0).then_some(Self {
            ln_f: all.mean_x,
            int_se,
            ext_se,
            fleets: fleets.len(),
            weight: all.weight,
        })
    }

    pub fn overall_se(&self) -> f64 {
        self.int_se.max(self.ext_se)
    }

    pub fn variance_ratio(&self) -> f64 {
        (self.ext_se * self.ext_se) / (self.int_se * self.int_se)
    }
}
