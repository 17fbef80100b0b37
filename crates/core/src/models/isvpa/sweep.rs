//! A shortcut to the efforts of a long series.
//!
//! The procedure corrects all the efforts at once, so a change in the last year travels back by only a few years in
//! each iteration. But given the selection, a year's effort depends only on the later years. One sweep back from the
//! last year therefore finds them all, and leaves the procedure only the selection to settle.

use super::core::Core;
use super::problem::Problem;
use super::procedure::effort_correction;

/// A sweep costs as much as two iterations, which pays once the series is this many times a cohort's life.
const LONG_SERIES: usize = 10;
/// The relative change in effort over which a slope is taken.
const NUDGE: f64 = 1e-4;

impl Problem<'_> {
    /// Cohort factors tie the years together again, so with them a sweep gains little, and can lead astray.
    pub(super) fn suits_a_sweep(&self) -> bool {
        self.years > LONG_SERIES * self.ages && self.window.is_none()
    }
}

impl Core<'_> {
    /// Rebuilds the population, giving each year on the way the effort that needs no correction.
    pub(super) fn sweep_back(&mut self) {
        let last = self.problem.years - 1;
        self.correction_at(last, self.factors.effort[last]);
        for year in (0..last).rev() {
            // In the pure versions the correction is linear in the reciprocal of effort, so one secant step is exact.
            let effort = self.factors.effort[year];
            let [here, beside] = [effort, effort / (1.0 + NUDGE)].map(|effort| self.correction_at(year, effort));
            let solved = effort / (1.0 + NUDGE * (1.0 - here) / (beside - here));
            let is_usable = beside > here && solved > 0.0 && solved.is_finite();
            self.correction_at(year, if is_usable { solved } else { effort * here });
        }
    }

    /// Rebuilds one year with `effort`, and returns the correction that the procedure would make to that.
    fn correction_at(&mut self, year: usize, effort: f64) -> f64 {
        self.factors.effort[year] = effort;
        self.population.rebuild_years(self.problem, &self.factors, &self.mortality, year..year + 1);
        effort_correction(self.problem, &self.factors, &mut self.population.ratio, year)
    }
}
