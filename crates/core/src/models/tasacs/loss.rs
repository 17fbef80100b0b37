//! The six objective functions: Skagen & Skålevik (2009), §3.4.

use super::Loss;
use crate::numerics::ln;
use crate::numerics::statistics::median;

/// One observation's loss, its derivative by the fitted value, and a positive stand-in for its second derivative.
pub struct Term {
    pub value: f64,
    pub first: f64,
    pub second: f64,
}

impl Loss {
    /// Its name in tables, and in prose.
    #[doc(hidden)]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::LogSquares => ("log_squares", "log squares"),
            Self::Median => ("median", "median of squares"),
            Self::Amd => ("amd", "AMD"),
            Self::Gamma => ("gamma", "gamma likelihood"),
            Self::GammaDeviance => ("gamma_deviance", "gamma deviance"),
            Self::Poisson => ("poisson", "Poisson-like"),
        }
    }

    pub(super) fn is_smooth(self) -> bool {
        !matches!(self, Self::Median | Self::Amd)
    }

    /// The term for `observed` and `fitted`, both with ε added. The medians are built from log squares.
    #[inline]
    pub(super) fn term(self, observed: f64, fitted: f64, shape: f64) -> Term {
        match self {
            Self::LogSquares | Self::Median | Self::Amd => log_square(observed, fitted),
            Self::Gamma => gamma(observed, fitted, shape),
            Self::GammaDeviance => gamma_deviance(observed, fitted),
            Self::Poisson => poisson(observed, fitted),
        }
    }
}

fn log_square(observed: f64, fitted: f64) -> Term {
    let residual = ln(observed / fitted);
    Term { value: residual * residual, first: -2.0 * residual / fitted, second: 2.0 / (fitted * fitted) }
}

fn gamma_deviance(observed: f64, fitted: f64) -> Term {
    let ratio = observed / fitted;
    // Halfway between the observed and the expected curvature by ln fitted: either alone overshoots on one side.
    let second = 0.5 * (1.0 + ratio) / (fitted * fitted);
    Term { value: ratio - 1.0 - ln(ratio), first: (1.0 - ratio) / fitted, second }
}

/// The paper prints the log likelihood; this is its negative.
fn gamma(observed: f64, fitted: f64, shape: f64) -> Term {
    let deviance = gamma_deviance(observed, fitted);
    let constant = shape * (1.0 - ln(shape)) + libm::lgamma(shape) + ln(observed);
    Term { value: shape * deviance.value + constant, first: shape * deviance.first, second: shape * deviance.second }
}

/// The gamma term's first derivative by the shape, and a stand-in for its second.
pub fn gamma_shape_slopes(observed: f64, fitted: f64, shape: f64) -> (f64, f64) {
    let (deviance, expected) = (gamma_deviance(observed, fitted).value, ln_minus_digamma(shape));
    (deviance - expected, deviance.max(expected) / shape)
}

/// ln k − ψ(k), by recurrence and the asymptotic series.
fn ln_minus_digamma(k: f64) -> f64 {
    if k < 10.0 {
        return ln_minus_digamma(k + 1.0) + 1.0 / k - libm::log1p(1.0 / k);
    }
    let square = 1.0 / (k * k);
    0.5 / k + square * (1.0 / 12.0 - square * (1.0 / 120.0 - square * (1.0 / 252.0 - square / 240.0)))
}

fn poisson(observed: f64, fitted: f64) -> Term {
    if observed == 0.0 {
        return Term { value: fitted, first: 1.0, second: if fitted > 0.0 { 1.0 / fitted } else { 0.0 } };
    }
    let ratio = observed / fitted;
    Term { value: fitted - observed + observed * ln(ratio), first: 1.0 - ratio, second: 1.0 / fitted }
}

/// Each element's share in the sum of the `central` middle ones: 1 or 0, or a half at each end where they cannot be
/// centred.
pub fn central_shares(elements: &[f64], central: usize) -> Vec<f64> {
    let mut order: Vec<usize> = (0..elements.len()).collect();
    order.sort_unstable_by(|&a, &b| elements[a].total_cmp(&elements[b]).then(a.cmp(&b)));
    let mut shares = vec![0.0; elements.len()];
    for (rank, element) in order.into_iter().enumerate() {
        let from_middle = (2 * rank + 1).abs_diff(elements.len());
        shares[element] = (0.5 * (central as f64 + 1.0 - from_middle as f64)).clamp(0.0, 1.0);
    }
    shares
}

/// The sum of the `central` middle elements, as [`central_shares`] counts them, without a full sort.
pub fn central_sum(mut elements: Vec<f64>, central: usize) -> f64 {
    let spare = elements.len().saturating_sub(central);
    if spare == 0 {
        return elements.iter().sum();
    }
    let (skipped, kept) = (spare / 2, central + spare % 2);
    elements.select_nth_unstable_by(skipped, f64::total_cmp);
    elements[skipped..].select_nth_unstable_by(kept - 1, f64::total_cmp);
    let middle = &mut elements[skipped..skipped + kept];
    middle.sort_unstable_by(f64::total_cmp);
    middle.iter().sum::<f64>() - 0.5 * (spare % 2) as f64 * (middle[0] + middle[kept - 1])
}

/// Each residual's distance from the median of them all.
pub fn distances_from_median(residuals: &[f64]) -> Vec<f64> {
    let centre = median(&mut residuals.to_vec());
    residuals.iter().map(|residual| (residual - centre).abs()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMOOTH: [Loss; 4] = [Loss::LogSquares, Loss::Gamma, Loss::GammaDeviance, Loss::Poisson];

    #[test]
    fn each_smooth_term_is_least_where_fitted_equals_observed() {
        for loss in SMOOTH {
            let at = |fitted| loss.term(7.0, fitted, 3.0);
            assert_eq!(at(7.0).first, 0.0);
            assert!([0.1, 6.99, 7.01, 500.0].iter().all(|&fitted| at(fitted).value > at(7.0).value), "{loss:?}");
        }
    }

    #[test]
    fn terms_match_hand_calculations() {
        // With shape 2 and mean 1, the gamma density at 2 is 8/e⁴.
        let expected = [0.480_453, 4.0 - 2.079_442, 0.306_853, 0.386_294];
        for (loss, expected) in SMOOTH.into_iter().zip(expected) {
            assert!((loss.term(2.0, 1.0, 2.0).value - expected).abs() < 1e-6, "{loss:?}");
        }
        assert_eq!(Loss::Poisson.term(0.0, 3.0, 1.0).value, 3.0);
        assert!((ln_minus_digamma(1.0) - 0.577_215_664_9).abs() < 1e-9, "Euler's constant");
    }

    #[test]
    fn the_central_elements_are_centred() {
        let elements = [16.0, 1.0, 8.0, 2.0, 4.0];
        for (central, expected) in [(1, 4.0), (2, 9.0), (3, 14.0), (4, 22.5), (5, 31.0), (10, 31.0)] {
            assert_eq!(central_sum(elements.to_vec(), central), expected);
            let shares = central_shares(&elements, central);
            assert_eq!(shares.iter().zip(elements).map(|(share, x)| share * x).sum::<f64>(), expected);
        }
    }
}
