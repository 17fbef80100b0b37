//! The relations between N, F, M and the catch: Darby & Flatman (1994), Appendix 5.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Fit;
use crate::error::list_some;
use crate::numerics::{exp, exp_m1, ln, roots::bisect};
use crate::stock::{Assessment, Stock, Year};
use crate::{Check, Result};

/// Far above any real fishery.
const MAX_F: f64 = 50.0;
/// An empty plus group casts doubt on a fit if the survivors that it lacks come to this share of the last year's SSB.
const MOST_LOST_SSB: f64 = 0.1;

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

/// Whether nothing was caught at any true age in `year`. A missing catch is not a zero.
pub(crate) fn is_unfished(stock: &Stock, year: Year) -> bool {
    stock.true_ages().iter().all(|age| stock.catch_numbers.get(year, age) == Some(0.0))
}

fn plus_group_is_uncaught(stock: &Stock, year: Year) -> bool {
    stock.plus_group && stock.catch_numbers.get(year, stock.ages().last) == Some(0.0)
}

/// Whether the plus group of `year` is the survivors of the year before, and not what its catch implies. In a year
/// without fishing it always is. With `carry`, the key `carry_plus_group`, it is wherever it has no catch.
pub(crate) fn plus_group_is_carried(stock: &Stock, year: Year, carry: bool) -> bool {
    let has_survivors = stock.plus_group && year > stock.years().first;
    has_survivors && (is_unfished(stock, year) || (carry && plus_group_is_uncaught(stock, year)))
}

/// The fish that enter the plus group of `year` from itself and from the oldest true age.
fn plus_group_survivors(stock: &Stock, Assessment { n, f, .. }: &Assessment, year: Year) -> f64 {
    let survivors = |cell| n[cell] * exp(-f[cell] - stock.natural_mortality[cell]);
    survivors((year - 1, stock.true_ages().last)) + survivors((year - 1, stock.ages().last))
}

/// §6.3: the plus group is fished at `f`, which is the oldest true age's, so its catch gives its N. The years must be
/// set in order.
pub(crate) fn set_plus_group(stock: &Stock, assessment: &mut Assessment, year: Year, f: f64, carry: bool) {
    let cell = (year, stock.ages().last);
    let (catch, m) = (stock.catch_numbers[cell], stock.natural_mortality[cell]);
    (assessment.n[cell], assessment.f[cell]) = if plus_group_is_carried(stock, year, carry) {
        let n = plus_group_survivors(stock, assessment, year);
        let own_f = || CatchEquation::Baranov.f_from_numbers(catch, n, m).unwrap_or(0.0);
        (n, if is_unfished(stock, year) { own_f() } else { f })
    } else {
        (if f > 0.0 { catch / caught_share(f, m) } else { 0.0 }, f)
    };
}

/// Sets the plus group in every year. Where the oldest true age has no F and the plus group has a catch, the nearest
/// younger positive F stands in, and a warning says so.
fn fill_plus_group(stock: &Stock, assessment: &mut Assessment, carry: bool) -> Option<String> {
    let mut borrowed = Vec::new();
    for year in stock.years().iter().filter(|_| stock.plus_group) {
        let mut f = assessment.f[(year, stock.true_ages().last)];
        if f == 0.0 && !plus_group_is_uncaught(stock, year) && !plus_group_is_carried(stock, year, carry) {
            let mut younger = stock.true_ages().iter().rev().map(|age| assessment.f[(year, age)]);
            f = younger.find(|&f| f > 0.0).unwrap_or(0.0);
            borrowed.push(year);
        }
        set_plus_group(stock, assessment, year, f, carry);
    }
    (!borrowed.is_empty()).then(|| {
        format!(
            "F at the oldest true age is zero in {}, so the plus group takes the F of the nearest younger age \
             with a catch, and is empty if there is none",
            list_some(borrowed)
        )
    })
}

/// The fit of a VPA that has N and F at the true ages. It adds the plus group, with its warnings.
pub(crate) fn fit_with_plus_group(stock: &Stock, mut assessment: Assessment, carry: bool) -> Result<Fit> {
    let borrowed = fill_plus_group(stock, &mut assessment, carry);
    let mut fit = Fit::of_population(stock, assessment)?;
    fit.note("plus_group_f", borrowed);
    judge_plus_group(stock, &mut fit);
    Ok(fit)
}

/// Names the years in which the plus group is empty for want of a catch, and doubts a last year that lacks much.
pub(crate) fn judge_plus_group(stock: &Stock, fit: &mut Fit) {
    let Some(assessment) = fit.assessment.as_ref().filter(|_| stock.plus_group) else { return };
    let (years, plus) = (stock.years(), stock.ages().last);
    let is_empty = |&year: &Year| plus_group_is_uncaught(stock, year) && assessment.n[(year, plus)] == 0.0;
    let empty: Vec<Year> = years.iter().filter(is_empty).collect();
    let has_survivors = |year: Year| year > years.first && plus_group_survivors(stock, assessment, year) > 0.0;
    let remedy = "set `carry_plus_group = true` to fill it with the survivors of the year before";
    let note = (!empty.is_empty()).then(|| {
        let fact = format!("the plus group has no catch in {}, so it is taken to be empty", list_some(&empty));
        if empty.iter().any(|&year| has_survivors(year)) { format!("{fact}; {remedy}") } else { fact }
    });
    let mut lost = 0.0;
    if empty.last() == Some(&years.last) && has_survivors(years.last) {
        let mut filled = assessment.clone();
        filled.n[(years.last, plus)] = plus_group_survivors(stock, assessment, years.last);
        lost = 1.0 - assessment.ssb(stock, years.last) / filled.ssb(stock, years.last);
    }
    fit.note("empty_plus_group", note);
    fit.check(Check::at_most("lost_plus_group", lost, MOST_LOST_SSB, || {
        format!("the empty plus group leaves out {:.0}% of the SSB of {}: {remedy}", 100.0 * lost, years.last)
    }));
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
