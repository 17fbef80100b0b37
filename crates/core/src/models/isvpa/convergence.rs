//! The course of the iteration at the best point: Kizner & Vasilyev (1997), Figures 1 and 2.

use super::Loss;
use super::core::{Core, Trial};
use super::factors::unless_idle;
use super::search::FINE;
use crate::stock::{Age, Year};

/// The iteration from level selection and effort, at the fit's terminal effort and M.
#[doc(hidden)]
pub struct Convergence {
    /// The middle year and the middle true age, which stand for all.
    pub year: Year,
    pub age: Age,
    pub iterations: Vec<Iteration>,
    /// The largest difference between a log factor that it ends with and the fit's, if it converged.
    pub distance: Option<f64>,
}

/// The state in which one iteration begins.
#[doc(hidden)]
pub struct Iteration {
    /// The sum of the squared log residuals of the catches: equation 10.
    pub squares: f64,
    pub selection: f64,
    pub effort: f64,
    /// The numbers at all true ages.
    pub stock: f64,
}

impl Convergence {
    /// Leaves the core as it was in `best`.
    pub(super) fn new(core: &mut Core, best: &Trial) -> Self {
        let (problem, level) = (core.problem, core.level.clone());
        core.path = Some(Vec::new());
        let cold = core.trial(best.point, &level, FINE);
        let (year, age) = (problem.years / 2, (problem.ages - 1) / 2);
        let path = core.path.take().unwrap_or_default();
        let iteration = |logs: &Vec<f64>| {
            core.adopt(logs);
            let mut residuals: Vec<f64> = problem
                .true_cells()
                .map(|cell| Loss::Sse.residual(problem.catch[cell], core.population.ratio[cell]))
                .collect();
            Iteration {
                squares: Loss::Sse.of(&mut residuals, 1),
                selection: unless_idle(core.factors.selection_in(problem, year)[age]),
                effort: unless_idle(core.factors.effort[year]),
                stock: core.population.n[problem.cell(year, 0)..][..problem.ages].iter().sum(),
            }
        };
        let iterations = path.iter().map(iteration).collect();
        let distance = cold.logs.iter().zip(&best.logs).map(|(cold, best)| (cold - best).abs()).fold(0.0, f64::max);
        core.restore(best);
        let (year, age) = problem.place(problem.cell(year, age));
        Self { year, age, iterations, distance: cold.is_usable().then_some(distance) }
    }
}
