//! The simplex search of Nelder & Mead (1965), for objectives with corners.

use super::minimum::{Minimum, worst_if_nan};

/// Minimises `f` from `start`, with a first simplex of the given `steps`. A simplex can collapse short of
/// the minimum, so the search restarts until that gains nothing. It has converged when the simplex is
/// `tolerance` times its first size, within `most` iterations in all.
pub fn minimise(mut f: impl FnMut(&[f64]) -> f64, start: &[f64], steps: &[f64], tolerance: f64, most: u32) -> Minimum {
    let mut f = |x: &[f64]| worst_if_nan(f(x));
    let mut best = Minimum { at: start.to_vec(), value: f(start), converged: start.is_empty(), iterations: 0 };
    while !best.converged && best.iterations < most {
        let before = best.value;
        let collapsed = descend(&mut f, &mut best, steps, tolerance, most);
        if !best.value.is_finite() {
            break;
        }
        best.converged = collapsed && before - best.value <= tolerance * (best.value.abs() + tolerance);
    }
    best
}

/// One descent from a fresh simplex at `best`. Returns whether the simplex collapsed in time.
fn descend(f: &mut impl FnMut(&[f64]) -> f64, best: &mut Minimum, steps: &[f64], tolerance: f64, most: u32) -> bool {
    let count = steps.len();
    // Gao & Han's (2012) coefficients, which keep the search moving in many dimensions.
    let size = count.max(2) as f64;
    let (expansion, contraction, shrinkage) = (1.0 + 2.0 / size, 0.75 - 0.5 / size, 1.0 - 1.0 / size);
    let mut evaluate = |at: Vec<f64>| (f(&at), at);
    let mut simplex = vec![(best.value, best.at.clone())];
    for (axis, step) in steps.iter().enumerate() {
        let mut at = best.at.clone();
        at[axis] += step;
        simplex.push(evaluate(at));
    }
    let between = |from: &[f64], to: &[f64], share: f64| -> Vec<f64> {
        from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
    };
    loop {
        simplex.sort_by(|a, b| a.0.total_cmp(&b.0));
        let near = |at: &[f64]| (0..count).all(|i| (at[i] - simplex[0].1[i]).abs() <= tolerance * steps[i].abs());
        let collapsed = simplex.iter().all(|vertex| near(&vertex.1));
        if collapsed || best.iterations >= most {
            (best.value, best.at) = simplex.swap_remove(0);
            return collapsed;
        }
        best.iterations += 1;
        let mean = |i: usize| simplex[..count].iter().map(|vertex| vertex.1[i]).sum::<f64>() / count as f64;
        let centre: Vec<f64> = (0..count).map(mean).collect();
        let worst = &simplex[count];
        let reflected = evaluate(between(&centre, &worst.1, -1.0));
        if reflected.0 < simplex[0].0 {
            let expanded = evaluate(between(&centre, &worst.1, -expansion));
            simplex[count] = if expanded.0 < reflected.0 { expanded } else { reflected };
        } else if reflected.0 < simplex[count - 1].0 {
            simplex[count] = reflected;
        } else {
            let better = if reflected.0 < worst.0 { &reflected } else { worst };
            let contracted = evaluate(between(&centre, &better.1, contraction));
            if contracted.0 < better.0 {
                simplex[count] = contracted;
            } else {
                for vertex in 1..=count {
                    simplex[vertex] = evaluate(between(&simplex[0].1, &simplex[vertex].1, shrinkage));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_a_curved_valley_with_a_corner() {
        let valley = |x: &[f64]| 10.0 * (x[1] - x[0] * x[0]).abs() + (1.0 - x[0]).abs();
        let found = minimise(valley, &[-1.2, 1.0], &[0.5, 0.5], 1e-9, 20_000);
        assert!(found.converged && found.at.iter().all(|x| (x - 1.0).abs() < 1e-6), "{found:?}");
    }
}
