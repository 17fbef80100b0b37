//! Summaries of a sample. Each is NaN for a sample too small to have it.

use super::{exp, ln, normal};

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / count
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    exp(mean(values.into_iter().map(ln)))
}

/// Reorders `values`.
pub fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    if count == 0 {
        return f64::NAN;
    }
    let (below, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 { upper } else { 0.5 * (upper + below.iter().copied().fold(f64::NEG_INFINITY, f64::max)) }
}

/// With divisor n − 1.
pub fn standard_deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let centre = mean(values.clone());
    let (squares, count) = values.fold((0.0, 0.0), |(sum, n), x| (sum + (x - centre) * (x - centre), n + 1.0));
    if count < 2.0 { f64::NAN } else { (squares / (count - 1.0)).sqrt() }
}

/// The `p` quantile of ascending values, interpolated linearly as R does by default.
pub fn quantile(sorted: &[f64], p: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else {
        return f64::NAN;
    };
    let position = p.clamp(0.0, 1.0) * last as f64;
    let below = position.floor() as usize;
    sorted[below] + position.fract() * (sorted[(below + 1).min(last)] - sorted[below])
}

/// Efron's (1981) bias-corrected percentile: the `p` quantile of ascending bootstrap values, shifted by how
/// far their median lies from `estimate`. A value equal to the estimate counts as half below it.
pub fn bias_corrected_quantile(sorted: &[f64], estimate: f64, p: f64) -> f64 {
    let below = sorted.partition_point(|&x| x < estimate) + sorted.partition_point(|&x| x <= estimate);
    let count = sorted.len().max(1) as f64;
    let share = (0.5 * below as f64).clamp(0.5, count - 0.5) / count;
    quantile(sorted, normal::probability(2.0 * normal::quantile(share) + normal::quantile(p)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn match_hand_calculations() {
        assert_eq!(quantile(&[1.0, 2.0, 3.0, 5.0], 0.5), 2.5);
        assert_eq!(quantile(&[1.0, 2.0, 3.0, 5.0], 1.0), 5.0);
        assert!((bias_corrected_quantile(&[1.0, 2.0, 3.0], 2.0, 0.25) - 1.5).abs() < 1e-12);
        // A quarter lies below, so the median moves to Φ(2 × −0.6745) = 0.0887.
        assert!((bias_corrected_quantile(&[1.0, 2.0, 3.0, 4.0], 1.5, 0.5) - 1.266).abs() < 1e-3);
        assert_eq!([median(&mut [5.0, 1.0, 2.0]), median(&mut [5.0, 1.0, 3.0, 2.0])], [2.0, 2.5]);
        assert_eq!(standard_deviation([1.0, 3.0, 5.0].into_iter()), 2.0);
        assert!((geometric_mean([2.0, 8.0]) - 4.0).abs() < 1e-14);
    }
}
