//! One-step-ahead residuals (Thygesen et al. 2017).

use rayon::prelude::*;

use super::mode::Laplace;
use super::tape::LN_ROOT_TWO_PI;
use crate::numerics::ln;
use crate::numerics::roots::bisect;

/// Observations are worked through in runs of this length, whatever the number of threads.
const RUN: usize = 16;

/// The residual of each observation of a [`Tape::for_residuals`](super::Tape::for_residuals), given those before it.
/// It is `None` where the states have no mode.
pub fn one_step_residuals(mut laplace: Laplace) -> Vec<Option<f64>> {
    let (observations, marks) = (laplace.start(), laplace.graph.marks.clone());
    let has_mode = laplace.value(&observations).is_some();
    let run = |first: usize| {
        let marks = &marks[first..=observations.len().min(first + RUN)];
        let mut window = laplace.window(has_mode.then(|| laplace.horizon(marks[0])).flatten(), marks);
        let marks = window.graph.marks.clone();
        window.set_parameters(&observations);
        window.tolerance = 1e-6;
        window.set_extent(marks[0]);
        let mut before = window.integrate();
        let residuals = (first..).zip(&marks[1..]).map(|(index, &mark)| {
            window.set_extent(mark);
            let with = window.integrate();
            let surprise = std::mem::replace(&mut before, with).zip(with).map(|(without, with)| with - without)?;
            residual(surprise, window.gradient()[index])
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
