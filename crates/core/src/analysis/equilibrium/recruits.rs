//! Each replicate's own stock-recruit curve, from a bootstrap of the pairs.

use super::{Autocorrelation, Equilibrium, Noise};
use crate::Result;
use crate::analysis::stock_recruit::{Curve, Pair, Shape, StockRecruit};
use crate::numerics::{ln, random::Stream, regression::Moments, statistics::mean};
use crate::stock::{Assessment, Stock};

/// The pairs, and the curves that may be fitted to them.
pub struct Parentage {
    pub lag: u32,
    /// Those in `years`.
    pub pairs: Vec<Pair>,
    /// Those outside `years` too. They count for the autocorrelation.
    all: Vec<Pair>,
    shapes: Vec<Shape>,
    autocorrelation: Autocorrelation,
    limit: f64,
}

/// How one replicate recruits.
#[derive(Clone, Copy, Debug)]
pub struct Recruiter {
    pub curve: Curve,
    pub autocorrelation: f64,
    limit: f64,
}

impl Parentage {
    /// Adds a warning for the pairs that are left out.
    pub fn new(settings: &Equilibrium, stock: &Stock, fit: &Assessment, warnings: &mut Vec<String>) -> Result<Self> {
        let chosen = settings.stock_recruit();
        Ok(Self {
            lag: chosen.lag(stock),
            pairs: chosen.pairs(stock, fit, warnings)?,
            all: StockRecruit { years: None, ..chosen }.pairs(stock, fit, &mut Vec::new())?,
            shapes: settings.curves.clone(),
            autocorrelation: settings.recruitment_autocorrelation,
            limit: settings.recruitment_limit,
        })
    }

    pub fn mean_recruitment(&self) -> f64 {
        mean(self.all.iter().map(|pair| pair.recruitment))
    }

    /// The pairs as `(ssb, recruitment)`.
    pub fn observed(&self) -> Vec<(f64, f64)> {
        self.pairs.iter().map(|pair| (pair.ssb, pair.recruitment)).collect()
    }

    /// As many pairs as there are, drawn with replacement.
    pub fn resampled(&self, random: &mut Stream) -> Vec<(f64, f64)> {
        self.pairs.iter().map(|_| random.pick(&self.pairs)).map(|pair| (pair.ssb, pair.recruitment)).collect()
    }

    /// Each of the curves, fitted to `points`.
    pub fn curves(&self, points: &[(f64, f64)], breakpoint: Option<f64>) -> Vec<Curve> {
        let fit = |&shape| match (shape, breakpoint) {
            (Shape::Segmented, Some(breakpoint)) => Curve::breaking_at(breakpoint, points),
            _ => Curve::fit(shape, points),
        };
        self.shapes.iter().map(fit).collect()
    }

    /// The curve with the least sum of squares. A fixed breakpoint gains nothing from its one parameter fewer.
    pub fn best(&self, points: &[(f64, f64)], breakpoint: Option<f64>) -> Recruiter {
        let best = self.curves(points, breakpoint).into_iter().min_by(|a, b| a.sigma.total_cmp(&b.sigma));
        self.recruiter(best.unwrap_or_else(|| Curve::fit(Shape::Segmented, points)))
    }

    pub fn recruiter(&self, curve: Curve) -> Recruiter {
        let autocorrelation = match self.autocorrelation {
            Autocorrelation::Estimated(true) => self.residual_autocorrelation(&curve),
            Autocorrelation::Estimated(false) => 0.0,
            Autocorrelation::Given(value) => value,
        };
        Recruiter { curve, autocorrelation, limit: self.limit }
    }

    /// Pearson's correlation between consecutive residuals of the original series.
    fn residual_autocorrelation(&self, curve: &Curve) -> f64 {
        let residuals: Vec<f64> = self.all.iter().map(|p| ln(p.recruitment / curve.recruitment(p.ssb))).collect();
        let sums = Moments::of(residuals.windows(2).map(|two| (two[0], two[1], 1.0)));
        let correlation = sums.xy / (sums.xx * sums.yy).sqrt();
        if correlation.is_finite() { correlation.clamp(-0.99, 0.99) } else { 0.0 }
    }
}

impl Recruiter {
    /// Turns standard normal draws, one a year, into log residuals. The limit does not feed back into later years.
    pub fn residuals(self, draws: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let autocorrelation = self.autocorrelation;
        let standard = Noise { sd: (1.0 - autocorrelation * autocorrelation).sqrt(), autocorrelation };
        standard.series(draws).map(move |residual| self.curve.sigma * residual.clamp(-self.limit, self.limit))
    }
}
