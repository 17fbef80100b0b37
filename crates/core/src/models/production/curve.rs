//! One year of the stock at constant F, with exact derivatives. Biomass is a share of K throughout.
//!
//! In Fletcher's (1978) form, x = B/K follows dx/dt = x·(ρ·(1 − xˢ)/s − F), where s + 1 is the exponent n and
//! ρ = n·Fmsy. The logistic model has s = 1, and Fox's is the limit s = 0.

use std::f64::consts::LN_2;

use crate::numerics::{exp, exp_m1, ln, roots::bisect};

/// The times and weights of six-point Gauss quadrature over a year.
const GAUSS: [(f64, f64); 6] = [
    (0.033_765_242_898_423_99, 0.085_662_246_189_585_17),
    (0.169_395_306_766_867_74, 0.180_380_786_524_069_3),
    (0.380_690_406_958_401_55, 0.233_956_967_286_345_53),
    (0.619_309_593_041_598_5, 0.233_956_967_286_345_53),
    (0.830_604_693_233_132_3, 0.180_380_786_524_069_3),
    (0.966_234_757_101_576, 0.085_662_246_189_585_17),
];

/// ln(Bmsy/K) for an exponent of e^`ln_n`, and its derivative.
pub fn ln_phi(ln_n: f64) -> (f64, f64) {
    let growth = Growth::at(ln_n);
    (-1.0 / growth.mean, growth.slope / (growth.mean * growth.mean))
}

/// ln n for the curve whose Bmsy/K is `phi`.
pub fn ln_exponent(phi: f64) -> f64 {
    let target = ln(phi.clamp(1e-4, 0.9999));
    if phi == 0.5 { LN_2 } else { bisect(|ln_n| ln_phi(ln_n).0 - target, -15.0, 15.0).unwrap_or(LN_2) }
}

/// eᵘ, its mean (eᵘ − 1)/u between 0 and u, and that mean's derivative, all accurate near 0.
#[derive(Clone, Copy)]
struct Growth {
    factor: f64,
    mean: f64,
    slope: f64,
}

impl Growth {
    fn at(u: f64) -> Self {
        Self::from_gain(u, exp_m1(u))
    }

    /// `gain` is eᵘ − 1.
    fn from_gain(u: f64, gain: f64) -> Self {
        let (factor, inverse) = (1.0 + gain, 1.0 / u);
        let mean = if u.abs() < 1e-100 { 1.0 } else { gain * inverse };
        let slope = if u.abs() < 1e-4 { 0.5 + u * (1.0 / 3.0 + u / 8.0) } else { (factor - mean) * inverse };
        Self { factor, mean, slope }
    }
}

/// A biomass, and the derivatives of its logarithm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Level {
    pub value: f64,
    /// By the logarithm of the biomass at the start of the year.
    pub by_start: f64,
    pub by_f: f64,
    pub by_rate: f64,
    pub by_shape: f64,
}

/// A year's fishing and what it leaves.
#[derive(Clone, Copy, Debug)]
pub struct FishedYear {
    pub f: f64,
    pub average: Level,
    pub end: Level,
}

impl FishedYear {
    /// d ln(catch) / d ln(F): 1 in a light fishery, and 0 when more F would take no more.
    pub fn returns(&self) -> f64 {
        1.0 + self.f * self.average.by_f
    }
}

/// A production curve.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    /// ρ.
    pub rate: f64,
    /// s.
    pub shape: f64,
    /// Whether the logistic closed form serves. It gives no derivative by the shape.
    closed: bool,
}

impl Curve {
    pub fn new(fmsy: f64, ln_n: f64, shape_varies: bool) -> Self {
        let shape = if ln_n == LN_2 { 1.0 } else { exp_m1(ln_n) };
        Self { rate: (1.0 + shape) * fmsy, shape, closed: ln_n == LN_2 && !shape_varies }
    }

    /// Surplus production per unit of biomass.
    pub fn productivity(self, biomass: f64) -> f64 {
        let ln_biomass = ln(biomass);
        -self.rate * ln_biomass * Growth::at(self.shape * ln_biomass).mean
    }

    pub fn at_f(self, start: f64, f: f64) -> FishedYear {
        if self.closed { self.logistic(start, f) } else { self.generalised(Origin::new(start, self.shape), f) }
    }

