//! The checks of any set of replicates, and of the limits that are read from them.

use crate::Check;
use crate::analysis::Interval;
use crate::error::list_some;
use crate::numerics::{exp, ln};

/// The largest share of the replicates that may fail.
const MOST_FAILED: f64 = 0.1;
/// The fewest replicates that must lie beyond each limit.
const LEAST_IN_A_TAIL: f64 = 2.5;
/// The largest factor between an estimate and the median of its replicates.
const FURTHEST_MEDIAN: f64 = 1.3;
/// Limits that are this close, as a share of the estimate, have collapsed. An estimate this near a limit is within it.
const NEGLIGIBLE: f64 = 0.01;
/// Below this level an interval is narrow by choice, and may leave out the estimate.
const LOWEST_LEVEL: f64 = 0.8;

/// An estimate, with the spread of its replicates.
#[derive(Clone, Debug)]
pub struct Limits {
    /// What is estimated, as a sentence names it.
    pub label: String,
    pub estimate: f64,
    pub lower: f64,
    pub median: f64,
    pub upper: f64,
}

impl From<&Interval> for Limits {
    fn from(&Interval { quantity, year, estimate, lower, median, upper }: &Interval) -> Self {
        Self { label: format!("{} in {year}", quantity.label()), estimate, lower, median, upper }
    }
}

/// Every check. `total` counts the `failures` too. Too few replicates say nothing of bias, so that is then not judged.
pub fn all(failures: usize, total: usize, level: f64, limits: &[Limits]) -> Vec<Check> {
    let enough = count(total.saturating_sub(failures), level);
    let mut checks = vec![failed(failures, total)];
    if enough.passes() {
        checks.extend([off_centre(limits), collapsed(limits)]);
        checks.extend((level >= LOWEST_LEVEL).then(|| excluded(limits)));
    }
    checks.insert(1, enough);
    checks
}

pub fn failed(failures: usize, total: usize) -> Check {
    Check::at_most("failed_replicates", failures as f64 / total.max(1) as f64, MOST_FAILED, || {
        format!(
            "{failures} of {total} replicates failed, so the intervals lack the extremes; steady the fit, as by \
             estimating less"
        )
    })
}

pub fn count(replicates: usize, level: f64) -> Check {
    let least = (2.0 * LEAST_IN_A_TAIL / (1.0 - level)).round();
    Check::at_least("few_replicates", replicates as f64, least, || {
        format!("{replicates} replicates are too few to place the limits of the intervals; use at least {least}")
    })
}

pub fn off_centre(limits: &[Limits]) -> Check {
    let factors = limits.iter().map(|limits| (limits, exp(ln(limits.median / limits.estimate).abs())));
    let furthest = factors.filter(|(_, factor)| factor.is_finite()).max_by(|a, b| a.1.total_cmp(&b.1));
    let Some((Limits { label, median, estimate, .. }, factor)) = furthest else {
        return Check::unless("off_centre_replicates", None);
    };
    Check::at_most("off_centre_replicates", factor, FURTHEST_MEDIAN, || {
        format!(
            "the replicates' median of {label} is {:.2} times the estimate, so they are biased, and so are risks \
             drawn from them; try weaker shrinkage, another `scheme`, or `cv_by_age` with lognormal noise",
            median / estimate
        )
    })
}

/// Limits that are the estimate itself belong to a figure that is fixed, or to data without noise.
pub fn collapsed(limits: &[Limits]) -> Check {
    let has_collapsed = |limits: &Limits| {
        let near = |a: f64, b: f64| (a - b).abs() <= NEGLIGIBLE * limits.estimate.abs();
        near(limits.lower, limits.upper) && !near(limits.lower, limits.median)
    };
    naming("collapsed_limits", limits, has_collapsed, |names| {
        format!(
            "the limits of {names} have collapsed to one value, since the replicates are too biased for the \
             correction; do not use them, and look for a parameter on a bound"
        )
    })
}

pub fn excluded(limits: &[Limits]) -> Check {
    let is_outside = |&Limits { estimate, lower, upper, .. }: &Limits| {
        let slack = NEGLIGIBLE * estimate.abs();
        estimate < lower - slack || estimate > upper + slack
    };
    naming("biased_replicates", limits, is_outside, |names| {
        format!(
            "the estimate of {names} lies outside its interval, so the replicates are biased; strong shrinkage or \
             a parameter on a bound is a common cause"
        )
    })
}

/// A check that does not pass if any of `limits` has the fault.
fn naming(name: &str, limits: &[Limits], has_fault: impl Fn(&Limits) -> bool, say: impl Fn(String) -> String) -> Check {
    let names = list_some(limits.iter().filter(|limits| has_fault(limits)).map(|limits| &limits.label));
    Check::unless(name, (!names.is_empty()).then(|| say(names)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn doubts(failures: usize, total: usize, [lower, median, upper]: [f64; 3]) -> Vec<String> {
        let limits = [Limits { label: "SSB".to_owned(), estimate: 100.0, lower, median, upper }];
        all(failures, total, 0.95, &limits).into_iter().filter(|check| !check.passes()).map(|c| c.name).collect()
    }

    #[test]
    fn each_fault_of_the_replicates_has_its_own_check() {
        assert_eq!(doubts(0, 100, [80.0, 102.0, 130.0]), [""; 0]);
        assert_eq!(doubts(0, 100, [100.0, 100.0, 100.0]), [""; 0]);
        assert_eq!(doubts(101, 1000, [80.0, 102.0, 130.0]), ["failed_replicates"]);
        assert_eq!(doubts(1, 100, [105.0, 150.0, 190.0]), ["few_replicates"]);
        assert_eq!(doubts(0, 100, [50.0, 70.0, 110.0]), ["off_centre_replicates"]);
        assert_eq!(doubts(0, 100, [105.0, 110.0, 130.0]), ["biased_replicates"]);
        assert_eq!(doubts(0, 100, [100.0, 110.0, 100.0]), ["collapsed_limits"]);
    }
}
