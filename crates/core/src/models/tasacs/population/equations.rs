//! The relations between N, F, M and the catch, with their derivatives.

use super::super::dual::Dual;
use super::super::series::When;
use crate::models::CatchEquation;
use crate::models::catch_equation::caught_share;
use crate::numerics::{exp, exp_m1};

/// `n` × e^(`of_f`·F + `of_m`·M).
#[inline]
pub fn grown(n: &Dual, (of_f, f): (f64, &Dual), (of_m, m): (f64, &Dual)) -> Dual {
    let factor = exp(of_f * f.value + of_m * m.value);
    let value = n.value * factor;
    Dual::of(value, [(of_f * value, f), (of_m * value, m), (factor, n)])
}

/// The derivative of ln((1 − e^−x)/x), the log of the mean survival over a time with mortality x.
fn averaging_slope(x: f64) -> f64 {
    if x < 1e-4 { x / 12.0 - 0.5 } else { 1.0 / exp_m1(x) - 1.0 / x }
}

/// The share of a cohort that is caught, by the Baranov equation.
pub fn share_caught(f: &Dual, m: &Dual) -> Dual {
    let share = caught_share(f.value, m.value);
    if share == 0.0 || (f.slopes().is_empty() && m.slopes().is_empty()) {
        return Dual::constant(share);
    }
    let by_z = share * averaging_slope(f.value + m.value);
    Dual::of(share, [(share / f.value + by_z, f), (by_z, m)])
}

/// The F at which a cohort yields `catch` and leaves `survivors`.
pub fn f_from_survivors(equation: CatchEquation, catch: f64, survivors: &Dual, m: &Dual) -> Dual {
    let f = equation.f_from_survivors(catch, survivors.value, m.value);
    if f == 0.0 || (survivors.slopes().is_empty() && m.slopes().is_empty()) {
        return Dual::constant(f);
    }
    // The derivatives of ln(catch / survivors), which stays the same as F and M change together.
    let (by_f, by_m) = match equation {
        CatchEquation::Pope => (-1.0 / exp_m1(-f), 0.5),
        CatchEquation::Baranov => {
            let by_z = 1.0 + averaging_slope(f + m.value);
            (1.0 / f + by_z, by_z)
        }
    };
    Dual::of(f, [(-1.0 / (survivors.value * by_f), survivors), (-by_m / by_f, m)])
}

/// The numbers that a survey meets.
#[inline]
pub fn at_survey(when: When, n: &Dual, f: &Dual, m: &Dual) -> Dual {
    match when {
        When::After { f: of_f, m: of_m } => grown(n, (-of_f, f), (-of_m, m)),
        When::During(timing) => {
            let (z, length) = (f.value + m.value, timing.end - timing.start);
            let factor = exp(timing.ln_averaging_factor(z));
            let constant = f.slopes().is_empty() && m.slopes().is_empty();
            let by_z = if constant { 0.0 } else { length * averaging_slope(length * z) - timing.start };
            let value = n.value * factor;
            Dual::of(value, [(by_z * value, f), (by_z * value, m), (factor, n)])
        }
    }
}
