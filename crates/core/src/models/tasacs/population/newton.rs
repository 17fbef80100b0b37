//! Newton's step towards the ISVPA's fixed point.
//!
//! A year's level depends only on the selection and on the later levels. So the levels can be eliminated one by one,
//! from the last back, which leaves as many equations as there are selections.

use std::collections::BTreeMap;

use super::super::dual::{Dual, add_term};
use crate::numerics::linear::solve_positive;
use crate::numerics::marquardt::Slopes;

/// The changes in the unknowns that would bring their `movements` to zero, with derivatives by the `outer` parameters.
/// The unknowns are numbered after those, and the first `selections` of them are not levels. `None` if there is no
/// single answer.
pub fn newton_step(movements: &[Dual], selections: usize, outer: usize) -> Option<Vec<Dual>> {
    let mut steps: Vec<Option<Dual>> = vec![None; movements.len()];
    for level in (selections..movements.len()).rev() {
        let equation = substituted(&movements[level], &steps, outer);
        let (&(_, own), others) = equation.slopes().split_last().filter(|(own, _)| own.0 == outer + level)?;
        steps[level] = Some(Dual::new(equation.value, others.to_vec()).scaled(-1.0 / own));
    }
    let equations: Vec<Dual> = movements[..selections].iter().map(|moved| substituted(moved, &steps, outer)).collect();
    let of_selections: Vec<Option<Dual>> = solve(&equations, outer)?.into_iter().map(Some).collect();
    let of_levels = steps.iter().flatten().map(|step| substituted(step, &of_selections, outer));
    let all: Vec<Dual> = of_selections.iter().flatten().cloned().chain(of_levels).collect();
    all.iter().all(|step| step.value.is_finite()).then_some(all)
}

/// A linear expression, with each unknown that has one of the `steps` replaced by it.
fn substituted(expression: &Dual, steps: &[Option<Dual>], outer: usize) -> Dual {
    let step = |parameter: usize| steps.get(parameter.checked_sub(outer)?)?.as_ref();
    let kept = expression.slopes().iter().copied().filter(|&(parameter, _)| step(parameter).is_none());
    let mut result = Dual::new(expression.value, kept.collect());
    for &(parameter, slope) in expression.slopes() {
        step(parameter).into_iter().for_each(|step| result.add(slope, step));
    }
    result
}

/// The unknowns at which all the linear `equations` are zero, through their normal equations.
fn solve(equations: &[Dual], outer: usize) -> Option<Vec<Dual>> {
    let (mut normal, mut pushes) = (Slopes::zero(equations.len()), BTreeMap::new());
    for equation in equations {
        let (by_outer, by_own) = equation.slopes().split_at(equation.slopes().partition_point(|slope| slope.0 < outer));
        let row: Vec<(usize, f64)> = by_own.iter().map(|&(unknown, slope)| (unknown - outer, slope)).collect();
        add_term(&mut normal, -equation.value, 1.0, &row);
        for &(parameter, push) in by_outer {
            let sums = pushes.entry(parameter).or_insert_with(|| vec![0.0; equations.len()]);
            row.iter().for_each(|&(unknown, slope)| sums[unknown] -= push * slope);
        }
    }
    let respond = |(parameter, sums)| Some((parameter, solve_positive(normal.curvature.clone(), sums)?));
    let responses: Vec<(usize, Vec<f64>)> = pushes.into_iter().map(respond).collect::<Option<_>>()?;
    let unknown = |(position, value): (usize, f64)| {
        Dual::new(value, responses.iter().map(|(parameter, by)| (*parameter, by[position])).collect())
    };
    Some(solve_positive(normal.curvature, normal.gradient)?.into_iter().enumerate().map(unknown).collect())
}
