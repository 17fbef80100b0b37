//! The F that has a given effect.

use crate::numerics::roots::bisect;

/// The Fbar up to `most` at which `effect`, which rises from 0 at F = 0, reaches `wanted`.
///
/// Secants from the origin and `guess` find it in a few steps. Bisection is there for when they stray.
pub fn fbar_for(wanted: f64, effect: impl Fn(f64) -> f64, guess: f64, most: f64) -> f64 {
    if wanted <= 0.0 {
        return 0.0;
    }
    let (mut last, mut fbar) = ((0.0, 0.0), guess.max(1e-3).min(most));
    for _ in 0..30 {
        let reached = effect(fbar);
        if fbar >= most && reached <= wanted {
            return most;
        }
        let next = fbar + (wanted - reached) * (fbar - last.0) / (reached - last.1);
        if next.is_nan() || next <= 0.0 {
            break;
        }
        // A secant's error is far smaller than its last step.
        if (next - fbar).abs() < 1e-5 * fbar {
            return next.min(most);
        }
        (last, fbar) = ((fbar, reached), next.min(most));
    }
    bisect(|fbar| effect(fbar) - wanted, 0.0, most).unwrap_or(most)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{exp, ln};

    #[test]
    fn it_finds_the_f_from_any_guess_and_stops_at_the_most() {
        let caught = |fbar: f64| 1.0 - exp(-fbar);
        for (share, guess) in [(0.3, 0.3), (0.01, 2.0), (0.85, 0.0)] {
            assert!((fbar_for(share, caught, guess, 2.0) / -ln(1.0 - share) - 1.0).abs() < 1e-7);
        }
        assert_eq!([0.0, 0.9].map(|share| fbar_for(share, caught, 0.3, 2.0)), [0.0, 2.0]);
        assert_eq!(fbar_for(1.0, |_| 0.0, 0.3, 2.0), 2.0);
    }
}
