//! The terms of the loss, each with its derivatives by one quantity.

use std::f64::consts::TAU;

use super::Prior;
use crate::numerics::ln;

#[derive(Clone, Copy, Debug, Default)]
pub struct Term {
    pub value: f64,
    pub first: f64,
    /// The second derivative, or a stand-in for it. It is never negative.
    pub second: f64,
}

impl Term {
    pub fn square(x: f64, weight: f64) -> Self {
        Self { value: weight * x * x, first: 2.0 * weight * x, second: 2.0 * weight }
    }

    /// |x|, with its corner rounded over a width of `softness`.
    pub fn absolute(x: f64, weight: f64, softness: f64) -> Self {
        let size = (x * x + softness * softness).sqrt().max(f64::MIN_POSITIVE);
        let roundness = softness / size;
        Self { value: weight * size, first: weight * x / size, second: weight * roundness * roundness / size }
    }

    /// max(x, 0), rounded likewise.
    pub fn positive_part(x: f64, weight: f64, softness: f64) -> Self {
        let half = 0.5 * weight;
        Self::absolute(x, half, softness).plus(Self { value: half * x, first: half, second: 0.0 })
    }

    /// −`power`·ln(`distance`), where the distance grows with x if `sign` is 1 and shrinks if it is −1.
    fn barrier(distance: f64, sign: f64, power: f64) -> Self {
        let second = power.max(0.0) / (distance * distance);
        Self { value: -power * ln(distance), first: -sign * power / distance, second }
    }

    fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, first: self.first + other.first, second: self.second + other.second }
    }

    fn raised(self, constant: f64) -> Self {
        Self { value: self.value + constant, ..self }
    }

    /// The larger of two terms, with the corner between them rounded.
    fn larger(self, other: Self, softness: f64) -> Self {
        let (excess, gap) = (Self::positive_part(self.value - other.value, 1.0, softness), self.first - other.first);
        let second = other.second + excess.first * (self.second - other.second) + excess.second * gap * gap;
        Self { value: other.value + excess.value, first: other.first + excess.first * gap, second }
    }

    /// The negative log density of `prior` at `x`.
    pub fn of_prior(prior: Prior, x: f64, softness: f64) -> Self {
        match prior {
            Prior::Uniform { lower, upper } => Self::default().raised(ln(upper - lower)),
            Prior::Normal { mean, cv } => Self::normal(x - mean, cv * mean),
            Prior::Lognormal { mode, sd } => {
                // Completing the square turns the density's 1/x into a constant.
                let logged = Self::normal(ln(x / mode), sd).raised(ln(mode) + 0.5 * sd * sd);
                Self { value: logged.value, first: logged.first / x, second: logged.second / (x * x) }
            }
            Prior::Triangular { lower, peak, upper } => {
                let rising = (peak > lower).then(|| Self::barrier(x - lower, 1.0, 1.0).raised(ln(peak - lower)));
                let falling = (peak < upper).then(|| Self::barrier(upper - x, -1.0, 1.0).raised(ln(upper - peak)));
                let sides =
                    rising.into_iter().chain(falling).reduce(|rising, falling| rising.larger(falling, softness));
                sides.unwrap_or_default().raised(ln(0.5 * (upper - lower)))
            }
            Prior::Beta { alpha, beta, lower, upper } => {
                let ln_beta = libm::lgamma(alpha) + libm::lgamma(beta) - libm::lgamma(alpha + beta);
                let sides = Self::barrier(x - lower, 1.0, alpha - 1.0).plus(Self::barrier(upper - x, -1.0, beta - 1.0));
                sides.raised(ln_beta + (alpha + beta - 1.0) * ln(upper - lower))
            }
        }
    }

    fn normal(deviation: f64, sd: f64) -> Self {
        Self::square(deviation, 0.5 / (sd * sd)).raised(ln(sd) + 0.5 * ln(TAU))
    }
}
