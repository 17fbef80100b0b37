//! One-step-ahead residuals (Thygesen et al. 2017).

use rayon::prelude::*;

use super::mode::Laplace;
use super::tape::LN_ROOT_TWO_PI;
use crate::numerics::ln;
use crate::numerics::roots::bisect;

/// Observations are worked through in runs of this length, whatever the number of threads.
const RUN: usize = 64;

/// The residual of each observation of a [`Tape::for_residuals`](super::Tape::for_residuals), given those before it.
/// It is `None` where the states have no mode.
pub fn one_step_residuals(mut laplace: Laplace) -> Vec<Option<f64>> {
    let (observations, marks) = (laplace.start(), laplace.graph.marks.clone());
    laplace.set_parameters(&observations);
    laplace.tolerance = 1e-6;
    let run = |first: usize| {
        let mut laplace = laplace.clone();
        laplace.set_extent(marks[first]);
        let mut before = laplace.integrate();
        let residuals = (first..observations.len().min(first + RUN)).map(|index| {
            laplace.set_extent(marks[index + 1]);
            let with = laplace.integrate();
            let surprise = std::mem::replace(&mut before, with).zip(with).map(|(without, with)| with - without)?;
            residual(surprise, laplace.gradient()[index])
        });
        residuals.collect::<Vec<_>>()
    };
    let firsts: Vec<usize> = (0..observations.len()).step_by(RUN).collect();
    firsts.into_par_iter().with_max_len(1).map(run).collect::<Vec<_>>().concat()
}

/// Where a normal density has this negative logarithm and this `slope` of it: r²·exp(r²) = slope²·exp(2·surprise)/2π.
fn residual(surprise: f64, slope: f64) -> Option<f64> {
    if slope == 0.0 {
        return Some(0.0);
    }
    let target = ln(slope.abs()) + surprise - LN_ROOT_TWO_PI;
    bisect(|r| ln(r) + 0.5 * r * r - target, 0.0, 1e3).map(|r| r.copysign(slope))
}
