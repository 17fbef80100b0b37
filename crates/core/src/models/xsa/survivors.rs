//! The separate estimates of each cohort's survivors: A8.5 and A8.6.

use super::population::ln_mean_survival;
use super::problem::{Cohort, Problem};
use super::solver::Solution;
use super::tally::{Estimate, Origin, Tally};
use crate::numerics::lanes::Lanes;

/// Keeps the weight of an exact fit finite when `min_se` is zero.
const LEAST_VARIANCE: f64 = 1e-12;

impl<const L: usize> Solution<L> {
    #[inline(always)]
    pub fn estimates(&self, problem: &Problem, tally: &mut impl Tally<L>) {
        self.fleet_estimates(problem, tally);
        let escapement = Lanes::ONE;
        for (position, cohort) in problem.cohorts.iter().enumerate() {
            if cohort.shrinks_to_population
                && let Some((ln_survivors, variance)) = self.population.mean(problem, cohort.age + 1)
            {
                let (origin, weight) =
                    (Origin::PopulationShrinkage, Lanes::ONE / variance.max(Lanes::all(LEAST_VARIANCE)));
                tally.add(Estimate { cohort: position, origin, ln_survivors, weight, escapement });
            }
            if let Some(shrinkage) = problem.settings.f_shrinkage.on() {
                let (ln_survivors, applies) = self.shrink_to_mean_f(problem, cohort);
                let (origin, weight) = (Origin::FShrinkage, applies * (1.0 / (shrinkage.se * shrinkage.se)));
                tally.add(Estimate { cohort: position, origin, ln_survivors, weight, escapement });
            }
        }
    }

    #[inline(always)]
    fn fleet_estimates(&self, problem: &Problem, tally: &mut impl Tally<L>) {
        let (lattice, n) = (&problem.lattice, &self.population.n);
        let least = Lanes::all((problem.settings.min_se * problem.settings.min_se).max(LEAST_VARIANCE));
        for (position, (series, fitted)) in problem.series.iter().zip(&self.catchabilities).enumerate() {
            for (point, fit) in series.points.iter().zip(&fitted.points) {
                if point.taper * series.prior_weight > 0.0 {
                    let unfished = n[lattice.next(problem.cohorts[point.cohort].cell)] * lattice.later_m[point.cell];
                    tally.add(Estimate {
                        cohort: point.cohort,
                        origin: Origin::Series(position),
                        // ln N less the cumulative Z is the log of the VPA's survivors.
                        ln_survivors: self.ln_survivors[point.cohort] + fit.residual,
                        weight: unfished * (series.prior_weight * point.taper)
                            / (n[point.cell] * fit.variance.max(least)),
                        escapement: unfished / n[point.cell],
                    });
                }
            }
        }
    }

    /// Equations 17 to 20: the log of the survivors that a mean F implies, and 1 where there is such a mean and a catch.
    #[inline(always)]
    fn shrink_to_mean_f(&self, problem: &Problem, cohort: &Cohort) -> (Lanes<L>, Lanes<L>) {
        let (mut sum, mut count) = (Lanes::ZERO, Lanes::ZERO);
        for &cell in &cohort.mean_f_cells {
            sum += self.population.f[cell];
            count += self.population.f[cell].if_above(0.0, Lanes::ONE, Lanes::ZERO);
        }
        let (f, catch) = (sum / count, self.population.catch[cohort.cell]);
        let z = f + problem.lattice.m[cohort.cell];
        let ln_survivors = (catch / f).ln() - ln_mean_survival(z) - z;
        let applies = (catch * count).if_above(0.0, Lanes::ONE, Lanes::ZERO);
        (applies.if_above(0.0, ln_survivors, Lanes::ZERO), applies)
    }
}
