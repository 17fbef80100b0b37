//! The VPA: A8.2.

use super::problem::Problem;
use crate::models::CatchEquation;
use crate::numerics::lanes::Lanes;
use crate::numerics::regression::Moments;
use crate::stock::{Age, Stock};

/// By cell of the lattice.
pub struct Population<const L: usize> {
    pub catch: Vec<Lanes<L>>,
    pub n: Vec<Lanes<L>>,
    pub ln_n: Vec<Lanes<L>>,
    pub f: Vec<Lanes<L>>,
}

impl<const L: usize> Population<L> {
    pub fn new(problem: &Problem, stocks: [&Stock; L]) -> Self {
        let (lattice, cells) = (&problem.lattice, problem.lattice.m.len());
        let zeros = || vec![Lanes::ZERO; cells];
        let mut catch = zeros();
        for year in lattice.years {
            for age in lattice.ages {
                catch[lattice.cell(year, age)] = Lanes::from_fn(|lane| stocks[lane].catch_numbers[(year, age)]);
            }
        }
        Self { catch, n: vec![Lanes::ONE; cells], ln_n: zeros(), f: zeros() }
    }

    /// Runs each cohort back from its survivors.
    #[inline(always)]
    pub fn reconstruct(&mut self, problem: &Problem, ln_survivors: &[Lanes<L>]) {
        let lattice = &problem.lattice;
        for (cohort, ln_survivors) in problem.cohorts.iter().zip(ln_survivors) {
            self.n[lattice.next(cohort.cell)] = ln_survivors.exp();
        }
        for year in lattice.years.iter().rev() {
            let first = lattice.cell(year, lattice.ages.first);
            let (row, later) = self.n.split_at_mut(lattice.next(first));
            let cells = row[first..][..lattice.ages.len()].iter_mut().zip(&self.catch[first..]).zip(&*later);
            match problem.settings.catch_equation {
                CatchEquation::Pope => {
                    for (((n, &catch), &survivors), &half_m) in cells.zip(&lattice.half_m[first..]) {
                        *n = (survivors * half_m + catch) * half_m;
                    }
                }
                exact => {
                    for (((n, &catch), &survivors), &m) in cells.zip(&lattice.m[first..]) {
                        *n = survivors * (exact_f(exact, catch, survivors, m) + m).exp();
                    }
                }
            }
        }
        for (ln_n, n) in self.ln_n.iter_mut().zip(&self.n) {
            *ln_n = n.ln();
        }
        let ends = self.ln_n.iter().zip(&self.ln_n[lattice.next(0)..]);
        for (((f, catch), &m), (&start, &end)) in self.f.iter_mut().zip(&self.catch).zip(&lattice.m).zip(ends) {
            *f = catch.if_above(0.0, (start - end - m).max(Lanes::ZERO), Lanes::ZERO);
        }
    }

    /// Equations 15 and 16: the tapered mean of ln N at an age, and its variance.
    #[inline(always)]
    pub fn mean(&self, problem: &Problem, age: Age) -> Option<(Lanes<L>, Lanes<L>)> {
        let point = |(year, taper)| (self.ln_n[problem.lattice.cell(year, age)], Lanes::ZERO, taper);
        let moments = Moments::of(problem.taper.iter().map(point));
        if moments.weight > 1.0 { Some((moments.mean_x, moments.xx / (moments.weight - 1.0))) } else { None }
    }
}

fn exact_f<const L: usize>(equation: CatchEquation, catch: Lanes<L>, survivors: Lanes<L>, m: f64) -> Lanes<L> {
    Lanes::from_fn(|lane| equation.f_from_survivors(catch.0[lane], survivors.0[lane], m))
}

/// The log of the mean share of a cohort that is alive while it suffers the total mortality `z`:
/// ln((1 − exp(−z)) / z).
#[inline(always)]
pub fn ln_mean_survival<const L: usize>(z: Lanes<L>) -> Lanes<L> {
    // The Bernoulli numbers B(2k) over 2k·(2k)!. Up to z = 1 their series is exact to the last bit or two.
    const SERIES: [f64; 8] = [
        1.0 / 24.0,
        -1.0 / 2_880.0,
        1.0 / 181_440.0,
        -1.0 / 9_676_800.0,
        1.0 / 479_001_600.0,
        -691.0 / 15_692_092_416_000.0,
        1.0 / 1_046_139_494_400.0,
        -3_617.0 / 170_729_965_486_080_000.0,
    ];
    let series = z * z * (z * z).polynomial(SERIES) - z * 0.5;
    if z.any_above(1.0) { z.if_above(1.0, ((Lanes::ONE - (-z).exp()) / z).ln(), series) } else { series }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::Timing;

    #[test]
    fn the_series_agrees_with_the_averaging_factor() {
        for z in [0.0, 1e-3, 0.4, 1.0, 1.001, 7.0] {
            let exact = Timing { start: 0.0, end: 1.0 }.ln_averaging_factor(z);
            assert!((ln_mean_survival(Lanes([z])).only() - exact).abs() < 1e-15, "{z}");
        }
    }
}
