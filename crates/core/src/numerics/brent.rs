//! Minimisation in one dimension, by golden sections and parabolas: Brent (1973), chapter 5.

use super::minimum::worst_if_nan;

const GOLDEN: f64 = 0.381_966_011_250_105_1;

/// A local minimum of `f` between `low` and `high`, to within `tolerance`, as (place, value).
pub fn minimise(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64, tolerance: f64) -> (f64, f64) {
    let mut point = |x: f64| (x, worst_if_nan(f(x)));
    let mut best = point(low + GOLDEN * (high - low));
    let (mut second, mut third) = (best, best);
    let (mut step, mut step_before) = (0.0_f64, 0.0_f64);
    for _ in 0..200 {
        let (middle, least) = (0.5 * (low + high), tolerance / 3.0 + f64::EPSILON * best.0.abs());
        if (best.0 - middle).abs() + 0.5 * (high - low) <= 2.0 * least {
            break;
        }
        let vertex = parabola_step(best, second, third);
        let inside = low + 2.0 * least < best.0 + vertex && best.0 + vertex < high - 2.0 * least;
        if inside && step_before.abs() > least && vertex.abs() < 0.5 * step_before.abs() {
            (step_before, step) = (step, vertex);
        } else {
            step_before = if best.0 < middle { high - best.0 } else { low - best.0 };
            step = GOLDEN * step_before;
        }
        let new = point(best.0 + step.abs().max(least).copysign(step));
        let (kept, dropped) = if new.1 <= best.1 { (new, best) } else { (best, new) };
        *(if dropped.0 < kept.0 { &mut low } else { &mut high }) = dropped.0;
        if new.1 <= best.1 {
            (third, second, best) = (second, best, new);
        } else if new.1 <= second.1 || second.0 == best.0 {
            (third, second) = (second, new);
        } else if new.1 <= third.1 || third.0 == best.0 || third.0 == second.0 {
            third = new;
        }
    }
    best
}

/// From `a` to the vertex of the parabola through three points; not finite if they lie on a line.
fn parabola_step(a: (f64, f64), b: (f64, f64), c: (f64, f64)) -> f64 {
    let (r, q) = ((a.0 - b.0) * (a.1 - c.1), (a.0 - c.0) * (a.1 - b.1));
    ((a.0 - c.0) * q - (a.0 - b.0) * r) / (2.0 * (r - q))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_smooth_sharp_and_outer_minima() {
        assert!((minimise(|x| (x - 0.3) * (x - 0.3), 0.0, 2.0, 1e-9).0 - 0.3).abs() < 1e-8);
        assert!((minimise(|x| (x - 1.7).abs(), 0.0, 2.0, 1e-9).0 - 1.7).abs() < 1e-8);
        assert!(minimise(|x| x, 0.0, 2.0, 1e-9).0 < 1e-8);
    }
}