    /// The year with the lowest F that takes `catch`, by Newton's method. `None` if no F up to `max_f` does.
    pub fn at_catch(self, start: f64, catch: f64, max_f: f64) -> Option<FishedYear> {
        let origin = (!self.closed).then(|| Origin::new(start, self.shape));
        let growth = origin.map_or(1.0 - start, |origin| origin.z / origin.w) * self.rate;
        // Below F = 1 the catch always rises with F, so the search starts on the right side of the highest catch.
        let share = catch / start;
        let mut f = (share / (1.0 + 0.5 * (growth - share)).clamp(0.5, 2.0)).min(1.0).min(max_f);
        for _ in 0..60 {
            let mut year = origin.map_or_else(|| self.logistic(start, f), |origin| self.generalised(origin, f));
            let step = (catch / year.average.value - f) / year.returns();
            if !(year.returns() > 0.0 && step.is_finite()) || (f == max_f && step > 0.0) {
                return None;
            }
            if step.abs() <= 1e-7 * f {
                year.f += step;
                year.average.value *= 1.0 + step * year.average.by_f;
                year.end.value *= 1.0 + step * year.end.by_f;
                return Some(year);
            }
            f = (f + step).max(0.1 * f).min(max_f);
        }
        None
    }

    /// With s = 1, the average biomass has a closed form too.
    fn logistic(self, start: f64, f: f64) -> FishedYear {
        let (rate, growth) = (self.rate, Growth::at(self.rate - f));
        let crowding = rate * start * growth.mean;
        let (relief, total) = (1.0 / (1.0 + crowding), libm::log1p(crowding));
        let (by_start, by_f) = (crowding * relief, -rate * start * growth.slope * relief);
        let by_rate = start * growth.mean * relief - by_f;
        let (per_total, per_rate) = (1.0 / total, 1.0 / rate);
        let average = Level {
            value: total * per_rate,
            by_start: by_start * per_total,
            by_f: by_f * per_total,
            by_rate: by_rate * per_total - per_rate,
            by_shape: 0.0,
        };
        let value = start * growth.factor * relief;
        let end = Level { value, by_start: relief, by_f: -1.0 - by_f, by_rate: 1.0 - by_rate, by_shape: 0.0 };
        FishedYear { f, average, end }
    }

    fn generalised(self, origin: Origin, f: f64) -> FishedYear {
        let mut sum = Level::default();
        for (time, weight) in GAUSS {
            let level = self.after(origin, f, time);
            let part = weight * level.value;
            sum.value += part;
            sum.by_start += part * level.by_start;
            sum.by_f += part * level.by_f;
            sum.by_rate += part * level.by_rate;
            sum.by_shape += part * level.by_shape;
        }
        let [by_start, by_f, by_rate, by_shape] =
            [sum.by_start, sum.by_f, sum.by_rate, sum.by_shape].map(|by| by / sum.value);
        FishedYear {
            f,
            average: Level { value: sum.value, by_start, by_f, by_rate, by_shape },
            end: self.after(origin, f, 1.0),
        }
    }

    /// z = (x⁻ˢ − 1)/s follows the linear equation dz/dt = F − (ρ − sF)·z, which has a closed form.
    fn after(self, origin: Origin, f: f64, time: f64) -> Level {
        let shape = self.shape;
        let decay = Growth::at((shape * f - self.rate) * time);
        let z = origin.z * decay.factor + f * time * decay.mean;
        let z_by_rate = -time * (origin.z * decay.factor + f * time * decay.slope);
        let ln_w = if shape == 0.0 { 0.0 } else { libm::log1p(shape * z) };
        let (ln_value, by_z) = (if shape == 0.0 { -z } else { -ln_w / shape }, -1.0 / (1.0 + shape * z));
        let z_by_shape = ln_value * ln_value * Growth::from_gain(ln_w, shape * z).slope;
        Level {
            value: exp(ln_value),
            by_start: -by_z * decay.factor * origin.w,
            by_f: by_z * (time * decay.mean - shape * z_by_rate),
            by_rate: by_z * z_by_rate,
            by_shape: by_z * (decay.factor * origin.z_by_shape - f * z_by_rate - z_by_shape),
        }
    }
}

/// The start of a year on the scale where growth is linear: z, and w = x⁻ˢ.
#[derive(Clone, Copy)]
struct Origin {
    z: f64,
    w: f64,
    z_by_shape: f64,
}

impl Origin {
    fn new(start: f64, shape: f64) -> Self {
        let ln_start = ln(start);
        let growth = Growth::at(-shape * ln_start);
        Self { z: -ln_start * growth.mean, w: growth.factor, z_by_shape: ln_start * ln_start * growth.slope }
    }
}
