//! The standard normal distribution.

use std::f64::consts::SQRT_2;

use super::roots::bisect;

/// The probability of a value below `z`.
pub fn probability(z: f64) -> f64 {
    0.5 * libm::erfc(-z / SQRT_2)
}

/// The value below which the share `p` lies.
pub fn quantile(p: f64) -> f64 {
    if p == 0.5 { 0.0 } else { bisect(|z| probability(z) - p, -40.0, 40.0).unwrap_or(f64::NAN) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_tables() {
        assert!((quantile(0.975) - 1.959_964).abs() < 1e-6 && (probability(-1.0) - 0.158_655).abs() < 1e-6);
    }
}
