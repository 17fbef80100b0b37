//! The three stock-recruit curves, fitted by least squares on the logarithms.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::numerics::{brent, exp, ln, regression::Moments, statistics::mean};

/// Beverton-Holt's b is sought within this factor of the observed SSBs.
const REACH: f64 = 1000.0;

/// The form of a stock-recruit curve, with S for SSB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// a·S / (1 + S/b).
    BevertonHolt,
    /// a·S·exp(−S/b).
    Ricker,
    /// a·min(S, b): segmented regression, or the hockey stick.
    Segmented,
}

impl Shape {
    /// Its name in pipelines and tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::BevertonHolt => "beverton_holt",
            Self::Ricker => "ricker",
            Self::Segmented => "segmented",
        }
    }

    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::BevertonHolt => "Beverton-Holt",
            Self::Ricker => "Ricker",
            Self::Segmented => "Segmented regression",
        }
    }

    /// Recruitment when a is 1.
    fn form(self, ssb: f64, b: f64) -> f64 {
        match self {
            Self::BevertonHolt => ssb / (1.0 + ssb / b),
            Self::Ricker => ssb * exp(-ssb / b),
            Self::Segmented => ssb.min(b),
        }
    }
}

/// A fitted curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Curve {
    /// Its form.
    pub shape: Shape,
    /// Recruits per unit of SSB near the origin, in thousands per tonne.
    pub a: f64,
    /// The SSB that sets its bend, in tonnes.
    pub b: f64,
    /// The standard deviation of the log residuals, by maximum likelihood.
    pub sigma: f64,
    /// Akaike's criterion, for normal errors in ln R and three parameters.
    pub aic: f64,
    /// Whether b lies at an end of the range searched, so that the data do not determine it.
    pub on_bound: bool,
}

impl Curve {
    /// Fits positive pairs `(ssb, recruitment)`.
    pub(crate) fn fit(shape: Shape, pairs: &[(f64, f64)]) -> Self {
        let mut sorted = pairs.to_vec();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, most) = (sorted[0].0, sorted[sorted.len() - 1].0);
        let reach = if shape == Shape::Segmented { 1.0 } else { REACH };
        let (low, high) = (least / reach, most * reach);
        let b = match shape {
            Shape::BevertonHolt => half_saturation(pairs, low, high),
            Shape::Ricker => {
                let slope = Moments::of(pairs.iter().map(|&(ssb, recruits)| (ssb, ln(recruits / ssb), 1.0))).slope();
                if slope < 0.0 { (-1.0 / slope).min(high) } else { high }
            }
            Shape::Segmented => breakpoint(&sorted),
        };
        let on_bound = b <= low * (1.0 + 1e-6) || b >= high * (1.0 - 1e-6);
        Self { on_bound, ..Self::with_b(shape, b, pairs, 3.0) }
    }

    /// Fits a segmented regression whose breakpoint is given.
    pub(crate) fn breaking_at(b: f64, pairs: &[(f64, f64)]) -> Self {
        Self::with_b(Shape::Segmented, b, pairs, 2.0)
    }

    fn with_b(shape: Shape, b: f64, pairs: &[(f64, f64)], parameters: f64) -> Self {
        let ((ln_a, variance), count) = (profile(shape, pairs, b), pairs.len() as f64);
        let aic = count * (ln(TAU * variance.max(f64::MIN_POSITIVE)) + 1.0) + 2.0 * parameters;
        Self { shape, a: exp(ln_a), b, sigma: variance.sqrt(), aic, on_bound: false }
    }

    /// The median recruitment from this SSB.
    pub fn recruitment(&self, ssb: f64) -> f64 {
        self.a * self.shape.form(ssb, self.b)
    }

    /// The same curve through the mean of the recruitment, not its median.
    pub(super) fn through_mean(self) -> Self {
        Self { a: self.a * exp(self.sigma * self.sigma / 2.0), ..self }
    }

    /// The SSB that replaces itself, given the SSB per recruit.
    pub fn equilibrium_ssb(&self, ssb_per_recruit: f64) -> f64 {
        let gain = self.a * ssb_per_recruit;
        match self.shape {
            _ if gain < 1.0 => 0.0,
            Shape::BevertonHolt => self.b * (gain - 1.0),
            Shape::Ricker => self.b * ln(gain),
            Shape::Segmented => self.b * gain,
        }
    }
}

/// The best ln a for this b, and the mean squared residual.
fn profile(shape: Shape, pairs: &[(f64, f64)], b: f64) -> (f64, f64) {
    let gaps: Vec<f64> = pairs.iter().map(|&(ssb, recruits)| ln(recruits / shape.form(ssb, b))).collect();
    let ln_a = mean(gaps.iter().copied());
    (ln_a, mean(gaps.iter().map(|gap| (gap - ln_a) * (gap - ln_a))))
}

/// Beverton-Holt's b: the best of a grid in ln b, refined.
fn half_saturation(pairs: &[(f64, f64)], low: f64, high: f64) -> f64 {
    let misfit = |ln_b| profile(Shape::BevertonHolt, pairs, exp(ln_b)).1;
    let (low, high) = (ln(low), ln(high));
    let step = (high - low) / 60.0;
    let scan = (0..=60).map(|place| low + step * f64::from(place)).map(|ln_b| (ln_b, misfit(ln_b)));
    let best = scan.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(low, |best| best.0);
    exp(brent::minimise(misfit, (best - step).max(low), (best + step).min(high), 1e-9).0)
}

/// The exact best breakpoint. Between two neighbouring SSBs, the pairs below fix the slope and those above the
/// plateau, so each gap has one candidate.
fn breakpoint(sorted: &[(f64, f64)]) -> f64 {
    let candidate = |split: usize| {
        let (below, above) = sorted.split_at(split);
        let ln_slope = mean(below.iter().map(|&(ssb, recruits)| ln(recruits / ssb)));
        let ln_plateau = mean(above.iter().map(|&(_, recruits)| ln(recruits)));
        let b = exp(ln_plateau - ln_slope).clamp(below[split - 1].0, above[0].0);
        (b, profile(Shape::Segmented, sorted, b).1)
    };
    (1..sorted.len()).map(candidate).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(sorted[0].0, |best| best.0)
}
