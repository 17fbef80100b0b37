//! The relations between N, F, M and the catch: Darby & Flatman (1994), Appendix 5.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::list_some;
use crate::numerics::{exp, exp_m1, ln, roots::bisect};
use crate::stock::{Assessment, Stock};

/// Far above any real fishery.
const MAX_F: f64 = 50.0;

/// How a year's catch is taken from a cohort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CatchEquation {
    /// Pope's cohort analysis: the whole catch is taken in the middle of the year.
    Pope,
    /// The exact VPA: fishing goes on evenly through the year.
    Baranov,
}

impl CatchEquation {
    /// The share of a cohort that is caught in a year.
    pub(crate) fn caught_share(self, f: f64, m: f64) -> f64 {
        match self {
            Self::Pope => -exp_m1(-f) * exp(-m / 2.0),
            Self::Baranov => caught_share(f, m),
        }
    }

    /// The F at which a cohort that starts the year with `numbers` yields `catch`, if any F does.
    pub(crate) fn f_from_numbers(self, catch: f64, numbers: f64, m: f64) -> Option<f64> {
        let possible = catch < numbers * self.caught_share(MAX_F, m);
        possible.then(|| bisect(|f| numbers * self.caught_share(f, m) - catch, 0.0, MAX_F)).flatten()
    }

    /// The F at which a cohort yields `catch` and leaves `survivors` at the end of the year.
    pub(crate) fn f_from_survivors(self, catch: f64, survivors: f64, m: f64) -> f64 {
        let mut f = libm::log1p(catch * exp(-m / 2.0) / survivors);
        if self == Self::Pope || f == 0.0 {
            return f;
        }
        // Newton's method on the log of catch over survivors, which is nearly linear in F.
        for _ in 0..50 {
            let (z, grown) = (f + m, exp_m1(f + m));
            let step = ln(f / z * grown * survivors / catch) / (1.0 / f - 1.0 / z + 1.0 + 1.0 / grown);
            f = (f - step).max(0.1 * f);
            if step.abs() <= 1e-13 * f {
                break;
            }
        }
        f
    }
}

/// The share of a cohort that is caught in a year, by the Baranov equation.
pub(crate) fn caught_share(f: f64, m: f64) -> f64 {
    if f == 0.0 { 0.0 } else { -f / (f + m) * exp_m1(-f - m) }
}

/// §6.3: the plus group is fished like the oldest true age, so its catch gives its N. Where that F is zero
/// and the plus group has a catch, the nearest younger positive F stands in, with a warning.
pub(crate) fn fill_plus_group(stock: &Stock, assessment: &mut Assessment) -> Option<String> {
    if !stock.plus_group {
        return None;
    }
    let mut borrowed = Vec::new();
    for year in stock.years() {
        let cell = (year, stock.ages().last);
        let mut f = assessment.f[(year, stock.true_ages().last)];
        if f == 0.0 && stock.catch_numbers[cell] > 0.0 {
            let mut younger = stock.true_ages().iter().rev().map(|age| assessment.f[(year, age)]);
            f = younger.find(|&f| f > 0.0).unwrap_or(0.0);
            borrowed.push(year);
        }
        assessment.f[cell] = f;
        assessment.n[cell] =
            if f > 0.0 { stock.catch_numbers[cell] / caught_share(f, stock.natural_mortality[cell]) } else { 0.0 };
    }
    (!borrowed.is_empty()).then(|| {
        format!(
            "F at the oldest true age is zero in {}, so the plus group takes the F of the nearest younger age \
             with a catch, and is empty if there is none",
            list_some(borrowed)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exact_equation_inverts_baranov() {
        for (f, m) in [(0.001, 0.2), (0.5, 0.0), (4.0, 1.5)] {
            let found = CatchEquation::Baranov.f_from_survivors(1000.0 * caught_share(f, m), 1000.0 * exp(-f - m), m);
            assert!((found / f - 1.0).abs() < 1e-11, "{found} for {f}");
        }
    }

    #[test]
    fn each_equation_agrees_with_itself_from_either_end_of_the_year() {
        for equation in [CatchEquation::Pope, CatchEquation::Baranov] {
            let catch = 1000.0 * equation.caught_share(0.7, 0.3);
            assert!((equation.f_from_numbers(catch, 1000.0, 0.3).unwrap() - 0.7).abs() < 1e-12);
            assert!((equation.f_from_survivors(catch, 1000.0 * exp(-1.0), 0.3) - 0.7).abs() < 1e-12);
            assert_eq!(equation.f_from_numbers(0.0, 1000.0, 0.3), Some(0.0));
            assert_eq!(equation.f_from_numbers(1000.0, 1000.0, 0.3), None);
        }
    }

    #[test]
    fn popes_equation_matches_a_hand_calculation() {
        assert!((CatchEquation::Pope.f_from_survivors(50.0, 50.0, 0.0) - std::f64::consts::LN_2).abs() < 1e-15);
    }
}
